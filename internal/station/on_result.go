package station

import (
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os/exec"
	"strings"
	"sync"
	"time"

	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/words"
)

// notifier runs the job's program for one result after another, so that labels come in
// order, and apart from the fixtures, so that none waits for it.
type notifier struct {
	last    chan struct{} // closed when the latest run has ended
	running sync.WaitGroup
	gaveUp  bool
}

var errOverdue = errors.New("it was ended at its deadline")

// notify is called for one result at a time.
func (s *Station) notify(r Result) {
	if s.job.OnResult.Path == "" || r.Outcome == records.Refused {
		return
	}
	n := &s.notifier
	turn, done := n.last, make(chan struct{})
	n.last = done
	n.running.Go(func() {
		defer close(done)
		if turn != nil {
			<-turn
		}
		err := errors.New("it was not run: it had hung, and the station was stopped")
		if !n.gaveUp {
			err = runProgram(s.job.OnResult, r)
			n.gaveUp = errors.Is(err, errOverdue) && s.stopping()
		}
		if err == nil {
			return
		}
		r.OnResultError = words.Redact(err.Error())
		if _, err := s.ledger.Finish(context.Background(), r.Attempt, r.before); err != nil {
			r.OnResultError += fmt.Sprintf(" (and that is not recorded: %v)", err)
		}
		s.warn(fmt.Sprintf("on_result failed for %s: %s", r.Serial, r.OnResultError))
	})
}

func runProgram(p job.Program, r Result) error {
	line, err := json.Marshal(r)
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(context.Background(), p.Timeout)
	defer cancel()
	var said tail
	cmd := exec.CommandContext(ctx, p.Path, p.Args...)
	cmd.Dir, cmd.Stdin, cmd.Stderr = p.Dir, bytes.NewReader(append(line, '\n')), &said
	cmd.WaitDelay = time.Second // for what it leaves running, with its streams open
	setApart(cmd)
	switch err := cmd.Run(); {
	case err == nil, errors.Is(err, exec.ErrWaitDelay):
		return nil
	case ctx.Err() != nil:
		return fmt.Errorf("%w of %v", errOverdue, p.Timeout)
	case said.lastLine() != "":
		return fmt.Errorf("%w: %s", err, said.lastLine())
	default:
		return err
	}
}

// tail keeps the end of what is written to it.
type tail []byte

func (t *tail) Write(p []byte) (int, error) {
	const kept = 200
	*t = append(*t, p[max(len(p)-kept, 0):]...)
	*t = (*t)[max(len(*t)-kept, 0):]
	return len(p), nil
}

func (t *tail) lastLine() string {
	text := strings.TrimSpace(string(*t))
	return text[strings.LastIndexByte(text, '\n')+1:]
}
