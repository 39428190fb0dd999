package rng

import (
	"fmt"
	"math"
	"math/bits"
)

// Uint32 returns 32 uniform bits.
func (r *Rand) Uint32() uint32 {
	return uint32(r.Uint64() >> 32)
}

// Uint64N returns a uniform integer in [0, n), without bias. It panics if n is 0.
func (r *Rand) Uint64N(n uint64) uint64 {
	if n == 0 {
		panic("rng: Uint64N needs n > 0")
	}
	return r.below(n)
}

// Int64N returns a uniform integer in [0, n), without bias. It panics if n <= 0.
func (r *Rand) Int64N(n int64) int64 {
	if n <= 0 {
		panic("rng: Int64N needs n > 0")
	}
	return int64(r.below(uint64(n)))
}

// IntN returns a uniform integer in [0, n), without bias, and the same one
// whatever the size of int. It panics if n <= 0.
func (r *Rand) IntN(n int) int {
	if n <= 0 {
		panic("rng: IntN needs n > 0")
	}
	return int(r.below(uint64(n)))
}

// IntRange returns a uniform integer in [lo, hi), without bias. It panics if
// lo >= hi.
func (r *Rand) IntRange(lo, hi int) int {
	if lo >= hi {
		panic(fmt.Sprintf("rng: IntRange(%d, %d) needs lo < hi", lo, hi))
	}
	return lo + int(r.below(uint64(hi)-uint64(lo)))
}

// below is Lemire's method: the high word of draw×n, drawn again while the low
// word is one of the 2^64 mod n values that would favour some results.
func (r *Rand) below(n uint64) uint64 {
	x := r.Uint64()
	if bits.OnesCount64(n) == 1 {
		return x & (n - 1) // the bits that math/rand/v2 picks
	}
	for {
		result, rest := bits.Mul64(x, n)
		if rest >= n || rest >= -n%n { // the first test nearly always spares the division
			return result
		}
		x = r.Uint64()
	}
}

// Float64 returns a uniform multiple of 2^-53 in [0, 1).
func (r *Rand) Float64() float64 {
	return float64(float64(int64(r.Uint64()&(1<<53-1))) * 0x1p-53)
}

// Float32 returns a uniform multiple of 2^-24 in [0, 1).
func (r *Rand) Float32() float32 {
	return float32(float32(int32(r.Uint64()>>32&(1<<24-1))) * 0x1p-24)
}

// Float64Range returns a uniform number in [lo, hi), or lo if the two are
// equal. It panics unless lo <= hi and hi-lo is finite.
func (r *Rand) Float64Range(lo, hi float64) float64 {
	// The conversions keep a caller's product out of these sums.
	lo, hi = float64(lo), float64(hi)
	width := hi - lo
	if !(width >= 0 && width <= math.MaxFloat64) {
		panic(fmt.Sprintf("rng: Float64Range(%v, %v) needs lo <= hi and a finite width", lo, hi))
	}
	for {
		// The sum can round up to hi.
		if x := lo + float64(width*r.Float64()); x < hi || width == 0 {
			return x
		}
	}
}

// Float32Range is [Rand.Float64Range] for float32. Converting a float64 draw
// instead could round it up to hi.
func (r *Rand) Float32Range(lo, hi float32) float32 {
	lo, hi = float32(lo), float32(hi)
	width := hi - lo
	if !(width >= 0 && width <= math.MaxFloat32) {
		panic(fmt.Sprintf("rng: Float32Range(%v, %v) needs lo <= hi and a finite width", lo, hi))
	}
	for {
		if x := lo + float32(width*r.Float32()); x < hi || width == 0 {
			return x
		}
	}
}

// Chance reports true with probability p: never if p <= 0 or p is NaN, always
// if p >= 1. It takes one draw whatever p is.
func (r *Rand) Chance(p float64) bool {
	return r.Float64() < p
}
