package codec

import (
	"reflect"

	"github.com/lutstudio/lutstudio/lut"
)

// patchLength keeps a patch short enough for one line of a project file.
const patchLength = 32

// residueOf records where actual departs from the plain encoding of its meaning.
func residueOf(area string, plain, actual []byte) (residue lut.Residue) {
	for at := 0; at < len(plain); {
		end := at
		for end < len(plain) && end-at < patchLength && plain[end] == plain[at] && actual[end] != plain[end] {
			end++
		}
		if end > at {
			residue = append(residue, lut.Patch{Area: area, Offset: at, Plain: plain[at], Kept: string(actual[at:end])})
		}
		at = max(end, at+1)
	}
	return residue
}

type byteChange struct {
	target *byte
	kept   byte
}

// restore puts the residue back into plainly encoded areas. meaning decodes the
// areas as they stand: a byte that would change it is left out, so that neither
// an edit nor a damaged file can make the bytes say other than the model does.
func restore[M any](residue lut.Residue, areas map[string][]byte, meaning func() M) {
	var changes []byteChange
	for _, patch := range residue {
		area := areas[patch.Area]
		for i := range len(patch.Kept) {
			if at := patch.Offset + i; at >= 0 && at < len(area) && area[at] == patch.Plain {
				changes = append(changes, byteChange{&area[at], patch.Kept[i]})
			}
		}
	}
	if changes == nil {
		return
	}
	wanted := meaning()
	applyHarmless(changes, func() bool { return reflect.DeepEqual(wanted, meaning()) })
}

// applyHarmless halves the changes until it has found those that do harm.
func applyHarmless(changes []byteChange, unharmed func() bool) {
	before := make([]byte, len(changes))
	for i, change := range changes {
		before[i] = *change.target
	}
	for _, change := range changes {
		*change.target = change.kept
	}
	if unharmed() {
		return
	}
	for i, change := range changes {
		*change.target = before[i]
	}
	if half := len(changes) / 2; half > 0 {
		applyHarmless(changes[:half], unharmed)
		applyHarmless(changes[half:], unharmed)
	}
}

func withoutArea(residue lut.Residue, area string) (rest lut.Residue) {
	for _, patch := range residue {
		if patch.Area != area {
			rest = append(rest, patch)
		}
	}
	return rest
}
