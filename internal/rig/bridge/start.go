package bridge

import (
	"bytes"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/lutstudio/lutstudio/firmware"
)

// The raw REPL of MicroPython and CircuitPython.
const (
	enterRaw, leaveRaw, interrupt, execute = "\x01", "\x02", "\x03\x03", "\x04"

	rawBanner = "raw REPL; CTRL-B to exit"
	// Source is sent more slowly than the line could carry it, as there is no flow control.
	uploadChunk, uploadPause = 128, 12 * time.Millisecond
	uploadTries              = 3
)

const getSketch = "run otpflash sketch FOLDER, and upload that with the Arduino IDE"

var errNoAgent = errors.New("neither MicroPython, CircuitPython nor the bridge's sketch answers: " +
	"put one of the first two on the board, or " + getSketch)

// greetingTime covers a board that resets as its port opens, and an agent that is still
// in a wait for a host that was killed.
const greetingTime = longestSlice + 3*time.Second

// start finds the sketch on the board, or else a Python prompt, at which it starts the other agent.
func (l *Link) start() (err error) {
	for range uploadTries {
		if l.python, err = l.knock(); err != nil || !l.python {
			return err
		}
		if err = l.upload(); err == nil || l.port.err != nil {
			return err
		}
	}
	return l.withChatter(errors.New("the board has Python, but the agent does not start on it: reset the board, or " + getSketch))
}

// knock asks for both at once: each ignores what is meant for the other. It ends a Python
// agent that is left over, which may be of another release.
func (l *Link) knock() (python bool, err error) {
	l.chatter = nil
	for end := time.Now().Add(greetingTime); time.Now().Before(end) && l.port.err == nil; {
		l.port.send([]byte("\r" + interrupt))
		time.Sleep(patience / 8) // a program that is being stopped drops its input
		greeting := l.greeting()
		l.port.send(append(greeting.line(requestMark), "\r"+enterRaw...))
		for deadline := time.Now().Add(patience); time.Now().Before(deadline); {
			line := l.port.until(deadline, "\n", rawBanner)
			if bytes.HasSuffix(line, []byte(rawBanner)) {
				return true, nil
			}
			if reply, sound := parseFrame(line, replyMark); !sound {
				l.note(line)
			} else if reply.number == greeting.number && !isPython(reply) {
				return false, l.greeted(reply)
			}
		}
	}
	if l.port.err != nil {
		return false, l.port.err
	}
	return false, l.withChatter(errNoAgent)
}

func isPython(greeting frame) bool { return len(greeting.body) > 1 && greeting.body[1] == 'P' }

func (l *Link) upload() error {
	for chunk := range slices.Chunk([]byte(enterRaw+loader(firmware.Python())+execute), uploadChunk) {
		l.port.send(chunk)
		time.Sleep(uploadPause)
	}
	if l.port.until(time.Now().Add(giveUp), ">OK") == nil {
		return errors.Join(l.port.err, errSilent)
	}
	err := l.hello(2 * giveUp) // a small board compiles for seconds
	l.restarted = false
	return err
}

// loader is one Python expression that runs source only if it has arrived whole. It
// defines no name on the board.
func loader(source string) string {
	var short strings.Builder
	for line := range strings.Lines(source) {
		if code := strings.TrimSpace(line); code != "" && code[0] != '#' {
			short.WriteString(strings.Repeat(" ", strings.Index(line, code)/4) + code + "\n")
		}
	}
	sum := 0
	for i, b := range []byte(short.String()) {
		sum += int(b) * (i%251 + 1)
	}
	return fmt.Sprintf("(lambda s:exec(s,{})if(len(s),sum(s[i]*(i%%251+1)for i in range(len(s))))==(%d,%d)else print('damaged'))(b'''%s''')",
		short.Len(), sum, strings.NewReplacer(`\`, `\\`, "'", `\'`).Replace(short.String()))
}
