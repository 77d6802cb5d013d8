package lut

import (
	"fmt"
	"math/bits"
	"strconv"
	"strings"

	"github.com/lutstudio/lutstudio/chip"
)

// field is where a Value lives in its range, with the codes that the chip has for it.
type field interface {
	fmt.Stringer
	number() string
	parse(text string) error
	onScale() bool

	mask() chip.Code
	code() chip.Code
	decode(code chip.Code)
	holds(code chip.Code) bool
	meaning(code chip.Code) (number string, listed bool)
}

func (v Value) field() field {
	c, r := v.chip, v.r
	switch v.Key {
	case chip.KeyRate:
		return quantity[chip.Millihertz]{&r.Rate, r.Rates(c)}
	case chip.KeyVGH:
		return voltage{&r.VGH, c.VGH}
	case chip.KeyVSH:
		return voltage{&r.VSH, c.VSH}
	case chip.KeyVSL:
		return voltage{&r.VSL, c.VSL}
	case chip.KeyVSHR:
		return voltage{&r.VSHR, c.VSHR}
	case chip.KeyVCOM:
		return voltage{&r.VCOM, c.VCOM}
	}
	described, _ := c.Option(string(v.Key))
	return option{&r.Options, described}
}

type measure interface {
	chip.Quantity
	Defined() bool
	Number() string
}

type quantity[Q measure] struct {
	held  *Q
	scale chip.Scale[Q]
}

type voltage = quantity[chip.Millivolts]

func (q quantity[Q]) String() string            { return (*q.held).String() }
func (q quantity[Q]) number() string            { return (*q.held).Number() }
func (q quantity[Q]) onScale() bool             { return (*q.held).Defined() }
func (q quantity[Q]) mask() chip.Code           { return q.scale.LastCode() }
func (q quantity[Q]) decode(code chip.Code)     { *q.held = q.scale.Decode(code) }
func (q quantity[Q]) holds(code chip.Code) bool { return *q.held == q.scale.Decode(code) }

func (q quantity[Q]) code() chip.Code {
	code, _ := q.scale.Encode(*q.held) // Validate reports a value that has none
	return code
}

func (q quantity[Q]) meaning(code chip.Code) (string, bool) {
	value := q.scale.Decode(code)
	return value.Number(), value.Defined()
}

func (q quantity[Q]) parse(text string) error {
	value, err := q.scale.Parse(text)
	if err == nil {
		*q.held = value
	}
	return err
}

type option struct {
	values *Values
	chip.Field
}

func (o option) String() string            { return o.number() }
func (o option) number() string            { return o.Format(o.values.Get(o.Field)) }
func (o option) onScale() bool             { return true }
func (o option) mask() chip.Code           { return chip.Code(1<<bits.Len(uint(o.Max)) - 1) }
func (o option) code() chip.Code           { return chip.Code(o.values.Get(o.Field)) }
func (o option) decode(code chip.Code)     { o.values.Set(o.Field, int(code&o.mask())) }
func (o option) holds(code chip.Code) bool { return o.values.Get(o.Field) == int(code) }

func (o option) meaning(code chip.Code) (string, bool) { return o.Format(int(code)), true }

func (o option) parse(text string) error {
	digits, hex := strings.CutPrefix(strings.ToLower(strings.TrimSpace(text)), "0x")
	base := 10
	if hex {
		base = 16
	}
	value, err := strconv.ParseInt(digits, base, 32)
	if err != nil {
		return fmt.Errorf("%q is not a whole number", text)
	}
	if err = o.Check(int(value)); err == nil {
		o.values.Set(o.Field, int(value))
	}
	return err
}
