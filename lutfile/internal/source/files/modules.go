package files

import (
	"path/filepath"
	"regexp"
	"slices"
	"strings"
	"sync"
)

// PythonModule finds the module that most of a dotted path names, and gives the rest of the path.
// up is the number of dots before it.
func (t *Table) PythonModule(from, up int, path []string) (index int, rest []string, found bool) {
	folders := t.upFrom(t.folderOf(from))
	if up > 0 {
		folders = folders[min(up-1, len(folders)):min(up, len(folders))]
	}
	for _, folder := range folders {
		for n := len(path); n >= max(len(path)-1, 1-min(up, 1)); n-- {
			module := filepath.Join(folder, filepath.Join(path[:n]...))
			if index, found = t.first(from, module+".py", filepath.Join(module, "__init__.py")); found {
				return index, path[n:], true
			}
		}
	}
	return 0, nil, false
}

func isModuleRoot(path string) bool {
	return slices.Contains([]string{"mod.rs", "lib.rs", "main.rs"}, filepath.Base(path))
}

// moduleFolder is where the children of a Rust file lie.
func moduleFolder(path string) string {
	if isModuleRoot(path) {
		return filepath.Dir(path)
	}
	return strings.TrimSuffix(path, ".rs")
}

func (t *Table) rustFile(from int, folder string) (index int, found bool) {
	return t.first(from, filepath.Join(folder, "mod.rs"), folder+".rs", filepath.Join(folder, "lib.rs"), filepath.Join(folder, "main.rs"))
}

// RustModule finds the file that most of a path names, and gives the rest of the path.
func (t *Table) RustModule(from int, path []string) (index int, rest []string, found bool) {
	own := moduleFolder(t.List[from].Path)
	folder := own
	for rest = path; len(rest) > 0 && t.root != ""; rest = rest[1:] {
		switch child := filepath.Join(folder, rest[0]); {
		case rest[0] == "self":
		case rest[0] == "super":
			folder = filepath.Dir(folder)
		case rest[0] == "crate":
			folder = t.crateOf(from)
		case t.holds(child) && (exists(child+".rs") || exists(filepath.Join(child, "mod.rs"))):
			folder = child
		case folder == own: // another crate, or an item of this file
			return 0, nil, false
		default:
			index, found = t.rustFile(from, folder)
			return index, rest, found
		}
	}
	index, found = t.rustFile(from, folder)
	return index, nil, found
}

func (t *Table) crateOf(file int) string {
	for _, folder := range t.upFrom(t.folderOf(file)) {
		if exists(filepath.Join(folder, "lib.rs")) || exists(filepath.Join(folder, "main.rs")) {
			return folder
		}
	}
	return t.root
}

// AddRustParent adds the module above the driver, which may send its tables.
func (t *Table) AddRustParent() {
	if isModuleRoot(t.List[0].Path) {
		return
	}
	if index, found := t.rustFile(0, t.folder); found {
		t.markSibling(index)
	}
}

func (t *Table) markSibling(index int) {
	if index > 0 {
		t.List[index].Own, t.List[index].Sibling = true, true
	}
}

var packageClause = sync.OnceValue(func() *regexp.Regexp { return regexp.MustCompile(`(?m)^package \w+`) })

// AddGoPackage adds the other files of the driver's package, but not its tests.
func (t *Table) AddGoPackage() {
	own := packageClause().FindString(t.List[0].Text)
	for _, entry := range t.entries(t.folder) {
		if name := entry.Name(); own != "" && strings.HasSuffix(name, ".go") && !strings.HasSuffix(name, "_test.go") {
			index, found := t.open(0, filepath.Join(t.folder, name))
			if text := t.List[max(index, 0)].Text; found && packageClause().FindString(text) == own && !strings.Contains(text, "//go:build ignore") {
				t.markSibling(index)
			}
		}
	}
}
