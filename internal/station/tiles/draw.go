package tiles

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"time"

	"charm.land/lipgloss/v2"

	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/station/report"
	"github.com/lutstudio/lutstudio/internal/words"
)

var (
	plain = lipgloss.NewStyle()
	bold  = plain.Bold(true)
	green = on("28", "231")
	red   = on("160", "231")
	amber = on("214", "16")
	blue  = on("25", "231")
)

func on(background, foreground string) lipgloss.Style {
	return plain.Background(lipgloss.Color(background)).Foreground(lipgloss.Color(foreground))
}

// The words are large as well as coloured, to be read from afar and by the colour-blind.
var (
	largePass = []string{
		"████   ███   ████  ████",
		"█   █ █   █ █     █    ",
		"████  █████  ███   ███ ",
		"█     █   █     █     █",
		"█     █   █ ████  ████ ",
	}
	largeFail = []string{
		"█████  ███  ███ █    ",
		"█     █   █  █  █    ",
		"████  █████  █  █    ",
		"█     █   █  █  █    ",
		"█     █   █ ███ █████",
	}
)

// A tile's size with its border: the least that holds a large word, and the most that is of use.
const (
	largeWidth, largeHeight = 25, 9
	maxWidth, maxHeight     = 60, 18
)

func draw(title string, status station.Status, typed string, width, height int) string {
	if width == 0 || height == 0 {
		width, height = 80, 24
	}
	top := []string{bold.Render(clip(title, width)), clip(shiftLine(status.Lot, status.Shift.Cycle), width)}
	var bottom []string
	banner := func(style lipgloss.Style, text string) {
		bottom = append(bottom, strings.Split(style.Bold(true).Width(width).MaxHeight(2).Render(report.OneLine(text)), "\n")...)
	}
	if status.Records.Away {
		banner(amber, fmt.Sprintf("The records are out of reach, so no burn can start. Outcomes kept here: %d.", status.Records.Waiting))
	}
	for _, text := range []string{status.Unsettled, status.Warning} {
		if text != "" {
			banner(amber, text)
		}
	}
	if status.Notice != "" {
		banner(red, "REFUSED "+status.Notice)
	}
	if status.Stopping {
		banner(amber, "Finishing the units under way.")
	} else {
		bottom = append(bottom, clip(status.Prompt+": "+typed+"█", width))
	}
	room := max(height-len(top)-len(bottom), 1)
	tiles := plain.Height(room).MaxHeight(room).Render(grid(status.Tiles, width, room))
	return strings.Join(append(append(top, tiles), bottom...), "\n")
}

func shiftLine(s station.Units, cycle time.Duration) string {
	return fmt.Sprintf("Units %d  Pass %d  Fail %d  Yield %s  Cycle %.1f s  (Ctrl-C ends)",
		s.Passed+s.Failed, s.Passed, s.Failed, report.Percent(s.Passed, s.Passed+s.Failed), cycle.Seconds())
}

func clip(text string, width int) string { return plain.MaxWidth(width).Render(report.OneLine(text)) }

// grid lays the tiles out in as few rows as leave them wide enough. Their places depend on
// the terminal's width alone, so that a banner does not move them.
func grid(tiles []station.Tile, width, height int) string {
	fit := max(width/largeWidth, 1)
	if len(tiles) > 2*fit {
		fit = max(width/20, 1)
	}
	rows := (len(tiles) + fit - 1) / fit
	columns := (len(tiles) + rows - 1) / rows
	tileWidth, tileHeight := min(width/columns, maxWidth), min(height/rows, maxHeight)
	var lines []string
	for row := range slices.Chunk(tiles, columns) {
		drawn := words.Texts(row, func(t station.Tile) string { return drawTile(t, tileWidth, tileHeight) })
		lines = append(lines, lipgloss.JoinHorizontal(lipgloss.Top, drawn...))
	}
	return strings.Join(lines, "\n")
}

// face is what a tile says, from the most needed to the least.
type face struct {
	style  lipgloss.Style
	word   string
	large  []string
	advice string
	detail string
}

func faceOf(t station.Tile, width int) face {
	r := t.Result
	switch {
	case t.Stopped != "":
		return face{
			style: red, word: "FAIL, STOPPED", advice: r.Action(),
			detail: fmt.Sprintf("Check the fixture (%s), then enter resume:%s. %s", t.Stopped, t.Label, r.Message),
		}
	case t.State == station.Waiting:
		return face{style: plain, word: "waiting"}
	case t.State == station.Chosen:
		return face{style: blue, word: "scan the serial"}
	case t.AwaitsStart:
		return face{style: blue, word: "press start", detail: "or close the lid"}
	case t.State == station.Working:
		length := max(width-2, 1)
		done := min(int(t.Progress*float64(length)), length)
		return face{style: blue, word: strings.Repeat("█", done) + strings.Repeat("░", length-done), advice: "Do not touch", detail: t.Step}
	case r.Outcome == records.Pass:
		return face{style: green, word: "PASS", large: largePass, detail: r.Detail()}
	case r.Outcome == records.Refused:
		return face{style: amber, word: "REFUSED", advice: cmp.Or(r.Action(), "Not burnt"), detail: r.Message}
	}
	return face{style: red, word: "FAIL", large: largeFail, advice: r.Action(), detail: r.Detail()}
}

func drawTile(t station.Tile, width, height int) string {
	frame := plain
	if height >= 5 {
		frame, width, height = plain.Border(lipgloss.RoundedBorder()), width-2, height-2
	} else {
		frame, width = frame.MarginRight(1), width-1
	}
	width, height = max(width, 1), max(height, 1)
	f := faceOf(t, width)
	word := []string{clip(f.word, width)}
	if f.large != nil && width >= largeWidth-2 && height >= largeHeight-2 {
		word = f.large
	}
	lines := []string{clip(strings.TrimSpace(t.Label+"  "+t.Serial), width)}
	gap := func() {
		if height >= 12 {
			lines = append(lines, "")
		}
	}
	gap()
	lines = append(lines, word...)
	gap()
	if f.advice != "" {
		lines = append(lines, clip(f.advice, width))
	}
	strong := len(lines)
	lines = append(lines, strings.Split(lipgloss.Wrap(report.OneLine(f.detail), width, ""), "\n")...)
	lines = append(lines, make([]string, height)...)[:height]
	for i, line := range lines {
		lines[i] = f.style.Bold(i < strong).Render(lipgloss.PlaceHorizontal(width, lipgloss.Center, line))
	}
	return frame.Render(strings.Join(lines, "\n"))
}
