package lutfile

import (
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lut"
)

// Format is a kind of file that can be loaded and saved.
type Format struct {
	Name       string
	Extensions []string // in lower case, with the dot
	Image      bool     // it holds the bytes of an OTP
	Source     bool     // it is driver source
	OneRange   bool     // a project of several ranges needs SaveOptions.Range
}

// format is a Format with its codec. Errors of decode and encode name the file.
type format struct {
	Format
	decode func(name string, data []byte, o LoadOptions) (*File, error)
	encode func(name string, p *lut.Project) ([]byte, []string, error)

	takesBase bool
	image     imageCodec
}

var (
	projectFormat = &format{Format: Format{Name: "Project", Extensions: []string{".toml"}}, decode: decodeProject, encode: encodeProject}
	setFormat     = &format{
		Format: Format{Name: "Register set", Extensions: []string{".json"}, OneRange: true},
		decode: decodeRegisterSet, encode: encodeRegisterSet,
	}
	csvFormat = &format{
		Format: Format{Name: "Table", Extensions: []string{".csv", ".tsv"}},
		decode: decodeCSV, encode: encodeCSV, takesBase: true,
	}
	workbookFormat = &format{
		Format: Format{Name: "Workbook", Extensions: []string{".xlsx"}},
		decode: decodeWorkbook, encode: encodeWorkbook, takesBase: true,
	}
	rawFormat      = imageFormat("OTP image", ".bin", imageCodec{readRaw, writeRaw})
	intelHexFormat = imageFormat("Intel HEX", ".hex", imageCodec{readIntelHex, writeIntelHex})
	hexDumpFormat  = imageFormat("Hex dump", ".txt", imageCodec{readHexDump, writeHexDump})
	sourceFormat   = &format{
		Format: Format{Name: "Driver source", Extensions: sourceExtensions, Source: true},
		decode: decodeSourceFile, encode: encodeSource,
	}

	formats = []*format{projectFormat, csvFormat, workbookFormat, setFormat, rawFormat, intelHexFormat, hexDumpFormat, sourceFormat}
)

// Formats lists the formats, the project's own first.
func Formats() []Format {
	list := make([]Format, len(formats))
	for i, f := range formats {
		list[i] = f.Format
		list[i].Extensions = slices.Clone(f.Extensions)
	}
	return list
}

// Extensions lists the extensions of all formats.
func Extensions() (extensions []string) {
	for _, f := range formats {
		extensions = append(extensions, f.Extensions...)
	}
	return extensions
}

// IsImage reports whether the extension of path is that of an OTP image.
func IsImage(path string) bool {
	f := formatByName(path)
	return f != nil && f.Image
}

func extension(name string) string { return strings.ToLower(filepath.Ext(name)) }

func formatByName(name string) *format {
	for _, f := range formats {
		if slices.Contains(f.Extensions, extension(name)) {
			return f
		}
	}
	return nil
}

func formatToWrite(name string) (*format, error) {
	if f := formatByName(name); f != nil {
		return f, nil
	}
	return nil, fmt.Errorf("%s: the name does not tell the format: end it in one of %s", name, strings.Join(Extensions(), " "))
}

func decodeSourceFile(name string, data []byte, o LoadOptions) (*File, error) {
	text, _, err := textfile.Decode(data)
	if err != nil {
		return nil, named(name, err)
	}
	return decodeSource(name, text, o)
}
