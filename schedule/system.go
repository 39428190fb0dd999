package schedule

import (
	"fmt"

	"example.com/reprise/clock"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/rng"
)

// A Stage orders systems coarsely, so that separately written parts of a
// simulation can fit together. Lower stages run first; any number is a stage.
type Stage int

// The named stages. A system is in Update unless it says otherwise.
const (
	PreUpdate  Stage = -100
	Update     Stage = 0
	PostUpdate Stage = 100
)

// scope makes a System an ecs.Scope without exporting a field.
type scope = ecs.Scope

// A System is a named list of steps, added by Run and Parallel, that run in
// order. It is an [ecs.Scope]: the handles made from it are its declared access.
// Its structural changes and events show when its last step ends.
type System struct {
	scope
	core     *engine.Scope
	stage    Stage
	every    uint64
	when     []func(*Tick) bool
	steps    []step
	reducers []reducer
	wide     bool // it can use all the workers by itself

	tick Tick
	ran  bool
	cost Cost
}

type step struct {
	run  func(*Tick)
	loop *engine.Loop
}

func (s *System) declaring() *System {
	s.core.World.Declaring(fmt.Sprintf("part of system %q", s.core.Name))
	return s
}

// In puts the system in a stage.
func (s *System) In(stage Stage) *System {
	s.declaring().stage = stage
	return s
}

// Every makes the system run only in ticks that are multiples of n.
func (s *System) Every(n int) *System {
	if n < 1 {
		panic(fmt.Errorf("schedule: system %q: Every needs at least 1, not %d", s.core.Name, n))
	}
	s.declaring().every = uint64(n)
	return s
}

// When adds a condition: the system runs only in ticks in which all of its
// conditions hold. A condition may read through the system's handles.
func (s *System) When(condition func(t *Tick) bool) *System {
	s.declaring().when = append(s.when, condition)
	return s
}

// Run adds a step that calls fn.
func (s *System) Run(fn func(t *Tick)) *System {
	s.declaring().steps = append(s.steps, step{run: fn})
	return s
}

// Parallel adds a step that calls fn for each page of q, on all workers at once.
//
// fn may write its own page's values, and read anything that the loop does not
// write. It makes changes and sends events through a handle's In method, adds up
// results with a [Reducer], and draws random numbers with [Tick.RandFor].
func (s *System) Parallel(q *ecs.Query, fn func(t *Tick, page ecs.Page)) *System {
	query := bridge.Query(q)
	if query.Scope != s.core {
		panic(fmt.Errorf("schedule: system %q: Parallel needs a query made from this system", s.core.Name))
	}
	loop := engine.NewLoop(query, func(c *engine.Cursor) { fn(&s.tick, bridge.Page(c)) })
	s.declaring().steps, s.wide = append(s.steps, step{loop: loop}), true
	return s
}

func (s *System) due(tick uint64) bool { return s.every == 1 || tick%s.every == 0 }

func (s *System) run(now clock.Time) {
	t := &s.tick
	t.Time, t.seeded, s.ran = now, false, false
	s.core.Enter()
	defer s.core.Leave()
	for _, r := range s.reducers {
		r.reset()
	}
	for _, condition := range s.when {
		if !condition(t) {
			return
		}
	}
	s.ran = true
	for _, step := range s.steps {
		if step.loop == nil {
			step.run(t)
			continue
		}
		t.seed() // now, so that workers only read it
		pages := step.loop.Plan()
		for _, r := range s.reducers {
			r.spread(pages)
		}
		step.loop.Run()
		for _, r := range s.reducers {
			r.gather()
		}
	}
}

// A Tick gives a running system its time and its randomness. The first tick is
// number 1.
type Tick struct {
	clock.Time
	core   *engine.Scope
	seeded bool
	origin rng.Rand
	stream rng.Rand
}

func (t *Tick) seed() {
	if !t.seeded {
		t.origin = rng.Stream(t.core.World.Seed, t.core.Name, t.Tick)
		t.stream, t.seeded = t.origin, true
	}
}

// Rand returns the system's random stream for this tick. It derives from the
// seed, the system's name and the tick, so no other system can disturb it. A
// parallel loop uses RandFor instead.
func (t *Tick) Rand() *rng.Rand {
	if !t.core.Active() {
		panic(fmt.Errorf("schedule: system %q: Rand would be shared by the workers of a parallel loop; use RandFor(entity)", t.core.Name))
	}
	t.seed()
	return &t.stream
}

// RandFor returns the start of e's own stream for this system and tick. Keep it
// in a variable: a second call starts the same stream again.
func (t *Tick) RandFor(e ecs.Entity) rng.Rand {
	t.seed()
	id := bridge.ID(e)
	return t.origin.Derive(uint64(id.Gen)<<32 | uint64(id.Index))
}
