package schedule_test

import (
	"errors"
	"fmt"
	"runtime"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// workers counts the goroutines that are serving a pool.
func workers() int {
	buf := make([]byte, 1<<20)
	n := 0
	for stack := range strings.SplitSeq(string(buf[:runtime.Stack(buf, true)]), "\n\n") {
		// One that has reported its end may still be on its way out.
		if strings.Contains(stack, "pool.(*Pool).serve(") && !strings.Contains(stack, "sync.(*WaitGroup)") {
			n++
		}
	}
	return n
}

func assertNoWorkers(t *testing.T) {
	t.Helper()
	assert.Eventually(t, func() bool { return workers() == 0 }, 10*time.Second, time.Millisecond)
}

func TestThePanicOfTheLowestPageIsReported(t *testing.T) {
	errLow := errors.New("low")
	for _, n := range workerCounts {
		r := newRig(t, 12*ecs.PageSize, schedule.Options{Workers: n})
		sys := r.System("fragile")
		sys.Parallel(ecs.NewQuery(sys), func(t *schedule.Tick, p ecs.Page) {
			switch page := firstOf(p).Index() / ecs.PageSize; {
			case t.Tick < 3 || page < 2:
			case page == 2:
				time.Sleep(2 * time.Millisecond) // so that it is the last to happen
				panic(errLow)
			default:
				panic(page)
			}
		})
		r.run(t, 2)
		err := r.Step()
		assert.EqualError(t, err, `tick 3, system "fragile": low`)
		assert.ErrorIs(t, err, errLow)
		var fault *schedule.Error
		require.ErrorAs(t, err, &fault)
		assert.Contains(t, fault.Stack, "TestThePanicOfTheLowestPageIsReported.func1")
		assertNoWorkers(t)
	}
}

func TestThePanicOfTheFirstSystemIsReported(t *testing.T) {
	for _, n := range workerCounts {
		r := newRig(t, crowd, schedule.Options{Workers: n})
		r.System("sound").Run(func(*schedule.Tick) {})
		r.System("first").Run(func(*schedule.Tick) {
			time.Sleep(2 * time.Millisecond)
			panic(7)
		})
		r.System("second").Run(func(*schedule.Tick) { panic(8) })
		assert.EqualError(t, r.Step(), `tick 1, system "first": panic: 7`)
		assertNoWorkers(t)
	}
}

func TestARestoreRecoversFromAPanic(t *testing.T) {
	for _, opts := range []schedule.Options{{Workers: 1}, {Workers: 3}, {Check: true}} {
		for _, where := range []string{"condition", "page", "step"} {
			build := func(fail *bool) *rig {
				r := newRig(t, crowd, opts)
				maybeFail := func(at string) {
					if *fail && at == where {
						panic(at)
					}
				}
				sys := r.System("busy")
				cmd, masses, send := ecs.NewCommands(sys), ecs.Write[mass](sys), ecs.Send[ping](sys)
				sys.When(func(*schedule.Tick) bool { maybeFail("condition"); return true }).Run(func(*schedule.Tick) {
					send.Send(ping{cmd.Spawn(route{[]int32{1}})})
					send.After(2, ping{})
				}).Parallel(ecs.NewQuery(sys, masses), func(_ *schedule.Tick, p ecs.Page) {
					for span := range p.Spans() {
						masses.Span(span)[0].Value++
					}
					cmd.In(p).Despawn(firstOf(p))
					cmd.In(p).Spawn(heat{2})
					maybeFail("page")
				}).Run(func(*schedule.Tick) { maybeFail("step") })
				r.run(t, 2)
				return r
			}
			fail := false
			r, unbroken := build(&fail), build(new(false))
			var c snapshot.Checkpoint
			c.Take(r.World)
			fail = true
			require.EqualError(t, r.Step(), fmt.Sprintf(`tick 3, system "busy": panic: %s`, where))
			fail = false
			assert.Regexp(t, `restore a checkpoint or load a snapshot: tick 3, system "busy"`, r.Step())
			assert.Equal(t, r.Len(), ecs.NewQuery(r).Count(), "the world can be read")
			r.Hash()

			c.Restore()
			r.run(t, 3)
			unbroken.run(t, 3)
			assert.Equal(t, unbroken.Hash(), r.Hash(), "%s, %+v", where, opts)
		}
	}
}

// testing.T's FailNow does this inside a system.
func TestGoexitInAPageStopsTheWorld(t *testing.T) {
	for _, n := range workerCounts {
		r := newRig(t, crowd, schedule.Options{Workers: n})
		sys := r.System("quitter")
		sys.Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) {
			if firstOf(p).Index() == ecs.PageSize*3 {
				runtime.Goexit()
			}
		})
		done := make(chan bool)
		go func() {
			defer close(done)
			assert.Error(t, r.Step())
		}()
		<-done
		assert.ErrorContains(t, r.Step(), `tick 1, system "quitter": panic: runtime.Goexit was called`)
		assertNoWorkers(t)
	}
}
