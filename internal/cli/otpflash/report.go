package otpflash

import (
	"errors"
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/atomicfile"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/station/job"
	"github.com/lutstudio/lutstudio/internal/station/records"
	"github.com/lutstudio/lutstudio/internal/station/report"
	"github.com/lutstudio/lutstudio/lutfile"
)

type reportFlags struct {
	formats            map[report.Format]*bool
	filter             records.Filter
	date, since, until string
	output, dump       string
	simulated          bool
}

func reportCommand() *cobra.Command {
	var f reportFlags
	cmd := &cobra.Command{
		Use:   "report RECORDS",
		Short: "Report yield, failures, cycle times and VCOM from a station's records",
		Long: `Report yield, failures, cycle times and VCOM from a station's records.

RECORDS is a SQLite file, a postgres:// URL, or a job file that names either.
Text, JSON and HTML give a summary. CSV and JSON Lines give every attempt.`,
		Example: `  otpflash report line1.db --date today
  otpflash report line1.db --lot L2603 -o lot.html
  otpflash report job.toml --serial SN0042`,
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return f.run(cmd, args[0]) },
	}
	flags := cmd.Flags()
	f.formats = map[report.Format]*bool{
		report.JSON:  flags.Bool("json", false, "the summary as JSON"),
		report.HTML:  flags.Bool("html", false, "the summary as one web page with charts"),
		report.CSV:   flags.Bool("csv", false, "every attempt as CSV"),
		report.Lines: flags.Bool("jsonl", false, "every attempt as JSON Lines"),
	}
	flags.StringVarP(&f.output, "output", "o", "", "write to `FILE`, whose extension picks the format if no flag does")
	flags.StringVar(&f.filter.Lot, "lot", "", "only this `LOT`")
	flags.StringVar(&f.filter.Serial, "serial", "", "only this `SERIAL`, with all its attempts")
	flags.StringVar(&f.filter.Station, "station", "", "only attempts at the station `NAME`")
	flags.StringVar(&f.filter.Fixture, "fixture", "", "only attempts on the fixture `NAME`")
	flags.StringVar(&f.filter.Operator, "operator", "", "only attempts by the operator `NAME`")
	flags.BoolVar(&f.simulated, "simulated", false, "only attempts on simulated panels, which a summary leaves out beside real ones")
	flags.StringVar(&f.date, "date", "", "only attempts begun on this local `DAY`: 2026-03-31, today or yesterday")
	flags.StringVar(&f.since, "since", "", "only attempts begun from this day or `TIME` on, such as 2026-03-31T06:00")
	flags.StringVar(&f.until, "until", "", "only attempts begun before this `TIME`, or by the end of this day")
	flags.StringVar(&f.dump, "dump", "", "save what an OTP held, given an attempt's before_sha256 `HASH`, as the image that -o names")
	cmd.MarkFlagsMutuallyExclusive("json", "html", "csv", "jsonl", "dump")
	cmd.MarkFlagsMutuallyExclusive("date", "since")
	cmd.MarkFlagsMutuallyExclusive("date", "until")
	return cmd
}

func (f *reportFlags) run(cmd *cobra.Command, source string) (err error) {
	format, err := f.format()
	if err == nil {
		err = f.readTimes(time.Now())
	}
	if err != nil {
		return cli.Usagef("%w", err)
	}
	if f.simulated {
		f.filter.Simulated = &f.simulated
	}
	var where records.Location
	if !records.LooksLikeServer(source) && strings.EqualFold(filepath.Ext(source), ".toml") {
		where, err = job.RecordsOf(source)
	} else {
		where, err = records.ParseLocation(source, "")
	}
	if err != nil {
		return err
	}
	if where.IsFile(f.output) {
		return cli.Usagef("-o names the records themselves: give another file")
	}
	store, err := records.Open(cmd.Context(), where)
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, store.Close()) }()
	if f.dump != "" {
		image, err := store.Dump(cmd.Context(), f.dump)
		if err != nil {
			return err
		}
		return lutfile.SaveImage(f.output, image)
	}
	write := func(w io.Writer) error { return report.Write(cmd.Context(), w, store, f.filter, format) }
	if f.output == "" {
		return write(cmd.OutOrStdout())
	}
	return atomicfile.Write(f.output, write)
}

func (f *reportFlags) format() (report.Format, error) {
	for format, wanted := range f.formats {
		if *wanted {
			return format, nil
		}
	}
	switch {
	case f.dump != "" && f.output == "":
		return "", errors.New("--dump needs -o FILE, such as -o before.bin")
	case f.dump != "" || f.output == "":
		return report.Text, nil
	}
	return report.FormatOf(f.output)
}

func (f *reportFlags) readTimes(now time.Time) (err error) {
	var dateEnd time.Time
	if f.filter.Since, dateEnd, err = parseWhen("--date", f.date, now); err != nil || f.date != "" {
		if f.filter.Until = dateEnd; err == nil && dateEnd.Equal(f.filter.Since) {
			err = errors.New("--date takes a day: for a time, use --since and --until")
		}
		return err
	}
	if f.filter.Since, _, err = parseWhen("--since", f.since, now); err != nil {
		return err
	}
	if _, f.filter.Until, err = parseWhen("--until", f.until, now); err != nil {
		return err
	}
	if f.until != "" && !f.filter.Since.Before(f.filter.Until) {
		return errors.New("--since must come before --until")
	}
	return nil
}

// parseWhen returns the start and the end of a day, or a time twice, in the zone of now.
func parseWhen(flag, text string, now time.Time) (start, end time.Time, err error) {
	switch strings.ToLower(text) {
	case "":
		return start, end, nil
	case "today":
		text = now.Format(time.DateOnly)
	case "yesterday":
		text = now.AddDate(0, 0, -1).Format(time.DateOnly)
	}
	if day, err := time.ParseInLocation(time.DateOnly, text, now.Location()); err == nil {
		return day, day.AddDate(0, 0, 1), nil
	}
	for _, layout := range []string{"2006-01-02T15:04", "2006-01-02T15:04:05", time.RFC3339} {
		if at, err := time.ParseInLocation(layout, strings.Replace(text, " ", "T", 1), now.Location()); err == nil {
			return at, at, nil
		}
	}
	return start, end, fmt.Errorf("%s: %q is not a date: write 2026-03-31, 2026-03-31T06:00, today or yesterday", flag, text)
}
