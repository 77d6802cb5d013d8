package lutctl

import (
	"errors"
	"fmt"
	"io"
	"io/fs"
	"path/filepath"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"sync"

	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lutfile"
)

// driver is one source file of a library.
type driver struct {
	path string
	sets []lutfile.Set
	err  error
}

type unreadFile struct {
	File    string `json:"file"`
	Problem string `json:"problem"`
}

func listFolder(folder string, o lutfile.LoadOptions) (setList, error) {
	drivers, err := findDrivers(folder)
	if err != nil {
		return setList{}, err
	}
	readDrivers(drivers, o)
	dropRepeats(drivers)
	list := setList{Sets: []setEntry{}}
	for _, d := range drivers {
		list.Sets = append(list.Sets, describeSets(d.path, d.sets).Sets...)
		if d.err != nil && !errors.Is(d.err, lutfile.ErrNoWaveform) {
			list.Unread = append(list.Unread, unreadFile{d.path, d.err.Error()})
		}
	}
	if len(list.Sets)+len(list.Unread) == 0 {
		return list, fmt.Errorf("%s: no waveform was found in its %s", folder, words.Count(len(drivers), "source file"))
	}
	return list, nil
}

// findDrivers passes over hidden folders and links, so it stays within the folder.
func findDrivers(folder string) (drivers []driver, err error) {
	formats := lutfile.Formats()
	source := formats[slices.IndexFunc(formats, func(f lutfile.Format) bool { return f.Source })]
	extensions := slices.Concat(source.Extensions, []string{".hpp", ".cc", ".hh", ".cxx"})
	top := folder + string(filepath.Separator) // which may itself be a link
	err = filepath.WalkDir(top, func(path string, entry fs.DirEntry, err error) error {
		switch {
		case path == top:
			return err
		case err != nil:
			drivers = append(drivers, driver{path: path, err: err})
		case entry.IsDir() && strings.HasPrefix(entry.Name(), "."):
			return fs.SkipDir
		case entry.Type().IsRegular() && slices.Contains(extensions, strings.ToLower(filepath.Ext(path))) && !strings.HasSuffix(path, "_test.go"):
			drivers = append(drivers, driver{path: path})
		}
		return nil
	})
	return drivers, err
}

func readDrivers(drivers []driver, o lutfile.LoadOptions) {
	var readers sync.WaitGroup
	free := make(chan struct{}, runtime.GOMAXPROCS(0))
	for i := range drivers {
		if d := &drivers[i]; d.err == nil {
			free <- struct{}{}
			readers.Go(func() {
				d.sets, d.err = listFile(d.path, o)
				<-free
			})
		}
	}
	readers.Wait()
}

// dropRepeats keeps one of the equal sets that several files find in the same table: that of the table's own file, if any.
func dropRepeats(drivers []driver) {
	type table struct {
		path string
		line int
	}
	kept := map[table][]lutfile.Set{}
	for _, included := range []bool{false, true} {
		for i, d := range drivers {
			drivers[i].sets = slices.DeleteFunc(d.sets, func(s lutfile.Set) bool {
				if (s.File != "") != included {
					return false
				}
				at := table{d.path, s.Line}
				if included {
					at.path = filepath.Join(filepath.Dir(d.path), s.File)
				}
				repeats := included && slices.ContainsFunc(kept[at], func(other lutfile.Set) bool { return reflect.DeepEqual(s.Project, other.Project) })
				if !repeats {
					kept[at] = append(kept[at], s)
				}
				return repeats
			})
		}
	}
}

// printLibrary leaves out the notes, which would drown the table.
func printLibrary(out io.Writer, list setList) error {
	var page textPage
	page.row("File", "Set", "Line", "Chip", "Mode", "Duration", "Balance", "Opens")
	files := map[string]bool{}
	for _, s := range list.Sets {
		opens := "yes"
		switch {
		case s.asks != "":
			opens = "with " + s.asks
		case s.Problem != nil:
			opens = "no"
		}
		page.row(slices.Concat([]string{s.File}, s.cells(), []string{opens})...)
		files[s.File] = true
	}
	if list.Unread != nil {
		page.line("\nNot read:")
	}
	for _, f := range list.Unread {
		page.line("  " + f.Problem)
	}
	page.line(fmt.Sprintf("\n%s in %s. lutctl list FILE gives the notes and reasons.", words.Count(len(list.Sets), "set"), words.Count(len(files), "file")))
	return page.print(out)
}
