package fixed

import "math/bits"

// Sqrt returns the square root of x, correctly rounded. It panics if x is
// negative.
func Sqrt[T Number](x T) T {
	if x < 0 {
		panic("fixed: Sqrt of the negative number " + format(x))
	}
	return T(sqrtRound(mul128(int64(x), 1<<fracBits[T]())))
}

// sqrtRound returns the integer nearest to the square root of n, which is read
// as unsigned and is at most 2^127.
func sqrtRound(n int128) uint64 {
	length := bits.Len64(n.lo)
	if n.hi != 0 {
		length = 64 + bits.Len64(n.hi)
	}
	if length < 2 {
		return n.lo
	}
	// Newton's step from a power of two needs no division, and lands at most 7%
	// above the root. Further steps fall until they reach its floor.
	s := uint(length / 2)
	root := uint64(1)<<(s-1) + (n.hi<<(64-s)|n.lo>>s)>>1 + 1
	for {
		q, _ := bits.Div64(n.hi, n.lo, root)
		root = q + uint64(int64(root-q)>>1)
		if hi, lo := bits.Mul64(root, root); hi < n.hi || hi == n.hi && lo <= n.lo {
			// n is past (root + 1/2)² when it exceeds root² by more than root.
			if rest := n.sub(int128{hi, lo}); rest.hi != 0 || rest.lo > root {
				root++
			}
			return root
		}
	}
}
