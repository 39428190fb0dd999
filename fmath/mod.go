package fmath

import (
	"math"
	"math/bits"
)

// These divide integers. Package math subtracts floats a bit at a time, which is
// slower, and wrong with Go's software floats when a difference is subnormal.

// Mod returns x - y*n exactly, where n is x/y truncated. It has the sign of x,
// and is NaN if x is infinite or y is 0.
func Mod(x, y float64) float64 { return remainder(x, y, false) }

// Remainder returns x - y*n exactly, where n is x/y rounded to even. It is NaN
// if x is infinite or y is 0.
func Remainder(x, y float64) float64 { return remainder(x, y, true) }

//go:noinline
func remainder(x, y float64, nearest bool) float64 {
	if !(Abs(x) <= MaxFloat64 && Abs(y) > 0) {
		return NaN()
	}
	n, ex := unpack(x)
	d, ey := unpack(y)
	switch {
	case ex < ey-1 || IsInf(y, 0):
		return x
	case ex < ey:
		d, ey = 2*d, ex
	}
	q, r := n/d, n%d
	for left := ex - ey; left > 0; left -= 63 {
		shift := min(left, 63)
		q, r = bits.Div64(r>>(64-shift), r<<shift, d)
	}
	rest := int64(r)
	if nearest && 2*r+q&1 > d {
		rest -= int64(d)
	}
	return withSign(math.Ldexp(float64(rest), ey), x)
}

// unpack returns the integers for which |x| = m × 2**e.
func unpack(x float64) (m uint64, e int) {
	b := math.Float64bits(x) &^ signMask
	if b < 1<<52 {
		return b, -1074
	}
	return b&fracMask | 1<<52, int(b>>52) - 1075
}
