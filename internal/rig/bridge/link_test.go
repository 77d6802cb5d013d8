package bridge

import (
	"slices"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// script is a board that answers as a test says. The real agents are tested in package firmware.
type script struct {
	answer   func(request frame) []byte
	requests []frame
	replies  chan []byte
	timeout  time.Duration
	closed   bool
}

func (s *script) Write(line []byte) (int, error) {
	if request, sound := parseFrame(line[:slices.Index(line, '\n')+1], requestMark); sound {
		s.requests = append(s.requests, request)
		if reply := s.answer(request); reply != nil {
			s.replies <- reply
		}
	}
	return len(line), nil
}

func (s *script) Read(buffer []byte) (int, error) {
	select {
	case reply := <-s.replies:
		return copy(buffer, reply), nil
	case <-time.After(s.timeout):
		return 0, nil
	}
}

func (s *script) SetReadTimeout(d time.Duration) error { s.timeout = d; return nil }
func (s *script) ResetOutputBuffer() error             { return nil }
func (s *script) Close() error                         { s.closed = true; return nil }

func reply(to frame, status byte, body ...byte) []byte {
	return frame{to.number, status, body}.line(replyMark)
}

func obliging(request frame) []byte {
	if request.code == opHello {
		return reply(request, statusDone, version, 'A', 0xFF, 0xFE) // the numbers are about to wrap
	}
	return reply(request, statusDone)
}

func newScript(answer func(frame) []byte) *script {
	return &script{answer: answer, replies: make(chan []byte, 100)}
}

// onBoard runs a test in virtual time.
func onBoard(t *testing.T, test func(*testing.T, *script, *Link)) {
	synctest.Test(t, func(t *testing.T) {
		s := newScript(obliging)
		l, err := connect(&port{device: s}, Wiring{WriteHz: 1e6, ReadHz: 1e6})
		require.NoError(t, err)
		s.requests = nil
		test(t, s, l)
	})
}

func TestAPortWithNoUsableAgentSaysHowToGetOne(t *testing.T) {
	for words, answer := range map[string]func(frame) []byte{
		"neither MicroPython":     func(frame) []byte { return nil },
		`printed "\x1b[0mT=23.5"`: func(frame) []byte { return []byte("\x1b[0mT=23.5\r\n") },
		"speaks version 2":        func(request frame) []byte { return reply(request, statusDone, 2, 'A', 0, 0) },
	} {
		synctest.Test(t, func(t *testing.T) {
			s := newScript(answer)
			_, err := connect(&port{device: s}, Wiring{})
			require.ErrorContains(t, err, words)
			require.ErrorContains(t, err, "otpflash sketch FOLDER")
			assert.True(t, s.closed)
		})
	}
}

func TestALostReplyIsAskedForUnderTheSameNumber(t *testing.T) {
	onBoard(t, func(t *testing.T, s *script, l *Link) {
		s.answer = func(request frame) []byte {
			if len(s.requests) < 3 {
				return reply(frame{number: request.number - 1}, statusDone, 0xEE) // a late one
			}
			return reply(request, statusDone, 0x13)
		}
		status := []byte{0}
		require.NoError(t, l.Read(0x71, status))
		assert.Equal(t, []byte{0x13}, status)
		assert.Equal(t, slices.Repeat([]frame{{0, opRead, []byte{3, 0x71, 1}}}, 3), s.requests)
	})
}

func TestARefreshOfAMinuteIsAskedForOnceAndTimedByTheBoard(t *testing.T) {
	onBoard(t, func(t *testing.T, s *script, l *Link) {
		require.Zero(t, l.Sleep(time.Millisecond))
		s.answer = func(request frame) []byte {
			answer := reply(request, statusDone, flag(len(s.requests) <= 12, 1), 0x03, 0x93, 0x87, 0x00)
			time.AfterFunc(longestSlice, func() { s.replies <- answer })
			return nil
		}
		w, err := l.Wait(2 * time.Minute)
		for err == nil && !w.Idle {
			w, err = l.Wait(w.Left)
		}
		require.NoError(t, err)
		assert.Equal(t, Waited{true, time.Minute - time.Millisecond, time.Minute}, w)
		assert.Len(t, s.requests, 13)
	})
}

func TestASilentBoardIsNeverTakenAtItsWord(t *testing.T) {
	onBoard(t, func(t *testing.T, s *script, l *Link) {
		require.NoError(t, l.VPP(true))
		s.answer = func(frame) []byte { return nil }
		l.Sleep(10 * time.Millisecond)
		require.ErrorIs(t, l.VPP(false), errSilent)

		s.answer, s.requests = obliging, nil
		require.ErrorIs(t, l.Write(0xA1, nil, false), errSilent, "the sleep may not have happened")
		require.NoError(t, l.VPP(false))
		assert.Equal(t, []byte{opHello, opVPP}, []byte{s.requests[0].code, s.requests[1].code})
	})
}

func TestABoardThatWasResetGetsNoMoreRequests(t *testing.T) {
	onBoard(t, func(t *testing.T, s *script, l *Link) {
		s.answer = func(request frame) []byte { return reply(request, statusOutOfTurn) }
		require.ErrorIs(t, l.Write(0xA1, nil, false), errRestarted)
		require.ErrorIs(t, l.Write(0xA1, nil, false), errRestarted)
		require.NoError(t, l.VPP(false))
		require.NoError(t, l.Close())
		assert.Len(t, s.requests, 1)
	})
}
