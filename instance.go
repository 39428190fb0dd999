package reprise

import (
	"cmp"
	"fmt"
	"iter"
	"slices"
	"unsafe"

	"example.com/reprise/clock"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

// An Input is what one player does in one tick.
type Input[I any] struct {
	Player int  // from 0 to the definition's Players - 1
	Joined bool // this is the player's first tick
	Left   bool // this is the player's last tick
	Value  I
}

// An Instance is a running simulation. It embeds its world, so it is the scope
// for the host's handles. It is not safe for concurrent use; many instances may
// run side by side.
type Instance[I any] struct {
	*ecs.World

	sim    *sim.Instance
	inputs []Input[I]
}

func (in *Instance[I]) core() *sim.Instance { return in.sim }

// Step runs one tick, with at most one input per player, in any order. Bad
// inputs are refused before anything changes. If a system panics or fails a
// check, the error is a [*schedule.Error].
func (in *Instance[I]) Step(inputs ...Input[I]) error { return in.Trace(nil, inputs...) }

// Trace is Step with a call of after when each system has ended. There the
// world's Hash is that system's hash.
func (in *Instance[I]) Trace(after func(system string), inputs ...Input[I]) error {
	if err := in.sim.Core.CanStep(); err != nil {
		return fmt.Errorf("reprise: cannot step: %w", err)
	}
	in.inputs = append(in.inputs[:0], inputs...)
	if t := in.sim.Def.Input; !t.Plain {
		for i := range in.inputs { // so that a system cannot change what the host records
			p := unsafe.Pointer(&in.inputs[i].Value)
			t.Copy(p, p, 1)
		}
	}
	if err := in.sortInputs(); err != nil {
		return err
	}
	return in.sim.Schedule.Trace(after)
}

func (in *Instance[I]) sortInputs() error {
	slices.SortFunc(in.inputs, func(a, b Input[I]) int { return cmp.Compare(a.Player, b.Player) })
	for i := range in.inputs {
		switch player, players := in.inputs[i].Player, in.sim.Def.Players; {
		case player < 0 || player >= players:
			return fmt.Errorf("reprise: tick %d has an input for player %d, but the definition's Players is %d", in.Tick()+1, player, players)
		case i > 0 && player == in.inputs[i-1].Player:
			return fmt.Errorf("reprise: tick %d has two inputs for player %d", in.Tick()+1, player)
		}
	}
	return nil
}

func (in *Instance[I]) decode(inputs []sim.Input) error {
	in.inputs = in.inputs[:0]
	for i, src := range inputs {
		in.inputs = append(in.inputs, Input[I]{Player: src.Player, Joined: src.Joined, Left: src.Left})
		rest, err := in.sim.Def.Input.Decode(src.Value, unsafe.Pointer(&in.inputs[i].Value), 1)
		if err == nil && len(rest) > 0 {
			err = fmt.Errorf("%d bytes too long", len(rest))
		}
		if err != nil {
			return fmt.Errorf("reprise: tick %d, input of player %d: %w", in.Tick()+1, src.Player, err)
		}
	}
	return in.sortInputs()
}

// Time returns the simulated time after the latest tick.
func (in *Instance[I]) Time() clock.Time { return clock.Time{Tick: in.Tick(), Rate: in.sim.Def.Rate} }

// Metrics yields the name and present value of each metric, as declared.
func (in *Instance[I]) Metrics() iter.Seq2[string, float64] {
	return func(yield func(string, float64) bool) {
		for _, m := range in.sim.Metrics {
			if !yield(m.Name, m.Value()) {
				return
			}
		}
	}
}

// Costs returns what each system has cost, if the Profile option is set.
func (in *Instance[I]) Costs() []schedule.Cost { return in.sim.Schedule.Costs() }

// Close waits until no worker goroutine is left.
func (in *Instance[I]) Close() { in.sim.Close() }
