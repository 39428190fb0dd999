package boids

import (
	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
)

const (
	eastward reprise.Color = 0x6fe3c1
	westward reprise.Color = 0x8f9bff
	talon    reprise.Color = 0xff6b57
)

// draw gives each bird a head and a tail, and colours boids by their heading, so
// that a flock has one colour.
func draw(s *setup) func(*reprise.Canvas) {
	pos, vel, flights, hawks := ecs.Read[position](s), ecs.Read[velocity](s), ecs.Read[flight](s), ecs.Read[hawk](s)
	birds := ecs.NewQuery(s, pos, vel, flights)
	return func(c *reprise.Canvas) {
		c.Bounds(0, 0, s.Params.side(), s.Params.side())
		for row := range birds.Rows() {
			e, head := row.Entity(), fmath.Vec2(pos.At(row))
			size, color := 0.07, eastward.Mix(westward, fmath.Abs(flights.At(row).Heading)/fmath.Pi)
			if hawks.Has(e) {
				size, color = 0.18, talon
			}
			tail := head.Sub(fmath.Vec2(vel.At(row)).Scale(2 * size))
			c.Line(e, tail.X, tail.Y, head.X, head.Y, color)
			c.Circle(e, head.X, head.Y, size, color)
		}
	}
}
