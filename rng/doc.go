// Package rng provides seeded random streams that give the same bits on every CPU.
//
// A [Rand] is a 16-byte value. [Stream] derives one from a seed, a system's
// name and a tick, and [Rand.Derive] derives a child for an entity, so a
// simulation has no generator state to save and its draws do not depend on the
// number of workers.
//
// The generator is math/rand/v2's PCG, bit for bit, and *Rand is a Source for
// that package. Take distributions from here, though: its NormFloat64 differs
// between CPUs.
//
// Every result is part of the replay format and will not change; docs/random.md
// specifies them. A bad argument panics. Nothing here is fit for secrets.
//
//reprise:deterministic
package rng

//go:generate go run ./internal/gen
