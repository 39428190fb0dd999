package reprise_test

import (
	"errors"
	"path"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

var frameFile = regexp.MustCompile(`(?m)^\t(.*\.go):\d+`)

// filesOfFailure returns the file of each frame in the stack of a bank's failure.
func filesOfFailure(t *testing.T, more func(s *bankSetup)) (files []string) {
	def := bank(more)
	def.Params.Purses = 5000 // enough for workers
	in, err := def.New(def.Params, 1, reprise.Options{Workers: 3})
	if err == nil {
		defer in.Close()
		err = in.Step()
	}
	require.Error(t, err)
	text := err.Error()
	if fault, ok := errors.AsType[*schedule.Error](err); ok {
		text = fault.Stack
	}
	for _, match := range frameFile.FindAllStringSubmatch(text, -1) {
		files = append(files, path.Base(match[1]))
	}
	return files
}

func descend(depth int) {
	if depth == 0 {
		panic("the bottom")
	}
	descend(depth - 1)
}

func TestAStackHoldsTheUsersFramesAlone(t *testing.T) {
	for name, more := range map[string]func(s *bankSetup){
		"refusal in Declare":  func(s *bankSetup) { ecs.Read[deposit](s) },
		"refusal in Populate": func(s *bankSetup) { s.Populate(func(*rng.Rand) { s.Spawn(&purse{}) }) },
		"refusal in a system": func(s *bankSetup) { s.System("x").Run(func(*schedule.Tick) { s.Spawn(purse{}) }) },
		"refusal on a worker": func(s *bankSetup) {
			sys := s.System("x")
			sys.Parallel(ecs.NewQuery(sys), func(t *schedule.Tick, _ ecs.Page) { t.Rand() })
		},
		"crash":      func(s *bankSetup) { s.System("x").Run(func(*schedule.Tick) { s.Params.Fees[1]++ }) },
		"deep stack": func(s *bankSetup) { s.System("x").Run(func(*schedule.Tick) { descend(500) }) },
	} {
		t.Run(name, func(t *testing.T) {
			files := filesOfFailure(t, more)
			require.NotEmpty(t, files)
			assert.Equal(t, "panic_test.go", files[0])
			for _, file := range files {
				assert.True(t, strings.HasSuffix(file, "_test.go"), files)
			}
		})
	}
}

func TestAStackKeepsTheLibrarysFramesWhereTheyMayBeAtFault(t *testing.T) {
	files := filesOfFailure(t, func(s *bankSetup) {
		s.System("x").Run(func(*schedule.Tick) { ecs.Reader[purse]{}.Has(ecs.Entity{}) })
	})
	assert.Contains(t, files, "component.go")
	assert.Equal(t, "panic_test.go", files[len(files)-1])

	files = filesOfFailure(t, func(s *bankSetup) { // a cycle is found when the system has returned
		sys := s.System("x")
		parents, e := ecs.Write[ecs.ChildOf](sys), ecs.EntityFromBits(1)
		sys.Run(func(*schedule.Tick) { parents.Add(e, ecs.ChildOf{Target: e}) })
	})
	assert.Contains(t, files, "step.go")
}
