package cli

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// FormatOf returns the format that the extension of path picks, or the zero Format.
func FormatOf(path string) lutfile.Format {
	for _, f := range lutfile.Formats() {
		if slices.Contains(f.Extensions, strings.ToLower(filepath.Ext(path))) {
			return f
		}
	}
	return lutfile.Format{}
}

// Save writes a project, unless that would replace a driver, and prints the notes.
func Save(cmd *cobra.Command, path string, p *lut.Project, o lutfile.SaveOptions) error {
	if err := KeepDriver(path); err != nil {
		return err
	}
	notes, err := lutfile.Save(path, p, o)
	if err == nil {
		Notes(cmd, notes)
	}
	return err
}

// KeepDriver refuses to write an export over someone's code.
func KeepDriver(path string) error {
	if lutfile.IsDriver(path) {
		return fmt.Errorf("%s would be replaced whole, and its code lost: write to another file, and put that into the driver with lutctl patch", path)
	}
	return nil
}
