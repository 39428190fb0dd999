// Package nbody moves bodies under each other's gravity, by default the Sun and
// the four outer planets. Lengths are in AU and time in years, so that G is 1
// when the Sun's mass is 4π².
package nbody

import (
	"errors"
	"fmt"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/kernel"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

// Definition is the simulation. A tick is a hundredth of a year.
var Definition = reprise.Definition[Params, reprise.None]{
	Name:    "nbody",
	Summary: "the outer planets, or any bodies, under gravity",
	Rate:    100,
	Params:  Params{Bodies: outerPlanets},
	Declare: declare,
}

// Params are the simulation's parameters.
type Params struct {
	Bodies []Body `help:"the first gets the velocity that cancels the total momentum"`
	Random int    `help:"if not 0, this many random bodies are used instead"`
}

// A Body is in AU, AU per day and solar masses.
type Body struct {
	Name               string
	Position, Velocity [3]float64
	Mass               float64
}

const (
	daysPerYear = 365.24
	solarMass   = 4 * fmath.Pi * fmath.Pi
	maxBodies   = 1 << 20
)

type (
	position fmath.Vec3
	velocity fmath.Vec3
	mass     float64
	setup    = reprise.Setup[Params, reprise.None]
)

func (p Params) check() error {
	if p.Random < 0 || max(p.Random, len(p.Bodies)) > maxBodies {
		return fmt.Errorf("the number of bodies must be from 1 to %d", maxBodies)
	}
	if p.Random == 0 && (len(p.Bodies) == 0 || p.Bodies[0].Mass == 0) {
		return errors.New("bodies must start with one that has a mass")
	}
	for i, b := range p.Bodies {
		if sum := b.Mass + kernel.Sum(b.Position[:]) + kernel.Sum(b.Velocity[:]); b.Mass < 0 || fmath.IsNaN(sum) || fmath.IsInf(sum, 0) {
			return fmt.Errorf("body %d (%q) needs finite numbers, and a mass of 0 or more", i, b.Name)
		}
	}
	return nil
}

func declare(s *setup) error {
	if err := s.Params.check(); err != nil {
		return err
	}
	ecs.Register[position](s, "position")
	ecs.Register[velocity](s, "velocity")
	ecs.Register[mass](s, "mass")
	gravity(s.System("gravity"))
	drift(s.System("drift"))
	s.Populate(func(r *rng.Rand) {
		if s.Params.Random > 0 {
			populate(s, randomBodies(r, s.Params.Random))
		} else {
			populate(s, s.Params.Bodies)
		}
	})
	s.Metric("energy", energy(s))
	s.Draw(draw(s))
	return nil
}

func vec(v [3]float64) fmath.Vec3 { return fmath.Vec3{X: v[0], Y: v[1], Z: v[2]} }

func populate(s *setup, bodies []Body) {
	var momentum fmath.Vec3
	for _, b := range bodies[1:] {
		momentum = momentum.Add(vec(b.Velocity).Scale(b.Mass))
	}
	for i, b := range bodies {
		v := vec(b.Velocity)
		if i == 0 {
			v = momentum.Scale(-1 / b.Mass)
		}
		s.Spawn(position(vec(b.Position)), velocity(v.Scale(daysPerYear)), mass(b.Mass*solarMass))
	}
}

// randomBodies returns a sun and a thin disc of light bodies in circular orbits.
func randomBodies(r *rng.Rand, n int) []Body {
	bodies := []Body{{Mass: 1}}
	for range n - 1 {
		radius, out := r.Float64Range(2, 30), r.OnCircle(1)
		speed := fmath.Sqrt(solarMass/radius) / daysPerYear
		bodies = append(bodies, Body{
			Position: [3]float64{float64(out.X * radius), float64(out.Y * radius), r.Normal(0, 0.2)},
			Velocity: [3]float64{float64(-out.Y * speed), float64(out.X * speed), 0},
			Mass:     0.01 / float64(n),
		})
	}
	return bodies
}

// gravity sums the pull on each body separately. That is twice the arithmetic of
// working in pairs, but a body then writes only its own velocity.
func gravity(sys *schedule.System) {
	pos, vel, m := ecs.Read[position](sys), ecs.Write[velocity](sys), ecs.Read[mass](sys)
	others := ecs.NewQuery(sys, pos, m)
	sys.Parallel(ecs.NewQuery(sys, pos, vel), func(t *schedule.Tick, page ecs.Page) {
		for span := range others.Spans() {
			places, masses := pos.Span(span), m.Span(span)
			for row := range page.Rows() {
				v := (*fmath.Vec3)(vel.At(row))
				*v = v.Add(pull(pos.At(row), places, masses).Scale(t.Dt()))
			}
		}
	})
}

func pull(here position, places []position, masses []mass) (sum fmath.Vec3) {
	masses = masses[:len(places)]
	for i, there := range places {
		d := fmath.Vec3(there).Sub(fmath.Vec3(here))
		if d2 := d.LengthSquared(); d2 > 0 {
			sum = sum.Add(d.Scale(float64(masses[i]) / (d2 * fmath.Sqrt(d2))))
		}
	}
	return sum
}

func drift(sys *schedule.System) {
	pos, vel := ecs.Write[position](sys), ecs.Read[velocity](sys)
	sys.Parallel(ecs.NewQuery(sys, pos, vel), func(t *schedule.Tick, page ecs.Page) {
		for span := range page.Spans() {
			kernel.AddScaled(kernel.Floats[float64](pos.Span(span)), kernel.Floats[float64](vel.Span(span)), t.Dt())
		}
	})
}

// energy returns the metric: kinetic plus potential energy.
func energy(s *setup) func() float64 {
	pos, vel, m := ecs.Read[position](s), ecs.Read[velocity](s), ecs.Read[mass](s)
	bodies := ecs.NewQuery(s, pos, vel, m)
	return func() float64 {
		var twice fmath.CompensatedSum // each pair is met from both sides
		for a := range bodies.Rows() {
			twice.Add(float64(float64(m.At(a)) * fmath.Vec3(vel.At(a)).LengthSquared()))
			for b := range bodies.Rows() {
				if d := fmath.Vec3(pos.At(a)).Sub(fmath.Vec3(pos.At(b))).Length(); d > 0 {
					twice.Add(-float64(m.At(a)*m.At(b)) / d)
				}
			}
		}
		return float64(twice.Sum() / 2)
	}
}
