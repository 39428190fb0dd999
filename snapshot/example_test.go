package snapshot_test

import (
	"bytes"
	"fmt"
	"log"
	"os"
	"path/filepath"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

type Health struct {
	Percent int8
	Poison  bool
}

// game has one creature, which loses health and dies in the third tick.
var game = reprise.Definition[reprise.None, reprise.None]{
	Name: "game", Version: 1, Rate: 60,
	Declare: func(s *reprise.Setup[reprise.None, reprise.None]) error {
		ecs.Register[Health](s, "hp")
		s.Populate(func(*rng.Rand) { s.Spawn(Health{Percent: 75}) })
		sys := s.System("decay")
		health, commands := ecs.Write[Health](sys), ecs.NewCommands(sys)
		q := ecs.NewQuery(sys, health)
		sys.Run(func(*schedule.Tick) {
			for row := range q.Rows() {
				if health.At(row).Percent -= 25; health.At(row).Percent == 0 {
					commands.Despawn(row.Entity())
				}
			}
		})
		return nil
	},
}

func check(err error) {
	if err != nil {
		log.Fatal(err)
	}
}

func newGame() *reprise.Instance[reprise.None] {
	in, err := game.New(reprise.None{}, 1, reprise.Options{})
	check(err)
	return in
}

func ExampleRing() {
	in := newGame()
	defer in.Close()
	// doc:ring
	ring := snapshot.NewRing(in.World, 8)
	for range 3 {
		check(in.Step())
		ring.Take()
	}
	var drawn snapshot.Checkpoint // what the screen shows
	drawn.Take(in.World)

	ring.Restore(1)
	for entity, change := range snapshot.Changes(&drawn, in.World) {
		fmt.Println(entity, change) // dead at tick 3, so its sprite must come back
	}
	// doc:end
	// Output: 0v1 spawned
}

func ExampleSave() {
	dir, err := os.MkdirTemp("", "saves")
	check(err)
	defer os.RemoveAll(dir)
	path := filepath.Join(dir, "game.snapshot")
	in := newGame()
	defer in.Close()
	check(in.Step())

	// doc:save
	check(snapshot.Save(path, in.World, snapshot.Options{Compress: true}))

	loaded, err := game.Load(path, reprise.Options{})
	check(err)
	defer loaded.Close()
	// doc:end
	fmt.Println(loaded.Tick(), loaded.Hash() == in.Hash())
	// Output: 1 true
}

func ExampleRead() {
	var saved bytes.Buffer
	check(snapshot.Write(&saved, newGame().World, snapshot.Options{}))
	// doc:read
	file, err := snapshot.Read(&saved)
	check(err)
	for entity := range file.Entities() {
		for name, value := range snapshot.Components(file, entity) {
			fmt.Println(entity, name, value)
		}
	}
	// doc:end
	// Output: 0v1 hp {Percent: 75, Poison: false}
}

func ExampleDiff() {
	in := newGame()
	defer in.Close()
	var before snapshot.Checkpoint
	before.Take(in.World)
	check(in.Step())
	fmt.Println(snapshot.Diff(&before, in.World, snapshot.DiffOptions{}))
	// Output:
	// world, tick: 0 != 1
	// component "hp", entity 0v1, Percent: 75 != 50
}

func ExampleMigration() {
	var saved bytes.Buffer
	check(snapshot.Write(&saved, newGame().World, snapshot.Options{}))

	type Life struct{ Share, Shield float32 }
	later := game
	later.Declare = func(s *reprise.Setup[reprise.None, reprise.None]) error {
		ecs.Register[Life](s, "life")
		return nil
	}
	// doc:migration
	type lifeV2 struct{ Percent int8 }
	type lifeV3 struct{ Share float32 }

	later.Version = 3
	later.Migrations = []snapshot.Migration{
		{Version: 2, Steps: []snapshot.Step{
			snapshot.Component("hp").Rename("life"),
			snapshot.Component("life").DropField("Poison"),
		}},
		{Version: 3, Steps: []snapshot.Step{
			snapshot.Convert(snapshot.Component("life"), func(old lifeV2) (lifeV3, error) {
				return lifeV3{Share: float32(old.Percent) / 100}, nil
			}),
		}},
	}
	// doc:end
	in, err := later.Read(&saved, reprise.Options{})
	check(err)
	defer in.Close()
	fmt.Println(ecs.Read[Life](in).Get(ecs.NewQuery(in).Single()))
	// Output: {0.75 0} true
}
