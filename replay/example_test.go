package replay_test

import (
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/replay"
	"example.com/reprise/schedule"
)

type score int

// counter adds up what its one player sends.
var counter = reprise.Definition[reprise.None, int]{
	Name: "counter", Rate: 60, Players: 1,
	Declare: func(s *reprise.Setup[reprise.None, int]) error {
		ecs.RegisterResource[score](s, "score")
		sys := s.System("add")
		total := ecs.WriteResource[score](sys)
		sys.Run(func(*schedule.Tick) {
			for _, in := range s.Inputs() {
				*total.Get() += score(in.Value)
			}
		})
		return nil
	},
}

// doc:record
func recordMatch(in *reprise.Instance[int], path string) error {
	rec, err := replay.Create(path, in, replay.Options{})
	if err != nil {
		return err
	}
	for n := 1; n <= 100 && err == nil; n++ {
		err = rec.Step(reprise.Input[int]{Player: 0, Value: n})
	}
	return errors.Join(err, rec.Close())
}

// doc:end

// doc:play
func watchMatch(path string) error {
	player, err := replay.Open(&counter, path, reprise.Options{})
	if err != nil {
		return err
	}
	defer player.Close()
	total := ecs.ReadResource[score](player.Instance())
	if err := player.Verify(); err != nil {
		return err
	}
	fmt.Println("at the end:", total.Get())
	if err := player.Seek(10); err != nil {
		return err
	}
	fmt.Println("at tick 10:", total.Get())
	return nil
}

// doc:end

func Example() {
	dir, err := os.MkdirTemp("", "replay")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	in, err := counter.New(reprise.None{}, 1, reprise.Options{})
	if err != nil {
		panic(err)
	}
	defer in.Close()
	path := filepath.Join(dir, "match.replay")
	if err := errors.Join(recordMatch(in, path), watchMatch(path)); err != nil {
		panic(err)
	}
	// Output:
	// at the end: 5050
	// at tick 10: 55
}
