package capture

import (
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const (
	listHeader  = "Time [s], Analyzer Name, Decoded Protocol Result\n"
	wordsHeader = "Time [s],Packet ID,MOSI,MISO\n"
	tableHeader = "name,type,start_time,duration,\"mosi\",\"miso\"\n"
)

// Each is command 0x20 with 00 17, and then command 0x12.
var (
	exports = []string{
		listHeader + "0.1,SPI,MOSI: 0x020\n0.2,SPI,MOSI: 0x100\n0.25,I2C,Start\n0.3,SPI,MOSI: 0x117\n0.4,SPI,MOSI: 0x012\n",
		listHeader + "1,SPI,MOSI: 0x20;  MISO: 0x00\n2,SPI,MOSI: 0x00;  MISO: 0xFF\n3,SPI,MOSI: 0x17;  MISO: 0xFF\n4,SPI,MOSI: 0x12;  MISO: 0x00",
		wordsHeader + "1,,32,\n2,,256,\n3,,0b 1 0001 0111,\n4,,'18' (0x12),\n",
		"A title\r\n\r\nTime [s];Packet ID;MOSI;MISO\r\n0,1;0;0x20;0x00\r\n0,2;0;0x00;0xFF\r\n;;;\r\n0,3;0;0x17;0xFF\r\n0,4;1;0x12;0x00\r\n",
		tableHeader + "\"SPI\",\"enable\",0,1e-08,,\n\"SPI\",\"result\",8.5e-08,1,0x20,0x00\n\"SPI\",\"result\",1,1,0x00,0xFF\n" +
			"\"SPI\",\"result\",2,1,0x17,0xFF\n\"SPI\",\"disable\",3,1,,\n\"SPI\",\"result\",4,1,0x12,0x00\n",
	}
	logs = []string{
		"12:00:01 cmd 0x20\n12:00:01 00:17\n12:00:02 cmd 0x12",
		"Cmd 0x20\n0x00 0x17\nBusy...\nCmd 0x12\n",
		"\uFEFFwrite 20 00 17\r\nread 71 03\r\nsleep 10ms\r\nwait\r\nwrite 12\r\n",
		"\xFF\xFE" + strings.Join(strings.Split("C:20\rD:00\rD:17\rC:12\r", ""), "\x00") + "\x00",
		"12:00:01.250 -> CMD: 0x20 (LUTC)\n12:00:01.251 -> DATA: 0x0\n12:00:01.251 -> DATA: 0x17\n12:00:01.252 -> CMD: 0x12\n",
		"\x1b[0;32mI (312) epd: cmd=0x20 data=[0x00, 0x17]\x1b[0m\nI (320) epd: temperature 23 C\nI (340) epd: cmd=0x12\n",
		"[12:00:01][V][epd:88]: Command: 0x20, Length: 2, Data: 00.17\n[12:00:01][V][epd:88]: Command: 0x12\n",
		"[    1.500000] EPD_SendCommand 0x20\n[00 17]\ncommand 0x71\ndata 02\nEPD_SendCommand 0x12\n",
	}
)

func TestExportsAndLogsInEachForm(t *testing.T) {
	for _, text := range append(exports[:len(exports):len(exports)], logs...) {
		c, err := read("a.txt", text, "")
		require.NoError(t, err, text)
		assert.Equal(t, "20:0017 12", transcript(c), text)
	}
}

func TestWhatALogLeavesInDoubtIsMarked(t *testing.T) {
	for log, want := range map[string]string{
		"cmd 0x20\n0 23 128":              "20:001780",
		"cmd 0x20\n0 17 A0":               "20:0017A0",
		"cmd 0x20\n0x00: 0x01 0x02":       "20!",
		"cmd 0x20\n17 40":                 "20!",
		"cmd 0x20\n0x01\n42":              "20:01!",
		"cmd 0x20\n0x01 0x100":            "20:01!",
		"cmd 0x20\n0x01 0x02 ...":         "20:0102!",
		"cmd 0x20 (3 bytes)\n0x01 0x02":   "20:0102!",
		"cmd 0x20\nlut is 01 02 03 04 05": "20!",
	} {
		c, err := read("a.log", log+"\ncmd 0x12\n", "")
		require.NoError(t, err, log)
		assert.Equal(t, want+" 12", transcript(c), log)
	}
}

func TestTextThatCannotBeReadIsRefused(t *testing.T) {
	for text, want := range map[string]string{
		wordsHeader + "1,,0x20,0xFF\n2,,0x00,0xFF\n":          "does not tell commands from data",
		wordsHeader + "1,,'0',\n":                             "to hexadecimal",
		wordsHeader + "1,,0x200,\n":                           "no word of 8 or 9 bits",
		wordsHeader + "2,,0x020,\n1,,0x100,\n":                "does not follow that of line 2",
		listHeader + "1,A,MOSI: 0x020\n2,B,MOSI: 0x100\n":     `two analysers, "A" and "B"`,
		"cmd 20\n10 17\ncmd 12\n":                             "hexadecimal or decimal",
		strings.Repeat("cmd 0x12\n", maxCommands+1):           "more than 200000 commands",
		"send_command(0x20)\nsend_command(0x21)\n":            "is no capture",
		"// cmd 0x20\n0x00, 0x17,\n// cmd 0x21\n0x00, 0x17\n": "is no capture",
	} {
		_, err := read("a.txt", text, "")
		require.ErrorContains(t, err, want)
	}
}

func FuzzCSV(f *testing.F) {
	s := new(signal)
	s.send(0x20, 0x55)
	f.Add(s.csv(named))
	for _, text := range exports {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) { fuzzRead(t, CSV, data) })
}

func FuzzLog(f *testing.F) {
	for _, text := range logs {
		f.Add([]byte(text))
	}
	f.Fuzz(func(t *testing.T, data []byte) { fuzzRead(t, Log, data) })
}
