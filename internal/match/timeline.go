package match

import (
	"bytes"
	"errors"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/snapshot"
)

// maxNewTicks bounds how far one Advance gets, so that a client that is catching
// up still sends and draws.
const maxNewTicks = 64

// A timeline is the ticks that a client has run: confirmed ones, and then up to a
// window of predicted ones. The ring has each, back to the last agreed hash.
type timeline struct {
	// Alpha is how far the shown time is from the instance's tick to the next.
	Alpha float64

	ring      *snapshot.Ring
	base      uint64 // the tick of the snapshot
	agreed    uint64 // the last whose hash was the server's
	confirmed uint64
	suspect   uint64        // the one whose hash was not, while tracing
	guessed   [][]sim.Input // the inputs of predicted ticks, by tick modulo the length
	failed    bool          // the next tick failed, and is not tried again with the same inputs
	hashOf    func() ecs.Hash

	own  []timedInput // by tick modulo the length
	made uint64       // the last tick in own
}

// Confirmed returns the last tick that was run with the server's inputs.
func (c *Client) Confirmed() uint64 { return c.confirmed }

// Delay returns the present number of ticks from making an input to running it.
func (c *Client) Delay() int {
	if c.in == nil || c.made < c.in.Core.Tick {
		return 0
	}
	return int(c.made - c.in.Core.Tick)
}

func (c *Client) ownInput(tick uint64) ([]byte, bool) {
	in := c.own[tick%uint64(len(c.own))]
	return in.value, in.tick == tick && tick != 0
}

func (c *Client) guess(tick uint64) *[]sim.Input { return &c.guessed[tick%uint64(len(c.guessed))] }

// simulate confirms what it can, rolls back at the first wrong prediction, and
// runs on to target. It does not leave the instance at an earlier tick than it
// found it, unless a system fails.
func (c *Client) simulate(now time.Duration, target uint64) {
	core := c.in.Core
	shown := core.Tick
	for c.confirmed < min(core.Tick, c.have) {
		f := c.frames.at(c.confirmed + 1)
		if !sameInputs(f.inputs, *c.guess(f.tick)) {
			depth := int(shown - c.confirmed)
			c.Stats.Rollbacks++
			c.Stats.Depth, c.Stats.MaxDepth = depth, max(depth, c.Stats.MaxDepth)
			c.ring.Restore(c.confirmed)
		} else if !c.confirm(now, f) {
			return
		}
	}
	if c.final != nil { // nothing after the last frame happened
		if core.Tick > c.confirmed {
			c.ring.Restore(c.confirmed)
		}
		shown = min(shown, c.have)
	}
	target = min(max(target, shown), shown+maxNewTicks)
	for tick := core.Tick + 1; tick <= target; tick++ {
		switch {
		case tick <= c.have && tick == c.confirmed+1:
			f := c.frames.at(tick)
			if !c.step(f.inputs, true) {
				c.diverge(tick)
				return
			}
			if !c.confirm(now, f) {
				return
			}
		case tick > c.confirmed+uint64(c.cfg.Window) || c.confirmed == c.base || c.failed:
			return
		default:
			// A system may fail on inputs that never happen; the server's decide.
			if *c.guess(tick) = c.predict(tick); !c.step(*c.guess(tick), false) {
				return
			}
		}
	}
}

func (c *Client) step(inputs []sim.Input, final bool) bool {
	tick := c.in.Core.Tick + 1
	if c.failed = c.in.Step(inputs) != nil; c.failed {
		c.ring.Restore(tick - 1)
		c.ring.Take() // drops the checkpoints of undone ticks
		return false
	}
	if final && tick%c.hashEvery == 0 {
		c.in.World.Hash() // the world hashes faster than its checkpoint
	}
	c.ring.Take()
	if c.cfg.OnStep != nil {
		c.cfg.OnStep(tick, final)
	}
	return true
}

// confirm makes the latest run of f's tick stand, unless its hash is wrong.
func (c *Client) confirm(now time.Duration, f *frame) bool {
	if f.hashed != (f.tick%c.hashEvery == 0) {
		c.Leave(errors.New("the server does not keep to its hash interval"))
		return false
	}
	if f.hashed {
		if c.ring.At(f.tick).Hash() != f.hash {
			c.diverge(f.tick)
			return false
		}
		c.agreed = f.tick
		c.Stats.Checked++
	}
	c.confirmed, c.failed = f.tick, false
	if sent, ok := c.ownInput(f.tick); ok {
		for _, in := range f.inputs {
			if in.Player == c.player && !in.Left && !bytes.Equal(in.Value, sent) {
				c.Stats.Late++
				c.pacer.trouble(now)
			}
		}
	}
	if c.cfg.OnConfirm != nil {
		c.cfg.OnConfirm(f.tick, f.inputs, c.hashOf)
	}
	return true
}

func (c *Client) diverge(tick uint64) {
	if c.phase == playing {
		c.mismatch(tick)
		return
	}
	c.Stats.Desyncs++
	c.Leave(errors.New("the client is out of step with a match that has ended"))
}

// predict guesses that everyone else stays, and does what they last did.
func (c *Client) predict(tick uint64) []sim.Input {
	if f := c.frames.at(tick); f != nil {
		return f.inputs
	}
	before := *c.guess(tick - 1)
	if tick-1 == c.confirmed {
		before = c.frames.at(c.confirmed).inputs
	}
	own, ok := c.ownInput(tick)
	var room [MaxPlayers]sim.Input
	inputs := room[:0]
	for _, in := range before {
		if in.Joined = false; ok && in.Player == c.player {
			in.Value = own
		}
		if !in.Left {
			inputs = append(inputs, in)
		}
	}
	if sameInputs(inputs, before) {
		return before
	}
	return append([]sim.Input(nil), inputs...)
}
