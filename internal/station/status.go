package station

import (
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/otp"
)

// State is what a fixture is doing.
type State int

// The states.
const (
	Waiting State = iota
	Chosen        // its label was scanned, and the serial is due
	Working
	Done // its result stands until the next scan for it
)

// Tile is what the operator needs to know of one fixture.
type Tile struct {
	Label       string
	State       State
	Serial      string
	AwaitsStart bool // Working, but the start switch is still open
	Step        string
	Progress    float64 // from 0 to 1
	Result      Result
	Stopped     string // why it takes no units
}

// Shift counts since the station started. A unit that passed on rework is no longer failed.
type Shift struct {
	Passed, Failed int           // units
	Refused        int           // scans
	Dropped        int           // scans that were still waiting when the station was stopped
	Cycle          time.Duration // the mean of the passes
	Gravest        otp.Outcome   // of all results; "" if all were passes
}

// tally counts units.
type tally struct {
	passed int
	failed map[string]bool
}

func (t *tally) add(serial string, outcome records.Outcome) {
	if outcome == records.Pass {
		t.passed++
		delete(t.failed, serial)
		return
	}
	if t.failed == nil {
		t.failed = map[string]bool{}
	}
	t.failed[serial] = true
}

type shift struct {
	Shift
	cycles time.Duration
	units  tally
}

func (s *shift) add(r Result) {
	gravity := []otp.Outcome{otp.Refused, otp.Fault, otp.Suspect}
	if slices.Index(gravity, r.exit) > slices.Index(gravity, s.Gravest) {
		s.Gravest = r.exit
	}
	if r.Outcome == records.Refused {
		s.Refused++
		return
	}
	s.units.add(r.Serial, r.Outcome)
	if s.Passed, s.Failed = s.units.passed, len(s.units.failed); r.Outcome == records.Pass {
		s.cycles += r.Cycle()
		s.Cycle = s.cycles / time.Duration(s.Passed)
	}
}

// Units counts those of the job's lot at this station, in earlier runs too.
type Units struct{ Passed, Failed int }

// Status is the station at one moment.
type Status struct {
	Tiles     []Tile
	Shift     Shift
	Lot       Units
	Records   records.Health
	Unsettled string // which units were interrupted, and have not been scanned since
	Warning   string // the latest
	Prompt    string // what to scan next
	Notice    string // why the last scan was refused, where no tile shows it
	Stopping  bool
}

// Status never waits for a fixture or the database. It may be called after Close.
func (s *Station) Status() Status {
	health := s.ledger.Health()
	s.mu.Lock()
	defer s.mu.Unlock()
	status := Status{Shift: s.shift.Shift, Records: health, Prompt: s.prompt(), Notice: s.notice, Stopping: s.stopping()}
	status.Lot = Units{s.lot.passed, len(s.lot.failed)}
	if warning := s.warning.Load(); warning != nil {
		status.Warning = *warning
	}
	if count, shown := len(s.unsettled), 10; count > 0 {
		status.Unsettled = fmt.Sprintf("%s interrupted, to be scanned again: %s", words.Count(count, "unit"), strings.Join(s.unsettled[max(count-shown, 0):], ", "))
	}
	for _, sl := range s.slots {
		tile := sl.Tile
		if tile.Label = sl.Name; sl == s.choice() && tile.State == Waiting {
			tile.State = Chosen
		}
		status.Tiles = append(status.Tiles, tile)
	}
	return status
}
