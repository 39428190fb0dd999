package grid

import (
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

func TestUpdateEqualsBuild(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 0))
		c := Config[float32]{MinX: -3, Width: []float32{2, 9, 700}[r.IntN(3)], Height: 11, Cell: 1.5, Wrap: r.IntN(2) == 0}
		updated, err := New(c)
		require.NoError(t, err)
		built, err := New(c)
		require.NoError(t, err)
		const n = 200
		var present [n]bool
		var points [n]Point[float32]
		for range 8 {
			var changes []Change[float32]
			churn, fill := r.Float64(), r.Float64()
			for i, p := range scatter(r, c, n) {
				if r.Float64() < churn {
					if present[i] {
						changes = append(changes, Change[float32]{points[i], handle(i), false})
					}
					if points[i], present[i] = p, r.Float64() < fill; present[i] {
						changes = append(changes, Change[float32]{p, handle(i), true})
					}
				}
				if present[i] {
					built.Add([]uint32{handle(i)}, points[i:i+1])
				}
			}
			r.Shuffle(len(changes), func(i, j int) { changes[i], changes[j] = changes[j], changes[i] })
			updated.Update(changes, nil)
			built.Build(1, nil)
			count := built.count()
			require.Equal(t, built.ids, updated.ids)
			require.Equal(t, built.points[:count], updated.points[:count])
			require.True(t, slices.Equal(built.starts, updated.starts))
			require.False(t, slices.ContainsFunc(updated.points[count:], func(p Point[float32]) bool { return finite(p.X, p.Y) }))
		}
	})
}

func TestALargeUpdateIsShared(t *testing.T) {
	w, built := newWorkload(2*sharedUpdate), newWorkload(2*sharedUpdate)
	w.build(1, nil)
	var changes []Change[float32]
	for i := 0; i < len(w.points); i += 97 {
		built.points[i] = w.queries[i%len(w.queries)]
		changes = append(changes, Change[float32]{w.points[i], w.ids[i], false}, Change[float32]{built.points[i], w.ids[i], true})
	}
	w.Update(changes, parallel)
	built.build(1, nil)
	a, b := w.Grid, built.Grid
	require.True(t, slices.Equal(a.ids, b.ids) && slices.Equal(a.starts, b.starts) && slices.Equal(a.points[:a.count()], b.points[:b.count()]))
}
