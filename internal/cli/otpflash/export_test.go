package otpflash

import (
	"testing"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
)

// TakeSimulatorAsReal has the commands treat every device as a real fixture, until the test ends.
func TakeSimulatorAsReal(t *testing.T) {
	t.Helper()
	before := isSimulated
	isSimulated = func(*fixture.Fixture) bool { return false }
	t.Cleanup(func() { isSimulated = before })
}
