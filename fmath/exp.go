package fmath

import "math"

// With x = k ln(2)/128 + r, e**x is a power of two, times an entry of a table,
// times a short polynomial in r.

type expEntry struct {
	bits uint64  // of 2**(i/128), less i<<45, so that adding k<<45 gives 2**(k/128)
	tail float64 // the relative error of those bits
}

// Exp returns e**x. It overflows to +Inf above 709.78, and is 0 below -745.14.
func Exp(x float64) float64 { return exp(x, 0) }

// exp returns e**(x + lo), for |lo| below 2**-14 where the result is in range.
//
//go:noinline
func exp(x, lo float64) float64 {
	if !(Abs(x) < 690) {
		return expExtreme(x, lo)
	}
	k := float64(x*(128/Ln2)) + roundShift
	bits := math.Float64bits(k)
	k -= roundShift
	r := (x - float64(k*expStepHi)) + (lo - float64(k*expStepLo))
	entry := &expTable[bits%128]
	scale := math.Float64frombits(entry.bits + bits<<45)
	r2 := r * r
	p := (entry.tail + r) + float64(r2*(exp0+float64(r*exp1))) + float64(r2*r2*(exp2+float64(r*exp3)))
	return scale + float64(scale*p)
}

func expExtreme(x, lo float64) float64 {
	switch {
	case x != x:
		return NaN()
	case x > 710:
		return inf()
	case x < -746 || x+lo <= -1075*Ln2:
		return 0
	}
	y, e := expWide(wide{x, lo})
	return y.ldexp(e)
}

// expWide returns e**x as y × 2**e, to 68 bits, with y near [1, 2]. It needs
// |x| below 1400.
func expWide(x wide) (y wide, e int) {
	k := float64(x.hi*(128/Ln2)) + roundShift
	bits := math.Float64bits(k)
	k -= roundShift
	reduced := sum(x.hi-float64(k*expStepHi), x.lo-float64(k*expStepLo))
	entry := &expTable[bits%128]
	scale := math.Float64frombits(entry.bits + bits%128<<45)
	r := reduced.hi
	r2 := r * r
	p := mad(r2, mad(r2, expWide4, mad(r, expWide3, expWide2)), mad(r, expWide1, expWide0))
	p = mad(r2, p, mad(entry.tail, 1+r, reduced.lo))
	// Heads make the largest product exact.
	sh, rh := head(scale), head(r)
	y = quickSum(scale, float64(sh*rh))
	rest := mad(scale, p, mad(scale, r-rh, float64((scale-sh)*rh)))
	return quickSum(y.hi, y.lo+rest), int(int32(bits) >> 7)
}

// Exp2 returns 2**x, exactly if x is an integer.
//
//go:noinline
func Exp2(x float64) float64 {
	h := head(x)
	return exp(float64(h*ln2ShortHi), float64((x-h)*ln2ShortHi)+float64(x*ln2ShortLo))
}

// Expm1 returns e**x - 1, and stays accurate for x near 0.
//
//go:noinline
func Expm1(x float64) float64 {
	switch a := Abs(x); {
	case a < 0x1p-54:
		return x
	case a < 0x1p-9:
		x2 := x * x
		return mad(x2, mad(x2, mad(x2, expWide4, mad(x, expWide3, expWide2)), mad(x, expWide1, expWide0)), x)
	case x < -40:
		return -1
	case !(x < 690):
		return Exp(x)
	}
	y, e := expWide(wide{x, 0})
	y = y.times(pow2(e))
	s := sum(y.hi, -1)
	return s.hi + (s.lo + y.lo)
}
