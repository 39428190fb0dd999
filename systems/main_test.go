package systems_test

import (
	"flag"
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

// TestMain fixes the seed of the property tests; -rapid.seed=0 draws a new one.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

const (
	rate = 30
	// crowd is enough entities for a loop to use several workers.
	crowd = 6000
)

type (
	marked struct{}
	other  struct{}
)

type tester interface {
	require.TestingT
	Cleanup(func())
}

// register declares all of the package's components, for one float type.
func register[F kernel.Float](w *ecs.World) {
	ecs.Register[systems.Position[F]](w, "position")
	ecs.Register[systems.Velocity[F]](w, "velocity")
	ecs.Register[systems.Transform[F]](w, "transform")
	ecs.Register[systems.WorldTransform[F]](w, "world_transform")
	ecs.Register[systems.Lifetime](w, "lifetime")
	ecs.Register[marked](w, "marked")
	ecs.Register[other](w, "other")
}

func newWorld[F kernel.Float](t tester, workers int) (*ecs.World, *schedule.Schedule) {
	w := ecs.NewWorld(1)
	register[F](w)
	s, err := schedule.New(w, rate, schedule.Options{Workers: workers})
	require.NoError(t, err)
	t.Cleanup(s.Close)
	return w, s
}

func bothFloats(t *testing.T, narrow, wide func(*testing.T)) {
	t.Run("float32", narrow)
	t.Run("float64", wide)
}

// refusal returns the error with which fn panics, or nil.
func refusal(fn func()) (err error) {
	defer func() { err, _ = recover().(error) }()
	fn()
	return nil
}

func get[T any](t require.TestingT, r ecs.Reader[T], e ecs.Entity) T {
	v, ok := r.Get(e)
	require.True(t, ok, "entity %v lacks a %T", e, v)
	return v
}
