package schedule_test

import (
	"errors"
	"fmt"
	"log"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

type Fuel struct{ Litres int }

// fleet returns a world of 10,000 entities with fuel, and its schedule.
func fleet(opts schedule.Options) (*ecs.World, *schedule.Schedule) {
	w := ecs.NewWorld(1)
	ecs.Register[Fuel](w, "fuel")
	for i := range 10_000 {
		w.Spawn(Fuel{1 + i%10})
	}
	s, err := schedule.New(w, 30, opts)
	if err != nil {
		log.Fatal(err)
	}
	return w, s
}

func ExampleSchedule_System() {
	_, s := fleet(schedule.Options{})
	defer s.Close()
	// Each prints its name. A real system would touch only the world, as those
	// without a conflict may run side by side; Trace runs them in turn.
	say := func(name string) *schedule.System {
		return s.System(name).Run(func(t *schedule.Tick) { fmt.Println(t.Tick, name) })
	}
	say("report").In(schedule.PostUpdate).Every(2)
	say("move")
	say("start").In(schedule.PreUpdate).When(func(t *schedule.Tick) bool { return t.Tick == 1 })
	for range 2 {
		if err := s.Trace(func(string) {}); err != nil {
			log.Fatal(err)
		}
	}
	// Output:
	// 1 start
	// 1 move
	// 2 move
	// 2 report
}

func ExampleSystem_Parallel() {
	w, s := fleet(schedule.Options{Workers: 4})
	defer s.Close()
	sys := s.System("burn")
	fuel, cmd := ecs.Write[Fuel](sys), ecs.NewCommands(sys)
	sys.Parallel(ecs.NewQuery(sys, fuel), func(_ *schedule.Tick, page ecs.Page) {
		for row := range page.Rows() {
			f := fuel.At(row)
			if f.Litres--; f.Litres == 0 {
				cmd.In(page).Despawn(row.Entity())
			}
		}
	})
	fmt.Println(s.Step(), w.Len())
	// Output: <nil> 9000
}

func ExampleReducer() {
	_, s := fleet(schedule.Options{Workers: 4})
	defer s.Close()
	sys := s.System("inventory")
	fuel, total := ecs.Read[Fuel](sys), schedule.Sum[int](sys)
	sys.Parallel(ecs.NewQuery(sys, fuel), func(_ *schedule.Tick, page ecs.Page) {
		litres := 0
		for row := range page.Rows() {
			litres += fuel.At(row).Litres
		}
		total.Add(page, litres)
	})
	sys.Run(func(*schedule.Tick) { fmt.Println(total.Result()) })
	if err := s.Step(); err != nil {
		log.Fatal(err)
	}
	// Output: 55000
}

func ExampleTick_RandFor() {
	leak := func(workers int) ecs.Hash {
		w, s := fleet(schedule.Options{Workers: workers})
		defer s.Close()
		sys := s.System("leak")
		fuel := ecs.Write[Fuel](sys)
		sys.Parallel(ecs.NewQuery(sys, fuel), func(t *schedule.Tick, page ecs.Page) {
			for row := range page.Rows() {
				r := t.RandFor(row.Entity())
				fuel.At(row).Litres -= r.IntN(2)
			}
		})
		if err := s.Step(); err != nil {
			log.Fatal(err)
		}
		return w.Hash()
	}
	fmt.Println(leak(1) == leak(8))
	// Output: true
}

func ExampleOptions_check() {
	_, s := fleet(schedule.Options{Check: true})
	defer s.Close()
	sys := s.System("gauge")
	fuel := ecs.Read[Fuel](sys)
	q := ecs.NewQuery(sys, fuel)
	sys.Run(func(*schedule.Tick) {
		for span := range q.Spans() {
			fuel.Span(span)[0].Litres = 0 // a Reader's span
		}
	})
	if fault, ok := errors.AsType[*schedule.Error](s.Step()); ok {
		fmt.Println(fault.Tick, fault.System)
		fmt.Println(fault.Err)
	}
	// Output:
	// 1 gauge
	// ecs: component "fuel" of entity 0v1 was written through read-only access, such as a Reader's span or a slice inside a value; use a Writer
}
