package ecs_test

import (
	"testing"

	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

// newWorld returns a world with every shape registered.
func newWorld() *ecs.World {
	w := ecs.NewWorld(1)
	for _, register := range registrations(w) {
		register()
	}
	return w
}

func newSchedule(t testing.TB, w *ecs.World, opts schedule.Options) *schedule.Schedule {
	s, err := schedule.New(w, 30, opts)
	require.NoError(t, err)
	t.Cleanup(s.Close)
	return s
}

func spawnMany(w *ecs.World, n int, components ...any) []ecs.Entity {
	entities := make([]ecs.Entity, n)
	w.SpawnAll(entities, components...)
	return entities
}

// refusal returns the error with which fn panics.
func refusal(t *testing.T, fn func()) (err error) {
	t.Helper()
	defer func() { err, _ = recover().(error) }()
	fn()
	return nil
}

func statsOf(w *ecs.World, class, name string) ecs.Stats {
	for _, s := range w.Stats() {
		if s.Class == class && s.Name == name {
			return s
		}
	}
	panic("no " + class + " " + name)
}
