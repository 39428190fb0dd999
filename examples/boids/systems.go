package boids

import (
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

const (
	sight = 1.0  // how far a boid sees others
	elbow = 0.45 // how near is too near
	alarm = 2.5  // how far it sees a hawk
	fear  = 6.0  // its urge to flee
)

type index = systems.Index[float64]

func offset(n systems.Neighbor[float64]) fmath.Vec2 { return fmath.Vec2{X: n.DX, Y: n.DY} }

// flock turns each boid. It reads the neighbours' velocities and writes only
// headings, so no boid sees what another has decided in this tick.
func flock(sys *schedule.System, p Params, boids, hawks index) {
	boids, hawks = boids.Share(sys), hawks.Share(sys)
	pos, vel, flights := ecs.Read[position](sys), ecs.Read[velocity](sys), ecs.Write[flight](sys)

	urge := func(self ecs.Entity, here position) fmath.Vec2 {
		var apart, along, centre fmath.Vec2
		for n := range boids.Within(here, sight) {
			if n.Entity == self {
				continue
			}
			v, _ := vel.Get(n.Entity)
			along, centre = along.Add(fmath.Vec2(v)), centre.Add(offset(n))
			if n.Dist2 > 0 && n.Dist2 < elbow*elbow {
				apart = apart.Sub(offset(n).Scale(1/fmath.Sqrt(n.Dist2) - 1/elbow))
			}
		}
		return apart.Scale(p.Separation).Add(along.Normalize().Scale(p.Alignment)).Add(centre.Normalize().Scale(p.Cohesion))
	}
	sys.Parallel(ecs.NewQuery(sys, pos, vel, flights, ecs.With[boid]()), func(t *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			r := t.RandFor(row.Entity())
			want := fmath.Vec2(vel.At(row)).Add(urge(row.Entity(), pos.At(row))).Add(r.InDisc(p.Noise))
			if threat, ok := hawks.Nearest(pos.At(row), alarm, nil); ok {
				want = want.Sub(offset(threat).Normalize().Scale(fear))
			}
			flights.At(row).turn(want, t.Dt())
		}
	})
}

// hunt turns each hawk towards the nearest boid, however far.
func hunt(sys *schedule.System, boids index) {
	boids = boids.Share(sys)
	pos, flights := ecs.Read[position](sys), ecs.Write[flight](sys)
	sys.Parallel(ecs.NewQuery(sys, pos, flights, ecs.With[hawk]()), func(t *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			if prey, ok := boids.Nearest(pos.At(row), fmath.Inf(1), nil); ok {
				flights.At(row).turn(offset(prey), t.Dt())
			}
		}
	})
}

func fly(sys *schedule.System, side float64) {
	flights, vel := ecs.Read[flight](sys), ecs.Write[velocity](sys)
	sys.Parallel(ecs.NewQuery(sys, flights, vel), func(_ *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			*vel.At(row) = flights.At(row).velocity()
		}
	})
	systems.MoveOnTorus(sys, side, side)
}

// turn goes the shorter way round, as far towards a direction as dt allows.
func (f *flight) turn(towards fmath.Vec2, dt float64) {
	most := float64(f.Agility * dt) // the conversion keeps the product from fusing with a sum
	by := fmath.Remainder(fmath.Atan2(towards.Y, towards.X)-f.Heading, 2*fmath.Pi)
	f.Heading = fmath.Remainder(f.Heading+max(-most, min(by, most)), 2*fmath.Pi)
}

func (f flight) velocity() velocity {
	sin, cos := fmath.Sincos(f.Heading)
	return velocity(fmath.Vec2{X: cos, Y: sin}.Scale(f.Speed))
}
