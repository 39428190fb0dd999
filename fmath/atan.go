package fmath

import "math"

// The point is folded into the first octant, where 0 ≤ a ≤ b. With c the
// multiple of 1/64 nearest to a/b, atan(a/b) = atan c + atan t, where
// t = (a - cb) / (b + ca) is small.

// octant unfolds an angle: hi + lo + direction × angle.
type octant struct{ hi, lo, direction float64 }

// Between these magnitudes nothing in angle overflows or underflows.
const (
	angleTiny = (1023 - 400) << 52
	angleHuge = (1023 + 400) << 52
)

// Atan2 returns the angle of the point (x, y), in [-Pi, Pi] and with the sign of
// y. Zeros and infinities are treated as by math.Atan2.
func Atan2(y, x float64) float64 { return angle(y, x, 0) }

// Atan returns the arctangent of x, in [-Pi/2, Pi/2].
func Atan(x float64) float64 { return angle(x, 1, 0) }

// angle returns Atan2(y, x), with small added to its magnitude before rounding.
//
//go:noinline
func angle(y, x, small float64) float64 {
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
	lo := o.lo + float64(o.direction*base.lo) + small
	return withSign(s.hi+(lo+s.lo+tl+tail), y)
}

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

// Asin returns the arcsine of x, in [-Pi/2, Pi/2]; NaN if |x| > 1.
//
//go:noinline
func Asin(x float64) float64 {
	a := Abs(x)
	switch {
	case a < 0x1p-27:
		return x
	case a == 1:
		return withSign(Pi/2, x)
	case !(a < 1):
		return NaN()
	}
	cos := otherLeg(a)
	return angle(x, cos.hi, float64(-a*cos.lo))
}

// Acos returns the arccosine of x, in [0, Pi]; NaN if |x| > 1.
//
//go:noinline
func Acos(x float64) float64 {
	a := Abs(x)
	switch {
	case a == 1:
		return Atan2(0, x)
	case !(a < 1):
		return NaN()
	}
	sin := otherLeg(a)
	return angle(sin.hi, x, float64(x*sin.lo))
}

// otherLeg returns √(1 - a²), for a in [0, 1). On the unit circle, its low part
// turns the angle by that much times a.
func otherLeg(a float64) wide {
	h := head(a)
	l := a - h
	s := quickSum(1, float64(-h*h))
	t := quickSum(s.hi, float64(-(h+h)*l))
	return quickSum(t.hi, s.lo+t.lo-float64(l*l)).sqrt()
}
