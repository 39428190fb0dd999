package fmath

import "math"

// Abs32 is [Abs] for float32.
func Abs32(x float32) float32 { return math.Float32frombits(math.Float32bits(x) &^ (1 << 31)) }

// Sqrt32 is [Sqrt] for float32.
func Sqrt32(x float32) float32 { return float32(math.Sqrt(float64(x))) }

// FMA32 is [FMA] for float32.
func FMA32(x, y, z float32) float32 {
	// The product is exact in a float64. Rounding the sum to odd keeps enough
	// of what it drops for the second rounding to be right.
	s := sum(float64(float64(x)*float64(y)), float64(z))
	b := math.Float64bits(s.hi)
	if Abs(s.lo) > 0 {
		b = (b - (b^math.Float64bits(s.lo))>>63) | 1
	}
	return float32(math.Float64frombits(b))
}

// Modf32 is [Modf] for float32.
func Modf32(f float32) (integer, fractional float32) {
	i, frac := Modf(float64(f))
	return float32(i), float32(frac)
}

// Dim32 is [Dim] for float32.
func Dim32(x, y float32) float32 { return max(float32(x)-float32(y), 0) }

// Frexp32 is [Frexp] for float32.
func Frexp32(f float32) (frac float32, exp int) {
	wide, exp := Frexp(float64(f))
	return float32(wide), exp
}

// Ldexp32 is [Ldexp] for float32.
func Ldexp32(frac float32, exp int) float32 { return float32(Ldexp(float64(frac), exp)) }

// Ilogb32 is [Ilogb] for float32.
func Ilogb32(x float32) int { return Ilogb(float64(x)) }

// Nextafter32 is [Nextafter] for float32.
func Nextafter32(x, y float32) float32 { return math.Nextafter32(x, y) }

// Inf32 is [Inf] for float32.
func Inf32(sign int) float32 { return float32(Inf(sign)) }

// NaN32 is [NaN] for float32.
func NaN32() float32 { return math.Float32frombits(nanBits32) }

// IsInf32 is [IsInf] for float32.
func IsInf32(f float32, sign int) bool { return IsInf(float64(f), sign) }

// IsNaN32 is [IsNaN] for float32.
func IsNaN32(f float32) bool { return f != f }

// Signbit32 is [Signbit] for float32.
func Signbit32(x float32) bool { return Signbit(float64(x)) }

const nanBits32 = 0x7fc00000

// Float32bits returns the IEEE 754 bits of f. Unlike math.Float32bits it
// returns 0x7fc00000 for every NaN.
func Float32bits(f float32) uint32 {
	if f != f {
		return nanBits32
	}
	return math.Float32bits(f)
}

// Float32frombits returns the float32 whose IEEE 754 bits are b.
func Float32frombits(b uint32) float32 { return math.Float32frombits(b) }
