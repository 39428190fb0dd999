// Package sim has no directive: only what it hands to Reprise is checked.
package sim

import (
	"container/heap"
	"math"
	"math/rand/v2"
	"slices"
	"sort"
	"time"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/ordered"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
	"example.com/reprise/vet/testdata/sim/plugin"
)

type (
	params   struct{ Count int }
	position struct{ X, Y float64 }
	score    struct{ N int }
	setup    = reprise.Setup[params, float64]
)

var Def = reprise.Definition[params, float64]{Name: "sim", Rate: 30, Declare: declare,
	Migrations: []snapshot.Migration{{Version: 1, Steps: []snapshot.Step{snapshot.Convert(snapshot.Component("position"), fromAngle)}}},
}

func fromAngle(angle float64) (position, error) {
	return position{X: math.Cos(angle)}, nil // want `math.Cos`
}

func declare(s *setup) error {
	ecs.Register[position](s, "position")
	_ = rand.Int() // want `global generator`
	hidden(s)
	harmless(s)
	indirect(s)
	return nil
}

func hidden(s *setup) {
	ticks := 0
	state := &score{}
	seen := map[ecs.Entity]bool{}
	var history, stale []int
	var byName ordered.Map[string, int]
	var player ecs.Entity
	dice := rng.New(1, 2)
	bump := func() { ticks++ } // want `write to captured variable ticks, which outlives the tick: .*call chain: func@sim.go:\d+ → func@sim.go:\d+`
	stale = stale[:0]

	s.Populate(func(*rng.Rand) { player = s.Spawn() }) // want `captured variable player`
	s.System("hidden").Run(func(*schedule.Tick) {
		bump()
		state.N++                    // want `captured variable state`
		seen[player] = true          // want `captured variable seen`
		history = append(history, 1) // want `captured variable history`
		stale = append(stale, 1)     // want `captured variable stale`
		alias := history
		alias[0] = 1       // want `captured variable history`
		byName.Set("a", 1) // want `byName.Set writes to captured variable byName`
		dice.IntN(6)       // want `captured variable dice`
		s.Params.Count++   // want `captured variable s`
	})
	every(s, func() { ticks-- }) // want `captured variable ticks`
	s.System("factory").Run(counter())
	s.System("method").Run((&mover{}).run)
	s.Metric("foreign factory", plugin.Counter())      // want `plugin.Counter reaches plugin/plugin.go:\d+: write to captured variable n`
	s.Metric("foreign method", new(plugin.Tally).Next) // want `writes to its receiver`
}

func every(s *setup, fn func()) { s.System("wrapped").Run(func(*schedule.Tick) { fn() }) }

func counter() func(*schedule.Tick) {
	n := 0
	return func(*schedule.Tick) { n++ } // want `captured variable n`
}

type mover struct {
	steps int
	near  []int
}

func (m *mover) run(*schedule.Tick) {
	m.steps++ // want `write to receiver m, which outlives the tick`
	m.gather()
}

func (m *mover) gather() {
	m.near = append(m.near[:0], 3, 1)
	slices.Sort(m.near)
}

func harmless(s *setup) {
	systems := 0
	add := func(name string) *schedule.System { systems++; return s.System(name) }
	limit := s.Params.Count
	limit *= 2
	scratch := make([]ecs.Entity, 0, 64)
	marks := map[ecs.Entity]bool{}
	m := new(mover)

	sys := add("harmless")
	pos, total, commands := ecs.Write[position](sys), ecs.WriteResource[score](sys), ecs.NewCommands(sys)
	q := ecs.NewQuery(sys, pos)
	sum := schedule.Sum[float64](sys)
	sys.Run(func(t *schedule.Tick) {
		scratch = scratch[:0]
		clear(marks)
		n := 0
		count := func() { n++ }
		for row := range q.Rows() {
			p := pos.At(row)
			p.X += t.Rand().Float64()
			scratch = append(scratch, row.Entity())
			marks[row.Entity()] = true
			count()
		}
		slices.SortFunc(scratch, ecs.Entity.Compare)
		sort.Slice(scratch, func(i, j int) bool { return scratch[i].Bits() < scratch[j].Bits() })
		total.Get().N += min(n, limit)
		m.gather()

		for e := range marks { // want `range over marks depends on map order`
			commands.Despawn(e)
		}
	})
	sys.Parallel(q, func(_ *schedule.Tick, page ecs.Page) { sum.Add(page, 1) })

	turns := 0
	s.Bot(func(int, *rng.Rand) float64 { turns++; return aim(0.5) })
	other := func(int, *rng.Rand) float64 { return math.Cos(1) * aim(rand.Float64()) }
	s.Bot(other)
	s.Draw(painter(s))
}

func painter(s *setup) func(*reprise.Canvas) {
	size, frames := math.Cbrt(float64(s.Params.Count)), 0
	return func(c *reprise.Canvas) {
		frames++
		c.Dot(ecs.Entity{}, aim(size), size*size+1, 0)
	}
}

func aim(x float64) float64 { return math.Sin(x)*x + 1 }

type behaviour interface{ act() }

type sleeper struct{}

func (sleeper) act() { time.Sleep(1) } // want `wall clock`

type queue []float64

func (q queue) Len() int           { return len(q) }
func (q queue) Swap(i, j int)      { q[i], q[j] = q[j], q[i] }
func (q queue) Less(i, j int) bool { return math.Exp(q[i]) < q[j] } // want `math.Exp`
func (q *queue) Push(any)          {}
func (q *queue) Pop() any          { return nil }

var (
	brain behaviour = sleeper{}
	hooks struct{ onTick, onDraw func() }
	wave  = math.Tan(1) // want `math.Tan .*call chain: func@sim.go:\d+ → sim.wave`
)

func each(fn func()) { fn() }

func indirect(s *setup) {
	sys := s.System("indirect")
	sys.When(func(*schedule.Tick) bool { return time.Now().IsZero() }) // want `wall clock`
	sys.Run(func(*schedule.Tick) {
		brain.act()
		hooks.onTick()
		heap.Init(&queue{wave})
		each(deep)
	})
	schedule.NewReducer(sys, func(a, b float64) float64 { return a*a + b }) // want `may fuse`
	s.Metric("uptime", plugin.Uptime)                                       // want `plugin.Uptime reaches`
}

func deep() { deeper() }

func deeper() { go deep() } // want `go statement.*call chain: func@sim.go:\d+ → sim.deep → sim.deeper`

// The host is left alone, though it shares helpers with the simulation.
func host(in *reprise.Instance[float64], plan *schedule.Schedule) {
	hooks.onTick = func() { _ = rand.Int() } // want `global generator`
	hooks.onDraw = func() { _ = rand.Int() }
	each(func() { _ = time.Now() })
	frames := 0
	_ = in.Trace(func(string) { frames++; _ = time.Now() })
	for start := time.Now(); time.Since(start) < time.Second; {
		_ = in.Step(reprise.Input[float64]{Value: aim(1)})
	}
	plan.System("bare").Run(func(*schedule.Tick) { frames++ })    // want `captured variable frames`
	plugin.Add(plan.System("wrapped"), func() { _ = time.Now() }) // want `wall clock`
}
