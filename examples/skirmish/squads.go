package skirmish

import (
	"slices"

	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

// An Order is a player's input: a new route for one squad. The zero Order, like
// any for a squad that is not the player's, does nothing.
type Order struct {
	Squad ecs.Entity
	Route []Point // only the first 16 count; none halts the squad
}

const (
	maxWaypoints = 16
	marchPace    = 3 * one / rate
	reliefDelay  = 4 * rate
	flagRadius   = 5 * one
)

// obey trusts nothing in an order, since it may come from another machine.
func obey(sys *schedule.System, s *setup) {
	field := s.Params.Field()
	// doc:obey
	squads, sides := ecs.Write[Squad](sys), ecs.Read[Team](sys)
	sys.Run(func(*schedule.Tick) {
		for _, input := range s.Inputs() {
			order := input.Value
			squad := squads.Get(order.Squad)
			if team, _ := sides.Get(order.Squad); squad == nil || int(team) != input.Player {
				continue
			}
			squad.Route = squad.Route[:0]
			for _, p := range order.Route[:min(len(order.Route), maxWaypoints)] {
				squad.Route = append(squad.Route, clamp(p, field))
			}
		}
	})
	// doc:end
}

// march carries each banner along its route, unless its soldiers are fighting.
func march(sys *schedule.System) {
	squads, pos := ecs.Write[Squad](sys), ecs.Write[Position](sys)
	parents, targets := ecs.Read[ecs.ChildOf](sys), ecs.Read[Target](sys)
	fighting := func(squad ecs.Entity) bool {
		for member := range ecs.Sources(parents, squad) {
			if targets.Has(member) {
				return true
			}
		}
		return false
	}
	banners := ecs.NewQuery(sys, squads, pos)
	sys.Run(func(*schedule.Tick) {
		for row := range banners.Rows() {
			squad, at := squads.At(row), (*Point)(pos.At(row))
			if len(squad.Route) == 0 || fighting(row.Entity()) {
				continue
			}
			if *at = at.Add(limit(squad.Route[0].Sub(*at), marchPace)); *at == squad.Route[0] {
				squad.Route = slices.Delete(squad.Route, 0, 1)
			}
		}
	})
}

// disband ends the squads that have lost their last soldier, and sends for others.
func disband(sys *schedule.System) {
	parents, sides := ecs.Read[ecs.ChildOf](sys), ecs.Read[Team](sys)
	commands, reliefs := ecs.NewCommands(sys), ecs.Send[relief](sys)
	empty := func(squad ecs.Entity) bool {
		for range ecs.Sources(parents, squad) {
			return false
		}
		return true
	}
	// doc:disband
	members := ecs.Watch[ecs.ChildOf](sys)
	sys.Run(func(*schedule.Tick) {
		var ended []ecs.Entity // despawns wait for the system's end, and a squad may lose several at once
		for change := range members.All() {
			squad := change.Value.Target
			if team, alive := sides.Get(squad); alive && !change.Added && empty(squad) && !slices.Contains(ended, squad) {
				ended = append(ended, squad)
				commands.Despawn(squad)
				reliefs.After(reliefDelay, relief{For: team})
			}
		}
	})
	// doc:end
}

// reinforce brings new squads on at their team's edge of the field.
func reinforce(sys *schedule.System, p Params) {
	reliefs, commands, field := ecs.Receive[relief](sys), ecs.NewCommands(sys), p.Field()
	sys.Run(func(t *schedule.Tick) {
		for e := range reliefs.All() {
			at := within(t.Rand(), Point{X: 4 * one, Y: field.Y})
			spawnSquad(commands, e.For, mirror(e.For, at, field))
		}
	})
}

// capture gives each flag to the team with more soldiers near it, and scores it.
func capture(sys *schedule.System, soldiers index) {
	soldiers = soldiers.Share(sys)
	pos, sides, score := ecs.Read[Position](sys), ecs.Write[Team](sys), ecs.WriteResource[Score](sys)
	flags := ecs.NewQuery(sys, pos, ecs.With[Flag](), ecs.Optional(sides))
	sys.Run(func(*schedule.Tick) {
		for row := range flags.Rows() {
			if holder := sides.Maybe(row); holder != nil {
				score.Get().Points[*holder]++
			}
			var near [teams]int
			for n := range soldiers.Within(pos.At(row).marker(), flagRadius.Float64()) {
				if team := sides.Get(n.Entity); team != nil { // it may have died since the index was built
					near[*team]++
				}
			}
			if near[0] != near[1] {
				sides.Add(row.Entity(), Team(slices.Index(near[:], slices.Max(near[:]))))
			}
		}
	})
}

// bot sends a random idle squad to a random flag that its player does not hold,
// by a detour.
func bot(s *setup) func(int, *rng.Rand) Order {
	squads, sides, pos := ecs.Read[Squad](s), ecs.Read[Team](s), ecs.Read[Position](s)
	banners, flags := ecs.NewQuery(s, squads, sides), ecs.NewQuery(s, pos, ecs.With[Flag](), ecs.Optional(sides))
	field := s.Params.Field()
	return func(player int, r *rng.Rand) Order {
		var idle []ecs.Entity
		for row := range banners.Rows() {
			if int(sides.At(row)) == player && len(squads.At(row).Route) == 0 {
				idle = append(idle, row.Entity())
			}
		}
		if r.IntN(2*rate) >= len(idle) { // so a squad waits two seconds or so
			return Order{}
		}
		goals := []Point{within(r, field)}
		for row := range flags.Rows() {
			if holder, held := sides.Maybe(row); !held || int(holder) != player {
				goals = append(goals, Point(pos.At(row)))
			}
		}
		squad, goal := idle[r.IntN(len(idle))], goals[r.IntN(len(goals))]
		from, _ := pos.Get(squad)
		detour := Point(from).Lerp(goal, one/2).Lerp(within(r, field), one/3)
		return Order{Squad: squad, Route: []Point{detour, goal}}
	}
}

func clamp(p, field Point) Point {
	return Point{X: max(0, min(p.X, field.X)), Y: max(0, min(p.Y, field.Y))}
}

// limit shortens v to a length, if it is longer.
func limit(v Point, length fixed.Q16) Point {
	if v.Length() > length {
		return v.Normalize().Scale(length)
	}
	return v
}
