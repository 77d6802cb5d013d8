package gui

import (
	"cmp"
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile"
)

// decoder takes in one file. It asks the user for whatever the file does not say.
type decoder struct {
	editor *editor
	name   string
	data   []byte
	done   func(opened)
}

// opened is a file that has been read, with the answers that it took.
type opened struct {
	*lutfile.File
	decoder decoder
	options lutfile.LoadOptions
}

// origin completes the source of a document that is made from the file.
func (f opened) origin(from source) source {
	if d := driverOf(f, from.disk); d != nil {
		from.driver, from.disk = d, d.files
	}
	from.options, from.notes, from.seen = f.options, f.Notes, from.disk
	// A finding says this too, and goes once the gates are known.
	from.notes = slices.DeleteFunc(slices.Clone(from.notes), func(note string) bool { return strings.Contains(note, "no time is known") })
	if isProjectFile(from.path) {
		from.annotated = hasOwnComments(from.path, f.Project)
		return from
	}
	from.readAgain = func(mode chip.Mode, bank *int) {
		d, o := f.decoder, f.options
		o.Mode, o.Bank = mode, bank
		d.done = func(again opened) { d.editor.adopt(again.Project, again.origin(from)) }
		d.decode(o)
	}
	return from
}

// read takes the file from the disk. A capture's wires are decoded on the way.
func (d decoder) read(o lutfile.LoadOptions) {
	var err error
	switch d.data, err = lutfile.ReadFile(o.Path, o); {
	case err == nil:
		d.decode(o)
	case mayHaveChannels(o.Path):
		d.askChannels(o, err)
	default:
		d.editor.dialogs.Fail("Cannot open "+d.name, err)
	}
}

func mayHaveChannels(path string) bool {
	_, err := os.Stat(path)
	return err == nil && slices.Contains([]string{".sr", ".vcd", ".csv"}, strings.ToLower(filepath.Ext(path)))
}

// askChannels is the window's --channels. Where they are the trouble, the cause lists the capture's.
func (d decoder) askChannels(o lutfile.LoadOptions, cause error) {
	dialogs := d.editor.dialogs
	channels := dialogs.NewPrompt(o.Channels)
	channels.PlaceHolder = "sck=D0, sda=D1, dc=D2, cs=D3"
	dialogs.Ask("Cannot open "+d.name, container.NewVBox(controls.Paragraph(look.InWindow(cause.Error())),
		controls.Form(widget.NewFormItem("Channels", channels)),
		controls.Hint("For a capture of the wires: name any of sck, sda, dc, cs, rst and busy. The others are found by their names or behaviour.")),
		modal.Cancel, modal.Answer{Label: "Open", Do: func() { o.Channels = strings.TrimSpace(channels.Text); d.read(o) }}).Focus(channels)
}

func (d decoder) decode(o lutfile.LoadOptions) {
	file, err := lutfile.Decode(d.name, d.data, o)
	switch {
	case err == nil:
		d.done(opened{file, d, o})
	case errors.Is(err, lutfile.ErrNeedSet) && o.Set == "":
		d.askSet(o)
	case errors.Is(err, lutfile.ErrNeedChip) && o.Chip == nil:
		d.askChip(o, err)
	case errors.Is(err, lutfile.ErrNeedMode) && o.Mode == "":
		modes := []chip.Mode{chip.BW, chip.BWR}
		d.editor.dialogs.Choose("Which mode?", d.name+" does not say how a pixel chooses its table.",
			[]string{"bw: by its old and new colour (Solomon display mode 2)", "bwr: by its new colour alone (Solomon display mode 1)"},
			func(i int) { o.Mode = modes[i]; d.decode(o) })
	default:
		d.editor.dialogs.Fail("Cannot open "+d.name, err)
	}
}

func (d decoder) askSet(o lutfile.LoadOptions) {
	sets, err := lutfile.ListSets(d.name, d.data, o)
	if err != nil {
		d.editor.dialogs.Fail("Cannot open "+d.name, err)
		return
	}
	options := make([]string, len(sets))
	for i, set := range sets {
		options[i] = fmt.Sprintf("%s, line %d", set.Name, set.Line)
		if set.File != "" {
			options[i] += " of " + set.File
		}
		if p := set.Project; p != nil {
			options[i] += fmt.Sprintf(": %s on %s, %s", look.Length(p.Chip, &p.Ranges[0]), p.Chip.Name, p.Ranges[0].Balance(p.Chip).Verdict)
		}
		if set.Disabled {
			options[i] += " (left out by #if)"
		}
	}
	d.editor.dialogs.Choose("Which waveform?", d.name+" holds several.", options, func(i int) { o.Set = sets[i].Name; d.decode(o) })
}

// askChip offers the chips that can read the file.
func (d decoder) askChip(o lutfile.LoadOptions, cause error) {
	var chips []*chip.Chip
	var options []string
	for _, c := range chip.All() {
		trial := o
		trial.Chip = c
		switch file, err := lutfile.Decode(d.name, d.data, trial); {
		case err == nil: // the wrong chip tends to give itself away in the findings
			p := file.Project
			summary := words.Count(len(p.Ranges), "range") + ", " + cmp.Or(tally(p.Check()), "no findings")
			chips, options = append(chips, c), append(options, look.ChipTitle(c)+": "+summary)
		case errors.Is(err, lutfile.ErrNeedMode), errors.Is(err, lutfile.ErrNeedSet):
			chips, options = append(chips, c), append(options, look.ChipTitle(c))
		}
	}
	if chips == nil {
		d.editor.dialogs.Fail("Cannot open "+d.name, cause)
		return
	}
	d.editor.dialogs.Choose("Which chip?", d.name+" does not name its chip, and the same bytes can mean other voltages on another one. These can read it:",
		options, func(i int) { o.Chip = chips[i]; d.decode(o) })
}

// readAgain is the window's --mode and --bank, for an image, a panel or a driver whose
// bytes leave them open. The Mode field is no substitute: it moves tables about.
func (e *editor) readAgain() {
	const unsaid = "as found"
	from := e.source
	if from.readAgain == nil {
		e.complain("Only what was read from a panel, or from a file that is no project, can be read again.")
		return
	}
	modes, banks := e.dialogs.NewSelect([]string{unsaid}, nil), e.dialogs.NewSelect([]string{unsaid}, nil)
	for _, mode := range e.doc.Chip().Modes() {
		modes.Options = append(modes.Options, string(mode))
	}
	items := []*widget.FormItem{widget.NewFormItem("Mode", modes)}
	if count := e.doc.Chip().OTP.Banks; count > 1 {
		banks.Options = append(banks.Options, counting(count-1)...)
		items = append(items, widget.NewFormItem("Bank", banks))
	}
	modes.SetSelected(unsaid)
	banks.SetSelected(unsaid)
	e.dialogs.Ask("Read "+from.name+" again",
		container.NewVBox(controls.Form(items...), controls.Hint("The same bytes open as a new project. On Solomon chips, bw is display mode 2 and bwr is display mode 1.")),
		modal.Cancel, modal.Answer{Label: "Read", Do: func() {
			var mode chip.Mode
			var bank *int
			if modes.Selected != unsaid {
				mode = chip.Mode(modes.Selected)
			}
			if banks.Selected != unsaid {
				bank = new(banks.SelectedIndex() - 1)
			}
			from.readAgain(mode, bank)
		}})
}
