package fixed

import (
	"math"
	"unsafe"
)

// Number is any of the four formats.
type Number interface {
	Q8 | Q16 | Q20 | Q32
}

// width returns the number of bits in a T. The compiler knows it, so a branch
// on it costs nothing.
func width[T Number]() uint {
	return 8 * uint(unsafe.Sizeof(T(0)))
}

// fracBits returns the number of fraction bits in a T.
func fracBits[T Number]() uint {
	if unsafe.Sizeof(T(0)) == 4 {
		if _, ok := any(T(0)).(Q20); ok {
			return 12
		}
	}
	return 4 * uint(unsafe.Sizeof(T(0)))
}

// limit returns the least T if negative is set, and else the greatest.
func limit[T Number](negative bool) T {
	least := T(-1) << (width[T]() - 1)
	if negative {
		return least
	}
	return ^least
}

// saturate returns the T nearest to a count of units.
func saturate[T Number](units int64) T {
	if int64(T(units)) != units {
		return limit[T](units < 0)
	}
	return T(units)
}

// withSign joins a magnitude and a sign, wrapping, and reports whether they fit.
func withSign[T Number](m uint64, negative bool) (T, bool) {
	if negative {
		return T(-m), m <= 1<<(width[T]()-1)
	}
	return T(m), m < 1<<(width[T]()-1)
}

// magnitude returns |x|, which is right for the least value too.
func magnitude(x int64) uint64 {
	sign := x >> 63
	return uint64(x ^ sign - sign)
}

// FromInt returns n as a T, saturating.
func FromInt[T Number](n int) T {
	if n > math.MaxInt32 || n < math.MinInt32 {
		return limit[T](n < 0)
	}
	return saturate[T](int64(n) << fracBits[T]())
}

// FromFloat returns the T nearest to f, saturating. NaN gives 0.
func FromFloat[T Number](f float64) T {
	units := math.RoundToEven(float64(f * float64(int64(1)<<fracBits[T]())))
	switch {
	case math.IsNaN(units):
		return 0
	case math.Abs(units) >= 0x1p63: // CPUs disagree on converting these
		return limit[T](units < 0)
	}
	return saturate[T](int64(units))
}

// Ratio returns the T nearest to n/d, saturating. Neither n nor d need be in
// T's range. It panics if d is 0.
func Ratio[T Number](n, d int) T {
	if d == 0 {
		panic("fixed: Ratio with a denominator of zero")
	}
	return divSat[T](int64(n), int64(d), fracBits[T]())
}

// Convert returns the To nearest to x, saturating.
func Convert[To, From Number](x From) To {
	units, ok := mul128(int64(x), 1<<fracBits[To]()).round(fracBits[From]())
	if !ok {
		return limit[To](x < 0)
	}
	return saturate[To](units)
}

// Abs returns the absolute value of x. The least value gives the greatest.
func Abs[T Number](x T) T {
	if x < 0 {
		return subSat(0, x)
	}
	return x
}

// Floor returns the greatest whole number that is not above x.
func Floor[T Number](x T) T {
	return x & (T(-1) << fracBits[T]())
}

// Ceil returns the least whole number that is not below x, or T's greatest
// value if that is out of range.
func Ceil[T Number](x T) T {
	whole := Floor(x)
	if whole == x {
		return x
	}
	return addSat(whole, T(1)<<fracBits[T]())
}

// Trunc returns x without its fraction.
func Trunc[T Number](x T) T {
	if x < 0 {
		return Ceil(x)
	}
	return Floor(x)
}

// Round returns the nearest whole number, with halves going away from zero as
// in math.Round, or T's greatest value if that is out of range.
func Round[T Number](x T) T {
	whole, half := Floor(x), T(1)<<(fracBits[T]()-1)
	if rest := x - whole; rest < half || rest == half && x < 0 {
		return whole
	}
	return Ceil(x)
}
