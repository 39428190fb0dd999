package rng_test

import (
	"math"
	"math/bits"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/rng"
)

// Seeds are fixed, so these tests cannot flake. sigmas is how far a statistic
// may be from its mean: a sound generator strays further once in 1.7 million.
const sigmas = 5

// misfit returns Pearson's chi-squared as a standard normal score (Wilson and
// Hilferty). Bins are merged until each expects 20.
func misfit(counts []int, probability func(bin int) float64) float64 {
	total := 0
	for _, n := range counts {
		total += n
	}
	var observed, expected []float64
	for i, n := range counts {
		if len(expected) == 0 || expected[len(expected)-1] >= 20 {
			observed, expected = append(observed, 0), append(expected, 0)
		}
		observed[len(observed)-1] += float64(n)
		expected[len(expected)-1] += float64(probability(i) * float64(total))
	}
	if last := len(expected) - 1; expected[last] < 20 {
		observed[last-1] += observed[last]
		expected[last-1] += expected[last]
		expected = expected[:last]
	}
	chi := 0.0
	for i, e := range expected {
		chi += (observed[i] - e) * (observed[i] - e) / e
	}
	freedom := float64(len(expected) - 1)
	variance := 2 / (9 * freedom)
	return (math.Cbrt(chi/freedom) - 1 + variance) / math.Sqrt(variance)
}

func histogram(bins, draws int, draw func() int) []int {
	counts := make([]int, bins)
	for range draws {
		counts[draw()]++
	}
	return counts
}

func uniformMisfit(bins, draws int, draw func() int) float64 {
	return misfit(histogram(bins, draws, draw), func(int) float64 { return 1 / float64(bins) })
}

func assertUniform(t *testing.T, name string, bins, draws int, draw func() int) {
	t.Helper()
	assert.InDelta(t, 0, uniformMisfit(bins, draws, draw), sigmas, name)
}

// assertFollows bins draws evenly from lo to hi, the end bins taking the tails.
func assertFollows(t *testing.T, name string, bins, draws int, lo, hi float64, draw func() float64, cdf func(float64) float64) {
	t.Helper()
	width := (hi - lo) / float64(bins)
	counts := histogram(bins, draws, func() int { return min(max(int((draw()-lo)/width), 0), bins-1) })
	below := func(bin int) float64 {
		if bin == 0 || bin == bins {
			return float64(bin / bins)
		}
		return cdf(lo + float64(float64(bin)*width))
	}
	assert.InDelta(t, 0, misfit(counts, func(bin int) float64 { return below(bin+1) - below(bin) }), sigmas, name)
}

func TestMisfitSeesBias(t *testing.T) {
	r := rng.New(1, 2)
	assert.Greater(t, uniformMisfit(10, 1e6, func() int { return int(r.Uint64() % 128 % 10) }), float64(sigmas))
}

func TestUniform(t *testing.T) {
	r := rng.New(1, 2)
	assertUniform(t, "IntN", 1000, 1e6, func() int { return r.IntN(1000) })
	assertUniform(t, "IntRange", 7, 1e5, func() int { return r.IntRange(-3, 4) + 3 })
	assertUniform(t, "the widest IntRange", 16, 1e5, func() int { return int(uint(r.IntRange(math.MinInt, math.MaxInt)) >> (bits.UintSize - 4)) })
	// At this bound a plain modulo would favour the first third twofold, and a
	// plain multiply the multiples of 3.
	assertUniform(t, "Uint64N", 9, 1e5, func() int { x := r.Uint64N(3 << 62); return int(x>>62*3 + x%3) })
	assertUniform(t, "Float64Range", 800, 1e6, func() int { return int((r.Float64Range(-3, 5) + 3) * 100) })
	assertUniform(t, "Float32Range", 800, 1e6, func() int { return int((float64(r.Float32Range(-3, 5)) + 3) * 100) })
	counts := histogram(2, 1e6, func() int {
		if r.Chance(0.3) {
			return 1
		}
		return 0
	})
	assert.InDelta(t, 3e5, counts[1], sigmas*math.Sqrt(1e6*0.3*0.7))
}

func TestNormalAndExponential(t *testing.T) {
	r := rng.New(3, 4)
	upper := func(x float64) float64 { return math.Erfc(x/math.Sqrt2) / 2 }
	beyond := func(start float64, draw func() float64) func() float64 {
		return func() float64 {
			for {
				if x := math.Abs(draw()); x > start {
					return x
				}
			}
		}
	}
	// Fine bins see faults in single layers, and coarse ones in the shape.
	for _, bins := range []int{40, 2000} {
		assertFollows(t, "Normal", bins, 1e7, -7, 13, func() float64 { return r.Normal(3, 2) },
			func(x float64) float64 { return upper((3 - x) / 2) })
		assertFollows(t, "Exponential", bins, 1e7, 0, 3, func() float64 { return r.Exponential(4) },
			func(x float64) float64 { return -math.Expm1(-4 * x) })
	}
	assertFollows(t, "Normal's tail", 20, 2e4, 3.5, 5, beyond(3.5, func() float64 { return r.Normal(0, 1) }),
		func(x float64) float64 { return 1 - upper(x)/upper(3.5) })
	assertFollows(t, "Exponential's tail", 20, 1e4, 7, 13, beyond(7, func() float64 { return r.Exponential(1) }),
		func(x float64) float64 { return -math.Expm1(7 - x) })
}

func TestPoisson(t *testing.T) {
	r := rng.New(5, 6)
	for _, mean := range []float64{0.01, 1, 9.99, 10, 14.5, 100, 1e4, 1e9} {
		spread := 8*math.Sqrt(mean) + 10
		first, last := int(max(mean-spread, 0)), int(mean+spread)
		group := (last-first)/200 + 1
		counts := histogram(200, 1e6, func() int { return (r.Poisson(mean) - first) / group })
		assert.InDelta(t, 0, misfit(counts, func(bin int) (p float64) {
			for i := range group {
				k := float64(first + bin*group + i)
				logFactorial, _ := math.Lgamma(k + 1)
				p += math.Exp(float64(k*math.Log(mean)) - mean - logFactorial)
			}
			return p
		}), sigmas, "mean %v", mean)
	}
	assert.Zero(t, r.Poisson(0))
}

func TestCircleAndDisc(t *testing.T) {
	r := rng.New(7, 8)
	sector := func(x, y float64, n int) int { return int((math.Atan2(y, x)/math.Pi+1)/2*float64(n)) % n }
	assertUniform(t, "InDisc", 32*16, 5e5, func() int {
		p := r.InDisc(2)
		return 32*int(p.LengthSquared()*4) + sector(p.X, p.Y, 32) // rings of equal area
	})
	worst := 0.0
	assertUniform(t, "OnCircle", 360, 5e5, func() int {
		p := r.OnCircle(2)
		worst = max(worst, math.Abs(p.Length()-2))
		return sector(p.X, p.Y, 360)
	})
	assert.Less(t, worst, 1e-15)
}

func TestOrdersAreEquallyLikely(t *testing.T) {
	r := rng.New(9, 10)
	// numbered gives each arrangement a bin as it first appears.
	numbered := func(draw func() [4]int) func() int {
		bins := map[[4]int]int{}
		return func() int {
			order := draw()
			if _, ok := bins[order]; !ok {
				bins[order] = len(bins)
			}
			return bins[order]
		}
	}
	assertUniform(t, "Shuffle", 4*3*2, 2e5, numbered(func() [4]int {
		a := [4]int{0, 1, 2, 3}
		r.Shuffle(len(a), func(i, j int) { a[i], a[j] = a[j], a[i] })
		return a
	}))
	assertUniform(t, "Sample", 6*5*4*3, 2e5, numbered(func() (a [4]int) {
		r.Sample(a[:], 6)
		return a
	}))
	large := make([]int, 150)
	assertUniform(t, "a large Sample", 200, 1e4, func() int { r.Sample(large, 200); return large[0] })
}

func TestWeightedFrequencies(t *testing.T) {
	r, weights := rng.New(11, 12), []float64{0, 5, 0.5, 0, 2.5, 2, 0}
	counts := histogram(len(weights), 5e5, func() int { return r.Weighted(weights) })
	assert.InDelta(t, 0, misfit(counts, func(i int) float64 { return weights[i] / 10 }), sigmas)
	assert.Zero(t, counts[0]+counts[3]+counts[6])
}
