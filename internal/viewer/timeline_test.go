package viewer

import (
	"fmt"
	"math"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

func TestWatchingChangesNoHash(t *testing.T) {
	const ticks = 70
	for name, s := range map[string]reprise.Sim{"ecosystem": ecosystemOf(400), "walkers": walkers(nil)} {
		hashes, replay := record(t, s, ticks)
		t.Run(name, func(outer *testing.T) {
			rapid.Check(outer, func(t *rapid.T) {
				memory := rapid.SampledFrom([]int64{1, 200 << 10, DefaultMemory}).Draw(t, "memory")
				v, err := New(checkedIf(outer, s, rapid.Bool().Draw(t, "check")), nil, Options{Memory: memory, Paused: true})
				require.NoError(t, err)
				if rapid.Bool().Draw(t, "replay") {
					v = replayed(outer, s, replay, memory)
				}
				tick := 0
				for range 20 {
					c := command{"seek", float64(rapid.IntRange(0, ticks).Draw(t, "to"))}
					if by := rapid.IntRange(-2, 2).Draw(t, "by"); by != 0 && tick+by <= ticks {
						c, tick = command{"step", float64(by)}, max(tick+by, 0)
					} else {
						tick = int(c.Value)
					}
					// Ticks this quick would never earn a checkpoint.
					v.line.history.work = time.Duration(rapid.IntRange(0, 1).Draw(t, "work")) * time.Hour
					f := ask(t, v, request{Commands: []command{c}, Entity: rapid.SampledFrom([]string{"", "1", "2v1"}).Draw(t, "entity")})
					require.EqualValues(t, tick, f.Tick)
					require.Equal(t, hashes[tick], f.Hash)
					require.Empty(t, f.Problems)
					if tick > 0 {
						require.Equal(t, f.Hash, f.Systems[len(f.Systems)-1].Hash)
					}
				}
			})
		})
	}
}

func TestHistoryStaysWithinItsBudgetAndCoversTheRun(t *testing.T) {
	const budget = 1 << 20
	v, err := New(instance(t, ecosystemOf(400)), nil, Options{Memory: budget, Paused: true})
	require.NoError(t, err)
	var f shown
	for tick := 1; tick <= 2000; tick += 4 {
		v.line.history.work = time.Hour
		f = at(t, v, tick, "")
		require.LessOrEqual(t, f.Memory, int64(budget))
	}
	marks := f.Checkpoints
	require.Greater(t, len(marks), 10)
	assert.Zero(t, marks[0])
	for i := 1; i < len(marks); i++ {
		assert.Less(t, marks[i]-marks[i-1], uint64(500), "%v", marks)
	}
	steps := v.line.steps
	at(t, v, int(f.Tick)-1, "")
	assert.Less(t, v.line.steps-steps, uint64(50), "a step back is short")
}

func TestPlayFollowsTheClock(t *testing.T) {
	v := paused(t, walkers(nil))
	now := time.Unix(0, 0)
	after := func(d time.Duration, commands ...command) int {
		for _, c := range commands {
			v.obey(c)
		}
		for end := now.Add(d); !now.After(end); now = now.Add(100 * time.Millisecond) {
			v.pace(now)
			v.line.settle(time.Hour)
		}
		now = now.Add(-100 * time.Millisecond)
		return int(v.line.tick())
	}
	assert.Equal(t, 0, after(time.Second))
	assert.Equal(t, 50, after(time.Second, command{Do: "play"}))
	assert.Equal(t, 250, after(time.Second, command{"speed", 4}))
	assert.Equal(t, 250, after(time.Second, command{Do: "pause"}))

	v.obey(command{"speed", flatOut})
	v.obey(command{Do: "play"})
	v.pace(now)
	v.line.move(false)
	assert.Equal(t, 252, after(0, command{Do: "pause"}), "it stops at the next tick that it can show")
}

func TestAReplayStopsAtItsEndAndPlaysAgain(t *testing.T) {
	hashes, replay := record(t, walkers(nil), 90)
	v := replayed(t, walkers(nil), replay, DefaultMemory)
	f := at(t, v, 1000, "")
	assert.Equal(t, hashes[90], f.Hash)
	assert.EqualValues(t, 10, v.line.steps, "it starts from the keyframe of tick 80")
	f = ask(t, v, request{Commands: []command{{Do: "play"}}})
	assert.True(t, f.Playing)
	assert.Zero(t, f.Tick)

	f = at(t, replayed(t, walkers(nil), replay[:len(replay)/2], DefaultMemory), 1000, "")
	assert.Equal(t, hashes[f.Tick], f.Hash)
	assert.Contains(t, f.Problems[0].Message, fmt.Sprint("cut off after tick ", f.Tick))
}

// nudge adds a system that moves entity 0v1 by what by returns.
func nudge(s *setup, by func(tick uint64) float64) {
	sys := s.System("nudge")
	pos := ecs.Write[position](sys)
	sys.Run(func(t *schedule.Tick) { pos.Get(ecs.EntityFromBits(1)).X += by(t.Tick) })
}

func TestAReplayOfOtherRulesStopsWhereItParts(t *testing.T) {
	hashes, replay := record(t, walkers(nil), 90)
	v := replayed(t, walkers(func(s *setup) { nudge(s, func(tick uint64) float64 { return float64(tick / 12) }) }), replay, DefaultMemory)
	f := at(t, v, 15, "")
	assert.EqualValues(t, 12, f.Tick)
	require.Len(t, f.Problems, 1)
	assert.Contains(t, f.Problems[0].Message, "tick 12 has hash "+f.Hash)
	assert.EqualValues(t, 50, at(t, v, 50, "").Tick)
	assert.Equal(t, hashes[11], at(t, v, 11, "").Hash)
}

func TestStateOutsideTheWorldIsReported(t *testing.T) {
	calls := 0.0
	v := paused(t, walkers(func(s *setup) { nudge(s, func(uint64) float64 { calls++; return calls }) }))
	assert.Empty(t, at(t, v, 3, "").Problems)
	f := at(t, v, 3, "0") // runs the tick again
	require.Len(t, f.Problems, 1)
	assert.Equal(t, "The simulation is not deterministic", f.Problems[0].Title)
}

func TestFaultsInTheUsersCode(t *testing.T) {
	hashes, _ := record(t, walkers(nil), 20)
	// fault runs inside a loop over a query, which a panic leaves open.
	in7 := func(s *setup, fault func(e ecs.Entity)) func() {
		all := ecs.NewQuery(s)
		return func() {
			for row := range all.Rows() {
				if s.Tick() >= 7 {
					fault(row.Entity())
				}
			}
		}
	}
	boom := func(s *setup) func() { return in7(s, func(ecs.Entity) { panic("boom") }) }
	write := func(s *setup) func() {
		pos := ecs.Write[position](s)
		return in7(s, func(e ecs.Entity) { pos.Get(e).X++ })
	}
	draw := func(fault func(*setup) func()) func(*setup) {
		return func(s *setup) { fn := fault(s); s.Draw(func(*reprise.Canvas) { fn() }) }
	}
	metric := func(fault func(*setup) func()) func(*setup) {
		return func(s *setup) { fn := fault(s); s.Metric("bad", func() float64 { fn(); return 1 }) }
	}
	for name, c := range map[string]struct {
		declare        func(*setup)
		last           int
		title, message string
	}{
		"system": {func(s *setup) {
			nudge(s, func(tick uint64) float64 { return []float64{7: 0}[tick] })
		}, 7, "Tick 8 failed", `tick 8, system "nudge": runtime error: index out of range`},
		"bot": {func(s *setup) {
			fn := boom(s)
			s.Bot(func(player int, r *rng.Rand) int8 { fn(); return wander(player, r) })
		}, 7, "Tick 8 failed", "bot of player 0: panic: boom"},
		"draw":          {draw(boom), 20, "Draw failed", "tick 20: panic: boom"},
		"metric":        {metric(boom), 20, `Metric "bad" failed`, "tick 7: panic: boom"},
		"draw writes":   {draw(write), 20, "A Draw function is switched off", "must only read"},
		"metric writes": {metric(write), 20, `Metric "bad" failed`, "must only read"},
	} {
		t.Run(name, func(t *testing.T) {
			v := paused(t, walkers(c.declare))
			f := at(t, v, 20, "")
			require.Len(t, f.Problems, 1)
			p := f.Problems[0]
			assert.Equal(t, c.title, p.Title)
			assert.Contains(t, p.Message, c.message)
			if c.message != "must only read" {
				assert.Regexp(t, `^.*\n.*timeline_test.go`, p.Stack, "the stack starts at the user's line")
			}
			assert.Equal(t, hashes[c.last], f.Hash)
			assert.Equal(t, hashes[3], at(t, v, 3, "").Hash)
			assert.Equal(t, hashes[c.last], at(t, v, 20, "1").Hash)
		})
	}
}

func TestCheckedModeFindsADrawThatWritesThroughASpan(t *testing.T) {
	v, err := New(checkedIf(t, walkers(func(s *setup) {
		pos := ecs.Read[position](s)
		q := ecs.NewQuery(s, pos)
		s.Draw(func(*reprise.Canvas) {
			for span := range q.Spans() {
				pos.Span(span)[0].X++
			}
		})
	}), true), nil, Options{Memory: DefaultMemory, Paused: true})
	require.NoError(t, err)
	at(t, v, 1, "")
	f := at(t, v, 2, "")
	require.NotEmpty(t, f.Problems)
	assert.Contains(t, f.Problems[0].Message, `"position"`)
}

func TestASeriesKeepsEveryExtreme(t *testing.T) {
	s := newSeries(100, 1)
	for tick := range uint64(10_000) {
		s.add(100+tick, []float64{map[uint64]float64{1234: 9, 1235: -9, 0: math.NaN(), 5000: math.Inf(1)}[tick]})
	}
	require.EqualValues(t, 16, s.Stride)
	require.Len(t, s.Low[0], 625)
	for i := range s.Low[0] {
		want := map[int]number{1234 / 16: 9}[i]
		assert.Equal(t, [2]number{-want, want}, [2]number{s.Low[0][i], s.High[0][i]})
	}
}
