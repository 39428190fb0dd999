package nbody

import (
	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
)

const (
	star   reprise.Color = 0xffd166
	planet reprise.Color = 0x7cb7ff
	track  reprise.Color = 0xb0_7cb7ff

	maxOrbits = 32 // more would be a tangle
)

// draw looks down on the XY plane. A body's size follows its mass, far from to scale.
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
		if sun, ok := bodies.First(); ok && bodies.Count() <= maxOrbits {
			centre, _ := pos.Get(sun)
			drift, _ := vel.Get(sun)
			pull, _ := m.Get(sun)
			for row := range bodies.Rows() {
				r, v := fmath.Vec3(pos.At(row)).Sub(fmath.Vec3(centre)), fmath.Vec3(vel.At(row)).Sub(fmath.Vec3(drift))
				orbit(c, fmath.Vec3(centre), r, v, float64(pull+m.At(row)))
			}
		}
		for row := range bodies.Rows() {
			p, suns := pos.At(row), float64(m.At(row))/solarMass
			c.Circle(row.Entity(), p.X, p.Y, reach/24*fmath.Pow(suns, 0.125), planet.Mix(star, 10*suns))
		}
	}
}

// orbit draws the ellipse, if it is one, that a body at r with velocity v would
// follow around centre if nothing else pulled.
func orbit(c *reprise.Canvas, centre, r, v fmath.Vec3, totalMass float64) {
	const segments = 128
	spin := r.Cross(v)
	out := r.Scale(1 / r.Length())
	eccentricity := v.Cross(spin).Scale(1 / totalMass).Sub(out)
	if !(eccentricity.Length() < 1) {
		return
	}
	ahead, from := spin.Cross(out).Scale(1/spin.Length()), centre.Add(r)
	for i := range segments {
		sin, cos := fmath.Sincos(2 * fmath.Pi * float64(i+1) / segments)
		way := out.Scale(cos).Add(ahead.Scale(sin))
		to := centre.Add(way.Scale(spin.LengthSquared() / totalMass / (1 + eccentricity.Dot(way))))
		c.Line(ecs.Entity{}, from.X, from.Y, to.X, to.Y, track)
		from = to
	}
}
