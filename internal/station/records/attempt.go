// Package records keeps what a station did to each unit, in SQLite or PostgreSQL.
// A Store reads them. A Ledger writes them for one run of one station.
package records

import (
	"database/sql/driver"
	"fmt"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
)

// Outcome is how an attempt ended.
type Outcome string

// The outcomes. Only Refused is never stored: such a scan touched no panel.
const (
	Running     Outcome = "running"
	Pass        Outcome = "pass"
	Fail        Outcome = "fail"
	Interrupted Outcome = "interrupted"
	Void        Outcome = "void" // a pass that was withdrawn
	Refused     Outcome = "refused"
)

// Cause is the kind of a failure, by which reports group them.
type Cause string

// CauseRecords is the failure of an attempt that could not be recorded.
const CauseRecords Cause = "records"

// Advice is what the operator should do with a unit that did not pass.
type Advice string

// The advice.
const (
	Retry    Advice = "retry"     // the OTP is unchanged: reseat the panel and scan it again
	SetAside Advice = "set-aside" // another try at the station will not help
)

// Milliseconds is a duration as the records hold it.
type Milliseconds int64

// Duration converts m.
func (m Milliseconds) Duration() time.Duration { return time.Duration(m) * time.Millisecond }

// Attempt is one try at one unit. Its JSON form is both the export and what waits
// in the spool, so keys may be added but never changed.
type Attempt struct {
	ID       string `json:"id,omitempty"`
	Serial   string `json:"serial"`
	Number   int    `json:"attempt,omitempty"` // from 1, for this serial on all stations; simulated ones count apart
	Lot      string `json:"lot"`
	Station  string `json:"station"`
	Fixture  string `json:"fixture"`
	Operator string `json:"operator"`
	Run      string `json:"run,omitempty"` // one start of one station

	Started time.Time `json:"started"`
	Ended   time.Time `json:"ended,omitzero"`

	Tool           string `json:"tool_version"`
	Chip           string `json:"chip"`
	Waveform       string `json:"waveform"`
	WaveformSHA256 string `json:"waveform_sha256"`        // the job's image
	BurnSHA256     string `json:"burn_sha256,omitempty"`  // all that the job burns
	ImageSHA256    string `json:"image_sha256,omitempty"` // this unit's, with its own VCOM

	VCOM             *chip.Millivolts `json:"vcom_mv,omitempty"`
	VCOMSource       string           `json:"vcom_source,omitempty"`
	UserID           string           `json:"user_id,omitempty"`
	Celsius          *float64         `json:"temperature_c,omitempty"`
	Refresh          Milliseconds     `json:"refresh_ms,omitempty"`
	PredictedRefresh Milliseconds     `json:"predicted_refresh_ms,omitempty"`

	Before        string `json:"before,omitempty"`         // the plan's verdict on what the OTP held
	BeforeSHA256  string `json:"before_sha256,omitempty"`  // the key to Store.Dump
	BeforeOptions string `json:"before_options,omitempty"` // Solomon chips: display options, user ID and VCOM, in hex
	Assumptions   Names  `json:"assumptions,omitempty"`    // all that the burn relies on
	Accepted      Names  `json:"accepted,omitempty"`       // those of them that the job takes on trust
	Simulated     bool   `json:"simulated"`
	VPP           bool   `json:"vpp"` // set before VPP rises, so it may have

	Outcome Outcome `json:"outcome"`
	Cause   Cause   `json:"cause,omitempty"`
	Advice  Advice  `json:"advice,omitempty"`
	Message string  `json:"message,omitempty"`

	OnResultError string `json:"on_result_error,omitempty"` // how the job's program failed

	Voided     time.Time `json:"voided,omitzero"`
	VoidedBy   string    `json:"voided_by,omitempty"`
	VoidReason string    `json:"void_reason,omitempty"`
}

// Cycle is the time from the start to the outcome, or zero without one.
func (a *Attempt) Cycle() time.Duration {
	if a.Ended.IsZero() {
		return 0
	}
	return a.Ended.Sub(a.Started)
}

// Now is the time, as exactly as the records keep it.
func Now() time.Time { return time.UnixMilli(time.Now().UnixMilli()).UTC() }

// columns are those of the attempts table, in the order of Attempt.cells.
var columns = strings.Fields(`id serial number lot station fixture operator run started_ms ended_ms
	tool_version chip waveform waveform_sha256 image_sha256
	vcom_mv vcom_source user_id temperature_c refresh_ms predicted_refresh_ms
	before_state before_sha256 before_options assumptions accepted simulated vpp outcome cause advice message
	burn_sha256 on_result_error voided_ms voided_by void_reason`)

// cells points at the fields, to read a row into or to write one from.
func (a *Attempt) cells() []any {
	return []any{
		&a.ID, &a.Serial, &a.Number, &a.Lot, &a.Station, &a.Fixture, &a.Operator, &a.Run, stamp{&a.Started}, stamp{&a.Ended},
		&a.Tool, &a.Chip, &a.Waveform, &a.WaveformSHA256, &a.ImageSHA256,
		&a.VCOM, &a.VCOMSource, &a.UserID, &a.Celsius, &a.Refresh, &a.PredictedRefresh,
		&a.Before, &a.BeforeSHA256, &a.BeforeOptions, &a.Assumptions, &a.Accepted, &a.Simulated, &a.VPP, &a.Outcome, &a.Cause, &a.Advice, &a.Message,
		&a.BurnSHA256, &a.OnResultError, stamp{&a.Voided}, &a.VoidedBy, &a.VoidReason,
	}
}

// stamp stores a time as milliseconds since 1970, which both databases order alike.
type stamp struct{ time *time.Time }

func (s stamp) Value() (driver.Value, error) {
	if s.time.IsZero() {
		return nil, nil
	}
	return s.time.UnixMilli(), nil
}

func (s stamp) Scan(cell any) error {
	switch cell := cell.(type) {
	case nil:
		*s.time = time.Time{}
	case int64:
		*s.time = time.UnixMilli(cell).UTC()
	default:
		return fmt.Errorf("%v is not a time in milliseconds", cell)
	}
	return nil
}

// Names is a list of words, stored with spaces between them.
type Names []string

func (n Names) String() string { return strings.Join(n, " ") }

// Value implements driver.Valuer.
func (n Names) Value() (driver.Value, error) { return n.String(), nil }

// Scan implements sql.Scanner.
func (n *Names) Scan(cell any) error {
	text, ok := cell.(string)
	if !ok {
		return fmt.Errorf("%v is not text", cell)
	}
	if *n = nil; text != "" {
		*n = strings.Fields(text)
	}
	return nil
}
