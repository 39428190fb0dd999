package replay

import (
	"errors"
	"fmt"
	"io"
	"reflect"

	"example.com/reprise"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
)

// Info describes a replay.
type Info struct {
	// First is the tick of the state that it starts from, and Last its last whole tick.
	First, Last uint64
	// Build names the target and compiler of the program that recorded it.
	Build string
	// Cut is set if the recorder was not closed, or the end of the file is missing.
	Cut bool
	// Failure, if not empty, is the error of a system in the tick after Last.
	Failure string
}

// A Player re-simulates a replay.
type Player[I any] struct{ core *tape.Player }

// Play returns a player at the start of the replay in src, which has size bytes
// and must stay open. The definition must have the name and version that were
// recorded; the parameters and the seed come from the replay.
func Play[P, I any](def *reprise.Definition[P, I], src io.ReaderAt, size int64, opts reprise.Options) (*Player[I], error) {
	t, err := tape.Open(src, size)
	if err != nil {
		return nil, wrap(err)
	}
	return play[I](def, t, opts)
}

// Open is Play for a file.
func Open[P, I any](def *reprise.Definition[P, I], path string, opts reprise.Options) (*Player[I], error) {
	t, err := tape.OpenFile(path)
	if err != nil {
		return nil, wrap(err)
	}
	return play[I](def, t, opts)
}

func play[I any](s reprise.Sim, t *tape.Tape, opts reprise.Options) (*Player[I], error) {
	var core *tape.Player
	def, err := sim.DefinitionOf(s)
	if err == nil {
		core, err = tape.NewPlayer(t, def, opts)
	}
	if err != nil {
		t.Close()
		return nil, wrap(err)
	}
	return &Player[I]{core}, nil
}

// Instance returns the simulation being played, for the host to read. It is the
// same one after a seek, so handles and queries stay valid.
func (p *Player[I]) Instance() *reprise.Instance[I] {
	return p.core.Instance.Public.(*reprise.Instance[I])
}

// Info describes the replay.
func (p *Player[I]) Info() Info {
	t := p.core.Tape
	info := Info{First: t.First, Last: t.Last, Build: t.Build, Cut: t.Ending == tape.Cut}
	if t.Ending == tape.Failed {
		info.Failure = t.Reason
	}
	return info
}

// Inputs returns the recorded inputs of a tick, in player order.
func (p *Player[I]) Inputs(tick uint64) ([]reprise.Input[I], error) {
	record, err := p.core.Tape.Tick(tick)
	if err != nil {
		return nil, wrap(err)
	}
	inputs := make([]reprise.Input[I], len(record.Inputs))
	for i, in := range record.Inputs {
		inputs[i] = reprise.Input[I]{Player: in.Player, Joined: in.Joined, Left: in.Left}
		if _, err := p.core.Instance.Def.Input.Decode(in.Value, reflect.ValueOf(&inputs[i].Value).UnsafePointer(), 1); err != nil {
			return nil, fmt.Errorf("replay: tick %d, input of player %d: %w", tick, in.Player, err)
		}
	}
	return inputs, nil
}

// Step plays the next tick and checks its hash. If that differs the error is a
// [*MismatchError], and play may go on. If a system fails it is the same as from
// the instance's Step.
//
// After the last tick the error is [io.EOF], unless the file is damaged from
// there on.
func (p *Player[I]) Step() error {
	err := p.core.Step()
	if t := p.core.Tape; t.Ending == tape.Damaged && atEnd(err) {
		return wrap(errors.New(t.Describe()))
	}
	return public(err)
}

func atEnd(err error) bool {
	return err == io.EOF //nolint:errorlint // a system's failure may wrap io.EOF too
}

// Verify steps to the end, and returns the first error but [io.EOF].
func (p *Player[I]) Verify() error {
	for {
		if err := p.Step(); atEnd(err) {
			return nil
		} else if err != nil {
			return err
		}
	}
}

// Seek goes to any tick from First to Last, forward or back, by playing from the
// nearest keyframe. It also undoes a mismatch, a failed tick or a host's changes.
func (p *Player[I]) Seek(tick uint64) error { return public(p.core.Seek(tick)) }

// Close closes the instance, and a file that Open opened.
func (p *Player[I]) Close() error {
	p.core.Instance.Close()
	return wrap(p.core.Tape.Close())
}

func public(err error) error {
	if m := (*tape.Mismatch)(nil); errors.As(err, &m) {
		return (*MismatchError)(m)
	}
	return err
}
