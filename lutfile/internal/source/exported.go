package source

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/eval"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/export"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// stated is what a file says outright about a set.
type stated struct {
	chip        *chip.Chip
	panel       *chip.Panel
	mode        chip.Mode
	bounded     bool
	above, upTo chip.Temperature
}

// header is the first line of a file that we exported.
type header struct {
	line int
	stated
}

var headerSyntax = sync.OnceValue(func() *regexp.Regexp {
	return regexp.MustCompile(`^\s*(?:/\*|//|#) ` + export.Title + `, format (\d+), chip (\w+)(?:, panel (\w+))?`)
})

func findHeaders(text string) (headers []header, err error) {
	line := 0
	for content := range strings.Lines(text) {
		if line++; !strings.Contains(content, export.Title) || len(headers) > maxSets {
			continue
		}
		match := headerSyntax().FindStringSubmatch(content)
		if match == nil {
			continue
		}
		h := header{line: line}
		if version, _ := strconv.Atoi(match[1]); version > export.Format {
			return nil, syntax.ErrorAt(line, "format %s is newer than this program, which reads format %d: update LUT Studio", match[1], export.Format)
		}
		if h.chip, err = chip.ByID(match[2]); err == nil && match[3] != "" {
			h.panel, err = chip.PanelByID(match[3])
		}
		if err != nil {
			return nil, syntax.ErrorAt(line, "%v", err)
		}
		headers = append(headers, h)
	}
	return headers, nil
}

// headerAbove returns the header that a line stands under.
func headerAbove(headers []header, line int) (h header, found bool) {
	for _, candidate := range headers {
		if candidate.line <= line {
			h, found = candidate, true
		}
	}
	return h, found
}

// exported reads the tables of ranges that we wrote. Bounds and bytes come from the
// code, never from its comments, so that edits count.
func (r *reader) exported() (drafts []*draft, err error) {
	for _, a := range r.Arrays {
		if !strings.HasSuffix(strings.ToLower(a.Name), "ranges") || !r.Spend(len(r.headers), a.Line) {
			continue
		}
		h, found := headerAbove(r.headers, a.Line)
		if !found || len(drafts) > 0 && drafts[len(drafts)-1].line == h.line {
			continue
		}
		d := &draft{name: a.Name, line: h.line, stated: h.stated}
		for i := range min(a.Len(), eval.MaxWrite) {
			one, ok := exportedRange(a, i, h.stated)
			if !ok {
				return nil, syntax.ErrorAt(a.Line, "range %d of %s is not two bounds, a mode and a list of commands: restore it, or export the file again", i, a.Name)
			}
			d.ranges = append(d.ranges, one)
		}
		if d.ranges != nil {
			drafts = append(drafts, d)
		}
	}
	return drafts, nil
}

func exportedRange(a eval.Array, i int, s stated) (d *draft, ok bool) {
	above, _ := a.Field(i, 0, "above", "Above")
	upTo, _ := a.Field(i, 1, "up_to", "UpTo")
	mode, _ := a.Field(i, 2, "mode", "Mode")
	_, commands := a.Field(i, 3, "commands", "Commands")
	s.mode = map[int64]chip.Mode{export.ModeBW: chip.BW, export.ModeBWR: chip.BWR}[mode.N]
	s.bound(above.N, upTo.N)
	d = statedDraft(commands, s)
	return d, above.Known() && upTo.Known() && s.mode != "" && len(d.tables) > 0
}

func (s *stated) bound(above, upTo int64) {
	s.bounded, s.above, s.upTo = true, chip.OpenBottom, chip.OpenTop
	if above > export.OpenBottom {
		s.above = chip.Temperature(min(above, export.OpenTop))
	}
	if upTo < export.OpenTop {
		s.upTo = chip.Temperature(max(upTo, export.OpenBottom))
	}
}

// statedDraft makes a draft of writes that are known to be one waveform.
func statedDraft(writes []*bus.Write, s stated) *draft {
	d := &draft{stated: s}
	d.tables, d.settings, d.from = map[int]*bus.Write{}, map[int]*bus.Write{}, &bus.Trace{}
	for _, w := range writes {
		if isTableCommand(w.Command) {
			d.tables[w.Command], d.block = w, w.Command == cmdBlock
		} else {
			d.settings[w.Command] = w
		}
		d.checkBytes(w)
	}
	return d
}

// resolveRanges decodes every range of an exported file.
func (d *draft) resolveRanges(e *evidence, o Options) Set {
	set := Set{Chips: []*chip.Chip{d.stated.chip}, Mode: d.ranges[0].stated.mode}
	p := lut.NewProject(d.stated.chip, d.stated.panel)
	o.Chip, o.Mode = d.stated.chip, ""
	for i, r := range d.ranges {
		one := r.resolve(e, o)
		if one.Err != nil {
			set.Err = fmt.Errorf("range %d: %w", i, one.Err)
			return set
		}
		for _, note := range one.Notes {
			set.Notes = append(set.Notes, fmt.Sprintf("range %d: %s", i, note))
		}
		p.Ranges = append(p.Ranges, one.Project.Ranges[0])
	}
	if set.Err = p.Validate(); set.Err == nil {
		set.Project = p
	}
	return set
}
