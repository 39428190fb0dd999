package systems_test

import (
	"fmt"
	"log"

	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/schedule"
	"example.com/reprise/systems"
)

func ExampleMoveOnTorus() {
	w := ecs.NewWorld(1)
	ecs.Register[systems.Position[float32]](w, "position")
	ecs.Register[systems.Velocity[float32]](w, "velocity")
	s, err := schedule.New(w, 4, schedule.Options{})
	if err != nil {
		log.Fatal(err)
	}
	systems.MoveOnTorus[float32](s.System("motion"), 10, 10)

	ship := w.Spawn(systems.Position[float32]{X: 8, Y: 1}, systems.Velocity[float32]{X: 6, Y: -2})
	for range 3 {
		if err := s.Step(); err != nil {
			log.Fatal(err)
		}
		at, _ := ecs.Read[systems.Position[float32]](w).Get(ship)
		fmt.Println(at)
	}
	// Output:
	// {9.5 0.5}
	// {1 0}
	// {2.5 9.5}
}

func ExampleMove() {
	type frozen struct{}
	w := ecs.NewWorld(1)
	ecs.Register[systems.Position[float64]](w, "position")
	ecs.Register[systems.Velocity[float64]](w, "velocity")
	ecs.Register[frozen](w, "frozen")
	s, err := schedule.New(w, 2, schedule.Options{})
	if err != nil {
		log.Fatal(err)
	}
	systems.Move[float64](s.System("motion"), ecs.Without[frozen]())

	walker := ecs.Prefab{systems.Position[float64]{}, systems.Velocity[float64]{X: 3}}
	w.Spawn(walker)
	w.Spawn(walker, frozen{})
	if err := s.Step(); err != nil {
		log.Fatal(err)
	}
	pos := ecs.Read[systems.Position[float64]](w)
	for row := range ecs.NewQuery(w, pos).Rows() {
		fmt.Println(pos.At(row))
	}
	// Output:
	// {1.5 0}
	// {0 0}
}

func ExampleNewIndex() {
	type position = systems.Position[float32]
	w := ecs.NewWorld(1)
	ecs.Register[position](w, "position")
	s, err := schedule.New(w, 30, schedule.Options{})
	if err != nil {
		log.Fatal(err)
	}
	index := systems.NewIndex(s.System("index"), systems.Grid[float32]{Width: 100, Height: 100, Cell: 10, Wrap: true})

	report := s.System("report")
	index = index.Share(report)
	report.Run(func(*schedule.Tick) {
		for n := range index.Within(position{X: 1, Y: 50}, 5) {
			fmt.Println("within:", n.Entity, n.DX, n.DY)
		}
		if n, ok := index.Nearest(position{X: 40, Y: 40}, 50, nil); ok {
			fmt.Println("nearest:", n.Entity)
		}
		for e, n := range index.Pairs(6) {
			fmt.Println("pair:", e, n.Entity, n.Dist2)
		}
	})

	w.Spawn(position{X: 98, Y: 50})
	w.Spawn(position{X: 2, Y: 53})
	w.Spawn(position{X: 50, Y: 50})
	if err := s.Step(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// within: 1v1 1 3
	// within: 0v1 -3 0
	// nearest: 2v1
	// pair: 0v1 1v1 25
}

func ExampleExpire() {
	w := ecs.NewWorld(1)
	ecs.Register[systems.Lifetime](w, "lifetime")
	s, err := schedule.New(w, 30, schedule.Options{})
	if err != nil {
		log.Fatal(err)
	}
	systems.Expire(s.System("expire").In(schedule.PostUpdate))

	spark := w.Spawn(systems.Lifetime{Ticks: 3})
	for w.Alive(spark) {
		if err := s.Step(); err != nil {
			log.Fatal(err)
		}
	}
	fmt.Println("gone after tick", w.Tick())
	// Output: gone after tick 3
}

func ExamplePropagate() {
	type (
		local = systems.Transform[float64]
		world = systems.WorldTransform[float64]
	)
	w := ecs.NewWorld(1)
	ecs.Register[local](w, "transform")
	ecs.Register[world](w, "world_transform")
	s, err := schedule.New(w, 30, schedule.Options{})
	if err != nil {
		log.Fatal(err)
	}
	systems.Propagate[float64](s.System("transforms").In(schedule.PostUpdate))

	tank := w.Spawn(local{X: 10, Y: 20, Angle: fmath.Pi / 2}, world{})
	muzzle := w.Spawn(local{X: 3}, world{}, ecs.ChildOf{Target: tank})
	if err := s.Step(); err != nil {
		log.Fatal(err)
	}
	at, _ := ecs.Read[world](w).Get(muzzle)
	fmt.Println(at.X, at.Y)
	// Output: 10 23
}
