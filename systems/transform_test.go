package systems_test

import (
	"cmp"
	"math"
	"math/cmplx"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/rng"
	"example.com/reprise/systems"
)

// A node is the model of a transform: the map z → factor×z + shift of the
// complex plane.
type node struct {
	entity        ecs.Entity
	parent        *node
	placed        bool
	factor, shift complex128
}

// toWorld applies the node's map, and then those of its ancestors.
func (n *node) toWorld(z complex128) complex128 {
	for ; n != nil && n.placed; n = n.parent {
		z = n.factor*z + n.shift
	}
	return z
}

func TestPropagateMatchesComplexArithmetic(t *testing.T) {
	bothFloats(t, propagateMatches[float32](1e-4), propagateMatches[float64](1e-12))
}

func propagateMatches[F kernel.Float](tolerance float64) func(*testing.T) {
	return func(t *testing.T) {
		w, s := newWorld[F](t, 3)
		systems.Propagate[F](s.System("transforms"))
		r, nodes := rng.New(1, 2), make([]*node, crowd/2)
		for i := range nodes {
			number := func(lo, hi float64) F { return F(r.Float64Range(lo, hi)) }
			local := systems.Transform[F]{X: number(-5, 5), Y: number(-5, 5), Angle: number(-4, 4), Scale: []F{0, -1, 0.75, 1.25}[r.IntN(4)]}
			parts := ecs.Prefab{local, systems.WorldTransform[F]{}}
			if r.IntN(10) == 0 {
				parts = parts[r.IntN(2):][:1]
			}
			nodes[i] = &node{
				entity: w.Spawn(parts), placed: len(parts) == 2,
				factor: cmplx.Rect(float64(cmp.Or(local.Scale, 1)), float64(local.Angle)),
				shift:  complex(float64(local.X), float64(local.Y)),
			}
		}
		links, world := ecs.Write[ecs.ChildOf](w), ecs.Read[systems.WorldTransform[F]](w)
		for range 3 { // a new forest each time, in which IDs say nothing of depth
			links.RemoveAll(ecs.NewQuery(w))
			r.Shuffle(len(nodes), func(i, j int) { nodes[i], nodes[j] = nodes[j], nodes[i] })
			for i, n := range nodes {
				if n.parent = nil; i > 10 {
					n.parent = nodes[r.IntN(i)]
					links.Add(n.entity, ecs.ChildOf{Target: n.parent.entity})
				}
			}
			require.NoError(t, s.Step())
			for _, n := range nodes {
				got, _ := world.Get(n.entity)
				if !n.placed {
					require.Zero(t, got)
					continue
				}
				origin := complex(float64(got.X), float64(got.Y))
				require.Less(t, cmplx.Abs(n.toWorld(0)-origin), tolerance)
				require.Less(t, cmplx.Abs(n.toWorld(1)-origin-cmplx.Rect(float64(got.Scale), float64(got.Angle))), tolerance)
			}
		}
	}
}

func TestPropagateDownADeepChain(t *testing.T) {
	const depth = 100_000
	w, s := newWorld[float64](t, 1)
	systems.Propagate[float64](s.System("transforms"))
	root := w.Spawn(systems.Transform[float64]{Angle: math.Pi / 2, Scale: 2}, systems.WorldTransform[float64]{})
	leaf := root
	for range depth {
		leaf = w.Spawn(systems.Transform[float64]{X: 1}, systems.WorldTransform[float64]{}, ecs.ChildOf{Target: leaf})
	}
	require.NoError(t, s.Step())
	got := get(t, ecs.Read[systems.WorldTransform[float64]](w), leaf)
	assert.InDelta(t, 0, got.X, 1e-9)
	assert.Equal(t, systems.WorldTransform[float64]{X: got.X, Y: 2 * depth, Angle: math.Pi / 2, Scale: 2}, got)

	w.Despawn(root)
	require.NoError(t, s.Step())
	assert.Zero(t, w.Len())
}
