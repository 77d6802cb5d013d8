package otpflash

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestReportTimesAreLocal(t *testing.T) {
	now := time.Date(2026, 4, 1, 1, 0, 0, 0, time.FixedZone("", 8*3600))
	for _, c := range []struct {
		flags        reportFlags
		since, until string
	}{
		{reportFlags{date: "today"}, "03-31 16:00", "04-01 16:00"},
		{reportFlags{date: "yesterday"}, "03-30 16:00", "03-31 16:00"},
		{reportFlags{since: "2026-03-02", until: "2026-03-02"}, "03-01 16:00", "03-02 16:00"},
		{reportFlags{since: "2026-03-02 14:00", until: "2026-03-02T22:00:00Z"}, "03-02 06:00", "03-02 22:00"},
	} {
		require.NoError(t, c.flags.readTimes(now))
		assert.Equal(t, c.since, c.flags.filter.Since.UTC().Format("01-02 15:04"))
		assert.Equal(t, c.until, c.flags.filter.Until.UTC().Format("01-02 15:04"))
	}
	for _, flags := range []reportFlags{
		{date: "02/03/2026"}, {date: "2026-03-02T06:00"}, {since: "2026-02-30"}, {since: "today", until: "yesterday"},
	} {
		assert.Error(t, flags.readTimes(now), flags)
	}
}
