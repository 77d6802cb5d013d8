package panelpage

import (
	"errors"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/layout"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/rig/bridge"
	"github.com/lutstudio/lutstudio/internal/rig/fixture"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/otp"
)

const simulator, deviceKey, boardKey = "sim", "device", "board"

var errNoBoard = errors.New("a serial port needs a board, for its pins: choose one under Board, or write a fixture file for other wiring")

// address says where a panel is. Only a serial port has a board.
type address struct{ device, board string }

func (r *Runner) address() address {
	at := address{device: strings.TrimSpace(r.Preferences.StringWithFallback(deviceKey, simulator))}
	if fixture.IsSerial(at.device) {
		at.board = r.Preferences.String(boardKey)
	}
	return at
}

// setAddress takes it that another panel is there.
func (r *Runner) setAddress(at address) {
	r.Preferences.SetString(deviceKey, at.device)
	if at.board != "" {
		r.Preferences.SetString(boardKey, at.board)
	}
	r.turn = 0
	r.unfollow()
}

// link is an open panel.
type link struct {
	fixture *fixture.Fixture
	panel   *otp.Device
}

func (r *Runner) connect(at address, c *chip.Chip, options fixture.Options) (*link, error) {
	if options.Board = at.board; fixture.IsSerial(at.device) && at.board == "" {
		return nil, errNoBoard
	}
	f, err := r.Open(at.device, c, options)
	if err != nil {
		return nil, err
	}
	return &link{f, &otp.Device{Bus: f, Chip: c}}, nil
}

// deviceForm is the rows of a form that give an address, on the page or in a dialog.
type deviceForm struct {
	*fyne.Container
	runner    *Runner
	device    *modal.Prompt
	board     *modal.Select
	boardRow  []fyne.CanvasObject
	onChanged func()
}

func (r *Runner) newDeviceForm() *deviceForm {
	f := &deviceForm{runner: r, device: r.Dialogs.NewPrompt(""), onChanged: func() {}}
	f.board = r.Dialogs.NewSelect(words.Texts(bridge.Boards(), func(b bridge.Board) string { return b.Name }), nil)
	f.board.PlaceHolder = "choose the board on that port"
	f.boardRow = []fyne.CanvasObject{widget.NewLabel("Board"), f.board}
	choose := r.Dialogs.NewButton("Choose", nil)
	choose.Icon, choose.IconPlacement = theme.MenuDropDownIcon(), widget.ButtonIconTrailingText
	choose.OnTapped = func() { controls.DropMenu(choose, f.choices()) }
	f.Container = container.New(layout.NewFormLayout(),
		widget.NewLabel("Device"), container.NewBorder(nil, nil, nil, choose, f.device), f.boardRow[0], f.boardRow[1])
	f.show(r.address())
	return f
}

func (f *deviceForm) address() address {
	at := address{device: strings.TrimSpace(f.device.Text)}
	if i := f.board.SelectedIndex(); i >= 0 && fixture.IsSerial(at.device) {
		at.board = bridge.Boards()[i].ID
	}
	return at
}

// show fills the form in, with no call of onChanged.
func (f *deviceForm) show(at address) {
	f.device.OnChanged, f.board.OnChanged = nil, nil
	f.device.SetText(at.device)
	board := f.runner.Preferences.String(boardKey)
	f.board.SetSelectedIndex(slices.IndexFunc(bridge.Boards(), func(b bridge.Board) bool { return b.ID == board }))
	f.showBoard()
	f.device.OnChanged = func(string) { f.showBoard(); f.onChanged() }
	f.board.OnChanged = f.device.OnChanged
}

func (f *deviceForm) showBoard() {
	for _, o := range f.boardRow {
		controls.SetVisible(o, fixture.IsSerial(f.address().device))
	}
}

// choices lists the ports as they are now, so that a board can be plugged in at any time.
func (f *deviceForm) choices() (items []*fyne.MenuItem) {
	r := f.runner
	ports, err := r.Ports()
	for _, port := range ports {
		items = append(items, fyne.NewMenuItem("USB: "+port, func() { f.device.SetText(fixture.SerialDevice(port)) }))
	}
	if err != nil {
		items = append(items, &fyne.MenuItem{Label: "The serial ports cannot be listed: " + err.Error(), Disabled: true})
	} else if len(ports) == 0 {
		items = append(items, &fyne.MenuItem{Label: "No USB board: plug one in, with a cable that carries data", Disabled: true})
	}
	return append(items, fyne.NewMenuItem("A fixture file…", func() { r.Browse(f.device.SetText) }),
		&fyne.MenuItem{Label: "New simulator", Disabled: r.Busy(), Action: func() {
			clear(r.Simulators)
			f.device.SetText(simulator)
			r.setAddress(address{device: simulator})
			r.record(lut.Note, "The simulator has a new, blank panel.")
		}})
}
