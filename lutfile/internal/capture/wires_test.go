package capture

import (
	"bytes"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/internal/testkit/corpus"
	"github.com/lutstudio/lutstudio/internal/testkit/sigrok"
)

func TestEveryFormatAndWiringGivesTheSameCommands(t *testing.T) {
	for _, s := range []*signal{{}, {bytewise: true}, {threeWires: true}, {threeWires: true, bytewise: true}} {
		s.play()
		for _, names := range [][]string{named, unnamed} {
			for name, data := range map[string][]byte{"a.sr": s.session(t, names), "a.txt": s.vcd(names), "a.csv": s.csv(names)} {
				which := fmt.Sprint(name, names, s.threeWires, s.bytewise)
				c, err := read(name, data, "")
				require.NoError(t, err, which)
				require.Equal(t, played, transcript(c), which)
				assert.Equal(t, 2*time.Millisecond, c.Commands[4].Busy, which)
				assert.Equal(t, names[0] == "D0", len(c.Notes) > 0, "only a guess is noted: %s %v", which, c.Notes)
			}
		}
	}
}

func TestChannelsAreGivenOrAskedFor(t *testing.T) {
	s := new(signal).play()
	for channels, want := range map[string]string{
		"sck=D4, SDA=2,dc=channel 5,cs=d1": played,
		"dc=D5,cs=none":                    played,
		"rst=none":                         strings.TrimPrefix(played, "reset "),
	} {
		c, err := read("a.csv", s.csv(unnamed), channels)
		require.NoError(t, err, channels)
		assert.Equal(t, want, transcript(c), channels)
	}
	for channels, want := range map[string]string{
		"sck":           `"sck" is not WIRE=CHANNEL`,
		"sck=D9":        "the capture has D0, D1, D2, D3, D4, D5",
		"sck=D4,sda=D4": "D4 is given for two wires",
		"sck=D4,clk=D3": "sck is given twice",
	} {
		_, err := read("a.csv", s.csv(unnamed), channels)
		require.ErrorContains(t, err, want)
	}
	_, err := read("a.csv", s.csv(unnamed[:5]), "")
	require.ErrorContains(t, err, "which channel is DC: give --channels")

	for i, levels := range s.samples { // a second data line
		s.samples[i] |= levels & pinSDA << 4
	}
	_, err = read("a.csv", s.csv(append(unnamed[:6:6], "D6")), "")
	require.ErrorContains(t, err, "which channel is SDA")
}

func TestAMissedEdgeSpoilsItsCommand(t *testing.T) {
	s := new(signal).play()
	s.send(0x21, 0x01)
	s.bits(0x7F, 7)
	s.deselect()
	s.send(0x22, 0x02)
	c, err := read("a.csv", s.csv(named), "")
	require.NoError(t, err)
	assert.Equal(t, played+" 21:01! 22:02", transcript(c))
}

func TestACommandThatIsLostAfterAReadLeavesAMark(t *testing.T) {
	s := new(signal).play()
	s.send(0x71, 0x55)
	s.hold(1, 0, pinDC)
	s.bits(0x20, 7)
	s.deselect()
	s.send(0x21, 0x02)
	c, err := read("a.csv", s.csv(named), "")
	require.NoError(t, err)
	assert.Equal(t, played+"! 21:02", transcript(c))
}

func TestAReplyWithoutDCBitsIsNoCommand(t *testing.T) {
	s := (&signal{threeWires: true}).play()
	s.bits(0x071, 9)
	s.bits(0x1010101010, 40)
	s.deselect()
	s.send(0x30, 0x01)
	c, err := read("a.csv", s.csv(named), "")
	require.NoError(t, err)
	assert.Equal(t, played+" 30:01", transcript(c))
}

func TestBusyIsNotTakenForReset(t *testing.T) {
	s := new(signal)
	s.hold(10, 0, 0)
	s.send(0x30, 0x3C)
	s.send(0x04)
	s.hold(2000, 0, pinBusy)
	s.hold(10, pinBusy, 0)
	s.send(0x20, 0xA5, 0x55)
	c, err := read("a.csv", s.csv(unnamed), "")
	require.NoError(t, err)
	assert.Equal(t, "30:3C 04 20:A555", transcript(c))
}

func TestABusyThatOutlastsTheCaptureIsNotMeasured(t *testing.T) {
	s := new(signal).play()
	s.send(0x12)
	s.hold(500, 0, pinBusy)
	c, err := read("a.csv", s.csv(named), "")
	require.NoError(t, err)
	assert.Zero(t, c.Commands[len(c.Commands)-1].Busy)
}

func TestBrokenFilesSayWhatIsWrong(t *testing.T) {
	s := new(signal).play()
	whole, dump, table := s.session(t, named), string(s.vcd(named)), string(s.csv(named))
	for _, c := range []struct{ name, data, want string }{
		{"a.sr", string(whole[:len(whole)/2]), "no whole sigrok session"},
		{"a.sr", string(archive(t, map[string]string{"metadata": metadata(named, 1)})), "no logic samples"},
		{"a.sr", string(archive(t, map[string]string{"metadata": metadata(named, 1), "logic-1-2": "a"})), "logic-1-1 is missing"},
		{"a.sr", string(archive(t, map[string]string{"metadata": metadata(named, 9), "logic-1": "a"})), `its unitsize is "9"`},
		{"a.vcd", dump[:60], "no $enddefinitions"},
		{"a.vcd", dump + "#5", `"#5" is no time that follows`},
		{"a.vcd", dump + "#18446744073719551616", "is no time"},
		{"a.vcd", dump + "#9999999.5", "is no time"},
		{"a.vcd", dump + "1?", `no $var declares the wire "?"`},
		{"a.csv", table + "\n9,0,1", `DIN is "", not 0, 1 or X`},
		{"a.csv", table + "\n0,0,1,0,0,0,0", "the time runs backwards"},
		{"a.sal", "PK", "export the raw data"},
	} {
		_, err := read(c.name, c.data, "")
		require.ErrorContains(t, err, c.want)
	}
}

func wordsOf(t *testing.T, kind Kind, data []byte) (words []int) {
	c := &collector{protocol: protocol, watch: func(w word) {
		if words = append(words, int(w.value)); w.isData {
			words[len(words)-1] |= sigrok.IsData
		}
	}}
	require.NoError(t, c.read(kind, section(data), ""))
	return words
}

func TestRealCapturesDecodeAsInSigrok(t *testing.T) {
	for _, c := range []struct {
		name, clock string
		kind        Kind
	}{{"st7735.sr", "SCLK", Session}, {"st7735_snippet.sr", "SCLK", Session}, {"st7735_snippet.vcd", "SCLK", VCD}, {"ssd1306-spi.sr", "CLK", Session}} {
		if testing.Short() && !strings.Contains(c.name, "snippet") { // sigrok takes seconds
			continue
		}
		want := sigrok.Words(t, corpus.Path(t, "captures/"+c.name), c.clock, "MOSI", "DC", "CS")
		require.Greater(t, len(want), 200)
		assert.Equal(t, want, wordsOf(t, c.kind, corpus.Read(t, "captures/"+c.name)), c.name)
		t.Logf("%s: %d words", c.name, len(want))
	}
}

func TestRealWiresAreFoundWithoutTheirNames(t *testing.T) {
	for _, name := range []string{"st7735.sr", "st7735_snippet.sr", "ssd1306-spi.sr"} {
		r, err := openSession(section(corpus.Read(t, "captures/"+name)))
		require.NoError(t, err)
		byName, byBehaviour := &wiring{recording: r}, &wiring{recording: r}
		byName.findByName()
		require.NoError(t, byBehaviour.survey(), name)
		assert.Equal(t, byName.of[:rst], byBehaviour.of[:rst], name)
	}
}

// BenchmarkSession reads 100 million samples, of a bus that is mostly idle and of one that never rests.
func BenchmarkSession(b *testing.B) {
	const samples = 100_000_000
	image := make([]byte, 15000)
	for i := range image {
		image[i] = byte(i * i >> 3)
	}
	for name, idle := range map[string]int{"idle": 4_000_000, "busy": 0} {
		s := new(signal).play()
		s.send(append([]byte{0x13}, image...)...)
		s.hold(idle, 0, 0)
		members, chunk := map[string]string{"metadata": metadata(unnamed, 1)}, string(s.samples)
		for i := 0; i*len(chunk) < samples; i++ {
			members[fmt.Sprint("logic-1-", i+1)] = chunk
		}
		data := archive(b, members)
		b.Run(name, func(b *testing.B) {
			b.ReportAllocs() // all that is allocated, which bounds the peak
			for b.Loop() {
				c, err := read("a.sr", data, "")
				require.NoError(b, err)
				require.Len(b, c.Commands, 7*(len(members)-1))
			}
		})
	}
}

// sigrokVCD is as sigrok writes it: a line for each time, with only the wires that change.
func (s *signal) sigrokVCD() []byte {
	text := []byte("$timescale 10 ns $end\n")
	for i, name := range named {
		text = fmt.Appendf(text, "$var wire 1 %c %s $end\n", '!'+i, name)
	}
	text = append(text, "$enddefinitions $end"...)
	last := ^s.samples[0]
	s.eachChange(func(at int, levels byte) {
		text = fmt.Appendf(text, "\n#%d", at*100)
		for i := range named {
			if (levels^last)>>i&1 != 0 {
				text = append(text, ' ', '0'+levels>>i&1, byte('!'+i))
			}
		}
		last = levels
	})
	return text
}

func TestALongVCDKeepsItsTokensAndLines(t *testing.T) {
	s := new(signal)
	s.send(bytes.Repeat([]byte{0x13}, 2000)...)
	dump := s.play().sigrokVCD()
	c, err := read("a.vcd", dump, "")
	require.NoError(t, err)
	assert.Equal(t, "13:"+strings.Repeat("13", longestData)+" "+played, transcript(c))

	_, err = read("a.vcd", append(dump, " 1?"...), "")
	var at *LineError
	require.ErrorAs(t, err, &at)
	assert.Equal(t, bytes.Count(dump, []byte("\n"))+1, at.Line)
}

// BenchmarkText reads five million changes, as text costs by its length and not by its samples.
func BenchmarkText(b *testing.B) {
	s := new(signal).play()
	s.send(bytes.Repeat([]byte{0x13}, 5_000_000/16)...)
	for name, data := range map[string][]byte{"a.vcd": s.sigrokVCD(), "a.csv": s.csv(named)} {
		b.Run(name, func(b *testing.B) {
			b.SetBytes(int64(len(data)))
			for b.Loop() {
				_, err := read(name, data, "")
				require.NoError(b, err)
			}
		})
	}
}

func fuzzRead(t *testing.T, kind Kind, data []byte) {
	c, err := Read(kind, section(data), "", protocol)
	if err != nil {
		return
	}
	for _, command := range c.Commands {
		require.Positive(t, command.Line)
		require.GreaterOrEqual(t, command.Busy, time.Duration(0))
		require.NotEqual(t, 0x71, command.Code, "a read is no write")
	}
}

func FuzzSession(f *testing.F) {
	f.Add(metadata(unnamed, 1), slices.Compact(new(signal).play().samples))
	f.Add(metadata(named, 2), bytes.Repeat([]byte{0, 0, 0, pinSCK}, 20))
	f.Fuzz(func(t *testing.T, metadata string, samples []byte) {
		fuzzRead(t, Session, archive(t, map[string]string{"metadata": metadata, "logic-1": string(samples)}))
	})
}

func FuzzVCD(f *testing.F) {
	s := new(signal)
	s.send(0x12)
	s.send(0x20, 0x55)
	f.Add(s.vcd(named))
	f.Add(s.vcd(unnamed))
	f.Fuzz(func(t *testing.T, data []byte) { fuzzRead(t, VCD, data) })
}
