package cli

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/spf13/cobra"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

// FileFlags are the flags that say what a file does not.
type FileFlags struct {
	cmd                                                  *cobra.Command
	chip, panel, mode, inks, set, layout, base, channels string
	bank, onlyRange                                      optionalNumber
}

// AddFileFlags gives a command --chip, --panel, --mode, --inks, --bank, --set, --channels and --layout.
func AddFileFlags(cmd *cobra.Command) *FileFlags {
	f, flags := &FileFlags{cmd: cmd}, cmd.Flags()
	flags.StringVar(&f.chip, "chip", "", "the `ID` of the chip, where the file does not tell it")
	flags.StringVar(&f.panel, "panel", "", "the `ID` of the panel, which implies its chip and default settings")
	flags.StringVar(&f.mode, "mode", "", "the `MODE`, bw or bwr, where the file does not tell it")
	flags.StringVar(&f.inks, "inks", "", "the `INKS` that the tables are for: bw, bwr or gray4")
	flags.Var(&f.bank, "bank", "the OTP bank `N`: the one to read of an image, or the one that a project goes into")
	flags.StringVar(&f.set, "set", "", "the `NAME` of a set in driver source or a capture, as lutctl list shows it")
	flags.StringVar(&f.channels, "channels", "", "the `WIRES` of a capture, as in sck=D0,sda=D1,dc=D2,cs=D3")
	flags.StringVar(&f.layout, "layout", "", "a `FILE` with the vendor's OTP layout of an UltraChip controller")
	return f
}

// WithBase adds --base.
func (f *FileFlags) WithBase() *FileFlags {
	f.cmd.Flags().StringVar(&f.base, "base", "", "the `PROJECT` or image that an edited table goes back into")
	return f
}

// WithRange adds --range, with a usage text that names its value `N`.
func (f *FileFlags) WithRange(usage string) *FileFlags {
	f.cmd.Flags().Var(&f.onlyRange, "range", usage)
	return f
}

// Range is the value of --range, or nil.
func (f *FileFlags) Range() *int { return f.onlyRange.value }

// LoadOptions returns what the flags say, but for --base, which only Load reads.
func (f *FileFlags) LoadOptions() (o lutfile.LoadOptions, err error) {
	o = lutfile.LoadOptions{Bank: f.bank.value, Set: f.set, Layout: f.layout, Channels: f.channels}
	if f.chip != "" {
		if o.Chip, err = chip.ByID(f.chip); err != nil {
			return o, fmt.Errorf("--chip: %w", err)
		}
	}
	if f.panel != "" {
		if o.Panel, err = chip.PanelByID(f.panel); err != nil {
			return o, fmt.Errorf("--panel: %w", err)
		}
	}
	if f.inks != "" {
		if o.Inks, err = lut.ParseInks(f.inks); err != nil {
			return o, fmt.Errorf("--inks: %w", err)
		}
	}
	if f.mode != "" {
		if o.Mode, err = chip.ParseMode(f.mode); err != nil {
			return o, fmt.Errorf("--mode: %w", err)
		}
	}
	return o, nil
}

// Load reads a file as the flags say, and prints its notes.
func (f *FileFlags) Load(path string) (*lutfile.File, error) {
	o, err := f.LoadOptions()
	if err != nil {
		return nil, err
	}
	if f.base != "" {
		if o.Base, err = f.loadBase(path, o); err != nil {
			return nil, fmt.Errorf("--base: %w", err)
		}
	}
	file, err := lutfile.Load(path, o)
	if err != nil {
		return nil, err
	}
	Notes(f.cmd, file.Notes)
	return file, nil
}

func (f *FileFlags) loadBase(tablePath string, o lutfile.LoadOptions) (*lut.Project, error) {
	base, err := lutfile.Load(f.base, o)
	if errors.Is(err, lutfile.ErrNeedChip) { // an image does not name its chip, but the table does
		if table, tableErr := lutfile.Load(tablePath, o); tableErr == nil {
			o.Chip = table.Project.Chip
			base, err = lutfile.Load(f.base, o)
		}
	}
	if err != nil {
		return nil, err
	}
	Notes(f.cmd, base.Notes)
	return base.Project, nil
}

// SaveOptions returns what the flags say.
func (f *FileFlags) SaveOptions() lutfile.SaveOptions { return lutfile.SaveOptions{Range: f.Range()} }

// Save writes a project as the flags say, and prints the notes.
func (f *FileFlags) Save(path string, p *lut.Project) error {
	return Save(f.cmd, path, p, f.SaveOptions())
}

// optionalNumber is a flag that tells 0 from absent, and reads 010 as ten.
type optionalNumber struct{ value *int }

func (n *optionalNumber) Type() string { return "int" }

func (n *optionalNumber) String() string {
	if n.value == nil {
		return ""
	}
	return strconv.Itoa(*n.value)
}

func (n *optionalNumber) Set(text string) error {
	value, err := strconv.Atoi(text)
	if err != nil {
		return fmt.Errorf("%q is not a whole number", text)
	}
	n.value = &value
	return nil
}
