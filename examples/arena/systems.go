package arena

import (
	"cmp"

	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

func populate(s *setup) func(*rng.Rand) {
	return func(r *rng.Rand) {
		pillars := &ecs.WriteResource[Field](s).Get().Pillars
		pillars[0] = Pillar{vec{X: Width / 2, Y: Height / 2}, 64}
		for i, near := range []vec{{X: 240, Y: 190}, {X: 300, Y: 530}, {X: 660, Y: 125}} {
			p := Pillar{near.Add(r.InDisc(30)), r.Float64Range(30, 46)}
			pillars[1+2*i], pillars[2+2*i] = p, Pillar{vec{X: Width, Y: Height}.Sub(p.Pos), p.Radius}
		}
	}
}

// seat gives each player who joins a ship, and takes it from one who leaves.
func seat(s *setup, sys *schedule.System) {
	commands, ships := ecs.NewCommands(sys), ecs.Read[Ship](sys)
	all := ecs.NewQuery(sys, ships)
	sys.Run(func(*schedule.Tick) {
		for _, in := range s.Inputs() {
			if in.Joined && !in.Left {
				commands.Spawn(Ship{Player: uint8(in.Player)}, Body{})
			}
			if !in.Left {
				continue
			}
			for row := range all.Rows() {
				if int(ships.At(row).Player) == in.Player {
					commands.Despawn(row.Entity())
				}
			}
		}
	})
}

// respawn runs the ships' clocks, and puts each that has been down for long enough
// back on the rim, facing the middle.
func respawn(sys *schedule.System) {
	ships, bodies := ecs.Write[Ship](sys), ecs.Write[Body](sys)
	all := ecs.NewQuery(sys, ships, bodies)
	sys.Run(func(t *schedule.Tick) {
		for row := range all.Rows() {
			ship := ships.At(row)
			for _, clock := range []*int16{&ship.Reload, &ship.Dash, &ship.Down, &ship.Shield} {
				*clock = max(*clock-1, 0)
			}
			if ship.Health == 0 && ship.Down == 0 {
				r := t.RandFor(row.Entity())
				out := r.OnCircle(1)
				pos := vec{X: fmath.MulAdd(out.X, Width/2-50, Width/2), Y: fmath.MulAdd(out.Y, Height/2-50, Height/2)}
				ship.Health, ship.Shield, ship.Facing = MaxHealth, shieldTime, out.Neg()
				*bodies.At(row) = Body{Pos: pos, Prev: pos}
			}
		}
	})
}

func steer(s *setup, sys *schedule.System) {
	commands, ships, bodies := ecs.NewCommands(sys), ecs.Write[Ship](sys), ecs.Write[Body](sys)
	all := ecs.NewQuery(sys, ships, bodies)
	sys.Run(func(*schedule.Tick) {
		var inputs [players]Input
		for _, in := range s.Inputs() {
			inputs[in.Player] = in.Value
		}
		for row := range all.Rows() {
			ship, body := ships.At(row), bodies.At(row)
			if ship.Health == 0 {
				continue
			}
			in := inputs[ship.Player]
			wish := vec{X: float64(cmp.Compare(in.X, 0)), Y: float64(cmp.Compare(in.Y, 0))}
			if ship.Thrusting = wish != (vec{}); ship.Thrusting {
				wish = wish.Normalize()
				turn := fmath.Atan2(ship.Facing.Cross(wish), ship.Facing.Dot(wish))
				ship.Facing = ship.Facing.Rotate(min(max(turn, -turnRate), turnRate)).Normalize()
				body.Vel = body.Vel.Add(wish.Scale(thrust))
			}
			if body.Vel = body.Vel.Scale(drag); in.Dash && ship.Dash == 0 {
				ship.Dash, body.Vel = dashTime, body.Vel.Add(ship.Facing.Scale(dashSpeed))
			}
			if in.Fire && ship.Reload == 0 {
				ship.Reload = reloadTime
				nose := body.Pos.Add(ship.Facing.Scale(shipRadius))
				commands.Spawn(Shot{ship.Player, s.Params.Bounces}, Body{nose, nose, ship.Facing.Scale(shotSpeed)}, systems.Lifetime{Ticks: shotLife})
			}
		}
	})
}

func move(sys *schedule.System) {
	commands, field := ecs.NewCommands(sys), ecs.ReadResource[Field](sys)
	bodies, shots := ecs.Write[Body](sys), ecs.Write[Shot](sys)
	all := ecs.NewQuery(sys, bodies, ecs.Optional(shots))
	sys.Run(func(*schedule.Tick) {
		pillars := field.Get().Pillars
		for row := range all.Rows() {
			body, shot := bodies.At(row), shots.Maybe(row)
			body.Prev, body.Pos = body.Pos, body.Pos.Add(body.Vel)
			if shot == nil {
				body.bounce(shipRadius, pillars[:])
			} else if body.bounce(shotRadius, pillars[:]) {
				if shot.Bounces--; shot.Bounces < 0 {
					commands.Despawn(row.Entity())
				}
			}
		}
	})
}

// bounce keeps a body out of the walls and pillars, and reports whether it struck one.
func (b *Body) bounce(radius float64, pillars []Pillar) (struck bool) {
	push := func(normal vec, depth float64) {
		if depth <= 0 {
			return
		}
		b.Pos = b.Pos.Add(normal.Scale(depth))
		if speed := b.Vel.Dot(normal); speed < 0 {
			b.Vel, struck = b.Vel.Sub(normal.Scale(speed+speed)), true
		}
	}
	for _, p := range pillars {
		if away, reach := b.Pos.Sub(p.Pos), p.Radius+radius; away.LengthSquared() < float64(reach*reach) {
			push(away.Normalize(), reach-away.Length())
		}
	}
	push(vec{X: 1}, radius-b.Pos.X)
	push(vec{Y: 1}, radius-b.Pos.Y)
	push(vec{X: -1}, b.Pos.X+radius-Width)
	push(vec{Y: -1}, b.Pos.Y+radius-Height)
	return struck
}

func hit(sys *schedule.System) {
	const reach = shipRadius + shotRadius
	commands, hits := ecs.NewCommands(sys), ecs.Send[Hit](sys)
	ships, shots, bodies := ecs.Write[Ship](sys), ecs.Read[Shot](sys), ecs.Write[Body](sys)
	allShips, allShots := ecs.NewQuery(sys, ships, bodies), ecs.NewQuery(sys, shots, bodies)
	sys.Run(func(*schedule.Tick) {
		for flying := range allShots.Rows() {
			by, shot := shots.At(flying).Player, bodies.At(flying)
			for row := range allShips.Rows() {
				ship, body := ships.At(row), bodies.At(row)
				if ship.Health == 0 || ship.Player == by || body.Pos.Sub(shot.Pos).LengthSquared() > reach*reach {
					continue
				}
				if commands.Despawn(flying.Entity()); ship.Shield == 0 {
					body.Vel = body.Vel.Add(shot.Vel.Scale(0.3))
					if ship.Health--; ship.Health == 0 {
						ship.Down, ship.Thrusting, body.Vel = downTime, false, vec{}
					}
					hits.Send(Hit{ship.Player, by, ship.Health == 0})
				}
				break
			}
		}
	})
}

// score counts the ships shot down, except in the pause after a round.
func score(sys *schedule.System, p Params) {
	hits, field, ships := ecs.Receive[Hit](sys), ecs.WriteResource[Field](sys), ecs.Write[Ship](sys)
	all := ecs.NewQuery(sys, ships)
	sys.Run(func(*schedule.Tick) {
		f := field.Get()
		for h := range hits.All() {
			for row := range all.Rows() {
				if ship := ships.At(row); h.Fatal && f.Pause == 0 && ship.Player == h.By {
					if ship.Score++; ship.Score >= p.Goal {
						f.Winner, f.Pause = ship.Player, pauseTime
					}
				}
			}
		}
		if f.Pause == 1 {
			for row := range all.Rows() {
				ships.At(row).Score = 0
			}
		}
		f.Pause = max(f.Pause-1, 0)
	})
}
