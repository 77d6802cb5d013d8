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

// OpenedFixtures gets each fixture that a command opens, until the test ends.
func OpenedFixtures(t *testing.T) <-chan *fixture.Fixture {
	t.Helper()
	before, opened := isSimulated, make(chan *fixture.Fixture, 8)
	isSimulated = func(f *fixture.Fixture) bool {
		opened <- f
		return before(f)
	}
	t.Cleanup(func() { isSimulated = before })
	return opened
}
