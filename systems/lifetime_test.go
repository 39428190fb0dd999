package systems_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

func TestEntitiesLiveForTheirLifetime(t *testing.T) {
	var hashes []ecs.Hash
	for _, workers := range []int{1, 3} {
		w, s := newWorld[float32](t, workers)
		systems.Expire(s.System("expire"))
		r, given := rng.New(1, 2), map[ecs.Entity]int32{}
		for range crowd {
			ticks := []int32{math.MinInt32, -1, 0, 1, 2, 3, 4, math.MaxInt32}[r.IntN(8)]
			given[w.Spawn(systems.Lifetime{Ticks: ticks})] = ticks
		}
		immortal, life := w.Spawn(other{}), ecs.Read[systems.Lifetime](w)
		for tick := int32(1); tick <= 5; tick++ {
			require.NoError(t, s.Step())
			for e, ticks := range given {
				if require.Equal(t, tick < ticks, w.Alive(e), "%d ticks, at tick %d", ticks, tick); tick < ticks {
					require.Equal(t, ticks-tick, get(t, life, e).Ticks)
				}
			}
		}
		assert.True(t, w.Alive(immortal))
		hashes = append(hashes, w.Hash())
	}
	assert.Equal(t, hashes[0], hashes[1])
}

func TestLifetimeCountsRunsAndTakesChildren(t *testing.T) {
	w, s := newWorld[float32](t, 1)
	systems.Expire(s.System("expire").Every(3))
	sys := s.System("watch")
	changes := ecs.Watch[systems.Lifetime](sys)
	var last ecs.Change[systems.Lifetime]
	sys.Run(func(*schedule.Tick) {
		for last = range changes.All() {
		}
	})
	parent := w.Spawn(systems.Lifetime{Ticks: 2})
	w.Spawn(ecs.ChildOf{Target: parent})
	for range 6 {
		require.Equal(t, 2, w.Len())
		require.NoError(t, s.Step())
	}
	assert.Zero(t, w.Len())
	assert.Equal(t, ecs.Change[systems.Lifetime]{Entity: parent}, last)
}
