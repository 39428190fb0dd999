package skirmish

import (
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/systems"
)

const one = fixed.Q16One

// A Point is a place or an offset on the field. A soldier is about 1 wide.
type Point = fixed.Vec2[fixed.Q16]

// The components.
type (
	// Position is where a soldier, a flag or a squad's banner is.
	Position Point
	// Team is the player who owns a soldier or a squad, or holds a flag.
	Team uint8
	// Flag tags a place to hold. It has no Team until it is first taken.
	Flag struct{}
	// A Squad is the parent of its soldiers.
	Squad struct {
		Route []Point // the waypoints still to reach
	}
	// Health is what a soldier has left, and what it started with.
	Health struct{ Left, Full int32 }
	// Target links a soldier to the enemy that it fights.
	Target ecs.Link

	weapon struct {
		Range  fixed.Q16
		Damage int32
		Reload int // in ticks
	}
	legs struct {
		Pace fixed.Q16 // the longest step in one tick
		Step Point     // the next one
	}
	post      Point // a soldier's place, from its squad's banner
	reloading struct{ Timer ecs.Timer }
	marker    = systems.Position[float64] // a soldier's Position, for the spatial index
)

// Score is the resource that counts each team's enemies killed, and its seconds
// of holding flags.
type Score struct{ Kills, Points [teams]int }

// The events.
type (
	// A Shot is a blow or an arrow. One that misses has no damage.
	Shot struct {
		By       Team
		Victim   ecs.Entity
		From, To Point
		Damage   int32
	}
	reloaded struct{ Soldier ecs.Entity }
	relief   struct{ For Team }
)

func register(s *setup) {
	// doc:register
	ecs.Register[Position](s, "position")
	ecs.Register[Squad](s, "squad")
	ecs.RegisterRelation[Target](s, "target", ecs.DropLink)
	ecs.RegisterResource[Score](s, "score")
	ecs.RegisterEvent[Shot](s, "shot")
	// doc:end
	ecs.Register[Team](s, "team")
	ecs.Register[Flag](s, "flag")
	ecs.Register[Health](s, "health")
	ecs.Register[weapon](s, "weapon")
	ecs.Register[legs](s, "legs")
	ecs.Register[post](s, "post")
	ecs.Register[reloading](s, "reloading")
	ecs.Register[marker](s, "marker")
	ecs.RegisterEvent[reloaded](s, "reloaded")
	ecs.RegisterEvent[relief](s, "relief")
}

// doc:prefabs
var (
	soldier   = ecs.Prefab{Health{60, 60}, legs{Pace: 5 * one / rate}, marker{}}
	archer    = ecs.Prefab{soldier, weapon{Range: 7 * one, Damage: 8, Reload: 36}}
	swordsman = ecs.Prefab{soldier, weapon{Range: 3 * one / 2, Damage: 12, Reload: 20}, Health{120, 120}}
)

// spawnSquad makes a banner with a ring of swordsmen around a ring of archers.
func spawnSquad(commands ecs.Commands, team Team, at Point) {
	squad := commands.Spawn(Squad{}, team, Position(at))
	ring := func(kind ecs.Prefab, count, radius fixed.Q16) {
		for i := range count {
			offset := Point{X: radius}.Rotate(2 * fixed.Q16Pi * i / count)
			commands.Spawn(kind, team, Position(at.Add(offset)), post(offset), ecs.ChildOf{Target: squad})
		}
	}
	ring(archer, 4, one)
	ring(swordsman, 8, 5*one/2)
}

// doc:end
