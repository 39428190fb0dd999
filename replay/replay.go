// Package replay records a simulation as it runs, and plays it again.
//
// A replay is the state that it starts from, each tick's inputs and hash, and a
// keyframe (a snapshot) now and then. Step through a [Recorder] to make one. A
// [Player] re-simulates it, checks every hash, and seeks to any tick.
//
// Each tick reaches the file before Step returns, so a recording that is killed
// plays up to its last whole tick. One in which a system panicked ends with the
// inputs that make it panic again.
//
// docs/replays.md is the guide, and docs/replay-format.md specifies the file.
package replay

import (
	"fmt"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/tape"
)

// A MismatchError says that a tick did not turn out as it was recorded: the
// simulation is not deterministic, or its code has changed.
type MismatchError struct {
	Tick          uint64
	Recorded, Got ecs.Hash
	// Failure, if not empty, is how the tick failed when it was recorded. It did
	// not fail this time, and Recorded is zero.
	Failure string
}

func (e *MismatchError) Error() string { return "replay: " + (*tape.Mismatch)(e).Error() }

func wrap(err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("replay: %w", err)
}
