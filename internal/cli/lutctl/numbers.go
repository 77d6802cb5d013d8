package lutctl

import (
	"math"
	"strconv"
	"time"
)

func orNull(value float64, exists bool) *float64 {
	if !exists {
		return nil
	}
	return &value
}

func milliseconds(d time.Duration, known bool) *float64 {
	return orNull(float64(d.Round(time.Microsecond).Microseconds())/1000, known)
}

func timeText(ms *float64) string {
	if ms == nil {
		return "unknown"
	}
	return strconv.FormatFloat(math.Round(*ms*10)/10, 'f', -1, 64) + " ms"
}
