package report

import (
	"bufio"
	"encoding/csv"
	"encoding/json"
	"io"
	"iter"
	"strconv"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/records"
)

// writeLines streams attempts as JSON Lines.
func writeLines(w io.Writer, attempts iter.Seq2[records.Attempt, error]) error {
	buffered := bufio.NewWriter(w)
	encoder := json.NewEncoder(buffered)
	for a, err := range attempts {
		if err == nil {
			err = encoder.Encode(&a)
		}
		if err != nil {
			return err
		}
	}
	return buffered.Flush()
}

// writeCSV streams attempts, one a row.
func writeCSV(w io.Writer, attempts iter.Seq2[records.Attempt, error]) error {
	out := csv.NewWriter(w)
	row := make([]string, len(csvColumns))
	for i, column := range csvColumns {
		row[i] = column.name
	}
	if err := out.Write(row); err != nil {
		return err
	}
	for a, err := range attempts {
		if err != nil {
			return err
		}
		for i, column := range csvColumns {
			row[i] = column.cell(&a)
		}
		if err := out.Write(row); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

type attempt = records.Attempt

// csvColumns are named as the keys of the JSON.
var csvColumns = []struct {
	name string
	cell func(*attempt) string
}{
	{"serial", func(a *attempt) string { return text(a.Serial) }},
	{"attempt", func(a *attempt) string { return strconv.Itoa(a.Number) }},
	{"outcome", func(a *attempt) string { return text(a.Outcome) }},
	{"cause", func(a *attempt) string { return text(a.Cause) }},
	{"advice", func(a *attempt) string { return text(a.Advice) }},
	{"lot", func(a *attempt) string { return text(a.Lot) }},
	{"station", func(a *attempt) string { return text(a.Station) }},
	{"fixture", func(a *attempt) string { return text(a.Fixture) }},
	{"operator", func(a *attempt) string { return text(a.Operator) }},
	{"started", func(a *attempt) string { return stamp(a.Started) }},
	{"ended", func(a *attempt) string { return stamp(a.Ended) }},
	{"cycle_ms", func(a *attempt) string { return optional(!a.Ended.IsZero(), a.Cycle().Milliseconds()) }},
	{"vcom_mv", func(a *attempt) string { return number(a.VCOM) }},
	{"vcom_source", func(a *attempt) string { return text(a.VCOMSource) }},
	{"user_id", func(a *attempt) string { return text(a.UserID) }},
	{"temperature_c", func(a *attempt) string { return number(a.Celsius) }},
	{"refresh_ms", func(a *attempt) string { return optional(a.Refresh != 0, int64(a.Refresh)) }},
	{"predicted_refresh_ms", func(a *attempt) string { return optional(a.PredictedRefresh != 0, int64(a.PredictedRefresh)) }},
	{"chip", func(a *attempt) string { return text(a.Chip) }},
	{"waveform", func(a *attempt) string { return text(a.Waveform) }},
	{"waveform_sha256", func(a *attempt) string { return text(a.WaveformSHA256) }},
	{"image_sha256", func(a *attempt) string { return text(a.ImageSHA256) }},
	{"before", func(a *attempt) string { return text(a.Before) }},
	{"before_sha256", func(a *attempt) string { return text(a.BeforeSHA256) }},
	{"before_options", func(a *attempt) string { return text(a.BeforeOptions) }},
	{"assumptions", func(a *attempt) string { return text(a.Assumptions.String()) }},
	{"accepted", func(a *attempt) string { return text(a.Accepted.String()) }},
	{"simulated", func(a *attempt) string { return strconv.FormatBool(a.Simulated) }},
	{"vpp", func(a *attempt) string { return strconv.FormatBool(a.VPP) }},
	{"tool_version", func(a *attempt) string { return text(a.Tool) }},
	{"id", func(a *attempt) string { return text(a.ID) }},
	{"message", func(a *attempt) string { return text(a.Message) }},
	{"burn_sha256", func(a *attempt) string { return text(a.BurnSHA256) }},
	{"on_result_error", func(a *attempt) string { return text(a.OnResultError) }},
	{"voided", func(a *attempt) string { return stamp(a.Voided) }},
	{"voided_by", func(a *attempt) string { return text(a.VoidedBy) }},
	{"void_reason", func(a *attempt) string { return text(a.VoidReason) }},
}

// text puts an apostrophe before what a spreadsheet would run as a formula, and before
// an apostrophe, so that dropping one from the start always gives the text back.
func text[T ~string](value T) string {
	cell := OneLine(string(value))
	if trimmed := strings.TrimSpace(cell); trimmed != "" && strings.ContainsRune("=+-@'", rune(trimmed[0])) {
		return "'" + cell
	}
	return cell
}

func stamp(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.Format("2006-01-02T15:04:05.000Z07:00")
}

func optional(known bool, value int64) string {
	if !known {
		return ""
	}
	return strconv.FormatInt(value, 10)
}

func number[N ~int32 | ~float64](value *N) string {
	if value == nil {
		return ""
	}
	return strconv.FormatFloat(float64(*value), 'f', -1, 64)
}
