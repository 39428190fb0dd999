package guide_test

import (
	"fmt"
	"log"
	"slices"
	"testing"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/simtest"
)

// doc:model
type outbreak struct {
	People int     `help:"how many there are"`
	Catch  float64 `help:"the daily chance of catching it from one contact"`
}

type (
	contacts []ecs.Entity
	infected struct{}
)

var epidemic = reprise.Definition[outbreak, reprise.None]{
	Name: "epidemic", Rate: 1, Params: outbreak{People: 3000, Catch: 0.3},
	Declare: func(s *reprise.Setup[outbreak, reprise.None]) error {
		if s.Params.People < 1 || s.Params.People > 1e6 {
			return fmt.Errorf("people must be from 1 to a million, not %d", s.Params.People)
		}
		ecs.Register[contacts](s, "contacts")
		ecs.Register[infected](s, "infected")

		s.Populate(func(r *rng.Rand) {
			people := make([]ecs.Entity, s.Params.People)
			s.SpawnAll(people, contacts{})
			lists := ecs.Write[contacts](s)
			meet := func(a, b ecs.Entity) { *lists.Get(a) = append(*lists.Get(a), b) }
			for i, e := range people[1:] {
				other := people[r.IntN(i+1)]
				meet(e, other)
				meet(other, e)
			}
			ecs.Write[infected](s).Add(people[0], infected{})
		})

		spread := s.System("spread")
		lists, ill := ecs.Read[contacts](spread), ecs.Write[infected](spread)
		spread.Parallel(ecs.NewQuery(spread, lists, ecs.Without[infected]()), func(t *schedule.Tick, page ecs.Page) {
			for row := range page.Rows() {
				r := t.RandFor(row.Entity())
				if slices.ContainsFunc(lists.At(row), func(e ecs.Entity) bool { return ill.Has(e) && r.Chance(s.Params.Catch) }) {
					ill.In(page).Add(row.Entity(), infected{}) // queued, so everyone sees yesterday's cases
				}
			}
		})

		cases := ecs.NewQuery(s, ecs.With[infected]())
		s.Metric("cases", func() float64 { return float64(cases.Count()) })
		return nil
	},
}

// doc:end

// The network is connected, so a certain infection reaches everyone.
func Example_epidemic() {
	in, err := epidemic.New(outbreak{People: 50, Catch: 1}, 1, reprise.Options{})
	for err == nil && in.Tick() < 50 {
		err = in.Step()
	}
	if err != nil {
		log.Fatal(err)
	}
	defer in.Close()
	for name, value := range in.Metrics() {
		fmt.Println(name, value)
	}
	// Output: cases 50
}

func TestTheEpidemicRepeats(t *testing.T) {
	simtest.Check(t, &epidemic, epidemic.Params, simtest.Options{Ticks: 20, Seeds: 1})
}
