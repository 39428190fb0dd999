package reprise

import (
	"errors"
	"fmt"
	"slices"
	"unsafe"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/sim"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

const maxMetrics = 1024

// A Setup is what a definition declares itself through. It embeds the world, so
// it is the scope for registering state, and for the handles of Populate, Metric,
// Bot and Draw. A system makes its handles from itself.
type Setup[P, I any] struct {
	*ecs.World
	// Params are this instance's parameters. They are hashed once: do not
	// change them.
	Params P

	in *Instance[I]
}

func newSetup[P, I any](core *sim.Instance) *Setup[P, I] {
	in := &Instance[I]{World: core.World, sim: core}
	core.Public, core.SetInputs = in, in.decode
	return &Setup[P, I]{World: core.World, Params: *core.Def.CopyParams(core.Params).(*P), in: in}
}

// System adds a system, after those that its stage already has. Make its
// handles and queries from it, and then give it a step with Run or Parallel.
func (s *Setup[P, I]) System(name string) *schedule.System { return s.in.sim.Schedule.System(name) }

// Populate adds a function that fills a new world. It does not run for a world
// that is loaded.
func (s *Setup[P, I]) Populate(fn func(r *rng.Rand)) {
	core := s.in.sim
	core.Core.Declaring("Populate")
	core.Populators = append(core.Populators, fn)
}

// Metric names a number for the tools to record and plot. fn runs between
// ticks, and must only read.
func (s *Setup[P, I]) Metric(name string, fn func() float64) {
	core := s.in.sim
	core.Core.Declaring(fmt.Sprintf("metric %q", name))
	err := engine.CheckName(name)
	if name == "tick" || slices.ContainsFunc(core.Metrics, func(m sim.Metric) bool { return m.Name == name }) {
		err = errors.New("the name is taken; choose another")
	} else if len(core.Metrics) == maxMetrics {
		err = fmt.Errorf("a definition has at most %d metrics", maxMetrics)
	}
	if err != nil {
		panic(fmt.Errorf("reprise: metric %q: %w", name, err))
	}
	core.Metrics = append(core.Metrics, sim.Metric{Name: name, Value: fn})
}

// Bot says how the tools play when nobody does: fn returns a player's input for
// the next tick. It runs between ticks, and must only read. A later call replaces
// an earlier one.
func (s *Setup[P, I]) Bot(fn func(player int, r *rng.Rand) I) {
	core := s.in.sim
	core.Core.Declaring("Bot")
	if core.Def.Players == 0 {
		panic(errors.New("reprise: a bot needs players; set the definition's Players"))
	}
	core.Bot = func(player int, r *rng.Rand) []byte {
		value := fn(player, r)
		return core.Def.Input.Append(nil, unsafe.Pointer(&value), 1)
	}
}

// Inputs returns the running tick's inputs, in player order. Any system may
// read them, and none may change or keep them.
func (s *Setup[P, I]) Inputs() []Input[I] {
	if s.in.sim.Core.Host.Running() {
		panic(errors.New("reprise: inputs exist only while systems run; have a system store what must last"))
	}
	return s.in.inputs
}
