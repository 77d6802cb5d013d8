package job

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/internal/words"
)

const newestFormat = 1

// file is a job as it is written.
type file struct {
	Waveform string `toml:"waveform"`
	SHA256   string `toml:"sha256"`
	Pin      string `toml:"burn_sha256"`
	Chip     string `toml:"chip"`
	Panel    string `toml:"panel"`
	Mode     string `toml:"mode"`
	Bank     *int   `toml:"bank"`
	Layout   string `toml:"layout"`

	Accept        []string `toml:"accept"`
	Qualification string   `toml:"qualification"`
	InternalVPP   bool     `toml:"internal_vpp"`

	Records   string   `toml:"records"`
	Spool     string   `toml:"spool"`
	Fixtures  []string `toml:"fixtures"`
	StopAfter int      `toml:"stop_after"`
	Timeout   int      `toml:"timeout_s"`
	Limit     *int     `toml:"limit"`
	Beep      bool     `toml:"beep"`

	OnResult        []string `toml:"on_result"`
	OnResultTimeout int      `toml:"on_result_timeout_s"`

	Station        string `toml:"station"`
	Operator       string `toml:"operator"`
	Lot            string `toml:"lot"`
	SerialPattern  string `toml:"serial_pattern"`
	SerialInUserID *bool  `toml:"serial_in_user_id"`

	VCOM struct {
		Source Source   `toml:"source"`
		Min    *float64 `toml:"min_v"`
		Max    *float64 `toml:"max_v"`
	} `toml:"vcom"`
	Checks struct {
		Coldest      *int `toml:"min_c"`
		Warmest      *int `toml:"max_c"`
		RequireBlank bool `toml:"require_blank"`
		Refresh      bool `toml:"refresh"`
	} `toml:"checks"`
	Simulator Simulator `toml:"simulator"`

	doc *textfile.Document
	dir string
}

func read(path string) (f *file, err error) {
	if records.LooksLikeServer(path) {
		return nil, errors.New("give the path of a job file, which names the records")
	}
	f = &file{StopAfter: 3, Timeout: 120, OnResultTimeout: 10, Beep: true, Spool: "otpflash-spool", dir: filepath.Dir(path)}
	data, err := textfile.ReadBytes(path)
	if err != nil {
		return nil, err
	}
	// A guess at the code page would put garbled names into the records.
	if _, guessed, _ := textfile.Decode(data); guessed {
		return nil, textfile.At(path, 0, errors.New("the file is in a legacy code page: save it as UTF-8"))
	}
	if f.doc, err = textfile.DecodeTOML(path, data, newestFormat, f); err != nil {
		return nil, err
	}
	for _, node := range f.doc.Root.Children {
		if node.Key != "records" && node.Key != "on_result" && holdsPassword(node) {
			f.doc.KeyErrorf(node.Key, "it %w", errPassword)
		}
	}
	return f, f.doc.Err()
}

func holdsPassword(node *textfile.Node) bool {
	return words.Redact(node.Text) != node.Text || slices.ContainsFunc(node.Children, holdsPassword)
}

// path makes a path relative to the job. An empty one stays empty.
func (f *file) path(name string) string {
	if name == "" || filepath.IsAbs(name) {
		return name
	}
	return filepath.Join(f.dir, name)
}

// check records err, if there is one, at a key, and reports whether there was none.
func (f *file) check(key string, err error) bool {
	if err != nil {
		f.doc.KeyErrorf(key, "%w", err)
	}
	return err == nil
}

func (f *file) records() records.Location {
	where, err := records.ParseLocation(f.Records, f.dir)
	f.check("records", err)
	return where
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

func (f *file) operator(o Overrides) string {
	return f.text("operator", cmp.Or(o.Operator, f.Operator, os.Getenv("USER"), os.Getenv("USERNAME")))
}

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

func (f *file) text(key, value string) string {
	if err := checkText(value); err != nil {
		f.doc.KeyErrorf(key, "it %w", err)
	}
	return strings.TrimSpace(value)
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

func (f *file) fixtures(j *Job) {
	if len(f.Fixtures) == 0 {
		f.doc.KeyErrorf("fixtures", `list at least one, such as ["sim"] or ["left.toml", "right.toml"]`)
	}
	simulated, wired := false, false
	for i, device := range f.Fixtures {
		key := fmt.Sprint("fixtures.", i)
		place := Fixture{Name: fixtureName(device, i), Device: fixture.Resolve(f.dir, device)}
		info, err := fixture.Describe(place.Device)
		if !f.check(key, err) {
			continue
		}
		if !info.HasVPPPin && !f.InternalVPP {
			f.doc.KeyErrorf(key, "%s has no VPP pin: a station cannot ask for VPP by hand", device)
		}
		if slices.ContainsFunc(j.Fixtures, func(other Fixture) bool { return strings.EqualFold(other.Name, place.Name) }) {
			f.doc.KeyErrorf(key, "two fixtures would be called %s: give each a file with a name of its own", place.Name)
		}
		for _, other := range j.Fixtures {
			f.check(key, fixture.CheckApart(other.Device, place.Device))
		}
		place.Name, place.Fresh = f.text(key, place.Name), info.Simulated && info.State == ""
		simulated, wired = simulated || info.Simulated, wired || !info.Simulated
		j.Fixtures = append(j.Fixtures, place)
	}
	if simulated && wired {
		f.doc.KeyErrorf("fixtures", "a real unit's serial could pass on a simulated panel: list real fixtures or simulated ones, not both")
	}
	j.Policy.Simulated = !wired
}

// fixtureName is the file's name without its extension, as one word.
func fixtureName(device string, index int) string {
	if device == "sim" {
		return fmt.Sprint("sim", index+1)
	}
	name := filepath.Base(strings.TrimPrefix(device, "sim:"))
	return strings.Join(strings.Fields(cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)), "-")
}
