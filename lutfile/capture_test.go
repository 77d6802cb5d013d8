package lutfile_test

import (
	"fmt"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/textfile"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/lutfile/internal/source"
)

// upload is a log of five tables that play for some frames.
func upload(frames int) (log string) {
	for i, levels := range []byte{0x00, 0x00, 0x80, 0x40, 0x00} {
		log += fmt.Sprintf("Cmd 0x%02X\n0x%02X 0x%02X 0x00 0x00 0x00 0x01\n", 0x20+i, levels, frames)
	}
	return log
}

const (
	startUp = "reset\nCmd 0x00\n0x3F\nCmd 0x30\n0x3C\n"
	refresh = "Cmd 0x12\n"
)

func framesOf(file *lutfile.File) int { return file.Project.Ranges[0].Frames(file.Project.Chip) }

func TestALogOrAnExportGivesItsWaveform(t *testing.T) {
	o := options{Chip: chipNamed(t, "uc8176")}
	for _, path := range []string{"testdata/serial-log.txt", "testdata/analyser-export.csv"} {
		file, err := lutfile.Load(path, o)
		require.NoError(t, err, path)
		assert.Equal(t, 23, framesOf(file), path)
		assert.Contains(t, notesOf(file), "the capture shows no reset")

		_, err = lutfile.Load(path, options{})
		require.ErrorIs(t, err, lutfile.ErrNeedChip)
	}
	assert.Equal(t, "uc8176", decoded(t, "pasted", "panel is UC8176\n"+upload(23), options{}).Project.Chip.ID)
}

func TestEachUploadIsASet(t *testing.T) {
	o := options{Chip: chipNamed(t, "uc8176")}
	log := startUp + upload(10) + refresh + upload(20) + refresh + "Cmd 0x20\n0x00 0x1E 0x00 0x00 0x00 0x01\n" + refresh
	sets, err := lutfile.ListSets("a.log", []byte(log), o)
	require.NoError(t, err)
	require.Len(t, sets, 3)
	assert.Equal(t, []int{6, 17, 28}, []int{sets[0].Line, sets[1].Line, sets[2].Line})
	assert.Equal(t, sets[1].Project.Ranges[0].Tables[2], sets[2].Project.Ranges[0].Tables[2], "the chip keeps what is not sent again")
	refused(t, "a.log", log, o, "give --set with one of upload1, upload2, upload3")
	assert.Equal(t, 20, framesOf(decoded(t, "a.log", log, options{Chip: o.Chip, Set: "upload2"})))

	again := decoded(t, "a.log", startUp+upload(5)+upload(10)+refresh+upload(10)+refresh, o)
	assert.Equal(t, 10, framesOf(again))
	assert.Contains(t, notesOf(again), "of the 3 uploads, upload2 is taken")
}

func TestAnUploadKeepsTheTablesThatWereSentLast(t *testing.T) {
	table := func(command, frames int) string {
		return fmt.Sprintf("Cmd 0x%02X\n0x00 0x%02X 0x00 0x00 0x00 0x01\n", command, frames) + refresh
	}
	log := startUp + upload(10) + refresh + table(0x24, 30) + table(0x20, 20) + "reset\n" + table(0x20, 5)
	sets, err := lutfile.ListSets("uc8176.log", []byte(log), options{})
	require.NoError(t, err)
	var frames []int
	for _, s := range sets {
		frames = append(frames, s.Project.Ranges[0].Frames(s.Project.Chip))
	}
	assert.Equal(t, []int{10, 30, 30, 5}, frames)
}

func TestNoRegisterIsTakenForARead(t *testing.T) {
	for _, c := range chip.All() {
		for _, register := range c.Registers {
			assert.False(t, source.OnTheWires.IsRead(register.Command), "%s 0x%02X", c, register.Command)
		}
	}
}

func TestNoSettingOutlivesADeepSleep(t *testing.T) {
	o := options{Chip: chipNamed(t, "uc8176")}
	assert.NotContains(t, notesOf(decoded(t, "a.log", startUp+upload(10)+refresh, o)), "0x30 PLL")
	assert.Contains(t, notesOf(decoded(t, "a.log", startUp+"Cmd 0x07\n0xA5\n"+upload(10)+refresh, o)), "0x30 PLL")
}

func TestASpoiltOrCutUploadIsRefused(t *testing.T) {
	whole := upload(23)
	_, late, _ := strings.Cut(whole, "Cmd 0x22")
	early, _, _ := strings.Cut(whole, "Cmd 0x24")
	for log, want := range map[string]string{
		"Cmd 0x22" + late + refresh:              "begins within this upload",
		early:                                    "ends within this upload",
		strings.TrimSuffix(whole, " 0x01\n"):     "register 0x24 gets only 5 bytes at line 9",
		edit(t, whole, "0x80 0x17", "0x80 0x1?"): `command 0x22 at line 5 cannot be trusted: "0x1?", in line 6, is no byte`,
		edit(t, whole, "Cmd 0x23", "Cmd ??"):     "command 0x22 at line 5 cannot be trusted",
		startUp + refresh:                        "no waveform was found in 4 commands",
	} {
		refused(t, "a.log", log, options{Chip: chipNamed(t, "uc8176")}, want)
	}
	block := "Cmd 0x12\nCmd 0x32\n" + strings.Repeat("0x01 ", 153)
	refused(t, "a.log", block, options{}, "give --chip")
	refused(t, "a.log", block[:len(block)-5], options{Chip: chipNamed(t, "ssd1680")}, "ends within this upload")
}

func TestADumpUnderItsCommandsIsADumpStill(t *testing.T) {
	p := starter(t, "gdew042z15", "uc8176")
	dump := "cmd 0x71\ncmd 0xA2\n" + string(encoded(t, "a.txt", p))
	assert.Equal(t, encoded(t, "a.bin", p), decoded(t, "a.txt", dump, options{Chip: p.Chip}).Image)
	refused(t, "a.txt", dump, options{Chip: p.Chip, Channels: "sck=0"}, "--channels is for a capture")
}

// rawExport draws a log of upload's kind as Saleae's raw CSV, with BUSY low for half a second after a refresh.
func rawExport(log string) string {
	text, at, dc := "Time [s],D0,D1,D2,D3,D4\n0,0,0,0,1,1\n", time.Duration(0), 1
	row := func(after time.Duration, sck, sda, cs, busy int) {
		at += after
		text += fmt.Sprintf("%.9f,%d,%d,%d,%d,%d\n", at.Seconds(), sck, sda, dc, cs, busy)
	}
	for word := range strings.FieldsSeq(log) {
		var value int
		if _, err := fmt.Sscanf(word, "0x%X", &value); err != nil {
			dc = 0
			continue
		}
		for bit := 7; bit >= 0; bit-- {
			row(time.Microsecond, 0, value>>bit&1, 0, 1)
			row(time.Microsecond, 1, value>>bit&1, 0, 1)
		}
		if row(time.Microsecond, 0, 0, 1, 1); dc == 0 && value == 0x12 {
			row(time.Microsecond, 0, 0, 1, 0)
			row(500*time.Millisecond, 0, 0, 1, 1)
		}
		dc = 1
	}
	return text
}

func TestBusyStandsBesideThePrediction(t *testing.T) {
	sets, err := lutfile.ListSets("uc8176.csv", []byte(rawExport(startUp+upload(23)+refresh)), options{})
	require.NoError(t, err)
	require.Len(t, sets, 1)
	assert.Equal(t, 500*time.Millisecond, sets[0].Busy)
	assert.Contains(t, sets[0].Notes, "BUSY lasted 500.0 ms at its first refresh, and 460.0 ms is predicted (+8.7 %)")
}

func TestACaptureMayBeLargerThanOtherFiles(t *testing.T) {
	padding := strings.Repeat(strings.Repeat(" ", 1<<16)+"\n", textfile.MaxSize>>16)
	path := written(t, "uc8176.csv", rawExport(startUp+upload(23)+refresh)+padding)
	file, err := lutfile.Load(path, options{Channels: "sck=D0,sda=D1,dc=D2,cs=D3"})
	require.NoError(t, err)
	assert.Equal(t, 23, framesOf(file))

	require.NoError(t, os.Truncate(path, 1<<30+1))
	_, err = lutfile.Load(path, options{})
	require.ErrorContains(t, err, "a capture as text may have 1 GiB")
}

func FuzzCapture(f *testing.F) {
	f.Add(startUp + upload(23) + refresh + upload(2))
	f.Add("write 12\nwrite 32" + strings.Repeat(" 01", 153) + "\nwrite 22 C7\nwrite 20\n")
	f.Fuzz(func(t *testing.T, log string) {
		sets, _ := lutfile.ListSets("uc8176 ssd1680.log", []byte(log), options{})
		for _, s := range sets {
			if s.Err == nil {
				require.NoError(t, s.Project.Validate())
			}
		}
	})
}
