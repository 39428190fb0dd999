package systems_test

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
	"example.com/reprise/systems"
)

func TestIndexShowsNothingOfItsHistory(t *testing.T) {
	bothFloats(t, indexHistory[float32], indexHistory[float64])
}

// indexHistory changes few entities in most ticks, so that the index is patched,
// and now and then many, a whole page, or the tick.
func indexHistory[F kernel.Float](t *testing.T) {
	for seed, size := range []int{40, 300, 300, 2500, 2500} {
		layout := systems.Grid[F]{MinX: -3, MinY: 2, Width: 30.25, Height: 21, Cell: 2, Wrap: seed%2 == 0}
		w, s := newWorld[F](t, 3)
		var (
			from []systems.Position[F]
			got  answers[F]
			all  []systems.Neighbor[F]
			past snapshot.Checkpoint
		)
		centre := systems.Position[F]{X: 10, Y: 10}
		sys := s.System("index")
		ix := systems.NewIndex(sys, layout, ecs.Without[marked]())
		sys.Run(func(*schedule.Tick) { got, all = ask(ix, from, 1.25), slices.Collect(ix.Within(centre, 1000)) })

		r := rng.New(uint64(seed), 7)
		pos, tag, everyone := ecs.Write[systems.Position[F]](w), ecs.Write[marked](w), ecs.NewQuery(w)
		indexed, rare := ecs.NewQuery(w, pos, ecs.Without[marked]()), ecs.NewQuery(w, ecs.With[systems.Lifetime]())
		churn(w, &r, layout, size)
		past.Take(w)
		for range 80 {
			switch r.IntN(16) {
			case 0:
				past.Take(w)
			case 1:
				past.Restore()
			case 2:
				churn(w, &r, layout, size/10)
			case 3:
				w.SpawnAll(make([]ecs.Entity, 3), place(&r, layout), systems.Lifetime{})
			case 4:
				w.DespawnAll(rare)
			}
			var living []ecs.Entity
			for row := range everyone.Rows() {
				living = append(living, row.Entity())
			}
			for range r.IntN(2 + size/20) {
				switch e := living[r.IntN(len(living))]; r.IntN(6) {
				case 0:
					w.Despawn(e)
				case 1:
					w.Spawn(place(&r, layout))
				case 2:
					if p, ok := ecs.Read[systems.Position[F]](w).Get(e); ok { // a successor, often in the same slot
						w.Despawn(e)
						w.Spawn(p)
					}
				case 3:
					tag.Remove(e)
				case 4:
					tag.Add(e, marked{})
				default:
					pos.Add(e, place(&r, layout))
				}
			}
			var points []point[F]
			for row := range indexed.Rows() {
				points = append(points, point[F]{row.Entity(), *pos.At(row)})
			}
			m := newModel(layout, points)
			from = places(&r, layout, 8)
			require.NoError(t, s.Step())
			require.True(t, slices.Equal(m.within(centre, 1000), all), "seed %d, tick %d", seed, w.Tick())
			require.Equal(t, m.ask(from, 1.25), got, "seed %d, tick %d", seed, w.Tick())
		}
	}
}

func TestSharedIndexDoesNotMistakeASuccessor(t *testing.T) {
	w, s := newWorld[float32](t, 1)
	ix := systems.NewIndex(s.System("index"), square)
	systems.Expire(s.System("expire"))
	var successor ecs.Entity
	spawner := s.System("spawn")
	commands := ecs.NewCommands(spawner)
	spawner.Run(func(*schedule.Tick) { successor = commands.Spawn(spot{X: 9}, systems.Lifetime{}) })
	var got answers[float32]
	user := s.System("user")
	ix = ix.Share(user)
	user.Run(func(*schedule.Tick) { got = ask(ix, []spot{{}}, 1) })

	dead := w.Spawn(spot{}, systems.Lifetime{})
	require.NoError(t, s.Step())
	require.Equal(t, dead.Index(), successor.Index())
	want := []systems.Neighbor[float32]{{Entity: dead}}
	assert.Equal(t, want, got.within[0])
	assert.Equal(t, want, got.nearest)
	assert.Equal(t, want, got.each)
}
