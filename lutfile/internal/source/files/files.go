// Package files keeps the files that are read together: a driver, and those of its own
// project that it includes or imports. It alone opens them, and only within the driver's
// repository, or its folder where there is none.
package files

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
)

// Limits on a driver with all that it includes.
const (
	MaxSize  = 8 << 20
	maxFiles = 256
)

// File is one of the files. Its index in the List is the File of the places in it.
type File struct {
	Path    string // on the disk; empty if the driver is only a text
	Name    string // for messages: from the driver's folder
	Text    string // as textfile.Decode gives it
	Depth   int    // 0 for the driver, 1 for what it includes itself, and so on
	Own     bool   // it is the driver, or a part of it such as its header
	Sibling bool   // it is Own as a file of the same package or module, which may have sets of its own
	// Above is added to the number of each of its lines. They count on from file to
	// file, so that one number tells both; List.Locate takes it apart.
	Above int
}

// Table opens the files of one driver.
type Table struct {
	List
	Refused []string // why files that exist were not read

	edited      map[string]string
	folder      string
	root        string // empty if nothing may be opened
	indexes     map[string]int
	listings    map[string][]os.DirEntry
	size, lines int
}

// New starts a table with the driver. Without a path no file is opened. The texts in edited
// stand in for the files of those paths.
func New(name, path, text string, edited map[string]string) *Table {
	t := &Table{edited: edited, indexes: map[string]int{}, listings: map[string][]os.DirEntry{}}
	if folder, err := resolved(filepath.Dir(path)); path != "" && err == nil {
		t.folder, t.root = folder, rootOf(folder)
		path = filepath.Join(folder, filepath.Base(path))
		if target, err := resolved(path); err == nil {
			t.indexes[target] = 0
		}
	}
	t.add(File{Path: path, Name: filepath.Base(name), Text: text, Own: true})
	return t
}

func resolved(path string) (string, error) {
	path, err := filepath.Abs(path)
	if err != nil {
		return "", err
	}
	return filepath.EvalSymlinks(path)
}

// rootOf is the top of the repository that a folder lies in, or else the folder.
func rootOf(folder string) string {
	for at := folder; ; at = filepath.Dir(at) {
		for _, mark := range []string{".git", ".hg", ".svn"} {
			if _, err := os.Lstat(filepath.Join(at, mark)); err == nil {
				return at
			}
		}
		if at == filepath.Dir(at) {
			return folder
		}
	}
}

func (t *Table) add(f File) {
	f.Above = t.lines
	t.List, t.size, t.lines = append(t.List, f), t.size+len(f.Text), t.lines+strings.Count(f.Text, "\n")+1
}

func (t *Table) holds(path string) bool {
	rel, err := filepath.Rel(t.root, path)
	return t.root != "" && err == nil && filepath.IsLocal(rel)
}

var extensions = strings.Fields(".h .hh .hpp .hxx .c .cc .cpp .cxx .ino .inl .inc .ipp .tpp .def .py .rs .go .dts .dtsi .overlay")

func isSource(path string) bool {
	return slices.Contains(extensions, strings.ToLower(filepath.Ext(path)))
}

// open gives the index of the file at path, which the file from asks for.
func (t *Table) open(from int, path string) (index int, found bool) {
	index, known := t.indexes[path]
	if !known {
		index = t.read(from, path)
		t.indexes[path] = index
	}
	if index >= 0 {
		t.List[index].Depth = min(t.List[index].Depth, t.List[from].Depth+1)
	}
	return index, index >= 0
}

// read gives -1 for a file that is not there, or may not be read.
func (t *Table) read(from int, path string) int {
	if !t.holds(path) || !exists(path) {
		return -1
	}
	target, err := resolved(path)
	if err != nil {
		return -1
	}
	if index, known := t.indexes[target]; known {
		return index
	}
	name, _ := filepath.Rel(t.folder, path) // both are absolute, and under the root
	text, err := t.content(target)
	if err != nil {
		t.Refused = append(t.Refused, fmt.Sprintf("%s is not read: %v", filepath.ToSlash(name), err))
		return -1
	}
	t.indexes[target] = len(t.List)
	t.add(File{Path: target, Name: filepath.ToSlash(name), Text: text, Depth: t.List[from].Depth + 1})
	return len(t.List) - 1
}

func (t *Table) content(path string) (string, error) {
	info, err := os.Stat(path)
	switch {
	case !t.holds(path):
		return "", fmt.Errorf("it is a link that leads out of %s", t.root)
	case err != nil:
		return "", err
	case !info.Mode().IsRegular() || !isSource(path):
		return "", errors.New("it is not a regular source file")
	case len(t.List) == maxFiles || info.Size() > int64(MaxSize-t.size):
		return "", fmt.Errorf("a driver and what it includes may have %d files and %d MiB in all", maxFiles, MaxSize>>20)
	}
	if text, is := t.edited[path]; is {
		return text, nil
	}
	text, err := textfile.Read(path)
	return string(text), err
}
