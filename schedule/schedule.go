package schedule

import (
	"cmp"
	"errors"
	"fmt"
	"runtime"
	"slices"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/pool"
)

const (
	maxSystems = 4096
	maxRate    = 1_000_000
)

// Options say how to run. None of them changes a result.
type Options struct {
	// Workers is how many goroutines may work on a tick, counting the caller of
	// Step: at most 1,024, and 0 for one per CPU. Small worlds use one.
	Workers int
	// Check turns on checked mode, which is many times slower. Step then fails
	// on a write through read-only access or a kept pointer, on two values that
	// share a slice's memory, and on the first NaN.
	Check bool
	// Profile times the systems, for [Schedule.Costs].
	Profile bool
}

// A Schedule holds a world's systems and runs them.
type Schedule struct {
	world   *engine.World
	rate    int
	profile bool
	checker *engine.Checker

	systems []*System
	batches [][]*System // neighbours without conflicts; nil until the first tick
	side    []*System   // those now running side by side
	runSide func(worker, i int)
	current *System
}

// New returns an empty schedule for w, at rate ticks per second. A world has
// one schedule.
func New(w *ecs.World, rate int, opts Options) (*Schedule, error) {
	core := bridge.World(w)
	switch {
	case rate < 1 || rate > maxRate:
		return nil, fmt.Errorf("schedule: the rate must be from 1 to %d ticks per second, not %d", maxRate, rate)
	case opts.Workers < 0 || opts.Workers > pool.MaxSize:
		return nil, fmt.Errorf("schedule: workers must be from 1 to %d, or 0 for one per CPU, not %d", pool.MaxSize, opts.Workers)
	case core.Meta.Rate != 0:
		return nil, errors.New("schedule: the world already has a schedule")
	}
	core.Meta.Rate = rate
	core.SetWorkers(cmp.Or(opts.Workers, min(runtime.GOMAXPROCS(0), pool.MaxSize)))
	s := &Schedule{world: core, rate: rate, profile: opts.Profile}
	s.runSide = func(_, i int) { s.runBeside(s.side[i]) }
	if opts.Check {
		s.checker = engine.NewChecker(core)
	}
	return s, nil
}

// System adds a system. Its name seeds its random streams and marks its place
// among unread events, so renaming a system changes results.
func (s *Schedule) System(name string) *System {
	s.world.Declaring(fmt.Sprintf("system %q", name))
	err := engine.CheckName(name)
	if slices.ContainsFunc(s.systems, func(sys *System) bool { return sys.core.Name == name }) {
		err = errors.New("the name is taken; choose another")
	} else if len(s.systems) == maxSystems {
		err = fmt.Errorf("a schedule has at most %d systems", maxSystems)
	}
	if err != nil {
		panic(fmt.Errorf("schedule: system %q: %w", name, err))
	}
	core := s.world.NewScope(name)
	sys := &System{scope: bridge.Scope(core), core: core, every: 1, tick: Tick{core: core}, cost: Cost{System: name}}
	s.systems = append(s.systems, sys)
	return sys
}

func init() {
	bridge.Stepless = func(s any) string {
		for _, sys := range s.(*Schedule).systems {
			if len(sys.steps) == 0 {
				return sys.core.Name
			}
		}
		return ""
	}
}

func (s *Schedule) sort() {
	slices.SortStableFunc(s.systems, func(a, b *System) int { return cmp.Compare(a.stage, b.stage) })
}

func (s *Schedule) plan() {
	s.sort()
	s.batches = [][]*System{}
	start := 0
	for i, sys := range s.systems {
		if slices.ContainsFunc(s.systems[start:i], func(other *System) bool { return sys.core.Conflicts(other.core) }) {
			s.batches, start = append(s.batches, s.systems[start:i]), i
		}
	}
	s.batches = append(s.batches, s.systems[start:])
}

// A Cost is the time that one system has taken, with its queued changes, if
// [Options.Profile] is set.
type Cost struct {
	System string
	Runs   int
	Total  time.Duration
}

// Costs returns the cost so far of each system, in the order in which they run.
func (s *Schedule) Costs() []Cost {
	s.sort()
	costs := make([]Cost, len(s.systems))
	for i, sys := range s.systems {
		costs[i] = sys.cost
	}
	return costs
}

// Close waits until no worker is left. Idle workers exit within a millisecond
// or so anyway; Close makes that certain.
func (s *Schedule) Close() { s.world.Pool.Stop() }
