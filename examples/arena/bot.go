package arena

import (
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/rng"
)

// bot closes on the nearest ship, circles it when near, and steers round pillars.
// It has the eight directions of a keyboard.
func bot(s *setup) func(player int, r *rng.Rand) Input {
	ships, bodies, field := ecs.Read[Ship](s), ecs.Read[Body](s), ecs.ReadResource[Field](s)
	all := ecs.NewQuery(s, ships, bodies)
	return func(player int, r *rng.Rand) Input {
		var me Ship
		var here vec
		for row := range all.Rows() {
			if ship := ships.At(row); int(ship.Player) == player {
				me, here = ship, bodies.At(row).Pos
			}
		}
		if me.Health == 0 {
			return Input{}
		}
		to, found := vec{X: Width / 2, Y: Height / 2}.Sub(here), false
		for row := range all.Rows() {
			ship, body := ships.At(row), bodies.At(row)
			ahead := body.Pos.Add(body.Vel.Scale(12)).Sub(here)
			if int(ship.Player) != player && ship.Health > 0 && (!found || ahead.LengthSquared() < to.LengthSquared()) {
				to, found = ahead, true
			}
		}
		aim, distance := to.Normalize(), to.Length()
		wish := aim
		if resting := (s.Tick()+uint64(player)*37)%200 < 70; resting || distance < 140 {
			wish = aim.Rotate(float64(1-player%2*2) * 1.9)
		}
		for _, p := range field.Get().Pillars {
			if away := here.Sub(p.Pos); away.Length() < p.Radius+60 && away.Dot(wish) < 0 {
				along := vec{X: -away.Y, Y: away.X}.Normalize()
				wish = along.Scale(fmath.Copysign(1, along.Dot(wish)))
			}
		}
		return Input{X: key(wish.X), Y: key(wish.Y), Fire: found && me.Facing.Dot(aim) > 0.85, Dash: distance > 450 && r.Chance(0.02)}
	}
}

func key(x float64) int8 {
	const sin22 = 0.38 // half way between two of the eight directions
	switch {
	case x > sin22:
		return 1
	case x < -sin22:
		return -1
	}
	return 0
}
