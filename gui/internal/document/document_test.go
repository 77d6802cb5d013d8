package document

import (
	"slices"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/codec"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

func open(t *testing.T, panel string) *Document {
	t.Helper()
	p, err := examples.Load(panel)
	require.NoError(t, err)
	d := New(p)
	d.Select(Selection{Table: 2}.OnPhase(0))
	return d
}

func randomEdit(t *rapid.T, d *Document) error {
	number := func(low, high int) int { return rapid.IntRange(low, high).Draw(t, "number") }
	d.Select(Selection{number(0, 4), number(0, 4), number(0, 4), number(0, 4), number(0, 13), number(0, 1) == 1, number(0, 13)})
	d.SetLinked(number(0, 1) == 1)
	degrees := chip.Temperature(number(-130, 130)) * chip.Degree
	return rapid.SampledFrom([]func() error{
		d.InsertState, d.DuplicateStates, d.DeleteStates, d.ToggleMute, d.GroundMuted, d.AddRange, d.DuplicateRange, d.DeleteRange,
		func() error { return d.MoveStates(2*number(0, 1) - 1) },
		func() error { return d.MoveRange(2*number(0, 1) - 1) },
		func() error { return d.SetCell(strconv.Itoa(number(0, 300))) },
		func() error { return d.SetLevel(number(0, 3), lut.Level(number(0, 4))) },
		func() error { return d.SplitRange(degrees) },
		func() error { return d.SetBound(d.Selection().Range, Side(number(0, 1)), degrees, number(0, 1) == 1) },
		func() error { return d.SetMode(luttest.Mode(t, d.Chip())) },
		func() error {
			text, _ := d.CopyStates()
			d.SelectTable(number(0, 4))
			_, err := d.Paste(text)
			return err
		},
	}).Draw(t, "edit")()
}

func TestEditsKeepTheProjectSoundAndUndoBringsItBack(t *testing.T) {
	luttest.EachChip(t, func(t *rapid.T, c *chip.Chip) {
		p := luttest.Project(t, c)
		original, d := p.Clone(), New(p)
		for range 6 {
			before := d.Project()
			if err := randomEdit(t, d); err != nil {
				require.Same(t, before, d.Project())
			}
			require.NoError(t, d.Played().Validate())
		}
		last := d.Project()
		if _, err := codec.EncodeImage(last); err != nil {
			// States beyond those that a mode plays are the one thing that an OTP may lack room for.
			require.NotContains(t, err.Error(), "_c:")
			require.NotContains(t, err.Error(), "one mode")
		}
		for d.CanUndo() {
			d.Undo()
		}
		require.Equal(t, original, d.Project())
		require.False(t, d.Modified())
		require.Zero(t, d.MutedStates())
		for d.CanRedo() {
			d.Redo()
		}
		require.Same(t, last, d.Project())
	})
}

func TestAGestureIsOneStepOrNone(t *testing.T) {
	d := open(t, "gdew042z15")
	was := strconv.Itoa(d.Table().States[0].Phases[0].Frames)
	gesture := func(texts ...string) {
		d.BeginGesture()
		for _, text := range texts {
			require.NoError(t, d.SetCell(text))
		}
		d.EndGesture()
	}
	gesture("1", "2", was)
	assert.False(t, d.CanUndo())
	assert.False(t, d.Modified())
	gesture("1", "2", "3")
	assert.Equal(t, "change frames_a", d.Undo())
	assert.False(t, d.CanUndo())
}

func TestHistorySharesTheRangesThatAnEditLeavesAlone(t *testing.T) {
	d := open(t, "gdew042z15")
	before := d.Project()
	require.NoError(t, d.SetCell("1"))
	assert.Same(t, &before.Ranges[1].Tables[0], &d.Project().Ranges[1].Tables[0])
	assert.NotSame(t, &before.Ranges[0].Tables[0], &d.Project().Ranges[0].Tables[0])
}

func TestAMuteFollowsItsState(t *testing.T) {
	d := open(t, "gdey027t91")
	muted := d.Table().States[0]
	require.NoError(t, d.ToggleMute())
	require.NoError(t, d.MoveStates(1))
	require.NoError(t, d.MoveRange(1))
	assert.Equal(t, 1, d.MutedStates())
	assert.Equal(t, muted, d.Project().Ranges[1].Tables[2].States[1])
	assert.Equal(t, muted.Timing(), d.Played().Ranges[1].Tables[2].States[1])
	assert.NotEqual(t, muted, muted.Timing())
	require.NoError(t, d.DeleteStates())
	assert.Same(t, d.Project(), d.Played())
}

func TestFloatIsOfferedOnlyWhereTheChipHasIt(t *testing.T) {
	for _, c := range chip.All() {
		floats := chip.TableVCOM
		if c.States.SteadyVCOM { // there it is a pixel table's fourth level, if any
			floats = chip.TableWhite
		}
		require.Equal(t, c.States.Float, slices.Contains(Columns(c, floats)[0].Choices, lut.Float.String()), c.ID)
	}
}

func TestBounds(t *testing.T) {
	d := open(t, "gdew042z15")
	require.ErrorContains(t, d.SetBound(0, Above, 0, false), "stays open")
	require.ErrorContains(t, d.SetBound(0, UpTo, d.Project().Ranges[1].UpTo, false), "range 1 would hold no temperature")
	require.ErrorContains(t, d.SetBound(0, UpTo, -chip.Degree/2, false), "the nearest are -1 °C and 0 °C")

	d = open(t, "gdey027t91")
	was := d.Project().Ranges[0].UpTo
	require.NoError(t, d.SetBound(0, UpTo, was+chip.Degree, false))
	assert.Equal(t, was, d.Project().Ranges[1].Above, "Solomon ranges may overlap")
	d.Undo()
	require.NoError(t, d.SetBound(0, UpTo, was+chip.Degree, true))
	for i, r := range d.Project().Ranges {
		assert.Equal(t, i == 1, r.Above == was+chip.Degree, "range %d: only the neighbour of the same mode follows", i)
	}
}

func TestACopyOfARangeLeavesItsBackupBehind(t *testing.T) {
	d := open(t, "okra0583")
	require.NoError(t, d.EditRange("backup", func(r *lut.Range) { r.Backup = 2 }))
	require.NoError(t, d.SplitRange(Middle(d.Range())))
	assert.Equal(t, 2, d.Project().Ranges[0].Backup)
	assert.Zero(t, d.Project().Ranges[1].Backup)
}

func TestPaste(t *testing.T) {
	for text, problem := range map[string]string{
		"":                         "holds no states",
		"1\n2\nthree\n":            `pasted row 3: frames_a: "three" is not a count`,
		"1,000":                    "is not a count",
		"1.5":                      "is not a count",
		"-1":                       "is not a count",
		"256":                      "256 frames do not fit",
		"1\t\t3":                   "level_b: unknown level",
		"1\n1\n1\n1\n1\n1\n1\n1":   "this table holds 7",
		"repeat\n1\t2":             "2 cells, but there are 1 columns",
		"frames_a\txon\n5\t1":      "set it in the vcom table",
		"level_a\tframes_a\n":      "holds no states",
		"Level A\nfloat":           "this table cannot use float",
		"frames_a\tframes_a\n1\t2": "frames_a twice",
	} {
		d := open(t, "gdew042z15")
		_, err := d.Paste(text)
		require.ErrorContains(t, err, problem, "%q", text)
		assert.False(t, d.Modified())
	}

	d := open(t, "gdey027t91")
	last := len(d.Table().States) - 1
	d.Select(d.Selection().OnState(last))
	ignored, err := d.Paste("\uFEFFTable\tFrames A\tlevel_a\r\nred\t010\tVSH1\r\n\r\nred\t 4 \tvsl\r\n")
	require.NoError(t, err)
	assert.Equal(t, []string{"table"}, ignored)
	assert.Equal(t, lut.Phase{Level: lut.VSH, Frames: 10}, d.Table().States[last].Phases[0])
	assert.Equal(t, lut.NewState(1, lut.Phase{Level: lut.VSL, Frames: 4}), d.Table().States[last+1])
	assert.Equal(t, lut.NewState(1, lut.Phase{Frames: 4}), d.Range().Tables[0].States[last+1], "linked tables keep step")
}
