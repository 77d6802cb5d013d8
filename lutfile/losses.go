package lutfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
)

// losses names what a format leaves out of a project.
type losses []string

func (l *losses) add(lost bool, what string) {
	if lost {
		*l = append(*l, what)
	}
}

// lostOfProject is what a format that holds only ranges leaves out.
func lostOfProject(p *lut.Project) (lost losses) {
	lost.add(p.Panel != nil, "panel")
	lost.add(p.Name != "" || p.Notes != "", "project's name and notes")
	lost.add(p.Version != 0, "version")
	lost.add(len(p.Settings) > 0 || p.OmitSettings, "default settings")
	lost.add(p.Bank != 0, "bank")
	lost.add(p.Spares != 0, "spares")
	lost.add(p.UserID != [10]byte{}, "user ID")
	lost.add(p.VCOM != 0, "stored VCOM")
	lost.add(p.Chip.OTP.Layout.Custom, "OTP layout")
	lost.add(len(p.Residue) > 0, "image's unused bytes")
	return lost
}

// losesInks reports whether a range states inks that would not be guessed from a file of this name and panel.
func losesInks(p *lut.Project, name string, panel *chip.Panel) bool {
	return slices.ContainsFunc(p.Ranges, func(r lut.Range) bool {
		stated := r.Inks
		r.Inks, r.Name = "", ""
		// Source is guessed at by the name of its set, which need not be the file's.
		return stated != "" && (r.InksOn(p.Chip, panel) != stated || r.InksOn(p.Chip, panel, filepath.Base(name)) != stated)
	})
}

func (l losses) notes(format, advice string) []string {
	if len(l) == 0 {
		return nil
	}
	list := l[len(l)-1]
	if len(l) > 1 {
		list = strings.Join(l[:len(l)-1], ", ") + " or " + list
	}
	return []string{fmt.Sprintf("%s does not hold the %s%s", format, list, advice)}
}
