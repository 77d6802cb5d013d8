package job

import (
	"cmp"
	"errors"
	"os"
	"path/filepath"
	"slices"
	"strings"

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

func (f *file) text(key, value string) string {
	if err := checkText(value); err != nil {
		f.doc.KeyErrorf(key, "it %w", err)
	}
	return strings.TrimSpace(value)
}

func (f *file) operator(o Overrides) string {
	return f.text("operator", cmp.Or(o.Operator, f.Operator, os.Getenv("USER"), os.Getenv("USERNAME")))
}
