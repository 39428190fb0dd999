// Package skirmish is a small real-time strategy battle, in fixed point. Two
// players send squads along waypoints to take flags, which score while they are
// held. Soldiers keep formation until they see an enemy, and then fight on their
// own. A squad that is wiped out is replaced, so the battle never ends.
//
// It is the worked example of docs/guide.md, and exports the state that a client
// needs to show it.
package skirmish

import (
	"fmt"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

const (
	rate  = 30
	teams = 2
)

// Definition is the simulation. Player 0 starts on the left, and player 1 on the right.
var Definition = definition()

func definition() reprise.Definition[Params, Order] {
	// doc:definition
	return reprise.Definition[Params, Order]{
		Name:    "skirmish",
		Summary: "two players' squads fight over flags, in fixed point",
		Version: 1,
		Rate:    rate,
		Players: teams,
		Params:  Params{Squads: 6, Accuracy: 3 * fixed.Q16One / 4},
		Declare: declare,
	}
	// doc:end
}

// Params are the simulation's parameters.
type Params struct {
	Squads   int       `help:"how many each player has; the field grows to fit"`
	Accuracy fixed.Q16 `help:"the share of shots that hit"`
}

const maxSquads = 10_000

func (p Params) check() error {
	switch {
	case p.Squads < 1 || p.Squads > maxSquads:
		return fmt.Errorf("squads must be from 1 to %d, not %d", maxSquads, p.Squads)
	case p.Accuracy < 0 || p.Accuracy > one:
		return fmt.Errorf("accuracy must be from 0 to 1, not %v", p.Accuracy)
	}
	return nil
}

// Field returns the corner of the field that is opposite (0, 0).
func (p Params) Field() Point {
	height := 20 * fixed.Sqrt(fixed.FromInt[fixed.Q16](max(p.Squads, 4)))
	return Point{X: height * 3 / 2, Y: height}
}

type setup = reprise.Setup[Params, Order]

func declare(s *setup) error {
	if err := s.Params.check(); err != nil {
		return err
	}
	register(s)

	// doc:systems
	obey(s.System("obey").In(schedule.PreUpdate), s)
	march(s.System("march"))
	soldiers := locate(s.System("locate"), s.Params)
	aim(s.System("aim").Every(5), soldiers)
	steer(s.System("steer"), soldiers)
	move(s.System("move"), s.Params)
	reload(s.System("reload"))
	fire(s.System("fire"), s.Params)
	wound(s.System("wound"))
	disband(s.System("disband").Every(10))
	reinforce(s.System("reinforce"), s.Params)
	capture(s.System("capture").Every(rate), soldiers)
	// doc:end

	s.Populate(func(r *rng.Rand) { populate(s, r) })
	metrics(s)
	s.Bot(bot(s))
	s.Draw(draw(s))
	return nil
}

func populate(s *setup, r *rng.Rand) {
	field, commands := s.Params.Field(), ecs.NewCommands(s)
	for _, sixths := range [][2]fixed.Q16{{3, 1}, {2, 3}, {3, 3}, {4, 3}, {3, 5}} {
		s.Spawn(Flag{}, Position{X: field.X / 6 * sixths[0], Y: field.Y / 6 * sixths[1]})
	}
	for range s.Params.Squads {
		at := within(r, Point{X: field.X/2 - 2*one, Y: field.Y})
		for team := range Team(teams) {
			spawnSquad(commands, team, mirror(team, at, field))
		}
	}
}

// within returns a random point of the rectangle from (0, 0) to corner.
func within(r *rng.Rand, corner Point) Point {
	return Point{X: fixed.Q16(r.IntN(int(corner.X))), Y: fixed.Q16(r.IntN(int(corner.Y)))}
}

// mirror takes a point on the left to the same point on the team's own side.
func mirror(team Team, p, field Point) Point {
	if team == 1 {
		p.X = field.X - p.X
	}
	return p
}

func metrics(s *setup) {
	sides, score := ecs.Read[Team](s), ecs.ReadResource[Score](s)
	soldiers := ecs.NewQuery(s, sides, ecs.With[Health]())
	for team, name := range [teams]string{"red", "blue"} {
		s.Metric(name+"_soldiers", func() (n float64) {
			for row := range soldiers.Rows() {
				if sides.At(row) == Team(team) {
					n++
				}
			}
			return n
		})
		s.Metric(name+"_kills", func() float64 { return float64(score.Get().Kills[team]) })
		s.Metric(name+"_points", func() float64 { return float64(score.Get().Points[team]) })
	}
}
