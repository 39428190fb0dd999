package nbody

import (
	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
)

const (
	star   reprise.Color = 0xffd166
	planet reprise.Color = 0x7cb7ff
	trail  reprise.Color = 0x90_7cb7ff
)

// draw looks down on the XY plane. A body's size follows its mass, far from to
// scale, and its tail is what it travels in half a year.
func draw(s *setup) func(*reprise.Canvas) {
	pos, vel, m := ecs.Read[position](s), ecs.Read[velocity](s), ecs.Read[mass](s)
	bodies := ecs.NewQuery(s, pos, vel, m)
	reach := 32.0
	if s.Params.Random == 0 {
		reach = 0
		for _, b := range s.Params.Bodies {
			reach = max(reach, 1.1*vec(b.Position).Length())
		}
	}
	return func(c *reprise.Canvas) {
		c.Bounds(-reach, reach, reach, -reach)
		for row := range bodies.Rows() {
			p, suns := fmath.Vec3(pos.At(row)), float64(m.At(row))/solarMass
			before := p.Sub(fmath.Vec3(vel.At(row)).Scale(0.5))
			c.Line(row.Entity(), before.X, before.Y, p.X, p.Y, trail)
			c.Circle(row.Entity(), p.X, p.Y, reach/32*fmath.Sqrt(fmath.Sqrt(fmath.Sqrt(suns))), planet.Mix(star, 10*suns))
		}
	}
}
