package typed

import (
	"fmt"
	"strconv"
	"strings"
	"time"
)

// Duration is a time, or a share of the time that something takes now.
type Duration struct {
	time  time.Duration
	share float64
}

// ParseDuration reads "400ms", "1.2 s" or "70%". A bare number is refused, as it could be any of them.
func ParseDuration(text string) (Duration, error) {
	compact := strings.ToLower(strings.Join(strings.Fields(text), ""))
	if number, isShare := strings.CutSuffix(compact, "%"); isShare {
		if percent, err := strconv.ParseFloat(number, 64); err == nil && percent >= 1 && percent <= 10000 {
			return Duration{share: percent / 100}, nil
		}
		return Duration{}, fmt.Errorf("%q is no duration: give a share from 1%% to 10000%%", text)
	}
	if d, err := time.ParseDuration(compact); err == nil && d > 0 {
		return Duration{time: d}, nil
	}
	return Duration{}, fmt.Errorf("%q is no duration: give one with its unit, such as 400ms, 1.5s or 70%%", text)
}

// Of is the wanted time of something that takes so long now.
func (d Duration) Of(now time.Duration) time.Duration {
	return d.time + time.Duration(d.share*float64(now))
}

// IsShare reports a duration that was given in per cent.
func (d Duration) IsShare() bool { return d.share > 0 }
