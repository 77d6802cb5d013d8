package source

import (
	"fmt"
	"regexp"
	"strconv"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/export"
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
			return nil, errorAt(line, "format %s is newer than this program, which reads format %d: update LUT Studio", match[1], export.Format)
		}
		if h.chip, err = chip.ByID(match[2]); err == nil && match[3] != "" {
			h.panel, err = chip.PanelByID(match[3])
		}
		if err != nil {
			return nil, errorAt(line, "%v", err)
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
func exported(m *machine, headers []header) (drafts []*draft, err error) {
	for _, a := range m.arrays {
		if !strings.HasSuffix(strings.ToLower(a.name), "ranges") || !m.spend(len(headers), a.line) {
			continue
		}
		h, found := headerAbove(headers, a.line)
		if !found || len(drafts) > 0 && drafts[len(drafts)-1].line == h.line {
			continue
		}
		d := &draft{name: a.name, line: h.line, stated: h.stated}
		for i, row := range a.cells(maxWrite) {
			r, ok := exportedRange(m, row, h.stated)
			if !ok {
				return nil, errorAt(a.line, "range %d of %s is not two bounds, a mode and a list of commands: restore it, or export the file again", i, a.name)
			}
			d.ranges = append(d.ranges, r)
		}
		if d.ranges != nil {
			drafts = append(drafts, d)
		}
	}
	return drafts, nil
}

func exportedRange(m *machine, row value, s stated) (d *draft, ok bool) {
	if row.kind != sequence {
		return nil, false
	}
	field := func(position int, names ...string) value {
		for _, name := range names {
			if at, is := row.array.fields[name]; is {
				position = at
			}
		}
		return row.at(position)
	}
	above, upTo, mode, commands := field(0, "above", "Above"), field(1, "up_to", "UpTo"), field(2, "mode", "Mode"), field(3, "commands", "Commands")
	s.mode = map[int64]chip.Mode{export.ModeBW: chip.BW, export.ModeBWR: chip.BWR}[mode.n]
	if !above.known() || !upTo.known() || s.mode == "" || commands.kind != sequence {
		return nil, false
	}
	s.bound(above.n, upTo.n)
	d = statedDraft(m.rowList(commands.array.site, commands.cells(maxWrite)), s)
	return d, len(d.tables) > 0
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
func statedDraft(writes []*write, s stated) *draft {
	d := &draft{stated: s}
	d.tables, d.settings, d.from = map[int]*write{}, map[int]*write{}, &trace{}
	for _, w := range writes {
		if isTableCommand(w.command) {
			d.tables[w.command], d.block = w, w.command == cmdBlock
		} else {
			d.settings[w.command] = w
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
