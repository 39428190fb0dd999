// Package clock separates simulated time from real time.
//
// A simulation sees only a [Time]: a tick number and a fixed rate. A host that
// runs in real time asks a [Pacer] how many ticks are due. Nothing here reads
// the wall clock; the host passes it in.
//
//reprise:deterministic
package clock

import (
	"math"
	"math/bits"
	"time"
)

// Time is a moment of simulated time. Everything is computed from the tick,
// never accumulated, so no error builds up. Its methods panic unless Rate is
// positive.
type Time struct {
	Tick uint64 // ticks since the start
	Rate int    // ticks per second
}

// Dt returns the length of a tick in seconds.
func (t Time) Dt() float64 {
	return float64(1 / float64(t.rate()))
}

// Seconds returns the simulated time since tick 0.
func (t Time) Seconds() float64 {
	// A division can compile to a multiply; the conversion keeps it unfused.
	return float64(float64(t.Tick) / float64(t.rate()))
}

// Elapsed returns the simulated time since tick 0, rounded down to a
// nanosecond. It stops at the longest Duration, about 292 years.
func (t Time) Elapsed() time.Duration {
	ns, _ := mulAddDiv(t.Tick, uint64(time.Second), 0, uint64(t.rate()))
	return time.Duration(min(ns, math.MaxInt64))
}

// Ticks returns the fewest ticks that last at least d, so a delay never ends
// early. It is 0 if d <= 0, and does not depend on t.Tick.
func (t Time) Ticks(d time.Duration) uint64 {
	const second = uint64(time.Second)
	n, _ := mulAddDiv(uint64(max(d, 0)), uint64(t.rate()), second-1, second)
	return n
}

func (t Time) rate() int {
	if t.Rate <= 0 {
		panic("clock: Time.Rate is not positive; set it to the number of ticks per second")
	}
	return t.Rate
}

// mulAddDiv divides a×b + c by d in 128 bits. A quotient that does not fit
// saturates.
func mulAddDiv(a, b, c, d uint64) (quotient, remainder uint64) {
	hi, lo := bits.Mul64(a, b)
	lo, carry := bits.Add64(lo, c, 0)
	hi += carry
	if hi >= d {
		return math.MaxUint64, 0
	}
	return bits.Div64(hi, lo, d)
}
