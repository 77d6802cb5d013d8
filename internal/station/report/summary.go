package report

import (
	"cmp"
	"context"
	"maps"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

// Summary is what the attempts that pass a filter add up to. A unit is a serial.
type Summary struct {
	Filter records.Filter `json:"-"`

	Units     int `json:"units"`
	Passed    int `json:"passed"`
	Failed    int `json:"failed"`  // no attempt passed, and none is running
	Running   int `json:"running"` // these are left out of the yields
	FirstPass int `json:"first_pass"`

	Yield          *float64 `json:"yield"` // from 0 to 1, or nil with no finished unit
	FirstPassYield *float64 `json:"first_pass_yield"`

	Attempts          int `json:"attempts"`
	FailedAttempts    int `json:"failed_attempts"`
	Interrupted       int `json:"interrupted"`
	Voided            int `json:"voided"`
	OnResultFailures  int `json:"on_result_failures"`
	Simulated         int `json:"simulated"`          // whether or not the figures are theirs
	AlreadyProgrammed int `json:"already_programmed"` // passed, though no attempt raised VPP

	Simulation bool `json:"simulation"` // the figures are of simulated attempts, and not of real ones

	Waveforms []WaveformCount `json:"waveforms"`
	Causes    []CauseCount    `json:"failures_by_cause"`
	Fixtures  []FixtureCount  `json:"fixtures"`
	Cycle     *Spread         `json:"cycle_ms"` // of the attempts that passed, as is VCOM
	VCOM      *Spread         `json:"vcom_mv"`

	Latest []records.Attempt `json:"latest"` // newest first
}

// Waveform is what a job burnt.
type Waveform struct {
	Chip       string `json:"chip"`
	Name       string `json:"waveform"`
	SHA256     string `json:"waveform_sha256"`
	BurnSHA256 string `json:"burn_sha256,omitempty"` // records of schema 1 have none
}

// WaveformCount counts the attempts at one waveform, and those that passed.
type WaveformCount struct {
	Waveform
	Attempts int `json:"attempts"`
	Passed   int `json:"passed"`
}

// CauseCount counts the failed or interrupted attempts of one cause.
type CauseCount struct {
	Cause    records.Cause `json:"cause"`
	Failures int           `json:"failures"`
}

// FixtureCount counts the attempts on one fixture. Failures include the interrupted.
type FixtureCount struct {
	Station  string `json:"station"`
	Fixture  string `json:"fixture"`
	Attempts int    `json:"attempts"`
	Failures int    `json:"failures"`
}

// Name tells the fixture from those of other stations.
func (f FixtureCount) Name() string { return f.Station + " / " + f.Fixture }

// latestKept bounds the attempts that a summary lists, unless they are one serial's.
const latestKept = 100

// summarise keeps counts, not attempts. It never adds simulated ones to real ones.
func summarise(ctx context.Context, store *records.Store, filter records.Filter) (*Summary, error) {
	t := tally{
		Summary: Summary{Filter: filter, Latest: []records.Attempt{}, Waveforms: []WaveformCount{}},
		causes:  map[records.Cause]int{}, fixtures: map[[2]string]FixtureCount{},
		cycles: counts[records.Milliseconds]{}, vcoms: counts[chip.Millivolts]{},
	}
	filter, err := t.chooseKind(ctx, store)
	if err != nil {
		return nil, err
	}
	for a, err := range store.Attempts(ctx, filter, records.ByUnit, 0) {
		if err != nil {
			return nil, err
		}
		t.add(&a)
	}
	limit := latestKept
	if filter.Serial != "" {
		limit = 0
	}
	for a, err := range store.Attempts(ctx, filter, records.NewestFirst, limit) {
		if err != nil {
			return nil, err
		}
		t.Latest = append(t.Latest, a)
	}
	return t.summary(), nil
}

// chooseKind narrows the filter to real attempts, unless only simulated ones pass it.
func (s *Summary) chooseKind(ctx context.Context, store *records.Store) (records.Filter, error) {
	filter := s.Filter
	all, err := store.Count(ctx, filter)
	if err != nil {
		return filter, err
	}
	filter.Simulated = new(true)
	s.Simulated, err = store.Count(ctx, filter)
	s.Simulation = s.Filter.Simulated != nil || s.Simulated > 0 && s.Simulated >= all
	filter.Simulated = &s.Simulation
	return filter, err
}

func (s *Summary) countWaveform(a *records.Attempt) {
	w := Waveform{a.Chip, a.Waveform, a.WaveformSHA256, a.BurnSHA256}
	n := slices.IndexFunc(s.Waveforms, func(c WaveformCount) bool { return c.Waveform == w })
	if n < 0 {
		n, s.Waveforms = len(s.Waveforms), append(s.Waveforms, WaveformCount{Waveform: w})
	}
	if s.Waveforms[n].Attempts++; a.Outcome == records.Pass {
		s.Waveforms[n].Passed++
	}
}

// tally takes attempts unit by unit.
type tally struct {
	Summary
	unit     unit
	causes   map[records.Cause]int
	fixtures map[[2]string]FixtureCount
	cycles   counts[records.Milliseconds]
	vcoms    counts[chip.Millivolts]
}

type unit struct {
	serial                          string
	attempts                        int
	passed, firstPass, running, vpp bool
	whole                           bool // the filter hides none of its attempts so far
}

func (t *tally) add(a *records.Attempt) {
	if a.Serial != t.unit.serial {
		t.endUnit()
	}
	u := &t.unit
	u.serial, u.running, u.vpp = a.Serial, a.Outcome == records.Running, u.vpp || a.VPP
	u.attempts++
	u.whole = u.attempts == a.Number
	t.Attempts++
	if t.countWaveform(a); a.OnResultError != "" {
		t.OnResultFailures++
	}
	key := [2]string{a.Station, a.Fixture}
	fixture := t.fixtures[key]
	fixture.Station, fixture.Fixture = a.Station, a.Fixture
	fixture.Attempts++
	switch a.Outcome {
	case records.Pass:
		u.passed, u.firstPass = true, u.firstPass || a.Number == 1
		t.cycles[records.Milliseconds(a.Cycle().Milliseconds())]++
		if a.VCOM != nil {
			t.vcoms[*a.VCOM]++
		}
	case records.Fail:
		t.FailedAttempts++
		t.causes[a.Cause]++
		fixture.Failures++
	case records.Void:
		t.Voided++
	case records.Interrupted:
		t.Interrupted++
		t.causes[records.Cause(records.Interrupted)]++
		fixture.Failures++
	}
	t.fixtures[key] = fixture
}

func (t *tally) endUnit() {
	u := t.unit
	t.unit = unit{}
	switch {
	case u.attempts == 0:
		return
	case u.passed:
		t.Passed++
	case u.running:
		t.Running++
	default:
		t.Failed++
	}
	t.Units++
	if u.firstPass {
		t.FirstPass++
	}
	if u.passed && u.whole && !u.vpp {
		t.AlreadyProgrammed++
	}
}

func (t *tally) summary() *Summary {
	t.endUnit()
	if finished := float64(t.Passed + t.Failed); finished > 0 {
		t.Yield, t.FirstPassYield = new(float64(t.Passed)/finished), new(float64(t.FirstPass)/finished)
	}
	t.Causes = []CauseCount{}
	for cause, n := range t.causes {
		t.Causes = append(t.Causes, CauseCount{cause, n})
	}
	slices.SortFunc(t.Causes, func(a, b CauseCount) int { return cmp.Or(b.Failures-a.Failures, cmp.Compare(a.Cause, b.Cause)) })
	t.Fixtures = slices.AppendSeq([]FixtureCount{}, maps.Values(t.fixtures))
	slices.SortFunc(t.Fixtures, func(a, b FixtureCount) int {
		return cmp.Or(cmp.Compare(a.Station, b.Station), cmp.Compare(a.Fixture, b.Fixture))
	})
	t.Cycle, t.VCOM = t.cycles.spread(), t.vcoms.spread()
	return &t.Summary
}
