package ecosystem

import (
	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

func foodSpawn(sys *schedule.System, p Params) {
	commands, side := ecs.NewCommands(sys), p.side()
	sys.Run(func(t *schedule.Tick) {
		r := t.Rand()
		for range r.Poisson(p.FoodRate * float64(side) * float64(side) * t.Dt()) {
			commands.Spawn(anywhere(r, side), fresh)
		}
	})
}

func motion(sys *schedule.System, p Params) {
	systems.MoveOnTorus(sys, p.side(), p.side())

	held, ledger := ecs.Write[energy](sys), ecs.WriteResource[Ledger](sys)
	creatures := ecs.NewQuery(sys, held)
	burn := func(t *schedule.Tick) energy { return energy(p.Burn * float32(t.Dt())) }
	sys.Parallel(creatures, func(t *schedule.Tick, page ecs.Page) {
		cost := burn(t)
		for span := range page.Spans() {
			energies := held.Span(span)
			for i := range energies {
				energies[i] -= cost
			}
		}
	})
	sys.Run(func(t *schedule.Tick) {
		ledger.Get().Burned += float64(float64(burn(t)) * float64(creatures.Count()))
	})
}

// nextEvent gives each creature at most one event: starving comes before
// splitting, and splitting before eating.
func nextEvent(sys *schedule.System, p Params) {
	layout := systems.Grid[float32]{Width: p.side(), Height: p.side(), Cell: max(2, 2*p.Reach), Wrap: true}
	foods := systems.NewIndex(sys, layout, ecs.With[food]())
	pos, held := ecs.Read[position](sys), ecs.Read[energy](sys)
	eats, splits, starves := ecs.Send[eat](sys), ecs.Send[reproduce](sys), ecs.Send[starve](sys)
	plenty := energy(p.SplitAbove)

	sys.Parallel(ecs.NewQuery(sys, pos, held), func(_ *schedule.Tick, page ecs.Page) {
		for span := range page.Spans() {
			energies := held.Span(span)
			for i, e := range energies {
				if e <= 0 {
					starves.In(page).Send(starve{span.Entity(i)})
				} else if e > plenty {
					splits.In(page).Send(reproduce{span.Entity(i)})
				}
			}
			for i, near := range foods.NearestEach(pos.Span(span), p.Reach) {
				if e := energies[i]; e > 0 && e <= plenty {
					eats.In(page).Send(eat{span.Entity(i), near.Entity, near.Dist2})
				}
			}
		}
	})
}

// applyEat gives each food to the nearest creature that wants it. Events are in
// the creatures' ID order, so of several equally near the lowest ID comes first.
func applyEat(sys *schedule.System, p Params) {
	eats, commands := ecs.Receive[eat](sys), ecs.NewCommands(sys)
	foods, held, ledger := ecs.Write[food](sys), ecs.Write[energy](sys), ecs.WriteResource[Ledger](sys)
	sys.Run(func(*schedule.Tick) {
		for e := range eats.All() {
			f := foods.Get(e.Food)
			f.Bid = min(f.Bid, e.Dist2)
		}
		books := ledger.Get()
		for e := range eats.All() {
			if f := foods.Get(e.Food); f.Bid == e.Dist2 {
				f.Bid = -1
				*held.Get(e.Creature) += energy(p.FoodEnergy)
				books.Eaten += float64(p.FoodEnergy)
				commands.Despawn(e.Food)
			}
		}
	})
}

func applyReproduce(sys *schedule.System, p Params) {
	splits, commands := ecs.Receive[reproduce](sys), ecs.NewCommands(sys)
	pos, held, ledger := ecs.Read[position](sys), ecs.Write[energy](sys), ecs.WriteResource[Ledger](sys)
	sys.Run(func(t *schedule.Tick) {
		for e := range splits.All() {
			here, _ := pos.Get(e.Creature)
			half := held.Get(e.Creature)
			*half = energy(*half / 2)
			commands.Spawn(here, anyHeading(t.Rand(), p.Speed), *half, birth(t.Tick))
			ledger.Get().Births++
		}
	})
}

func applyStarve(sys *schedule.System) {
	starves, commands := ecs.Receive[starve](sys), ecs.NewCommands(sys)
	held, ledger := ecs.Read[energy](sys), ecs.WriteResource[Ledger](sys)
	sys.Run(func(*schedule.Tick) {
		for e := range starves.All() {
			left, _ := held.Get(e.Creature)
			books := ledger.Get()
			books.Lost += float64(left)
			books.Deaths++
			commands.Despawn(e.Creature)
		}
	})
}

func inspect(sys *schedule.System) {
	held, ledger := ecs.Read[energy](sys), ecs.WriteResource[Ledger](sys)
	total := schedule.Sum[float64](sys)
	sys.Parallel(ecs.NewQuery(sys, held), func(_ *schedule.Tick, page ecs.Page) {
		for span := range page.Spans() {
			total.Add(page, float64(kernel.Sum(held.Span(span))))
		}
	})
	sys.Run(func(*schedule.Tick) { ledger.Get().Energy = total.Result() })
}
