package station

import (
	"slices"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/records"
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
	Label    string
	State    State
	Serial   string
	Step     string
	Progress float64 // from 0 to 1
	Result   Result
	Stopped  string // why it takes no units
}

// Shift counts since the station started. A unit that passed on rework is no longer failed.
type Shift struct {
	Passed, Failed int           // units
	Refused        int           // scans
	Dropped        int           // scans that were still waiting when the station was stopped
	Cycle          time.Duration // the mean of the passes
	Gravest        otp.Outcome   // of all results; "" if all were passes
}

type shift struct {
	Shift
	cycles time.Duration
	failed map[string]bool
}

func (s *shift) add(r Result) {
	gravity := []otp.Outcome{otp.Refused, otp.Fault, otp.Suspect}
	if slices.Index(gravity, r.exit) > slices.Index(gravity, s.Gravest) {
		s.Gravest = r.exit
	}
	switch r.Outcome {
	case records.Pass:
		s.Passed++
		s.cycles += r.Cycle()
		s.Cycle = s.cycles / time.Duration(s.Passed)
		delete(s.failed, r.Serial)
	case records.Fail:
		if s.failed == nil {
			s.failed = map[string]bool{}
		}
		s.failed[r.Serial] = true
	default:
		s.Refused++
	}
	s.Failed = len(s.failed)
}

// Status is the station at one moment.
type Status struct {
	Tiles    []Tile
	Shift    Shift
	Records  records.Health
	Prompt   string // what to scan next
	Notice   string // why the last scan was refused, where no tile shows it
	Stopping bool
}

// Status never waits for a fixture or the database. It may be called after Close.
func (s *Station) Status() Status {
	health := s.ledger.Health()
	s.mu.Lock()
	defer s.mu.Unlock()
	status := Status{Shift: s.shift.Shift, Records: health, Prompt: s.prompt(), Notice: s.notice, Stopping: s.stopping()}
	for _, sl := range s.slots {
		tile := sl.Tile
		if tile.Label = sl.Name; sl == s.choice() && tile.State == Waiting {
			tile.State = Chosen
		}
		status.Tiles = append(status.Tiles, tile)
	}
	return status
}
