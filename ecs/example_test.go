package ecs_test

import (
	"fmt"
	"log"
	"slices"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

type (
	Position struct{ X, Y int }
	Health   struct{ Points int }
	Frozen   struct{}
	Weather  struct{ Wind int }
	Alarm    struct{ Text string }
	Follows  ecs.Link
)

func exampleWorld() *ecs.World {
	w := ecs.NewWorld(1)
	ecs.Register[Position](w, "position")
	ecs.Register[Health](w, "health")
	ecs.Register[Frozen](w, "frozen")
	ecs.RegisterEvent[Alarm](w, "alarm")
	return w
}

// run adds systems to a new schedule, and steps it.
func run(w *ecs.World, ticks int, declare func(s *schedule.Schedule)) {
	s, err := schedule.New(w, 30, schedule.Options{})
	if err != nil {
		log.Fatal(err)
	}
	defer s.Close()
	declare(s)
	for range ticks {
		if err := s.Step(); err != nil {
			log.Fatal(err)
		}
	}
}

func ExampleRegister() {
	type Route struct {
		Name  string
		Stops []Position
	}
	w := ecs.NewWorld(1)
	ecs.Register[Route](w, "route")
	e := w.Spawn(Route{"patrol", []Position{{0, 0}, {4, 2}}})
	fmt.Println(ecs.Read[Route](w).Get(e))
	// Output: {patrol [{0 0} {4 2}]} true
}

func ExampleWorld_Spawn() {
	w := exampleWorld()
	first := w.Spawn(Position{1, 2}, Health{10})
	w.Despawn(first)
	second := w.Spawn(Position{3, 4}, Health{10})
	fmt.Println(first, w.Alive(first), second, w.Alive(second))
	// Output: 0v1 false 0v2 true
}

func ExamplePrefab() {
	w := exampleWorld()
	soldier := ecs.Prefab{Position{}, Health{10}}
	captain := w.Spawn(soldier, Health{25})
	fmt.Println(ecs.Read[Health](w).Get(w.Clone(captain)))
	// Output: {25} true
}

func ExampleNewCommands() {
	w := exampleWorld()
	run(w, 1, func(s *schedule.Schedule) {
		sys := s.System("recruit")
		cmd := ecs.NewCommands(sys)
		sys.Run(func(*schedule.Tick) {
			squad := cmd.Spawn(Position{})
			cmd.Spawn(Health{10}, ecs.ChildOf{Target: squad})
			fmt.Println("during the system:", w.Len())
		})
	})
	fmt.Println("after it:", w.Len())
	// Output:
	// during the system: 0
	// after it: 2
}

func ExampleWrite() {
	w := exampleWorld()
	e := w.Spawn(Health{10})
	if h := ecs.Write[Health](w).Get(e); h != nil {
		h.Points -= 3
	}
	fmt.Println(ecs.Read[Health](w).Get(e))
	// Output: {7} true
}

func ExampleWriter_Add() {
	w := exampleWorld()
	e, frozen := w.Spawn(Position{}), ecs.Write[Frozen](w)
	frozen.Add(e, Frozen{})
	fmt.Println(frozen.Has(e))
	frozen.Remove(e)
	fmt.Println(frozen.Has(e))
	// Output:
	// true
	// false
}

func ExampleNewQuery() {
	w := exampleWorld()
	w.Spawn(Position{1, 0}, Health{10})
	w.Spawn(Position{2, 0}, Frozen{})
	w.Spawn(Position{3, 0})

	pos, health := ecs.Write[Position](w), ecs.Read[Health](w)
	for row := range ecs.NewQuery(w, pos, ecs.Optional(health), ecs.Without[Frozen]()).Rows() {
		pos.At(row).Y++
		_, mortal := health.Maybe(row)
		fmt.Println(*pos.At(row), mortal)
	}
	// Output:
	// {1 1} true
	// {3 1} false
}

func ExampleQuery_Spans() {
	w := exampleWorld()
	w.SpawnAll(make([]ecs.Entity, 3), Position{X: 5}, Health{10})

	pos, health := ecs.Read[Position](w), ecs.Write[Health](w)
	for span := range ecs.NewQuery(w, pos, health).Spans() {
		h := health.Span(span)
		for i, p := range pos.Span(span) {
			h[i].Points -= p.X
		}
		fmt.Println(h)
	}
	// Output: [{5} {5} {5}]
}

func ExampleWriteResource() {
	w := exampleWorld()
	ecs.RegisterResource[Weather](w, "weather")
	ecs.WriteResource[Weather](w).Get().Wind = 4
	fmt.Println(ecs.ReadResource[Weather](w).Get())
	// Output: {4}
}

func ExampleSend() {
	run(exampleWorld(), 4, func(s *schedule.Schedule) {
		lookout, guard := s.System("lookout"), s.System("guard").Every(2)
		send, alarms := ecs.Send[Alarm](lookout), ecs.Receive[Alarm](guard)
		lookout.Run(func(t *schedule.Tick) { send.Send(Alarm{fmt.Sprint("wolf ", t.Tick)}) })
		guard.Run(func(t *schedule.Tick) { fmt.Println(t.Tick, slices.Collect(alarms.All())) })
	})
	// Output:
	// 2 [{wolf 1} {wolf 2}]
	// 4 [{wolf 3} {wolf 4}]
}

func ExampleSender_After() {
	w := exampleWorld()
	send := ecs.Send[Alarm](w)
	send.After(3, Alarm{"wake up"})
	send.Cancel(send.After(2, Alarm{"too early"}))
	run(w, 5, func(s *schedule.Schedule) {
		sys := s.System("sleeper")
		alarms := ecs.Receive[Alarm](sys)
		sys.Run(func(t *schedule.Tick) {
			for alarm := range alarms.All() {
				fmt.Println(t.Tick, alarm.Text)
			}
		})
	})
	// Output: 3 wake up
}

func ExampleWatch() {
	w := exampleWorld()
	run(w, 1, func(s *schedule.Schedule) {
		sys := s.System("census")
		changes := ecs.Watch[Health](sys)
		sys.Run(func(*schedule.Tick) {
			for c := range changes.All() {
				fmt.Printf("%+v\n", c)
			}
		})

		e := w.Spawn(Health{10})
		ecs.Write[Health](w).Get(e).Points = 2
		w.Despawn(e)
	})
	// Output:
	// {Entity:0v1 Added:true Value:{Points:10}}
	// {Entity:0v1 Added:false Value:{Points:2}}
}

func ExampleSources() {
	w := exampleWorld()
	ecs.RegisterRelation[Follows](w, "follows", ecs.DropLink)
	ship := w.Spawn()
	sailor := w.Spawn(ecs.ChildOf{Target: ship}, Health{7})
	gull := w.Spawn(Follows{ship})
	for child := range ecs.Sources(ecs.Read[ecs.ChildOf](w), ship) {
		fmt.Println(ecs.Read[Health](w).Get(child))
	}

	w.Despawn(ship)
	fmt.Println(w.Alive(sailor), w.Alive(gull), ecs.Read[Follows](w).Has(gull))
	// Output:
	// {7} true
	// false true false
}

func ExampleWorld_Hash() {
	a, b := exampleWorld(), exampleWorld()
	a.Spawn(Position{1, 2}, Health{10})
	b.Spawn(Position{1, 2}, Health{11})
	fmt.Println(a.Hash() == b.Hash())

	theirs := b.Stats()
	for i, part := range a.Stats() {
		if part.Hash != theirs[i].Hash {
			fmt.Println(part.Class, part.Name, "differs")
		}
	}
	// Output:
	// false
	// component health differs
}
