package ecs_test

import (
	"fmt"
	"math"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/schedule"
)

type holding[T any] struct{ Path struct{ Next []T } }

func TestTypesThatCannotBeStateAreRefused(t *testing.T) {
	for remedy, register := range map[string]func(ecs.Scope, string){
		"ecs.Entity":  ecs.Register[holding[*int]],
		"ordered.Map": ecs.Register[holding[map[int]int]],
		"func":        ecs.RegisterResource[holding[func()]],
		"channel":     ecs.RegisterEvent[holding[chan int]],
		"interface":   ecs.Register[holding[any]],
		"tick":        ecs.Register[holding[time.Time]],
	} {
		w := ecs.NewWorld(1)
		err := refusal(t, func() { register(w, "unit") })
		assert.Regexp(t, `^ecs: \w+ "unit": field Path\.Next.*`+remedy, err)
		assert.Len(t, w.Stats(), 2, "the allocator and the hierarchy alone")
	}
}

func TestMisuseByTheHost(t *testing.T) {
	type stranger struct{ Target ecs.Entity }
	rows := func(q *ecs.Query, fn func(ecs.Row)) {
		for row := range q.Rows() {
			fn(row)
		}
	}
	spans := func(q *ecs.Query, fn func(ecs.Span)) {
		for span := range q.Spans() {
			fn(span)
		}
	}
	const notCarried = `component "point": this row or span does not carry it`
	var w *ecs.World
	var e ecs.Entity
	var read ecs.Reader[point]
	var write ecs.Writer[point]
	for i, c := range []struct {
		want string
		call func()
	}{
		{`component "point": the name is taken`, func() { ecs.Register[stranger](w, "point") }},
		{`component "child_of": the name is taken`, func() { ecs.Register[stranger](w, "child_of") }},
		{`is already component "point"; give each its own Go type`, func() { ecs.Register[point](w, "again") }},
		{"the name is empty", func() { ecs.Register[stranger](w, "") }},
		{"the name has 129 bytes; the limit is 128", func() { ecs.RegisterEvent[stranger](w, strings.Repeat("n", 129)) }},
		{"without control characters", func() { ecs.RegisterResource[stranger](w, "a\nb") }},
		{"must be UTF-8", func() { ecs.Register[stranger](w, "\xff") }},
		{"choose DropLink or DespawnSource", func() { ecs.RegisterRelation[stranger](w, "odd", 7) }},
		{`component "late" is declared after set-up`, func() { bridge.World(w).Seal(); ecs.Register[stranger](w, "late") }},
		{"call ecs.Register[stranger] first", func() { ecs.Read[stranger](w) }},
		{"call ecs.Register[stranger] first", func() { ecs.NewQuery(w, ecs.Without[stranger]()) }},
		{"call ecs.RegisterResource[padded] first", func() { ecs.ReadResource[padded](w) }},
		{`or reach component "padded" with ecs.Read or ecs.Write`, func() { ecs.ReadResource[padded](w) }},
		{"without the pointer, as ecs_test.point", func() { ecs.Write[*point](w) }},
		{"call ecs.Register[[]int8] first", func() { ecs.Write[[]int8](w) }},
		{"call ecs.RegisterEvent[padded] first", func() { ecs.Send[padded](w) }},
		{"stranger is not a component", func() { w.Spawn(point{}, stranger{}) }},
		{"*ecs_test.point is not a component; pass components by value", func() { w.Spawn(&point{}) }},
		{"<nil> is not a component", func() { w.SpawnAll(make([]ecs.Entity, 2), nil) }},
		{"prefabs nest more than 64 deep", func() { p := ecs.Prefab{nil}; p[0] = p; w.Spawn(p) }},
		{"Optional takes a Reader or a Writer", func() { ecs.NewQuery(w, ecs.Optional(ecs.With[point]())) }},
		{"AnyOf takes With terms", func() { ecs.NewQuery(w, ecs.AnyOf(ecs.Without[point]())) }},
		{"the query lists it twice", func() { ecs.NewQuery(w, read, write) }},
		{"both requires and excludes it", func() { ecs.NewQuery(w, read, ecs.Without[point]()) }},
		{"belong to different systems", func() { ecs.NewQuery(newWorld(), read) }},
		{"query it with a Reader and set it with Add", func() { ecs.NewQuery(w, ecs.Write[aims](w)) }},
		{"read it with a Reader and set it with Add", func() { ecs.Write[aims](w).Get(e) }},
		{"is not a relation; declare it with RegisterRelation", func() {
			ecs.Register[stranger](w, "stranger")
			ecs.Sources(ecs.Read[stranger](w), e)(nil)
		}},
		{"entity 0v1 cannot be a child of 0v1", func() { ecs.Write[ecs.ChildOf](w).Add(e, ecs.ChildOf{Target: e}) }},
		{`a query over component "bag" matches 0 entities; use First`, func() { ecs.NewQuery(w, ecs.With[bag]()).Single() }},
		{"a query matches 2 entities", func() { ecs.NewQuery(w).Single() }},
		{"Watch takes a system", func() { ecs.Watch[point](w) }},
		{"delay must be from 1 to 2^40 ticks, not 0; use Send", func() { ecs.Send[point](w).After(0, point{}) }},
		{"Hash: a loop over a query is under way", func() { rows(ecs.NewQuery(w), func(ecs.Row) { w.Hash() }) }},
		{"Stats: a loop over a query is under way", func() { rows(ecs.NewQuery(w), func(ecs.Row) { w.Stats() }) }},
		{"index out of range", func() { spans(ecs.NewQuery(w), func(s ecs.Span) { s.Entity(s.Len()) }) }},
		{notCarried, func() { rows(ecs.NewQuery(w, ecs.With[point]()), func(r ecs.Row) { read.At(r) }) }},
		{notCarried, func() { rows(ecs.NewQuery(w, read), func(r ecs.Row) { write.At(r) }) }},
		{notCarried, func() { rows(ecs.NewQuery(w, read), func(r ecs.Row) { write.Maybe(r) }) }},
		{notCarried, func() { rows(ecs.NewQuery(w, ecs.Optional(read)), func(r ecs.Row) { read.At(r) }) }},
		{notCarried, func() { spans(ecs.NewQuery(w, read), func(s ecs.Span) { write.Span(s) }) }},
		{notCarried, func() {
			var kept ecs.Row
			rows(ecs.NewQuery(w, write), func(r ecs.Row) { kept = r })
			write.At(kept)
		}},
	} {
		w = newWorld()
		e = spawnMany(w, 2, point{})[0]
		read, write = ecs.Read[point](w), ecs.Write[point](w)
		assert.ErrorContains(t, refusal(t, c.call), c.want, "case %d", i)
		assert.Equal(t, 2, w.Len(), "case %d", i)
	}
}

// uses makes a handle of each kind from s, and returns every way to use one.
func uses(s ecs.Scope, e ecs.Entity) map[string]func() {
	read, write, cmd := ecs.Read[point](s), ecs.Write[padded](s), ecs.NewCommands(s)
	q, parents := ecs.NewQuery(s, write), ecs.Read[ecs.ChildOf](s)
	readOne, writeOne := ecs.ReadResource[point](s), ecs.WriteResource[bag](s)
	send, receive := ecs.Send[point](s), ecs.Receive[point](s)
	return map[string]func(){
		"read: Get":      func() { read.Get(e) },
		"read: Has":      func() { read.Has(e) },
		"read: Sources":  func() { ecs.Sources(parents, e)(nil) },
		"read: Count":    func() { q.Count() },
		"read: First":    func() { q.First() },
		"read: resource": func() { readOne.Get() },
		"read: events":   func() { receive.Len() },
		"Get":            func() { write.Get(e) },
		"Add":            func() { write.Add(e, padded{}) },
		"Remove":         func() { write.Remove(e) },
		"AddAll":         func() { write.AddAll(q, padded{}) },
		"RemoveAll":      func() { write.RemoveAll(q) },
		"Rows":           func() { q.Rows()(func(ecs.Row) bool { return false }) },
		"Spans":          func() { q.Spans()(func(ecs.Span) bool { return false }) },
		"resource":       func() { writeOne.Get() },
		"Spawn":          func() { cmd.Spawn() },
		"SpawnAll":       func() { cmd.SpawnAll(make([]ecs.Entity, 1)) },
		"Clone":          func() { cmd.Clone(e) },
		"Despawn":        func() { cmd.Despawn(e) },
		"DespawnAll":     func() { cmd.DespawnAll(q) },
		"Send":           func() { send.Send(point{}) },
		"After":          func() { send.After(1, point{}) },
		"Cancel":         func() { send.Cancel(ecs.Timer{}) },
	}
}

func TestHandlesWorkOnlyInTheirOwnScope(t *testing.T) {
	for name := range uses(newWorld(), ecs.Entity{}) {
		t.Run(name, func(t *testing.T) {
			setUp := func() (*ecs.World, *schedule.Schedule, *schedule.System, ecs.Entity) {
				w := newWorld()
				s := newSchedule(t, w, schedule.Options{})
				return w, s, s.System("user"), w.Spawn(point{}, padded{})
			}
			w, s, sys, e := setUp()
			use := uses(w, e)[name]
			sys.Run(func(*schedule.Tick) { use() })
			assert.Regexp(t, `^tick 1, system "user": ecs: .*undeclared access: .* made for the host`, s.Step())

			_, s, sys, e = setUp()
			use = uses(s.System("owner"), e)[name]
			assert.ErrorContains(t, refusal(t, use), `of system "owner" was used outside it`)
			sys.Run(func(*schedule.Tick) { use() })
			assert.Regexp(t, `^tick 1, system "user": ecs: .*undeclared access: .* belongs to system "owner"`, s.Step())

			_, s, sys, e = setUp()
			use = uses(sys, e)[name]
			sys.Parallel(ecs.NewQuery(sys), func(*schedule.Tick, ecs.Page) { use() })
			if strings.HasPrefix(name, "read: ") {
				assert.NoError(t, s.Step())
			} else {
				assert.ErrorContains(t, s.Step(), "a parallel loop may only")
			}
		})
	}
}

func TestMisuseByASystem(t *testing.T) {
	for want, declare := range map[string]func(w *ecs.World, sys *schedule.System){
		`component "point" of entity 0v1: look-up in a parallel loop that writes this component`: func(_ *ecs.World, sys *schedule.System) {
			read := ecs.Read[point](sys)
			sys.Parallel(ecs.NewQuery(sys, ecs.Write[point](sys)), func(*schedule.Tick, ecs.Page) { read.Get(entityOf(0, 1)) })
		},
		"only components that the loop does not write": func(_ *ecs.World, sys *schedule.System) {
			inner := ecs.NewQuery(sys, ecs.Read[point](sys))
			sys.Parallel(ecs.NewQuery(sys, ecs.Write[point](sys)), func(*schedule.Tick, ecs.Page) { inner.Rows()(nil) })
		},
		"made for the host": func(w *ecs.World, sys *schedule.System) {
			hosts := ecs.Write[point](w)
			sys.Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) { hosts.In(p) })
		},
		`a handle of system "user" is declared after set-up`: func(_ *ecs.World, sys *schedule.System) {
			sys.Run(func(*schedule.Tick) { ecs.Read[point](sys) })
		},
		"Hash: a system is running": func(w *ecs.World, sys *schedule.System) {
			sys.Run(func(*schedule.Tick) { w.Hash() })
		},
		"one page of a parallel loop may set at most 65536 timers": func(_ *ecs.World, sys *schedule.System) {
			send := ecs.Send[point](sys)
			sys.Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) {
				for range 1<<16 + 1 {
					send.In(p).After(1, point{})
				}
			})
		},
		"kept past its parallel loop": func(_ *ecs.World, sys *schedule.System) {
			cmd := ecs.NewCommands(sys)
			sys.Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) { cmd = cmd.In(p) })
			sys.Run(func(*schedule.Tick) { cmd.Spawn() })
		},
	} {
		w := newWorld()
		w.Spawn(point{})
		s := newSchedule(t, w, schedule.Options{})
		declare(w, s.System("user"))
		err := s.Step()
		assert.ErrorContains(t, err, `tick 1, system "user": `)
		assert.ErrorContains(t, err, want)
	}
}

func TestLimits(t *testing.T) {
	t.Run("entities", func(t *testing.T) {
		w := newWorld()
		bridge.World(w).MaxPages = 2
		all := spawnMany(w, 2*ecs.PageSize, point{})
		before := w.Hash()
		assert.ErrorContains(t, refusal(t, func() { w.Spawn(point{}) }), fmt.Sprintf("all %d entity indices are in use", len(all)))
		assert.Equal(t, before, w.Hash())
		w.Despawn(all[7])
		assert.Equal(t, entityOf(7, 2), w.Spawn(point{}))
	})
	t.Run("events", func(t *testing.T) {
		w := newWorld()
		bridge.World(w).Section(engine.Event, "point").Stream.Limit = 2
		send := ecs.Send[point](w)
		send.Send(point{})
		send.Send(point{})
		assert.ErrorContains(t, refusal(t, func() { send.Send(point{}) }), `event "point": more than 2 are waiting`)
		assert.Equal(t, 2, ecs.Receive[point](w).Len())
	})
	t.Run("delay", func(t *testing.T) {
		send, longest := ecs.Send[point](newWorld()), int(min(math.MaxInt, engine.MaxDelay))
		assert.EqualValues(t, longest, send.After(longest, point{}).Due())
		assert.ErrorContains(t, refusal(t, func() { send.After(longest+1, point{}) }), "delay must be from 1 to 2^40")
	})
	t.Run("prefabs and names", func(t *testing.T) {
		w, p := ecs.NewWorld(1), ecs.Prefab{point{}}
		ecs.Register[point](w, strings.Repeat("é", 64))
		for range 63 {
			p = ecs.Prefab{p}
		}
		require.True(t, ecs.Read[point](w).Has(w.Spawn(p)))
		assert.ErrorContains(t, refusal(t, func() { w.Spawn(ecs.Prefab{p}) }), "nest more than 64 deep")
	})
}
