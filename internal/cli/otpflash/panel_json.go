package otpflash

import (
	"crypto/sha256"
	"fmt"

	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

// panelReport is what --json prints. Each command fills the parts that it has.
type panelReport struct {
	OK        bool          `json:"ok"`
	Exit      int           `json:"exit"`
	Error     *failureJSON  `json:"error,omitempty"`
	Chip      string        `json:"chip"`
	Device    string        `json:"device"`
	Simulated bool          `json:"simulated"`
	OTP       *otpJSON      `json:"otp,omitempty"` // as the command found it
	Identity  *identityJSON `json:"identity,omitempty"`
	*planJSON
	*timingJSON
	Sweep         *sweepJSON         `json:"sweep,omitempty"`
	Qualification *otp.Qualification `json:"qualification,omitempty"`
	Output        string             `json:"output,omitempty"`
	Notes         []string           `json:"notes"`

	streamed bool // the command prints its reports itself
}

type failureJSON struct {
	Outcome   otp.Outcome `json:"outcome"`
	Cause     otp.Cause   `json:"cause"`
	Message   string      `json:"message"`
	Unchanged bool        `json:"otp_unchanged"`
}

func (r *panelReport) conclude(failure *otp.Error) {
	r.OK, r.Exit, r.Error, r.Notes = true, 0, nil, orEmpty(r.Notes)
	if failure != nil {
		r.OK, r.Exit = false, exitCodes[failure.Outcome]
		r.Error = &failureJSON{failure.Outcome, failure.Cause, failure.Error(), failure.Unchanged()}
	}
}

// orEmpty makes a list print as [], not as null.
func orEmpty[S ~[]E, E any](list S) S { return append(S{}, list...) }

// identityJSON has null for what the chip cannot tell.
type identityJSON struct {
	Evidence     string   `json:"evidence"`
	TemperatureC *float64 `json:"temperature_c"`
	SupplyLow    *bool    `json:"supply_low"`
}

func identityOf(id otp.Identity) *identityJSON {
	j := &identityJSON{Evidence: id.Evidence}
	if !id.NoSensor {
		j.TemperatureC = new(id.Temperature.Celsius())
	}
	if !id.WriteOnly {
		j.SupplyLow = &id.SupplyLow
	}
	return j
}

type otpJSON struct {
	Blank        bool     `json:"blank"`
	Summary      string   `json:"summary"`
	SHA256       string   `json:"sha256"`
	Version      *uint32  `json:"version,omitempty"`
	Bank         *int     `json:"bank,omitempty"`
	Ranges       int      `json:"ranges"`
	UserID       string   `json:"user_id,omitempty"`
	FaultyBlocks [][]int  `json:"faulty_blocks,omitempty"` // by bank
	TemperatureC *float64 `json:"temperature_c"`
	SupplyLow    bool     `json:"supply_low"`
}

func otpOf(held *otp.Contents) *otpJSON {
	j := &otpJSON{
		Blank: held.Blank(), Summary: held.String(), SHA256: fmt.Sprintf("%x", sha256.Sum256(held.Image)),
		TemperatureC: identityOf(held.Identity).TemperatureC, SupplyLow: held.Identity.SupplyLow,
	}
	if p, _, err := held.Project("", nil); err == nil {
		j.Version, j.Bank, j.Ranges = &p.Version, &p.Bank, len(p.Ranges)
	}
	if held.Chip.OTP.UserIDBytes > 0 {
		j.UserID = fmt.Sprintf("% X", held.Options.UserID)
	}
	for _, sums := range held.Checksums {
		j.FaultyBlocks = append(j.FaultyBlocks, orEmpty(sums.Faulty))
	}
	return j
}

type planJSON struct {
	ImageSHA256 string          `json:"image_sha256"`
	Verdict     otp.Verdict     `json:"verdict"`
	Changes     int             `json:"changes"`
	Conflict    *otp.Difference `json:"conflict"`
	Steps       []string        `json:"steps"`
	Findings    lut.Findings    `json:"findings"`
	Assumptions []otp.Reliance  `json:"assumptions"`
	Unset       []otp.Default   `json:"unset"`
	UserID      string          `json:"user_id,omitempty"`
	StoredVCOM  *float64        `json:"stored_vcom_v,omitempty"`
	VCOM        *float64        `json:"vcom_v,omitempty"`
	Backup      string          `json:"backup,omitempty"`
	Pulses      *int            `json:"pulses,omitempty"` // of a burn that succeeded
}

func (r *panelReport) setPlan(p *otp.Plan) {
	r.OTP, r.Notes = otpOf(p.Before), append(r.Notes, p.Notes...)
	r.planJSON = &planJSON{
		ImageSHA256: fmt.Sprintf("%x", sha256.Sum256(p.Target.Image)), Verdict: p.Verdict, Changes: p.Changes,
		Conflict: p.Conflict, Steps: orEmpty(p.Steps), Findings: orEmpty(p.Findings), Assumptions: orEmpty(p.Assumptions),
		Unset: orEmpty(p.Unset),
	}
	if c := p.Target.Chip; c.OTP.OptionBytes > 0 {
		if c.OTP.UserIDBytes > 0 {
			r.UserID = fmt.Sprintf("% X", p.Options.UserID)
		}
		if vcom := c.VCOM.Value(p.Options.VCOM); vcom.Defined() {
			r.StoredVCOM = new(vcom.Volts())
		}
	}
}

type timingJSON struct {
	Range       int    `json:"range"`
	PredictedMS *int64 `json:"predicted_ms"` // null where the frame rate is undefined
	MeasuredMS  int64  `json:"measured_ms"`
	Fits        bool   `json:"fits"`
	WriteOnly   bool   `json:"write_only"`
}

func timingOf(t otp.Timing) *timingJSON {
	j := &timingJSON{Range: t.Range, MeasuredMS: t.Measured.Milliseconds(), Fits: t.Fits, WriteOnly: t.WriteOnly}
	if t.Predicted > 0 {
		j.PredictedMS = new(t.Predicted.Milliseconds())
	}
	return j
}
