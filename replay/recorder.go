package replay

import (
	"errors"
	"io"
	"os"
	"reflect"

	"example.com/reprise"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
)

// Options say how to record.
type Options struct {
	// KeyframeEvery is the number of ticks between keyframes, and so the most that a
	// seek has to play. 0 means 600, and a negative number none but the first.
	KeyframeEvery int
}

// A Recorder steps an instance and records it. Between its steps the host may
// read the world, but must not change it.
type Recorder[I any] struct {
	core   *sim.Instance
	writer *tape.Writer
	file   *os.File // nil unless Create opened it
	inputs []sim.Input
	values []byte
}

// Record starts a replay on dst from the present state of in, at any tick. Each
// record is one Write, so dst needs no buffer, and is safest without one.
func Record[I any](dst io.Writer, in *reprise.Instance[I], opts Options) (*Recorder[I], error) {
	core := sim.InstanceOf(in)
	w, err := tape.NewWriter(dst, core, opts.KeyframeEvery)
	if err != nil {
		return nil, wrap(err)
	}
	return &Recorder[I]{core: core, writer: w}, nil
}

// Create is Record to a file, which it creates or empties.
func Create[I any](path string, in *reprise.Instance[I], opts Options) (*Recorder[I], error) {
	if err := sim.InstanceOf(in).Core.Ready(); err != nil {
		return nil, wrap(err)
	}
	f, err := os.Create(path)
	if err != nil {
		return nil, wrap(err)
	}
	r, err := Record(f, in, opts)
	if err != nil {
		f.Close()
		return nil, err
	}
	r.file = f
	return r, nil
}

// Step is the instance's Step, recorded. If a system fails, the replay ends with
// that tick's inputs.
//
// If the replay cannot be written, the tick has run all the same, and later calls
// are refused; the host can go on with the instance's own Step.
func (r *Recorder[I]) Step(inputs ...reprise.Input[I]) error {
	if err := r.writer.Ready(); err != nil {
		return wrap(err)
	}
	r.inputs, r.values = r.inputs[:0], r.values[:0]
	for i := range inputs {
		in, start := &inputs[i], len(r.values)
		r.values = r.core.Def.Input.Append(r.values, reflect.ValueOf(&in.Value).UnsafePointer(), 1)
		r.inputs = append(r.inputs, sim.Input{Player: in.Player, Joined: in.Joined, Left: in.Left, Value: r.values[start:]})
	}
	// The systems get the inputs as a player will decode them.
	return r.writer.Stepped(r.inputs, r.core.Step(r.inputs))
}

// Close marks the replay as complete, and closes a file that Create opened. It
// leaves the instance as it is.
func (r *Recorder[I]) Close() error {
	err := r.writer.Close()
	if r.file != nil {
		err, r.file = errors.Join(err, r.file.Close()), nil
	}
	return wrap(err)
}
