package typed

import (
	"errors"
	"fmt"
	"regexp"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// SweepSteps is the usual number of candidates.
const SweepSteps = 6

// SweepExamples has one example of each thing that Sweep can vary.
const SweepExamples = "duration=200ms..800ms, frames:1b=5..30, frames:wb:1b=5..30, light-grey=1..6, dark-grey=1..6, rails=10..15, vsh=10..15, vsl=-10..-15, vshr=3..6 or vgh=16..20"

var (
	variation = regexp.MustCompile(`^([^=]+)=(.+?)\.\.([^.].*)$`)
	phaseName = regexp.MustCompile(`^frames:(?:(\w+):)?(\d{1,3})([a-d])$`)
)

// Sweep makes the candidates that WHAT=FROM..TO asks for, of one of a project's ranges.
func Sweep(p *lut.Project, index int, text string, steps int) ([]lut.Candidate, error) {
	if index < 0 || index >= len(p.Ranges) {
		return nil, fmt.Errorf("there is no range %d: the last is range %d", index, len(p.Ranges)-1)
	}
	parts := variation.FindStringSubmatch(strings.ToLower(strings.Join(strings.Fields(text), "")))
	if parts == nil {
		return nil, fmt.Errorf("%q is not WHAT=FROM..TO: write it like %s", text, SweepExamples)
	}
	c, r := p.Chip, &p.Ranges[index]
	what, ends := strings.Replace(parts[1], "gray", "grey", 1), [2]string(parts[2:])
	if what == "duration" {
		from, to, err := parseEnds(ends, ParseDuration)
		if err != nil {
			return nil, err
		}
		now, _ := r.Duration(c)
		return r.SweepDuration(c, max(from.Of(now), 1), max(to.Of(now), 1), steps)
	}
	for _, rail := range r.Rails(c) {
		if mirrored := what == "rails" && rail.Key() == chip.KeyVSH; mirrored || what == rail.Name {
			from, to, err := parseEnds(ends, func(end string) (chip.Millivolts, error) { return rail.Scale.Parse(strings.TrimSuffix(end, "v")) })
			if err != nil {
				return nil, err
			}
			return r.SweepRail(c, rail.Key(), mirrored, from, to, steps)
		}
	}
	grey, phase := map[string]int{"light-grey": 1, "dark-grey": 2}[what], phaseName.FindStringSubmatch(what)
	from, to, err := parseEnds(ends, parseFrames)
	switch {
	case grey == 0 && phase == nil:
		return nil, fmt.Errorf("%s has no %q to vary: write it like %s", c, parts[1], SweepExamples)
	case err != nil:
		return nil, err
	case phase != nil:
		state, _ := strconv.Atoi(phase[2]) // three digits at most
		return r.SweepFrames(c, chip.TableName(phase[1]), state, int(phase[3][0]-'a'), from, to, steps)
	case r.InksOn(c, p.Panel) != lut.FourGreys:
		return nil, errors.New("the range is not taken to paint greys: if it does, set its inks to gray4")
	}
	return r.SweepPulse(c, r.Greys(c)[grey], from, to, steps)
}

func parseEnds[T any](ends [2]string, parse func(string) (T, error)) (from, to T, err error) {
	if from, err = parse(ends[0]); err == nil {
		to, err = parse(ends[1])
	}
	return from, to, err
}

func parseFrames(text string) (int, error) {
	frames, err := strconv.Atoi(text)
	if err != nil {
		return 0, fmt.Errorf("%q is no count of frames: give a whole number", text)
	}
	return frames, nil
}
