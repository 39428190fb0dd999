package fmath

// PairwiseSum returns the sum of xs, added in a tree whose shape depends only on
// len(xs). Its error grows with the logarithm of the length, and it is faster
// than a plain loop.
func PairwiseSum[F ~float32 | ~float64](xs []F) F {
	// The leaf size and the four lanes decide the bits of the result.
	const leaf = 128
	if len(xs) > leaf {
		half := len(xs) / 2
		return PairwiseSum(xs[:half]) + PairwiseSum(xs[half:])
	}
	var a, b, c, d F
	for ; len(xs) >= 4; xs = xs[4:] {
		a += xs[0]
		b += xs[1]
		c += xs[2]
		d += xs[3]
	}
	total := (a + b) + (c + d)
	for _, x := range xs {
		total += x
	}
	return total
}

// CompensatedSum is a Kahan-Neumaier sum: a running total with the rounding
// errors kept beside it. The result is about as good as a sum in twice the
// precision, but can depend on the order of the terms; see [ExactSum].
//
// The zero value is an empty sum. It holds no pointers and may be copied.
type CompensatedSum struct {
	total, lost float64
}

// Add adds x to the sum.
func (s *CompensatedSum) Add(x float64) {
	big, small := s.total, float64(x)
	s.total = big + small
	if Abs(big) < Abs(small) {
		big, small = small, big
	}
	s.lost += (big - s.total) + small
}

// Merge adds all the terms of other to the sum.
func (s *CompensatedSum) Merge(other *CompensatedSum) {
	lost := other.lost
	s.Add(other.total)
	s.lost += lost
}

// Sum returns the sum so far. It is ±Inf or NaN if the running total is.
func (s *CompensatedSum) Sum() float64 {
	if Abs(s.total) > MaxFloat64 {
		return s.total
	}
	return s.total + s.lost
}
