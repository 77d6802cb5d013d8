package document

import (
	"cmp"
	"slices"

	"github.com/lutstudio/lutstudio/lut"
)

// checked is the last check.
type checked struct {
	project  *lut.Project
	findings lut.Findings
	hasty    bool // of one range alone
}

// Findings are those of the played project. While a drag reshapes one range only that is
// checked again, and how its length suits the others is judged once the drag ends.
func (d *Document) Findings() lut.Findings {
	switch last := d.checked; {
	case last.project == d.played && (d.InGesture() || !last.hasty):
	case d.InGesture() && last.project != nil && onlyReshaped(last.project, d.played, d.Selection().Range):
		d.checked = checked{d.played, d.recheck(last.findings), true}
	default:
		d.checked = checked{d.played, d.played.Check(), false}
	}
	return d.checked.findings
}

// onlyReshaped reports whether a drag has changed the waveform of one range, and no bound.
// It relies on share, which leaves the other ranges in the same memory.
func onlyReshaped(before, after *lut.Project, index int) bool {
	return slices.EqualFunc(before.Ranges, after.Ranges, func(a, b lut.Range) bool {
		return a.Above == b.Above && a.UpTo == b.UpTo && (&a.Tables[0] == &b.Tables[0] || &b.Tables[0] == &after.Ranges[index].Tables[0])
	})
}

func (d *Document) recheck(before lut.Findings) lut.Findings {
	index, alone := d.Selection().Range, *d.played
	if slices.ContainsFunc(before, func(f lut.Finding) bool { return f.Place.Range == index && f.Rule == lut.RuleUnreachable }) {
		return before // its content is not judged
	}
	findings := slices.DeleteFunc(slices.Clone(before), func(f lut.Finding) bool { return f.Place.Range == index && f.Rule != lut.RuleColdTooShort })
	alone.Ranges = alone.Ranges[index : index+1]
	for _, f := range alone.Check() {
		if f.Place.Range != lut.None {
			f.Place.Range = index
			findings = append(findings, f)
		}
	}
	slices.SortStableFunc(findings, func(a, b lut.Finding) int { return cmp.Compare(a.Place.Range, b.Place.Range) })
	return findings
}
