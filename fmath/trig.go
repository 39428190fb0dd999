package fmath

import (
	"math"
	"math/bits"
)

// With x = kπ/64 + r, sin x = S cos r + C sin r, where S and C come from a table
// of the whole circle. The cosine starts a quarter turn on, so no branch depends
// on the quadrant.

type sinEntry struct {
	hi, lo float64 // S
	// C is a power of two, whose product with r is exact, plus a remainder.
	power, rest float64
}

const (
	quarterTurn = 32 // entries

	// Below trigTiny, sin x rounds to x and cos x to 1. Below trigHuge, the
	// products in reduce are exact.
	trigTiny = (1023 - 27) << 52
	trigHuge = (1023 + 21) << 52

	// reduce errs by up to |x| × 2**-106, too much for a result below
	// |x| × trigNearZero.
	trigNearZero = 0x1p-44
)

func trigOrdinary(x float64) bool {
	return math.Float64bits(x)&^signMask-trigTiny < trigHuge-trigTiny
}

// reduce returns k, in its low bits, and r.
func reduce(x float64) (uint64, wide) {
	shifted := float64(x*(64/Pi)) + roundShift
	k := shifted - roundShift
	return math.Float64bits(shifted), wide{x - float64(k*trigStepHi) - float64(k*trigStepMid), float64(k * -trigStepLo)}
}

// trigTails returns sin(r) - r and cos(r) - 1.
func trigTails(r float64) (sin, cos float64) {
	z := r * r
	return float64(r * z * (sin0 + float64(z*(sin1+float64(z*sin2))))),
		float64(z * (cos0 + float64(z*(cos1+float64(z*cos2)))))
}

// lead returns S + power × r, which is most of the sine.
func (e *sinEntry) lead(r float64) wide { return quickSum(e.hi, float64(e.power*r)) }

// trail returns the remainder of the sine.
func (e *sinEntry) trail(r wide, sinTail, cosTail float64) float64 {
	return (e.lo + float64(e.rest*r.hi)) + float64(e.hi*cosTail) + float64((e.power+e.rest)*(r.lo+sinTail))
}

// sinWide returns the sine of kπ/64 + r.
func sinWide(k uint64, r wide) wide {
	sinTail, cosTail := trigTails(r.round())
	e := &sinTable[k%128]
	y := e.lead(r.hi)
	return quickSum(y.hi, y.lo+e.trail(r, sinTail, cosTail))
}

// Sin returns the sine of x radians, accurately however large x is; NaN for ±Inf.
func Sin(x float64) float64 { return sinAhead(x, 0) }

// Cos returns the cosine of x radians, accurately however large x is; NaN for ±Inf.
func Cos(x float64) float64 { return sinAhead(x, quarterTurn) }

// sinAhead returns the sine of x + ahead × π/64.
//
//go:noinline
func sinAhead(x float64, ahead uint64) float64 {
	if trigOrdinary(x) {
		k, r := reduce(x)
		sinTail, cosTail := trigTails(r.hi + r.lo)
		e := &sinTable[(k+ahead)%128]
		y := e.lead(r.hi)
		if clearOfZero(y.hi, x) {
			return y.hi + (y.lo + e.trail(r, sinTail, cosTail))
		}
	}
	switch a := Abs(x); {
	case !(a <= MaxFloat64):
		return NaN()
	case a < 1 && ahead == 0:
		return x
	case a < 1:
		return 1
	}
	k, r := reduceExactly(x)
	return sinWide(k+ahead, r).hi
}

func clearOfZero(y, x float64) bool { return y*y > x*x*(trigNearZero*trigNearZero) }

// Sincos returns Sin(x) and Cos(x), the same bits for less work.
//
//go:noinline
func Sincos(x float64) (sin, cos float64) {
	if trigOrdinary(x) {
		k, r := reduce(x)
		sinTail, cosTail := trigTails(r.hi + r.lo)
		se, ce := &sinTable[k%128], &sinTable[(k+quarterTurn)%128]
		s, c := se.lead(r.hi), ce.lead(r.hi)
		if clearOfZero(s.hi, x) && clearOfZero(c.hi, x) {
			return s.hi + (s.lo + se.trail(r, sinTail, cosTail)), c.hi + (c.lo + ce.trail(r, sinTail, cosTail))
		}
	}
	return Sin(x), Cos(x)
}

// Sincos32 is [Sincos] for float32.
func Sincos32(x float32) (sin, cos float32) {
	s, c := Sincos(float64(x))
	return float32(s), float32(c)
}

// Tan returns the tangent of x radians, accurately however large x is; NaN for ±Inf.
//
//go:noinline
func Tan(x float64) float64 {
	if trigOrdinary(x) {
		k, r := reduce(x)
		sinTail, cosTail := trigTails(r.hi + r.lo)
		se, ce := &sinTable[k%128], &sinTable[(k+quarterTurn)%128]
		s, c := se.lead(r.hi), ce.lead(r.hi)
		if clearOfZero(s.hi*c.hi, x) {
			s = quickSum(s.hi, s.lo+se.trail(r, sinTail, cosTail))
			c = quickSum(c.hi, c.lo+ce.trail(r, sinTail, cosTail))
			return s.quotient(c)
		}
	}
	switch a := Abs(x); {
	case !(a <= MaxFloat64):
		return NaN()
	case a < 1:
		return x
	}
	k, r := reduceExactly(x)
	return sinWide(k, r).quotient(sinWide(k+quarterTurn, r))
}

// reduceExactly is reduce for any finite |x| ≥ 1, after Payne and Hanek. No
// float64 is within 2**-62 of a multiple of π/2, so 128 bits of the fraction of
// a turn leave over 60 good bits of r where r matters.
func reduceExactly(x float64) (uint64, wide) {
	b := math.Float64bits(x)
	m := b&fracMask | 1<<52
	// Earlier bits of 1/2π would only add whole turns.
	skip := b>>52&0x7ff - 1075 + 64
	words, shift := inverseTurn[skip/64:], skip%64
	word := func(i int) uint64 { return words[i]<<shift | words[i+1]>>(64-shift) }
	below, _ := bits.Mul64(m, word(2))
	hi, lo := bits.Mul64(m, word(1))
	lo, carry := bits.Add64(lo, below, 0)
	hi += m*word(0) + carry

	// The top 7 bits count steps, and the others are a signed fraction of one.
	// Three parts of at most 53 bits convert exactly.
	k := (hi + 1<<56) >> 57
	top, middle, bottom := int64(hi<<7)>>11, hi&15<<48|lo>>16, lo&0xffff
	fraction := sum(float64(float64(top)*0x1p-53), float64(float64(int64(middle))*0x1p-105))
	fraction = quickSum(fraction.hi, mad(float64(int32(bottom)), 0x1p-121, fraction.lo))
	r := fraction.mul(wide{piHi / 64, piLo / 64})
	if x < 0 {
		return -k, r.neg()
	}
	return k, r
}

// sinPi returns sin(πx), for |x| below 2**52.
func sinPi(x float64) wide {
	x = mad(-2, Trunc(x/2), x)
	k := mad(x, 64, roundShift)
	r := wide{mad(k-roundShift, -1.0/64, x), 0}.mul(wide{piHi, piLo})
	return sinWide(math.Float64bits(k), r)
}
