package otp

import (
	"crypto/sha256"
	"encoding/json"
	"fmt"
	"path/filepath"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/textfile"
)

const qualificationFormat = 1

// Qualification is what a factory-programmed panel showed of the assumptions.
type Qualification struct {
	Format    int         `json:"format"`
	Chip      string      `json:"chip"`
	Layout    string      `json:"layout"` // a fingerprint of the OTP layout that was tested
	Simulated bool        `json:"simulated"`
	Time      time.Time   `json:"time"`
	SHA256    string      `json:"image_sha256"`
	Passed    bool        `json:"passed"`
	Modes     []chip.Mode `json:"modes"`     // of the ranges that were timed
	Confirmed []string    `json:"confirmed"` // names of assumptions
	Checks    []Check     `json:"checks"`
}

// Check is one test of a qualification.
type Check struct {
	Name   string `json:"name"`
	Result string `json:"result"` // "pass", "fail", or "note" for what decides nothing
	Detail string `json:"detail"`
}

func fingerprint(c *chip.Chip) string {
	layout := &c.OTP.Layout
	// Stored reports depend on this text: it must stay the same for the same layout.
	text := fmt.Sprintln(layout.Ranges, layout.Boundaries, layout.FirstBlock, layout.BlockStride, layout.SettingsKey)
	for _, mode := range []chip.Mode{chip.BW, chip.BWR} {
		for _, p := range layout.Block[mode] {
			text += fmt.Sprintln(mode, p.Offset, p.Command, p.From, p.Length, p.Mask, p.Shift)
		}
	}
	for _, s := range layout.Settings {
		text += fmt.Sprintln(s.Offset, s.Mask())
	}
	return digest([]byte(text))[:16]
}

func digest(data []byte) string { return fmt.Sprintf("%x", sha256.Sum256(data)) }

// LoadQualification reads a report that Save wrote.
func LoadQualification(path string) (*Qualification, error) {
	text, err := textfile.Read(path)
	if err != nil {
		return nil, err
	}
	var q Qualification
	// A newer format may have other types, so its version counts before any such error.
	decodeErr := json.Unmarshal(text, &q)
	if err := textfile.CheckFormat(q.Format, qualificationFormat); err != nil {
		return nil, fmt.Errorf("%s: %w", path, err)
	}
	switch {
	case decodeErr != nil:
		return nil, fmt.Errorf("%s is not a report of otpflash qualify: %w", path, decodeErr)
	case q.Format == 0 || q.Chip == "" || q.Layout == "":
		return nil, fmt.Errorf("%s is not a report of otpflash qualify: it lacks the format, the chip or the layout", path)
	}
	return &q, nil
}

// Save writes the report as JSON, into the user's state folder if path is empty, and returns where.
func (q *Qualification) Save(path string) (string, error) {
	if path == "" {
		dir, err := stateDir(q.Simulated)
		if err != nil {
			return "", err
		}
		path = filepath.Join(dir, fmt.Sprintf("qualification-%s-%s.json", q.Chip, stamp(q.Time, q.Simulated)))
	}
	text, err := json.MarshalIndent(q, "", "  ")
	if err != nil {
		return "", err
	}
	return path, atomicfile.WriteBytes(path, append(text, '\n'))
}

// String is the report for people.
func (q *Qualification) String() string {
	var b strings.Builder
	for _, check := range q.Checks {
		fmt.Fprintf(&b, "%-4s  %-17s  %s\n", check.Result, check.Name, check.Detail)
	}
	confirmed := "nothing"
	if len(q.Confirmed) > 0 {
		confirmed = strings.Join(q.Confirmed, ", ")
	}
	fmt.Fprintf(&b, "\nConfirmed: %s\n", confirmed)
	if q.Simulated {
		b.WriteString("This was the simulator, so the report counts for nothing on a real fixture.\n")
	}
	return b.String()
}
