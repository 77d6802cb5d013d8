package lutfile

import (
	"bytes"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"reflect"
	"slices"

	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lutfile/internal/capture"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// captureFormat is only read, so it is not among the formats.
var captureFormat = &format{Format: Format{Name: "Capture", Source: true}, decode: decodeCapture}

// digestMark starts the commands of a capture, as JSON. They stand in for the file, which may
// be too large to hold, and too slow to decode again for each chip or set that is tried.
const digestMark = "lutfile capture digest\n"

// ReadFile returns what Decode and ListSets take for the file at path. That is its content, of up
// to 16 MiB, unless it is a capture: one is streamed, with the Channels of o, and what is returned
// holds only its commands, in a form that is not for storing.
func ReadFile(path string, o LoadOptions) ([]byte, error) {
	if info, err := os.Stat(path); err == nil && info.Mode().IsRegular() {
		if file, err := os.Open(path); err == nil {
			defer file.Close() //nolint:errcheck // it is only read
			if digest, err := digestOf(path, io.NewSectionReader(file, 0, info.Size()), o); digest != nil || err != nil {
				return digest, err
			}
		}
	}
	return textfile.ReadBytes(path) // which also says why it cannot be opened
}

// digested returns the digest of data that is a capture, and any other data as it is.
func digested(name string, data []byte, o LoadOptions) ([]byte, error) {
	if isDigest(data) {
		return data, nil
	}
	digest, err := digestOf(name, io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data))), o)
	switch {
	case digest != nil || err != nil:
		return digest, err
	case o.Channels != "":
		return nil, named(name, errors.New("--channels is for a capture of the wires, and this is none: leave it out"))
	}
	return data, nil
}

func isDigest(data []byte) bool { return bytes.HasPrefix(data, []byte(digestMark)) }

// digestOf returns nil for a file that is no capture.
func digestOf(name string, file *io.SectionReader, o LoadOptions) ([]byte, error) {
	if f := formatByName(name); f != nil && f != csvFormat && f != hexDumpFormat && f != rawFormat {
		return nil, nil
	}
	head, err := io.ReadAll(io.NewSectionReader(file, 0, capture.HeadSize))
	if err != nil {
		return nil, named(name, err)
	}
	kind := capture.Sniff(extension(name), head)
	if kind == capture.None || (kind == capture.CSV || kind == capture.Log) && isTableOrDump(name, head) {
		return nil, nil
	}
	c, err := capture.Read(kind, file, o.Channels, source.OnTheWires)
	if at, ok := errors.AsType[*capture.LineError](err); ok {
		return nil, textfile.At(name, at.Line, err)
	} else if err != nil {
		return nil, named(name, err)
	}
	digest := bytes.NewBufferString(digestMark)
	err = json.NewEncoder(digest).Encode(c)
	return digest.Bytes(), err
}

// isTableOrDump is for text that looks like a capture too, as a dump under the commands that read it does.
func isTableOrDump(name string, head []byte) bool {
	text, ok := asTextFile(head)
	if !ok || hasHeader(text) {
		return ok
	}
	d, err := readHexDump(name, text)
	return err == nil && len(head) < capture.HeadSize && len(chipsForDump(len(d.bytes))) > 0
}

// findSets reads driver source, or the digest of a capture.
func findSets(name string, text []byte, o source.Options) ([]source.Set, error) {
	if !isDigest(text) {
		return source.Read(name, string(text), o)
	}
	var c capture.Capture
	if err := json.Unmarshal(text[len(digestMark):], &c); err != nil {
		return nil, err
	}
	return source.ReadCapture(name, &c, o)
}

// decodeCapture needs no --set where the firmware plays only one waveform, however often it sends it.
func decodeCapture(name string, digest []byte, o LoadOptions) (*File, error) {
	if o.Set != "" {
		return decodeSource(name, digest, o)
	}
	sets, err := readSource(name, digest, o)
	if err != nil {
		return nil, err
	}
	played := slices.DeleteFunc(slices.Clone(sets), func(s source.Set) bool { return !s.Played })
	note := "of the %d uploads, %s is taken: no refresh plays another waveform"
	if len(played) == 0 {
		played, note = sets, "of the %d uploads, %s is taken: they are all the same"
	}
	if slices.ContainsFunc(played, func(s source.Set) bool { return !reflect.DeepEqual(s.Project, played[0].Project) }) {
		return nil, named(name, fmt.Errorf("%w: give --set with one of %s; lutctl list shows them", ErrNeedSet, setNames(sets)))
	}
	o.Set = played[0].Name
	file, err := decodeSource(name, digest, o)
	if err == nil && len(sets) > 1 {
		file.Notes = append(file.Notes, fmt.Sprintf(note, len(sets), o.Set))
	}
	return file, err
}
