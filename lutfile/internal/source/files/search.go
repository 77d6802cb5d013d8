package files

import (
	"os"
	"path/filepath"
	"slices"
	"strings"
)

func stem(path string) string {
	return strings.ToLower(strings.TrimSuffix(filepath.Base(path), filepath.Ext(path)))
}

func (t *Table) folderOf(file int) string { return filepath.Dir(t.List[file].Path) }

// upFrom lists a folder and those above it, as far as the root.
func (t *Table) upFrom(folder string) (folders []string) {
	for ; t.holds(folder) && !slices.Contains(folders, folder); folder = filepath.Dir(folder) {
		folders = append(folders, folder)
	}
	return folders
}

func (t *Table) first(from int, paths ...string) (index int, found bool) {
	for _, path := range paths {
		if index, found = t.open(from, path); found {
			break
		}
	}
	return index, found
}

// Header finds what an #include names. The build's search path is not known, so the nearest
// file of that name is taken. Of names in angle brackets, only the driver's own header is.
func (t *Table) Header(from int, name string, quoted bool) (index int, found bool) {
	name = filepath.FromSlash(strings.ReplaceAll(name, `\`, "/"))
	own := from == 0 && stem(name) == stem(t.List[0].Name)
	if t.root == "" || !quoted && !own || filepath.IsAbs(name) {
		return 0, false
	}
	paths := []string{filepath.Join(t.folderOf(from), name)}
	for _, folder := range t.upFrom(t.folder) {
		for _, below := range []string{"", "include", "inc", "Inc", "src"} {
			paths = append(paths, filepath.Join(folder, below, name))
		}
	}
	if index, found = t.first(from, paths...); !found {
		index, found = t.first(from, t.nearby(from, name)...)
	}
	if found && own {
		t.List[index].Own = true
	}
	return index, found
}

// nearby is the one file that a name may mean if its case is wrong, as Windows allows, or if it lies in
// a folder just below or beside the driver's. Where there are several, the build would have to tell.
func (t *Table) nearby(from int, name string) (paths []string) {
	wanted := filepath.Join(t.folderOf(from), name)
	for _, entry := range t.entries(filepath.Dir(wanted)) {
		if strings.EqualFold(entry.Name(), filepath.Base(name)) {
			return []string{filepath.Join(filepath.Dir(wanted), entry.Name())}
		}
	}
	for _, folder := range []string{t.folder, filepath.Join(t.folder, "include"), filepath.Dir(t.folder)} {
		for _, entry := range t.entries(folder) {
			if path := filepath.Join(folder, entry.Name(), name); entry.IsDir() && t.holds(path) && exists(path) {
				paths = append(paths, path)
			}
		}
	}
	if len(paths) > 1 {
		return nil
	}
	return paths
}

func exists(path string) bool {
	_, err := os.Lstat(path)
	return err == nil
}

// entries lists a folder of the project. One that cannot be read has none.
func (t *Table) entries(folder string) []os.DirEntry {
	list, known := t.listings[folder]
	if !known {
		if target, err := resolved(folder); err == nil && t.holds(target) && isFolder(target) {
			list, _ = os.ReadDir(target)
		}
		t.listings[folder] = list
	}
	return list
}

func isFolder(path string) bool {
	info, err := os.Stat(path)
	return err == nil && info.IsDir()
}
