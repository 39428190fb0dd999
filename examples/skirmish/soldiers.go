package skirmish

import (
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

const (
	sight = 9 * one
	girth = 9 * one / 10 // soldiers who are nearer than this push each other away
)

type index = systems.Index[float64]

// marker loses nothing: every Q16 is a float64.
func (p Position) marker() marker { return marker{X: p.X.Float64(), Y: p.Y.Float64()} }

// locate indexes the soldiers. The index takes floats, so they carry a copy of
// their position.
func locate(sys *schedule.System, p Params) index {
	pos, markers := ecs.Read[Position](sys), ecs.Write[marker](sys)
	sys.Parallel(ecs.NewQuery(sys, pos, markers), func(_ *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			*markers.At(row) = pos.At(row).marker()
		}
	})
	field := p.Field()
	return systems.NewIndex(sys, systems.Grid[float64]{Width: field.X.Float64(), Height: field.Y.Float64(), Cell: 3})
}

// aim links each soldier to the nearest enemy in sight.
func aim(sys *schedule.System, soldiers index) {
	// doc:aim
	soldiers = soldiers.Share(sys)
	markers, sides, targets := ecs.Read[marker](sys), ecs.Read[Team](sys), ecs.Write[Target](sys)
	sys.Parallel(ecs.NewQuery(sys, markers, sides), func(_ *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			enemy, _ := soldiers.Nearest(markers.At(row), sight.Float64(), func(other ecs.Entity) bool {
				team, _ := sides.Get(other)
				return team != sides.At(row)
			})
			targets.In(page).Add(row.Entity(), Target{Target: enemy.Entity}) // the zero Entity unlinks
		}
	})
	// doc:end
}

// steer chooses each soldier's step: into range of its target or else to its
// post, and away from whoever is too near. Taking the step is left to move, as a
// parallel loop cannot write the positions that it looks up.
func steer(sys *schedule.System, soldiers index) {
	soldiers = soldiers.Share(sys)
	pos, posts, weapons, walk := ecs.Read[Position](sys), ecs.Read[post](sys), ecs.Read[weapon](sys), ecs.Write[legs](sys)
	parents, targets := ecs.Read[ecs.ChildOf](sys), ecs.Read[Target](sys)
	offset := func(from Position, to ecs.Entity) Point {
		there, _ := pos.Get(to)
		return Point(there).Sub(Point(from))
	}
	sys.Parallel(ecs.NewQuery(sys, pos, posts, weapons, walk, parents, ecs.Optional(targets)), func(_ *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			here, l := pos.At(row), walk.At(row)
			var way Point
			if enemy, ok := targets.Maybe(row); !ok {
				way = offset(here, parents.At(row).Target).Add(Point(posts.At(row)))
			} else if gap := offset(here, enemy.Target); gap.Length() > weapons.At(row).Range {
				way = gap
			}
			l.Step = limit(way, l.Pace)
			for n := range soldiers.Within(here.marker(), girth.Float64()) {
				if n.Entity != row.Entity() {
					gap := offset(here, n.Entity)
					l.Step = l.Step.Sub(gap.Normalize().Scale((girth - gap.Length()) / 3))
				}
			}
			l.Step = limit(l.Step, l.Pace)
		}
	})
}

func move(sys *schedule.System, p Params) {
	field := p.Field()
	// doc:move
	pos, walk := ecs.Write[Position](sys), ecs.Read[legs](sys)
	sys.Parallel(ecs.NewQuery(sys, pos, walk), func(_ *schedule.Tick, page ecs.Page) {
		for span := range page.Spans() {
			places := pos.Span(span)
			for i, l := range walk.Span(span) {
				places[i] = Position(clamp(Point(places[i]).Add(l.Step), field))
			}
		}
	})
	// doc:end
}

func reload(sys *schedule.System) {
	// doc:reload
	ready, busy := ecs.Receive[reloaded](sys), ecs.Write[reloading](sys)
	sys.Run(func(*schedule.Tick) {
		for e := range ready.All() {
			busy.Remove(e.Soldier)
		}
	})
	// doc:end
}

// fire shoots every loaded weapon whose target is in range, and starts its cooldown.
func fire(sys *schedule.System, p Params) {
	pos, sides, weapons, targets := ecs.Read[Position](sys), ecs.Read[Team](sys), ecs.Read[weapon](sys), ecs.Read[Target](sys)
	// doc:fire
	shots, timers, busy := ecs.Send[Shot](sys), ecs.Send[reloaded](sys), ecs.Write[reloading](sys)
	armed := ecs.NewQuery(sys, pos, sides, weapons, targets, ecs.Without[reloading]())
	sys.Parallel(armed, func(t *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			self, w, victim := row.Entity(), weapons.At(row), targets.At(row).Target
			to, _ := pos.Get(victim) // a link's target is always alive
			shot := Shot{By: sides.At(row), Victim: victim, From: Point(pos.At(row)), To: Point(to)}
			if shot.To.Sub(shot.From).Length() > w.Range {
				continue
			}
			if r := t.RandFor(self); fixed.Q16(r.IntN(int(one))) < p.Accuracy {
				shot.Damage = w.Damage
			}
			shots.In(page).Send(shot)
			busy.In(page).Add(self, reloading{timers.In(page).After(w.Reload, reloaded{self})})
		}
	})
	// doc:end
}

// wound lands the shots. All were fired before any lands, so neither team gains
// from having lower IDs.
func wound(sys *schedule.System) {
	shots, timers, commands := ecs.Receive[Shot](sys), ecs.Send[reloaded](sys), ecs.NewCommands(sys)
	health, busy, score := ecs.Write[Health](sys), ecs.Read[reloading](sys), ecs.WriteResource[Score](sys)
	sys.Run(func(*schedule.Tick) {
		for shot := range shots.All() {
			h := health.Get(shot.Victim)
			if h.Left <= 0 { // an earlier shot has killed it
				continue
			}
			if h.Left -= shot.Damage; h.Left <= 0 {
				cooldown, _ := busy.Get(shot.Victim)
				timers.Cancel(cooldown.Timer)
				commands.Despawn(shot.Victim)
				score.Get().Kills[shot.By]++
			}
		}
	})
}
