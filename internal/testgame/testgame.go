// Package testgame is a small game with players, for the tests of the tools.
package testgame

import (
	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

// Params are the game's parameters.
type Params struct {
	Rocks int
	Gain  float64
	Bot   bool
}

// Input is what a player does.
type Input struct {
	Push int8
	Say  string
}

// A Rock is pushed by the players. Nothing but a planted fault writes Spare.
type Rock struct {
	X     float64
	Spare int64
}

// Chat is the resource that holds what was last said.
type Chat struct{ Last string }

type (
	crumble struct{ Rock ecs.Entity }
	// Setup is what a test adds its own systems to.
	Setup = reprise.Setup[Params, Input]
	// Definition is the type of the game.
	Definition = reprise.Definition[Params, Input]
)

// New returns the game. It has the systems "push" and "erode", and between them
// whatever extra declares.
func New(extra ...func(*Setup)) *Definition {
	return &Definition{
		Name: "game", Version: 2, Rate: 60, Players: 3, Params: Params{Rocks: 5, Gain: 0.1, Bot: true},
		Declare: func(s *Setup) error {
			ecs.Register[Rock](s, "rock")
			ecs.RegisterResource[Chat](s, "chat")
			ecs.RegisterEvent[crumble](s, "crumble")
			push(s)
			for _, declare := range extra {
				declare(s)
			}
			erode(s.System("erode"))
			host(s)
			return nil
		},
	}
}

// Plant declares the system "planted", which adds what fn returns to each rock's Spare.
func Plant(fn func(t *schedule.Tick) int64) func(*Setup) {
	return func(s *Setup) {
		sys := s.System("planted")
		rocks := ecs.Write[Rock](sys)
		all := ecs.NewQuery(sys, rocks)
		sys.Run(func(t *schedule.Tick) {
			n := fn(t)
			for row := range all.Rows() {
				rocks.At(row).Spare += n
			}
		})
	}
}

// At is a Plant that calls fn in one tick only.
func At(tick uint64, fn func() int64) func(*Setup) {
	return Plant(func(t *schedule.Tick) int64 {
		if t.Tick == tick {
			return fn()
		}
		return 0
	})
}

// Core returns the untyped form of a definition, which must be sound.
func Core(d *Definition) *sim.Definition {
	def, err := sim.DefinitionOf(d)
	if err != nil {
		panic(err)
	}
	return def
}

func push(s *Setup) {
	sys := s.System("push")
	rocks, chat := ecs.Write[Rock](sys), ecs.WriteResource[Chat](sys)
	all := ecs.NewQuery(sys, rocks)
	sys.Run(func(*schedule.Tick) {
		for _, in := range s.Inputs() {
			chat.Get().Last = in.Value.Say
			for row := range all.Rows() {
				rocks.At(row).X += float64(float64(in.Value.Push) * s.Params.Gain)
			}
		}
	})
}

func erode(sys *schedule.System) {
	commands, later, due := ecs.NewCommands(sys), ecs.Send[crumble](sys), ecs.Receive[crumble](sys)
	sys.Run(func(t *schedule.Tick) {
		later.After(1+t.Rand().IntN(5), crumble{commands.Spawn(Rock{X: t.Rand().Float64()})})
		for e := range due.All() {
			commands.Despawn(e.Rock)
		}
	})
}

func host(s *Setup) {
	s.Populate(func(r *rng.Rand) {
		for range s.Params.Rocks {
			s.Spawn(Rock{X: r.Float64()})
		}
	})
	rocks := ecs.Read[Rock](s)
	all := ecs.NewQuery(s, rocks)
	s.Metric("rocks", func() float64 { return float64(all.Count()) })
	s.Metric("first, x", func() float64 {
		first, _ := all.First()
		rock, _ := rocks.Get(first)
		return rock.X
	})
	if s.Params.Bot {
		s.Bot(func(_ int, r *rng.Rand) Input { return Input{Push: int8(r.IntN(7) - 3), Say: "hello"[:r.IntN(6)]} })
	}
}
