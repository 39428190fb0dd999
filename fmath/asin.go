package fmath

// asinPiecesStart is where the table begins. Below it, asin is a series in x².
const asinPiecesStart = 0.125

// Asin returns the arcsine of x, in [-Pi/2, Pi/2]; NaN if |x| > 1.
//
//go:noinline
func Asin(x float64) float64 {
	switch a := Abs(x); {
	case a < 0x1p-27:
		return x
	case a <= 0.5:
		return withSign(asinWide(a).hi, x)
	case a <= 1:
		return withSign(quartersLess(1, acosWide(a)), x)
	}
	return NaN()
}

// Acos returns the arccosine of x, in [0, Pi]; NaN if |x| > 1.
//
//go:noinline
func Acos(x float64) float64 {
	switch a := Abs(x); {
	case a <= 0.5:
		return quartersLess(1, asinWide(a).times(withSign(1, x)))
	case !(a <= 1):
		return NaN()
	case x < 0:
		return quartersLess(2, acosWide(a))
	}
	return acosWide(x).round()
}

// quartersLess returns nπ/2 - y, for n of 1 or 2 and a smaller y.
func quartersLess(n float64, y wide) float64 {
	s := quickSum(float64(n*(piHi/2)), -y.hi)
	return s.hi + (s.lo + mad(n, piLo/2, -y.lo))
}

// asinWide needs a in [0, ½].
func asinWide(a float64) wide {
	if a >= asinPiecesStart {
		return piecewise(asinPieces[:], asinPiecesStart, wide{a, 0})
	}
	z := a * a
	z2 := z * z
	high := mad(z2, mad(z2, asin6, mad(z, asin5, asin4)), mad(z, asin3, asin2))
	return quickSum(a, float64(a*z*mad(z2, high, mad(z, asin1, asin0))))
}

// acosWide returns 2 asin √((1-a)/2), for a in [½, 1].
func acosWide(a float64) wide {
	if a == 1 {
		return wide{}
	}
	z := float64(0.5 * (1 - a))
	root := wide{z, 0}.sqrt()
	y := asinWide(root.hi)
	slope := mad(z, mad(z, 0.375, 0.5), 1) // near enough, for the low part
	return wide{y.hi, mad(root.lo, slope, y.lo)}.times(2)
}
