package source

import (
	"slices"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// importDepth is how far imports of imports are followed.
const importDepth = 3

// link joins the driver's program with the files of its package, and with those that it imports.
func (r *reader) link(p *syntax.Program) error {
	switch {
	case r.lang == syntax.Go:
		r.files.AddGoPackage()
	case r.lang == syntax.Rust && len(p.Functions) == 0:
		r.files.AddRustParent()
	case r.lang == syntax.C:
		return nil
	}
	p.Imported, p.ImportedAll = map[syntax.Name]syntax.Name{}, map[uint16][]uint16{}
	for file := 0; file < len(r.files.List); file++ { //nolint:intrange // the list grows as imports are found
		if r.lang == syntax.Go && !r.files.List[file].Own {
			continue
		}
		tokens, err := r.tokensOf(file)
		if err == nil && file > 0 {
			var module *syntax.Program
			if module, err = syntax.Parse(r.lang, tokens); err == nil {
				p.Join(module)
			}
		}
		if err != nil {
			r.noteUnread(err)
		} else if r.files.List[file].Depth < importDepth {
			r.bindImports(p, file, syntax.Imports(r.lang, tokens))
		}
	}
	return r.Err
}

func (r *reader) bindImports(p *syntax.Program, file int, imports []syntax.Import) {
	const searchCost = 1000 // steps, as each looks on the disk
	for _, wanted := range imports {
		name := syntax.Name{File: uint16(file), Text: wanted.Name}
		if _, bound := p.Imported[name]; bound || !r.Spend(searchCost, r.files.List[file].Above+1) {
			continue
		}
		var module int
		var rest []string
		var found bool
		if r.lang == syntax.Python {
			module, rest, found = r.files.PythonModule(file, wanted.Up, wanted.Path)
		} else {
			module, rest, found = r.files.RustModule(file, wanted.Path)
		}
		switch target := (syntax.Name{File: uint16(module)}); {
		case !found || module == file:
		case wanted.Name == syntax.All && !slices.Contains(p.ImportedAll[name.File], target.File):
			p.ImportedAll[name.File] = append(p.ImportedAll[name.File], target.File)
		case len(rest) > 0:
			target.Text = rest[len(rest)-1]
			fallthrough
		default:
			p.Imported[name] = target
		}
	}
}

// dropOtherDrivers forgets the routines of siblings that send none of the driver's tables: they may be for another panel.
func (r *reader) dropOtherDrivers() {
	serves := map[uint16]bool{}
	for _, t := range r.Traces {
		for _, w := range t.Writes {
			if isTable(w) && (r.isOwn(siteOf(w).File) || r.isOwn(w.Site.File)) || r.isOwn(t.File) {
				serves[t.File], serves[w.Site.File] = true, true
			}
		}
	}
	r.Traces = slices.DeleteFunc(r.Traces, func(t bus.Trace) bool { return r.files.List[t.File].Sibling && !serves[t.File] && r.reach == 0 })
}
