package synctest

import (
	"context"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

func run(ctx context.Context, d *testgame.Definition, ticks uint64) error {
	return Run(ctx, Config{Def: testgame.Core(d), Params: &d.Params, Seed: 1, Ticks: ticks, Workers: []int{1, 3}})
}

func failure(t *testing.T, d *testgame.Definition) *Failure {
	var f *Failure
	require.ErrorAs(t, run(t.Context(), d, 40), &f)
	return f
}

func TestASoundGamePasses(t *testing.T) {
	for _, params := range []testgame.Params{{Rocks: 5, Gain: 1, Bot: true}, {Rocks: 3000, Gain: 1}} {
		game := testgame.New()
		game.Params = params
		assert.NoError(t, run(t.Context(), game, 40))
	}
}

// Whichever single step goes wrong, in whichever instance, the report must be of that step.
func TestAFaultThatStrikesOnceIsNamed(t *testing.T) {
	for _, rocks := range []int{5, 2100} {
		calls, strike := 0, 0
		game := testgame.New(testgame.At(6, func() int64 {
			if calls++; calls == strike {
				return 1
			}
			return 0
		}))
		game.Params.Rocks, game.Params.Gain = rocks, 0
		require.NoError(t, run(t.Context(), game, 14))
		total, missed, untraced := calls, 0, 0
		for strike = 1; strike <= total; strike++ {
			calls = 0
			err := run(t.Context(), game, 14)
			if err == nil {
				missed++
				continue
			}
			var f *Failure
			require.ErrorAs(t, err, &f)
			assert.EqualValues(t, 6, f.Report.Tick)
			if f.Advice == adviceSideBySide {
				assert.Empty(t, f.Report.System, "an untraced step must blame no one")
				untraced++
			} else {
				assert.Equal(t, "planted", f.Report.System)
			}
			assert.Equal(t, "Spare", f.Report.Diff.Differences[0].Path)
		}
		assert.Equal(t, 1, missed, "only the step with mispredicted inputs is thrown away")
		assert.Equal(t, rocks/engine.MinParallelRows, untraced)
	}
}

func TestEveryDepthIsRolledBack(t *testing.T) {
	depths := map[uint64]bool{}
	game := testgame.New(func(s *testgame.Setup) {
		var last uint64
		s.System("watch").Run(func(t *schedule.Tick) {
			if t.Tick <= last {
				depths[last-t.Tick+1] = true
			}
			last = t.Tick
		})
	})
	require.NoError(t, run(t.Context(), game, 16))
	assert.Equal(t, map[uint64]bool{1: true, 2: true, 3: true, 4: true, 5: true, 6: true, 7: true, 8: true}, depths)
}

func TestEachCheckFindsItsFault(t *testing.T) {
	for check, fault := range map[string]func(*testgame.Setup){
		"3 workers, not 1": func(s *testgame.Setup) {
			testgame.At(9, func() int64 { return int64(bridge.World(s.World).Pool.Size()) })(s)
		},
		"rolling back": func(s *testgame.Setup) {
			var count int64
			testgame.At(9, func() int64 { count++; return count })(s)
		},
		"saving at tick 0": func(s *testgame.Setup) {
			var set int64
			s.Populate(func(*rng.Rand) { set = 1 })
			testgame.Plant(func(*schedule.Tick) int64 { return set })(s)
		},
		"saving at tick 16": func(s *testgame.Setup) {
			var seen [64]int64
			testgame.Plant(func(t *schedule.Tick) int64 { seen[t.Tick] = 1; return seen[3] * int64(t.Tick/20) })(s)
		},
	} {
		f := failure(t, testgame.New(fault))
		assert.Contains(t, f.Check, check)
		assert.Equal(t, "planted", f.Report.System, check)
	}
}

func TestMispredictionFindsStateKeptFromInputs(t *testing.T) {
	f := failure(t, testgame.New(func(s *testgame.Setup) {
		first := map[uint64]int64{}
		testgame.Plant(func(t *schedule.Tick) int64 {
			if _, ok := first[t.Tick]; !ok {
				first[t.Tick] = int64(s.Inputs()[0].Value.Push)
			}
			return first[t.Tick]
		})(s)
	}))
	assert.Contains(t, f.Check, "rolling back")
}

func TestPopulateAndBotAreChecked(t *testing.T) {
	var n int8
	f := failure(t, testgame.New(func(s *testgame.Setup) {
		s.Populate(func(*rng.Rand) { n++; s.Spawn(testgame.Rock{Spare: int64(n)}) })
	}))
	assert.Contains(t, f.Error(), "Populate made another world\n  component \"rock\", entity 0v1, Spare: 1 != 2")

	game := testgame.New(func(s *testgame.Setup) {
		s.Bot(func(int, *rng.Rand) testgame.Input { n++; return testgame.Input{Push: n} })
	})
	game.Params.Bot = false
	assert.Contains(t, failure(t, game).Error(), "The bot must")
}

func TestAStrayWriteIsTracedToItsSystem(t *testing.T) {
	type mark struct{ N int }
	f := failure(t, testgame.New(func(s *testgame.Setup) {
		ecs.Register[mark](s, "mark")
		s.Populate(func(*rng.Rand) { s.Spawn(mark{}) })
		sys := s.System("stray")
		marks := ecs.Read[mark](sys)
		all := ecs.NewQuery(sys, marks)
		sys.Run(func(*schedule.Tick) {
			for span := range all.Spans() {
				marks.Span(span)[0].N++
			}
		})
	}))
	assert.Contains(t, f.Error(), `system "stray"`)
}

func TestPanicsAndInterruptsAreNotDifferences(t *testing.T) {
	var failed *schedule.Error
	require.ErrorAs(t, run(t.Context(), testgame.New(testgame.At(4, func() int64 { panic("no") })), 9), &failed)
	assert.Equal(t, "planted", failed.System)

	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	assert.ErrorIs(t, run(ctx, testgame.New(testgame.At(4, func() int64 { cancel(); return 0 })), 1<<40), context.Canceled)
}
