// Package examples embeds an example project for each known panel. They are balanced
// starting points, and none has been tried on glass.
package examples

import (
	"embed"

	"github.com/lutstudio/lutstudio/chip"
	"github.com/lutstudio/lutstudio/lut"
	"github.com/lutstudio/lutstudio/lutfile"
)

//go:embed waveforms/*.toml
var waveforms embed.FS

// TOML returns the project file of a panel's example.
func TOML(panelID string) ([]byte, error) {
	panel, err := chip.PanelByID(panelID)
	if err != nil {
		return nil, err
	}
	return waveforms.ReadFile("waveforms/" + panel.ID + ".toml")
}

// Load returns a new copy of a panel's example.
func Load(panelID string) (*lut.Project, error) {
	data, err := TOML(panelID)
	if err != nil {
		return nil, err
	}
	file, err := lutfile.Decode(panelID+".toml", data, lutfile.LoadOptions{})
	if err != nil {
		return nil, err
	}
	return file.Project, nil
}
