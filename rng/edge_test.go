package rng_test

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/rng"
)

func TestRangesExcludeTheirEnd(t *testing.T) {
	r := rng.New(1, 2)
	for range 1000 { // half of these sums round up to hi
		require.Equal(t, 1.0, r.Float64Range(1, math.Nextafter(1, 2)))
		require.Equal(t, float32(1), r.Float32Range(1, math.Nextafter32(1, 2)))
		require.Equal(t, 1, r.Weighted([]float64{0, 5e-324, 0}))
		require.True(t, r.Chance(1))
		require.False(t, r.Chance(0) || r.Chance(math.NaN()))
	}
	assert.Equal(t, 2.5, r.Float64Range(2.5, 2.5))
	assert.Equal(t, float32(2.5), r.Float32Range(2.5, 2.5))
	assert.Equal(t, 2.5, r.Normal(2.5, 0))
}

func TestBadArgumentsPanic(t *testing.T) {
	r, nan := rng.New(1, 2), math.NaN()
	for i, call := range []func(){
		func() { r.IntN(0) }, func() { r.IntN(-1) }, func() { r.Int64N(0) }, func() { r.Uint64N(0) },
		func() { r.IntRange(2, 2) },
		func() { r.Float64Range(1, 0) }, func() { r.Float64Range(0, nan) },
		func() { r.Float64Range(-math.MaxFloat64, math.MaxFloat64) },
		func() { r.Float32Range(1, 0) }, func() { r.Float32Range(0, float32(math.Inf(1))) },
		func() { r.Normal(0, -1) }, func() { r.Normal(0, nan) },
		func() { r.Exponential(0) }, func() { r.Exponential(nan) },
		func() { r.Poisson(-1) }, func() { r.Poisson(nan) }, func() { r.Poisson(1e9 + 1) },
		func() { r.Shuffle(-1, nil) }, func() { r.Sample(make([]int, 3), 2) },
		func() { r.Weighted(nil) }, func() { rng.Weights{}.Pick(&r) },
	} {
		func() {
			defer func() { assert.Regexp(t, "^rng: ", recover(), "call %d", i) }()
			call()
		}()
	}
	assert.Equal(t, rng.New(1, 2), r, "a refused call draws nothing")
}

func TestBadWeights(t *testing.T) {
	for message, weights := range map[string][]float64{
		"weight 1 is -1":    {1, -1},
		"weight 0 is NaN":   {math.NaN()},
		"no weight above 0": {0, 0},
		"sum to infinity":   {math.MaxFloat64, math.MaxFloat64},
	} {
		_, err := rng.NewWeights(weights)
		assert.ErrorContains(t, err, message)
	}
}

func TestPickAgreesWithWeighted(t *testing.T) {
	r := rng.New(1, 2)
	for range 5000 {
		weights := make([]float64, r.IntRange(1, 40))
		for i := range weights {
			weights[i] = float64(r.IntN(3)) / 10
		}
		weights[r.IntN(len(weights))] = 0.7
		prepared, err := rng.NewWeights(weights)
		require.NoError(t, err)
		twin := r
		require.Equal(t, r.Weighted(weights), prepared.Pick(&twin))
		require.Equal(t, r, twin)
	}
}

func TestSampleIsDistinct(t *testing.T) {
	r := rng.New(1, 2)
	for _, k := range []int{1, 2, 128, 129, 1000} {
		for _, n := range []int{k, k + 1, 2 * k, math.MaxInt} {
			dst := make([]int, k)
			r.Sample(dst, n)
			slices.Sort(dst)
			assert.True(t, dst[0] >= 0 && dst[k-1] < n)
			assert.Len(t, slices.Compact(dst), k)
		}
	}
	assert.NotPanics(t, func() { r.Sample(nil, 0) })
}

func TestShuffleMatchesStandardLibrary(t *testing.T) {
	var ours, std [][2]int
	r := rng.New(1, 2)
	r.Shuffle(100, func(i, j int) { ours = append(ours, [2]int{i, j}) })
	rand.New(rand.NewPCG(1, 2)).Shuffle(100, func(i, j int) { std = append(std, [2]int{i, j}) })
	assert.Equal(t, std, ours)
}

func TestNothingAllocates(t *testing.T) {
	prepared, err := rng.NewWeights([]float64{1, 2})
	require.NoError(t, err)
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		r := rng.Stream(1, "eat", 2).Derive(3)
		var dst [128]int
		r.Sample(dst[:], 1000)
		r.IntRange(300, 900)
		r.Float64Range(r.Normal(0, 0.1), 9+r.Exponential(2))
		r.Float32Range(1, 2)
		r.Poisson(3)
		r.Poisson(300)
		r.OnCircle(r.InDisc(1).X)
		r.Weighted([]float64{1, 2})
		prepared.Pick(&r)
	}))
}
