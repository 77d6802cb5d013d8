//go:build bridge && linux

package firmware_test

import (
	"bufio"
	"bytes"
	"encoding/base64"
	"fmt"
	"os"
	"os/exec"
	"path/filepath"
	"slices"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/creack/pty"
	"github.com/stretchr/testify/require"
	"golang.org/x/sys/unix"
	"golang.org/x/term"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
)

// kind is what a board runs.
type kind string

const (
	microPython   kind = "micropython"
	circuitPython kind = "circuitpython" // MicroPython with stand-ins for CircuitPython's modules
	arduino       kind = "arduino"
)

// eachAgent runs a test on both agents.
func eachAgent(t *testing.T, test func(*testing.T, kind), more ...kind) {
	for _, k := range append([]kind{microPython, arduino}, more...) {
		t.Run(string(k), func(t *testing.T) { test(t, k) })
	}
}

// board is an emulated microcontroller with a simulated panel, at the end of a cable that a test can tamper with.
type board struct {
	t     *testing.T
	kind  kind
	panel *sim.Panel
	dir   string

	port, cable  *os.File     // the pty that the host opens, and its other end
	uart, serial *os.File     // the same for the board
	carried      atomic.Int64 // bytes both ways, less the repeats that a slow emulator causes
	pieceSize    atomic.Int64 // of the latest read
	stop         func()

	mu                   sync.Mutex
	high                 [sim.Power + 1]bool
	edges                map[sim.Wire][]edge
	onRequest, onReplies func([]byte) []byte
}

func rawPty(t *testing.T) (far, near *os.File) {
	far, near, err := pty.Open()
	require.NoError(t, err)
	_, err = term.MakeRaw(int(near.Fd()))
	require.NoError(t, err)
	// Only a file that does not block can be closed under a read.
	fd, err := unix.FcntlInt(far.Fd(), unix.F_DUPFD_CLOEXEC, 0)
	require.NoError(t, err)
	require.NoError(t, far.Close())
	require.NoError(t, unix.SetNonblock(fd, true))
	far = os.NewFile(uintptr(fd), "pty")
	t.Cleanup(func() { _, _ = far.Close(), near.Close() })
	return far, near
}

func newBoard(t *testing.T, k kind, chipID string) *board {
	c, err := chip.ByID(chipID)
	require.NoError(t, err)
	b := &board{t: t, kind: k, dir: t.TempDir(), edges: map[sim.Wire][]edge{}}
	b.panel, err = sim.New(c)
	require.NoError(t, err)
	b.cable, b.port = rawPty(t)
	b.uart, b.serial = rawPty(t)
	go b.carry(b.cable, b.uart, '#', &b.onRequest)
	go b.carry(b.uart, b.cable, '@', &b.onReplies)
	b.boot()
	t.Cleanup(func() { b.stop() })
	return b
}

func (b *board) boot() {
	testdata, err := filepath.Abs("testdata")
	require.NoError(b.t, err)
	cmd := exec.Command("micropython", "-i", "-c", fmt.Sprintf("__import__('standin').%s()", b.kind))
	cmd.Env, cmd.Stdout = append(os.Environ(), "MICROPYPATH="+testdata), b.serial
	if b.kind == arduino {
		require.NoError(b.t, buildUno())
		cmd = exec.Command(filepath.Join(built, "uno"), filepath.Join(built, "sketch.elf"))
	}
	events, eventsIn, err := os.Pipe()
	require.NoError(b.t, err)
	levelsOut, levels, err := os.Pipe()
	require.NoError(b.t, err)
	cmd.Dir, cmd.Stdin, cmd.Stderr, cmd.ExtraFiles = b.t.TempDir(), b.serial, cmd.Stdout, []*os.File{eventsIn, levelsOut}
	cmd.SysProcAttr = &unix.SysProcAttr{Pdeathsig: unix.SIGKILL}
	require.NoError(b.t, cmd.Start(), "scripts/install-bridge-tools.sh installs what these tests need")
	_, _ = eventsIn.Close(), levelsOut.Close()
	var wired sync.WaitGroup
	wired.Go(func() { b.wire(events, levels) })
	b.stop = sync.OnceFunc(func() {
		_ = cmd.Process.Kill()
		_ = cmd.Wait()
		wired.Wait()
		_, _ = events.Close(), levels.Close()
	})
}

// carry passes on what arrives, a frame at a time, through the test's tampering.
func (b *board) carry(from, to *os.File, mark byte, tamper *func([]byte) []byte) {
	scanner := bufio.NewScanner(from)
	scanner.Split(func(data []byte, _ bool) (int, []byte, error) {
		n := bytes.IndexByte(data, '\n') + 1
		if n == 0 && len(data) > 0 && data[0] != mark {
			n = len(data)
		}
		if n == 0 {
			return 0, nil, nil
		}
		return n, data[:n], nil
	})
	for last := ""; scanner.Scan(); {
		data := slices.Clone(scanner.Bytes())
		if string(data) != last {
			b.carried.Add(int64(len(data)))
		}
		if last = string(data); isRequest(data, "R") {
			b.pieceSize.Store(int64(request(data)[3]))
		}
		b.mu.Lock()
		change := *tamper
		b.mu.Unlock()
		if change != nil {
			data = change(data)
		}
		_, _ = to.Write(data) // the cable may have been pulled
	}
}

func (b *board) tamper(requests, replies func([]byte) []byte) {
	b.mu.Lock()
	defer b.mu.Unlock()
	b.onRequest, b.onReplies = requests, replies
}

// at tampers with the first request that starts so, after its number.
func (b *board) at(start string, change func(line []byte) []byte) {
	b.tamper(func(line []byte) []byte {
		if !isRequest(line, start) {
			return line
		}
		b.tamper(nil, nil)
		return change(line)
	}, nil)
}

func isRequest(line []byte, start string) bool { return bytes.HasPrefix(request(line), []byte(start)) }

// request is a line's letter, arguments and checksum.
func request(line []byte) []byte {
	text, marked := bytes.CutPrefix(line, []byte("#"))
	frame, err := base64.StdEncoding.DecodeString(string(text))
	if !marked || err != nil || len(frame) < 5 {
		return nil
	}
	return frame[2:]
}

// built is the folder for the emulator and the sketch.
var built string

// buildUno compiles what otpflash sketch writes, as the Arduino IDE would, and the emulator.
var buildUno = sync.OnceValue(func() error {
	const script = `
		avr=/usr/share/arduino/hardware/arduino/avr
		core=$avr/cores/arduino
		flags="-Os -mmcu=atmega328p -DF_CPU=16000000L -ffunction-sections -fdata-sections -I$core -I$avr/variants/standard"
		cc -O2 -Wall -Werror -o "$1/uno" testdata/uno.c -lsimavr -lelf
		cd "$1"
		avr-gcc $flags -c $core/wiring.c $core/wiring_digital.c $core/hooks.c
		flags="$flags -std=gnu++11 -fno-exceptions -fno-threadsafe-statics"
		avr-g++ $flags -w -c $core/main.cpp $core/HardwareSerial.cpp $core/HardwareSerial0.cpp $core/Print.cpp $core/abi.cpp
		avr-g++ $flags -Wall -Werror -x c++ -c lutbridge/lutbridge.ino
		avr-gcc -mmcu=atmega328p -Wl,--gc-sections -o sketch.elf *.o`
	if code, output := otpflash("sketch " + filepath.Join(built, "lutbridge")); code != 0 {
		return fmt.Errorf("otpflash sketch: %s", output)
	}
	if output, err := exec.Command("sh", "-ec", script, "sh", built).CombinedOutput(); err != nil {
		return fmt.Errorf("%w (scripts/install-bridge-tools.sh installs what these tests need): %s", err, output)
	}
	return nil
})
