// Package viewer shows a running simulation or a replay in a browser.
//
// One goroutine owns the instance. The page has one request under way at a time,
// which carries the user's commands and the camera and is answered with a frame,
// so a slow page or a large world lowers the frame rate and queues nothing.
package viewer

import (
	"context"
	"fmt"
	"math"
	"time"

	"example.com/reprise/clock"
	"example.com/reprise/internal/drawing"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
)

// DefaultMemory is the usual budget for checkpoints, in bytes.
const DefaultMemory = 512 << 20

const (
	maxTick            = 1<<53 - 1 // the page counts in float64
	minSpeed, maxSpeed = 0.01, 1000
	flatOut            = 0 // the speed that means as fast as possible
	maxWaiting         = 64
)

// Options adjust a Viewer.
type Options struct {
	Memory int64  // the budget for checkpoints, in bytes
	Paused bool   // do not start to play when the first page opens
	Tick   uint64 // go there first, unless it is 0
	File   string // shown as the source of the state, if not empty
}

// A Viewer serves one instance, which should have the Profile option set.
type Viewer struct {
	opts    Options
	line    *timeline
	info    info
	jobs    chan func()
	pacer   *clock.Pacer
	speed   float64
	opened  bool
	playing bool
	seeking bool // the target is the user's, not the pacer's

	sheet   drawing.Sheet
	drawers []func(*drawing.Sheet)
	costs   costs
}

// New returns a viewer of in. Its inputs come from player, which must be at its
// first tick, or if that is nil from its bot, if it has one.
func New(in *sim.Instance, player *tape.Player, opts Options) (*Viewer, error) {
	pacer, err := clock.NewPacer(in.Def.Rate, clock.PacerOptions{})
	if err != nil {
		return nil, err
	}
	v := &Viewer{opts: opts, jobs: make(chan func(), maxWaiting), pacer: pacer, speed: 1, drawers: in.Drawers}
	if err := sim.Guard(func() error { v.line = newTimeline(in, player, opts.Memory); return nil }); err != nil {
		return nil, err
	}
	if t := v.line; opts.Tick != 0 && (opts.Tick < t.first || opts.Tick > t.limit) {
		return nil, fmt.Errorf("cannot go to tick %d: there are only ticks %d to %d", opts.Tick, t.first, t.limit)
	}
	if len(v.drawers) == 0 {
		v.drawers = positionDrawers(in.Core)
	}
	v.info = v.describe()
	v.seek(opts.Tick)
	return v, nil
}

// run owns the instance until ctx ends. A tick and a job take turns, so that
// neither starves the other.
func (v *Viewer) run(ctx context.Context) {
	for ctx.Err() == nil {
		v.pace(time.Now())
		if !v.line.arrived() {
			v.line.move(false)
			select {
			case job := <-v.jobs:
				job()
			default:
			}
			continue
		}
		var due <-chan time.Time
		if v.playing {
			// Faster ticks are run in batches, of which only the last is traced.
			due = time.After(max(v.pacer.Until(time.Now()), 4*time.Millisecond))
		}
		select {
		case job := <-v.jobs:
			job()
		case <-due:
		case <-ctx.Done():
		}
	}
}

// pace moves the target on by the ticks that have fallen due.
func (v *Viewer) pace(now time.Time) {
	t := v.line
	if t.arrived() {
		v.seeking = false
	}
	if t.halted || v.playing && t.arrived() && t.target == t.limit {
		t.halted, v.playing = false, false
		t.serial++
	}
	v.pacer.SetPaused(!v.playing || v.seeking)
	due := uint64(v.pacer.Advance(now))
	switch backlog := uint64(math.Ceil(float64(t.in.Def.Rate) * v.speed / 4)); {
	case v.pacer.Paused():
	case v.speed == flatOut:
		t.target = t.limit
	case t.target <= t.tick()+backlog:
		t.target = min(t.target+due, t.limit)
	}
}

// A command is something that the user asks for.
type command struct {
	Do    string  `json:"do"`
	Value float64 `json:"value"`
}

func (c command) check() error {
	whole := c.Value == math.Trunc(c.Value) && math.Abs(c.Value) <= maxTick
	switch c.Do {
	case "play", "pause":
	case "step", "seek":
		if !whole || c.Do == "seek" && c.Value < 0 {
			return fmt.Errorf("cannot %s: %v is not a number of ticks", c.Do, c.Value)
		}
	case "speed":
		if c.Value != flatOut && (c.Value < minSpeed || c.Value > maxSpeed) {
			return fmt.Errorf("the speed must be from %v to %v, or 0 for as fast as possible, not %v", minSpeed, maxSpeed, c.Value)
		}
	default:
		return fmt.Errorf("there is no command %q", c.Do)
	}
	return nil
}

func (v *Viewer) obey(c command) {
	t := v.line
	t.serial++
	if v.playing && !v.seeking || c.Do == "pause" && t.tick() < t.target {
		t.stopSoon()
	}
	switch c.Do {
	case "play":
		if v.playing = true; t.player != nil && t.target == t.limit {
			v.seek(t.first)
		}
	case "pause":
		v.playing = false
	case "step":
		v.playing = false
		v.seek(uint64(max(float64(t.target)+c.Value, 0)))
	case "seek":
		v.seek(uint64(c.Value))
	case "speed":
		if v.speed = c.Value; c.Value != flatOut {
			_ = v.pacer.SetSpeed(c.Value) // check has allowed less than the pacer does
		}
	}
}

func (v *Viewer) seek(tick uint64) {
	v.line.target, v.seeking = min(max(tick, v.line.first), v.line.limit), true
}
