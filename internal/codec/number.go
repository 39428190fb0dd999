package codec

import (
	"math"
	"math/bits"
)

func (k Kind) isFloat() bool   { return k == Float32 || k == Float64 }
func (k Kind) isComplex() bool { return k == Complex64 || k == Complex128 }
func (k Kind) isInteger() bool { return k >= Int8 && k <= Uint64 }
func (k Kind) isFixed() bool   { return k >= Fixed16 && k <= Fixed64 }
func (k Kind) isSigned() bool  { return k >= Int8 && k <= Int64 || k == Duration || k.isFixed() }

// part returns the kind of each half of a scalar that has two, and otherwise k.
func (k Kind) part() Kind {
	switch k {
	case Complex64:
		return Float32
	case Complex128:
		return Float64
	case Entity:
		return Uint32
	}
	return k
}

// unsigned reads a little-endian number of up to 8 bytes.
func unsigned(b []byte) (x uint64) {
	for i, c := range b {
		x |= uint64(c) << (8 * i)
	}
	return x
}

func signed(b []byte) int64 {
	shift := 64 - 8*len(b)
	return int64(unsigned(b)<<shift) >> shift
}

func appendUnsigned(dst []byte, x uint64, width int) []byte {
	for i := range width {
		dst = append(dst, byte(x>>(8*i)))
	}
	return dst
}

func float(b []byte) float64 {
	if len(b) == 4 {
		return float64(math.Float32frombits(uint32(unsigned(b))))
	}
	return math.Float64frombits(unsigned(b))
}

// floatRank numbers the floats of one width in order, with both zeros alike and NaN as 0.
func floatRank(x uint64, k Kind) uint64 {
	sign := uint64(1) << (8*k.width() - 1)
	switch {
	case k == Float32 && isNaN32(uint32(x)), k == Float64 && isNaN64(x):
		return 0
	case x&sign != 0:
		return 1<<63 - x&^sign
	}
	return 1<<63 + x
}

// An exact is the finite number ±digits × 2^exp, with digits odd or zero.
type exact struct {
	negative bool
	digits   uint64
	exp      int
}

func newExact(negative bool, digits uint64, exp int) exact {
	if digits == 0 {
		return exact{}
	}
	zeros := bits.TrailingZeros64(digits)
	return exact{negative, digits >> zeros, exp + zeros}
}

// magnitude splits an integer or fixed-point value into its sign and its size in units.
func magnitude(k Kind, b []byte) (negative bool, units uint64) {
	if x := signed(b); k.isSigned() && x < 0 {
		return true, -uint64(x)
	}
	return false, unsigned(b)
}

// convertNumber appends the number b in another form, and reports whether that holds it exactly. For
// a complex number, b is one part.
func convertNumber(dst, b []byte, from, to *Schema) (out []byte, ok bool) {
	var x exact
	if from.Kind.part().isFloat() {
		f := float(b)
		if to.Kind.part().isFloat() {
			return appendFloat(dst, f, to.Kind.part())
		}
		if math.IsNaN(f) || math.IsInf(f, 0) {
			return dst, false
		}
		fraction, exp := math.Frexp(math.Abs(f))
		x = newExact(f < 0, uint64(math.Ldexp(fraction, 53)), exp-53)
	} else {
		negative, units := magnitude(from.Kind, b)
		x = newExact(negative, units, -from.Frac)
	}
	if to.Kind.isFloat() {
		f := math.Ldexp(float64(x.digits), x.exp)
		if x.negative {
			f = -f
		}
		dst, ok = appendFloat(dst, f, to.Kind)
		return dst, ok && x.digits < 1<<53
	}
	shift, width := x.exp+to.Frac, to.Kind.width()
	if shift < 0 || bits.Len64(x.digits)+shift > 8*width {
		return dst, false
	}
	units, half := x.digits<<shift, uint64(1)<<(8*width-1)
	if x.negative {
		return appendUnsigned(dst, -units, width), to.Kind.isSigned() && units <= half
	}
	return appendUnsigned(dst, units, width), !to.Kind.isSigned() || units < half
}

func appendFloat(dst []byte, f float64, k Kind) (out []byte, exact bool) {
	if k == Float64 {
		return appendFloat64(dst, math.Float64bits(f)), true
	}
	return appendFloat32(dst, math.Float32bits(float32(f))), math.IsNaN(f) || float64(float32(f)) == f
}
