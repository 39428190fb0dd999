package rng_test

import (
	"math"
	"math/rand/v2"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"example.com/reprise/rng"
)

// TestGoldenSpecification follows docs/random.md, with none of the package's code.
func TestGoldenSpecification(t *testing.T) {
	mix := func(x uint64) uint64 {
		x ^= x >> 30
		x *= 0xbf58476d1ce4e5b9
		x ^= x >> 27
		x *= 0x94d049bb133111eb
		return x ^ x>>31
	}
	derive := func(state [2]uint64, key uint64) [2]uint64 {
		a := mix(state[0] + mix(key+0x9e3779b97f4a7c15))
		return [2]uint64{mix(state[1] + a), a}
	}
	inputs := rand.NewPCG(1, 2)
	for i := range 1000 {
		seed, tick, key := inputs.Uint64()>>(i%65), inputs.Uint64()>>(i%67), inputs.Uint64()>>(i%69)
		name := strconv.Itoa(i)[1:] + "é"[:i%2*2]
		system := derive(derive([2]uint64{0, xxh3.Hash([]byte(name))}, seed), tick)
		entity := derive(system, key)
		stream := rng.Stream(seed, name, tick)
		require.Equal(t, rng.New(entity[0], entity[1]), stream.Derive(key))
		require.Equal(t, rng.New(system[0], system[1]), stream, "Derive leaves its parent alone")
	}
}

// dependence returns the worst standard score of several tests on the first
// draws of neighbouring members of a family of streams, since those are all
// that a simulation takes from most of them.
func dependence(family func(i uint64) rng.Rand) float64 {
	const n = 1 << 15
	var draws [n + 1][2]uint64
	for i := range draws {
		r := family(uint64(i))
		draws[i] = [2]uint64{r.Uint64(), r.Uint64()}
	}
	worst := 0.0
	// The same draw of two neighbours, and one's second against the other's first.
	for _, pair := range [][2]int{{0, 0}, {1, 1}, {1, 0}, {0, 1}} {
		for shift := 0; shift < 64; shift += 4 {
			i := -2
			worst = max(worst, math.Abs(uniformMisfit(256, n/2, func() int {
				i += 2
				return int(draws[i][pair[0]]>>shift&15<<4 | draws[i+1][pair[1]]>>shift&15)
			})))
		}
		correlation := 0.0
		for i := range n {
			correlation += float64(float64(int64(draws[i][pair[0]])) * float64(int64(draws[i+1][pair[1]])) * 0x1p-126)
		}
		worst = max(worst, math.Abs(correlation)*3/math.Sqrt(n))
	}
	return worst
}

func TestNeighbouringStreamsAreUncorrelated(t *testing.T) {
	system := rng.Stream(0, "eat", 0)
	for name, family := range map[string]func(uint64) rng.Rand{
		"seeds":             func(i uint64) rng.Rand { return rng.Stream(i, "eat", 0) },
		"ticks":             func(i uint64) rng.Rand { return rng.Stream(0, "eat", i) },
		"names":             func(i uint64) rng.Rand { return rng.Stream(0, "system"+strconv.FormatUint(i, 10), 0) },
		"seed against tick": func(i uint64) rng.Rand { return rng.Stream(i, "eat", 1<<20-i) },
		"seed for tick":     func(i uint64) rng.Rand { return rng.Stream(i%2*i, "eat", (1-i%2)*(i+1)) },
		"entities":          func(i uint64) rng.Rand { return system.Derive(1<<32 | i) },
		"generations":       func(i uint64) rng.Rand { return system.Derive(i<<32 | 7) },
		"an entity's ticks": func(i uint64) rng.Rand { return rng.Stream(0, "eat", i).Derive(1 << 32) },
		"tick against key":  func(i uint64) rng.Rand { return rng.Stream(0, "eat", i).Derive(1<<20 - i) },
		"first raw seeds":   func(i uint64) rng.Rand { return rng.New(i, 0).Derive(0) },
		"second raw seeds":  func(i uint64) rng.Rand { return rng.New(0, i).Derive(0) },
		"parent and child": func(i uint64) rng.Rand {
			if i%2 == 0 {
				return system.Derive(i)
			}
			return system.Derive(i - 1).Derive(0)
		},
	} {
		assert.Less(t, dependence(family), float64(sigmas), name)
	}
	assert.Greater(t, dependence(func(i uint64) rng.Rand { return rng.New(i<<48, 0) }), float64(sigmas),
		"the test must notice streams that were not mixed")
}

func TestEveryInputBitReachesEveryOutputBit(t *testing.T) {
	const trials = 2048
	first := func(in [3]uint64) uint64 {
		r := rng.Stream(in[0], "eat", in[1]).Derive(in[2])
		return r.Uint64()
	}
	worst := 0.0
	for bit := range 3 * 64 {
		var flips [64]float64
		for i := range uint64(trials) {
			in := [3]uint64{i, i, i}
			before := first(in)
			in[bit/64] ^= 1 << (bit % 64)
			changed := before ^ first(in)
			for j := range flips {
				flips[j] += float64(changed >> j & 1)
			}
		}
		for _, n := range flips {
			worst = max(worst, math.Abs(n-trials/2)/math.Sqrt(trials/4))
		}
	}
	assert.Less(t, worst, float64(sigmas))
}

func TestStreamsDoNotCollide(t *testing.T) {
	seen := map[uint64]bool{}
	for i := range uint64(1 << 18) {
		r := rng.Stream(i&63, "eat", i>>6&63).Derive(i >> 12)
		seen[r.Uint64()] = true
	}
	assert.Equal(t, 1<<18, len(seen))
}
