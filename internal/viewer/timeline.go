package viewer

import (
	"errors"
	"fmt"
	"math"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/snapshot"
)

// A timeline brings an instance to any tick, a step at a time. It goes back by
// restoring an earlier state and simulating from there.
type timeline struct {
	in     *sim.Instance
	player *tape.Player // nil unless this is a replay

	first, limit uint64 // the ticks that can be shown
	reached      uint64 // the furthest so far, or a replay's last
	target       uint64
	watch        engine.ID // the entity that traces follow

	hash   ecs.Hash // of the present state
	trace  *trace   // of the present tick, if it was traced
	broken bool     // the present state is not one of the run's
	halted bool     // something has happened that should stop play
	serial uint64   // grows whenever a frame would differ
	steps  uint64   // how many ticks have been run

	history history
	before  snapshot.Checkpoint // the start of the latest traced tick
	latest  *trace              // that tick, or nil

	series   series
	measured uint64    // the metrics of all ticks before this one are in series
	values   []float64 // the metrics of the present tick, or empty
	silenced []bool    // by metric: it wrote to the world

	problems problems
	mismatch uint64 // the earliest tick known to differ from the replay, or 0
}

func newTimeline(in *sim.Instance, player *tape.Player, memory int64) *timeline {
	first := in.Core.Tick
	t := &timeline{
		in: in, player: player, first: first, limit: max(first, maxTick), reached: first, target: first, measured: first,
		hash: in.World.Hash(), history: history{world: in.World, budget: memory},
		series: newSeries(first, min(len(in.Metrics), maxPlots)), silenced: make([]bool, len(in.Metrics)),
	}
	if player != nil {
		t.limit, t.reached = player.Tape.End(), player.Tape.Last
		if ending := player.Tape.Ending; ending != tape.Closed {
			t.problems.report("The replay is incomplete", errors.New(player.Tape.Describe()))
		}
	}
	t.history.take(t.hash, first)
	t.measure()
	return t
}

func (t *timeline) tick() uint64 { return t.in.Core.Tick }

// showable reports whether all that a frame needs is known of the present tick.
func (t *timeline) showable() bool {
	return !t.broken && (t.tick() == t.first || t.trace != nil && t.trace.watch == t.watch)
}

func (t *timeline) arrived() bool { return t.tick() == t.target && t.showable() }

// stopSoon makes the nearest tick that can be shown the target.
func (t *timeline) stopSoon() {
	if t.showable() {
		t.target = t.tick()
	} else {
		t.target = min(t.tick()+1, t.target)
	}
}

// settle works towards the target for a while, and ends at a showable tick.
func (t *timeline) settle(patience time.Duration) {
	for start := time.Now(); !t.arrived() && time.Since(start) < patience; {
		t.move(false)
	}
	for !t.showable() {
		t.move(true)
	}
}

// move runs at most one tick towards the target. The target's own tick is always
// traced, and with traced set so is any other.
func (t *timeline) move(traced bool) {
	t.serial++
	t.approach(max(t.target, t.first+1) - 1)
	if t.tick() < t.target && !t.broken {
		t.step(traced || t.tick()+1 == t.target)
	}
}

// approach goes to the latest state at hand that is not after tick.
func (t *timeline) approach(tick uint64) {
	best := &t.history.before(tick).Checkpoint
	if t.latest != nil && t.before.Tick() <= tick && t.before.Tick() > best.Tick() {
		best = &t.before
	}
	if t.broken || t.tick() > tick || t.tick() < best.Tick() {
		best.Restore()
		t.jumped()
	}
	// Keyframes after a mismatch belong to another run than the one on show.
	if t.player == nil || t.mismatch != 0 && t.mismatch <= tick {
		return
	}
	if k := t.player.Tape.Before(tick); k.Tick > t.tick() {
		if err := t.player.Approach(tick); err != nil {
			t.fail(k.Tick, "A keyframe cannot be read", err)
			return
		}
		t.jumped()
		t.history.take(t.hash, t.target)
	}
}

func (t *timeline) jumped() {
	t.hash, t.trace, t.broken, t.values, t.history.work = t.in.World.Hash(), nil, false, t.values[:0], 0
}

func (t *timeline) step(traced bool) {
	start, tick := time.Now(), t.tick()+1
	known, isKnown := t.known(tick)
	t.trace, t.values = nil, t.values[:0]
	t.steps++
	err := sim.Guard(func() error {
		if !traced {
			return t.play((*sim.Instance).Step)
		}
		t.before.Take(t.in.World)
		t.trace = newTrace(t.in, t.watch)
		t.latest = t.trace
		return t.play(t.trace.run)
	})
	if err != nil {
		t.fail(tick, fmt.Sprintf("Tick %d failed", tick), err)
		return
	}
	if isKnown && known != t.hash && tick != t.mismatch {
		t.problems.report("The simulation is not deterministic", fmt.Errorf(
			"tick %d had hash %v, and now has %v; look for state kept outside the world, with the synctest command and reprise-vet", tick, known, t.hash))
		t.history.dropFrom(tick)
	}
	t.reached = max(t.reached, tick)
	t.history.offer(t.hash, time.Since(start), t.target)
	if tick >= t.measured {
		t.measure()
	}
}

// known returns the hash that a tick had when it was run before, if that was kept.
func (t *timeline) known(tick uint64) (ecs.Hash, bool) {
	if t.latest != nil && t.latest.tick == tick {
		return t.latest.hash, true
	}
	m := t.history.before(tick)
	return m.hash, m.Tick() == tick
}

// play gives run the next tick's inputs.
func (t *timeline) play(run func(*sim.Instance, []sim.Input) error) (err error) {
	if t.player != nil {
		err = t.player.StepWith(run)
	} else if inputs, botErr := t.in.BotInputs(); botErr != nil {
		return botErr
	} else {
		err = run(t.in, inputs)
	}
	if m := (*tape.Mismatch)(nil); errors.As(err, &m) {
		if t.mismatch == 0 || m.Tick < t.mismatch {
			const title = "The replay has gone out of sync"
			t.problems.forget(title)
			t.problems.report(title, err)
			t.mismatch, t.target, t.halted = m.Tick, m.Tick, true
			t.latest = t.trace // any other may have come from a later keyframe
			t.history.dropFrom(m.Tick)
		}
	} else if err != nil {
		return err
	}
	t.hash = t.in.World.Hash()
	return nil
}

// fail ends the timeline before a tick that cannot be had.
func (t *timeline) fail(tick uint64, title string, err error) {
	t.problems.report(title, err)
	t.in.Core.Abort() // a bot may have panicked inside a loop
	t.limit, t.broken, t.halted, t.trace, t.latest = tick-1, true, true, nil, nil
	t.target, t.reached = min(t.target, t.limit), min(t.reached, t.limit)
	t.history.dropFrom(tick)
}

var errWrote = errors.New("it changed the world, but must only read; the change has been undone, and it will not be called again")

// observe calls user code that must only read. If it does write, the error is
// errWrote and the present state is broken.
func (t *timeline) observe(fn func()) error {
	err := sim.Guard(func() error { fn(); return nil })
	if err != nil {
		t.in.Core.Abort() // ends the loops that the panic left open
	}
	if sim.Guard(func() error { t.broken = t.in.World.Hash() != t.hash; return nil }) != nil || t.broken {
		t.broken = true
		return errWrote
	}
	return err
}

// measure reads the metrics of the present tick. One that fails counts as NaN.
func (t *timeline) measure() {
	t.values = t.values[:0]
	for i, m := range t.in.Metrics {
		value := math.NaN()
		if !t.silenced[i] {
			if err := t.observe(func() { value = m.Value() }); err != nil {
				t.problems.report(fmt.Sprintf("Metric %q failed", m.Name), fmt.Errorf("tick %d: %w", t.tick(), err))
			}
		}
		if t.broken {
			t.silenced[i], t.values = true, t.values[:0]
			return
		}
		t.values = append(t.values, value)
	}
	t.series.add(t.tick(), t.values)
	if t.tick() == t.measured {
		t.measured++
	}
}
