package rng

import (
	"fmt"
	"slices"
)

// Shuffle puts n elements in a uniformly random order, calling swap to exchange
// two of them. It panics if n is negative.
func (r *Rand) Shuffle(n int, swap func(i, j int)) {
	if n < 0 {
		panic(fmt.Sprintf("rng: Shuffle needs n >= 0, not %d", n))
	}
	for ; n > 1; n-- {
		swap(n-1, r.IntN(n))
	}
}

// scanLimit is the largest sample for which searching it beats a set.
const scanLimit = 128

// Sample fills dst with distinct integers from [0, n), every selection and every
// order being equally likely. With len(dst) == n that is a permutation. Its cost
// depends on len(dst), not n, and up to 128 it does not allocate. It panics if
// len(dst) > n.
func (r *Rand) Sample(dst []int, n int) {
	if len(dst) > n {
		panic(fmt.Sprintf("rng: Sample cannot take %d distinct values from %d", len(dst), n))
	}
	var seen map[int]bool
	if len(dst) > scanLimit {
		seen = make(map[int]bool, len(dst))
	}
	// Floyd's method: the range grows by one each time, and its new top stands in
	// for a value that is taken.
	for i := range dst {
		top := n - len(dst) + i
		x := r.IntN(top + 1)
		if seen[x] || seen == nil && slices.Contains(dst[:i], x) {
			x = top
		}
		if seen != nil {
			seen[x] = true
		}
		dst[i] = x
	}
	r.Shuffle(len(dst), func(i, j int) { dst[i], dst[j] = dst[j], dst[i] })
}
