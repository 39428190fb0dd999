package ecosystem

import (
	"example.com/reprise"
	"example.com/reprise/ecs"
)

const (
	leaf    reprise.Color = 0x3fb27f
	hungry  reprise.Color = 0xf0506e
	wellFed reprise.Color = 0xffd98a
)

// draw shows food as dots, and creatures as circles that redden as they starve.
func draw(s *setup) func(*reprise.Canvas) {
	pos, held := ecs.Read[position](s), ecs.Read[energy](s)
	foods, creatures := ecs.NewQuery(s, pos, ecs.With[food]()), ecs.NewQuery(s, pos, held)
	side, reach := float64(s.Params.side()), float64(s.Params.Reach)
	return func(c *reprise.Canvas) {
		c.Bounds(0, 0, side, side)
		for row := range foods.Rows() {
			p := pos.At(row)
			c.Dot(row.Entity(), float64(p.X), float64(p.Y), leaf)
		}
		for row := range creatures.Rows() {
			p, fed := pos.At(row), float64(held.At(row))/float64(s.Params.SplitAbove)
			c.Circle(row.Entity(), float64(p.X), float64(p.Y), reach, hungry.Mix(wellFed, fed))
		}
	}
}
