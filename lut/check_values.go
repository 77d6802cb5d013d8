package lut

import (
	"fmt"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

func (k *checker) voltages(at Place, r *Range, sources, vcom levelSet) {
	for _, rail := range r.Rails(k.chip) {
		value := r.Value(k.chip, rail.Key())
		at := at.InField(string(value.Key))
		switch value.Kind() {
		case Known:
			k.inferred(at, rail.Scale, *rail.Voltage)
		case OffScale:
			k.offScale(at, value, rail, sources|vcom)
		}
	}
	// The reset value, -20 V, is the last that SSD1608 and IL3895 list.
	if vgl, has := k.chip.Option(chip.OptionVGL); has && r.Options.Get(vgl) > vgl.Default {
		k.addf(RuleUndefinedVoltage, Warning, at.InField(vgl.Name), "%d is off the scale of %s, so the negative gate voltage is unknown and may harm the panel: set it to %d",
			r.Options.Get(vgl), k.chip, vgl.Default)
	}
	if vcom.has(Float) && !k.chip.States.Float {
		k.addf(RuleUndefinedVoltage, Warning, at.InTable(chip.TableVCOM), "the datasheet of %s does not define level 3 (float) for VCOM: use gnd", k.chip)
	}
	if sources.has(Float) && !k.chip.States.Float {
		k.addf(RuleUndefinedVoltage, Warning, at, "the datasheet of %s does not define level 3, which is counted as float: use gnd", k.chip)
	}
}

func (k *checker) offScale(at Place, value Value, rail Rail, used levelSet) {
	values := rail.Scale.Values()
	problem := fmt.Sprintf("%v is off the scale of %s", value, k.chip)
	advice := fmt.Sprintf("set a voltage from %v to %v", values[0], values[len(values)-1])
	switch level, err := ParseLevel(rail.Name); {
	case value.Missing():
		k.addf(RuleUndefinedVoltage, Warning, at, `%v is no VCOM, and replaces the panel's own: %s, or write "unset"`, value, advice)
	case err != nil: // the gate rail and VCOM act in every frame
		k.addf(RuleUndefinedVoltage, Warning, at, "%s, so the voltage is unknown and may harm the panel: %s", problem, advice)
	case used.has(level):
		k.addf(RuleUndefinedVoltage, Warning, at, "%s, and phases use it, so their voltage and balance are unknown: %s", problem, advice)
	default:
		k.addf(RuleUndefinedVoltage, Note, at, "%s, but no phase uses it: before one does, %s", problem, advice)
	}
}

func (k *checker) inferred(at Place, scale chip.Scale[chip.Millivolts], voltage chip.Millivolts) {
	if scale.Inferred(voltage) {
		code, _ := scale.Encode(voltage)
		k.addf(ruleInferredVoltage, Note, at, "the datasheet of %s does not list %s: %v is inferred, and no change is needed",
			k.chip, codeText(code), voltage)
	}
}

// unset names the values that every figure of the range only assumes.
func (k *checker) unset(at Place, r *Range) {
	var assumed []string
	for _, key := range r.Unset {
		switch key {
		case chip.KeyRate, chip.KeyVSH, chip.KeyVSL, chip.KeyVSHR:
			if value := r.Value(k.chip, key); value.Kind() == Unset && value.InUse() {
				assumed = append(assumed, fmt.Sprintf("%s %s", key, value.Held()))
			}
		}
	}
	if assumed != nil {
		k.addf(ruleUnsetValue, Note, at, "times and balance assume the chip's reset values for what is left to the panel (%s): give them if the panel's own differ",
			strings.Join(assumed, ", "))
	}
}
