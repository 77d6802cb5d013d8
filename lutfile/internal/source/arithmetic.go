package source

import (
	"math"
	"strconv"
)

// operate applies a binary operator. Where languages or integer widths would
// disagree about the result, it is unknown.
func operate(lang Language, n *node, a, b value) value {
	result := unknownOf(unreadable, "", n.line)
	switch {
	case a.known() && b.known():
		worksIn := resultType(lang, n.text, a.typed, b.typed)
		if !oneOf(n.text, "& |") && (a.isDoubtful(worksIn) || b.isDoubtful(worksIn)) {
			break
		}
		if holds, is := compare(n.text, a.n, b.n); is {
			return truthOf(holds)
		}
		if r, ok := calculate(lang, n.text, a.n, b.n); ok && r >= math.MinInt32 && r <= math.MaxUint32 {
			result = worksIn.hold(numberOf(r), n.line)
		}
	case a.kind == unknown:
		result = derived(a, a.identity()+n.text+b.identity())
	case b.kind == unknown:
		result = derived(b, a.identity()+n.text+b.identity())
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
	from.kind, from.typed = unknown, numberType{}
	from.key = "(" + key[max(len(key)-longestKey, 0):] + ")"
	return from
}

func compare(operator string, a, b int64) (holds, is bool) {
	switch operator {
	case "==":
		return a == b, true
	case "!=":
		return a != b, true
	case "<":
		return a < b, true
	case "<=":
		return a <= b, true
	case ">":
		return a > b, true
	case ">=":
		return a >= b, true
	}
	return false, false
}

func calculate(lang Language, operator string, a, b int64) (result int64, ok bool) {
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
	case "/":
		return a / b, lang != Python || a%b == 0
	case "//":
		return a / b, true
	case "%":
		return a % b, true
	}
	return 0, false
}

func operateUnary(lang Language, operator string, v value) value {
	switch {
	case v.kind == sequence:
		return unknownOf(unreadable, "", v.array.line)
	case v.kind == unknown:
		return derived(v, operator+v.key)
	case operator == "-":
		v.n = -v.n
	case operator == "!" && (lang != Rust || v.kind == truth):
		return truthOf(v.n == 0)
	case operator != "+":
		v.n = ^v.n
	}
	if v.typed = resultType(lang, operator, v.typed, v.typed); v.typed.isNarrow() {
		v.n = v.typed.wrap(v.n)
	}
	return v
}
