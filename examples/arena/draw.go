package arena

import (
	"strconv"

	"example.com/reprise"
	"example.com/reprise/ecs"
)

// Color returns a player's colour.
func Color(player uint8) reprise.Color {
	return [players]reprise.Color{0x38e1ff, 0xff5c8a, 0xa3f55b, 0xffc23d, 0xb98bff, 0xff8a47, 0x4df0c0, 0xf0f3ff}[player%players]
}

// draw is for the view command, which shows a match's replay. The page has its own.
func draw(s *setup) func(*reprise.Canvas) {
	ships, shots, bodies, field := ecs.Read[Ship](s), ecs.Read[Shot](s), ecs.Read[Body](s), ecs.ReadResource[Field](s)
	allShips, allShots := ecs.NewQuery(s, ships, bodies), ecs.NewQuery(s, shots, bodies)
	return func(c *reprise.Canvas) {
		var scenery ecs.Entity
		c.Bounds(0, 0, Width, Height)
		c.Rect(scenery, 0, 0, Width, Height, 0x111830)
		for _, p := range field.Get().Pillars {
			c.Circle(scenery, p.Pos.X, p.Pos.Y, p.Radius, 0x2a3566)
		}
		for row := range allShots.Rows() {
			pos := bodies.At(row).Pos
			c.Circle(row.Entity(), pos.X, pos.Y, shotRadius, Color(shots.At(row).Player))
		}
		for row := range allShips.Rows() {
			if ship, pos := ships.At(row), bodies.At(row).Pos; ship.Health > 0 {
				nose := pos.Add(ship.Facing.Scale(2 * shipRadius))
				c.Circle(row.Entity(), pos.X, pos.Y, shipRadius, Color(ship.Player))
				c.Line(row.Entity(), pos.X, pos.Y, nose.X, nose.Y, Color(ship.Player))
				c.Text(row.Entity(), pos.X, pos.Y-2*shipRadius, strconv.Itoa(int(ship.Score)), 0xffffff)
			}
		}
	}
}
