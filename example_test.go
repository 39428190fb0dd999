package reprise_test

import (
	"fmt"
	"log"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

type (
	Runner    struct{ Player, Distance int }
	RaceRules struct{ HeadStart int }
	Stride    struct{ Length int }
)

// race gives each player a runner, who moves by the player's input.
func race() *reprise.Definition[RaceRules, Stride] {
	return &reprise.Definition[RaceRules, Stride]{
		Name: "race", Rate: 10, Players: 2, Params: RaceRules{HeadStart: 5},
		Declare: func(s *reprise.Setup[RaceRules, Stride]) error {
			ecs.Register[Runner](s, "runner")
			s.Populate(func(*rng.Rand) {
				s.Spawn(Runner{Player: 0, Distance: s.Params.HeadStart})
				s.Spawn(Runner{Player: 1})
			})
			s.Metric("runners", func() float64 { return float64(s.Len()) })

			sys := s.System("run")
			runners := ecs.Write[Runner](sys)
			q := ecs.NewQuery(sys, runners)
			sys.Run(func(*schedule.Tick) {
				for _, input := range s.Inputs() {
					for row := range q.Rows() {
						if r := runners.At(row); r.Player == input.Player {
							r.Distance += input.Value.Length
						}
					}
				}
			})
			return nil
		},
	}
}

func ExampleDefinition() {
	type Tree struct{ Height int }
	forest := reprise.Definition[reprise.None, reprise.None]{
		Name: "forest", Rate: 1,
		Declare: func(s *reprise.Setup[reprise.None, reprise.None]) error {
			ecs.Register[Tree](s, "tree")
			s.Populate(func(r *rng.Rand) { s.Spawn(Tree{r.IntN(10)}) })
			sys := s.System("grow")
			trees := ecs.Write[Tree](sys)
			q := ecs.NewQuery(sys, trees)
			sys.Run(func(t *schedule.Tick) {
				for row := range q.Rows() {
					trees.At(row).Height += t.Rand().IntN(3)
				}
			})
			return nil
		},
	}
	grow := func(seed uint64) ecs.Hash {
		in, err := forest.New(reprise.None{}, seed, reprise.Options{})
		if err != nil {
			log.Fatal(err)
		}
		defer in.Close()
		for range 100 {
			if err := in.Step(); err != nil {
				log.Fatal(err)
			}
		}
		return in.Hash()
	}
	first := grow(1)
	fmt.Println(grow(1) == first, grow(2) == first)
	// Output: true false
}

func ExampleInstance_Step() {
	def := race()
	in, err := def.New(def.Params, 1, reprise.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer in.Close()
	for range 15 {
		if err := in.Step(reprise.Input[Stride]{Player: 1, Value: Stride{2}}); err != nil {
			log.Fatal(err)
		}
	}

	runners := ecs.Read[Runner](in)
	for row := range ecs.NewQuery(in, runners).Rows() {
		fmt.Printf("%v: %+v\n", in.Time().Elapsed(), runners.At(row))
	}
	// Output:
	// 1.5s: {Player:0 Distance:5}
	// 1.5s: {Player:1 Distance:30}
}

func ExampleInstance_Metrics() {
	in, err := race().New(RaceRules{}, 1, reprise.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer in.Close()
	for name, value := range in.Metrics() {
		fmt.Println(name, value)
	}
	// Output: runners 2
}

func ExampleInstance_Trace() {
	in, err := race().New(RaceRules{}, 1, reprise.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer in.Close()
	hashes := map[string]ecs.Hash{}
	if err := in.Trace(func(system string) { hashes[system] = in.Hash() }); err != nil {
		log.Fatal(err)
	}
	fmt.Println(hashes["run"] == in.Hash())
	// Output: true
}
