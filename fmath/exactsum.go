package fmath

import (
	"math"
	"math/bits"
)

// ExactSum adds float64 values with no rounding at all, and rounds once in
// [ExactSum.Sum]. No order or grouping of the terms can change the result, and
// partial sums do not overflow below 2**76 terms.
//
// The zero value is an empty sum. It takes 544 bytes, holds no pointers and may
// be copied. Compare sums by their results, not with ==.
type ExactSum struct {
	// The sum is a fixed-point number: digit i counts units of 2**(32i-1074).
	// Digits are wider than their spacing so that carries can wait.
	digits  [sumDigits]int64
	pending uint32 // terms since the last carry
	special uint32 // which non-finite terms were seen
}

const (
	sumDigits = 67
	// A term moves a digit by less than 2**52, so this many leave room in an
	// int64 to merge as well.
	maxPending = 1024

	sawPosInf = 1
	sawNegInf = 2
	sawNaN    = sawPosInf | sawNegInf
)

// Add adds x to the sum.
func (s *ExactSum) Add(x float64) {
	b := math.Float64bits(x)
	frac, exp := b&fracMask, uint(b>>52)&0x7ff
	switch {
	case exp == 0x7ff && frac != 0:
		s.special |= sawNaN
		return
	case exp == 0x7ff:
		s.special |= sawPosInf << (b >> 63)
		return
	case exp != 0:
		frac |= 1 << 52
		exp--
	}
	i, shift := exp/32, exp%32
	neg := int64(b) >> 63
	s.digits[i] += (int64(uint32(frac<<shift)) ^ neg) - neg
	s.digits[i+1] += (int64(frac>>(32-shift)) ^ neg) - neg
	if s.pending++; s.pending >= maxPending {
		s.carry()
	}
}

// Merge adds all the terms of other to the sum.
func (s *ExactSum) Merge(other *ExactSum) {
	s.carry()
	for i := range s.digits {
		s.digits[i] += other.digits[i]
	}
	s.special |= other.special
	s.carry()
}

// Sum returns the sum so far, rounded to the nearest float64; a zero is +0.
// It is NaN if a term was NaN or if terms were infinite with both signs.
func (s *ExactSum) Sum() float64 {
	switch s.special {
	case sawPosInf:
		return inf()
	case sawNegInf:
		return -inf()
	case sawNaN:
		return NaN()
	}
	t := *s
	t.carry()
	if t.digits[sumDigits-1] >= 0 {
		return t.round()
	}
	for i := range t.digits {
		t.digits[i] = -t.digits[i]
	}
	t.carry()
	return -t.round()
}

// carry brings every digit into [0, 2**32) but the last, which keeps the sign.
func (s *ExactSum) carry() {
	var c int64
	for i := range sumDigits - 1 {
		c += s.digits[i]
		s.digits[i] = c & (1<<32 - 1)
		c >>= 32
	}
	s.digits[sumDigits-1] += c
	s.pending = 0
}

// round converts a sum that is carried and not negative.
func (s *ExactSum) round() float64 {
	top := sumDigits - 1
	if s.digits[top] != 0 {
		return inf()
	}
	for top > 1 && s.digits[top] == 0 {
		top--
	}
	head := uint64(s.digits[top])<<32 | uint64(s.digits[top-1])
	if top == 1 && head < 1<<53 {
		return math.Float64frombits(head) // every such count of 2**-1074 is its own encoding
	}
	// Left-align 64 bits, and fold everything below them into the lowest.
	shift := bits.LeadingZeros64(head)
	head <<= shift
	if top > 1 {
		next := uint64(s.digits[top-2]) << shift
		head |= next >> 32
		rest := int64(uint32(next))
		for _, d := range s.digits[:top-2] {
			rest |= d
		}
		if rest != 0 {
			head |= 1
		}
	}
	frac, dropped := head>>11, head&0x7ff
	if dropped+frac&1 > 0x400 {
		frac++
	}
	// The leading bit of frac, and any carry from rounding, add to the exponent.
	exp := uint64(32*(top-1) + 11 - shift)
	return math.Float64frombits(min(exp<<52+frac, infBits))
}
