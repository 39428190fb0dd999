package suite

import (
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

func loopCases() []Case {
	kinds := func(k int) func(int) *fixture { return func(n int) *fixture { return combinations(n, k) } }
	share := func(percent int) func(int) *fixture { return func(n int) *fixture { return scattered(n, percent) } }
	const plain, table, row = "a plain slice loop", "Ark by table", "Ark by row"
	return []Case{
		{Name: "span loop, fresh", Subject: bySpan(moving), Baseline: plainLoop, Against: plain, AtMost: 1.15},
		{Name: "span loop, half dead", Subject: bySpan(halfDead), Baseline: plainLoop, Against: plain, AtMost: 1.15},
		{Name: "span loop, two kinds", Subject: bySpan(kinds(2)), Baseline: plainLoop, Against: plain, AtMost: 1.15},
		{Name: "span loop, 32 kinds", Subject: bySpan(kinds(32)), Against: table, AtMost: 1.25},
		{Name: "span loop, 256 kinds", Subject: bySpan(kinds(256)), Against: table, AtMost: 1.25},
		{Name: "row loop", Subject: byRow(moving), Against: row, AtMost: 1},
		{Name: "motion kernel", Sizes: []int{16 << 10}, Subject: motion, Baseline: plainLoop, Against: plain, AtMost: 1 / 2.5},
		{Name: "row loop, scattered 50%", Subject: byRow(share(50)), Against: row, AtMost: 2},
		{Name: "row loop, scattered 10%", Subject: byRow(share(10)), Against: row, AtMost: 4},
		{Name: "get, random order", Subject: get, Against: "Ark", AtMost: 1},
	}
}

// Advance is the body of every loop over slices, so that all run the same
// machine code.
//
//go:noinline
func Advance(pos []Position, vel []Velocity, dt float64) {
	vel = vel[:len(pos)]
	for i := range pos {
		pos[i].X += float64(vel[i].X * dt)
		pos[i].Y += float64(vel[i].Y * dt)
	}
}

func plainLoop(n int) Work {
	pos, vel := make([]Position, n), make([]Velocity, n)
	for i := range vel {
		pos[i], vel[i] = Position{X: float64(i)}, Velocity{X: 1, Y: 2}
	}
	return Work{Run: func() { Advance(pos, vel, Dt) }}
}

//go:noinline
func bySpan(build func(n int) *fixture) Maker {
	return func(n int) Work {
		f := build(n)
		pos, vel := ecs.Write[Position](f), ecs.Read[Velocity](f)
		q := ecs.NewQuery(f, pos, vel)
		return Work{Run: func() {
			for span := range q.Spans() {
				Advance(pos.Span(span), vel.Span(span), Dt)
			}
		}}
	}
}

//go:noinline
func byRow(build func(n int) *fixture) Maker {
	return func(n int) Work {
		f := build(n)
		pos, vel := ecs.Write[Position](f), ecs.Read[Velocity](f)
		q := ecs.NewQuery(f, pos, vel)
		return Work{Run: func() {
			for row := range q.Rows() {
				p, v := pos.At(row), vel.At(row)
				p.X += float64(v.X * Dt)
				p.Y += float64(v.Y * Dt)
			}
		}}
	}
}

func oneWorker(f *fixture) *schedule.Schedule {
	return must(schedule.New(f.World, 60, schedule.Options{Workers: 1}))
}

func motion(n int) Work {
	s := oneWorker(moving(n))
	systems.Move[float64](s.System("motion"))
	return Work{Run: func() { check(s.Step()) }}
}

func get(n int) Work {
	f := moving(n)
	pos := ecs.Read[Position](f)
	order := make([]ecs.Entity, n)
	for k, i := range Shuffled(n) {
		order[k] = f.entities[i]
	}
	var total float64
	return Work{Run: func() {
		var sum float64
		for _, e := range order {
			p, _ := pos.Get(e)
			sum += p.X
		}
		total += sum
	}}
}
