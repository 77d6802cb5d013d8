package source

import (
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
)

func isForeign(m mention) bool { return m.foreign != "" }

func isPanel(m mention) bool { return m.isPanel }

// chipsOf lists the chips that the mentions stand for, and that pass a test.
func chipsOf(mentions []mention, passes func(*chip.Chip) bool) (chips []*chip.Chip) {
	for _, m := range mentions {
		for _, c := range m.chips {
			if !slices.Contains(chips, c) && passes(c) {
				chips = append(chips, c)
			}
		}
	}
	return chips
}

func countChips(mentions []mention) int {
	return len(chipsOf(mentions, func(*chip.Chip) bool { return true }))
}

func listed(mentions []mention) string {
	const most = 6
	return strings.Join(words.Texts(mentions[:min(len(mentions), most)], func(m mention) string {
		switch {
		case isForeign(m) && m.foreign != m.word:
			return m.word + " (" + m.foreign + ")"
		case len(m.chips) == 1 && !m.isPanel && m.chips[0].Name != m.word:
			return m.word + " (" + m.chips[0].Name + ")"
		}
		return m.word
	}), " and ")
}

// pick keeps one of each mention of the set's family that passes a test.
func (d *draft) pick(mentions []mention, passes func(mention) bool) (kept []mention) {
	const most = 32
	seen := map[string]bool{}
	for _, m := range mentions {
		ofFamily := isForeign(m) && isOfFamily(m.foreign, d.block) || !isForeign(m) && takesBlock(m.chips[0]) == d.block
		key := m.word
		if m.panel != nil {
			key = m.panel.ID
		}
		if ofFamily && !seen[key] && len(seen) < most {
			if seen[key] = true; passes(m) {
				kept = append(kept, m)
			}
		}
	}
	return kept
}

// namedParts are the part numbers nearest to the set of which one may be its chip, or else all that the file has.
func (d *draft) namedParts(w witnesses) (parts []mention) {
	if c := d.stated.chip; c != nil {
		return []mention{{word: c.Name, chips: []*chip.Chip{c}}}
	}
	for _, near := range [][]mention{w.own, w.name, w.text} {
		parts = d.pick(near, func(m mention) bool { return !m.isPanel })
		if len(chipsOf(parts, d.fits)) == 1 || slices.ContainsFunc(parts, isForeign) {
			break
		}
	}
	// UC8151 alone may be either revision, unless the file is more exact elsewhere.
	if exact := slices.DeleteFunc(slices.Clone(parts), func(m mention) bool { return len(m.chips) > 1 }); chipsOf(exact, func(c *chip.Chip) bool {
		return strings.HasPrefix(c.ID, "uc8151")
	}) != nil {
		return exact
	}
	return parts
}

// hinted are the nearest panels that the set may be for, with all that the folders name:
// samples are often copied to another panel's folder under their old names. An included file may serve
// other drivers too, so it counts only where nothing else names a chip.
func (d *draft) hinted(w witnesses) []mention {
	suits := func(m mention) bool {
		return (m.panel == nil || d.hasSizeOf(m.panel)) && (isForeign(m) && !d.block || chipsOf([]mention{m}, d.isUsualFor) != nil)
	}
	var panels []mention
	for _, near := range [][]mention{w.own, w.name, ofOneChip(d.pick(w.text, isPanel))} {
		if panels = d.pick(near, func(m mention) bool { return m.isPanel && suits(m) }); panels != nil {
			break
		}
	}
	hints := d.pick(slices.Concat(w.folders, panels), suits)
	if all := func(mention) bool { return true }; hints == nil && d.pick(slices.Concat(w.own, w.name, w.text), all) == nil {
		return d.pick(ofOneChip(d.pick(w.included, all)), suits)
	}
	return hints
}

// ofOneChip gives the mentions if they share a chip. A list of all that a library serves says nothing of one set.
func ofOneChip(mentions []mention) []mention {
	shared := chipsOf(mentions, func(c *chip.Chip) bool {
		return !slices.ContainsFunc(mentions, func(m mention) bool { return !slices.Contains(m.chips, c) })
	})
	if len(mentions) > 1 && shared == nil {
		return nil
	}
	return mentions
}

func (d *draft) isUsualFor(c *chip.Chip) bool { return d.fits(c) && !d.isOddFor(c) }

// hasSizeOf is false where the set's commands give another size. Drivers round a side up to whole bytes.
func (d *draft) hasSizeOf(p *chip.Panel) bool {
	near := func(sent, side int) bool { return sent == 0 || sent >= side && sent < side+8 }
	width, height := d.panelSize()
	// Solomon's samples often scan all of a chip's gates, whatever the panel has.
	return near(width, p.Width) && near(height, p.Height) || near(width, p.Height) && near(height, p.Width) || d.block && height == p.Chip.MaxHeight
}

// takeGates times a range by its panel, where the rate follows from a gate count that the code does not give.
func (d *draft) takeGates(c *chip.Chip, r *lut.Range, e *evidence, o Options) {
	if r.Gates > c.MaxHeight && !d.stated.bounded {
		d.notef("register 0x01 sets %d gates, and %s has %d: the times hold only if it scans them all", r.Gates, c, c.MaxHeight)
	}
	if !c.LineTimed() || r.Gates > 0 || d.stated.bounded {
		return
	}
	if o.Panel != nil {
		r.SetGates(c, o.Panel.Height)
		return
	}
	panels := slices.DeleteFunc(d.hinted(e.about(d)), func(m mention) bool { return m.panel == nil || !m.panel.Takes(c) })
	if len(panels) > 0 && !slices.ContainsFunc(panels, func(m mention) bool { return m.panel.Height != panels[0].panel.Height }) {
		r.SetGates(c, panels[0].panel.Height)
		d.notef("the code does not give the gate count, which the frame rate follows from: the %d of %s are taken, and --panel sets another", r.Gates, panels[0].word)
	}
}
