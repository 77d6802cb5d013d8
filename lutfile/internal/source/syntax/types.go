package syntax

import "strings"

// NumberType is the declared type of a number. The zero value is a type that is not
// known, or Python's, and changes no value.
type NumberType struct {
	Bits uint8
	Sign Sign
	Wide bool // it takes 8 bytes
}

// Sign is what a type holds beside whole numbers from zero up.
type Sign uint8

// The signs.
const (
	Unsigned Sign = iota
	Signed
	EitherSign // C's char, whose sign depends on the processor
	Fraction
	Unseen // the type is not shown, so it may have only 8 bits
)

// The types that C gives its literals.
var (
	CharType     = NumberType{Bits: 8, Sign: EitherSign}
	UnseenType   = NumberType{Sign: Unseen}
	IntType      = NumberType{Bits: 32, Sign: Signed}
	UnsignedType = NumberType{Bits: 32, Sign: Unsigned}
)

// typeNames lists the narrow ones first, so that "unsigned short int" is short.
// No value here has more than 32 bits, so wider types count as that.
var typeNames = []struct {
	NumberType
	names string
}{
	{NumberType{Bits: 32, Sign: Fraction}, "float double f32 f64 float32 float64"},
	{NumberType{Bits: 1, Sign: Unsigned}, "bool _Bool boolean"},
	{CharType, "char"},
	{NumberType{Bits: 8, Sign: Unsigned}, "uint8_t uint8 u8 U8 byte BYTE UBYTE uchar char UINT8 u_char"},
	{NumberType{Bits: 8, Sign: Signed}, "int8_t int8 i8 s8"},
	{NumberType{Bits: 16, Sign: Unsigned}, "uint16_t uint16 u16 U16 UWORD WORD"},
	{NumberType{Bits: 16, Sign: Signed}, "int16_t int16 i16 s16 short"},
	{UnsignedType, "uint32_t uint32 u32 U32 UDOUBLE uint64_t uint64 u64 uint usize size_t unsigned"},
	{IntType, "int32_t int32 i32 s32 int64_t int64 i64 int isize long signed"},
}

// TypeNamed returns the type of that name, if it is a common one.
func TypeNamed(name string) NumberType {
	for _, t := range typeNames {
		if OneOf(name, t.names) {
			t.Wide = strings.Contains(name, "64")
			return t.NumberType
		}
	}
	return NumberType{}
}

// typeIn reads the type that a range names. Pointers, slices and templates have none.
func (p *parser) typeIn(from, to int) (t NumberType) {
	if p.Lang == Python || p.find(from, to, "* [ <") < to {
		return t
	}
	for i := from; i < to; i = p.after(i) {
		if p.tokens[i].kind != tokenName {
			continue
		}
		named, is := p.typedefs[p.tokens[i].text]
		if !is {
			named = TypeNamed(p.tokens[i].text)
		}
		if named.Bits != 0 && (t.Bits == 0 || named.Bits < t.Bits || named.Sign == Fraction) {
			t = named
		}
	}
	if long := p.find(from, to, "long"); p.token(long+1).is("long") && long < to {
		t.Wide = true
	}
	if t.Bits == 0 && p.Lang == C && from < to && p.find(from, to, "auto void enum") == to && !p.namesOwnType(from, to) {
		return UnseenType
	}
	if p.find(from, to, "unsigned") < to {
		t.Sign = Unsigned
	} else if p.find(from, to, "signed") < to {
		t.Sign = Signed
	}
	return t
}

// namesOwnType is true of a range with a class or an enumeration of the file.
func (p *parser) namesOwnType(from, to int) bool {
	for i := from; i < to; i = p.after(i) {
		if p.Selves[p.tokens[i].text] {
			return true
		}
	}
	return false
}
