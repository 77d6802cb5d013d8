package lutctl

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

func listCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "list SOURCE|FOLDER",
		Short: "List the waveforms in a driver's source or a capture",
		Long: `List the waveforms in a driver's source: C, C++, Python, Rust, Go or devicetree.
Nothing in the file is run. In a capture of the bus (.sr, VCD, CSV or a command log),
each upload is a set. convert --set takes one of the names.

The files that a driver includes or imports from its own project are read with it.
With a folder, the sets of every source file in and below it are listed.`,
		Example: `  lutctl list EPD_4in2.c
  lutctl list epd4in2.py --chip uc8176 --json
  lutctl list GxEPD2/src`,
		Args: cobra.ExactArgs(1),
	}
	flags := cli.AddFileFlags(cmd)
	for _, unused := range []string{"bank", "set", "layout"} {
		cmd.Flags().Lookup(unused).Hidden = true
	}
	asJSON := cmd.Flags().Bool("json", false, "print JSON")
	cmd.RunE = func(_ *cobra.Command, args []string) error {
		o, err := flags.LoadOptions()
		if err != nil {
			return err
		}
		if o.Bank != nil || o.Set != "" || o.Layout != "" {
			return cli.Usagef("list takes no --bank, --set or --layout")
		}
		var list setList
		show := printSets
		if info, statErr := os.Stat(args[0]); statErr == nil && info.IsDir() {
			list, err = listFolder(args[0], o)
			show = printLibrary
		} else {
			var sets []lutfile.Set
			sets, err = listFile(args[0], o)
			if f := cli.FormatOf(args[0]); errors.Is(err, lutfile.ErrNoWaveform) && f.Name != "" && !f.Source {
				err = fmt.Errorf("%s is no driver and no capture with a waveform: if it is a %s, lutctl show prints it", args[0], strings.ToLower(f.Name))
			}
			list = describeSets(args[0], sets)
		}
		switch {
		case err != nil:
			return err
		case *asJSON:
			return cli.PrintJSON(cmd, list)
		}
		return show(cmd.OutOrStdout(), list)
	}
	return cmd
}

func listFile(path string, o lutfile.LoadOptions) ([]lutfile.Set, error) {
	data, err := lutfile.ReadFile(path, o)
	if err != nil {
		return nil, err
	}
	o.Path = path
	return lutfile.ListSets(path, data, o)
}

type setList struct {
	Sets   []setEntry   `json:"sets"`
	Unread []unreadFile `json:"unread,omitempty"`
}

// setEntry has the figures of a set's first range, for its likeliest chip and mode.
type setEntry struct {
	Name       string       `json:"name"`
	Line       int          `json:"line"`
	Chip       *string      `json:"chip"`
	Chips      []string     `json:"chips"`
	Mode       *chip.Mode   `json:"mode"`
	Ranges     int          `json:"ranges"`
	Frames     *int         `json:"frames"`
	DurationMS *float64     `json:"duration_ms"`
	BusyMS     *float64     `json:"busy_ms,omitempty"`
	Balance    *lut.Verdict `json:"balance"`
	Disabled   bool         `json:"disabled"`
	Notes      []string     `json:"notes"`
	Problem    *string      `json:"problem"`
	File       string       `json:"file"`
	LineFile   *string      `json:"line_file"`
	Included   []string     `json:"included"`

	asks string // the flag that would settle the problem
}

func describeSets(path string, sets []lutfile.Set) (list setList) {
	for _, s := range sets {
		e := setEntry{Name: s.Name, Line: s.Line, Chips: []string{}, Disabled: s.Disabled, Notes: append([]string{}, s.Notes...)}
		e.File, e.Included = path, append([]string{}, s.Included...)
		if s.File != "" {
			e.LineFile = &s.File
		}
		if errors.Is(s.Err, lutfile.ErrNeedChip) {
			e.asks = "--chip"
		} else if errors.Is(s.Err, lutfile.ErrNeedMode) {
			e.asks = "--mode"
		}
		for _, c := range s.Chips {
			e.Chips = append(e.Chips, c.ID)
			e.Chip = &e.Chips[0]
		}
		e.BusyMS = milliseconds(s.Busy, s.Busy > 0)
		if s.Err != nil {
			e.Problem = new(s.Err.Error())
		}
		if p := s.Project; p != nil {
			r := &p.Ranges[0]
			e.Mode, e.Ranges, e.Frames, e.Balance = &r.Mode, len(p.Ranges), new(r.Frames(p.Chip)), new(r.Balance(p.Chip).Verdict)
			e.DurationMS = milliseconds(r.Duration(p.Chip))
		}
		list.Sets = append(list.Sets, e)
	}
	return list
}

func printSets(out io.Writer, list setList) error {
	var page textPage
	var remarks []string
	about := map[string][]string{} // the sets that each remark is on
	page.row("Set", "Line", "Chip", "Mode", "Duration", "Balance")
	for _, s := range list.Sets {
		page.row(s.cells()...)
		for _, remark := range s.remarks() {
			if about[remark] == nil {
				remarks = append(remarks, remark)
			}
			about[remark] = append(about[remark], s.Name)
		}
	}
	for len(remarks) > 0 {
		sets := about[remarks[0]]
		names := strings.Join(sets, ", ")
		if len(list.Sets) > 1 && len(sets) == len(list.Sets) {
			names = "All sets"
		}
		page.line("\n" + names + ":")
		var others []string
		for _, remark := range remarks {
			if slices.Equal(about[remark], sets) {
				page.line("  " + remark)
			} else {
				others = append(others, remark)
			}
		}
		remarks = others
	}
	return page.print(out)
}

func (s setEntry) cells() []string {
	line, mode, duration, balance := fmt.Sprint(s.Line), "-", "-", "-"
	if s.LineFile != nil {
		line = *s.LineFile + ":" + line
	}
	if s.Mode != nil {
		mode, duration, balance = string(*s.Mode), fmt.Sprintf("%d frames", *s.Frames), string(*s.Balance)
	}
	if s.DurationMS != nil {
		duration = timeText(s.DurationMS)
	}
	return []string{s.Name, line, cmp.Or(strings.Join(s.Chips, " or "), "-"), mode, duration, balance}
}

func (s setEntry) remarks() (remarks []string) {
	if s.Problem != nil {
		remarks = append(remarks, *s.Problem)
	}
	if s.Ranges > 1 {
		remarks = append(remarks, fmt.Sprintf("%d temperature ranges; the figures are those of the first", s.Ranges))
	}
	return append(remarks, s.Notes...)
}
