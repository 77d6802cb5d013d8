package capture

import (
	"archive/zip"
	"bytes"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
)

var protocol = Protocol{
	IsRead:     func(code byte) bool { return code == 0x71 },
	MayRefresh: func(code byte) bool { return code == 0x12 },
}

func section(data []byte) *io.SectionReader {
	return io.NewSectionReader(bytes.NewReader(data), 0, int64(len(data)))
}

func read[T string | []byte](name string, data T, channels string) (*Capture, error) {
	kind := Sniff(filepath.Ext(name), []byte(data))
	if kind == None {
		return nil, fmt.Errorf("%s is no capture", name)
	}
	return Read(kind, section([]byte(data)), channels, protocol)
}

// transcript gives commands as "20:0017 12", with ! after one that is damaged.
func transcript(c *Capture) string {
	var parts []string
	for _, command := range c.Commands {
		text := strings.TrimSuffix(fmt.Sprintf("%02X:%X", command.Code, command.Data), ":")
		if command.Code == bus.HardReset {
			text = "reset"
		}
		if command.Damage != "" {
			text += "!"
		}
		parts = append(parts, text)
	}
	return strings.Join(parts, " ")
}

// The channels of a signal.
const (
	pinBusy = 1 << iota
	pinCS
	pinSDA
	pinRST
	pinSCK
	pinDC
)

var (
	named   = []string{"BUSY_N", "EPD_CS", "DIN", "RES#", "SPI clock", "D/C"}
	unnamed = []string{"D0", "D1", "D2", "D3", "D4", "D5"}
)

// signal is a bus, sampled at 1 MHz.
type signal struct {
	samples              []byte
	threeWires, bytewise bool
}

func (s *signal) hold(samples int, set, cleared byte) {
	levels := byte(pinBusy | pinCS | pinRST)
	if len(s.samples) > 0 {
		levels = s.samples[len(s.samples)-1]
	}
	s.samples = append(s.samples, bytes.Repeat([]byte{levels&^cleared | set}, samples)...)
}

func (s *signal) bits(value, count int) {
	for bit := count - 1; bit >= 0; bit-- {
		s.hold(1, byte(value>>bit&1*pinSDA), pinSCK|pinSDA|pinCS)
		s.hold(1, pinSCK, 0)
	}
}

func (s *signal) deselect() {
	s.hold(1, 0, pinSCK)
	s.hold(2, pinCS, 0)
}

func (s *signal) send(words ...byte) {
	for i, w := range words {
		if s.threeWires {
			s.bits(min(i, 1)<<8|int(w), 9)
		} else {
			s.hold(1, byte(min(i, 1)*pinDC), pinDC|pinSCK)
			s.bits(int(w), 8)
		}
		if s.bytewise || i == len(words)-1 {
			s.deselect()
		}
	}
}

const played = "reset 00:3F 20:A5170001 30:3C 12 02"

// play sends what played says, and a read. BUSY is low for 2 ms.
func (s *signal) play() *signal {
	s.hold(10, 0, 0)
	s.hold(100, 0, pinRST)
	s.hold(10, pinRST, 0)
	s.send(0x00, 0x3F)
	s.send(0x20, 0xA5, 0x17, 0x00, 0x01)
	s.send(0x71, 0x55)
	s.send(0x30, 0x3C)
	s.send(0x12)
	s.hold(2000, 0, pinBusy)
	s.hold(10, pinBusy, 0)
	s.send(0x02)
	return s
}

func (s *signal) eachChange(visit func(at int, levels byte)) {
	for at, levels := range s.samples {
		if at == 0 || levels != s.samples[at-1] {
			visit(at, levels)
		}
	}
}

func (s *signal) csv(names []string) []byte {
	text := []byte("Time [s]," + strings.Join(names, ","))
	s.eachChange(func(at int, levels byte) {
		text = fmt.Appendf(text, "\n%.9f", float64(at-50)/1e6) // times before the trigger are negative
		for i := range names {
			text = fmt.Appendf(text, ",%d", levels>>i&1)
		}
	})
	return text
}

func (s *signal) vcd(names []string) []byte {
	text := []byte("$date today $end\n$timescale\n 10ns\n$end\n$scope module a $end $var reg 8 % count [7:0] $end\n")
	ids := []string{"#", "$", "b", "1", "x0", "!"}
	for i, name := range names {
		text = fmt.Appendf(text, "$var wire 1 %s %s $end\n", ids[i], name)
	}
	text = append(text, "$upscope $end $enddefinitions $end\n$dumpvars x# z$ bxx % $end $comment #9 $end\n"...)
	s.eachChange(func(at int, levels byte) {
		text = fmt.Appendf(text, "#%d b101 %%\n", at*100)
		for i := range names {
			text = fmt.Appendf(text, "%d%s\n", levels>>i&1, ids[i])
		}
	})
	return text
}

func metadata(names []string, size int) string {
	text := fmt.Sprintf("[global]\n[device 1]\ncapturefile = logic-1\nunitsize = %d\nsamplerate = 1 MHz\n", size)
	for i, name := range names {
		text += fmt.Sprintf("probe%d = %s\n", 8*(size-1)+i+1, name)
	}
	return text
}

// session has samples of three bytes, in eleven chunks that end within one.
func (s *signal) session(tb testing.TB, names []string) []byte {
	var wide []byte
	for i, levels := range s.samples {
		wide = append(wide, byte(i), 0, levels)
	}
	members := map[string]string{"metadata": metadata(names, 3)}
	for i := range 11 {
		members[fmt.Sprint("logic-1-", i+1)] = string(wide[len(wide)*i/11 : len(wide)*(i+1)/11])
	}
	return archive(tb, members)
}

func archive(tb testing.TB, members map[string]string) []byte {
	var out bytes.Buffer
	w := zip.NewWriter(&out)
	for name, content := range members {
		member, err := w.Create(name)
		require.NoError(tb, err)
		_, err = io.WriteString(member, content)
		require.NoError(tb, err)
	}
	require.NoError(tb, w.Close())
	return out.Bytes()
}
