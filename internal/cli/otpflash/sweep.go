package otpflash

import (
	"context"
	"fmt"
	"image"
	"slices"
	"strings"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/internal/cli"
	"github.com/lutstudio/lutstudio/internal/typed"
	"github.com/lutstudio/lutstudio/internal/words"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
	"github.com/lutstudio/lutstudio/otp"
)

// sweeping paints a test strip, or writes one of its candidates.
type sweeping struct {
	trying
	vary, pick, output string
	steps              int
	strip              otp.Strip
}

type sweepJSON struct {
	Range      int             `json:"range"`
	Candidates []candidateJSON `json:"candidates"` // with --pick, that one
	Clear      string          `json:"clear,omitempty"`
}

type candidateJSON struct {
	Label   string      `json:"label"`
	Value   string      `json:"value"`
	Balance lut.Verdict `json:"balance"`
	Changes []string    `json:"changes"`
	Patch   *patchJSON  `json:"patch,omitempty"`
}

type patchJSON struct {
	X      int `json:"x"`
	Y      int `json:"y"`
	Width  int `json:"width"`
	Height int `json:"height"`
}

func sweepCommand() *cobra.Command {
	cmd := &cobra.Command{
		Use:   "sweep FILE --vary WHAT=FROM..TO",
		Short: "Paint a test strip, with a lettered patch for each version of a waveform",
		Long: `Paint a lettered patch for each candidate, driven once by its own waveform while the rest of
the panel rests. Candidates are balanced where FILE is. The same arguments with --pick and -o
write the one that you liked, and need no panel. Wiring that only writes will do.

  duration=200ms..800ms   the whole refresh, or shares such as 50%..100%
  frames:1b=5..30         phase b of state 1; frames:wb:1b is that of table wb
  light-grey=1..6         the frames of a grey's final pulse; also dark-grey
  rails=10..15            VSH and VSL together, in volts; also vsh, vsl, vshr or vgh`,
		Example: `  otpflash sweep fast.toml --vary duration=200ms..800ms --device fixture.toml
  otpflash sweep fast.toml --vary duration=200ms..800ms --pick C -o best.toml`,
		Args: cobra.ExactArgs(1),
	}
	s := &sweeping{}
	s.panelCommand = newPanelCommand(cmd, func(ctx context.Context, _ *panelCommand, args []string) error { return s.run(ctx, args[0]) })
	s.files.WithRange("the range `N` to vary (default: the one for the chip's temperature)")
	flags := cmd.Flags()
	flags.StringVar(&s.vary, "vary", "", "what to vary, as `WHAT=FROM..TO`")
	flags.IntVar(&s.steps, "steps", typed.SweepSteps, "make up to `N` candidates, from 2 to 16")
	flags.BoolVar(&s.strip.Prepare, "prepare", false, "first paint the letters, and a picture from which each patch has every transition")
	flags.StringVar(&s.pick, "pick", "", "write the candidate with this `LABEL`, and touch no panel")
	flags.StringVarP(&s.output, "output", "o", "", "the `FILE` that --pick writes")
	return cmd
}

func (s *sweeping) run(ctx context.Context, path string) error {
	switch {
	case s.vary == "":
		return cli.Usagef("say what to vary, such as --vary duration=200ms..800ms")
	case (s.pick == "") != (s.output == ""):
		return cli.Usagef("--pick and -o go together, such as --pick C -o best.toml")
	}
	file, err := loadFor(s.panelCommand, path, lutfile.Load)
	if err != nil {
		return err
	}
	p := file.Project
	s.notes(file.Notes...)
	if len(p.Ranges) > 1 && s.files.Range() == nil { // only the panel can choose
		if s.pick != "" {
			return cli.Usagef("%s has %d ranges: give the --range that the sweep printed", path, len(p.Ranges))
		}
		if err = s.connect(ctx, p); err != nil {
			return err
		}
	}
	s.strip.Project = p
	if s.strip.Range, err = s.chooseRange(ctx, p); err != nil {
		return err
	}
	if s.strip.Candidates, err = typed.Sweep(p, s.strip.Range, s.vary, s.steps); err != nil {
		return fmt.Errorf("--vary %s: %w", s.vary, err)
	}
	s.report.Chip, s.report.Sweep = p.Chip.ID, &sweepJSON{Range: s.strip.Range}
	if s.pick != "" {
		return s.write()
	}
	return s.paint(ctx, path)
}

func (s *sweeping) write() error {
	p, candidates := s.strip.Project, s.strip.Candidates
	i := slices.IndexFunc(candidates, func(c lut.Candidate) bool { return strings.EqualFold(c.Label, s.pick) })
	if i < 0 {
		return cli.Usagef("--pick: there is no candidate %q: the labels are A to %s", s.pick, candidates[len(candidates)-1].Label)
	}
	p.Ranges[s.strip.Range] = candidates[i].Range
	if err := cli.KeepDriver(s.output); err != nil {
		return err
	}
	var options lutfile.SaveOptions
	if cli.FormatOf(s.output).OneRange {
		options.Range = &s.strip.Range
	}
	notes, err := lutfile.Save(s.output, p, options)
	if err != nil {
		return err
	}
	s.notes(notes...)
	s.warn(p, s.strip.Range)
	s.list(candidates[i], nil, "")
	for _, change := range candidates[i].Changes {
		s.field("", "%s", change)
	}
	s.report.Output = s.output
	s.field("Wrote", "%s", s.output)
	return nil
}

func (s *sweeping) paint(ctx context.Context, path string) error {
	p, index := s.strip.Project, s.strip.Range
	patches, err := s.strip.Patches()
	if err == nil {
		err = s.connect(ctx, p)
	}
	if err != nil {
		return err
	}
	s.warn(p, index)
	s.warnOfCandidates()
	columns := len(slices.DeleteFunc(slices.Clone(patches), func(r image.Rectangle) bool { return r.Min.Y != patches[0].Min.Y }))
	for i, at := range patches {
		s.list(s.strip.Candidates[i], &patchJSON{at.Min.X, at.Min.Y, at.Dx(), at.Dy()}, fmt.Sprintf("row %d, column %d  ", i/columns+1, i%columns+1))
	}
	note, err := s.panel.Sweep(ctx, s.strip)
	if err != nil {
		return err
	}
	if note != "" {
		s.notes(note)
	}
	if !s.strip.Prepare {
		s.notes("the panel was taken to be white: --prepare first paints a start from which each patch has every transition")
	}
	which := ""
	if len(p.Ranges) > 1 {
		which = fmt.Sprintf(" --range %d", index)
	}
	s.field("Pick", "to keep one, repeat this command with%s --pick LETTER -o OUT.toml", which)
	s.report.Sweep.Clear = fmt.Sprintf("to clear the panel, run otpflash try on %s with%s --clear, and the same device and panel", path, which)
	if p.Ranges[index].Balance(p.Chip).Verdict != lut.PerTransition {
		s.report.Sweep.Clear = "to clear the panel, give it a full refresh: your firmware's, or otpflash try --clear with a full waveform. This one could leave charge behind"
	}
	s.field("Clear", "%s", s.report.Sweep.Clear)
	return nil
}

// warnOfCandidates prints what Check has against a candidate, and not against its source.
func (s *sweeping) warnOfCandidates() {
	p, index := s.strip.Project.Clone(), s.strip.Range
	known := p.Check()
	for _, candidate := range s.strip.Candidates {
		p.Ranges[index] = candidate.Range
		for _, f := range p.Check() {
			same := func(old lut.Finding) bool { return old.Rule == f.Rule && old.Place.Range == index }
			if f.Place.Range == index && f.Severity != lut.Note && !slices.ContainsFunc(known, same) {
				s.console.printf("%s: %s\n", candidate.Label, words.Printable(f.String()))
			}
		}
	}
}

func (s *sweeping) list(candidate lut.Candidate, patch *patchJSON, place string) {
	balance := candidate.Range.Balance(s.strip.Project.Chip)
	listed := candidateJSON{candidate.Label, candidate.Value, balance.Verdict, orEmpty(candidate.Changes), patch}
	s.report.Sweep.Candidates = append(s.report.Sweep.Candidates, listed)
	s.field(candidate.Label, "%-10s %s%v", candidate.Value, place, balance)
}
