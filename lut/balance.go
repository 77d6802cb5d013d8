package lut

import (
	"fmt"
	"math"
	"math/big"

	"github.com/lutstudio/lutstudio/chip"
)

// Verdict says how well a range keeps charge from building up.
type Verdict string

// The verdicts.
const (
	// PerTransition: every table nets zero, so updates are safe in any order. A red
	// table that uses the colour rail may keep less than one frame of a main rail.
	PerTransition Verdict = "per-transition"
	// PerRoundTrip: ww and bb net zero and wb undoes bw, so charge stays bounded
	// as long as the chip is given the true old image.
	PerRoundTrip Verdict = "per-round-trip"
	// Drifting: charge grows with every update.
	Drifting Verdict = "drifting"
	// BalanceUnknown: a phase that drives has an undefined rail or rate.
	BalanceUnknown Verdict = "unknown"
)

// Balance is the DC balance of one range.
type Balance struct {
	Verdict Verdict
	Tables  []TableBalance // the pixel tables, in the range's order
	Drifts  []Drift        // none unless the verdict is Drifting
}

// TableBalance is what one update leaves on a pixel: source minus VCOM drive.
type TableBalance struct {
	Table chip.TableName
	Net   VoltSeconds
	Known bool // false where Net cannot be worked out
}

// Drift is a sequence of updates that brings a pixel back to its colour, but not
// to its charge.
type Drift struct {
	Tables []chip.TableName // one table, or bw and wb
	Net    VoltSeconds      // after the whole sequence
}

// PerUpdate is the mean growth of the charge with each update, in volt-seconds.
func (d Drift) PerUpdate() float64 { return d.Net.Float() / float64(len(d.Tables)) }

// Table returns the balance of one pixel table. It is not Known for any other name.
func (b Balance) Table(name chip.TableName) TableBalance {
	for _, t := range b.Tables {
		if t.Table == name {
			return t
		}
	}
	return TableBalance{Table: name}
}

// String is the verdict in words, with the worst drift.
func (b Balance) String() string {
	switch b.Verdict {
	case PerTransition:
		return "balanced per transition"
	case PerRoundTrip:
		return "balanced per round trip only"
	case Drifting:
		worst := 0.0
		for _, d := range b.Drifts {
			if perUpdate := d.PerUpdate(); math.Abs(perUpdate) > math.Abs(worst) {
				worst = perUpdate
			}
		}
		return fmt.Sprintf("drifting by %s V·s per update", signed(worst))
	default:
		return "balance unknown: a rail or rate is undefined"
	}
}

// Balance sums source minus VCOM drive over each table, exactly, with each rail at
// its real voltage and each state at its own rate. A table that has ended, and a
// floating VCOM, count as not driving.
func (r *Range) Balance(c *chip.Chip) Balance {
	k := r.clock()
	nets := r.nets(c, k)
	b := Balance{Verdict: PerTransition, Tables: make([]TableBalance, 0, len(nets)-1)}
	for t := 1; t < len(nets); t++ {
		table := TableBalance{Table: r.Tables[t].Name, Known: nets[t] != nil}
		switch {
		case !table.Known:
			b.Verdict = BalanceUnknown
		case r.Mode == chip.BW && nets[t].Sign() != 0 && b.Verdict == PerTransition:
			b.Verdict = PerRoundTrip
		}
		if table.Known {
			table.Net = k.voltSeconds(nets[t])
		}
		b.Tables = append(b.Tables, table)
	}
	for _, loop := range r.loops() {
		if sum := loop.sum(nets); sum != nil && !r.settles(c, loop, sum, k) {
			b.Verdict = Drifting
			b.Drifts = append(b.Drifts, Drift{r.names(loop), k.voltSeconds(sum)})
		}
	}
	return b
}

// nets is source minus VCOM in millivolt-ticks, by the table's place in the range.
// An entry is nil where it is not known, and for the VCOM table.
func (r *Range) nets(c *chip.Chip, k clock) []*big.Int {
	nets := make([]*big.Int, len(r.Tables))
	common, known := r.impulse(c, &r.Tables[0], k)
	for t := 1; known && t < len(nets); t++ {
		if source, known := r.impulse(c, &r.Tables[t], k); known {
			nets[t] = source.Sub(source, common)
		}
	}
	return nets
}

// loop lists, by their places in the range, tables that a pixel can run through for ever.
type loop []int

func (r *Range) loops() (loops []loop) {
	for t := 1; t < len(r.Tables); t++ {
		switch name := r.Tables[t].Name; {
		case name == chip.TableBW:
			loops = append(loops, loop{t, r.index(chip.TableWB)})
		case name == chip.TableWhite && r.Mode == chip.BW: // UC8175, which can leave unchanged pixels alone
			loops = append(loops, loop{t, r.index(chip.TableBlack)})
		case name == chip.TableWB, name == chip.TableBlack && r.Mode == chip.BW:
		default:
			loops = append(loops, loop{t})
		}
	}
	return loops
}

func (r *Range) names(l loop) []chip.TableName {
	names := make([]chip.TableName, len(l))
	for i, t := range l {
		names[i] = r.Tables[t].Name
	}
	return names
}

func (l loop) sum(nets []*big.Int) *big.Int {
	sum := new(big.Int)
	for _, t := range l {
		if nets[t] == nil {
			return nil
		}
		sum.Add(sum, nets[t])
	}
	return sum
}

// settles reports whether a loop that nets sum counts as balanced.
func (r *Range) settles(c *chip.Chip, l loop, sum *big.Int, k clock) bool {
	return sum.Sign() == 0 || sum.CmpAbs(big.NewInt(r.allowance(c, &r.Tables[l[0]], k))) < 0
}

// allowance is one frame of the weaker main rail, in millivolt-ticks, for a red
// table that uses the colour rail: whole frames seldom cancel that rail exactly,
// and factory waveforms leave such a remainder. Other tables have none.
func (r *Range) allowance(c *chip.Chip, t *Table, k clock) int64 {
	if !isRed(t.Name) || !levelsOf(r.Played(c, t)).has(VSHR) || !r.VSH.Defined() || !r.VSL.Defined() || !r.Rate.Defined() {
		return 0
	}
	return int64(min(r.VSH, -r.VSL)) * k.ticks(r.Rate)
}

func isRed(name chip.TableName) bool { return name == chip.TableRed || name == chip.TableRed2 }

// fallsShortOf reports a range that is less well balanced than one with the given verdict.
func (r *Range) fallsShortOf(c *chip.Chip, goal Verdict) bool {
	verdict := r.Balance(c).Verdict
	return (goal == PerTransition || goal == PerRoundTrip) && verdict != goal && verdict != PerTransition
}
