package guide_test

import (
	"errors"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/skirmish"
	"example.com/reprise/fixed"
	"example.com/reprise/replay"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// doc:first
type fuel int32

var rocket = reprise.Definition[reprise.None, reprise.None]{
	Name: "rocket",
	Rate: 30, // ticks per second
	Declare: func(s *reprise.Setup[reprise.None, reprise.None]) error {
		ecs.Register[fuel](s, "fuel")

		burn := s.System("burn")
		tanks := ecs.Write[fuel](burn)
		rockets := ecs.NewQuery(burn, tanks)
		burn.Run(func(*schedule.Tick) {
			for row := range rockets.Rows() {
				*tanks.At(row) -= 2
			}
		})

		s.Populate(func(*rng.Rand) { s.Spawn(fuel(100)) })
		return nil
	},
}

// doc:end

func launch() error {
	// doc:host
	in, err := rocket.New(rocket.Params, 42, reprise.Options{}) // 42 is the seed
	if err != nil {
		return err
	}
	defer in.Close()
	for range 10 {
		if err := in.Step(); err != nil {
			return err
		}
	}
	tanks := ecs.Read[fuel](in)
	for row := range ecs.NewQuery(in, tanks).Rows() {
		fmt.Println(in.Tick(), row.Entity(), tanks.At(row)) // 10 0v1 80
	}
	// doc:end
	return nil
}

func Example_first() {
	if err := launch(); err != nil {
		log.Fatal(err)
	}
	// Output: 10 0v1 80
}

// doc:record
func record(game *reprise.Instance[skirmish.Order], path string) error {
	recorder, err := replay.Create(path, game, replay.Options{})
	if err != nil {
		return err
	}
	squad, _ := ecs.NewQuery(game, ecs.With[skirmish.Squad]()).First()
	centre := skirmish.Definition.Params.Field().Scale(fixed.Q16One / 2)
	order := skirmish.Order{Squad: squad, Route: []skirmish.Point{centre}}

	err = recorder.Step(reprise.Input[skirmish.Order]{Player: 0, Value: order})
	for err == nil && game.Tick() < 300 {
		err = recorder.Step()
	}
	return errors.Join(err, recorder.Close())
}

// doc:end

func Example_savedAndReplayed() {
	dir, err := os.MkdirTemp("", "guide")
	if err == nil {
		err = errors.Join(play(filepath.Join(dir, "game.replay"), filepath.Join(dir, "game.save")), os.RemoveAll(dir))
	}
	if err != nil {
		log.Fatal(err)
	}
	// Output: 300 true true
}

func play(replayPath, savePath string) error {
	game, err := skirmish.Definition.New(skirmish.Definition.Params, 42, reprise.Options{})
	if err != nil {
		return err
	}
	defer game.Close()
	if err := record(game, replayPath); err != nil {
		return err
	}
	// doc:again
	if err := snapshot.Save(savePath, game.World, snapshot.Options{Compress: true}); err != nil {
		return err
	}
	loaded, err := skirmish.Definition.Load(savePath, reprise.Options{})
	if err != nil {
		return err
	}
	defer loaded.Close()

	player, err := replay.Open(&skirmish.Definition, replayPath, reprise.Options{})
	if err != nil {
		return err
	}
	defer player.Close()
	if err := player.Verify(); err != nil {
		return err
	}
	fmt.Println(loaded.Tick(), loaded.Hash() == game.Hash(), player.Instance().Hash() == game.Hash()) // 300 true true
	// doc:end
	return nil
}

func Example_stats() {
	if err := stats(); err != nil {
		log.Fatal(err)
	}
	// Output:
	// 144 soldiers
	// obey ran 30 times
}

func stats() error {
	// doc:stats
	game, err := skirmish.Definition.New(skirmish.Definition.Params, 42, reprise.Options{Check: true, Profile: true})
	// doc:end
	if err != nil {
		return err
	}
	defer game.Close()
	for _, part := range game.Stats() {
		if part.Name == "health" {
			fmt.Println(part.Len, "soldiers")
		}
	}
	for range 30 {
		if err := game.Step(); err != nil {
			return err
		}
	}
	fmt.Println(game.Costs()[0].System, "ran", game.Costs()[0].Runs, "times")
	return nil
}
