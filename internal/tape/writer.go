package tape

import (
	"cmp"
	"errors"
	"fmt"
	"io"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/wire"
	"example.com/reprise/snapshot"
)

// DefaultKeyframes is the usual number of ticks between keyframes.
const DefaultKeyframes = 600

// A Writer records one instance. Each record is one call of the destination's
// Write, made before the method returns, so give it a file with no buffer.
//
// After a failed write every method returns that error.
type Writer struct {
	dst    io.Writer
	in     *sim.Instance
	every  uint64
	tick   uint64 // the last one recorded
	keyed  uint64 // the tick of the last keyframe
	hash   ecs.Hash
	offset int64
	buf    []byte
	err    error
	ended  bool
}

// NewWriter starts a replay at the present state of in, with a keyframe every so
// many ticks: DefaultKeyframes for 0, and only the first for a negative number.
func NewWriter(dst io.Writer, in *sim.Instance, keyframes int) (*Writer, error) {
	if err := in.Core.Ready(); err != nil {
		return nil, fmt.Errorf("cannot record: %w", err)
	}
	w := &Writer{dst: dst, in: in, tick: in.Core.Tick, hash: in.World.Hash()}
	w.every = uint64(max(cmp.Or(keyframes, DefaultKeyframes), 0))
	def := in.Def
	b := wire.AppendText(begin(nil, kindHeader), def.Name)
	b = le.AppendUint32(le.AppendUint32(b, uint32(def.Version)), uint32(def.Rate))
	b = le.AppendUint64(le.AppendUint16(b, uint16(def.Players)), in.Core.Seed)
	b, err := def.Input.Schema.AppendBinary(wire.AppendText(b, wire.Build()))
	if err != nil {
		return nil, err
	}
	w.write(le.AppendUint32([]byte(Magic), Format))
	w.emit(b)
	if err := w.keyframe(); err != nil {
		return nil, err
	}
	return w, nil
}

func (w *Writer) write(b []byte) {
	if w.err != nil {
		return
	}
	if _, err := w.dst.Write(b); err != nil {
		w.err = fmt.Errorf("writing the replay: %w", err)
	}
	w.offset += int64(len(b))
}

func (w *Writer) emit(record []byte) {
	if n := len(record) - headSize; n > MaxRecord && w.err == nil {
		w.err = fmt.Errorf("cannot record tick %d: it takes %d bytes, and the limit is %d", w.tick+1, n, MaxRecord)
	}
	w.buf = seal(record, w.offset)
	w.write(w.buf)
}

// Ready returns an error unless the instance is as the last recorded tick left it.
func (w *Writer) Ready() error {
	if err := cmp.Or(w.open(), w.in.Core.Ready()); err != nil {
		return err
	}
	if w.in.World.Hash() != w.hash {
		return fmt.Errorf("the world changed outside the recording after tick %d, so the replay could not repeat it; make changes through inputs", w.tick)
	}
	return nil
}

func (w *Writer) open() error {
	if w.err == nil && w.ended {
		return errors.New("the recording has ended")
	}
	return w.err
}

// Step runs the next tick and records it. If a system fails, the replay ends
// with that tick's inputs, and the error is the system's.
func (w *Writer) Step(inputs []sim.Input) error {
	if err := w.Ready(); err != nil {
		return err
	}
	return w.Stepped(inputs, w.in.Step(inputs))
}

// Stepped is for a caller that steps the instance itself: it records the tick
// whose step returned stepErr, and returns that with any error of its own.
func (w *Writer) Stepped(inputs []sim.Input, stepErr error) error {
	switch {
	case stepErr == nil:
		return w.Append(inputs, w.in.World.Hash())
	case w.in.Core.Failed == nil: // the inputs were refused, and nothing ran
		return stepErr
	}
	if err := w.Fail(inputs, stepErr); err != nil {
		return errors.Join(stepErr, err)
	}
	return stepErr
}

// Append records the tick after the last one, given its inputs and the hash
// after it. The instance may be elsewhere, as it is under rollback: a keyframe
// that is due waits for a call at which it is at the recorded tick.
func (w *Writer) Append(inputs []sim.Input, hash ecs.Hash) error {
	if err := w.open(); err != nil {
		return err
	}
	b := append(le.AppendUint64(begin(w.buf, kindTick), w.tick+1), hash[:]...)
	w.emit(wire.AppendInputs(b, inputs))
	w.tick, w.hash = w.tick+1, hash
	if w.every > 0 && w.tick/w.every > w.keyed/w.every && w.in.Core.Tick == w.tick && w.Ready() == nil {
		return w.keyframe()
	}
	return w.err
}

// Fail ends the replay with the inputs of a tick that failed.
func (w *Writer) Fail(inputs []sim.Input, cause error) error {
	if err := w.open(); err != nil {
		return err
	}
	b := wire.AppendText(le.AppendUint64(begin(w.buf, kindFailure), w.tick+1), wire.Message(cause))
	w.emit(wire.AppendInputs(b, inputs))
	w.ended = true
	return w.err
}

// Close marks the replay as complete. It leaves the destination open.
func (w *Writer) Close() error {
	if !w.ended {
		w.emit(begin(w.buf, kindEnd))
		w.ended = true
	}
	return w.err
}

func (w *Writer) keyframe() error {
	w.buf = begin(w.buf, kindPart)
	if err := snapshot.Write((*partWriter)(w), w.in.World, snapshot.Options{Compress: true}); err != nil {
		w.err = cmp.Or(w.err, err)
	}
	if len(w.buf) > headSize {
		w.emit(w.buf)
	}
	w.emit(append(le.AppendUint64(begin(w.buf, kindKeyframe), w.tick), w.hash[:]...))
	w.keyed = w.tick
	return w.err
}

// A partWriter cuts a snapshot into records.
type partWriter Writer

func (p *partWriter) Write(b []byte) (int, error) {
	for rest := b; len(rest) > 0 && p.err == nil; {
		n := min(len(rest), headSize+partSize-len(p.buf))
		p.buf, rest = append(p.buf, rest[:n]...), rest[n:]
		if len(p.buf) == headSize+partSize {
			(*Writer)(p).emit(p.buf)
			p.buf = begin(p.buf, kindPart)
		}
	}
	if p.err != nil {
		return 0, p.err
	}
	return len(b), nil
}
