// Package doctor tests a fixture's wires one after another, and names the one at
// fault. It never enters program mode and never switches VPP on.
package doctor

import (
	"context"
	"fmt"
	"slices"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/otp"
)

// Result is how a check ended.
type Result string

// The results.
const (
	Pass     Result = "pass"
	Fail     Result = "fail"
	Untested Result = "untested"
)

// Check is one test and what it showed.
type Check struct {
	Name   string   `json:"name"`
	Result Result   `json:"result"`
	Detail string   `json:"detail"`
	Wires  []string `json:"wires,omitempty"` // to look at, the likeliest first
}

// Report is the checks in the order in which a burn relies on them.
type Report []Check

// OK reports whether no check failed.
func (r Report) OK() bool {
	return !slices.ContainsFunc(r, func(c Check) bool { return c.Result == Fail })
}

// Unreachable is the report for a fixture that could not be opened or driven.
func Unreachable(err error) Report { return Report{{Name: "host", Result: Fail, Detail: err.Error()}} }

// Run tests a fixture, and leaves its panel reset. That makes the chip raise its
// drive voltages for a moment, but does not change the picture.
func Run(f *fixture.Fixture) Report {
	var seen findings
	var err error
	seen.WireResponse, err = (&otp.Device{Bus: f, Chip: f.Chip()}).TestWires(context.Background(), func(harmless byte) (err error) {
		seen.line, err = f.ProbeData(harmless)
		return err
	})
	if err != nil {
		return Unreachable(err)
	}
	vpp := "its pin was left off: measure the %v with no panel in the socket"
	if !f.HasVPPPin() {
		vpp = "it has no pin, so a burn will ask you to apply and remove %v"
	}
	if vpp = fmt.Sprintf(vpp, f.Chip().OTP.VPP); !f.Chip().Can.Burn {
		vpp = "none is needed, as this chip is not burnt"
	}
	return Report{
		{Name: "host", Result: Pass, Detail: "the pins and the port are open"},
		seen.resetCheck(), seen.busyCheck(), seen.writeCheck(f.Chip()), seen.readCheck(),
		{Name: "vpp", Result: Untested, Detail: vpp},
	}
}

// findings is all that was seen.
type findings struct {
	otp.WireResponse
	line fixture.DataLine
}
