package suite

import (
	"fmt"
	"math/rand/v2"

	"example.com/reprise/ecs"
	"example.com/reprise/systems"
)

// The components, of 16 bytes each. Extra[N] is a distinct one for each N.
type (
	Position     = systems.Position[float64]
	Velocity     = systems.Velocity[float64]
	Extra[N any] struct{ X, Y float64 }
)

// Dt is the time step of the loops.
const Dt = 1.0 / 60

// Shuffled returns the numbers below n in a random order, the same every time.
func Shuffled(n int) []int { return rand.New(rand.NewPCG(1, 2)).Perm(n) }

// A fixture is a world with its entities in the order spawned.
type fixture struct {
	*ecs.World
	entities []ecs.Entity
	extras   []any
}

func extra[N any](f *fixture) {
	ecs.Register[Extra[N]](f, fmt.Sprint("extra", len(f.extras)))
	f.extras = append(f.extras, Extra[N]{})
}

func empty() *fixture {
	f := &fixture{World: ecs.NewWorld(1)}
	ecs.Register[Position](f, "position")
	ecs.Register[Velocity](f, "velocity")
	for _, register := range []func(*fixture){
		extra[[0]byte], extra[[1]byte], extra[[2]byte], extra[[3]byte],
		extra[[4]byte], extra[[5]byte], extra[[6]byte], extra[[7]byte],
	} {
		register(f)
	}
	return f
}

// combinations spawns n moving entities that take turns among kinds sets of extras.
func combinations(n, kinds int) *fixture {
	f := empty()
	var parts ecs.Prefab
	for i := range n {
		parts = parts[:0]
		for bit, value := range f.extras {
			if i%kinds>>bit&1 == 1 {
				parts = append(parts, value)
			}
		}
		f.entities = append(f.entities, f.Spawn(Position{X: float64(i)}, Velocity{X: 1, Y: 2}, parts))
	}
	return f
}

func moving(n int) *fixture { return combinations(n, 1) }

// halfDead leaves n of 2n entities, chosen at random.
func halfDead(n int) *fixture {
	f := moving(2 * n)
	for _, i := range Shuffled(2 * n)[:n] {
		f.Despawn(f.entities[i])
	}
	return f
}

// resting spawns n entities with a position alone.
func resting(n int) *fixture {
	f := empty()
	f.entities = make([]ecs.Entity, n)
	f.SpawnAll(f.entities, Position{})
	return f
}

// scattered then gives a random share of them a velocity.
func scattered(n, percent int) *fixture {
	f := resting(n)
	vel := ecs.Write[Velocity](f)
	for _, i := range Shuffled(n)[:n*percent/100] {
		vel.Add(f.entities[i], Velocity{X: 1, Y: 2})
	}
	return f
}
