// Package pool runs numbered tasks on a few goroutines without allocating.
//
// A worker starts when there is work, spins briefly for more and then exits, so
// an idle pool holds no goroutine.
package pool

import (
	"runtime"
	"runtime/debug"
	"sync"
	"sync/atomic"
	"time"

	"example.com/reprise/internal/simd"
)

// MaxSize is the most workers that a pool may have.
const MaxSize = 1024

// Waiting is counted in spins of some 20 ns.
const (
	// idleSpins keeps a worker hot: long enough to bridge the serial parts of a
	// tick, which costs less than waking a thread.
	idleSpins = 1 << 15
	// yieldSpins is how often a goroutine that waits lets others run.
	yieldSpins = 1 << 7
	// patientSpins is how long the caller waits before it yields at all. If it
	// and a worker both yield they may swap cores, and each lose its cache.
	patientSpins = 1 << 14
)

// A Panic carries a task's panic to the caller of Run.
type Panic struct {
	Value any
	Stack []byte
	task  int
}

// Capture wraps a recovered value with the panicking stack. Call it from the
// deferred function.
func Capture(value any) *Panic {
	if p, ok := value.(*Panic); ok {
		return p
	}
	if value == nil {
		value = "runtime.Goexit was called"
	}
	return &Panic{Value: value, Stack: debug.Stack()}
}

// A worker owns a contiguous share of each job, so that it meets the same
// pages in its own cache tick after tick. Others steal from it when idle.
type worker struct {
	next    atomic.Int64
	end     int64
	started atomic.Bool
	loop    func()
	_       [96]byte // one worker per cache line
}

// A Pool serves one goroutine, which is its worker 0.
type Pool struct {
	workers []worker
	task    func(worker, i int)
	used    int
	running bool

	epoch   atomic.Uint64 // odd while a job is open
	inside  atomic.Int32  // workers that may be looking at the job
	stop    atomic.Bool
	started sync.WaitGroup

	mu      sync.Mutex
	failure *Panic
}

// New returns a pool of size workers, counting the caller.
func New(size int) *Pool {
	p := &Pool{workers: make([]worker, size)}
	for id := 1; id < size; id++ {
		p.workers[id].loop = func() { p.serve(id) }
	}
	return p
}

// Size returns the number of workers.
func (p *Pool) Size() int { return len(p.workers) }

// Run calls task for every i in [0, n) and waits. If tasks panic, Run panics
// as the lowest of them did. A Run inside a task runs on that task's goroutine,
// as worker 0.
func (p *Pool) Run(n int, task func(worker, i int)) {
	if n < 2 || len(p.workers) < 2 || p.running {
		for i := range n {
			task(0, i)
		}
		return
	}
	p.task, p.used, p.running = task, min(n, len(p.workers)), true
	for id := range p.used {
		p.workers[id].next.Store(int64(n) * int64(id) / int64(p.used))
		p.workers[id].end = int64(n) * int64(id+1) / int64(p.used)
	}
	p.epoch.Add(1)
	for id := 1; id < p.used; id++ {
		if w := &p.workers[id]; !w.started.Load() && w.started.CompareAndSwap(false, true) {
			p.started.Add(1)
			go w.loop()
		}
	}
	defer p.finish()
	p.drain(0)
}

func (p *Pool) finish() {
	p.epoch.Add(1)
	for spins := 0; p.inside.Load() != 0; spins++ {
		switch {
		case spins > patientSpins+idleSpins:
			time.Sleep(50 * time.Microsecond)
		case spins > patientSpins && spins%yieldSpins == 0:
			runtime.Gosched()
		default:
			simd.Pause()
		}
	}
	p.task, p.running = nil, false
	if f := p.failure; f != nil {
		p.failure = nil
		panic(f)
	}
}

// Stop waits until no worker is left. The pool stays usable.
func (p *Pool) Stop() {
	p.stop.Store(true)
	p.started.Wait()
	p.stop.Store(false)
}

func (p *Pool) serve(id int) {
	defer p.started.Done()
	defer p.workers[id].started.Store(false)
	var seen uint64
	for spins := 0; spins < idleSpins && !p.stop.Load(); spins++ {
		if e := p.epoch.Load(); e&1 == 1 && e != seen {
			seen = e
			if p.join(id, e) {
				spins = 0
			}
		} else if spins%yieldSpins == yieldSpins-1 {
			runtime.Gosched()
		} else {
			simd.Pause()
		}
	}
}

func (p *Pool) join(id int, epoch uint64) bool {
	p.inside.Add(1)
	defer p.inside.Add(-1)
	if p.epoch.Load() != epoch || id >= p.used {
		return false
	}
	p.drain(id)
	return true
}

// drain goes on after a panic, so that which one is reported does not depend
// on timing.
func (p *Pool) drain(id int) {
	for k := range p.used {
		for !p.take(id, &p.workers[(id+k)%p.used]) {
		}
	}
}

func (p *Pool) take(id int, from *worker) (done bool) {
	var i int64
	defer func() {
		if !done {
			p.fail(int(i), Capture(recover()))
		}
	}()
	for from.next.Load() < from.end {
		if i = from.next.Add(1) - 1; i < from.end {
			p.task(id, int(i))
		}
	}
	return true
}

func (p *Pool) fail(task int, f *Panic) {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.failure == nil || task < p.failure.task {
		f.task, p.failure = task, f
	}
}
