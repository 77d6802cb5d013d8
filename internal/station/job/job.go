// Package job reads a station's job file, and checks all that can be checked without a panel.
package job

import (
	"regexp"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/otp"
)

// Job is what a station does to each unit. Treat it as read-only.
type Job struct {
	Waveform string // the file's name
	Target   *otp.Target
	SHA256   string     // of Target.Image
	Pin      string     // of all that is burnt: the chip, the image and a Solomon chip's options
	Policy   otp.Policy // the fixtures are all simulated, or all real
	Plan     *otp.Plan  // for a blank unit

	Records  records.Location
	Spool    string
	Fixtures []Fixture

	Station, Operator, Lot string

	VCOM           VCOM
	SerialInUserID bool
	Checks         Checks
	Limit          int // units that may pass in the lot; 0 is any number
	OnResult       Program
	Beep           bool
	StopAfter      int // failures in a row; 0 never stops a fixture
	Timeout        time.Duration
	Simulator      Simulator
	Traces         string // a folder for each attempt's bus trace, or ""

	pattern *regexp.Regexp // anchored; nil takes any serial
}

// Program is run after each unit, with no shell.
type Program struct {
	Path    string // "" for none
	Args    []string
	Dir     string
	Timeout time.Duration
}

// Fixture is one place for a panel.
type Fixture struct {
	Name, Device string
	Fresh        bool // simulated, with a new blank panel for each new serial
}

// Source is where a unit's VCOM comes from.
type Source string

// The sources.
const (
	Project  Source = "project"
	Scanned  Source = "scan"
	Measured Source = "measure"
)

// VCOM says how each unit gets its VCOM. The limits apply to all sources but Project.
type VCOM struct {
	Source   Source
	Min, Max chip.Millivolts
}

// Checks are the tests beside the read-back.
type Checks struct {
	Coldest, Warmest chip.Temperature // either may be open
	RequireBlank     bool             // of a panel whose serial was never burnt
	Refresh          bool
}

// Simulator sets up the simulated fixtures.
type Simulator struct {
	RealTime bool     `toml:"real_time"`
	Panels   string   `toml:"panels"` // a folder that keeps the panel of each serial
	Faults   []string `toml:"-"`
}
