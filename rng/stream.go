package rng

import "github.com/zeebo/xxh3"

// Stream returns the stream of the system called name at one tick of the run
// with the given seed. It depends on nothing else, so no state needs saving
// and one system's draws never move another's. Under one name, no two pairs of
// seed and tick start from the same state.
func Stream(seed uint64, name string, tick uint64) Rand {
	return New(0, xxh3.HashString(name)).Derive(seed).Derive(tick)
}

// Derive returns the child stream of r's present state for a key, such as an
// entity's ID. It does not advance r, so many goroutines may derive from one
// parent, and the same key gives the same child until r is drawn from.
// Different keys give different, uncorrelated children, however close they are.
func (r Rand) Derive(key uint64) Rand {
	// Each step can be undone, so neither two keys under one parent nor two
	// parents under one key can collide. The halves swap so that the next
	// derivation starts from the half that depends on everything.
	a := mix(r.hi + mix(key+goldenGamma))
	return Rand{hi: mix(r.lo + a), lo: a}
}

// goldenGamma is 2^64 divided by the golden ratio. It keeps key 0 off mix's
// fixed point.
const goldenGamma = 0x9e3779b97f4a7c15

// mix is the finalizer of SplitMix64: a permutation in which every input bit
// flips every output bit about half the time.
func mix(x uint64) uint64 {
	x = (x ^ x>>30) * 0xbf58476d1ce4e5b9
	x = (x ^ x>>27) * 0x94d049bb133111eb
	return x ^ x>>31
}
