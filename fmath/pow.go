package fmath

import "math"

// Pow returns x**y, exactly whenever a float64 can hold it. Exponents of 2, ½
// and -1 give the bits of x*x, Sqrt(x) and 1/x.
//
// Special cases are those of math.Pow. The result is 1 if y is 0 or x is 1, even
// beside a NaN, and NaN for a finite x < 0 with a y that is not an integer.
//
//go:noinline
func Pow(x, y float64) float64 {
	if !positiveFinite(x) || !(Abs(y) <= MaxFloat64) {
		return powSpecial(x, y)
	}
	if math.Float64bits(y)&fracMask == 0 {
		switch y {
		case 2:
			return float64(x * x)
		case 0.5:
			return Sqrt(x)
		case -1:
			return 1 / x
		}
	}
	l := logWide(x)
	yh, lh := head(y), head(l.hi)
	return exp(float64(yh*lh), float64((y-yh)*lh)+float64(y*(l.hi-lh+l.lo)))
}

func powSpecial(x, y float64) float64 {
	a := Abs(x)
	var magnitude float64
	switch {
	case y == 0 || x == 1:
		return 1
	case x != x || y != y:
		return NaN()
	case a == 0 || IsInf(x, 0) || IsInf(y, 0):
		if a == 1 {
			return 1
		}
		if (a > 1) == (y > 0) {
			magnitude = inf()
		}
	case y != Trunc(y):
		return NaN()
	default:
		magnitude = Pow(a, y)
	}
	if Abs(y) < 0x1p53 && y == Trunc(y) && int64(y)&1 == 1 {
		return withSign(magnitude, x)
	}
	return magnitude
}

// Pow10 returns the float64 nearest to 10**n: 0 below -323 and +Inf above 308.
func Pow10(n int) float64 {
	switch {
	case n < -323:
		return 0
	case n > 308:
		return inf()
	}
	return pow10Table[n+323]
}

// Cbrt returns the cube root of x, exactly for perfect cubes.
//
//go:noinline
func Cbrt(x float64) float64 {
	a := Abs(x)
	if !positiveFinite(a) {
		return x
	}
	b := math.Float64bits(a)
	if b < 1<<52 {
		b = normalBits(a)
	}
	const bias = 400 // keeps the division by 3 unsigned
	e := uint32(int32(b>>32)>>20 - 1023 + 3*bias)
	m := math.Float64frombits(b&fracMask | oneBits)
	m2 := m * m
	guess := mad(m2, mad(m2, mad(m, cbrt5, cbrt4), mad(m, cbrt3, cbrt2)), mad(m, cbrt1, cbrt0))
	// Rounded to 17 bits, the guess has an exact cube, and the binomial series
	// of (1+d)**⅓ corrects it.
	t := mad(guess, cbrtTable[e%3], 0x1p36) - 0x1p36
	cube := float64(t * t * t)
	d := mad(m, pow2(int(e%3)), -cube) / cube
	series := mad(d*d, mad(d, -10.0/243, 5.0/81), mad(d, -1.0/9, 1.0/3))
	return withSign(mad(t*d, series, t)*pow2(int(e/3)-bias), x)
}

// Hypot returns Sqrt(x*x + y*y) without needless overflow or underflow. It is
// +Inf if either is infinite, even beside a NaN.
//
//go:noinline
func Hypot(x, y float64) float64 {
	// As integers, the bits of magnitudes are in order, with NaNs above Inf.
	xb, yb := math.Float64bits(x)&^signMask, math.Float64bits(y)&^signMask
	long, short := max(xb, yb), min(xb, yb)
	a, b := math.Float64frombits(long), math.Float64frombits(short)
	switch {
	case short == infBits:
		return inf()
	case long >= infBits || short == 0 || long-short > 60<<52:
		return a
	case a > 0x1p400 || a < 0x1p-400:
		a, e := Frexp(a)
		return hypotWide(a, Ldexp(b, -e)).ldexp(e)
	}
	return hypotWide(a, b).round()
}

// hypotWide needs a ≥ b > 0, with squares far from overflow and underflow.
func hypotWide(a, b float64) wide {
	ah, bh := head(a), head(b)
	s := quickSum(float64(ah*ah), float64(bh*bh))
	return quickSum(s.hi, s.lo+(float64((a-ah)*(a+ah))+float64((b-bh)*(b+bh)))).sqrt()
}
