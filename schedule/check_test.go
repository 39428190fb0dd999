package schedule_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

// Each case plants a fault in system "culprit", which runs in tick 3 alone. The
// system "earlier" runs before it in every tick.
func TestCheckedModeNamesEachFault(t *testing.T) {
	const readOnly, kept = " was written through read-only access", " was written through a pointer or span kept"
	type systems struct {
		*rig
		earlier, culprit *schedule.System
	}
	third := ecs.EntityFromBits(2<<32 | 1)
	keepIn := func(tick uint64) func(s systems) func() {
		return func(s systems) func() {
			masses := ecs.Write[mass](s.earlier)
			var p *mass
			s.earlier.Run(func(t *schedule.Tick) {
				if q := masses.Get(third); t.Tick == tick {
					p = q
				}
			})
			return func() { p.Value++ }
		}
	}
	for name, c := range map[string]struct {
		want  string
		plant func(s systems) (fault func())
	}{
		"a handle of another system": {`component "mass" of entity 2v1: undeclared access`, func(s systems) func() {
			masses := ecs.Read[mass](s.earlier)
			return func() { masses.Get(third) }
		}},
		"a read-only span": {`component "mass" of entity 2v1` + readOnly, func(s systems) func() {
			masses := ecs.Read[mass](s.culprit)
			q := ecs.NewQuery(s.culprit, masses)
			return func() {
				for span := range q.Spans() {
					masses.Span(span)[2].Value++
				}
			}
		}},
		"a slice in a value that was read": {`component "route" of entity 2v1` + readOnly, func(s systems) func() {
			routes := ecs.Read[route](s.culprit)
			return func() { v, _ := routes.Get(third); v.Stops[1]++ }
		}},
		"a slice in a resource that was read": {`resource "road"` + readOnly, func(s systems) func() {
			road := ecs.ReadResource[route](s.culprit)
			return func() { road.Get().Stops[0]++ }
		}},
		"a slice in an event that was read": {`event "detour", number 0` + readOnly, func(s systems) func() {
			ecs.RegisterEvent[route](s, "detour")
			send, detours := ecs.Send[route](s.earlier), ecs.Receive[route](s.culprit)
			s.earlier.Run(func(*schedule.Tick) { send.Send(route{[]int32{1}}) })
			return func() {
				for event := range detours.All() {
					event.Stops[0]++
				}
			}
		}},
		"a pointer from this tick":       {`component "mass" of entity 2v1` + kept, keepIn(3)},
		"a pointer from an earlier tick": {`component "mass" of entity 2v1` + kept, keepIn(1)},
		"a pointer from the host": {`component "mass" of entity 2v1` + kept, func(s systems) func() {
			p := ecs.Write[mass](s).Get(third)
			return func() { p.Value++ }
		}},
		"a kept pointer into a page that the system may write": {`component "mass" of entity 2v1` + kept, func(s systems) func() {
			masses, fault := ecs.Write[mass](s.culprit), keepIn(2)(s)
			return func() { masses.Get(third); fault() }
		}},
		"a kept slice": {`component "route" of entity 2v1` + kept, func(s systems) func() {
			stops := ecs.Write[route](s).Get(third).Stops
			return func() { stops[0]++ }
		}},
		"a kept resource": {`resource "total"` + kept, func(s systems) func() {
			p := ecs.WriteResource[mass](s).Get()
			return func() { p.Value++ }
		}},
		"shared memory": {`component "route" of entity 2v1 (field Stops) and component "route" of entity 3v1 (field Stops) share memory`, func(s systems) func() {
			routes := ecs.Write[route](s.culprit)
			return func() { routes.Get(s.entities[3]).Stops = routes.Get(third).Stops[1:] }
		}},
		"memory shared with a resource": {`component "route" of entity 2v1 (field Stops) and resource "road" (field Stops) share memory`, func(s systems) func() {
			routes, road := ecs.Read[route](s.culprit), ecs.WriteResource[route](s.culprit)
			return func() { *road.Get(), _ = routes.Get(third) }
		}},
		"NaN in place": {`component "mass" of entity 2v1: field Value is NaN`, func(s systems) func() {
			masses := ecs.Write[mass](s.culprit)
			return func() { masses.Get(s.entities[4]).Value, masses.Get(third).Value = math.NaN(), math.NaN() }
		}},
		"NaN added": {`component "heat" of entity 2v1: field Value is NaN`, func(s systems) func() {
			heats := ecs.Write[heat](s.culprit)
			return func() { heats.Add(third, heat{float32(math.NaN())}) }
		}},
		"NaN in a resource": {`resource "total": field Value is NaN`, func(s systems) func() {
			total := ecs.WriteResource[mass](s.culprit)
			return func() { total.Get().Value = math.NaN() }
		}},
		"NaN in an event": {`event "flash", number 0: field Value is NaN`, func(s systems) func() {
			send := ecs.Send[heat](s.culprit)
			return func() { send.Send(heat{float32(math.NaN())}) }
		}},
	} {
		t.Run(name, func(t *testing.T) {
			r := newRig(t, 5, schedule.Options{Check: true})
			ecs.Write[route](r).AddAll(ecs.NewQuery(r), route{[]int32{1, 2}})
			ecs.WriteResource[route](r).Get().Stops = []int32{3}
			s := systems{r, r.System("earlier"), r.System("culprit").Every(3)}
			fault := c.plant(s)
			s.culprit.Run(func(*schedule.Tick) { fault() })
			r.System("later").Run(func(*schedule.Tick) {})
			r.run(t, 2)
			assert.ErrorContains(t, r.Step(), `tick 3, system "culprit": ecs: `+c.want)
		})
	}
}

func TestCheckedModeBlamesNoSystemForTheHost(t *testing.T) {
	r := newRig(t, 5, schedule.Options{Check: true})
	r.System("innocent").Run(func(*schedule.Tick) {})
	p := ecs.Write[mass](r).Get(r.entities[1])
	r.run(t, 1)
	p.Value++
	assert.ErrorContains(t, r.Step(), `tick 2, before the first system: ecs: component "mass" of entity 1v1 was written through a pointer`)
}

func TestGoldenHashesAreEqualInEveryMode(t *testing.T) {
	history := func(opts schedule.Options) (hashes []ecs.Hash) {
		r := newRig(t, crowd, opts)
		sys := r.System("life")
		masses, routes, cmd := ecs.Write[mass](sys), ecs.Write[route](sys), ecs.NewCommands(sys)
		sum, total := schedule.Sum[float64](sys), ecs.WriteResource[mass](sys)
		sys.Parallel(ecs.NewQuery(sys, masses, ecs.Optional(routes)), func(t *schedule.Tick, p ecs.Page) {
			for row := range p.Rows() {
				dice := t.RandFor(row.Entity())
				masses.At(row).Value += dice.Float64()
				sum.Add(p, masses.At(row).Value)
				if route := routes.Maybe(row); route != nil {
					route.Stops = append(route.Stops, int32(t.Tick))
				}
				switch dice.IntN(50) {
				case 0:
					cmd.In(p).Despawn(row.Entity())
				case 1:
					routes.In(p).Add(cmd.In(p).Clone(row.Entity()), route{})
				}
			}
		}).Run(func(*schedule.Tick) { total.Get().Value = sum.Result() })
		for range 4 {
			r.run(t, 1)
			hashes = append(hashes, r.Hash())
		}
		return hashes
	}
	want := history(schedule.Options{Workers: 2, Check: true})
	for _, n := range workerCounts {
		require.Equal(t, want, history(schedule.Options{Workers: n}), "%d workers", n)
	}
}
