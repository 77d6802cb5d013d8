// Package exports has all that the editor can write beside a project: by purpose, and with a preview.
package exports

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/canvas"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/gui/internal/controls"
	"github.com/lutstudio/lutstudio/gui/internal/listing"
	"github.com/lutstudio/lutstudio/gui/internal/look"
	"github.com/lutstudio/lutstudio/internal/plot"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// Group is the formats that serve one purpose.
type Group struct {
	Title   string
	Formats []Format
}

// Format is a kind of file.
type Format struct{ Name, Extension string }

func (f Format) String() string { return f.Name + " (" + f.Extension + ")" }

var languages = map[string]string{
	".h": "C header", ".c": "C", ".cpp": "C++", ".ino": "Arduino", ".inl": "C++ include", ".py": "Python", ".rs": "Rust", ".go": "Go",
	".dts": "Devicetree", ".dtsi": "Devicetree include", ".overlay": "Devicetree overlay",
}

var plots = []Format{{"Picture", ".png"}, {"Drawing", ".svg"}}

// Groups lists what a chip's waveform can be written as.
func Groups(c *chip.Chip) []Group {
	tables, code, images := Group{Title: "Spreadsheet"}, Group{Title: "Driver code"}, Group{Title: "OTP image"}
	for _, format := range lutfile.Formats()[1:] {
		group := &tables
		if format.Image {
			group = &images
		} else if format.Source || format.OneRange {
			group = &code
		}
		for _, extension := range format.Extensions {
			group.Formats = append(group.Formats, Format{cmp.Or(languages[extension], format.Name), extension})
		}
	}
	code.Formats = append(code.Formats[1:], code.Formats[0]) // source before the register set
	if !c.Can.Read {
		return []Group{tables, code, {"Plot", plots}}
	}
	return []Group{tables, code, images, {"Plot", plots}}
}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

// Find gives the group and the format that a name's extension picks.
func Find(groups []Group, name string) (group, format int, found bool) {
	for i, g := range groups {
		if n := slices.IndexFunc(g.Formats, func(f Format) bool { return f.Extension == extension(name) }); n >= 0 {
			return i, n, true
		}
	}
	return 0, 0, false
}

// Known reports whether a name's extension picks a format.
func Known(name string) bool {
	_, err := plot.Encoder(name)
	return err == nil || slices.Contains(lutfile.Extensions(), extension(name))
}

// Export is a project on its way out.
type Export struct {
	Project *lut.Project
	Title   string // of a plot, where the project has no name
	Range   int    // the selected one
	Only    bool   // no other range is written
}

func (x Export) drawing() *plot.Drawing {
	return plot.New(x.Project, plot.Options{
		Title: cmp.Or(x.Project.Name, x.Title), Overview: !x.Only && len(x.Project.Ranges) > 1, Ranges: []int{x.Range}, Swing: lut.DefaultSwing,
	})
}

// Encode returns the content of a file of that name.
func (x Export) Encode(name string) (data []byte, notes []string, err error) {
	if encode, err := plot.Encoder(name); err == nil {
		var out bytes.Buffer
		err = encode(x.drawing(), &out)
		return out.Bytes(), nil, err
	}
	var o lutfile.SaveOptions
	if x.Only {
		o.Range = &x.Range
	}
	data, notes, err = lutfile.Encode(filepath.Base(name), x.Project, o)
	if errors.Is(err, lutfile.ErrNeedRange) {
		err = fmt.Errorf("this format holds one range: tick \"Only range %d\"", x.Range)
	}
	return data, notes, err
}

// standIns show the content of the formats that cannot be shown themselves.
var standIns = map[string]string{".xlsx": ".csv", ".bin": ".txt"}

// Preview shows what a file of that name would hold, or why it cannot be written.
// A plot is painted in the background, and post takes it to the window's goroutine.
func (x Export) Preview(name string, width float32, post func(func())) fyne.CanvasObject {
	if _, err := plot.Encoder(name); err == nil {
		return previewPlot(x.drawing(), width, post)
	}
	if standIn, has := standIns[extension(name)]; has {
		name = strings.TrimSuffix(name, filepath.Ext(name)) + standIn
	}
	data, _, err := x.Encode(name)
	if err != nil {
		return controls.Hint(look.Sentence(look.InWindow(err.Error())))
	}
	return listing.Text(strings.TrimPrefix(string(data), "\uFEFF"))
}

func previewPlot(drawing *plot.Drawing, width float32, post func(func())) fyne.CanvasObject {
	picture, size := &canvas.Image{FillMode: canvas.ImageFillContain}, drawing.Size()
	picture.SetMinSize(fyne.NewSize(0, width*float32(size.Y)/float32(size.X)))
	go func() {
		page, _ := drawing.Image() // Export says what is wrong
		post(func() {
			picture.Image = page
			picture.Refresh()
		})
	}()
	return picture
}
