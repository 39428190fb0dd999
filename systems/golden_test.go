package systems_test

import (
	"testing"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/simtest"
	"example.com/reprise/systems"
)

func TestGoldenEveryPart(t *testing.T) { bothFloats(t, everyPart[float32], everyPart[float64]) }

// everyPart pins a forest of moving entities that expire, in which every offset
// that the index gives reaches the hash.
func everyPart[F kernel.Float](t *testing.T) {
	def := reprise.Definition[reprise.None, reprise.None]{Name: "parts", Rate: rate}
	def.Declare = func(s *reprise.Setup[reprise.None, reprise.None]) error {
		register[F](s.World)
		systems.Move[F](s.System("motion"))
		sys := s.System("collide")
		ix, vel := systems.NewIndex(sys, systems.Grid[F]{MinX: -1.3, Width: 60.1, Height: 50.7, Cell: 1.7, Wrap: true}), ecs.Write[systems.Velocity[F]](sys)
		sys.Run(func(*schedule.Tick) {
			for e, n := range ix.Pairs(0.6) {
				a, b := vel.Get(e), vel.Get(n.Entity)
				a.X, a.Y, b.X = a.X-n.DX, a.Y-n.DY, b.X+n.Dist2
			}
		})
		systems.Expire(s.System("expire"))
		systems.Propagate[F](s.System("transforms"))
		s.Populate(func(r *rng.Rand) {
			number := func(scale float64) F { return F(r.Float64Range(-scale, scale)) }
			parents := make([]ecs.Entity, 100)
			for range crowd / 2 {
				parent := &parents[r.IntN(len(parents))]
				*parent = s.Spawn(
					systems.Position[F]{X: number(70), Y: number(70)}, systems.Velocity[F]{X: number(9), Y: number(9)},
					systems.Transform[F]{X: number(3), Y: number(3), Angle: number(3), Scale: number(2)}, systems.WorldTransform[F]{},
					systems.Lifetime{Ticks: int32(r.IntN(1000))}, ecs.ChildOf{Target: *parent})
			}
		})
		return nil
	}
	simtest.Golden(t, &def, def.Params, simtest.Options{Ticks: 20})
}
