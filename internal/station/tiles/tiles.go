// Package tiles is the operator's screen: one tile for each fixture, and a line to scan into.
package tiles

import (
	"errors"
	"io"
	"slices"
	"time"

	tea "charm.land/bubbletea/v2"

	"github.com/lutstudio/lutstudio/internal/station"
)

// Station is what the screen shows and steers.
type Station interface {
	Scan(line string)
	Status() station.Status
	Stop()
}

// Run shows a station until it has been stopped and its last unit is done.
func Run(s Station, title string, in io.Reader, out io.Writer) error {
	m := &model{station: s, title: title, status: s.Status()}
	_, err := tea.NewProgram(m, tea.WithInput(in), tea.WithOutput(out), tea.WithoutSignalHandler()).Run()
	if errors.Is(err, io.EOF) {
		return nil
	}
	return err
}

type model struct {
	station       Station
	title         string
	status        station.Status
	typed         []rune
	width, height int
}

// The screen polls, so that a terminal that stalls can never hold up a burn.
type tick struct{}

func nextTick() tea.Cmd {
	return tea.Tick(100*time.Millisecond, func(time.Time) tea.Msg { return tick{} })
}

func (m *model) Init() tea.Cmd { return nextTick() }

func (m *model) Update(msg tea.Msg) (tea.Model, tea.Cmd) {
	switch msg := msg.(type) {
	case tea.WindowSizeMsg:
		m.width, m.height = msg.Width, msg.Height
	case tea.PasteMsg:
		m.write(msg.Content)
	case tea.KeyPressMsg:
		m.press(msg)
	case tick:
		if m.status = m.station.Status(); m.status.Stopping && !slices.ContainsFunc(m.status.Tiles, working) {
			return m, tea.Quit
		}
		return m, nextTick()
	}
	return m, nil
}

func working(tile station.Tile) bool { return tile.State == station.Working }

func (m *model) press(key tea.KeyPressMsg) {
	switch key.String() {
	case "ctrl+c", "ctrl+d":
		m.station.Stop()
	case "enter", "ctrl+j", "ctrl+m":
		m.write("\n")
	case "tab":
		m.write("\t")
	case "backspace", "ctrl+h":
		m.typed = m.typed[:max(len(m.typed)-1, 0)]
	case "esc", "ctrl+u":
		m.typed = nil
	default:
		if key.Text == "" && key.Mod&tea.ModCtrl != 0 {
			// A control code in a barcode: dropping it would change the serial unseen.
			key.Text = "\x1a"
		}
		m.write(key.Text)
	}
}

func (m *model) write(text string) {
	for _, r := range text {
		if r != '\r' && r != '\n' {
			m.typed = append(m.typed, r)
			continue
		}
		m.station.Scan(string(m.typed))
		m.typed, m.status = nil, m.station.Status()
	}
}

func (m *model) View() tea.View {
	view := tea.NewView(draw(m.title, m.status, string(m.typed), m.width, m.height))
	view.AltScreen = true
	return view
}
