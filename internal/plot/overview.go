package plot

import (
	"cmp"
	"fmt"
	"image/color"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// band is temperatures that one range serves.
type band struct {
	lut.Interval
	index    int
	r        *lut.Range
	duration time.Duration // 0 if unknown
}

func bandsOf(p *lut.Project) (bands []band) {
	for i, served := range p.Served() {
		duration, _ := p.Ranges[i].Duration(p.Chip)
		for _, span := range served {
			bands = append(bands, band{span, i, &p.Ranges[i], duration})
		}
	}
	slices.SortStableFunc(bands, func(a, b band) int { return cmp.Compare(a.Above, b.Above) })
	return bands
}

// survey draws the ranges of a project against temperature.
type survey struct {
	*Drawing
	project *lut.Project
	bands   []band
	x       axis
}

func (d *Drawing) overview(p *lut.Project) {
	s := survey{Drawing: d, project: p, bands: bandsOf(p)}
	coldest, warmest := 10.0, 30.0
	if p.Panel.Rated() {
		coldest, warmest = p.Panel.Coldest.Celsius(), p.Panel.Warmest.Celsius()
	}
	var keys []key
	for _, b := range s.bands {
		for _, bound := range []chip.Temperature{b.Above, b.UpTo} {
			if !bound.Open() {
				coldest, warmest = min(coldest, bound.Celsius()), max(warmest, bound.Celsius())
			}
		}
		if k := (key{name: "mode " + string(b.r.Mode), pen: s.pen(b, ink)}); !slices.Contains(keys, k) {
			keys = append(keys, k)
		}
	}
	s.x = axis{coldest - 10, warmest + 10, plotLeft, plotRight}
	if p.Panel.Rated() {
		keys = append(keys, key{name: "the panel's rated span", patch: faint})
	}
	d.height += 14
	d.paragraph(strong, "Duration and rails against temperature")
	d.legend(append(keys, key{name: "R2: range 2"}))
	if slices.ContainsFunc(s.bands, func(b band) bool { return b.duration > 0 }) {
		s.durations()
	}
	s.rails()
	d.bottomAxis(s.x, "Temperature (°C)")
}

// pen is dashed for the second mode of a project.
func (s *survey) pen(b band, colour color.NRGBA) pen {
	return pen{colour: colour, width: 2.2, dashed: b.r.Mode != s.bands[0].r.Mode}
}

func (s *survey) ends(b band) (left, right float64) {
	return s.x.at(max(b.Above.Celsius(), s.x.low)), s.x.at(min(b.UpTo.Celsius(), s.x.high))
}

func (s *survey) background(y axis, name string) {
	if panel := s.project.Panel; panel.Rated() {
		s.box(s.x.at(panel.Coldest.Celsius()), y.to, s.x.at(panel.Warmest.Celsius()), y.from, shade)
	}
	for _, b := range s.bands {
		left, right := s.ends(b)
		s.line(pen{colour: faint, width: 0.8}, point{left, y.to}, point{left, y.from})
		s.line(pen{colour: faint, width: 0.8}, point{right, y.to}, point{right, y.from})
	}
	s.valueAxis(y, name, y.ticks(7)...)
}

func (s *survey) durations() {
	longest := time.Millisecond
	for _, b := range s.bands {
		longest = max(longest, b.duration)
	}
	unit, name := timeUnit(longest)
	s.height += 10
	y := s.lane(200, 0, 1.2*float64(longest)/float64(unit))
	s.background(y, "Duration ("+name+")")
	for _, b := range s.bands {
		left, right := s.ends(b)
		level, length := y.at(float64(b.duration)/float64(unit)), timeText(b.duration)
		if _, known := b.r.Duration(s.project.Chip); known {
			s.line(s.pen(b, ink), point{left, level}, point{right, level})
		} else {
			length = "unknown"
		}
		texts := []string{fmt.Sprintf("R%d: %s, %v", b.index, length, b.r.Rate), fmt.Sprintf("R%d: %s", b.index, length), fmt.Sprintf("R%d", b.index)}
		if !b.r.Rate.Defined() {
			texts = texts[1:]
		}
		for _, text := range texts {
			if small.width(text)*0.9 <= right-left {
				s.text((left+right)/2, level-6, small.centred(), text)
				break
			}
		}
	}
}

func (s *survey) rails() {
	s.height += 22
	y := s.lane(230, -22, 25)
	s.background(y, "Voltage (V)")
	colours := map[string]color.NRGBA{"vgh": muted, "vsh": blue, "vsl": orange, "vshr": purple, "vcom": green}
	last := map[string]chip.Millivolts{}
	for _, b := range s.bands {
		left, right := s.ends(b)
		for _, rail := range b.r.Rails(s.project.Chip) {
			if b.r.Value(s.project.Chip, rail.Key()).Kind() != lut.Known {
				continue
			}
			level, text := y.at(rail.Voltage.Volts()), number(rail.Voltage.Volts())+" V"
			s.line(s.pen(b, colours[rail.Name]), point{left, level}, point{right, level})
			if before, seen := last[rail.Name]; (!seen || before != *rail.Voltage) && small.width(text) <= right-left {
				baseline := level - 4
				if *rail.Voltage < 0 {
					baseline = level + 13
				}
				s.text((left+right)/2, baseline, small.centred(), text)
			}
			last[rail.Name] = *rail.Voltage
		}
	}
	// The names stand at the warm end, highest first, pushed apart where rails are close.
	order := []string{"vgh", "vsh", "vshr", "vcom", "vsl"}
	slices.SortStableFunc(order, func(a, b string) int { return int(last[b] - last[a]) })
	free := 0.0
	for _, name := range order {
		if voltage, drawn := last[name]; drawn {
			free = max(y.at(voltage.Volts())+4, free+13)
			s.box(plotRight+6, free-8, plotRight+14, free, colours[name])
			s.text(plotRight+19, free, plain, strings.ToUpper(name))
		}
	}
}
