package plot_test

import (
	"bytes"
	"encoding/xml"
	"errors"
	"image/color"
	"image/png"
	"io"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/examples"
	"github.com/lutstudio/lutstudio/internal/plot"
	"github.com/lutstudio/lutstudio/internal/testkit/luttest"
	"github.com/lutstudio/lutstudio/lut"
)

func example(tb testing.TB, panelID string) *lut.Project {
	tb.Helper()
	p, err := examples.Load(panelID)
	require.NoError(tb, err)
	return p
}

func draw(p *lut.Project, title string) *plot.Drawing {
	return plot.New(p, plot.Options{Title: title, Overview: true, Ranges: []int{len(p.Ranges) - 1}, Swing: lut.DefaultSwing})
}

// parseSVG returns the texts of a well-formed drawing, and the number of its elements.
func parseSVG(t require.TestingT, d *plot.Drawing) (texts []string, elements int) {
	var svg bytes.Buffer
	require.NoError(t, d.SVG(&svg))
	require.False(t, strings.Contains(svg.String(), "NaN") || strings.Contains(svg.String(), "Inf"))
	decoder := xml.NewDecoder(&svg)
	for {
		token, err := decoder.Token()
		if errors.Is(err, io.EOF) {
			return texts, elements
		}
		require.NoError(t, err)
		switch token := token.(type) {
		case xml.CharData:
			texts = append(texts, string(token))
		case xml.StartElement:
			elements++
		}
	}
}

func TestLabels(t *testing.T) {
	texts, _ := parseSVG(t, draw(example(t, "gdew042z15"), `<script>&"`))
	assert.Subset(t, texts, []string{
		`<script>&"`, "Temperature (°C)", "Duration (s)", "Time (s)", "Voltage (V)", "Charge (V·s)", "Lightness (estimate)",
		"vcom", "red", "white", "black", "S2 ×3", "net 0 V·s", "VSHR, the colour rail", "Range 4: t > 20 °C, mode bwr, balanced per transition",
	})
}

func TestDriftAndStandInsAreMarked(t *testing.T) {
	p := example(t, "gdew0154t8")
	r := &p.Ranges[len(p.Ranges)-1]
	r.Table(chip.TableWW).States[0].Phases[0].Frames++
	texts, _ := parseSVG(t, draw(p, ""))
	assert.Subset(t, texts, []string{"net +0.22 V·s", "drifts"})

	r.Rate = chip.UndefinedRate
	texts, _ = parseSVG(t, draw(p, ""))
	assert.Subset(t, texts, []string{"net unknown", "Not to scale: an undefined rate is drawn as 50 Hz, and an undefined rail as 0 V."})
}

func TestNothingIsDrawnThatTheChipLacksOrThatIsUnknown(t *testing.T) {
	panel, err := chip.PanelByID("gdeh029a1")
	require.NoError(t, err)
	p, err := lut.Starter(panel, nil, lut.Fast)
	require.NoError(t, err)
	texts, _ := parseSVG(t, draw(p, ""))
	assert.Contains(t, strings.Join(texts, " "), "Hz with 296 gates")
	assert.NotRegexp(t, "VSHR|vcom|rated", strings.Join(texts, " "))

	p.Ranges[0].SetGates(p.Chip, 0)
	texts, _ = parseSVG(t, draw(p, ""))
	assert.Contains(t, texts, "Frames")
	assert.NotRegexp(t, `\d m?s\b|\(m?s\)|Hz|V·s|Lightness`, strings.Join(texts, " "))
}

func TestPNGShowsEachRailForItsShareOfTheTime(t *testing.T) {
	p := example(t, "gdew0154t8")
	for i := range p.Ranges[0].Tables[1:] {
		p.Ranges[0].Tables[i+1].States = []lut.State{lut.NewState(1, lut.Phase{Level: lut.VSH, Frames: 240}, lut.Phase{Level: lut.VSL, Frames: 80})}
	}
	var data bytes.Buffer
	require.NoError(t, plot.New(p, plot.Options{Ranges: []int{0}, Swing: lut.DefaultSwing}).PNG(&data))
	picture, err := png.Decode(&data)
	require.NoError(t, err)
	pixels := map[color.Color]float64{}
	for y := 0; y < picture.Bounds().Dy(); y += 2 {
		for x := 0; x < picture.Bounds().Dx(); x += 4 {
			pixels[picture.At(x, y)]++
		}
	}
	assert.InDelta(t, 3, pixels[color.RGBA{0x00, 0x72, 0xB2, 0xFF}]/pixels[color.RGBA{0xE6, 0x9F, 0x00, 0xFF}], 0.15)
}

func TestAnyProjectCanBeDrawn(t *testing.T) {
	luttest.Check(t, func(t *rapid.T) {
		p := luttest.Project(t, rapid.SampledFrom(chip.All()).Draw(t, "chip"))
		texts, elements := parseSVG(t, draw(p, "title"))
		require.Contains(t, texts, "Temperature (°C)")
		require.Less(t, elements, 20000)
	})
}

// longest has every count and repeat at its maximum.
func longest(tb testing.TB) *lut.Project {
	tb.Helper()
	panel := example(tb, "gdey027t91").Panel
	p, err := lut.Starter(panel, panel.OtherChips[0], lut.Partial)
	require.NoError(tb, err)
	s := lut.State{Repeat: 256, RepeatAB: 256, RepeatCD: 256}
	for i := range p.Ranges[0].Tables {
		for n := range s.Phases {
			s.Phases[n] = lut.Phase{Level: lut.Level((i + n) % 3), Frames: 255}
		}
		p.Ranges[0].Tables[i].States = slices.Repeat([]lut.State{s}, 12)
	}
	require.NoError(tb, p.Validate())
	return p
}

func TestLongestWaveformIsFolded(t *testing.T) {
	texts, elements := parseSVG(t, draw(longest(t), ""))
	assert.Subset(t, texts, []string{"pale: repeats too fine to draw", "Time (h)"})
	assert.Less(t, elements, 1000)
}

func BenchmarkPlot(b *testing.B) {
	for name, p := range map[string]*lut.Project{"ordinary": example(b, "gdew0154t8"), "longest": longest(b)} {
		for _, format := range []string{"png", "svg"} {
			encode, err := plot.Encoder("plot." + format)
			require.NoError(b, err)
			b.Run(name+"/"+format, func(b *testing.B) {
				for b.Loop() {
					require.NoError(b, encode(draw(p, name), io.Discard))
				}
			})
		}
	}
}
