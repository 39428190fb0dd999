package schedule_test

import (
	"fmt"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

func TestStagesPeriodsAndConditions(t *testing.T) {
	r := newRig(t, 0, schedule.Options{Profile: true})
	var log string
	add := func(name string) *schedule.System {
		return r.System(name).Run(func(*schedule.Tick) { log += name })
	}
	add("z").In(schedule.PostUpdate)
	add("b")
	add("a").Every(2)
	add("p").In(schedule.PreUpdate).Run(func(t *schedule.Tick) { log += fmt.Sprint(t.Tick, "/", t.Rate) })
	add("c").When(func(t *schedule.Tick) bool { return t.Tick > 1 }).When(func(t *schedule.Tick) bool { return t.Tick != 3 })
	add(" ").In(schedule.PostUpdate + 1)
	r.run(t, 4)
	assert.Equal(t, "p1/30bz p2/30bacz p3/30bz p4/30bacz ", log)

	var runs []string
	for _, time := range r.Costs() {
		runs = append(runs, fmt.Sprint(time.System, time.Runs))
	}
	assert.Equal(t, []string{"p4", "b4", "a2", "c2", "z4", " 4"}, runs)
}

func TestTimes(t *testing.T) {
	for _, profile := range []bool{false, true} {
		r := newRig(t, 0, schedule.Options{Profile: profile})
		r.System("slow").Run(func(*schedule.Tick) { time.Sleep(time.Millisecond) })
		r.run(t, 2)
		assert.Equal(t, profile, r.Costs()[0].Total >= 2*time.Millisecond)
	}
}

func TestTraceGivesAHashPerSystem(t *testing.T) {
	build := func() *rig {
		r := newRig(t, crowd, schedule.Options{Workers: 2})
		spawn := r.System("spawn")
		cmd := ecs.NewCommands(spawn)
		spawn.Run(func(*schedule.Tick) { cmd.Spawn(mass{}) })
		r.System("rare").Every(9)
		r.System("idle")
		return r
	}
	traced, plain := build(), build()
	var got []string
	require.NoError(t, traced.Trace(func(system string) { got = append(got, fmt.Sprint(system, traced.Len(), traced.Hash())) }))
	plain.run(t, 1)
	assert.Equal(t, []string{fmt.Sprint("spawn", crowd+1, plain.Hash()), fmt.Sprint("idle", crowd+1, plain.Hash())}, got)
}

// meet blocks until n goroutines have called it, or patience runs out.
func meet(arrived *atomic.Int32, n int32, patience time.Duration) bool {
	arrived.Add(1)
	for start := time.Now(); arrived.Load() < n; time.Sleep(50 * time.Microsecond) {
		if time.Since(start) > patience {
			return false
		}
	}
	return true
}

func TestWhichSystemsOverlap(t *testing.T) {
	type declare = func(ecs.Scope)
	uses := map[string]declare{
		"nothing":        func(ecs.Scope) {},
		"read mass":      func(s ecs.Scope) { ecs.Read[mass](s) },
		"write mass":     func(s ecs.Scope) { ecs.Write[mass](s) },
		"write heat":     func(s ecs.Scope) { ecs.Write[heat](s) },
		"with mass":      func(s ecs.Scope) { ecs.NewQuery(s, ecs.With[mass]()) },
		"without mass":   func(s ecs.Scope) { ecs.NewQuery(s, ecs.Without[mass]()) },
		"any of mass":    func(s ecs.Scope) { ecs.NewQuery(s, ecs.AnyOf(ecs.With[mass]())) },
		"watch mass":     func(s ecs.Scope) { ecs.Watch[mass](s) },
		"read total":     func(s ecs.Scope) { ecs.ReadResource[mass](s) },
		"write total":    func(s ecs.Scope) { ecs.WriteResource[mass](s) },
		"send":           func(s ecs.Scope) { ecs.Send[ping](s) },
		"receive":        func(s ecs.Scope) { ecs.Receive[ping](s) },
		"spawn":          func(s ecs.Scope) { ecs.NewCommands(s) },
		"write owner":    func(s ecs.Scope) { ecs.Write[owner](s) },
		"write child_of": func(s ecs.Scope) { ecs.Write[ecs.ChildOf](s) },
	}
	for pair, want := range map[[2]string]bool{
		{"read mass", "read mass"}: true, {"write mass", "write heat"}: true, {"write mass", "write total"}: true,
		{"receive", "receive"}: true, {"watch mass", "watch mass"}: true, {"read total", "read total"}: true, {"send", "with mass"}: true,

		{"write mass", "read mass"}: false, {"write mass", "write mass"}: false, {"write mass", "with mass"}: false,
		{"write mass", "without mass"}: false, {"write mass", "any of mass"}: false, {"write mass", "watch mass"}: false,
		{"write total", "read total"}: false, {"send", "receive"}: false, {"send", "send"}: false, {"spawn", "nothing"}: false,
		// A link to a dead entity despawns its source.
		{"write owner", "nothing"}: false, {"write child_of", "nothing"}: false,
	} {
		for _, names := range [][2]string{pair, {pair[1], pair[0]}} {
			r := newRig(t, crowd, schedule.Options{Workers: 2})
			patience := 5 * time.Millisecond
			if want {
				patience = time.Minute
			}
			var arrived, met atomic.Int32
			for i, name := range names {
				uses[name](r.System(fmt.Sprint(i)).Run(func(*schedule.Tick) {
					if meet(&arrived, 2, patience) {
						met.Add(1)
					}
				}))
			}
			r.run(t, 1)
			assert.Equal(t, want, met.Load() == 2, names)
		}
	}
}

func TestPagesOverlapUnlessTheWorldIsSmall(t *testing.T) {
	r := newRig(t, crowd, schedule.Options{Workers: 3})
	var arrived atomic.Int32
	sys := r.System("wide")
	sys.Parallel(ecs.NewQuery(sys), func(*schedule.Tick, ecs.Page) { assert.True(t, meet(&arrived, 3, time.Minute)) })
	r.run(t, 1)
	r.Close()
	assertNoWorkers(t)

	r = newRig(t, 100, schedule.Options{Workers: 8})
	r.Spawn(route{})
	r.System("first")
	sys = r.System("small")
	sys.Parallel(ecs.NewQuery(sys), func(*schedule.Tick, ecs.Page) { assert.Zero(t, workers()) })
	r.run(t, 1)
	r.Hash()
	assert.Zero(t, workers())
}

func TestRandomStreams(t *testing.T) {
	draws := func(workers int, noise bool) (own []uint64, each []mass) {
		r := newRig(t, crowd, schedule.Options{Workers: workers})
		if noise {
			r.System("noise").Run(func(t *schedule.Tick) { t.Rand().Uint64() })
		}
		sys := r.System("dice")
		masses := ecs.Write[mass](sys)
		draw := func(t *schedule.Tick) { own = append(own, t.Rand().Uint64()) }
		sys.Run(draw).Parallel(ecs.NewQuery(sys, masses), func(t *schedule.Tick, p ecs.Page) {
			for row := range p.Rows() {
				stream := t.RandFor(row.Entity())
				masses.At(row).Value = stream.Float64()
			}
		}).Run(draw)
		for range 2 {
			r.run(t, 1)
			for _, e := range r.entities {
				each = append(each, *ecs.Write[mass](r).Get(e))
			}
		}
		return own, each
	}
	own, each := draws(1, false)
	first, second := rng.Stream(42, "dice", 1), rng.Stream(42, "dice", 2)
	assert.Equal(t, []uint64{first.Uint64(), first.Uint64(), second.Uint64(), second.Uint64()}, own)
	distinct := map[mass]bool{}
	for _, m := range each {
		distinct[m] = true
	}
	assert.Len(t, distinct, 2*crowd)
	own2, each2 := draws(8, true)
	assert.Equal(t, own, own2)
	assert.Equal(t, each, each2)
}

func TestASteadyTickAllocatesNothing(t *testing.T) {
	for _, workers := range []int{1, 4} {
		r := newRig(t, crowd, schedule.Options{Workers: workers, Profile: true})
		churn := r.System("churn")
		masses, heats, cmd, send := ecs.Write[mass](churn), ecs.Write[heat](churn), ecs.NewCommands(churn), ecs.Send[ping](churn)
		sum, total := schedule.Sum[float64](churn), ecs.WriteResource[mass](churn)
		churn.Parallel(ecs.NewQuery(churn, masses), func(t *schedule.Tick, p ecs.Page) {
			for row := range p.Rows() {
				e, m := row.Entity(), masses.At(row)
				dice := t.RandFor(e)
				m.Value = dice.Float64()
				sum.Add(p, m.Value)
				if e.Index()%64 == uint32(t.Tick%4) {
					cmd.In(p).Despawn(e)
					heats.In(p).Remove(cmd.In(p).Spawn(mass{m.Value}, heat{1}))
					send.In(p).Send(ping{e})
				}
			}
		}).Run(func(t *schedule.Tick) {
			total.Get().Value = sum.Result()
			cmd.Despawn(cmd.Spawn(mass{t.Rand().Float64()}, heat{}))
		})
		var heard [2]int
		for i := range heard {
			listen := r.System(fmt.Sprint("listen", i)).Every(i + 1)
			pings, changes, q := ecs.Receive[ping](listen), ecs.Watch[heat](listen), ecs.NewQuery(listen, ecs.Without[heat]())
			listen.Run(func(*schedule.Tick) {
				for range pings.All() {
					heard[i]++
				}
				e, _ := q.First()
				heard[i] += changes.Len() + q.Count() + int(e.Index())
			})
		}
		tick := func() {
			if err := r.Step(); err != nil {
				panic(err)
			}
			r.Hash()
		}
		for range 100 {
			tick()
		}
		assert.Zero(t, testing.AllocsPerRun(50, tick), "%d workers", workers)
		assert.NotContains(t, heard, 0)
	}
}

func TestBadOptions(t *testing.T) {
	for want, c := range map[string]struct{ rate, workers int }{
		"ticks per second, not 0": {0, 1}, "ticks per second, not 1000001": {1_000_001, 1},
		"one per CPU, not -1": {1, -1}, "from 1 to 1024, or 0 for one per CPU, not 1025": {1, 1025},
	} {
		_, err := schedule.New(ecs.NewWorld(1), c.rate, schedule.Options{Workers: c.workers})
		assert.ErrorContains(t, err, want)
	}
	w := ecs.NewWorld(1)
	s, err := schedule.New(w, 1_000_000, schedule.Options{Workers: 1024})
	require.NoError(t, err)
	assert.NoError(t, s.Step(), "with no systems")
	_, err = schedule.New(w, 1, schedule.Options{})
	assert.ErrorContains(t, err, "already has a schedule")
}

func TestMisuseAtSetUp(t *testing.T) {
	for want, call := range map[string]func(r *rig, sys *schedule.System){
		`system "a": the name is taken`:  func(r *rig, _ *schedule.System) { r.System("a") },
		"the name is empty":              func(r *rig, _ *schedule.System) { r.System("") },
		"the limit is 128":               func(r *rig, _ *schedule.System) { r.System(strings.Repeat("n", 129)) },
		"Every needs at least 1, not 0":  func(_ *rig, sys *schedule.System) { sys.Every(0) },
		"a query made from this system":  func(r *rig, sys *schedule.System) { sys.Parallel(ecs.NewQuery(r), nil) },
		`system "b" is declared after`:   func(r *rig, _ *schedule.System) { r.run(t, 1); r.System("b") },
		`part of system "a" is declared`: func(r *rig, sys *schedule.System) { r.run(t, 1); sys.Run(nil) },
		`system "a" was read outside it`: func(_ *rig, sys *schedule.System) { schedule.Sum[int](sys).Result() },
		"a schedule has at most 4096 systems": func(r *rig, _ *schedule.System) {
			for i := range 4096 {
				r.System(fmt.Sprint(i))
			}
		},
	} {
		r := newRig(t, 1, schedule.Options{})
		assert.ErrorContains(t, refusal(func() { call(r, r.System("a")) }), want)
	}
}

func TestMisuseInATick(t *testing.T) {
	for want, declare := range map[string]func(r *rig, sys *schedule.System){
		"use RandFor(entity)": func(_ *rig, sys *schedule.System) {
			sys.Parallel(ecs.NewQuery(sys), func(t *schedule.Tick, _ ecs.Page) { t.Rand() })
		},
		`the reducer belongs to system "other"`: func(r *rig, sys *schedule.System) {
			sum := schedule.Sum[int](r.System("other"))
			sys.Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) { sum.Add(p, 1) })
		},
		"cannot step: a system is running": func(r *rig, sys *schedule.System) {
			sys.Run(func(*schedule.Tick) { panic(r.Step()) })
		},
	} {
		r := newRig(t, 1, schedule.Options{})
		declare(r, r.System("a"))
		assert.ErrorContains(t, r.Step(), want)
	}
	r := newRig(t, 1, schedule.Options{})
	for range ecs.NewQuery(r).Rows() {
		assert.ErrorContains(t, r.Step(), "a loop over a query is under way")
	}
	assert.Zero(t, r.Tick())

	r.System("a")
	require.NoError(t, r.Trace(func(string) { assert.ErrorContains(t, r.Step(), "cannot step") }))
	assert.EqualValues(t, 1, r.Tick())
}
