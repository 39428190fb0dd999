package main

import (
	"example.com/reprise"
	"example.com/reprise/cli"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

type Ball struct{ Height, Speed float64 }

var drop = reprise.Definition[reprise.None, reprise.None]{Name: "drop", Rate: 60, Declare: declare}

func declare(s *reprise.Setup[reprise.None, reprise.None]) error {
	ecs.Register[Ball](s, "ball")
	s.Populate(func(r *rng.Rand) { s.Spawn(Ball{Height: r.Float64Range(10, 20)}) })
	fall := s.System("fall")
	ball := ecs.Write[Ball](fall) // a system's handles are its declared access
	balls := ecs.NewQuery(fall, ball)
	fall.Run(func(t *schedule.Tick) {
		for row := range balls.Rows() {
			ball.At(row).Speed -= float64(9.81 * t.Dt()) // float64() keeps * and - from fusing
			ball.At(row).Height += float64(ball.At(row).Speed * t.Dt())
		}
	})
	return nil
}

func main() { cli.Main(&drop) }
