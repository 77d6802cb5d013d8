package lutctl

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

const pageWidth = 100

func (f shownFile) page() *textPage {
	page := &textPage{}
	f.heading(page)
	page.line("")
	f.overview(page)
	if sums := f.checksums(); sums != nil {
		page.line(fmt.Sprintf("\nStored checksums of blocks 0 to %d: % X (only the chip can check them)", len(sums)-1, sums))
	}
	for _, index := range f.ranges {
		page.line("")
		f.states(page, index)
	}
	page.line("\nA phase is volts × frames. In the vcom table, volts are on top of the DC level.")
	return page
}

func (f shownFile) heading(page *textPage) {
	p, otp := f.Project, &f.Project.Chip.OTP
	for _, text := range []string{p.Name, p.Notes} {
		if text = strings.TrimSpace(text); text != "" {
			page.line(text)
		}
	}
	facts := words.List{"Chip " + p.Chip.ID}
	facts.AddIf(p.Panel != nil, "panel %v", p.Panel)
	facts.AddIf(otp.VersionBytes > 0, "version 0x%0*X", 2*otp.VersionBytes, p.Version)
	facts.AddIf(otp.Banks > 1, "bank %d", p.Bank)
	facts.AddIf(otp.MaxSpares > 0, "%d of %d spares reserved", p.Spares, otp.MaxSpares)
	facts.AddIf(p.UserID != [10]byte{}, "user ID % X", p.UserID)
	facts.AddIf(p.VCOM != 0, "stored VCOM %s", p.StoredVCOM())
	facts.AddIf(otp.Layout.Custom, "its own OTP layout")
	page.line(strings.Join(facts, ", "))

	var settings []string
	for _, s := range otp.Layout.Settings {
		if value := p.Settings.Get(s.Field); value != s.Default {
			settings = append(settings, s.Name+" "+s.Format(value))
		}
	}
	if p.OmitSettings {
		page.line("The OTP holds no default settings")
	} else if settings != nil {
		page.line(wrapList("Settings other than the reset values: ", settings))
	}
}

func wrapList(lead string, items []string) string {
	lines := []string{lead + items[0]}
	for _, item := range items[1:] {
		if last := &lines[len(lines)-1]; len(*last)+len(item)+len(", ,") <= pageWidth {
			*last += ", " + item
		} else {
			*last += ","
			lines = append(lines, "  "+item)
		}
	}
	return strings.Join(lines, "\n")
}

func (f shownFile) overview(page *textPage) {
	c := f.Project.Chip
	var assumed []string
	anyUnset := false
	page.row("Range", "Temperature", "Mode", "Rate", "VGH", "VSH", "VSL", "VSHR", "VCOM", "Frames", "Duration", "Block")
	for _, index := range f.ranges {
		r := &f.Project.Ranges[index]
		cells := []string{strconv.Itoa(index), r.Bounds(), string(r.Mode)}
		for _, key := range []chip.Key{chip.KeyRate, chip.KeyVGH, chip.KeyVSH, chip.KeyVSL, chip.KeyVSHR, chip.KeyVCOM} {
			value := r.Value(c, key)
			text := value.String()
			switch kind := value.Kind(); {
			case key == chip.KeyVSHR && !c.HasColourRail():
				text = "-"
			case kind == lut.OffScale:
				text = fmt.Sprintf("undefined (0x%02X)", value.Code())
			case kind == lut.Unset:
				text, anyUnset = "unset", true
				if remark := fmt.Sprint(key, " ", value.Held()); !value.Missing() && !slices.Contains(assumed, remark) {
					assumed = append(assumed, remark)
				}
			}
			cells = append(cells, text)
		}
		page.row(append(cells, strconv.Itoa(r.Frames(c)), timeText(milliseconds(r.Duration(c))), f.blockText(index))...)
	}
	if anyUnset {
		page.line("An unset value is the panel's own, and is never sent.")
	}
	if assumed != nil {
		page.line(wrapList("The figures assume the chip's reset values: ", assumed))
	}
}

func (f shownFile) blockText(index int) string {
	if !f.Project.Chip.Can.Read {
		return "-"
	}
	number, address := f.block(index)
	text := fmt.Sprintf("%d at 0x%03X", number, address)
	if backup := f.Project.Ranges[index].Backup; backup != 0 {
		text += fmt.Sprintf(" (backup %d)", backup)
	}
	return text
}

func (f shownFile) states(page *textPage, index int) {
	c, r := f.Project.Chip, &f.Project.Ranges[index]
	title := fmt.Sprintf("Range %d", index)
	if r.Name != "" {
		title += fmt.Sprintf(" %q", r.Name)
	}
	title += ": " + r.Bounds()
	inks := r.InksOn(c, f.Project.Panel)
	if string(inks) != string(r.Mode) {
		title += ", inks " + string(inks)
	}
	if r.Gates > 0 {
		title += fmt.Sprintf(", %d gates", r.Gates)
	}
	for _, option := range c.Options {
		if value := r.Value(c, chip.Key(option.Name)); value.Kind() == lut.Unset || r.Options.Get(option) != option.Default {
			title += fmt.Sprintf(", %s %s", option.Name, value.Text())
		}
	}
	page.line(title)
	page.row("  Table", "State", "A", "B", "C", "D", "Repeat", "Frames", "Duration", "")
	for t := range r.Tables {
		table := &r.Tables[t]
		name, played := "  "+r.Label(c, inks, table.Name), len(r.Played(c, table))
		if inks == lut.FourGreys && t > 0 {
			name += fmt.Sprintf(" (%s)", table.Name)
		}
		if len(table.States) == 0 {
			page.row(name, "none", "", "", "", "", "", "0", "0 ms", "")
		}
		for i, s := range table.States {
			cells := []string{name, strconv.Itoa(i)}
			for _, phase := range s.Phases {
				cells = append(cells, phaseText(r, table.Name, s, phase))
			}
			page.row(append(cells, strconv.Itoa(s.Repeat), strconv.Itoa(s.Frames()), timeText(stateMilliseconds(r, s)), stateRemarks(s, i < played))...)
			name = ""
		}
	}
}

func phaseText(r *lut.Range, table chip.TableName, s lut.State, phase lut.Phase) string {
	if phase.Frames == 0 {
		return "-"
	}
	swingsHigh := table == chip.TableVCOM && (s.VCOMHigh || r.Options[chip.OptionVCOMHV] != 0)
	level := phase.Level.String() // where its voltage is not known
	switch volts := r.Voltage(phase.Level); {
	case phase.Level == lut.Float, !volts.Defined():
	case volts != 0 && swingsHigh:
		level = "high " + level
	case volts > 0:
		level = "+" + volts.String()
	default:
		level = volts.String()
	}
	return fmt.Sprintf("%6s × %d", level, phase.Frames)
}

func stateRemarks(s lut.State, played bool) string {
	remarks := []string{
		pairRemark("A+B", s.RepeatAB, s.Phases[:2]), pairRemark("C+D", s.RepeatCD, s.Phases[2:]),
		map[lut.Pairs]string{lut.PairAB: "XON in A+B", lut.PairCD: "XON in C+D", lut.BothPairs: "XON"}[s.XON],
	}
	if s.Rate != 0 && s.Frames() > 0 {
		remarks = append(remarks, "rate "+s.Rate.String())
	}
	if s.VCOMHigh {
		remarks = append(remarks, "high VCOM")
	}
	if !played {
		remarks = append(remarks, "not played")
	}
	return strings.Join(slices.DeleteFunc(remarks, func(remark string) bool { return remark == "" }), ", ")
}

func pairRemark(name string, runs int, pair []lut.Phase) string {
	if runs == 1 || pair[0].Frames+pair[1].Frames == 0 {
		return ""
	}
	return fmt.Sprintf("%s %d times", name, runs)
}
