package schedule

import (
	"cmp"
	"fmt"
	"time"

	"example.com/reprise/clock"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/pool"
	"example.com/reprise/internal/stack"
)

// An Error says that a system panicked or failed a check. The world is then
// part-way through the tick: it can be read, but must be restored before it
// steps again.
type Error struct {
	Tick   uint64
	System string // empty if the fault arose between ticks
	Err    error
	Stack  string // of the panic, within the system; empty for a failed check
}

func (e *Error) Error() string {
	if e.System == "" {
		return fmt.Sprintf("tick %d, before the first system: %v", e.Tick, e.Err)
	}
	return fmt.Sprintf("tick %d, system %q: %v", e.Tick, e.System, e.Err)
}

// Unwrap returns Err.
func (e *Error) Unwrap() error { return e.Err }

// Step runs one tick. If a system fails, the error is an [*Error].
func (s *Schedule) Step() error { return s.Trace(nil) }

// Trace is Step with a call of after when each system that is due has ended, and
// may be read or hashed. The systems do not run side by side.
func (s *Schedule) Trace(after func(system string)) (err error) {
	w := s.world
	if err := w.CanStep(); err != nil {
		return fmt.Errorf("schedule: cannot step: %w", err)
	}
	if s.batches == nil {
		s.plan()
	}
	done := false
	defer func() {
		if !done {
			err = s.fail(pool.Capture(recover()))
		}
	}()
	s.current = nil
	w.BeginTick()
	w.Host.Leave()
	if after == nil && s.checker == nil && w.Len >= engine.MinParallelRows && w.Pool.Size() > 1 {
		for _, batch := range s.batches {
			s.runBatch(batch)
		}
	} else if err := s.runInTurn(after); err != nil {
		done = true
		return s.abort(&Error{Err: err})
	}
	w.Host.Enter()
	done = true
	return nil
}

func (s *Schedule) runInTurn(after func(string)) error {
	w := s.world
	if s.checker != nil {
		if err := cmp.Or(s.checker.Writes(), s.checker.Values()); err != nil {
			return err
		}
	}
	for _, sys := range s.systems {
		if !sys.due(w.Tick) {
			continue
		}
		s.current = sys
		s.run(sys)
		if s.checker != nil {
			if err := s.checker.Writes(); err != nil {
				return err
			}
		}
		s.commit(sys)
		if s.checker != nil {
			if err := s.checker.Values(); err != nil {
				return err
			}
		}
		if after != nil {
			w.Host.Enter()
			w.After = sys.core.Name
			after(sys.core.Name)
			w.After = ""
			w.Host.Leave()
		}
	}
	return nil
}

// runBatch runs systems that cannot see each other's effects. One that has
// parallel loops gets all the workers; the others between those get one each.
func (s *Schedule) runBatch(batch []*System) {
	for len(batch) > 0 {
		s.side = s.side[:0]
		for len(batch) > 0 && (len(s.side) == 0 || !s.side[0].wide && !batch[0].wide) {
			if batch[0].due(s.world.Tick) {
				s.side = append(s.side, batch[0])
			}
			batch = batch[1:]
		}
		s.world.Pool.Run(len(s.side), s.runSide)
		for _, sys := range s.side {
			s.current = sys
			s.commit(sys)
		}
	}
}

// runBeside names the system in a panic, as several may be running.
func (s *Schedule) runBeside(sys *System) {
	done := false
	defer func() {
		if !done {
			p := pool.Capture(recover())
			p.Value = blamed{sys, p.Value}
			panic(p)
		}
	}()
	s.run(sys)
	done = true
}

type blamed struct {
	system *System
	value  any
}

func (s *Schedule) run(sys *System) {
	if s.profile {
		defer sys.cost.add(time.Now())
	}
	sys.run(clock.Time{Tick: s.world.Tick, Rate: s.rate})
}

func (s *Schedule) commit(sys *System) {
	if s.profile {
		defer sys.cost.add(time.Now())
	}
	if sys.ran {
		sys.cost.Runs++
		sys.core.Commit()
	} else {
		sys.core.Apply()
	}
}

func (c *Cost) add(start time.Time) { c.Total += time.Since(start) }

func (s *Schedule) fail(p *pool.Panic) error {
	value := p.Value
	if b, ok := value.(blamed); ok {
		s.current, value = b.system, b.value
	}
	err, ok := value.(error)
	if !ok {
		err = fmt.Errorf("panic: %v", value)
	}
	return s.abort(&Error{Err: err, Stack: stack.Trim(p.Stack, value)})
}

func (s *Schedule) abort(e *Error) error {
	w := s.world
	if e.Tick = w.Tick; s.current != nil {
		e.System = s.current.core.Name
	}
	w.Pool.Stop()
	w.Abort()
	w.Failed = e
	return e
}
