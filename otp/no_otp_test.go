package otp_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/otp"
)

func TestAChipWithoutOTPIsRefusedBeforeTheBus(t *testing.T) {
	eachOf(t, slices.DeleteFunc(chip.All(), func(c *chip.Chip) bool { return c.Can.Read }), func(t *testing.T, c *chip.Chip) {
		d, p := &otp.Device{Chip: c}, projectFor(t, c) // with no bus to touch
		errs := map[string]error{"CheckRefresh": otp.CheckRefresh(p, chip.RoomTemperature)}
		_, errs["Read"] = d.Read(t.Context())
		_, errs["Qualify"] = d.Qualify(t.Context(), otp.QualifyOptions{})
		_, errs["Refresh"] = d.Refresh(t.Context(), p, chip.RoomTemperature)
		_, errs["ProjectTarget"] = otp.ProjectTarget(p)
		_, errs["ImageTarget"] = otp.ImageTarget(c, nil, "")
		for call, err := range errs {
			assert.Equal(t, c.NoOTP(), err, call)
		}
	})
}
