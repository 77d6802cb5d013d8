package tiles

import (
	"fmt"
	"strings"
	"testing"

	tea "charm.land/bubbletea/v2"
	"charm.land/lipgloss/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/records"
)

func done(outcome records.Outcome, advice records.Advice, message string) station.Tile {
	return station.Tile{State: station.Done, Result: station.Result{Attempt: records.Attempt{Outcome: outcome, Advice: advice, Message: message}}}
}

func TestATileSaysWhatToDo(t *testing.T) {
	stopped := done(records.Fail, records.SetAside, "weak")
	stopped.Stopped = "failures in a row: 3"
	for _, c := range []struct {
		tile station.Tile
		want []string
	}{
		{station.Tile{}, []string{"waiting"}},
		{station.Tile{State: station.Chosen}, []string{"scan the serial"}},
		{station.Tile{State: station.Working, Step: "burning", Progress: 0.5}, []string{strings.Repeat("█", 28) + strings.Repeat("░", 28), "burning"}},
		{station.Tile{State: station.Working, AwaitsStart: true}, []string{"press start"}},
		{done(records.Pass, "", ""), largePass},
		{done(records.Fail, records.Retry, "no answer"), append([]string{"Reseat and retry", "no answer"}, largeFail...)},
		{done(records.Fail, records.SetAside, ""), []string{"Set aside"}},
		{done(records.Refused, "", "already passed"), []string{"REFUSED", "already passed"}},
		{stopped, []string{"STOPPED", "Set aside", "resume:left"}},
	} {
		c.tile.Label, c.tile.Serial = "left", "SN1"
		screen := draw("job", station.Status{Tiles: []station.Tile{c.tile}}, "", 80, 24)
		for _, want := range append(c.want, "left  SN1") {
			assert.Contains(t, screen, want)
		}
	}
}

func TestTheShiftAndTheBanners(t *testing.T) {
	screen := draw("job", station.Status{
		Tiles: make([]station.Tile, 1), Prompt: "Scan a serial", Notice: "X: no such fixture",
		Lot: station.Units{Passed: 3, Failed: 1}, Shift: station.Shift{Passed: 1, Cycle: 2500e6}, Unsettled: "1 unit interrupted", Warning: "on_result failed",
		Records: records.Health{Away: true, Waiting: 2},
	}, "SN", 80, 24)
	for _, want := range []string{"Units 4  Pass 3  Fail 1  Yield 75.0 %  Cycle 2.5 s", "Outcomes kept here: 2", "REFUSED X:", "1 unit interrupted", "on_result failed", "Scan a serial: SN"} {
		assert.Contains(t, screen, want)
	}
}

func TestEveryTileFitsAndNoTextSteersTheTerminal(t *testing.T) {
	hostile := "\x1b[2J\n" + strings.Repeat("漢字", 80)
	for _, size := range [][2]int{{80, 24}, {100, 30}, {240, 67}, {1, 1}} {
		for count := 1; count <= 16; count++ {
			status := station.Status{Notice: hostile, Records: records.Health{Away: true}}
			for i := range count {
				tile := done(records.Fail, records.SetAside, hostile)
				tile.Label, tile.Serial = fmt.Sprint("f", i), hostile
				status.Tiles = append(status.Tiles, tile)
			}
			screen := draw(hostile, status, hostile, size[0], size[1])
			require.NotContains(t, screen, "\x1b[2J")
			if size[0] >= 80 {
				require.LessOrEqual(t, lipgloss.Width(screen), size[0])
				require.Equal(t, size[1], lipgloss.Height(screen))
				require.Equal(t, count, strings.Count(screen, "Set aside"), "%d tiles in %v", count, size)
			}
		}
	}
}

type fake struct {
	scans  []string
	status station.Status
}

func (f *fake) Scan(line string)       { f.scans = append(f.scans, line) }
func (f *fake) Status() station.Status { return f.status }
func (f *fake) Stop()                  { f.status.Stopping = true }

func TestKeysBecomeScans(t *testing.T) {
	f := &fake{}
	m := &model{station: f}
	letter := func(r rune) tea.Msg { return tea.KeyPressMsg{Code: r, Text: string(r)} }
	key := func(code rune) tea.Msg { return tea.KeyPressMsg{Code: code} }
	for _, msg := range []tea.Msg{
		key(tea.KeyBackspace), letter('x'), key(tea.KeyEscape),
		letter('A'), letter('é'), key(tea.KeyBackspace), key(tea.KeyTab), letter('1'), key(tea.KeyEnter),
		tea.PasteMsg{Content: "B\nC"}, tea.KeyPressMsg{Code: ']', Mod: tea.ModCtrl}, key(tea.KeyEnter),
	} {
		m.Update(msg)
	}
	assert.Equal(t, []string{"A\t1", "B", "C\x1a"}, f.scans)
}

func TestCtrlCWaitsForTheUnits(t *testing.T) {
	f := &fake{status: station.Status{Tiles: []station.Tile{{State: station.Working}}}}
	m := &model{station: f}
	m.Update(tea.KeyPressMsg{Code: 'c', Mod: tea.ModCtrl})
	_, next := m.Update(tick{})
	assert.Equal(t, tick{}, next())
	assert.Contains(t, m.View().Content, "Finishing")

	f.status.Tiles[0].State = station.Done
	_, next = m.Update(tick{})
	assert.Equal(t, tea.QuitMsg{}, next())
}
