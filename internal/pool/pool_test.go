package pool

import (
	"runtime"
	"slices"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func (p *Pool) serving() (n int) {
	for i := range p.workers {
		if p.workers[i].started.Load() {
			n++
		}
	}
	return n
}

// The counters are plain, so the race detector checks that jobs do not overlap
// and that no two goroutines are one worker.
func TestEachTaskRunsOnce(t *testing.T) {
	for _, size := range []int{1, 2, 3, 8, 64} {
		p := New(size)
		byWorker, total := make([]int, size), 0
		for job := range 300 {
			n := job * 7 % 101
			runs := make([]int, n)
			p.Run(n, func(worker, i int) {
				runs[i]++
				byWorker[worker]++
				if i == 3 {
					runtime.Gosched()
				}
			})
			require.Equal(t, slices.Repeat([]int{1}, n), runs)
			if total += n; job%50 == 0 {
				p.Stop()
			}
		}
		p.Stop()
		assert.Zero(t, p.serving())
		for _, n := range byWorker {
			total -= n
		}
		assert.Zero(t, total)
	}
}

func TestASlowWorkersShareIsStolen(t *testing.T) {
	p := New(2)
	defer p.Stop()
	var done atomic.Int32
	p.Run(100, func(_, i int) {
		if i == 0 {
			assert.Eventually(t, func() bool { return done.Load() == 99 }, time.Minute, 100*time.Microsecond)
		}
		done.Add(1)
	})
}

func TestIdleWorkersExit(t *testing.T) {
	p := New(4)
	p.Run(4, func(int, int) {})
	assert.Eventually(t, func() bool { return p.serving() == 0 }, time.Minute, time.Millisecond)
}

func TestARunInsideATask(t *testing.T) {
	p := New(3)
	defer p.Stop()
	var runs [4][5]int
	p.Run(4, func(_, i int) { p.Run(5, func(_, j int) { runs[i][j]++ }) })
	for _, row := range runs {
		assert.Equal(t, [5]int{1, 1, 1, 1, 1}, row)
	}
}

func TestTheLowestPanicWins(t *testing.T) {
	for _, size := range []int{1, 2, 8} {
		p := New(size)
		for lowest := range 20 {
			func() {
				defer func() { assert.Equal(t, lowest, Capture(recover()).Value) }()
				p.Run(20, func(_, i int) {
					if i >= lowest {
						panic(i)
					}
				})
			}()
		}
		assert.NotPanics(t, func() { p.Run(20, func(int, int) {}) })
		p.Stop()
	}
}

func TestRunDoesNotAllocate(t *testing.T) {
	p := New(4)
	defer p.Stop()
	task := func(int, int) {}
	assert.Zero(t, testing.AllocsPerRun(200, func() { p.Run(16, task) }))
}
