package fmath

import "math"

// IEEE 754 leaves these functions one possible result, so most are those of
// package math. A conversion of an argument to its own type stops the compiler
// from fusing a caller's product into an inlined sum.

// Abs returns the absolute value of x.
func Abs(x float64) float64 { return math.Abs(x) }

// Sqrt returns the square root of x, correctly rounded; NaN if x < 0.
func Sqrt(x float64) float64 { return math.Sqrt(x) }

// FMA returns x*y + z with one rounding. It is slow on CPUs that lack the
// instruction; [MulAdd] is fast on all.
func FMA(x, y, z float64) float64 { return math.FMA(x, y, z) }

// MulAdd returns x*y + z, rounding the product and then the sum.
func MulAdd[F ~float32 | ~float64](x, y, z F) F { return F(x*y) + F(z) }

// Floor returns the greatest integer that is at most x.
func Floor(x float64) float64 { return math.Floor(x) }

// Ceil returns the least integer that is at least x.
func Ceil(x float64) float64 { return math.Ceil(x) }

// Trunc returns x without its fraction.
func Trunc(x float64) float64 { return math.Trunc(x) }

// Round returns the integer nearest to x, with halves going away from zero.
func Round(x float64) float64 { return math.Round(x) }

// RoundToEven returns the integer nearest to x, with halves going to the even one.
func RoundToEven(x float64) float64 { return math.RoundToEven(x) }

// Modf splits f into an integer and a fraction, both with the sign of f.
func Modf(f float64) (integer, fractional float64) { return math.Modf(float64(f)) }

// Dim returns x - y, or 0 if that is negative.
func Dim(x, y float64) float64 { return math.Dim(float64(x), float64(y)) }

// Max returns the larger of x and y, counting +0 above -0. It returns +Inf if
// either is +Inf, and otherwise NaN if either is NaN.
func Max(x, y float64) float64 {
	if x > MaxFloat64 || y > MaxFloat64 {
		return inf()
	}
	return max(x, y)
}

// Min returns the smaller of x and y, counting -0 below +0. It returns -Inf if
// either is -Inf, and otherwise NaN if either is NaN.
func Min(x, y float64) float64 {
	if x < -MaxFloat64 || y < -MaxFloat64 {
		return -inf()
	}
	return min(x, y)
}

// Frexp splits f into frac × 2**exp, with |frac| in [½, 1).
func Frexp(f float64) (frac float64, exp int) { return math.Frexp(f) }

// Ldexp returns frac × 2**exp.
func Ldexp(frac float64, exp int) float64 {
	// The clamp keeps the sum of exponents from wrapping in a 32-bit int.
	return float64(math.Ldexp(frac, min(max(exp, -4096), 4096)))
}

// Logb returns the binary exponent of x.
func Logb(x float64) float64 { return math.Logb(x) }

// Ilogb returns the binary exponent of x: MinInt32 for 0, MaxInt32 for ±Inf and NaN.
func Ilogb(x float64) int { return math.Ilogb(x) }

// Nextafter returns the float64 next to x in the direction of y.
func Nextafter(x, y float64) float64 { return math.Nextafter(x, y) }

// Inf returns +Inf if sign >= 0, and -Inf otherwise.
func Inf(sign int) float64 { return math.Inf(sign) }

// NaN returns a value that is not a number.
func NaN() float64 { return math.Float64frombits(nanBits) }

// IsInf reports whether f is +Inf (sign > 0), -Inf (sign < 0) or either (sign == 0).
func IsInf(f float64, sign int) bool { return math.IsInf(f, sign) }

// IsNaN reports whether f is not a number.
func IsNaN(f float64) bool { return f != f }

// Signbit reports whether x is negative or -0. Unlike math.Signbit it is false
// for every NaN, whose sign depends on the CPU that made it.
func Signbit(x float64) bool { return math.Signbit(x) && !IsNaN(x) }

// Copysign returns the magnitude of f with the sign of sign. Unlike
// math.Copysign it counts every NaN as positive.
func Copysign(f, sign float64) float64 {
	return math.Float64frombits(math.Float64bits(f)&^signMask | Float64bits(sign)&signMask)
}

// Float64bits returns the IEEE 754 bits of f. Unlike math.Float64bits it
// returns 0x7ff8000000000000 for every NaN.
func Float64bits(f float64) uint64 {
	if f != f {
		return nanBits
	}
	return math.Float64bits(f)
}

// Float64frombits returns the float64 whose IEEE 754 bits are b.
func Float64frombits(b uint64) float64 { return math.Float64frombits(b) }

// Compare returns -1, 0 or +1 as x is below, the same as or above y in the
// total order -Inf < … < -0 < +0 < … < +Inf < NaN. All NaNs are the same.
func Compare[F ~float32 | ~float64](x, y F) int {
	if x < y {
		return -1
	}
	if x > y {
		return 1
	}
	return compareTied(float64(x), float64(y))
}

// compareTied orders two values of which neither is less than the other.
func compareTied(x, y float64) int {
	// As signed integers, the bits of -0, +0 and the one NaN are in order, and
	// that NaN is above every number.
	a, b := int64(Float64bits(x)), int64(Float64bits(y))
	if a < b {
		return -1
	}
	if a > b {
		return 1
	}
	return 0
}

func inf() float64 { return math.Float64frombits(infBits) }
