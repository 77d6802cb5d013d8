package source

// numberType is the declared type of a number. The zero value is a type that is not
// known, or Python's, and changes no value.
type numberType struct {
	bits uint8
	sign sign
}

type sign uint8

const (
	unsigned sign = iota
	signed
	eitherSign // C's char, whose sign depends on the processor
	fraction
)

var (
	byteType     = numberType{8, unsigned}
	charType     = numberType{8, eitherSign}
	intType      = numberType{32, signed}
	unsignedType = numberType{32, unsigned}
)

const byteTypes = "uint8_t uint8 u8 U8 byte BYTE UBYTE uchar char UINT8 u_char"

// typeNames lists the narrow ones first, so that "unsigned short int" is short.
// No value here has more than 32 bits, so wider types count as that.
var typeNames = []struct {
	numberType
	names string
}{
	{numberType{32, fraction}, "float double f32 f64 float32 float64"},
	{numberType{1, unsigned}, "bool _Bool boolean"},
	{charType, "char"},
	{byteType, byteTypes},
	{numberType{8, signed}, "int8_t int8 i8 s8"},
	{numberType{16, unsigned}, "uint16_t uint16 u16 U16 UWORD WORD"},
	{numberType{16, signed}, "int16_t int16 i16 s16 short"},
	{unsignedType, "uint32_t uint32 u32 U32 UDOUBLE uint64_t uint64 u64 uint usize size_t unsigned"},
	{intType, "int32_t int32 i32 s32 int64_t int64 i64 int isize long signed"},
}

func typeNamed(name string) numberType {
	for _, t := range typeNames {
		if oneOf(name, t.names) {
			return t.numberType
		}
	}
	return numberType{}
}

// typeIn reads the type that a range names. Pointers, slices and templates have none.
func (p *parser) typeIn(from, to int) (t numberType) {
	if p.lang == Python || p.find(from, to, "* [ <") < to {
		return t
	}
	for i := from; i < to; i = p.after(i) {
		if p.tokens[i].kind != tokenName {
			continue
		}
		named, is := p.typedefs[p.tokens[i].text]
		if !is {
			named = typeNamed(p.tokens[i].text)
		}
		if named.bits != 0 && (t.bits == 0 || named.bits < t.bits || named.sign == fraction) {
			t = named
		}
	}
	if p.find(from, to, "unsigned") < to {
		t.sign = unsigned
	} else if p.find(from, to, "signed") < to {
		t.sign = signed
	}
	return t
}

// isNarrow is true of the integers whose width is the same on every processor.
func (t numberType) isNarrow() bool { return t.bits == 8 || t.bits == 16 }

// wrap cuts n to the bits of the type.
func (t numberType) wrap(n int64) int64 {
	spare := 64 - t.bits
	if t.sign == signed {
		return n << spare >> spare
	}
	return int64(uint64(n) << spare >> spare)
}

// hold is v as a variable of this type has it: unknown, if that would change it.
func (t numberType) hold(v value, line int) value {
	if t.bits == 0 || v.kind == sequence {
		return v
	}
	if v.known() && (t.sign == fraction || t.wrap(v.n) != v.n) {
		v = unknownOf(unreadable, "", line)
	}
	v.typed = t
	return v
}

// cast is hold for a conversion that is written out, which may cut a number.
func (t numberType) cast(v value, line int) value {
	if v.known() && t.isNarrow() {
		v.kind, v.n = number, t.wrap(v.n)
	}
	return t.hold(v, line)
}

// resultType is the type in which an operator works. C widens narrow operands;
// Rust and Go do not.
func resultType(lang Language, operator string, a, b numberType) numberType {
	if operator == "<<" || operator == ">>" {
		b = a
	}
	switch {
	case lang == C && (a == unsignedType || b == unsignedType):
		return unsignedType
	case lang == C:
		return intType
	case a.bits == 0:
		return b
	}
	return a
}

// isDoubtful is true of an operand whose value hangs on the processor, or changes
// on the way into an unsigned type.
func (v value) isDoubtful(worksIn numberType) bool {
	return v.typed == charType && v.n > 0x7F || v.n < 0 && worksIn == unsignedType
}
