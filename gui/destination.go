package gui

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/dialog"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/lutfile"
)

// destination is the inputs for a file to write. Fyne's save dialog is no use here:
// it empties the file before the program has anything to put in it.
type destination struct {
	editor       *editor
	folder, name *prompt
	extension    string // for a name that has none
}

func (e *editor) newDestination(extension string) *destination {
	stem := strings.ReplaceAll(e.source.name, " ", "-")
	if e.source.path != "" {
		stem = e.source.name
	}
	stem = strings.TrimSuffix(stem, filepath.Ext(stem))
	return &destination{e, e.newPrompt(e.folder()), e.newPrompt(stem + extension), extension}
}

func (d *destination) items() []*widget.FormItem {
	browse := widget.NewButton("Browse…", func() {
		d.editor.showFileDialog(dialog.NewFolderOpen(func(dir fyne.ListableURI, _ error) {
			if dir != nil {
				d.folder.SetText(filepath.FromSlash(dir.Path()))
			}
		}, d.editor.window))
	})
	return []*widget.FormItem{widget.NewFormItem("Name", d.name), widget.NewFormItem("Folder", container.NewBorder(nil, nil, nil, browse, d.folder))}
}

func (d *destination) setExtension(extension string) {
	d.extension = extension
	d.name.SetText(strings.TrimSuffix(d.name.Text, filepath.Ext(d.name.Text)) + extension)
}

func (d *destination) path() string {
	path := strings.TrimSpace(d.name.Text)
	if !slices.Contains(lutfile.Extensions(), strings.ToLower(filepath.Ext(path))) {
		path += d.extension
	}
	if filepath.IsAbs(path) {
		return path
	}
	return filepath.Join(strings.TrimSpace(d.folder.Text), path)
}

func (d *destination) check() error {
	if strings.TrimSpace(d.name.Text) == "" {
		return errors.New("give the file a name")
	}
	if dir, err := os.Stat(filepath.Dir(d.path())); err != nil || !dir.IsDir() {
		return fmt.Errorf("there is no folder %s", filepath.Dir(d.path()))
	}
	return nil
}
