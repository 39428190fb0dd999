package skirmish

import (
	"fmt"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
)

const (
	ground reprise.Color = 0x1b2420
	white  reprise.Color = 0xe8e8e8
	faint  reprise.Color = 0xb0_000000 // transparency, to add to a colour
)

func (t Team) color() reprise.Color { return [teams]reprise.Color{0xff6b5e, 0x5eb0ff}[t] }

// draw shows flags as discs, routes and shots as lines, and soldiers as circles
// that fade as they are wounded. Archers are the smaller ones.
func draw(s *setup) func(*reprise.Canvas) {
	pos, sides, squads, health := ecs.Read[Position](s), ecs.Read[Team](s), ecs.Read[Squad](s), ecs.Read[Health](s)
	flags := ecs.NewQuery(s, pos, ecs.With[Flag](), ecs.Optional(sides))
	banners, soldiers := ecs.NewQuery(s, pos, sides, squads), ecs.NewQuery(s, pos, sides, health)
	shots, score := ecs.Receive[Shot](s), ecs.ReadResource[Score](s)
	field := Position(s.Params.Field()).marker()

	return func(c *reprise.Canvas) {
		line := func(e ecs.Entity, a, b Point, color reprise.Color) {
			c.Line(e, a.X.Float64(), a.Y.Float64(), b.X.Float64(), b.Y.Float64(), color)
		}
		circle := func(row ecs.Row, radius fixed.Q16, color reprise.Color) {
			at := pos.At(row).marker()
			c.Circle(row.Entity(), at.X, at.Y, radius.Float64(), color)
		}
		c.Bounds(0, -4, field.X, field.Y)
		c.Rect(ecs.Entity{}, 0, 0, field.X, field.Y, ground)
		for row := range flags.Rows() {
			color := white
			if holder, held := sides.Maybe(row); held {
				color = holder.color()
			}
			circle(row, flagRadius, ground.Mix(color, 0.15))
		}
		for row := range banners.Rows() {
			from, color := Point(pos.At(row)), sides.At(row).color()
			for _, to := range squads.At(row).Route {
				line(row.Entity(), from, to, color|faint)
				from = to
			}
			circle(row, one/4, color.Mix(white, 0.6))
		}
		for row := range soldiers.Rows() {
			h := health.At(row)
			circle(row, one/4+one/600*fixed.Q16(h.Full), sides.At(row).color().Mix(ground, 0.7*float64(h.Full-h.Left)/float64(h.Full)))
		}
		for shot := range shots.All() {
			line(ecs.Entity{}, shot.From, shot.To, shot.By.color().Mix(white, 0.5))
		}
		points := score.Get().Points
		c.Text(ecs.Entity{}, field.X/2, -2, fmt.Sprintf("red %d : %d blue", points[0], points[1]), white)
	}
}
