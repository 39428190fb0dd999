package fmath

const (
	// Below erfPiecesStart, erf and its inverse are series in x².
	erfPiecesStart     = 0.25
	erfcinvPiecesStart = 0x1p-6
)

// Erf returns the error function of x.
//
//go:noinline
func Erf(x float64) float64 {
	a := Abs(x)
	switch {
	case x == 0 || x != x:
		return x
	case a < 0x1p-900:
		frac, e := Frexp(x)
		return wide{frac, 0}.mul(wide{erfSlopeHi, erfSlopeLo}).ldexp(e)
	}
	return withSign(erfWide(a).hi, x)
}

// erfWide needs a ≥ 0.
func erfWide(a float64) wide {
	switch {
	case a >= 6:
		return wide{1, 0}
	case a >= erfPiecesStart:
		return piecewise(erfPieces[:], erfPiecesStart, wide{a, 0})
	}
	z := a * a
	z2 := z * z
	high := mad(z2, mad(z2, erf6, mad(z, erf5, erf4)), mad(z, erf3, erf2))
	y := product(a, erfSlopeHi)
	return quickSum(y.hi, mad(a, mad(z, mad(z2, high, mad(z, erf1, erf0)), erfSlopeLo), y.lo))
}

// Erfc returns 1 - Erf(x), and stays accurate for large x.
//
//go:noinline
func Erfc(x float64) float64 {
	switch {
	case x != x:
		return x
	case x < erfPiecesStart:
		return wide{1, 0}.add(erfWide(Abs(x)).times(withSign(-1, x))).hi
	case x >= 28:
		return 0
	}
	y, e := expWide(product(x, -x))
	return y.mul(erfcScaled(x)).ldexp(e)
}

// erfcScaled returns erfc(x) exp(x²), for x in [¼, 28).
func erfcScaled(x float64) wide { return piecewise(erfcPieces[:], erfPiecesStart, wide{x, 0}) }

// Erfinv returns the inverse of [Erf]: ±Inf for ±1, and NaN if |x| > 1.
//
//go:noinline
func Erfinv(x float64) float64 {
	a := Abs(x)
	switch {
	case x == 0 || x != x:
		return x
	case a < 0x1p-900:
		frac, e := Frexp(x)
		return wide{frac, 0}.mul(wide{erfinvSlopeHi, erfinvSlopeLo}).ldexp(e)
	case a >= 0.5:
		return withSign(Erfcinv(1-a), x)
	case a >= erfPiecesStart:
		return withSign(piecewise(erfinvPieces[:], erfPiecesStart, wide{a, 0}).hi, x)
	}
	z := x * x
	z2 := z * z
	high := mad(z2, mad(z2, erfinv8, mad(z, erfinv7, erfinv6)), mad(z, erfinv5, erfinv4))
	p := mad(z2, mad(z2, high, mad(z, erfinv3, erfinv2)), mad(z, erfinv1, erfinv0))
	y := product(x, erfinvSlopeHi)
	return y.hi + mad(x, mad(z, p, erfinvSlopeLo), y.lo)
}

// Erfcinv returns the inverse of [Erfc]: +Inf for 0, -Inf for 2, and NaN outside
// [0, 2]. Unlike math.Erfcinv it stays finite and accurate for tiny x.
//
//go:noinline
func Erfcinv(x float64) float64 {
	switch {
	case !(x >= 0 && x <= 2):
		return NaN()
	case x == 0:
		return inf()
	case x >= 1.5:
		return -Erfcinv(2 - x)
	case x > 0.5:
		return Erfinv(1 - x)
	case x >= erfcinvPiecesStart:
		return piecewise(erfcinvPieces[:], erfcinvPiecesStart, wide{x, 0}).hi
	}
	// Newton's method on log erfc, which is nearly a parabola and never
	// underflows. The guess has erfc(y) ≈ exp(-y²) / √(1 + πy²).
	target := logWide(x).neg()
	y := Sqrt(mad(-0.5, Log(mad(Pi, target.hi-0.3, 1)), target.hi))
	for range 3 {
		scaled := erfcScaled(y)
		miss := logWide(scaled.hi).add(target).add(product(y, -y)).hi + scaled.lo/scaled.hi
		y = mad(miss, scaled.hi*(SqrtPi/2), y)
	}
	return y
}
