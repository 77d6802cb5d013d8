package eval

import (
	"cmp"
	"math"
	"strconv"

	"github.com/lutstudio/lutstudio/lutfile/internal/bus"
	"github.com/lutstudio/lutstudio/lutfile/internal/source/syntax"
)

// operate applies a binary operator. Where languages or integer widths would
// disagree about the result, it is unknown.
func operate(lang syntax.Language, n *syntax.Node, a, b value) value {
	result := unknownOf(bus.Unreadable, "", n.Line)
	switch {
	case a.known() && b.known():
		worksIn := resultType(lang, n.Text, a.typed, b.typed)
		if !syntax.OneOf(n.Text, "& |") && (a.isDoubtful(worksIn) || b.isDoubtful(worksIn)) {
			break
		}
		if holds, is := comparisons[n.Text]; is {
			return truthOf(holds[cmp.Compare(a.n, b.n)+1])
		}
		if r, ok := calculate(lang, n.Text, a.n, b.n); ok && r >= math.MinInt32 && r <= math.MaxUint32 {
			result = hold(worksIn, numberOf(r), n.Line)
		}
	case a.kind == unknown:
		result = derived(a, a.identity()+n.Text+b.identity())
	case b.kind == unknown:
		result = derived(b, a.identity()+n.Text+b.identity())
	}
	for _, operand := range []value{b, a} {
		if operand.kind != sequence && operand.array != nil && !result.points {
			result.array, result.from = operand.array, operand.from
		}
	}
	return result
}

// identity is a text that equal values share.
func (v value) identity() string {
	if v.known() {
		return strconv.FormatInt(v.n, 10)
	}
	return v.key
}

// derived is an unknown with the cause of another.
func derived(from value, key string) value {
	const longestKey = 120
	from.kind, from.typed = unknown, syntax.NumberType{}
	from.key = "(" + key[max(len(key)-longestKey, 0):] + ")"
	return from
}

// comparisons say whether each holds of a lesser, an equal and a greater left operand.
var comparisons = map[string][3]bool{
	"==": {1: true}, "!=": {0: true, 2: true}, "<": {0: true}, "<=": {0: true, 1: true}, ">": {2: true}, ">=": {1: true, 2: true},
}

func calculate(lang syntax.Language, operator string, a, b int64) (result int64, ok bool) {
	switch operator {
	case "+":
		return a + b, true
	case "-":
		return a - b, true
	case "*":
		return a * b, a == 0 || a*b/a == b
	case "&":
		return a & b, true
	case "|":
		return a | b, true
	case "^":
		return a ^ b, true
	case "&^":
		return a &^ b, true
	case "<<":
		return a << uint(b&31), b >= 0 && b < 32
	case ">>":
		return a >> uint(b&31), a >= 0 && b >= 0 && b < 32
	case "**":
		power := math.Pow(float64(a), float64(b))
		return int64(power), b >= 0 && math.Abs(power) <= math.MaxUint32
	}
	if a < 0 || b <= 0 {
		return 0, false
	}
	switch operator {
	case "/", "//":
		return a / b, operator == "//" || lang != syntax.Python || a%b == 0
	case "%":
		return a % b, true
	}
	return 0, false
}

func operateUnary(lang syntax.Language, operator string, v value) value {
	switch {
	case v.kind == sequence:
		return unknownOf(bus.Unreadable, "", v.array.Line)
	case v.kind == unknown:
		return derived(v, operator+v.key)
	case operator == "-":
		v.n = -v.n
	case operator == "!" && (lang != syntax.Rust || v.kind == truth):
		return truthOf(v.n == 0)
	case operator != "+":
		v.n = ^v.n
	}
	v.place = nil
	if v.typed = resultType(lang, operator, v.typed, v.typed); isNarrow(v.typed) {
		v.n = wrap(v.typed, v.n)
	}
	return v
}

// isNarrow is true of the integers whose width is the same on every processor.
func isNarrow(t syntax.NumberType) bool { return t.Bits == 8 || t.Bits == 16 }

// wrap cuts n to the bits of the type.
func wrap(t syntax.NumberType, n int64) int64 {
	spare := 64 - t.Bits
	if t.Sign == syntax.Signed {
		return n << spare >> spare
	}
	return int64(uint64(n) << spare >> spare)
}

// hold is v as a variable of this type has it: unknown, if that would change it.
func hold(t syntax.NumberType, v value, line int) value {
	if t == syntax.UnseenType && v.known() && !v.isByte() {
		return unknownOf(bus.Unreadable, "", line)
	}
	if t == syntax.UnseenType && v.kind == number {
		v.typed = t
	}
	if t.Bits == 0 || v.kind == sequence {
		return v
	}
	if v.known() && (t.Sign == syntax.Fraction || wrap(t, v.n) != v.n) {
		v = unknownOf(bus.Unreadable, "", line)
	}
	v.typed = t
	return v
}

// cast is hold for a conversion that is written out, which may cut a number.
func cast(t syntax.NumberType, v value, line int) value {
	if v.known() && isNarrow(t) {
		if wrap(t, v.n) != v.n {
			v.place = nil
		}
		v.kind, v.n = number, wrap(t, v.n)
	}
	return hold(t, v, line)
}

// resultType is the type in which an operator works. C widens narrow operands;
// Rust and Go do not.
func resultType(lang syntax.Language, operator string, a, b syntax.NumberType) syntax.NumberType {
	if operator == "<<" || operator == ">>" {
		b = a
	}
	a.Wide, b.Wide = false, false
	switch {
	case lang == syntax.Rust && operator == "<<" && a.Bits == 0: // which alone drops bits without a word
		return syntax.UnseenType
	case lang == syntax.C && (a == syntax.UnsignedType || b == syntax.UnsignedType):
		return syntax.UnsignedType
	case lang == syntax.C:
		return syntax.IntType
	case a.Bits == 0 && b != syntax.NumberType{}:
		return b
	}
	return a
}

// isDoubtful is true of an operand whose value hangs on the processor, or changes
// on the way into an unsigned type.
func (v value) isDoubtful(worksIn syntax.NumberType) bool {
	return v.typed == syntax.CharType && v.n > 0x7F || v.n < 0 && worksIn == syntax.UnsignedType
}
