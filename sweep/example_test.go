package sweep_test

import (
	"context"
	"fmt"
	"log"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/sweep"
)

type coinParams struct{ Odds float64 }

type tally struct{ Heads int }

// coins tosses one coin a tick.
var coins = reprise.Definition[coinParams, reprise.None]{
	Name: "coins",
	Rate: 1,
	Declare: func(s *reprise.Setup[coinParams, reprise.None]) error {
		ecs.RegisterResource[tally](s, "tally")
		toss := s.System("toss")
		count := ecs.WriteResource[tally](toss)
		toss.Run(func(t *schedule.Tick) {
			if t.Rand().Chance(s.Params.Odds) {
				count.Get().Heads++
			}
		})
		total := ecs.ReadResource[tally](s)
		s.Metric("heads", func() float64 { return float64(total.Get().Heads) })
		return nil
	},
}

func ExampleRun() {
	// doc:run
	results, err := sweep.Run(context.Background(), &coins, sweep.Plan{
		Seeds: []uint64{1, 2},
		Ticks: 1000,
		Vary:  []sweep.Axis{{Key: "odds", Values: []string{"0.1", "0.5"}}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, r := range results {
		fmt.Println(r.Params["odds"], r.Seed, r.Metrics["heads"], r.Err)
	}
	// doc:end

	// Output:
	// 0.1 1 103 <nil>
	// 0.1 2 94 <nil>
	// 0.5 1 505 <nil>
	// 0.5 2 497 <nil>
}
