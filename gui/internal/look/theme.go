// Package look is how the editor looks: its themes, its wording of quantities,
// and a widget for views that are drawn rather than assembled.
package look

import (
	"image/color"

	"fyne.io/fyne/v2"
	"fyne.io/fyne/v2/theme"

	"github.com/lutstudio/lutstudio/lut"
)

// Palette is the colours of one theme. The hues are Okabe and Ito's, which stay
// apart for colour-blind eyes, and no meaning rests on hue alone.
type Palette struct {
	Window, Surface, Raised, Line color.RGBA
	Text, Muted, Accent, OnAccent color.RGBA
	VSH, VSL, VSHR, Charge        color.RGBA
	Good, Warning, Error          color.RGBA
	Shadow                        color.NRGBA
}

func rgb(hex uint32) color.RGBA {
	return color.RGBA{uint8(hex >> 16), uint8(hex >> 8), uint8(hex), 0xFF}
}

var (
	light = Palette{
		Window: rgb(0xF1F3F6), Surface: rgb(0xFFFFFF), Raised: rgb(0xE3E7ED), Line: rgb(0xCFD5DE),
		Text: rgb(0x1A2230), Muted: rgb(0x586374), Accent: rgb(0x0B66C3), OnAccent: rgb(0xFFFFFF),
		VSH: rgb(0x0072B2), VSL: rgb(0xD08C00), VSHR: rgb(0xC8371E), Charge: rgb(0x00795A),
		Good: rgb(0x00795A), Warning: rgb(0x9A6400), Error: rgb(0xC22B1E), Shadow: Fade(rgb(0x1A2230), 0x2C),
	}
	dark = Palette{
		Window: rgb(0x1B2029), Surface: rgb(0x11151C), Raised: rgb(0x2A313E), Line: rgb(0x363F4E),
		Text: rgb(0xE7EBF1), Muted: rgb(0x9BA6B7), Accent: rgb(0x5AAEF5), OnAccent: rgb(0x0A1420),
		VSH: rgb(0x56B4E9), VSL: rgb(0xEDB33A), VSHR: rgb(0xF2664B), Charge: rgb(0x5FE0B5),
		Good: rgb(0x45CFA0), Warning: rgb(0xF0B93F), Error: rgb(0xFF7B6E), Shadow: Fade(rgb(0), 0x70),
	}
)

// The black, the white and the red of e-paper, in any theme.
var (
	Ink     = rgb(0x16161A)
	Paper   = rgb(0xF2F1EA)
	Pigment = rgb(0xC22B1E)
)

// Colours is the palette of the theme in use.
func Colours() *Palette {
	if red, _, _, _ := theme.Color(theme.ColorNameBackground).RGBA(); red < 0x8000 {
		return &dark
	}
	return &light
}

// Level is the colour of a drive level.
func (p *Palette) Level(level lut.Level) color.RGBA {
	switch level {
	case lut.VSH:
		return p.VSH
	case lut.VSL:
		return p.VSL
	case lut.VSHR:
		return p.VSHR
	default:
		return p.Muted
	}
}

// Selected is the background of what is selected.
func (p *Palette) Selected() color.RGBA { return Mix(p.Surface, p.Accent, 0.14) }

// Pixel is the colour of source minus VCOM.
func (p *Palette) Pixel() color.RGBA { return Mix(p.Surface, p.Muted, 0.45) }

// Mix is the opaque colour that lies a share of the way from a to b.
func Mix(a, b color.RGBA, share float64) color.RGBA {
	mix := func(a, b uint8) uint8 { return uint8(float64(a) + (float64(b)-float64(a))*share + 0.5) }
	return color.RGBA{mix(a.R, b.R), mix(a.G, b.G), mix(a.B, b.B), 0xFF}
}

// Fade makes a colour translucent.
func Fade(c color.RGBA, alpha uint8) color.NRGBA { return color.NRGBA{c.R, c.G, c.B, alpha} }

// Theme is a compact Fyne theme. Its value is the user's choice.
type Theme string

// The choices. Any other value follows the system.
const (
	System Theme = "System"
	Light  Theme = "Light"
	Dark   Theme = "Dark"
)

// ColorNameMuted is the colour of secondary text.
const ColorNameMuted = theme.ColorNamePlaceHolder

// Color implements fyne.Theme.
func (t Theme) Color(name fyne.ThemeColorName, variant fyne.ThemeVariant) color.Color {
	p := &dark
	if t == Light || t != Dark && variant == theme.VariantLight {
		p, variant = &light, theme.VariantLight
	} else {
		variant = theme.VariantDark
	}
	switch name {
	case theme.ColorNameBackground, theme.ColorNameOverlayBackground, theme.ColorNameMenuBackground, theme.ColorNameDisabledButton:
		return p.Window
	case theme.ColorNameInputBackground:
		return p.Surface
	case theme.ColorNameButton, theme.ColorNameHeaderBackground:
		return p.Raised
	case theme.ColorNameInputBorder:
		return Mix(p.Line, p.Muted, 0.3)
	case theme.ColorNameSeparator:
		return p.Line
	case theme.ColorNameForeground:
		// Fyne 2.7 takes the alpha of a menu's shortcuts from the low byte of 0.95 times
		// this one, which leaves them illegible. This alpha is opaque in 8 bits, and gives 0xC0.
		r, g, b, _ := p.Text.RGBA()
		return color.RGBA64{uint16(r), uint16(g), uint16(b), 0xFF87}
	case ColorNameMuted:
		return p.Muted
	case theme.ColorNameDisabled:
		return Mix(p.Window, p.Muted, 0.7)
	case theme.ColorNamePrimary, theme.ColorNameHyperlink:
		return p.Accent
	case theme.ColorNameFocus, theme.ColorNameSelection:
		return Fade(p.Accent, 0x48)
	case theme.ColorNameForegroundOnPrimary, theme.ColorNameForegroundOnError, theme.ColorNameForegroundOnWarning:
		return p.OnAccent
	case theme.ColorNameSuccess:
		return p.Good
	case theme.ColorNameWarning:
		return p.Warning
	case theme.ColorNameError:
		return p.Error
	case theme.ColorNameShadow:
		return p.Shadow
	case theme.ColorNameScrollBar:
		return Fade(p.Muted, 0x90)
	}
	return theme.DefaultTheme().Color(name, variant)
}

// Text sizes.
const (
	TextSize  = 13
	SmallSize = 11
)

var sizes = map[fyne.ThemeSizeName]float32{
	theme.SizeNameText: TextSize, theme.SizeNameCaptionText: SmallSize,
	theme.SizeNameSubHeadingText: 16, theme.SizeNameHeadingText: 22,
	theme.SizeNameInnerPadding: 5, theme.SizeNamePadding: 3, theme.SizeNameLineSpacing: 2,
	theme.SizeNameInlineIcon: 17, theme.SizeNameScrollBar: 10, theme.SizeNameScrollBarSmall: 4,
	theme.SizeNameInputRadius: 4,
}

// Size implements fyne.Theme.
func (Theme) Size(name fyne.ThemeSizeName) float32 {
	if size, ok := sizes[name]; ok {
		return size
	}
	return theme.DefaultTheme().Size(name)
}

// Font implements fyne.Theme.
func (Theme) Font(style fyne.TextStyle) fyne.Resource { return theme.DefaultTheme().Font(style) }

// Icon implements fyne.Theme.
func (Theme) Icon(name fyne.ThemeIconName) fyne.Resource { return theme.DefaultTheme().Icon(name) }
