package tape

import (
	"errors"
	"fmt"
	"io"
	"strings"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/image"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

// A Mismatch says that a tick did not turn out as it was recorded.
type Mismatch struct {
	Tick          uint64
	Recorded, Got ecs.Hash
	Failure       string // if not empty, the tick failed like this when recorded, and Recorded is zero
}

func (m *Mismatch) Error() string {
	if m.Failure != "" {
		return fmt.Sprintf("tick %d ran through, but it failed when it was recorded: %s", m.Tick, m.Failure)
	}
	return fmt.Sprintf("tick %d has hash %v, but %v was recorded", m.Tick, m.Got, m.Recorded)
}

// A Player re-simulates a tape. Its instance stays the same one through every
// seek, so handles made from it stay valid.
type Player struct {
	Tape     *Tape
	Instance *sim.Instance
}

// Admit says why def cannot play the tape. Migrations do not help: other rules
// would give other hashes.
func (t *Header) Admit(def *sim.Definition) error {
	switch {
	case t.Name != def.Name:
		return fmt.Errorf("the replay is of %q, not of %q", t.Name, def.Name)
	case t.Version != def.Version:
		return fmt.Errorf("the replay is of version %d of %q, and this program has version %d; play it with the program that recorded it", t.Version, t.Name, def.Version)
	case t.Rate != def.Rate || t.Players > def.Players:
		return t.changed(fmt.Sprintf("a rate of %d and %d players, not %d and %d", t.Rate, t.Players, def.Rate, def.Players))
	case !t.Input.Equal(def.Input.Schema):
		return t.changed(fmt.Sprintf("inputs of type %v, not %v", t.Input, def.Input.Schema))
	}
	return nil
}

func (t *Header) changed(what string) error {
	return fmt.Errorf("%q has changed since the replay was recorded, though its Version is still %d: the replay has %s; play it with the program that recorded it", t.Name, t.Version, what)
}

// NewPlayer returns a player at the tape's first tick. Close its instance.
func NewPlayer(t *Tape, def *sim.Definition, opts schedule.Options) (*Player, error) {
	if err := t.Admit(def); err != nil {
		return nil, err
	}
	k := t.Keyframes[0]
	in, err := def.Read(t.Snapshot(k), opts)
	if errors.Is(err, image.ErrMigrate) { // which is no cure for a replay
		cause := err.Error()
		return nil, t.changed("other types: " + cause[:strings.LastIndex(cause, "; ")])
	} else if err != nil {
		return nil, fmt.Errorf("the keyframe of tick %d: %w", k.Tick, err)
	}
	p := &Player{Tape: t, Instance: in}
	if err := p.loaded(k); err != nil {
		in.Close()
		return nil, err
	}
	return p, nil
}

func (p *Player) loaded(k Keyframe) error {
	if p.Instance.Core.Tick != k.Tick || p.Instance.World.Hash() != k.Hash {
		return p.Tape.changed("other types in its state or parameters")
	}
	return nil
}

// Step plays the next tick and checks its hash. The error is io.EOF after the
// last tick, a *Mismatch if the tick turned out otherwise (play may go on), and
// the system's if it failed, as the last tick of a tape that ends Failed should.
func (p *Player) Step() error { return p.StepWith((*sim.Instance).Step) }

// StepWith is Step with another way to run the tick, such as (*trace.Trace).Record.
func (p *Player) StepWith(step func(*sim.Instance, []sim.Input) error) error {
	t, in := p.Tape, p.Instance
	if in.Core.Tick >= t.End() {
		return io.EOF
	}
	tick, err := t.Tick(in.Core.Tick + 1)
	if err != nil {
		return err
	}
	if err := step(in, tick.Inputs); err != nil {
		return err
	}
	if got := in.World.Hash(); tick.Tick > t.Last {
		return &Mismatch{Tick: tick.Tick, Got: got, Failure: t.Reason}
	} else if got != tick.Hash {
		return &Mismatch{Tick: tick.Tick, Recorded: tick.Hash, Got: got}
	}
	return nil
}

// Verify plays on to the end, and returns the first error but io.EOF.
func (p *Player) Verify() error { return p.playTo(p.Tape.End()) }

func (p *Player) playTo(tick uint64) error {
	for p.Instance.Core.Tick < tick {
		if err := p.Step(); err != nil {
			return err
		}
	}
	return nil
}

// Seek goes to a tick from First to Last, by way of the nearest keyframe unless
// the instance is nearer. It checks the ticks that it plays, and stops at an error.
func (p *Player) Seek(tick uint64) error {
	if err := p.Approach(tick); err != nil {
		return err
	}
	return p.playTo(tick)
}

// Approach is the quick part of Seek, for a caller that wants to play the rest
// itself: it leaves the instance in a recorded state that is not after tick.
func (p *Player) Approach(tick uint64) error {
	t, in := p.Tape, p.Instance
	if tick < t.First || tick > t.Last {
		return t.outside(tick)
	}
	k := t.Before(tick)
	if now := in.Core.Tick; now >= k.Tick && now <= tick && in.Core.Ready() == nil {
		if hash, err := t.Hash(now); err != nil || hash == in.World.Hash() {
			return err
		}
	}
	if err := in.Load(t.Snapshot(k)); err != nil {
		return fmt.Errorf("the keyframe of tick %d: %w", k.Tick, err)
	}
	return p.loaded(k)
}
