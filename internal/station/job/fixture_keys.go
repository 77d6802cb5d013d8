package job

import (
	"cmp"
	"fmt"
	"path/filepath"
	"slices"
	"strings"

	"github.com/lutstudio/lutstudio/internal/rig/fixture"
)

func (f *file) fixtures(j *Job) {
	if len(f.Fixtures) == 0 {
		f.doc.KeyErrorf("fixtures", `list at least one, such as ["sim"] or ["left.toml", "right.toml"]`)
	}
	simulated, wired := false, false
	for i, device := range f.Fixtures {
		key := fmt.Sprint("fixtures.", i)
		place := Fixture{Name: fixtureName(device, i), Device: fixture.Resolve(f.dir, device)}
		info, err := fixture.Describe(place.Device)
		if !f.check(key, err) {
			continue
		}
		if !info.HasVPPPin && !f.InternalVPP {
			f.doc.KeyErrorf(key, "%s has no VPP pin: a station cannot ask for VPP by hand", device)
		}
		if slices.ContainsFunc(j.Fixtures, func(other Fixture) bool { return strings.EqualFold(other.Name, place.Name) }) {
			f.doc.KeyErrorf(key, "two fixtures would be called %s: give each a file with a name of its own", place.Name)
		}
		for _, other := range j.Fixtures {
			f.check(key, fixture.CheckApart(other.Device, place.Device))
		}
		place.Name, place.Fresh = f.text(key, place.Name), info.Simulated && info.State == ""
		simulated, wired = simulated || info.Simulated, wired || !info.Simulated
		j.Fixtures = append(j.Fixtures, place)
	}
	if simulated && wired {
		f.doc.KeyErrorf("fixtures", "a real unit's serial could pass on a simulated panel: list real fixtures or simulated ones, not both")
	}
	j.Policy.Simulated = !wired
}

// fixtureName is the file's name without its extension, as one word.
func fixtureName(device string, index int) string {
	if device == "sim" {
		return fmt.Sprint("sim", index+1)
	}
	name := filepath.Base(strings.TrimPrefix(device, "sim:"))
	return strings.Join(strings.Fields(cmp.Or(strings.TrimSuffix(name, filepath.Ext(name)), name)), "-")
}
