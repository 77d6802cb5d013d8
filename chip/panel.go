package chip

import (
	"fmt"
	"slices"
	"strings"

	"github.com/agnivade/levenshtein"
)

// Panel is a display module.
type Panel struct {
	ID            string
	Aliases       []string // in lower case: other part numbers, and Waveshare's name for its module
	Name          string
	Chip          *Chip
	OtherChips    []*Chip // chips that are reported in panels of this name
	Width, Height int     // sources and gates
	Red           bool    // it has a third pigment

	Coldest, Warmest Temperature    // the rated operating span, where Rated says that it is known
	Settings         map[string]int // default settings that differ from the chip's reset values
}

// Takes reports whether the panel is known to be built with c.
func (p *Panel) Takes(c *Chip) bool {
	return p.Chip.ID == c.ID || slices.ContainsFunc(p.OtherChips, func(o *Chip) bool { return o.ID == c.ID })
}

// Rated reports whether the panel's operating span is known. That of a nil panel is not.
func (p *Panel) Rated() bool { return p != nil && p.Coldest < p.Warmest }

func (p *Panel) String() string { return p.ID }

func (p *Panel) names() []string { return append([]string{p.ID}, p.Aliases...) }

// Panels lists the known panels.
func Panels() []*Panel { return slices.Clone(panels) }

// SearchPanels lists the panels that have every word of the query, in either case, in one of
// their names, their chips' names or their size ("400x300").
func SearchPanels(query string) []*Panel {
	wanted := strings.Fields(strings.ToLower(strings.ReplaceAll(query, "×", "x")))
	return slices.DeleteFunc(Panels(), func(p *Panel) bool {
		facts := append(p.names(), strings.ToLower(p.Name), fmt.Sprintf("%dx%d %[2]dx%[1]d", p.Width, p.Height))
		for _, c := range append([]*Chip{p.Chip}, p.OtherChips...) {
			facts = append(append(facts, c.ID), c.Aliases...)
		}
		if slices.ContainsFunc(p.Aliases, isWaveshareName) {
			facts = append(facts, "waveshare")
		}
		text := strings.Join(facts, " ")
		return slices.ContainsFunc(wanted, func(word string) bool { return !strings.Contains(text, word) })
	})
}

// isWaveshareName tells "2in13_v2" from a part number, which starts with a letter.
func isWaveshareName(alias string) bool { return alias[0] <= '9' }

// PanelByID finds a panel by its id or an alias, in either case.
func PanelByID(id string) (*Panel, error) {
	wanted := strings.ToLower(strings.TrimSpace(id))
	for _, p := range panels {
		if slices.Contains(p.names(), wanted) {
			return p, nil
		}
	}
	advice := "lutctl panels lists them"
	if near := nearPanels(wanted); len(near) > 0 {
		advice = fmt.Sprintf("the nearest names are %s, and %s all", strings.Join(near, ", "), advice)
	}
	return nil, fmt.Errorf("unknown panel %q: %s", id, advice)
}

// nearPanels lists a few names that hold the wanted one, or else that it may be a slip for.
func nearPanels(wanted string) (near []string) {
	const most, longestName = 5, 40
	if wanted == "" || len(wanted) > longestName {
		return nil
	}
	distances := map[string]int{}
	for _, p := range panels {
		for _, name := range p.names() {
			if !strings.Contains(name, wanted) {
				distances[name] = levenshtein.ComputeDistance(wanted, name)
			}
			if distances[name] <= len(wanted)/3 {
				near = append(near, name)
			}
		}
	}
	slices.SortStableFunc(near, func(a, b string) int { return distances[a] - distances[b] })
	return near[:min(len(near), most)]
}
