package timeline

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const (
	netWidth  = 62 // of the right gutter; the swatches have the rest
	tickWidth = 70
)

var tiny = look.Font{Size: 10}

// draw lays out everything but the traces, which paint rasterises.
func (t *Timeline) draw(p *look.Pen) {
	if t.lanes == nil {
		return
	}
	t.sample()
	p.Fill(look.Box{W: p.W, H: p.H}, p.Surface)
	p.Place(t.raster, t.plot())
	t.raster.Refresh()
	t.drawRuler(p)
	for i := range t.lanes {
		t.drawGutters(p, i)
		t.drawOther(p, i)
		t.drawStates(p, i)
		t.drawFrames(p, i)
	}
	p.Place(t.cursor, look.Box{W: p.W, H: p.H})
	t.moved() // a zoom or a resize puts another time under the pointer
}

// inFrames reports whether the range has no rate at all, so that the ruler counts frames.
func (t *Timeline) inFrames() bool { return t.doc.Chip().LineTimed() && !t.doc.Range().Rate.Defined() }

// ticks lists the round times or frames in view, in seconds.
func (t *Timeline) ticks() (ticks []float64) {
	least := t.span * tickWidth / float64(t.plot().W)
	step := look.Step(least)
	if t.inFrames() {
		step = look.Step(max(least*standInHertz, 1)) / standInHertz
	}
	for n := math.Ceil(t.from / step); n*step <= t.from+t.span; n++ {
		ticks = append(ticks, n*step)
	}
	return ticks
}

func (t *Timeline) drawRuler(p *look.Pen) {
	plot := t.plot()
	p.Fill(look.Box{W: p.W, H: rulerHeight}, look.Mix(p.Surface, p.Window, 0.6))
	unit, perSecond, ink := "Time, ms", 1e3, p.Muted
	if t.from+t.span >= 1000 {
		unit, perSecond = "Time, s", 1
	}
	if _, known := t.doc.Range().Duration(t.doc.Chip()); t.inFrames() {
		unit, perSecond = "Frames", standInHertz
	} else if !known {
		unit, ink = "ms, if at 50 Hz", p.Warning
	} else if rate := t.doc.Range().Value(t.doc.Chip(), chip.KeyRate); rate.Kind() == lut.Unset {
		unit = strings.TrimPrefix(unit, "Time, ") + ", if at " + rate.Held()
	}
	p.Write(look.Box{X: 10, W: leftGutter - 12, H: rulerHeight}, look.Small, ink, unit)
	if t.zoomed { // which part of the whole is in view
		share := plot.W / float32(t.whole())
		p.Fill(look.Box{X: plot.X, W: plot.W, H: 3}, p.Line)
		p.Fill(look.Box{X: plot.X + float32(t.from)*share, W: max(float32(t.span)*share, 3), H: 3}, p.Accent)
	}
	free := float32(0) // the end of the last label
	for _, tick := range t.ticks() {
		x, text := t.x(seconds(tick)), strconv.FormatFloat(math.Round(tick*perSecond*1e3)/1e3, 'f', -1, 64)
		p.Fill(look.Box{X: x, Y: rulerHeight - 9, W: 1, H: 9}, p.Muted)
		if x >= free {
			p.WriteFirst(look.Box{X: x + 4, W: plot.X + plot.W - x - 4, H: rulerHeight}, look.Small, ink, text)
			free = x + look.Small.Width(text) + 8
		}
	}
	p.Write(look.Box{X: plot.X + plot.W, W: netWidth, H: rulerHeight}, look.Small.Right(), p.Muted, "Net V·s")
	p.Write(look.Box{X: plot.X + plot.W + netWidth, W: rightGutter - netWidth, H: rulerHeight}, look.Small.Centred(), p.Muted, "Estimate")
}

func (t *Timeline) drawGutters(p *look.Pen, index int) {
	box, name := t.laneBox(index), t.lanes[index].line.Table
	if index == t.doc.Selection().Table {
		p.Fill(look.Box{Y: box.Y, W: leftGutter, H: box.H}, p.Selected())
		p.Fill(look.Box{Y: box.Y, W: 3, H: box.H}, p.Accent)
	}
	p.Fill(look.Box{Y: box.Y, W: p.W, H: 1}, p.Line)
	middle := box.Y + box.H/2
	p.Write(look.Box{X: 10, Y: middle - 17, W: leftGutter - 12, H: 18}, look.Body.Bold(), p.Text, t.lanes[index].label)
	p.Write(look.Box{X: 10, Y: middle, W: leftGutter - 11, H: 15}, look.Small, p.Muted, t.lanes[index].meaning)
	const roomForScale = 76
	if r := t.doc.Range(); box.H >= roomForScale {
		for _, level := range []lut.Level{lut.VSH, lut.VSL} {
			top := min(max(y(box, t.height(r, level))-7, box.Y), box.Y+box.H-14)
			if v := r.Voltage(level); v.Defined() && (top+14 <= middle || top >= middle+15) {
				text := v.String()
				if look.Rail(t.doc.Chip(), r, level).Kind() == lut.Unset {
					text = "if " + text
				}
				p.Write(look.Box{Y: top, W: leftGutter - 4, H: 14}, tiny.Right(), p.Muted, text)
			}
		}
	}
	net := look.Box{X: box.X + box.W, Y: middle - 17, W: netWidth, H: 18}
	if name != chip.TableVCOM {
		t.drawNet(p, net, name)
		return
	}
	if !slices.ContainsFunc(t.lanes, func(l lane) bool { return l.charges != nil }) {
		return
	}
	// The common electrode has no balance of its own, so its place gives the scale of the charge.
	p.Write(net, tiny.Right(), p.Charge, "line scale")
	net.Y, net.H = middle, 15
	p.WriteFirst(net, tiny.Right(), p.Charge, fmt.Sprintf("±%.3g V·s", t.voltSeconds), fmt.Sprintf("±%.0e", t.voltSeconds))
}

// drawOther names the range that is compared with, and gives the net of its table.
func (t *Timeline) drawOther(p *look.Pen, index int) {
	if t.other == nil {
		return
	}
	box, tr := t.otherBox(index), t.lanes[index].other
	p.Fill(look.Box{Y: box.Y, W: leftGutter, H: box.H}, p.Window)
	p.Fill(look.Box{X: box.X + box.W, Y: box.Y, W: rightGutter, H: box.H}, p.Window)
	p.Write(look.Box{X: 10, Y: box.Y, W: leftGutter - 12, H: box.H}, look.Small, p.Muted, t.other.Name)
	if tr == nil {
		p.Write(box.Inset(8, 0), look.Small, p.Muted, "has no such table")
	} else if balance := tr.of.Balance(tr.chip).Table(tr.table.Name); balance.Known {
		box.X, box.W = box.X+box.W, netWidth
		p.Write(box, look.Small.Right(), p.Muted, netText(balance))
	}
}

func netText(balance lut.TableBalance) string {
	switch net := balance.Net.Float(); {
	case net == 0:
		return "0"
	case math.Abs(net) >= 100:
		return fmt.Sprintf("%+.0f", net)
	default:
		return fmt.Sprintf("%+.3g", net)
	}
}

func (t *Timeline) drawNet(p *look.Pen, box look.Box, name chip.TableName) {
	balance := t.balance.Table(name)
	net, verdict, ink := netText(balance), "", p.Muted
	switch {
	case !balance.Known:
		net, verdict = "?", "unknown"
	case slices.ContainsFunc(t.balance.Drifts, func(d lut.Drift) bool { return slices.Contains(d.Tables, name) }):
		verdict, ink = "drifts", p.Warning
	case balance.Net.Float() == 0:
		verdict, ink = "balanced", p.Good
	case t.doc.Range().Mode == chip.BW:
		verdict = "round trip"
	default:
		verdict = "remainder"
	}
	p.WriteFirst(box, look.Body.Bold().Right(), ink, t.mark()+net, fmt.Sprintf("%s%+.0e", t.mark(), balance.Net.Float()))
	box.Y, box.H = box.Y+17, 15
	p.Write(box, tiny.Right(), p.Muted, verdict)
}

// mark goes before a charge.
func (t *Timeline) mark() string {
	if look.Assumes(t.doc.Chip(), t.doc.PlayedRange()) {
		return look.Assumed + " " // or it would run into a minus sign
	}
	return ""
}

// clip is the part of a lane between two places.
func clip(lane look.Box, left, right float32) look.Box {
	left, right = max(left, lane.X), min(right, lane.X+lane.W)
	return look.Box{X: left, Y: lane.Y, W: right - left, H: lane.H}
}

// drawStates names each state above its span, with as much as there is room for.
func (t *Timeline) drawStates(p *look.Pen, index int) {
	lane, line := t.laneBox(index), t.lanes[index].line
	if len(line.States) == 0 {
		p.Write(lane.Inset(8, 0), look.Small, p.Muted, "This table plays nothing")
	}
	for _, span := range line.States {
		s := t.doc.Range().Tables[index].States[span.State]
		number, repeat, ink := strconv.Itoa(span.State), "", p.Muted
		if s.Repeat > 1 {
			repeat = fmt.Sprintf(" ×%d", s.Repeat)
		}
		extras := stateExtras(s)
		if t.doc.Muted(index, span.State) {
			extras, ink = " muted", p.Warning
		}
		box := clip(lane, t.x(span.Start), t.x(span.End))
		box.X, box.Y, box.W, box.H = box.X+3, box.Y+1, box.W-4, laneTitle-1
		p.WriteFirst(box, tiny, ink, "state "+number+repeat+extras, number+repeat+extras, number+repeat, number)
	}
}

func stateExtras(s lut.State) string {
	var extras words.List
	extras.AddIf(s.RepeatAB > 1, " · A+B ×%d", s.RepeatAB)
	extras.AddIf(s.RepeatCD > 1, " · C+D ×%d", s.RepeatCD)
	extras.AddIf(s.Rate != 0, " · %v", s.Rate)
	extras.AddIf(s.XON != lut.NoPairs, " · XON")
	extras.AddIf(s.VCOMHigh, " · VCOM_H")
	return strings.Join(extras, "")
}

// drawFrames writes the frame count on the first run in view of each phase.
func (t *Timeline) drawFrames(p *look.Pen, index int) {
	lane, r := t.laneBox(index), t.doc.Range()
	type phase struct{ state, phase int }
	labelled := map[phase]bool{}
	for _, s := range t.lanes[index].segments {
		if s.Phase == lut.None || labelled[phase{s.State, s.Phase}] {
			continue
		}
		labelled[phase{s.State, s.Phase}] = true
		text := strconv.Itoa(r.Tables[index].States[s.State].Phases[s.Phase].Frames)
		if s.Level == lut.Float {
			text += " float"
		} else if !r.Voltage(s.Level).Defined() {
			text += " at ? V"
		}
		// On the side of the baseline that the bar leaves free.
		box := clip(lane, t.x(s.Start), t.x(s.End))
		if box.Y, box.H = y(lane, 0)+2, 13; s.Level == lut.VSL {
			box.Y -= 16
		}
		if width := tiny.Width(text); width+2 <= box.W {
			p.Round(box.Inset((box.W-width)/2-1, 1), 2, look.Fade(p.Surface, 0xC8), nil) // the charge may cross here
			p.Write(box, tiny.Centred(), p.Text, text)
		}
	}
}
