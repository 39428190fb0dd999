package fmath

import "math"

// The functions that callers reach are marked go:noinline. A profile-guided build
// would otherwise inline them, and fuse a caller's product into their first sum.

// wide is a number in up to twice the precision of a float64: hi + lo, never
// added. Its arithmetic needs no fused multiply-add, which not all targets have.
type wide struct{ hi, lo float64 }

// roundShift, added to a float64 below 2**51, rounds it to an integer and leaves
// that integer in the low bits.
const roundShift = 0x1.8p52

// mad returns a*b + c with two roundings.
func mad(a, b, c float64) float64 { return float64(a*b) + c }

// head returns the leading 26 bits of x. The product of two heads is exact.
func head(x float64) float64 { return math.Float64frombits(math.Float64bits(x) &^ (1<<27 - 1)) }

// pow2 returns 2**e, for e in [-1022, 1023].
func pow2(e int) float64 { return math.Float64frombits(uint64(e+1023) << 52) }

// withSign returns y, negated if x has its sign bit set.
func withSign(y, x float64) float64 {
	return math.Float64frombits(math.Float64bits(y) ^ math.Float64bits(x)&signMask)
}

// sum returns a + b exactly.
func sum(a, b float64) wide {
	s := a + b
	part := s - a
	return wide{s, (a - (s - part)) + (b - part)}
}

// quickSum returns a + b exactly, if |a| ≥ |b| or a is a multiple of b's last place.
func quickSum(a, b float64) wide {
	s := a + b
	return wide{s, (a - s) + b}
}

// product returns a * b to 104 bits, unless that underflows.
func product(a, b float64) wide {
	p, ah, bh := float64(a*b), head(a), head(b)
	al, bl := a-ah, b-bh
	return wide{p, float64(ah*bh) - p + float64(ah*bl) + float64(al*bh) + float64(al*bl)}
}

func (a wide) round() float64 { return a.hi + a.lo }

func (a wide) neg() wide { return wide{-a.hi, -a.lo} }

// times returns a * p, where p is a power of two.
func (a wide) times(p float64) wide { return wide{float64(a.hi * p), float64(a.lo * p)} }

func (a wide) add(b wide) wide {
	s := sum(a.hi, b.hi)
	return quickSum(s.hi, s.lo+(a.lo+b.lo))
}

// Products, quotients and roots need operands whose lo is near the last place
// of hi, or below.

func (a wide) mul(b wide) wide {
	p := product(a.hi, b.hi)
	return wide{p.hi, p.lo + (float64(a.hi*b.lo) + float64(a.lo*b.hi))}
}

func (a wide) div(b wide) wide {
	inverse := 1 / b.hi
	q := float64(a.hi * inverse)
	p := product(q, b.hi)
	rest := (a.hi - p.hi) - p.lo + (a.lo - float64(q*b.lo))
	return wide{q, float64(rest * inverse)}
}

// quotient returns a / b rounded, for less work than div.
func (a wide) quotient(b wide) float64 {
	inverse := 1 / b.hi
	q, bh := head(a.hi*inverse), head(b.hi)
	return q + float64((a.hi-float64(q*bh)+a.lo-float64(q*(b.hi-bh+b.lo)))*inverse)
}

// sqrt needs a > 0.
func (a wide) sqrt() wide {
	root := math.Sqrt(a.hi)
	h := head(root)
	l := root - h
	rest := a.hi - float64(h*h) - float64((h+h)*l) - float64(l*l) + a.lo
	return wide{root, float64(rest * (0.5 / root))}
}

// ldexp returns a × 2**e with one rounding, even if the result is subnormal.
// It needs |a| between 2**-100 and 2**100, and e above -2000.
func (a wide) ldexp(e int) float64 {
	y := a.round()
	if -900 < e && e < 900 {
		return float64(y * pow2(e))
	}
	if e < 0 {
		// Beside the least normal number, a rounds where subnormals do.
		if least := withSign(pow2(-1022-e), y); Abs(y) < Abs(least) {
			s := quickSum(least, a.hi)
			y = Copysign(s.hi+(s.lo+a.lo)-least, y)
		}
	}
	return Ldexp(y, e)
}

// piece is a polynomial about the middle of a sixteenth of a binade. That is
// short enough for the constant term to dominate, so only it has to be wide.
type piece struct {
	hi, lo float64
	c      [10]float64
}

// piecewise evaluates at x a table of pieces that begins at start.
func piecewise(table []piece, start float64, x wide) wide {
	b := math.Float64bits(x.hi)
	p := &table[b>>48-math.Float64bits(start)>>48]
	t := x.hi - math.Float64frombits(b>>48<<48|1<<47) + x.lo
	c, t2 := &p.c, t*t
	high := mad(t2, mad(t2, c[9], mad(t, c[8], c[7])), mad(t, c[6], c[5]))
	low := mad(t2, mad(t, c[4], c[3]), mad(t, c[2], c[1]))
	return quickSum(p.hi, mad(t, c[0], mad(t2, mad(t2*t2, high, low), p.lo)))
}
