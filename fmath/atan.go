package fmath

import "math"

// The point is folded into the first octant, where 0 ≤ a ≤ b. With c the
// multiple of 1/64 nearest to a/b, atan(a/b) = atan c + atan t, where
// t = (a - cb) / (b + ca) is small.

// octant unfolds an angle: hi + lo + direction × angle.
type octant struct{ hi, lo, direction float64 }

// Between these magnitudes nothing in Atan2 overflows or underflows.
const (
	angleTiny = (1023 - 400) << 52
	angleHuge = (1023 + 400) << 52
)

// Atan2 returns the angle of the point (x, y), in [-Pi, Pi] and with the sign of
// y. Zeros and infinities are treated as by math.Atan2.
//
//go:noinline
func Atan2(y, x float64) float64 {
	xb, yb := math.Float64bits(x)&^signMask, math.Float64bits(y)&^signMask
	steep := (xb - yb) >> 63
	swap := (xb ^ yb) & -steep
	short, long := yb^swap, xb^swap
	if short < angleTiny || long > angleHuge {
		return angleExtreme(y, x)
	}
	o := &octants[math.Float64bits(x)>>63<<1|steep]
	a, b := math.Float64frombits(short), math.Float64frombits(long)

	c := a/b + roundShift/64
	base := &atanTable[math.Float64bits(c)%128]
	c -= roundShift / 64
	bh := head(b)
	num := a - float64(c*bh) - float64(c*(b-bh)) // exact
	ca := float64(c * a)
	den := b + ca
	inverse := o.direction / den
	t := num * inverse
	th, dh := head(t), head(den)
	// What th lacks of the quotient, from the remainder of the division.
	unsigned := th * o.direction
	tl := float64((num - float64(unsigned*dh) - float64(unsigned*(b-dh+ca))) * inverse)

	z := t * t
	tail := float64(t * z * (atan0 + float64(z*(atan1+float64(z*atan2)))))
	s := quickSum(o.hi+float64(o.direction*base.hi), th)
	lo := o.lo + float64(o.direction*base.lo)
	return withSign(s.hi+(lo+s.lo+tl+tail), y)
}

// Atan returns the arctangent of x, in [-Pi/2, Pi/2].
func Atan(x float64) float64 { return Atan2(x, 1) }

func angleExtreme(y, x float64) float64 {
	ax, ay := Abs(x), Abs(y)
	switch {
	case x != x || y != y:
		return NaN()
	case IsInf(x, 0) && IsInf(y, 0):
		return Atan2(withSign(1, y), withSign(1, x))
	case y == 0 || ay*0x1p60 < ax || IsInf(x, 0):
		if Signbit(x) {
			return withSign(Pi, y)
		}
		if y == 0 {
			return y
		}
		return y / x
	case ax*0x1p60 < ay || IsInf(y, 0):
		return withSign(Pi/2, y)
	}
	x, e := Frexp(x)
	return Atan2(Ldexp(y, -e), x)
}
