package netplay

import (
	"example.com/reprise/ecs"
	"example.com/reprise/internal/live"
	"example.com/reprise/internal/match"
)

// A Desync is the first confirmed tick that a client computed differently from the
// server. On the server, all but Tick and Player is what the client says it found.
type Desync struct {
	Tick   uint64
	Player int // -1 for a spectator
	// System is the first that did something else. It is empty if the fault did
	// not repeat when the tick was run again.
	System string
	// Name is that of the first component, resource or event type that differs,
	// Entity its entity, and Field the path to the value, as in `Path[2].X`.
	Name   string
	Entity ecs.Entity
	Field  string
	// Evidence is the directory that holds the report and both traces, if any does.
	Evidence string

	text string
}

// String returns the whole report, with the server's values on the left.
func (d Desync) String() string { return "desync of " + live.Who(d.Player) + " at " + d.text }

func reporter(dir string, report func(Desync)) func(*match.Desync) {
	evidence := live.Evidence{Dir: dir}
	return func(d *match.Desync) {
		if dir, text := evidence.Keep(d); report != nil {
			report(Desync{d.Tick, d.Player, d.System, d.Name, d.Entity, d.Field, dir, text})
		}
	}
}
