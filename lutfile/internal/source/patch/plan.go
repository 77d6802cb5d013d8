package patch

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus/place"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// plan gathers the edits that give every cell its value.
type plan struct {
	*driver
	cells   []*cell
	givers  map[span][]*cell // the cells that each text has a part in
	symbols map[string]*symbol
	edits   map[span]string
	done    map[*cell]bool
	notes   words.List

	replaced []string // names and expressions in whose place a number is put

	hopeful, hoped bool // an expression may be, and has been, left to follow the constants in it
}

func newPlan(d *driver, cells []*cell, hopeful bool) *plan {
	p := &plan{driver: d, cells: cells, hopeful: hopeful,
		givers: map[span][]*cell{}, symbols: map[string]*symbol{}, edits: map[span]string{}, done: map[*cell]bool{}}
	for _, c := range cells {
		for _, s := range c.chain() {
			p.givers[s] = append(p.givers[s], c)
		}
	}
	return p
}

// chain is the texts that give a cell, from its use to the definition.
func (c *cell) chain() (spans []span) {
	for at := c.Place; at != nil; at = at.Def {
		spans = append(spans, spanOf(at))
	}
	return spans
}

func (p *plan) changes() (changes []Change, err error) {
	for _, form := range []place.Form{place.Literal, place.Computed, place.Filled} {
		for _, c := range p.cells {
			if c.differs() && !p.done[c] && (form == place.Filled || c.Place != nil && c.Place.Form == form) {
				if err := p.give(c); err != nil {
					return nil, err
				}
			}
		}
	}
	last := span{file: -1}
	for _, s := range slices.SortedFunc(maps.Keys(p.edits), func(a, b span) int { return cmp.Or(a.file-b.file, a.start-b.start, a.end-b.end) }) {
		if s.file != last.file {
			changes = append(changes, Change{File: p.target.Files[s.file]})
		} else if s.start < last.end {
			return nil, fmt.Errorf("line %d would have to change in two ways: write its bytes out as plain numbers", p.lineOf(s))
		}
		change := &changes[len(changes)-1]
		change.Edits, last = append(change.Edits, Edit{s.start, s.end, p.edits[s]}), s
	}
	p.notes.AddIf(p.replaced != nil, "numbers take the place of %s, at %s", strings.Join(slices.Compact(slices.Sorted(slices.Values(p.replaced))), ", "), words.Count(len(p.replaced), "use"))
	return changes, nil
}

// give changes the definition of a byte if it can, and otherwise the use that is nearest to that.
func (p *plan) give(c *cell) error {
	if c.Place == nil || c.Place.Form == place.Filled {
		return p.grow(c)
	}
	chain := c.chain()
	for depth, s := range slices.Backward(chain) {
		if !p.mayChange(c, chain, depth) {
			continue
		}
		p.edits[s] = p.spell(s, c.want)
		if text := p.textOf(s); !isNumber(text) && (depth < len(chain)-1 || c.Place.Form == place.Computed) {
			p.replaced = append(p.replaced, strings.Join(strings.Fields(text), " "))
			if p.lang != syntax.Devicetree && matches(`^[1-9]\d*$`, p.textOf(chain[len(chain)-1])) { // its definition says more than its neighbours
				p.edits[s] = strconv.Itoa(int(c.want))
			}
		}
		for _, other := range p.givers[s] {
			p.done[other] = true
		}
		return nil
	}
	if p.unroll(c) || p.expand(c) {
		return nil
	}
	if c.Array == nil && c.row.Array() != nil && p.dissenter(c, chain[0]) != nil {
		return p.grow(c) // a loop pads the table
	}
	return p.whyNot(c, chain[0])
}

func (p *plan) mayChange(c *cell, chain []span, depth int) bool {
	s, isLast := chain[depth], depth == len(chain)-1
	switch {
	case p.dissenter(c, s) != nil:
		return false
	case !isLast && (!p.isReplaceable(c, s) || p.givesSeveral(c, depth)):
		return false
	case isLast && c.Place.Form == place.Computed && (!p.isFixedExpression(c, s) || depth > 0 && strings.Contains(p.textOf(chain[depth-1]), "(")):
		return false
	case depth > 0 && p.isReplaceable(c, chain[depth-1]) && (p.leadsOthers(s) || statesItsValue(p.nameAt(chain[depth-1]))):
		return false
	}
	return p.everyUseAgrees(s)
}

// dissenter is a cell that the same text gives, and that needs another value.
func (p *plan) dissenter(c *cell, s span) *cell {
	if i := slices.IndexFunc(p.givers[s], func(other *cell) bool { return other.want != c.want }); i >= 0 {
		return p.givers[s][i]
	}
	return nil
}

// givesSeveral is true of the use of a macro that stands for a row of bytes.
func (p *plan) givesSeveral(c *cell, depth int) bool {
	chain := c.chain()
	return slices.ContainsFunc(c.row.cells, func(other *cell) bool {
		theirs := other.chain()
		return len(theirs) > depth && chain[depth].holds(theirs[depth]) && !slices.Equal(theirs[depth:], chain[depth:])
	})
}

// everyUseAgrees reports whether the names that lead to s are used nowhere but by the cells that it gives.
func (p *plan) everyUseAgrees(s span) bool {
	agreed := map[string][]span{}
	for _, c := range p.givers[s] {
		chain := c.chain()
		for _, use := range chain[:slices.Index(chain, s)] {
			if p.isReplaceable(c, use) {
				agreed[p.nameAt(use)] = append(agreed[p.nameAt(use)], use)
			}
		}
	}
	var followers []*cell
	for name, spans := range agreed {
		for _, use := range p.symbol(name).uses {
			if slices.ContainsFunc(spans, func(s span) bool { return s.holds(use) }) {
				continue
			}
			more := p.followers(use)
			if more == nil {
				return false
			}
			followers = append(followers, more...)
		}
	}
	for _, c := range followers {
		p.done[c], p.hoped = true, true
	}
	return true
}

// followers are the cells of the expression around a use, if it is an item that has to change anyway.
func (p *plan) followers(use span) (cells []*cell) {
	for _, c := range p.cells {
		if p.hopeful && c.Place != nil && c.Place.Form == place.Computed && spanOf(c.Place).holds(use) {
			if !c.differs() {
				return nil
			}
			cells = append(cells, c)
		}
	}
	return cells
}

// expand writes out one use of a macro that gives a row of bytes.
func (p *plan) expand(c *cell) bool {
	use := spanOf(c.Place)
	for _, other := range c.row.cells {
		if other.Place != nil && other.Place.Def != nil && spanOf(other.Place).holds(use) {
			use = spanOf(other.Place)
		}
	}
	if p.lang != syntax.C || c.Array == nil || !spanOf(c.Array.Site).holds(use) || !p.isReplaceable(c, use) {
		return false
	}
	inside := func(other *cell) bool { return other.Place != nil && use.holds(spanOf(other.Place)) }
	var items []string
	wanted := map[int]byte{}
	for _, other := range p.cells {
		if !inside(other) {
			continue
		}
		if want, seen := wanted[other.Index]; seen && want != other.want || !seen && other.row != c.row {
			return false
		} else if !seen {
			wanted[other.Index], items = other.want, append(items, p.itemText(other, use))
		}
	}
	if len(items) < 2 {
		return false
	}
	p.notes.AddIf(true, "line %d: %s is written out, as only this use of it changes", p.lineOf(use), p.nameAt(use))
	p.replace(use, strings.Join(items, ", "), inside)
	return true
}

// itemText writes a cell as an item that stands at s.
func (p *plan) itemText(c *cell, s span) string {
	chain := c.chain()
	definition := chain[len(chain)-1]
	switch {
	case c.Place.Form != place.Literal:
		return p.spell(s, c.want)
	case c.differs():
		return p.spell(definition, c.want)
	case len(chain) > 1 && !p.givesSeveral(c, len(chain)-2) && !strings.Contains(p.textOf(chain[len(chain)-2]), "("):
		return p.textOf(chain[len(chain)-2])
	}
	return p.textOf(definition)
}

// replace makes an edit that settles several cells, and drops those that were made for single ones of them.
func (p *plan) replace(s span, text string, settles func(*cell) bool) {
	maps.DeleteFunc(p.edits, func(other span, _ string) bool { return s.holds(other) })
	p.edits[s] = text
	for _, c := range p.cells {
		p.done[c] = p.done[c] || settles(c)
	}
}

func (p *plan) whyNot(c *cell, s span) error {
	problem := fmt.Sprintf("%v must become 0x%02X, but ", c, c.want)
	switch other := p.dissenter(c, s); {
	case other == nil, other.row == c.row && c.Place.Form == place.Computed:
		return fmt.Errorf("%sline %d works it out as %s: write the number in its place, or change it by hand", problem, p.lineOf(s), p.textOf(s))
	case other.row.set != c.row.set && other.Array == nil:
		return fmt.Errorf("%sline %d sends it for the set %s too, which would change with it: give each set a write of its own", problem, p.lineOf(s), other.row.set.Name)
	case other.row.set != c.row.set:
		return fmt.Errorf("%sthe set %s shares it (line %d), and would change with it: give each set an array of its own", problem, other.row.set.Name, p.lineOf(s))
	case other.row != c.row:
		return fmt.Errorf("%sline %d also gives %v, which must be 0x%02X: give each register an array of its own, or tune both tables alike", problem, p.lineOf(s), other, other.want)
	default:
		return fmt.Errorf("%sline %d also gives byte %d, which must be 0x%02X: write these bytes out one by one", problem, p.lineOf(s), other.at, other.want)
	}
}
