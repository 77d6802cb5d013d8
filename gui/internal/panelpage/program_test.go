package panelpage

import (
	"testing"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/test"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/otp"
)

func TestARealPanelNeedsEachAssumptionAccepted(t *testing.T) {
	window := test.NewTempApp(t).NewWindow("")
	window.Resize(fyne.NewSize(1280, 720))
	tap := func(label string) {
		for _, o := range test.LaidOutObjects(window.Canvas().Overlays().Top()) {
			if button, is := o.(*modal.Button); is && button.Text == label {
				test.Tap(button)
				return
			}
			if check, is := o.(*modal.Check); is && check.Text == label {
				test.Tap(check)
				return
			}
		}
		require.FailNow(t, "nothing is labelled "+label)
	}
	p, err := examples.Load("okra0583")
	require.NoError(t, err)
	target, err := otp.ProjectTarget(p)
	require.NoError(t, err)
	plan, err := otp.NewPlan(target, otp.Erased(target.Chip), otp.Policy{})
	require.NoError(t, err)
	require.NotEmpty(t, plan.Unaccepted())
	confirmed := false
	confirmBurn(&modal.Stack{Canvas: window.Canvas()}, "the panel", plan, func(yes bool) { confirmed = yes })
	test.Type(window.Canvas().Focused(), "BURN")
	for _, name := range plan.Unaccepted() {
		tap("Burn")
		require.False(t, confirmed)
		tap(name)
	}
	tap("Burn")
	assert.True(t, confirmed)
}
