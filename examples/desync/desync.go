// Package desync is a small simulation with a choice of planted faults, on which
// to practise finding a desync. docs/desync.md is the tutorial.
//
// Boats drift on a ring of water, catch fish, and share the catch. Each fault
// sits in a system of its own, beside the right way to write that system.
package desync

import (
	"fmt"
	"slices"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
)

// Definition is the simulation.
var Definition = reprise.Definition[Params, reprise.None]{
	Name:    "desync",
	Summary: "fishing boats with a planted fault, to practise finding desyncs",
	Rate:    30,
	Params:  Params{Fault: "none", Boats: 40},
	Declare: declare,
}

// Params are the simulation's parameters.
type Params struct {
	Fault string `help:"none, fma, maporder, hidden, clock or globalrand"`
	Boats int    `help:"how many boats there are"`
}

type (
	hull struct{ X, Speed float64 }
	crew struct {
		Port   int32
		Trim   float64 // the speed that the sail adds each tick
		Rested int64   // the time of the last rest, in nanoseconds
	}
	hold struct{ Fish, Ticket int64 }
	// harbour counts the tickets that it has issued.
	harbour struct{ Issued int64 }
)

const (
	ports    = 12
	maxBoats = 1_000_000
	lap      = 100.0
	drag     = 0.9 // the share of its speed that a boat keeps each tick
)

func declare(s *reprise.Setup[Params, reprise.None]) error {
	fault := s.Params.Fault
	if !slices.Contains([]string{"none", "fma", "maporder", "hidden", "clock", "globalrand"}, fault) {
		return fmt.Errorf("fault must be none, fma, maporder, hidden, clock or globalrand, not %q", fault)
	}
	if s.Params.Boats < 1 || s.Params.Boats > maxBoats {
		return fmt.Errorf("boats must be from 1 to %d, not %d", maxBoats, s.Params.Boats)
	}
	ecs.Register[hull](s, "hull")
	ecs.Register[crew](s, "crew")
	ecs.Register[hold](s, "hold")
	ecs.RegisterResource[harbour](s, "harbour")

	sail(s.System("sail"), fault == "fma")
	fish(s.System("fish").Every(3), fault == "globalrand")
	share(s.System("share").Every(5), fault == "maporder")
	ticket(s.System("ticket").Every(7), fault == "hidden")
	rest(s.System("rest").Every(11), fault == "clock")

	s.Populate(func(r *rng.Rand) {
		for i := range s.Params.Boats {
			s.Spawn(hull{X: r.Float64Range(0, lap), Speed: r.Float64Range(1, 5)}, crew{Port: int32(i % ports), Trim: r.Float64()}, hold{})
		}
	})

	holds := ecs.Read[hold](s)
	boats := ecs.NewQuery(s, holds)
	s.Metric("fish", func() float64 {
		var total int64
		for row := range boats.Rows() {
			total += holds.At(row).Fish
		}
		return float64(total)
	})
	return nil
}
