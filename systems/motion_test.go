package systems_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/rng"
	"example.com/reprise/systems"
)

type mover[F kernel.Float] struct {
	entity ecs.Entity
	pos    systems.Position[F]
	vel    systems.Velocity[F]
	moves  bool
}

// scatter fills w with whole pages of movers, and then with pages in which
// velocities, tags and entities are missing at random.
func scatter[F kernel.Float](w *ecs.World) (movers []mover[F]) {
	r, vel, tag := rng.New(1, 2), ecs.Write[systems.Velocity[F]](w), ecs.Write[marked](w)
	number := func(scale float64) F { return F(r.Float64Range(-scale, scale)) }
	for range crowd {
		m := mover[F]{pos: systems.Position[F]{X: number(50), Y: number(50)}, moves: true}
		m.vel = systems.Velocity[F]{X: number(100), Y: number(5000)} // up to several laps of the torus in a tick
		m.entity = w.Spawn(m.pos, m.vel)
		movers = append(movers, m)
	}
	kept := movers[:crowd/2]
	for _, m := range movers[crowd/2:] {
		switch r.IntN(6) {
		case 0:
			w.Despawn(m.entity)
			continue
		case 1:
			vel.Remove(m.entity)
			m.moves = false
		case 2:
			tag.Add(m.entity, marked{})
			m.moves = false
		}
		kept = append(kept, m)
	}
	return kept
}

func wrap[F kernel.Float](x, size F) F {
	if x = F(math.Mod(float64(x), float64(size))); x < 0 {
		x += size
	}
	if x == size {
		return 0
	}
	return x
}

func TestMotionMatchesAPlainLoop(t *testing.T) {
	bothFloats(t, motionMatches[float32], motionMatches[float64])
}

func motionMatches[F kernel.Float](t *testing.T) {
	const width, height = 37.5, 61.25
	for _, torus := range []bool{false, true} {
		for _, workers := range []int{1, 3, 8} {
			w, s := newWorld[F](t, workers)
			if torus {
				systems.MoveOnTorus[F](s.System("motion"), width, height, ecs.Without[marked]())
			} else {
				systems.Move[F](s.System("motion"), ecs.Without[marked]())
			}
			movers, dt := scatter[F](w), F(1.0/rate)
			for range 5 {
				require.NoError(t, s.Step())
				for i := range movers {
					if m := &movers[i]; m.moves {
						m.pos.X, m.pos.Y = m.pos.X+F(m.vel.X*dt), m.pos.Y+F(m.vel.Y*dt)
						if torus {
							m.pos.X, m.pos.Y = wrap(m.pos.X, width), wrap(m.pos.Y, height)
						}
					}
				}
			}
			pos := ecs.Read[systems.Position[F]](w)
			for _, m := range movers {
				require.Equal(t, m.pos, get(t, pos, m.entity), "entity %v, torus %v, %d workers", m.entity, torus, workers)
			}
		}
	}
}

func TestATorusKeepsEveryPositionInside(t *testing.T) {
	bothFloats(t, staysInside[float32], staysInside[float64])
}

func staysInside[F kernel.Float](t *testing.T) {
	w, s := newWorld[F](t, 1)
	systems.MoveOnTorus[F](s.System("motion"), 10, 10)
	cases := [][2]float64{{10, 0}, {-10, 0}, {-1e-30, 0}, {-0.5, 9.5}, {1e6 + 3, 3}, {math.NaN(), 0}, {math.Inf(1), 0}, {math.Inf(-1), 0}}
	var entities []ecs.Entity
	for i := range 9 * len(cases) { // enough for the vector path, and a tail
		entities = append(entities, w.Spawn(systems.Position[F]{X: F(cases[i%len(cases)][0]), Y: 5}, systems.Velocity[F]{}))
	}
	require.NoError(t, s.Step())
	for i, e := range entities {
		c := cases[i%len(cases)]
		assert.Equal(t, systems.Position[F]{X: F(c[1]), Y: 5}, get(t, ecs.Read[systems.Position[F]](w), e), "from %v", c[0])
	}
}

func TestMotionRefusesMisuse(t *testing.T) {
	for _, size := range [][2]float32{{0, 1}, {1, -1}, {float32(math.NaN()), 1}, {1, float32(math.Inf(1))}} {
		_, s := newWorld[float32](t, 1)
		err := refusal(func() { systems.MoveOnTorus(s.System("motion"), size[0], size[1]) })
		assert.ErrorContains(t, err, "a torus needs a positive, finite width and height", "%v", size)
	}
	_, s := newWorld[float32](t, 1)
	err := refusal(func() { systems.Move[float64](s.System("motion")) })
	assert.ErrorContains(t, err, "systems.Position[float64] is not a registered component; call ecs.Register")
}
