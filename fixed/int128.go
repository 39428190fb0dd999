package fixed

import "math/bits"

// int128 is a two's complement integer that holds exact products, so that a
// result is rounded only once.
type int128 struct{ hi, lo uint64 }

func mul128(x, y int64) int128 {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	// Read as unsigned, a negative factor is too large by 2^64.
	return int128{hi - uint64(x>>63&y+y>>63&x), lo}
}

func (a int128) add(b int128) int128 {
	lo, carry := bits.Add64(a.lo, b.lo, 0)
	return int128{a.hi + b.hi + carry, lo}
}

func (a int128) sub(b int128) int128 {
	lo, borrow := bits.Sub64(a.lo, b.lo, 0)
	return int128{a.hi - b.hi - borrow, lo}
}

// round returns the low 64 bits of a/2^n to the nearest, ties to even, and
// whether they are all of it. n is 1 to 63.
func (a int128) round(n uint) (int64, bool) {
	lo, carry := bits.Add64(a.lo, 1<<(n-1)-1+a.lo>>n&1, 0)
	hi := int64(a.hi + carry)
	units := hi<<(64-n) | int64(lo>>n)
	return units, hi>>n == units>>63
}

// narrow returns the T nearest to a/2^n units, saturating.
func narrow[T Number](a int128, n uint) T {
	if units, ok := a.round(n); ok {
		return saturate[T](units)
	}
	return limit[T](int64(a.hi) < 0)
}

// mulHigh returns x×y/2^64 rounded down: a product with the fraction y/2^64.
func mulHigh(x, y uint64) uint64 {
	hi, _ := bits.Mul64(x, y)
	return hi
}
