package snapshot

import (
	"errors"
	"fmt"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/image"
)

// A State is a world as it is now, a checkpoint, or a snapshot that has been
// read. A world may be used between ticks, and between two systems of a trace.
type State interface {
	*ecs.World | *Checkpoint | *File
}

var errEmpty = errors.New("the checkpoint is empty; call Take first")

// imageOf borrows the memory of state.
func imageOf(state any) (*image.Image, error) {
	switch s := state.(type) {
	case *ecs.World:
		w := bridge.World(s)
		if err := w.Quiet(); err != nil {
			return nil, err
		}
		return image.Of(engine.View{World: w}, w.After), nil
	case *Checkpoint:
		if s == nil || s.core.World == nil {
			return nil, errEmpty
		}
		return image.Of(engine.View{World: s.core.World, Saved: &s.core}, s.after), nil
	case *File:
		if s != nil && s.image != nil {
			return s.image, nil
		}
	}
	return nil, errors.New("the file is empty; get one from Open or Read")
}

func mustImage(call string, state any) *image.Image {
	im, err := imageOf(state)
	if err != nil {
		panic(wrap(call, err))
	}
	return im
}

func wrap(call string, err error) error {
	if err == nil {
		return nil
	}
	return fmt.Errorf("snapshot: %s: %w", call, err)
}
