// Package report sums up a station's records, and writes them as text, JSON, CSV or a web page.
package report

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/station/records"
)

// Format is a kind of report, named as its file's extension.
type Format string

// The formats. CSV and Lines hold every attempt, and the others a Summary.
const (
	Text  Format = "txt"
	JSON  Format = "json"
	HTML  Format = "html"
	CSV   Format = "csv"
	Lines Format = "jsonl"
)

// FormatOf picks the format by the extension of path.
func FormatOf(path string) (Format, error) {
	format := Format(strings.ToLower(strings.TrimPrefix(filepath.Ext(path), ".")))
	if !slices.Contains([]Format{Text, JSON, HTML, CSV, Lines}, format) {
		return "", fmt.Errorf("the name %s tells no format: end it in .txt, .json, .html, .csv or .jsonl", path)
	}
	return format, nil
}

// Write reports on the attempts that pass the filter. Its memory does not grow with their number.
func Write(ctx context.Context, w io.Writer, store *records.Store, filter records.Filter, format Format) error {
	switch attempts := store.Attempts(ctx, filter, records.OldestFirst, 0); format {
	case CSV:
		return writeCSV(w, attempts)
	case Lines:
		return writeLines(w, attempts)
	}
	summary, err := summarise(ctx, store, filter)
	switch {
	case err != nil:
		return err
	case format == HTML:
		return writeHTML(w, summary)
	case format == JSON:
		encoder := json.NewEncoder(w)
		encoder.SetIndent("", "  ")
		return encoder.Encode(summary)
	}
	return writeText(w, summary)
}
