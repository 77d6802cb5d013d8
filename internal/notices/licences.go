package main

import (
	"fmt"
	"os"
	"path/filepath"
	"regexp"
	"strings"

	"golang.org/x/image/font/sfnt"
)

// Where Debian keeps the terms that no module carries.
const (
	mingwTerms = "/usr/share/doc/mingw-w64-common/copyright"
	lgplTerms  = "/usr/share/common-licenses/LGPL-2.1"
)

const d2xx = "periph.io/x/d2xx"

const libusbNotice = `FTDI's D2XX library contains libusb (https://libusb.info), under the licence below. LUT Studio's source
lets you link the programs again, with another D2XX library or, by the build tag no_d2xx, with none.

`

// bundled names the terms that a search by file name and folder would miss, within the package's module.
var bundled = map[string]string{
	d2xx:                                       "third_party/README.md",
	"github.com/go-gl/glfw/v3.3/glfw":          "glfw/LICENSE.md",
	"golang.org/x/image/font/gofont/gobold":    "font/gofont/ttfs/README",
	"golang.org/x/image/font/gofont/goregular": "font/gofont/ttfs/README",
}

var (
	licenceName = regexp.MustCompile(`(?i)^((un)?licen[cs]e|copying)`)
	noticeName  = regexp.MustCompile(`(?i)^(notice|copyright|patents)`)
	fontName    = regexp.MustCompile(`\.[ot]tf$`)
)

func (n notices) addPackage(p goPackage) error {
	module := p.Module
	switch {
	case p.ImportPath == "runtime":
		module = &goModule{Path: "Go", Version: "runtime and standard library", Dir: p.Root}
	case module == nil || module.Main:
		return nil
	}
	if licensed, err := n.addFolder(module, module.Dir); err != nil {
		return err
	} else if !licensed {
		return fmt.Errorf("%s has no licence file in %s: it cannot be distributed", module.Path, module.Dir)
	}

	folders := map[string]bool{p.Dir: true}
	for _, file := range p.EmbedFiles {
		path := filepath.Join(p.Dir, file)
		folders[filepath.Dir(path)] = true
		if fontName.MatchString(file) {
			if err := n.addFont(module.heading(path), path); err != nil {
				return err
			}
		}
	}
	for folder := range folders {
		for ; len(folder) > len(module.Dir); folder = filepath.Dir(folder) {
			if _, err := n.addFolder(module, folder); err != nil {
				return err
			}
		}
	}
	return n.addBundled(p)
}

func (n notices) addBundled(p goPackage) error {
	file, ok := bundled[p.ImportPath]
	if !ok {
		return nil
	}
	// Without cgo, FTDI's library is absent or, on Windows, the user's own DLL.
	if p.ImportPath == d2xx && len(p.CgoFiles) > 0 {
		terms, err := os.ReadFile(lgplTerms)
		if err != nil {
			return err
		}
		n["libusb"] = libusbNotice + string(terms)
	}
	path := filepath.Join(p.Module.Dir, file)
	return n.addFile(p.Module.heading(path), path)
}

// addFolder adds a folder's licences and notices, and tells whether it has a licence.
func (n notices) addFolder(module *goModule, folder string) (licensed bool, err error) {
	entries, err := os.ReadDir(folder)
	if err != nil {
		return false, err
	}
	for _, entry := range entries {
		name := entry.Name()
		isLicence := licenceName.MatchString(name)
		if entry.IsDir() || filepath.Ext(name) == ".go" || !isLicence && !noticeName.MatchString(name) {
			continue
		}
		path := filepath.Join(folder, name)
		if err := n.addFile(module.heading(path), path); err != nil {
			return false, err
		}
		licensed = licensed || isLicence
	}
	return licensed, nil
}

func (n notices) addFile(heading, path string) error {
	text, err := os.ReadFile(path)
	n[heading] = string(text)
	return err
}

// addFont adds what a font says of itself: Fyne has no licence file for its emoji, and names no owner for Noto.
func (n notices) addFont(heading, path string) error {
	data, err := os.ReadFile(path)
	if err != nil {
		return err
	}
	font, err := sfnt.Parse(data)
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	var lines []string
	for _, id := range []sfnt.NameID{sfnt.NameIDCopyright, sfnt.NameIDDesigner, sfnt.NameIDVendorURL, sfnt.NameIDLicense, sfnt.NameIDLicenseURL} {
		if line, err := font.Name(nil, id); err == nil {
			lines = append(lines, line)
		}
	}
	if len(lines) > 0 {
		n[heading] = strings.Join(lines, "\n")
	}
	return nil
}

func (m *goModule) heading(path string) string {
	return fmt.Sprintf("%s %s: %s", m.Path, m.Version, filepath.ToSlash(path[len(m.Dir)+1:]))
}
