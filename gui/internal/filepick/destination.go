package filepick

import (
	"errors"
	"fmt"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/storage"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/exports"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
)

// Destination is the inputs for a file to write. Fyne's save dialog is no use here:
// it empties the file before the program has anything to put in it.
type Destination struct {
	Name      *modal.Prompt
	folder    *modal.Prompt
	browse    *modal.Button
	start     string // where a relative folder starts from
	extension string // for a name that has none
}

// NewDestination proposes a name in a folder.
func NewDestination(window fyne.Window, dialogs *modal.Stack, folder, name string) *Destination {
	d := &Destination{Name: dialogs.NewPrompt(name), folder: dialogs.NewPrompt(folder), start: folder, extension: filepath.Ext(name)}
	d.browse = dialogs.NewButton("Browse…", func() { d.chooseFolder(window) })
	return d
}

// Items are its rows of a form.
func (d *Destination) Items() []*widget.FormItem {
	return []*widget.FormItem{widget.NewFormItem("Name", d.Name), widget.NewFormItem("Folder", container.NewBorder(nil, nil, nil, d.browse, d.folder))}
}

func (d *Destination) chooseFolder(window fyne.Window) {
	folders := dialog.NewFolderOpen(func(dir fyne.ListableURI, _ error) {
		if dir != nil {
			d.folder.SetText(filepath.FromSlash(dir.Path()))
		}
	}, window)
	if dir, err := storage.ListerForURI(storage.NewFileURI(d.folder.Text)); err == nil {
		folders.SetLocation(dir)
	}
	folders.SetView(dialog.ListView)
	folders.Show()
	folders.Resize(fyne.NewSize(820, 560))
}

// Propose gives the name another extension, and makes it longer for as long as it is taken.
func (d *Destination) Propose(extension string, taken func(path string) bool) {
	stem := strings.TrimSuffix(d.Name.Text, filepath.Ext(d.Name.Text))
	for d.extension = extension; taken(d.resolve(stem + extension)); {
		stem += "-export"
	}
	d.Name.CursorColumn = len([]rune(stem + extension))
	d.Name.SetText(stem + extension)
}

// Path is the file that is named.
func (d *Destination) Path() string { return d.resolve(d.Name.Text) }

func (d *Destination) resolve(name string) string {
	if name = unquoted(name); !exports.Known(name) {
		name += d.extension
	}
	return resolve(resolve(d.start, d.folder.Text), name)
}

// Check says why no file can be written there.
func (d *Destination) Check() error {
	if strings.TrimSpace(d.Name.Text) == "" {
		return errors.New("give the file a name")
	}
	if folder := filepath.Dir(d.Path()); !isFolder(folder) {
		return fmt.Errorf("there is no folder %s", folder)
	}
	return nil
}
