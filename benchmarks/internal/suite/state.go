package suite

import (
	"bytes"

	"github.com/zeebo/xxh3"

	"example.com/reprise/ecs"
	"example.com/reprise/snapshot"
)

// valueBytes is what the two components of a moving entity take.
const valueBytes = 32

func stateCases() []Case {
	million := []int{1 << 20}
	return []Case{
		{Name: "full hash", Subject: hash(1), Baseline: rawHash, Against: "raw XXH3", AtMost: 1.5},
		{Name: "hash, 1% written", Sizes: million, Subject: hash(100), Baseline: hash(1), Against: "a full hash", AtMost: 0.05},
		{Name: "checkpoint", Subject: checkpoint(1), Baseline: rawCopy, Against: "copy", AtMost: 1.5},
		{Name: "checkpoint, 1% written", Sizes: million, Subject: checkpoint(100), Baseline: rawCopy, Against: "copy", AtMost: 0.05},
		{Name: "restore", Subject: restore(1), Baseline: rawCopy, Against: "copy", AtMost: 1.5},
		{Name: "restore, 1% written", Sizes: million, Subject: restore(100), Baseline: rawCopy, Against: "copy", AtMost: 0.05},
		{Name: "save", Sizes: million, Subject: save, Baseline: rawCopy, Against: "copy", AtMost: 5},
		{Name: "load", Sizes: million, Subject: load, Baseline: rawCopy, Against: "copy", AtMost: 5},
		{Name: "save, beside a peer", Subject: save, Against: "ark-serde", AtMost: 0.01},
		{Name: "load, beside a peer", Subject: load, Against: "ark-serde", AtMost: 0.01},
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

func rawCopy(n int) Work {
	dst, src := filled(n*valueBytes), filled(n*valueBytes)
	return Work{Run: func() { copy(dst, src) }}
}

//go:noinline
func checkpoint(stride int) Maker {
	return func(n int) Work {
		f, c := moving(n), new(snapshot.Checkpoint)
		return Work{Prepare: f.writer(stride), Run: func() { c.Take(f.World) }}
	}
}

//go:noinline
func restore(stride int) Maker {
	return func(n int) Work {
		f, c := moving(n), new(snapshot.Checkpoint)
		c.Take(f.World)
		return Work{Prepare: f.writer(stride), Run: c.Restore}
	}
}

// save writes to memory, uncompressed, a world whose every page is still to be hashed.
func save(n int) Work {
	f, file := moving(n), new(bytes.Buffer)
	return Work{Prepare: f.writer(1), Run: func() {
		file.Reset()
		check(snapshot.Write(file, f.World, snapshot.Options{}))
	}}
}

func load(n int) Work {
	f, file := moving(n), new(bytes.Buffer)
	check(snapshot.Write(file, f.World, snapshot.Options{}))
	return Work{Run: func() { check(snapshot.ReadInto(f.World, bytes.NewReader(file.Bytes()), snapshot.ReadOptions{})) }}
}
