// Package boids is a flock on a torus. Each boid flies at a constant speed, and
// turns to keep clear of the nearest others, to fly their way and to stay among
// them. Hawks keep breaking the flocks up, and catch nothing.
//
// It shows floats that are the same on every CPU: trigonometry and vectors from
// package fmath, and neighbours in a fixed order from the spatial index.
package boids

import (
	"fmt"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/rng"
	"example.com/reprise/systems"
)

// Definition is the simulation. The unit of length is how far a boid sees.
var Definition = reprise.Definition[Params, reprise.None]{
	Name:    "boids",
	Summary: "a flock that hawks keep scattering",
	Rate:    30,
	Params:  Params{Boids: 1000, Hawks: 4, Separation: 2, Alignment: 1, Cohesion: 0.6, Noise: 0.3},
	Declare: declare,
}

// Params are the simulation's parameters.
type Params struct {
	Boids      int     `help:"how many there are; the world grows to fit"`
	Hawks      int     `help:"how many chase them"`
	Separation float64 `help:"the urge to keep clear of neighbours"`
	Alignment  float64 `help:"the urge to fly their way"`
	Cohesion   float64 `help:"the urge to stay among them"`
	Noise      float64 `help:"the size of a random urge"`
}

// side gives the world one boid per unit area, and room to turn.
func (p Params) side() float64 { return max(10, fmath.Sqrt(float64(p.Boids))) }

func (p Params) check() error {
	for _, param := range []struct {
		name          string
		value, lo, hi float64
	}{
		{"boids", float64(p.Boids), 1, 10_000_000}, {"hawks", float64(p.Hawks), 0, 100_000},
		{"separation", p.Separation, 0, 1000}, {"alignment", p.Alignment, 0, 1000},
		{"cohesion", p.Cohesion, 0, 1000}, {"noise", p.Noise, 0, 1000},
	} {
		if fmath.IsNaN(param.value) || param.value < param.lo || param.value > param.hi {
			return fmt.Errorf("%s must be from %.0f to %.0f, not %.10g", param.name, param.lo, param.hi, param.value)
		}
	}
	return nil
}

// The components. Every bird has the first three, and one of the tags.
type (
	position = systems.Position[float64]
	velocity = systems.Velocity[float64]
	flight   struct {
		Heading float64 // in radians, from -π to π
		Speed   float64 // per second
		Agility float64 // the fastest turn, in radians per second
	}
	boid struct{}
	hawk struct{}
)

type setup = reprise.Setup[Params, reprise.None]

func declare(s *setup) error {
	if err := s.Params.check(); err != nil {
		return err
	}
	ecs.Register[position](s, "position")
	ecs.Register[velocity](s, "velocity")
	ecs.Register[flight](s, "flight")
	ecs.Register[boid](s, "boid")
	ecs.Register[hawk](s, "hawk")

	side := s.Params.side()
	sky := func(cell float64) systems.Grid[float64] {
		return systems.Grid[float64]{Width: side, Height: side, Cell: cell, Wrap: true}
	}
	boids := systems.NewIndex(s.System("find_boids"), sky(sight), ecs.With[boid]())
	hawks := systems.NewIndex(s.System("find_hawks"), sky(2*alarm), ecs.With[hawk]())
	flock(s.System("flock"), s.Params, boids, hawks)
	hunt(s.System("hunt"), boids)
	fly(s.System("fly"), side)

	s.Populate(func(r *rng.Rand) {
		hatch := func(n int, f flight, tag any) {
			for range n {
				f.Heading = r.Float64Range(-fmath.Pi, fmath.Pi)
				s.Spawn(position{X: r.Float64Range(0, side), Y: r.Float64Range(0, side)}, f.velocity(), f, tag)
			}
		}
		hatch(s.Params.Boids, flight{Speed: 2, Agility: 5}, boid{})
		hatch(s.Params.Hawks, flight{Speed: 2.8, Agility: 1.5}, hawk{})
	})
	s.Metric("alignment", alignment(s))
	s.Draw(draw(s))
	return nil
}

// alignment returns the metric: the length of the boids' mean direction, near 0
// in disorder and 1 when all fly the same way.
func alignment(s *setup) func() float64 {
	vel := ecs.Read[velocity](s)
	boids := ecs.NewQuery(s, vel, ecs.With[boid]())
	return func() float64 {
		var sum fmath.Vec2
		for row := range boids.Rows() {
			sum = sum.Add(fmath.Vec2(vel.At(row)).Normalize())
		}
		return sum.Length() / float64(s.Params.Boids)
	}
}
