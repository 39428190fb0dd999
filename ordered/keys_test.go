package ordered_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/ordered"
)

// sortsAs inserts the keys, which ascend, from the last to the first.
func sortsAs[K comparable](t *testing.T, keys ...K) {
	var m ordered.Map[K, int]
	for i, key := range slices.Backward(keys) {
		m.Set(key, i)
	}
	assert.Equal(t, keys, slices.Collect(m.Keys()))
	assert.Equal(t, []int{0, 1, 2, 3}, slices.Collect(m.Values()))
}

func TestWideKeysSortByValue(t *testing.T) {
	sortsAs[int64](t, math.MinInt64, -1, 1, 1<<32)
	sortsAs[uint](t, 0, 1, 256, math.MaxUint)
	sortsAs[complex128](t, -1+5i, 2-3i, 2+1i, 3-9i)
}
