package otp

import (
	"bytes"
	"context"
	"fmt"
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/internal/otpmap"
	"github.com/lutstudio/lutstudio/lut"
)

// QualifyOptions say what the panel does not.
type QualifyOptions struct {
	Simulated bool
	Panel     *chip.Panel // optional: gives the resolution
	Mode      chip.Mode   // of an OTP that has no default settings
}

// Qualify tests the assumptions on a factory-programmed panel, and burns nothing. It
// decodes the OTP, forces a temperature in each range, and times each refresh. A
// panel that does not fit gives a report that confirms nothing, and with it an
// *Error with CauseUnqualified.
func (d *Device) Qualify(ctx context.Context, options QualifyOptions) (*Qualification, error) {
	if err := d.Chip.NoOTP(); err != nil {
		return nil, err
	}
	if d.Chip.LineTimed() && options.Panel == nil {
		return nil, fmt.Errorf("the frame rate of %s follows from the panel's gate count, so no time can be predicted without it: give --panel", d.Chip)
	}
	q := &qualifier{options: options, Qualification: Qualification{
		Format: qualificationFormat, Chip: d.Chip.ID, Layout: fingerprint(d.Chip), Simulated: options.Simulated,
		Time: time.Now().UTC().Truncate(time.Second), Passed: true, Modes: []chip.Mode{}, Confirmed: []string{},
	}}
	if err := d.identified(ctx, func(s *session, _ Identity) { q.run(s) }); err != nil {
		return nil, err
	}
	if i := slices.IndexFunc(q.Checks, func(c Check) bool { return c.Result == failed }); i >= 0 {
		q.Passed, q.Confirmed = false, []string{}
		return &q.Qualification, refusef(CauseUnqualified, "the panel confirms nothing: %s", q.Checks[i].Detail)
	}
	return &q.Qualification, nil
}

const passed, failed, noted = "pass", "fail", "note"

type qualifier struct {
	Qualification
	options QualifyOptions
	held    *Contents
	project *lut.Project
	timed   []*scene // whose time fitted
	times   []time.Duration
}

func (q *qualifier) add(result, name, format string, args ...any) {
	q.Checks = append(q.Checks, Check{name, result, fmt.Sprintf(format, args...)})
}

// settle confirms an assumption if the chip has it and the evidence is there.
func (q *qualifier) settle(name string, confirmed bool, evidence, otherwise string) {
	switch {
	case !slices.ContainsFunc(q.held.Chip.Assumptions(), func(a chip.Assumption) bool { return a.Name == name && a.Qualifiable }):
	case confirmed:
		q.Confirmed = append(q.Confirmed, name)
		q.add(passed, name, "%s", evidence)
	default:
		q.add(noted, name, "not confirmed: %s", otherwise)
	}
}

func (q *qualifier) run(s *session) {
	s.progress(StageRead, 0.05)
	if q.held = s.readTwice(); !s.ok() {
		return
	}
	q.SHA256 = digest(q.held.Image)
	if q.held.Blank() {
		q.add(failed, "decode", "the OTP is blank: use a panel that its maker has programmed")
		return
	}
	if !q.decode() || !q.timeRanges(s) {
		q.add(noted, "survey", "%s", survey(q.held))
		return
	}
	q.settleErasedValue()
	q.settleLayout()
	switch s.chip.Commands {
	case chip.UltraChipCommands:
		q.settleVersionOrder(s)
	case chip.JadardCommands:
		q.settleJadard()
	case chip.SolomonCommands:
		q.settleSolomon(s)
	}
}

func (q *qualifier) decode() bool {
	p, _, err := q.held.Project(q.options.Mode, nil)
	if err != nil {
		q.add(failed, "decode", "%v", err)
		return false
	}
	if p.Chip.LineTimed() {
		p.Panel = q.options.Panel
		p = withGates(p)
	}
	if errs := p.Check().Of(lut.Error); len(errs) > 0 {
		q.add(failed, "decode", "read by our layout, the OTP holds what no maker would ship: %v", errs[0])
		return false
	}
	p.Panel, q.project = q.options.Panel, p
	q.add(passed, "decode", "%s", describe(p))
	return true
}

// probeTemperature is one at which the chip should choose a range: the nearest to
// a boundary, where another rule would choose another range.
func probeTemperature(p *lut.Project, index int) (chip.Temperature, bool) {
	r := &p.Ranges[index]
	t, step := min(r.UpTo, chip.Warmest), -p.Chip.OTP.TemperatureStep
	switch {
	case r.UpTo.Open() && r.Above.Open():
		t = chip.RoomTemperature
	case r.UpTo.Open():
		t, step = r.Above-step, -step
	}
	for ; t >= chip.Coldest && t <= chip.Warmest; t += step {
		if chosen, found := p.RangeAt(t, r.Mode); found && chosen == index {
			return t, true
		}
	}
	return 0, false
}

func (q *qualifier) timeRanges(s *session) (fit bool) {
	p := q.project
	for index := range p.Ranges {
		t, found := probeTemperature(p, index)
		if !found {
			q.add(noted, "timing", "range %d is never chosen", index)
			continue
		}
		sc, err := newScene(p, index)
		if err != nil {
			q.add(failed, "timing", "%v", err)
			return false
		}
		s.progress(StageRefresh, 0.1+0.9*float64(index)/float64(len(p.Ranges)))
		sc.temperature, sc.limit = t, longestRefresh // the prediction is what is in doubt
		sc.paintPattern(len(q.timed))
		timing := sc.timing(s.commands.show(s, sc))
		if s.err != nil && s.err.Cause == CauseBusy { // BUSY has been proved, so this is the waveform
			q.add(failed, "timing", "at %v, range %d did not end within %v, against a prediction of %d ms", t, index, sc.limit, sc.predicted.Milliseconds())
			s.park()
			s.err = nil
			return false
		}
		if !timing.Fits {
			q.add(failed, "timing", "at %v, %v", t, timing)
			return false
		}
		q.add(passed, "timing", "at %v, %v", t, timing)
		q.timed, q.times = append(q.timed, sc), append(q.times, timing.Measured)
		if !slices.Contains(q.Modes, sc.mode) {
			q.Modes = append(q.Modes, sc.mode)
		}
	}
	if q.timed == nil {
		q.add(failed, "timing", "no range can be chosen")
	}
	return q.timed != nil
}

// settleLayout needs a range that another's block would not have passed for.
func (q *qualifier) settleLayout() {
	told := slices.ContainsFunc(q.times, func(measured time.Duration) bool { return !q.timed[0].fits(q.timed[0].predicted, measured) })
	q.settle(chip.AssumeLayout, told,
		"every range lasts as predicted, which confirms the blocks' start, stride, rate and states, but not the order of rails or tables",
		"it takes two ranges of different lengths to show the stride")
	if slices.ContainsFunc(q.held.Chip.Assumptions(), func(a chip.Assumption) bool { return a.Name == chip.AssumeSettings }) {
		q.add(noted, chip.AssumeSettings, "not confirmed: no timing shows where the chip reads its default settings")
	}
}

func (q *qualifier) settleErasedValue() {
	var unused []byte
	for _, region := range codec.Regions(q.project) {
		data := q.held.Image[region.Address:][:region.Size]
		switch region.Kind {
		case codec.RegionFree, codec.RegionSpare:
			unused = append(unused, data...)
		case codec.RegionRange:
			if r := &q.project.Ranges[region.Range]; r.Above >= r.UpTo {
				unused = append(unused, data...)
			}
		}
	}
	if unused == nil {
		q.settle(chip.AssumeErasedValue, false, "", "every block is in use")
		return
	}
	var counts [256]int
	for _, b := range unused {
		counts[b]++
	}
	most := slices.Max(counts[:])
	value := byte(slices.Index(counts[:], most))
	seen := fmt.Sprintf("%d of the %d bytes in unused blocks read 0x%02X", most, len(unused), value)
	q.settle(chip.AssumeErasedValue, value == q.held.Chip.OTP.Erased && 10*most >= 9*len(unused), seen, seen)
}

func (q *qualifier) settleJadard() {
	p, c := q.project, q.project.Chip
	q.settle(chip.AssumeEndMark, len(p.Ranges) < p.MaxRanges(),
		"the maker ends the boundaries with 0x7F too", "the panel uses every range, so it needs no end mark")
	q.settle(chip.AssumeSignedBoundaries, p.Ranges[0].UpTo < 0,
		"a boundary below 0 °C chose its range", "the panel has no boundary below 0 °C")

	plain := p.Clone()
	plain.Residue = nil
	for i := range plain.Ranges {
		plain.Ranges[i].Residue = nil
	}
	ours, err := codec.EncodeImage(plain)
	same := err == nil
	for i := range p.Ranges {
		same = same && bytes.Equal(otpmap.Serving(c, otpmap.Bank(c, ours, p.Bank), i), otpmap.Serving(c, q.held.bank(p.Bank), i))
	}
	q.settle(chip.AssumeFillerBits, same, "the maker's blocks are byte for byte as we would write them", "the maker's blocks hold bytes that we would not write")

	sums := q.held.Checksums[p.Bank]
	stored, isStored := codec.StoredChecksums(c, q.held.Image, p.Bank)
	q.settle(chip.AssumeChecksumStore, isStored && stored == sums.Sums && sums.Faulty == nil,
		"the sums that the chip computes stand at 0x0F1", "the sums that the chip computes do not stand at 0x0F1")
	q.add(noted, "checksum-formula", "%s", fittingFormulas(c, q.held.bank(p.Bank), sums, q.Simulated))
}
