// Command notices prints the licences of all that is linked into the given programs.
//
// General tools report one licence for each module. That misses what ours bundle under other
// terms: SQLite, GLFW, fonts and FTDI's library.
package main

import (
	"bytes"
	"debug/buildinfo"
	"encoding/json"
	"fmt"
	"log"
	"maps"
	"os"
	"os/exec"
	"slices"
	"strings"
)

func main() {
	log.SetFlags(0)
	if len(os.Args) < 2 {
		log.Fatal("usage: notices PROGRAM...")
	}
	all := notices{}
	for _, program := range os.Args[1:] {
		if err := all.addProgram(program); err != nil {
			log.Fatalf("notices: %s: %v", program, err)
		}
	}
	if _, err := os.Stdout.WriteString(all.String()); err != nil {
		log.Fatal(err)
	}
}

// notices maps a heading to its text.
type notices map[string]string

func (n notices) String() string {
	var text strings.Builder
	text.WriteString("LUT Studio's programs contain the work of others, under the terms below.\n")
	rule := strings.Repeat("=", 79)
	for _, heading := range slices.Sorted(maps.Keys(n)) {
		fmt.Fprintf(&text, "\n%s\n%s\n%[1]s\n\n%[3]s\n", rule, heading, strings.Trim(n[heading], "\r\n"))
	}
	return text.String()
}

// goPackage is what go list tells of a package. The standard library has no Module.
type goPackage struct {
	ImportPath, Dir, Root string
	EmbedFiles, CgoFiles  []string
	Module                *goModule
}

type goModule struct {
	Path, Version, Dir string
	Main               bool
}

// addProgram asks the program itself how it was built, so that the notices fit its target.
func (n notices) addProgram(path string) error {
	info, err := buildinfo.ReadFile(path)
	if err != nil {
		return err
	}
	build := map[string]string{}
	for _, setting := range info.Settings {
		build[setting.Key] = setting.Value
	}
	list := exec.Command("go", "list", "-deps", "-tags="+build["-tags"], "-json=ImportPath,Dir,Root,EmbedFiles,CgoFiles,Module", info.Path)
	list.Env = append(os.Environ(), "GOOS="+build["GOOS"], "GOARCH="+build["GOARCH"], "CGO_ENABLED="+build["CGO_ENABLED"])
	list.Stderr = os.Stderr
	listed, err := list.Output()
	if err != nil {
		return fmt.Errorf("go list: %w", err)
	}
	for decoder := json.NewDecoder(bytes.NewReader(listed)); decoder.More(); {
		var p goPackage
		if err := decoder.Decode(&p); err != nil {
			return err
		}
		if err := n.addPackage(p); err != nil {
			return err
		}
	}
	if build["GOOS"] == "windows" && build["CGO_ENABLED"] == "1" {
		return n.addFile("The mingw-w64 runtime", mingwTerms)
	}
	return nil
}
