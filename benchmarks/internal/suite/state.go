package suite

import (
	"github.com/zeebo/xxh3"

	"example.com/reprise/ecs"
)

// valueBytes is what the two components of a moving entity take.
const valueBytes = 32

func stateCases() []Case {
	million := []int{1 << 20}
	return []Case{
		{Name: "full hash", Subject: hash(1), Baseline: rawHash, Against: "raw XXH3", AtMost: 1.5},
		{Name: "hash, 1% written", Sizes: million, Subject: hash(100), Baseline: hash(1), Against: "a full hash", AtMost: 0.05},
	}
}

// writer returns a function that writes to one page in every stride.
func (f *fixture) writer(stride int) func() {
	pos, vel := ecs.Write[Position](f), ecs.Write[Velocity](f)
	return func() {
		for i := 0; i < len(f.entities); i += stride * ecs.PageSize {
			pos.Get(f.entities[i]).X++
			vel.Get(f.entities[i]).X++
		}
	}
}

//go:noinline
func hash(stride int) Maker {
	return func(n int) Work {
		f := moving(n)
		return Work{Prepare: f.writer(stride), Run: func() { f.Hash() }}
	}
}

// filled returns memory that has been written, so that it is really there.
func filled(n int) []byte {
	b := make([]byte, n)
	for i := range b {
		b[i] = byte(i)
	}
	return b
}

func rawHash(n int) Work {
	b := filled(n * valueBytes)
	return Work{Run: func() { b[0] = byte(xxh3.Hash128(b).Lo) }}
}
