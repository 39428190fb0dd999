// Package arena is a game for 2 to 8 players, to play over a network with
// "reprise serve arena". Ships fly among pillars and shoot at each other; shots
// bounce. The first to shoot down ten wins the round.
//
// This package is the simulation, which knows nothing of the network. Directory
// wasm is the browser's client, and directory page draws it.
package arena

import (
	"embed"
	"fmt"
	"io/fs"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/systems"
)

// Definition is the simulation.
var Definition = reprise.Definition[Params, Input]{
	Name:    "arena",
	Summary: "ships that shoot it out, for 2 to 8 players over a network",
	Rate:    60,
	Players: players,
	Params:  Params{Goal: 10, Bounces: 1},
	Declare: declare,
}

// Client is the package that runs the game in a browser.
const Client = "example.com/reprise/examples/arena/wasm"

//go:embed page
var page embed.FS

// Page returns the browser's files.
func Page() fs.FS {
	files, _ := fs.Sub(page, "page") // fails only for a malformed path
	return files
}

// Params are the simulation's parameters.
type Params struct {
	Goal    int32 `help:"ships to shoot down to win a round"`
	Bounces int8  `help:"how often a shot bounces"`
}

// Input is one player's controls. Only the signs of X and Y count, so that no
// value that a client can send is an advantage.
type Input struct {
	X, Y       int8
	Fire, Dash bool
}

type vec = fmath.Vec2

// The arena's size. Lengths are in its units, and times in ticks.
const (
	Width, Height = 1200.0, 720.0
	MaxHealth     = 3

	players    = 8
	shipRadius = 17.0
	shotRadius = 4.0
	shotSpeed  = 10.0
	shotLife   = 100
	thrust     = 0.36
	drag       = 0.93
	turnRate   = 0.13 // radians
	dashSpeed  = 11.0
	dashTime   = 90
	reloadTime = 16
	downTime   = 100
	shieldTime = 90
	pauseTime  = 240
)

// Body is the component of whatever moves. Prev is where it was a tick ago, to draw
// between ticks from; being state, it is right after a rollback too.
type Body struct{ Pos, Prev, Vel fmath.Vec2 }

// Ship is the component of a player's ship.
type Ship struct {
	Player    uint8
	Facing    fmath.Vec2
	Thrusting bool
	Health    int8 // 0 while it is down
	Score     int32
	// These count down to 0.
	Reload, Dash, Down, Shield int16
}

// Shot is the component of a shot in flight.
type Shot struct {
	Player  uint8
	Bounces int8 // that it has left
}

// A Pillar is a round obstacle.
type Pillar struct {
	Pos    fmath.Vec2
	Radius float64
}

// Field is the resource that holds the layout and the state of the round.
type Field struct {
	Pillars [7]Pillar
	Winner  uint8
	Pause   int16 // until the next round, if this one has been won
}

// Hit is the event of a shot hitting a ship. It holds no position: then a rollback
// that moves the ships a little leaves it the same event, and it shows once.
type Hit struct {
	Player, By uint8
	Fatal      bool
}

type setup = reprise.Setup[Params, Input]

func declare(s *setup) error {
	if p := s.Params; p.Goal < 1 || p.Bounces < 0 {
		return fmt.Errorf("goal must be at least 1 and bounces at least 0, not %d and %d", p.Goal, p.Bounces)
	}
	ecs.Register[Body](s, "body")
	ecs.Register[Ship](s, "ship")
	ecs.Register[Shot](s, "shot")
	ecs.Register[systems.Lifetime](s, "lifetime")
	ecs.RegisterResource[Field](s, "field")
	ecs.RegisterEvent[Hit](s, "hit")

	seat(s, s.System("seat"))
	respawn(s.System("respawn"))
	steer(s, s.System("steer"))
	move(s.System("move"))
	hit(s.System("hit"))
	score(s.System("score"), s.Params)
	systems.Expire(s.System("expire"))

	s.Populate(populate(s))
	s.Bot(bot(s))
	s.Draw(draw(s))
	shots := ecs.NewQuery(s, ecs.With[Shot]())
	s.Metric("shots", func() float64 { return float64(shots.Count()) })
	return nil
}
