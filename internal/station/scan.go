package station

import (
	"fmt"
	"strings"
	"time"
	"unicode"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/otp"
)

// What a line may start with, in either case. No serial can.
const (
	fixturePrefix = "fixture:"
	resumePrefix  = "resume:"
)

// choiceLasts keeps a forgotten label from sending a later serial to the wrong fixture.
const choiceLasts = 30 * time.Second

// scan is a unit that is to be burnt.
type scan struct {
	serial string
	label  job.Label
	slot   *slot // nil where any will do
}

// Scan takes one line, as a scanner types it. It does not wait for the unit.
func (s *Station) Scan(line string) {
	if line = strings.TrimSpace(line); line == "" {
		return
	}
	s.change(func() []Result {
		if s.stopping() {
			s.shift.Dropped++
			return nil
		}
		sc := scan{serial: line, slot: s.choice()}
		s.chosen, s.notice = nil, ""
		if err := s.take(&sc); err != nil {
			return []Result{s.refuse(sc, err)}
		}
		return nil
	})
}

func (s *Station) choice() *slot {
	if time.Since(s.chosenAt) > choiceLasts {
		return nil
	}
	return s.chosen
}

// take acts on a line, and leaves in sc as much as it understood.
func (s *Station) take(sc *scan) (err error) {
	if name, ok := cutPrefix(sc.serial, resumePrefix); ok {
		sc.slot = nil
		return s.resume(name)
	}
	if rest, ok := cutPrefix(sc.serial, fixturePrefix); ok {
		name := rest
		if end := strings.IndexFunc(rest, unicode.IsSpace); end >= 0 {
			name = rest[:end]
		}
		if sc.slot, err = s.named(name); err != nil {
			return err
		}
		if sc.serial = strings.TrimSpace(rest[len(name):]); sc.serial == "" {
			s.choose(sc.slot)
			return nil
		}
	}
	if err := s.checkNoCommand(sc.serial); err != nil {
		return err
	}
	if sc.slot == nil && len(s.slots) == 1 {
		sc.slot = s.slots[0]
	}
	// Any simulated fixture can take any unit, as no hand puts it there.
	if sc.slot == nil && !s.job.Policy.Simulated {
		return fmt.Errorf("scan the fixture's label first, such as %s%s", fixturePrefix, s.slots[0].Name)
	}
	if sc.label, err = s.job.ReadLabel(sc.serial); err != nil {
		return err
	}
	sc.serial = sc.label.Serial
	if err := s.checkPresent(sc); err != nil {
		return err
	}
	s.queue = append(s.queue, *sc)
	return nil
}

// checkPresent refuses what would have to wait for a real fixture: nobody would change
// the panel in between, so the serial would go to another unit's panel.
func (s *Station) checkPresent(sc *scan) error {
	if s.job.Policy.Simulated {
		return nil
	}
	for _, sl := range s.slots {
		if sl.State == Working && (sl == sc.slot || sl.Serial == sc.serial) {
			return fmt.Errorf("fixture %s is still working on %s: wait for its result", sl.Name, sl.Serial)
		}
	}
	return nil
}

func cutPrefix(line, prefix string) (rest string, found bool) {
	if len(line) < len(prefix) || !strings.EqualFold(line[:len(prefix)], prefix) {
		return "", false
	}
	return strings.TrimSpace(line[len(prefix):]), true
}

func (s *Station) named(name string) (*slot, error) {
	var names []string
	for _, sl := range s.slots {
		if strings.EqualFold(sl.Name, name) {
			return sl, nil
		}
		names = append(names, sl.Name)
	}
	return nil, fmt.Errorf("this station has no such fixture: it has %s", strings.Join(names, ", "))
}

// choose clears the last result, which must not be read as the new panel's.
func (s *Station) choose(sl *slot) {
	s.chosen, s.chosenAt = sl, time.Now()
	if sl.State == Done && sl.Stopped == "" {
		sl.Tile = Tile{}
		s.lampsDue[sl] = fixture.Dark
	}
}

func (s *Station) resume(name string) error {
	sl, err := s.named(name)
	switch {
	case err != nil:
		return err
	case sl.Stopped == "":
		return nil
	case sl.held:
		return fmt.Errorf("fixture %s still hangs: switch it off and restart the station", sl.Name)
	}
	sl.Tile, sl.failures = Tile{}, 0
	return nil
}

func (s *Station) refusal(sc scan, reason error) Result {
	r := Result{Attempt: s.describe(sc), exit: otp.Refused}
	r.Serial, r.Outcome, r.Message = textfile.Brief(words.Redact(sc.serial)), records.Refused, reason.Error()
	if sc.label.Serial != "" {
		r.Serial = sc.serial
	}
	return r
}

// refuse shows the refusal on the scan's tile if it can, so that no old PASS is left standing.
func (s *Station) refuse(sc scan, reason error) Result {
	r := s.refusal(sc, reason)
	if len(s.slots) == 1 {
		sc.slot = s.slots[0]
	}
	if sl := sc.slot; sl != nil && sl.State != Working && sl.Stopped == "" {
		sl.Tile = Tile{State: Done, Serial: r.Serial, Result: r}
		s.lampsDue[sl] = fixture.Fail
	} else {
		s.notice = r.Serial + ": " + r.Message
	}
	return r
}

func (s *Station) prompt() string {
	what := "a serial"
	if s.job.VCOM.Source == job.Scanned {
		what = "a serial and its VCOM"
	}
	switch {
	case s.choice() != nil:
		return fmt.Sprintf("Scan %s for fixture %s", what, s.chosen.Name)
	case len(s.slots) > 1 && !s.job.Policy.Simulated:
		return "Scan a fixture's label"
	}
	return "Scan " + what
}
