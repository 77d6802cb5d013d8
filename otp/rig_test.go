package otp_test

import (
	"cmp"
	"errors"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

var simulated = otp.Policy{Simulated: true}

func chipOf(tb testing.TB, id string) *chip.Chip {
	tb.Helper()
	c, err := chip.ByID(id)
	require.NoError(tb, err)
	return c
}

// eachChip runs a test on the chips that are burnt.
func eachChip(t *testing.T, test func(t *testing.T, c *chip.Chip)) {
	t.Helper()
	eachOf(t, luttest.WithOTP(), test)
}

func eachOf(t *testing.T, chips []*chip.Chip, test func(t *testing.T, c *chip.Chip)) {
	t.Helper()
	for _, c := range chips {
		t.Run(c.ID, func(t *testing.T) {
			t.Parallel()
			test(t, c)
		})
	}
}

// projectFor returns a sound project that uses every burn command of the chip.
func projectFor(tb testing.TB, c *chip.Chip) *lut.Project {
	tb.Helper()
	example, found := map[string]string{
		"uc8176": "gdew042z15", "uc8151c": "gdew0154t8", "uc8151d": "gdew026m01", "jd79686": "okra0583",
		"ssd1680a": "gdey027t91", "ssd1683": "gdey027t91",
	}[c.ID]
	var p *lut.Project
	if found {
		var err error
		p, err = examples.Load(example)
		require.NoError(tb, err)
	} else {
		p = startersFor(tb, c)
	}
	if c.OTP.OptionBytes > 0 {
		p.Chip, p.Version, p.VCOM = c, 0x01020304>>(32-8*c.OTP.VersionBytes), -1400
		copy(p.UserID[:c.OTP.UserIDBytes], []byte{0xCA, 0xFE})
	}
	if c.Family == chip.Solomon && !c.LineTimed() {
		p.Panel = nil
	}
	return p
}

// startersFor has a full and a partial update, or where ranges share a mode, a full and a fast one.
func startersFor(tb testing.TB, c *chip.Chip) *lut.Project {
	tb.Helper()
	panel := cmp.Or(luttest.PanelFor(c), &chip.Panel{ID: "test", Chip: c, Width: 64, Height: 96, Warmest: 40 * chip.Degree})
	p, second := lut.NewProject(c, panel), lut.Fast
	if c.OTP.Selection == chip.LastMatch {
		second = lut.Partial
	}
	for _, kind := range []lut.Kind{lut.Full, second} {
		starter, err := lut.Starter(panel, c, kind)
		require.NoError(tb, err)
		p.Ranges = append(p.Ranges, starter.Ranges...)
	}
	if second == lut.Fast {
		p.Ranges[0].UpTo, p.Ranges[1].Above = 10*chip.Degree, 10*chip.Degree
	}
	return p
}

func targetOf(tb testing.TB, p *lut.Project) *otp.Target {
	tb.Helper()
	target, err := otp.ProjectTarget(p)
	require.NoError(tb, err)
	return target
}

// rig is a simulated panel on a fixture, behind a bus that a test can disturb.
type rig struct {
	*otp.Device
	tb    testing.TB
	panel *sim.Panel
	bus   *spyBus
	trace strings.Builder
}

func newPanel(tb testing.TB, c *chip.Chip) *sim.Panel {
	tb.Helper()
	panel, err := sim.New(c)
	require.NoError(tb, err)
	return panel
}

func newRig(tb testing.TB, c *chip.Chip) *rig {
	tb.Helper()
	return plugIn(tb, c, newPanel(tb, c), false)
}

func plugIn(tb testing.TB, c *chip.Chip, panel *sim.Panel, traced bool) *rig {
	tb.Helper()
	r := &rig{tb: tb, panel: panel}
	options := fixture.Options{Panel: panel}
	if traced {
		options.Trace = &r.trace
	}
	f, err := fixture.Open("sim", c, options)
	require.NoError(tb, err)
	r.bus = &spyBus{Bus: f, fixture: f}
	r.Device = &otp.Device{Bus: r.bus, Chip: c}
	return r
}

// burntRig holds a project already.
func burntRig(tb testing.TB, p *lut.Project) *rig {
	tb.Helper()
	r := newRig(tb, p.Chip)
	r.mustProgram(targetOf(tb, p), simulated)
	return r
}

func (r *rig) plan(target *otp.Target, policy otp.Policy) *otp.Plan {
	r.tb.Helper()
	plan, err := r.Plan(r.tb.Context(), target, policy)
	require.NoError(r.tb, err)
	return plan
}

func (r *rig) program(target *otp.Target, policy otp.Policy) (*otp.Result, error) {
	plan, err := r.Plan(r.tb.Context(), target, policy)
	if err != nil {
		return nil, err
	}
	return r.Burn(r.tb.Context(), plan, nil)
}

func (r *rig) mustProgram(target *otp.Target, policy otp.Policy) *otp.Result {
	r.tb.Helper()
	result, err := r.program(target, policy)
	require.NoError(r.tb, err)
	r.requireAtRest()
	return result
}

func (r *rig) mustRead() *otp.Contents {
	r.tb.Helper()
	held, err := r.Read(r.tb.Context())
	require.NoError(r.tb, err)
	return held
}

func (r *rig) verify(target *otp.Target) error {
	_, err := r.Verify(r.tb.Context(), target)
	return err
}

func (r *rig) requireAtRest() {
	r.tb.Helper()
	require.Empty(r.tb, r.panel.Breaches())
	require.False(r.tb, r.panel.VPPOn(), "VPP is on")
	require.False(r.tb, r.panel.DriveOn(), "the panel is powered")
}

func requireFailure(tb testing.TB, err error, outcome otp.Outcome, cause otp.Cause) {
	tb.Helper()
	var failure *otp.Error
	require.ErrorAs(tb, err, &failure)
	require.Equal(tb, []string{string(outcome), string(cause)}, []string{string(failure.Outcome), string(failure.Cause)}, "%v", err)
}

func assumptionsOf(plan *otp.Plan) (names []string) {
	for _, a := range plan.Assumptions {
		names = append(names, a.Name)
	}
	return names
}

var errInjected = errors.New("injected failure")

// operation is one call of a bus.
type operation struct {
	number  int // from 1
	kind    string
	command byte
	data    []byte // written, or the room for the reply
	image   bool   // written with WriteImage
}

// spyBus hands each operation that can fail to around, which may run it.
type spyBus struct {
	otp.Bus
	fixture *fixture.Fixture
	count   int
	around  func(op operation, run func() error) error
}

func (b *spyBus) do(op operation, run func() error) error {
	b.count++
	if op.number = b.count; b.around != nil {
		return b.around(op, run)
	}
	return run()
}

func (b *spyBus) Reset() error { return b.do(operation{kind: "reset"}, b.Bus.Reset) }

func (b *spyBus) Write(command byte, data ...byte) error {
	data = slices.Clone(data)
	return b.do(operation{kind: "write", command: command, data: data}, func() error { return b.Bus.Write(command, data...) })
}

func (b *spyBus) Read(command byte, reply []byte) error {
	return b.do(operation{kind: "read", command: command, data: reply}, func() error { return b.Bus.Read(command, reply) })
}

func (b *spyBus) WriteImage(command byte, data []byte) error {
	data = slices.Clone(data)
	return b.do(operation{kind: "write", command: command, data: data, image: true}, func() error { return b.fixture.WriteImage(command, data) })
}

func (b *spyBus) ReadWhenReady(command byte, ready func() error, reply []byte) error {
	return b.do(operation{kind: "read", command: command, data: reply}, func() error { return b.fixture.ReadWhenReady(command, ready, reply) })
}

func (b *spyBus) Wait(limit time.Duration) (busy time.Duration, err error) {
	err = b.do(operation{kind: "wait"}, func() (err error) {
		busy, err = b.Bus.Wait(limit)
		return err
	})
	return busy, err
}

func (b *spyBus) VPP(on bool) error {
	kind := map[bool]string{true: "vpp on", false: "vpp off"}[on]
	return b.do(operation{kind: kind}, func() error { return b.Bus.VPP(on) })
}

// before calls do ahead of each operation of a kind and, for transfers, a command.
func (b *spyBus) before(kind string, command byte, do func(op operation)) {
	b.around = func(op operation, run func() error) error {
		if op.kind == kind && op.command == command {
			do(op)
		}
		return run()
	}
}
