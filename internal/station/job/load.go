package job

import (
	"cmp"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/words"
)

// Overrides are what changes from shift to shift. Each text replaces the file's unless
// it is empty; Accept adds to it.
type Overrides struct {
	Station, Operator, Lot string
	Accept, Faults         []string
	Traces                 string
}

// Load reads a job and every file that it names. It touches no fixture and no records.
func Load(path string, o Overrides) (*Job, error) {
	f, err := read(path)
	if err != nil {
		return nil, err
	}
	host, _ := os.Hostname() // a station without a name still works
	j := &Job{
		Records: f.records(), Spool: f.path(f.Spool),
		Station:   f.text("station", cmp.Or(o.Station, f.Station, host)),
		Operator:  f.operator(o),
		Lot:       f.text("lot", cmp.Or(o.Lot, f.Lot)),
		StopAfter: f.StopAfter, Timeout: time.Duration(f.Timeout) * time.Second,
		Simulator: Simulator{f.Simulator.RealTime, f.path(f.Simulator.Panels), o.Faults}, Traces: o.Traces,
		Beep: f.Beep, OnResult: f.onResult(), pattern: f.pattern(),
	}
	if f.Spool == "" {
		f.doc.KeyErrorf("spool", "give a folder's name, or leave the key out")
	}
	if f.StopAfter < 0 {
		f.doc.KeyErrorf("stop_after", "give the number of failures in a row that stop a fixture, or 0 for never")
	}
	if f.Timeout < 1 || f.Timeout > 3600 {
		f.doc.KeyErrorf("timeout_s", "give 1 to 3600 seconds")
	}
	switch {
	case f.Limit == nil:
	case *f.Limit < 1:
		f.doc.KeyErrorf("limit", "give the most units that may pass in the lot, or leave the key out")
	case j.Lot == "":
		f.doc.KeyErrorf("limit", "it counts the units of a lot: name one, with the key lot or with --lot")
	default:
		j.Limit = *f.Limit
	}
	f.fixtures(j)
	f.Accept = append(f.Accept, o.Accept...)
	f.burn(j)
	if err := f.doc.Err(); err != nil {
		return nil, err
	}
	return j, nil
}

// RecordsOf returns where a job keeps its records, whatever has become of its other files.
func RecordsOf(path string) (records.Location, error) {
	f, err := read(path)
	if err != nil {
		return records.Location{}, err
	}
	where := f.records()
	return where, f.doc.Err()
}

// Withdrawal returns where a job keeps its records, and which of their passes a serial's is.
func Withdrawal(path string, o Overrides, serial, reason string) (records.Location, records.Withdrawal, error) {
	f, err := read(path)
	if err != nil {
		return records.Location{}, records.Withdrawal{}, err
	}
	j := &Job{Records: f.records()}
	f.fixtures(j)
	w := records.Withdrawal{Serial: serial, Simulated: j.Policy.Simulated, By: f.operator(o), Reason: words.Printable(words.Redact(reason))}
	return j.Records, w, f.doc.Err()
}

// onResult finds the program now, so that a wrong name does not first show after a burn.
func (f *file) onResult() Program {
	if f.OnResultTimeout < 1 || f.OnResultTimeout > 3600 {
		f.doc.KeyErrorf("on_result_timeout_s", "give 1 to 3600 seconds")
	}
	if len(f.OnResult) == 0 {
		return Program{}
	}
	dir, err := filepath.Abs(f.dir)
	name := f.OnResult[0]
	if filepath.Base(name) != name && !filepath.IsAbs(name) {
		name = filepath.Join(dir, name)
	}
	if err == nil {
		name, err = exec.LookPath(name)
	}
	if err != nil {
		f.doc.KeyErrorf("on_result", `%w: list a program and then its arguments, such as ["./print-label", "--copies", "2"]`, err)
	}
	return Program{name, f.OnResult[1:], dir, time.Duration(f.OnResultTimeout) * time.Second}
}

func (f *file) pattern() *regexp.Regexp {
	if f.SerialPattern == "" {
		return nil
	}
	// Alone first, since a stray bracket could close the group below.
	if _, err := regexp.Compile(f.SerialPattern); !f.check("serial_pattern", err) {
		return nil
	}
	pattern, err := regexp.Compile("^(?:" + f.SerialPattern + ")$")
	f.check("serial_pattern", err)
	return pattern
}
