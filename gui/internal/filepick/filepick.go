// Package filepick asks for a file to read or write. Fyne's own dialogs take no typed path.
package filepick

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/container"
	"fyne.io/fyne/v2/theme"
	"fyne.io/fyne/v2/widget"

	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/modal"
)

const separator = string(filepath.Separator)

type picker struct {
	folder string // where a typed path starts from
	typed  *modal.Prompt
	where  *widget.Label
	list   *modal.List
	listed string   // the folder that the list shows
	names  []string // in it; those of folders end in a separator
}

// Ask shows a path to type over a list of the files that match it.
func Ask(dialogs *modal.Stack, folder string, chosen func(path string)) {
	p := &picker{folder: folder, typed: dialogs.NewPrompt(""), where: &widget.Label{Truncation: fyne.TextTruncateEllipsis}}
	p.typed.PlaceHolder, p.typed.OnChanged = "Type a name or a path, or pick from the list", func(string) { p.narrow() }
	p.list = dialogs.NewList(func() int { return len(p.names) },
		func() fyne.CanvasObject {
			return container.NewHBox(widget.NewIcon(theme.FileIcon()), widget.NewLabel(""))
		}, p.showItem)
	p.list.HideSeparators = true
	p.list.OnSelected = func(i int) {
		p.list.UnselectAll()
		p.pick(filepath.Join(p.listed, p.names[i]))
		dialogs.Canvas.Focus(p.typed)
	}
	p.narrow()
	dialogs.Ask("Open a file", container.NewVBox(p.typed, p.where, controls.Sized(0, 340, p.list)),
		modal.Cancel, modal.Answer{Label: "Open", Check: p.check, Do: func() { chosen(p.path()) }}).Focus(p.typed)
}

func (p *picker) path() string { return resolve(p.folder, p.typed.Text) }

// unquoted is a typed path, less the quotes that a file manager copies.
func unquoted(typed string) string { return strings.Trim(strings.TrimSpace(typed), `"`) }

// resolve follows a typed path from a folder, or from home after a tilde.
func resolve(folder, typed string) string {
	path := filepath.FromSlash(unquoted(typed))
	if home, err := os.UserHomeDir(); err == nil && strings.HasPrefix(path+separator, "~"+separator) {
		return filepath.Join(home, path[1:])
	}
	if filepath.IsAbs(path) {
		return filepath.Clean(path)
	}
	return filepath.Join(folder, path)
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}

func (p *picker) narrow() {
	folder, part := p.path(), ""
	if !isFolder(folder) {
		folder, part = filepath.Dir(folder), strings.ToLower(filepath.Base(folder))
	}
	p.listed, p.names = folder, nil
	if part == "" && filepath.Dir(folder) != folder {
		p.names = []string{".." + separator}
	}
	var files []string
	entries, err := os.ReadDir(folder)
	for _, entry := range entries {
		switch name := entry.Name(); {
		case !strings.Contains(strings.ToLower(name), part), strings.HasPrefix(name, ".") && !strings.HasPrefix(part, "."):
		case entry.IsDir(), entry.Type()&os.ModeSymlink != 0 && isFolder(filepath.Join(folder, name)):
			p.names = append(p.names, name+separator)
		default:
			files = append(files, name)
		}
	}
	if p.names = append(p.names, files...); err != nil {
		folder += " cannot be listed"
	}
	p.where.SetText(folder)
	p.list.Refresh()
	p.list.ScrollToOffset(0)
}

func (p *picker) showItem(i int, item fyne.CanvasObject) {
	icon := theme.FileIcon()
	if strings.HasSuffix(p.names[i], separator) {
		icon = theme.FolderIcon()
	}
	parts := item.(*fyne.Container).Objects
	parts[0].(*widget.Icon).SetResource(icon)
	parts[1].(*widget.Label).SetText(p.names[i])
}

// pick goes into a folder, or names a file.
func (p *picker) pick(path string) {
	name := ""
	if p.folder = path; !isFolder(path) {
		p.folder, name = filepath.Split(path)
	}
	p.typed.CursorColumn = len([]rune(name))
	p.typed.SetText(name)
	p.narrow()
}

func (p *picker) check() error {
	if isFolder(p.path()) {
		p.pick(p.path())
		return errors.New("pick a file in this folder")
	}
	if _, err := os.Stat(p.path()); errors.Is(err, os.ErrNotExist) {
		return fmt.Errorf("there is no file %s", p.path())
	}
	return nil // reading it says what else is wrong
}
