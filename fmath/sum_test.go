package fmath_test

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fmath"
)

func plainSum(xs []float64) (sum float64) {
	for _, x := range xs {
		sum += x
	}
	return sum
}

func compensatedSum(xs []float64) float64 {
	var s fmath.CompensatedSum
	for _, x := range xs {
		s.Add(x)
	}
	return s.Sum()
}

func exactSum(xs []float64) float64 {
	var s fmath.ExactSum
	for _, x := range xs {
		s.Add(x)
	}
	return s.Sum()
}

func bigSum(xs []float64) float64 {
	sum := new(big.Float).SetPrec(2200)
	for _, x := range xs {
		sum.Add(sum, big.NewFloat(x))
	}
	f, _ := sum.Float64()
	return f
}

// merged adds xs in a random tree of accumulators.
func merged[S any, P interface {
	*S
	Add(float64)
	Merge(*S)
}](r *rand.Rand, xs []float64) P {
	if len(xs) > 1 && below(r, 4) > 0 {
		cut := below(r, len(xs))
		left := merged[S, P](r, xs[:cut])
		left.Merge(merged[S, P](r, xs[cut:]))
		return left
	}
	s := P(new(S))
	for _, x := range xs {
		s.Add(x)
	}
	return s
}

// terms draws a list that cancels, ties, overflows or underflows.
func terms(r *rand.Rand) []float64 {
	e := -1074 + below(r, 2038)
	s := []sampler{
		anyFloat(),
		signed(binades(e, e+60)),
		signed(binades(-1074, -1010)),
		signed(binades(1015, 1024)),
		func(r *rand.Rand) float64 { return math.Ldexp(oneOf(-1, 1)(r), e+[]int{0, 7, 8, 60}[below(r, 4)]) },
	}[below(r, 5)]
	var xs []float64
	for range below(r, 1<<below(r, 7)+1) {
		xs = append(xs, s(r))
		if below(r, 3) == 0 {
			xs = append(xs, -xs[below(r, len(xs))])
		}
	}
	return xs
}

func TestSumsRecoverWhatALoopLoses(t *testing.T) {
	xs := []float64{1e16, 1, -1e16, 1, 1}
	assert.Equal(t, 2.0, plainSum(xs))
	assert.Equal(t, 3.0, compensatedSum(xs))
	assert.Equal(t, 3.0, exactSum(xs))
}

func TestExactSumIsCorrectlyRoundedInAnyOrder(t *testing.T) {
	r := newRand(1)
	for range 20000 {
		xs := terms(r)
		want := bigSum(xs)
		require.True(t, same(want, exactSum(xs)), "%x", xs)
		r.Shuffle(len(xs), func(i, j int) { xs[i], xs[j] = xs[j], xs[i] })
		require.True(t, same(want, merged[fmath.ExactSum](r, xs).Sum()), "%x", xs)
	}
}

func TestExactSumCarriesBeforeADigitOverflows(t *testing.T) {
	// All ones, at each alignment to the digits.
	for e := range 32 {
		for _, x := range []float64{math.Ldexp(1<<53-1, e), -math.Ldexp(1<<53-1, e)} {
			var s fmath.ExactSum
			for range 8191 {
				s.Add(x)
			}
			assert.Equal(t, 8191*x, s.Sum())
			other := s
			s.Merge(&other)
			s.Merge(&s)
			assert.Equal(t, 4*8191*x, s.Sum())
		}
	}
}

func TestExactSumSurvivesOverflowOnTheWay(t *testing.T) {
	var up, down fmath.ExactSum
	up.Add(math.MaxFloat64)
	down.Add(-math.MaxFloat64)
	for range 75 {
		up.Merge(&up)
		down.Merge(&down)
		require.Equal(t, math.Inf(1), up.Sum())
		require.Equal(t, math.Inf(-1), down.Sum())
	}
	up.Add(5e-324)
	up.Merge(&down)
	assert.Equal(t, 5e-324, up.Sum())
}

func TestSumsOfSpecialValues(t *testing.T) {
	inf, r := math.Inf(1), newRand(1)
	for _, xs := range [][]float64{nil, {1, -1}, {inf, 1}, {1, -inf}, {inf, inf}, {inf, 1, -inf}, {1, math.NaN()}, {math.NaN(), inf}, {1e308, 1e308}} {
		for range 10 {
			want := plainSum(xs)
			assert.True(t, same(want, merged[fmath.ExactSum](r, xs).Sum()), "exact %v", xs)
			assert.True(t, same(want, merged[fmath.CompensatedSum](r, xs).Sum()), "compensated %v", xs)
			assert.True(t, same(want, fmath.PairwiseSum(xs)), "pairwise %v", xs)
		}
	}
}

func TestCompensatedSumMergesWithoutLoss(t *testing.T) {
	r := newRand(1)
	xs := draw(signed(binades(0, 30)), 1)[:]
	require.NotEqual(t, bigSum(xs), plainSum(xs))
	for range 100 {
		assert.Equal(t, bigSum(xs), merged[fmath.CompensatedSum](r, xs).Sum())
	}
}

func TestPairwiseSum(t *testing.T) {
	var counts []float32
	for n := range 600 {
		require.Equal(t, float32(n*(n+1)/2), fmath.PairwiseSum(counts))
		counts = append(counts, float32(n+1))
	}
	tenths := slices.Repeat([]float64{0.1}, 1e6)
	assert.InDelta(t, 1e5, fmath.PairwiseSum(tenths), 1e-9)
	assert.Greater(t, math.Abs(plainSum(tenths)-1e5), 1e-6)
}

func TestSumsDoNotAllocate(t *testing.T) {
	xs := []float64{1, -2, 3}
	assert.Zero(t, testing.AllocsPerRun(10, func() { _ = exactSum(xs) + compensatedSum(xs) + fmath.PairwiseSum(xs) }))
}
