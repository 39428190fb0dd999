package schedule_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/engine"
	"example.com/reprise/schedule"
)

type (
	mass  struct{ Value float64 }
	heat  struct{ Value float32 }
	route struct{ Stops []int32 }
	ping  struct{ From ecs.Entity }
	owner ecs.Link
)

// crowd is enough entities for systems and loops to use the workers.
const crowd = max(2*engine.MinParallelRows, 4*ecs.PageSize)

var workerCounts = []int{1, 2, 3, 8, 64}

type rig struct {
	*ecs.World
	*schedule.Schedule
	entities []ecs.Entity
}

// newRig returns a world of n entities with mass and heat, and no systems.
func newRig(t testing.TB, n int, opts schedule.Options) *rig {
	w := ecs.NewWorld(42)
	ecs.Register[mass](w, "mass")
	ecs.Register[heat](w, "heat")
	ecs.Register[route](w, "route")
	ecs.RegisterRelation[owner](w, "owner", ecs.DespawnSource)
	ecs.RegisterResource[mass](w, "total")
	ecs.RegisterResource[route](w, "road")
	ecs.RegisterEvent[ping](w, "ping")
	ecs.RegisterEvent[heat](w, "flash")
	s, err := schedule.New(w, 30, opts)
	require.NoError(t, err)
	t.Cleanup(s.Close)
	r := &rig{w, s, make([]ecs.Entity, n)}
	w.SpawnAll(r.entities, mass{1}, heat{})
	return r
}

func (r *rig) run(t testing.TB, ticks int) {
	t.Helper()
	for range ticks {
		require.NoError(t, r.Step())
	}
}

func firstOf(p ecs.Page) ecs.Entity {
	for row := range p.Rows() {
		return row.Entity()
	}
	panic("an empty page")
}

// refusal returns the error with which fn panics.
func refusal(fn func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	fn()
	return nil
}
