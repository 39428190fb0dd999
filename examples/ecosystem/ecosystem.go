// Package ecosystem is a world of food and creatures on a torus. Food appears at
// random. Creatures move in straight lines and burn energy, eat the nearest food
// in reach, split in two when they have plenty, and starve when they have none.
package ecosystem

import (
	"errors"
	"fmt"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/rng"
	"example.com/reprise/systems"
)

// Definition is the simulation. With the default parameters the food that
// appears feeds exactly as many creatures as there are at the start.
var Definition = reprise.Definition[Params, reprise.None]{
	Name:    "ecosystem",
	Summary: "creatures that eat, split and starve on a torus",
	Rate:    30,
	Params: Params{
		Entities: 10_000, FoodRate: 0.08, FoodEnergy: 2,
		Speed: 2, Reach: 0.5, Burn: 1, SplitAbove: 12,
	},
	Declare: declare,
}

// Params are the simulation's parameters.
type Params struct {
	Entities   int     `help:"how many there are at the start, 60% of them food"`
	FoodRate   float64 `help:"food that appears per unit area and second"`
	FoodEnergy float32 `help:"energy in one piece of food"`
	Speed      float32 `help:"of a creature, in units per second"`
	Reach      float32 `help:"how near food must be to be eaten"`
	Burn       float32 `help:"energy that a creature uses per second"`
	SplitAbove float32 `help:"energy above which a creature splits"`
}

// side gives the world 0.4 entities per unit area.
func (p Params) side() float32 { return float32(fmath.Sqrt(float64(p.Entities) / 0.4)) }

func (p Params) check() error {
	switch {
	case p.Entities < 100 || p.Entities > 10_000_000:
		return fmt.Errorf("entities must be from 100 to 10000000, not %d", p.Entities)
	case !(p.FoodRate >= 0 && p.FoodRate <= 10):
		return fmt.Errorf("food_rate must be from 0 to 10, not %v", p.FoodRate)
	case !(p.Reach >= 0 && p.Reach <= 10):
		return fmt.Errorf("reach must be from 0 to 10, not %v", p.Reach)
	case !(min(p.FoodEnergy, p.Speed, p.Burn) >= 0 && p.SplitAbove > 0 && max(p.FoodEnergy, p.Speed, p.Burn, p.SplitAbove) <= 1e6):
		return errors.New("food_energy, speed, burn and split_above must be from 0 to 1000000, and split_above not 0")
	}
	return nil
}

// The components. A creature has the first four; food has a position and the last.
type (
	position = systems.Position[float32]
	velocity = systems.Velocity[float32]
	energy   float32
	birth    uint32 // the tick
	food     struct {
		Bid float32 // the squared distance of the nearest creature that wants it
	}
)

var fresh = food{Bid: fmath.MaxFloat32}

// The events: what each creature does next, if anything.
type (
	eat struct {
		Creature, Food ecs.Entity
		Dist2          float32
	}
	reproduce struct{ Creature ecs.Entity }
	starve    struct{ Creature ecs.Entity }
)

// Ledger is the resource in which the simulation keeps its books. All but Energy
// are totals since the start.
type Ledger struct {
	Energy         float64 // held by the living creatures
	Eaten, Burned  float64
	Lost           float64 // held by creatures as they died: a debt, so never positive
	Births, Deaths int64
}

type setup = reprise.Setup[Params, reprise.None]

func declare(s *setup) error {
	if err := s.Params.check(); err != nil {
		return err
	}
	ecs.Register[position](s, "position")
	ecs.Register[velocity](s, "velocity")
	ecs.Register[energy](s, "energy")
	ecs.Register[birth](s, "birth")
	ecs.Register[food](s, "food")
	ecs.RegisterResource[Ledger](s, "ledger")
	ecs.RegisterEvent[eat](s, "eat")
	ecs.RegisterEvent[reproduce](s, "reproduce")
	ecs.RegisterEvent[starve](s, "starve")

	foodSpawn(s.System("food_spawn"), s.Params)
	motion(s.System("motion"), s.Params)
	nextEvent(s.System("next_event"), s.Params)
	applyEat(s.System("apply_eat"), s.Params)
	applyReproduce(s.System("apply_reproduce"), s.Params)
	applyStarve(s.System("apply_starve"))
	inspect(s.System("inspect"))

	s.Populate(func(r *rng.Rand) { populate(s, r) })

	creatures, foods := ecs.NewQuery(s, ecs.With[energy]()), ecs.NewQuery(s, ecs.With[food]())
	ledger := ecs.ReadResource[Ledger](s)
	s.Metric("creatures", func() float64 { return float64(creatures.Count()) })
	s.Metric("food", func() float64 { return float64(foods.Count()) })
	s.Metric("energy", func() float64 { return ledger.Get().Energy })
	s.Draw(draw(s))
	return nil
}

func populate(s *setup, r *rng.Rand) {
	p, ledger := s.Params, ecs.WriteResource[Ledger](s).Get()
	foods, side := p.Entities*3/5, p.side()
	for range foods {
		s.Spawn(anywhere(r, side), fresh)
	}
	for range p.Entities - foods {
		held := r.Float32Range(0, p.SplitAbove)
		s.Spawn(anywhere(r, side), anyHeading(r, p.Speed), energy(held), birth(0))
		ledger.Energy += float64(held)
	}
}

func anywhere(r *rng.Rand, side float32) position {
	return position{X: r.Float32Range(0, side), Y: r.Float32Range(0, side)}
}

func anyHeading(r *rng.Rand, speed float32) velocity {
	v := r.OnCircle(float64(speed))
	return velocity{X: float32(v.X), Y: float32(v.Y)}
}
