package otpflash

import (
	"cmp"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/rig/sim"
	"github.com/lutstudio/lutstudio/internal/station"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/report"
	"github.com/lutstudio/lutstudio/internal/station/tiles"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/otp"
)

type stationFlags struct {
	job.Overrides
	yes, json, check      bool
	release, void, reason string
}

func stationCommand() *cobra.Command {
	var f stationFlags
	cmd := &cobra.Command{
		Use:   "station JOB.toml",
		Short: "Scan, burn, verify and record units on one or more fixtures",
		Long: `Scan, burn, verify and record units on one or more fixtures.

A job is at least this, with paths relative to it:

  waveform = "gdew042z15.toml"
  records  = "line1.db"        # or a postgres:// URL
  fixtures = ["sim"]           # or fixture files

Serials arrive one a line on standard input. With several real fixtures, the label
fixture:NAME comes before each. On a terminal there is a tile for each fixture.
Otherwise there is a line for each unit, and the station ends with its input.`,
		Example: `  otpflash station job.toml --operator 17 --lot L2603
  otpflash station job.toml --yes --json < serials.txt`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("release") {
				return releaseSerial(cmd, args[0], f.release)
			}
			if cmd.Flags().Changed("void") {
				return f.voidPass(cmd, args[0])
			}
			return exitError(f.run(cmd, args[0]))
		},
	}
	flags := cmd.Flags()
	flags.BoolVar(&f.yes, "yes", false, "confirm the job without being asked")
	flags.BoolVar(&f.json, "json", false, "print a line of JSON for each unit, and no tiles")
	flags.BoolVar(&f.check, "check", false, "check the job and show its plan, without touching fixtures or records")
	flags.StringVar(&f.Station, "station", "", "the station's `NAME`, in place of the job's")
	flags.StringVar(&f.Operator, "operator", "", "the operator's `NAME`, in place of the job's")
	flags.StringVar(&f.Lot, "lot", "", "the `LOT`, in place of the job's")
	flags.StringSliceVar(&f.Accept, "accept", nil, "take the assumption `NAME` on trust, beside those that the job accepts")
	flags.StringSliceVar(&f.Faults, "sim-fault", nil, "give each simulated panel the fault `NAME`: "+strings.Join(sim.Faults(), ", "))
	flags.StringVar(&f.Traces, "trace", "", "write each attempt's bus events to a file in `FOLDER`")
	flags.StringVar(&f.release, "release", "", "free a `SERIAL` that a station which is gone for good has claimed, and end")
	flags.StringVar(&f.void, "void", "", "withdraw the pass of a `SERIAL`, keep its history, and end")
	flags.StringVar(&f.reason, "reason", "", "the `TEXT` that says why, for --void")
	cmd.MarkFlagsMutuallyExclusive("check", "release", "void")
	cmd.MarkFlagsRequiredTogether("void", "reason")
	return cmd
}

func (f *stationFlags) run(cmd *cobra.Command, path string) error {
	if words.Redact(f.Traces) != f.Traces {
		return cli.Usagef("--trace takes a folder: a database's address belongs in the job's key records")
	}
	j, err := job.Load(path, f.Overrides)
	if err != nil {
		return err
	}
	overview := cmd.ErrOrStderr()
	if f.check {
		overview = cmd.OutOrStdout()
	}
	fmt.Fprintln(overview, words.Printable(j.String()))
	if err := j.Plan.Refusal(); err != nil || f.check {
		return err
	}
	return f.runShift(cmd, j)
}

func (f *stationFlags) runShift(cmd *cobra.Command, j *job.Job) (err error) {
	ctx, stop := withSignals(cmd.Context())
	defer stop()
	if err := station.CheckFixtures(j); err != nil {
		return err
	}
	console := newConsole(cmd)
	if !console.interactive { // it cannot wait for an answer, so it declines before any file is made
		if err := console.confirm(ctx, f.yes, ""); err != nil {
			return err
		}
	}
	out, _ := cmd.OutOrStdout().(*os.File)
	showTiles := console.interactive && isTerminal(out) && !f.json && os.Getenv("TERM") != "dumb"

	bell := newBell(j.Beep && console.interactive, cmd.ErrOrStderr())
	defer bell.close()
	var printing sync.Mutex // warnings come from any goroutine
	var s *station.Station
	var outputErr error
	s, err = station.Open(ctx, j, func(r station.Result) {
		bell.ring(r.Outcome)
		if !showTiles && outputErr == nil {
			if outputErr = f.print(cmd, r); outputErr != nil {
				s.Stop() // nobody would learn which units to set aside
			}
		}
	}, func(warning string) {
		if !showTiles {
			printing.Lock()
			defer printing.Unlock()
			cmd.PrintErrln("warning:", report.OneLine(warning))
		}
	})
	if err != nil {
		return err
	}
	cli.Notes(cmd, earlierRuns(s.Status()))
	if err := console.confirm(ctx, f.yes, "Every unit that is scanned will be burnt, with no further question."); err != nil {
		return errors.Join(err, s.Close())
	}
	defer context.AfterFunc(ctx, s.Stop)()
	if showTiles {
		err = tiles.Run(s, j.Title(), cmd.InOrStdin(), out)
		if s.Wait(); s.Status().Warning != "" {
			cmd.PrintErrln("the last warning:", report.OneLine(s.Status().Warning))
		}
	} else {
		if console.interactive {
			cmd.PrintErrln(s.Status().Prompt + ". Ctrl-D ends.")
		}
		err = s.Feed(cmd.InOrStdin())
		s.Wait()
	}
	err = errors.Join(err, s.Close())
	return endShift(cmd, s.Status(), errors.Join(err, outputErr))
}

func earlierRuns(status station.Status) (notes words.List) {
	lot := status.Lot
	notes.AddIf(lot != station.Units{}, "before this start, %s of this lot passed here and %d failed", words.Count(lot.Passed, "unit"), lot.Failed)
	notes.AddIf(status.Unsettled != "", "%s", status.Unsettled)
	return notes
}

func (f *stationFlags) print(cmd *cobra.Command, r station.Result) error {
	if f.json {
		return json.NewEncoder(cmd.OutOrStdout()).Encode(r)
	}
	_, err := fmt.Fprintln(cmd.OutOrStdout(), report.OneLine(r.String()))
	return err
}

// endShift sums up, and returns the error that gives the exit code of the gravest result.
func endShift(cmd *cobra.Command, status station.Status, err error) error {
	shift := status.Shift
	cmd.PrintErrf("%d passed, %d failed, %d refused\n", shift.Passed, shift.Failed, shift.Refused)
	if waiting := status.Records.Waiting; waiting > 0 {
		cli.Notes(cmd, []string{fmt.Sprintf("outcomes that wait for the database: %d, in %s; the next start of this job delivers them", waiting, status.Records.Spool)})
	}
	switch {
	case shift.Dropped > 0:
		err = errors.Join(err, fmt.Errorf("stopped early: scans that were not burnt: %d", shift.Dropped))
		shift.Gravest = cmp.Or(shift.Gravest, otp.Refused)
	case shift.Gravest == "":
		return err
	}
	return &otp.Error{Outcome: shift.Gravest, Err: cmp.Or(err, errors.New("not every attempt passed"))}
}
