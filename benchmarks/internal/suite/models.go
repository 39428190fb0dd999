package suite

import (
	"example.com/reprise"
	"example.com/reprise/benchmarks/internal/plain"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/snapshot"
)

func modelCases() []Case {
	return []Case{
		{Name: "roll back and re-simulate 8 ticks", Sizes: []int{10_000}, Subject: rollback, Baseline: eightTicks, Against: "the 8 ticks alone", AtMost: 1.3},
		{Name: "ecosystem tick and hash, 2 workers", Sizes: []int{100_000, 1_000_000}, Subject: ecosystemTick(2), Baseline: plainTick, Against: "plain slices, one thread, no hash", AtMost: 0.75},
		{Name: "ecosystem, default workers", Sizes: []int{100}, Subject: ecosystemTick(0), Baseline: ecosystemTick(1), Against: "one worker", AtMost: 1.1},
	}
}

// warmTicks takes a model past its first ticks, in which far more is eaten.
const warmTicks = 30

func ecosystemParams(n int) ecosystem.Params {
	params := ecosystem.Definition.Params
	params.Entities = n
	return params
}

func newEcosystem(n, workers int) *reprise.Instance[reprise.None] {
	in := must(ecosystem.Definition.New(ecosystemParams(n), 42, reprise.Options{Workers: workers}))
	for range warmTicks {
		check(in.Step())
	}
	return in
}

//go:noinline
func ecosystemTick(workers int) Maker {
	return func(n int) Work {
		in := newEcosystem(n, workers)
		return Work{Run: func() {
			check(in.Step())
			in.Hash()
		}}
	}
}

func plainTick(n int) Work {
	w := plain.New(plain.Rules(ecosystemParams(n)), 42)
	for range warmTicks {
		w.Step()
	}
	return Work{Run: w.Step}
}

const rollbackTicks = 8

func rollback(n int) Work {
	in := newEcosystem(n, 1)
	ring := snapshot.NewRing(in.World, rollbackTicks+1)
	first := ring.Take().Tick()
	return Work{Run: func() {
		ring.Restore(first)
		for range rollbackTicks {
			check(in.Step())
			in.Hash()
			ring.Take()
		}
	}}
}

// eightTicks runs the very ticks that rollback does.
func eightTicks(n int) Work {
	in, start := newEcosystem(n, 1), new(snapshot.Checkpoint)
	start.Take(in.World)
	return Work{Prepare: start.Restore, Run: func() {
		for range rollbackTicks {
			check(in.Step())
		}
	}}
}
