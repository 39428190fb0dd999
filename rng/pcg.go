package rng

import "math/bits"

// Rand is a random stream: a 128-bit PCG generator with the DXSM output
// function. It is 16 bytes and holds no pointer, so it can be a field of a
// component or a resource. A copy repeats the original's future draws.
//
// The zero value is New(0, 0). A Rand is not safe for concurrent draws; give
// each task its own with [Rand.Derive].
type Rand struct {
	// These names reach hashes and snapshots when a Rand is part of a world.
	hi, lo uint64
}

// New returns the stream that math/rand/v2's NewPCG(seed1, seed2) produces.
// The seeds are the generator's state, unmixed: for a family of independent
// streams use [Stream] or [Rand.Derive].
func New(seed1, seed2 uint64) Rand {
	return Rand{hi: seed1, lo: seed2}
}

// PCG's 128-bit multiplier and increment, and the multiplier of DXSM.
const (
	multiplierHi = 0x2360ed051fc65da4
	multiplierLo = 0x4385df649fccf645
	incrementHi  = 0x5851f42d4c957f2d
	incrementLo  = 0x14057b7ef767814f
	outputFactor = 0xda942042e4dd58b5
)

// Uint64 returns 64 uniform bits. It makes *Rand a math/rand/v2 Source.
func (r *Rand) Uint64() uint64 {
	top, low := bits.Mul64(r.lo, multiplierLo)
	low, carry := bits.Add64(low, incrementLo, 0)
	top += r.lo*multiplierHi + r.hi*multiplierLo + incrementHi + carry
	r.hi, r.lo = top, low
	top = (top ^ top>>32) * outputFactor
	return (top ^ top>>48) * (low | 1)
}
