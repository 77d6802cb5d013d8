package job

import (
	"errors"
	"fmt"
	"strings"
	"unicode"
	"unicode/utf8"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/otp"
)

// Label is what a scan says of its unit.
type Label struct {
	Serial string
	UserID string           // "" leaves the project's
	VCOM   *chip.Millivolts // nil leaves the project's
}

const maxText = 64

var errPassword = errors.New("looks like a database's address with its password, which belongs in the key records")

// checkText refuses text with unseen characters, or that a database cannot hold.
func checkText(text string) error {
	if words.Redact(text) != text {
		return errPassword
	}
	if len(text) > maxText {
		return fmt.Errorf("is longer than %d bytes", maxText)
	}
	if strings.ContainsFunc(text, func(r rune) bool { return r == utf8.RuneError || !unicode.IsPrint(r) }) {
		return errors.New("has a character that cannot be printed")
	}
	return nil
}

// Expects reports whether the job has a pattern, and the serial fits it.
func (j *Job) Expects(serial string) bool { return j.pattern != nil && j.pattern.MatchString(serial) }

// ReadLabel reads a serial, followed by its VCOM if the job scans that.
func (j *Job) ReadLabel(text string) (Label, error) {
	l := Label{Serial: text}
	if j.VCOM.Source == Scanned {
		serial, vcom, err := j.cutVCOM(text)
		if err != nil {
			return Label{}, err
		}
		l.Serial, l.VCOM = serial, &vcom
	}
	if err := checkText(l.Serial); err != nil {
		return Label{}, fmt.Errorf("the serial %w: check the scanner's settings", err)
	}
	id := l.Serial
	if j.pattern != nil {
		match := j.pattern.FindStringSubmatch(l.Serial)
		if match == nil {
			return Label{}, fmt.Errorf("the serial does not match the job's pattern %s: scan the unit's own label", j.pattern)
		}
		if group := j.pattern.SubexpIndex("id"); group >= 0 {
			id = match[group]
		}
	}
	if !j.SerialInUserID {
		return l, nil
	}
	if room := j.Target.Chip.OTP.UserIDBytes; id == "" || len(id) > room {
		return Label{}, fmt.Errorf("the user ID takes 1 to %d bytes, not %d: mark the part of the serial to burn with (?P<id>...) "+
			"in the job's serial_pattern, or set serial_in_user_id = false", room, len(id))
	}
	l.UserID = id
	return l, nil
}

func (j *Job) cutVCOM(text string) (serial string, vcom chip.Millivolts, err error) {
	scale := j.Target.Chip.VCOM
	serial, volts := cutVolts(text)
	if serial == "" {
		return "", 0, errors.New("this job takes the serial and its VCOM on one line, such as SN0001 -1.5")
	}
	if vcom, err = scale.Parse(volts); err != nil {
		return "", 0, fmt.Errorf("VCOM: %w", err)
	}
	// A label that was scanned twice would become part of the serial.
	if rest, volts := cutVolts(serial); rest != "" {
		if other, err := scale.Parse(volts); err == nil && j.VCOM.Check(other) == nil {
			return "", 0, errors.New("the line has two VCOM values: scan the serial and its VCOM again")
		}
	}
	return serial, vcom, j.VCOM.Check(vcom)
}

// cutVolts splits at the last separator. A comma is none: it may be a decimal one.
func cutVolts(text string) (before, volts string) {
	const separators = " \t;"
	text = strings.TrimSpace(strings.TrimRight(text, "Vv"))
	cut := strings.LastIndexAny(text, separators) + 1
	return strings.TrimRight(text[:cut], separators), text[cut:]
}

// Check refuses a VCOM beyond the limits.
func (v VCOM) Check(vcom chip.Millivolts) error {
	if vcom < v.Min || vcom > v.Max {
		return fmt.Errorf("VCOM is %v, beyond the job's limits of %v to %v", vcom, v.Min, v.Max)
	}
	return nil
}

// TargetFor returns what one unit's OTP should hold.
func (j *Job) TargetFor(l Label) (*otp.Target, error) {
	if l.VCOM == nil && l.UserID == "" {
		return j.Target, nil
	}
	p := j.Target.Project.Clone()
	if l.VCOM != nil {
		otp.SetVCOM(p, *l.VCOM)
	}
	if l.UserID != "" {
		clear(p.UserID[:])
		copy(p.UserID[:], l.UserID)
	}
	return otp.ProjectTarget(p)
}
