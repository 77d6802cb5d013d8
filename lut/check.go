package lut

import (
	"cmp"
	"encoding/json"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/chip"
)

// Severity says how much a finding matters.
type Severity string

// The severities. An error stops a project's burn.
const (
	Error   Severity = "error"
	Warning Severity = "warning"
	Note    Severity = "note"
)

// Rule names one kind of finding.
type Rule string

// The rules. Their names are stable: scripts match them, and a burn accepts drift by name.
const (
	RuleDrift            Rule = "dc-drift"
	RuleRoundTrip        Rule = "round-trip-only"
	RuleRedRemainder     Rule = "red-remainder"
	RuleUnequalLength    Rule = "unequal-length"
	RuleLiveAfterEmpty   Rule = "live-after-empty"
	RuleExtraStates      Rule = "extra-states"
	RuleIgnoredState     Rule = "ignored-state"
	RuleUndefinedRate    Rule = "undefined-rate"
	RuleUndefinedVoltage Rule = "undefined-voltage"
	RuleColourRailHigh   Rule = "colour-rail-high"
	RuleColourRailUnused Rule = "colour-rail-unused"
	RuleWrongDirection   Rule = "wrong-direction"
	RuleNoDrive          Rule = "no-drive"
	RuleTemperatureGap   Rule = "temperature-gap"
	RuleUnreachable      Rule = "unreachable-range"
	RuleColdTooShort     Rule = "cold-too-short"
	RuleSettings         Rule = "default-settings"

	ruleInferredVoltage Rule = "inferred-voltage"
	ruleUnsetValue      Rule = "unset-value"
	ruleUnderDrive      Rule = "under-drive"
	ruleXONSmears       Rule = "xon-smears"
)

// Finding is one thing that Check has to say.
type Finding struct {
	Rule     Rule
	Severity Severity
	Place    Place
	Message  string // the number that is wrong, and what to do

	// NeedsAccept marks a warning that stops a burn until its rule is accepted by
	// name: the drift of a range in mode BW.
	NeedsAccept bool
}

func (f Finding) String() string {
	return fmt.Sprintf("%s: %v: %s [%s]", f.Severity, f.Place, f.Message, f.Rule)
}

// MarshalJSON writes rule, severity, range, table, state, field, message and
// needs_accept. The parts of the place that do not apply are null.
func (f Finding) MarshalJSON() ([]byte, error) {
	return json.Marshal(struct {
		Rule     Rule     `json:"rule"`
		Severity Severity `json:"severity"`
		placeJSON
		Message     string `json:"message"`
		NeedsAccept bool   `json:"needs_accept"`
	}{f.Rule, f.Severity, f.Place.json(), f.Message, f.NeedsAccept})
}

type placeJSON struct {
	Range *int            `json:"range"`
	Table *chip.TableName `json:"table"`
	State *int            `json:"state"`
	Field *string         `json:"field"`
}

func (p Place) json() placeJSON {
	return placeJSON{unless(p.Range, None), unless(p.Table, ""), unless(p.State, None), unless(p.Field, "")}
}

func unless[V comparable](value, missing V) *V {
	if value == missing {
		return nil
	}
	return &value
}

// Findings is the result of Check.
type Findings []Finding

// Of returns the findings of one severity.
func (f Findings) Of(severity Severity) Findings {
	return slices.DeleteFunc(slices.Clone(f), func(f Finding) bool { return f.Severity != severity })
}

// Check looks for what would harm a panel or spoil its picture, in a project that
// passes Validate. Findings about the whole project come first, then each range's.
// The content of a range that the chip can never choose is not judged.
func (p *Project) Check() Findings {
	k := checker{project: p, chip: p.Chip}
	k.settings()
	served := k.temperatures()
	for i := range p.Ranges {
		if len(served[i]) > 0 {
			k.waveform(InRange(i), &p.Ranges[i])
		}
	}
	slices.SortStableFunc(k.findings, func(a, b Finding) int { return cmp.Compare(a.Place.Range, b.Place.Range) })
	return k.findings
}

type checker struct {
	project  *Project
	chip     *chip.Chip
	findings Findings
	scratch  trace // reused, as the editor checks on every edit
}

func (k *checker) addf(rule Rule, severity Severity, at Place, format string, args ...any) {
	k.findings = append(k.findings, Finding{Rule: rule, Severity: severity, Place: at, Message: fmt.Sprintf(format, args...)})
}

func (k *checker) waveform(at Place, r *Range) {
	var sources levelSet
	for t := 1; t < len(r.Tables); t++ {
		sources |= levelsOf(r.Played(k.chip, &r.Tables[t]))
	}
	vcom := levelsOf(r.Played(k.chip, &r.Tables[0]))

	inks := r.InksOn(k.chip, k.project.Panel)

	k.rates(at, r)
	k.voltages(at, r, sources, vcom)
	k.colourRail(at, r, inks, sources)
	if !sources.drives() && !vcom.drives() {
		k.addf(RuleNoDrive, Warning, at, "0 frames drive a pixel, so an update changes nothing: give the tables levels, frames and repeats")
	}
	for t := range r.Tables {
		k.states(at.InTable(r.Tables[t].Name), r, &r.Tables[t])
	}
	if vcom.drives() {
		k.lengths(at, r)
	}
	k.extraStates(at, r)
	k.fewerStates(at, r)
	k.stateRates(at, r)
	k.balance(at, r, inks)
	if inks != FourGreys && (sources.drives() || vcom.drives()) {
		k.transitions(at, r, vcom.drives())
	}
	k.allGatesOn(at, r, inks)
	k.unset(at, r)
}

// settings finds defaults that cannot be put right once they are burnt.
func (k *checker) settings() {
	p := k.project
	if !p.VCOM.Defined() {
		k.addf(RuleUndefinedVoltage, Warning, InProject("vcom_v"), "%s is off the scale of %s, so the voltage is unknown and may harm the panel: set the panel's own VCOM", p.StoredVCOM(), k.chip)
	}
	k.inferred(InProject("vcom_v"), k.chip.VCOM, p.VCOM)
	if p.OmitSettings {
		return
	}
	if p.Settings[chip.SettingLUTFromRegister] == 1 {
		k.addf(RuleSettings, Warning, InProject(chip.SettingLUTFromRegister),
			"1 makes a burnt panel ignore the waveforms in its OTP unless the host overrides it: set it to 0")
	}
	const forcesTemperature = 0x02
	if cascade := p.Settings["cascade"]; cascade&forcesTemperature != 0 && len(p.Ranges) > 1 {
		k.addf(RuleSettings, Warning, InProject("cascade"),
			"%d forces the temperature, so a burnt panel uses one range whatever its sensor reads: clear bit 1", cascade)
	}
	if skip := p.Settings[chip.SettingSkipRed]; skip != 0 && p.Ranges[0].Mode == chip.BWR {
		k.addf(RuleSettings, Warning, InProject(chip.SettingSkipRed),
			"%d lets a burnt panel play only its black/white states, but times and balance count all, so both may be wrong: set it to 0", skip)
	}
	k.doubtfulSettings()
	k.voltageSetting(chip.SettingVSHRCode, k.chip.VSHR)
	k.voltageSetting(chip.SettingVCOMCode, k.chip.VCOM)
	if p.Panel != nil {
		k.size(chip.SettingWidth, p.Panel.Width)
		k.size(chip.SettingHeight, p.Panel.Height)
	}
}

// voltageSetting checks a default that is a code: its field has room for more than the scale lists.
func (k *checker) voltageSetting(name string, scale chip.Scale[chip.Millivolts]) {
	if code, set := k.project.Settings[name]; set && !scale.Value(byte(code)).Defined() {
		k.addf(RuleSettings, Warning, InProject(name), "0x%02X is not in the datasheet of %s, and would apply until a range loads: use a lower code", code, k.chip)
	}
}

func (k *checker) size(name string, pixels int) {
	setting, ok := k.chip.Setting(name)
	if value := k.project.Settings.Get(setting.Field); ok && value != pixels {
		k.addf(RuleSettings, Warning, InProject(name), "%d, but %s has %d, so a burnt panel would start with the wrong resolution: set it to %d",
			value, k.project.Panel, pixels, pixels)
	}
}
