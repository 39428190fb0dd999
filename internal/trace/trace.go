// Package trace records one tick system by system, and compares two records to
// name the first system, entity and field that differ. docs/replay-format.md
// specifies the byte form.
//
// A fault need not repeat, so trace the very run in which it may show: Record
// costs only a hash and a copy of the pages that each system wrote.
package trace

import (
	"bytes"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/wire"
	"example.com/reprise/snapshot"
)

// A Trace is one tick: the state before it, and after each system that was due.
// The zero value is ready for Record.
type Trace struct {
	Name    string // of the definition
	Version int
	Build   string // of the program that ran it; empty if that is this one
	Tick    uint64
	Inputs  []sim.Input
	Input   *codec.Schema
	Stages  []Stage // the first is the state before the tick
	Failure string  // the error that ended the tick, if one did

	checkpoints []*snapshot.Checkpoint
}

// A Stage is the state at one point of a tick.
type Stage struct {
	System string // empty before the tick
	Hash   ecs.Hash

	live  *snapshot.Checkpoint // one of these is set
	saved []byte
}

// Record runs in's next tick, with the systems one after another, and makes t its
// trace. It reuses t's memory, and returns the error of the step. If that is a
// system's failure, the trace is whole, and has the systems that came before.
func (t *Trace) Record(in *sim.Instance, inputs []sim.Input) error {
	if err := in.Core.Ready(); err != nil {
		return err
	}
	t.begin(in, in.Core.Tick+1)
	for _, input := range inputs {
		input.Value = bytes.Clone(input.Value)
		t.Inputs = append(t.Inputs, input)
	}
	err := in.Trace(inputs, func(system string) { t.take(in, system) })
	if err != nil {
		t.Failure = wire.Message(err)
	}
	return err
}

// Hold makes t a trace of no systems, which holds in's present state. Use it
// for a world that has just been populated.
func (t *Trace) Hold(in *sim.Instance) { t.begin(in, in.Core.Tick) }

func (t *Trace) begin(in *sim.Instance, tick uint64) {
	*t = Trace{
		Name: in.Def.Name, Version: in.Def.Version, Tick: tick, Input: in.Def.Input.Schema,
		Inputs: t.Inputs[:0], Stages: t.Stages[:0], checkpoints: t.checkpoints,
	}
	t.take(in, "")
}

func (t *Trace) take(in *sim.Instance, system string) {
	n := len(t.Stages)
	if n == len(t.checkpoints) {
		t.checkpoints = append(t.checkpoints, new(snapshot.Checkpoint))
	}
	hash := in.World.Hash()
	t.checkpoints[n].Take(in.World)
	t.Stages = append(t.Stages, Stage{System: system, Hash: hash, live: t.checkpoints[n]})
}

// Release empties t, and gives its pages back to the world. It counts as a use
// of that world.
func (t *Trace) Release() {
	for _, c := range t.checkpoints {
		c.Release()
	}
	*t = Trace{}
}

// Step is Record and then Encode. If a system fails, the trace says so and the
// error is nil; the world must then be restored before it steps again.
func Step(in *sim.Instance, inputs []sim.Input) ([]byte, error) {
	var t Trace
	defer t.Release()
	if err := t.Record(in, inputs); err != nil && (len(t.Stages) == 0 || in.Core.Failed == nil) {
		return nil, err
	}
	return t.Encode()
}

// File returns the stage's state as a snapshot.
func (s *Stage) File() (*snapshot.File, error) {
	data, err := s.encode(false)
	if err != nil {
		return nil, err
	}
	return snapshot.Read(bytes.NewReader(data))
}

func (s *Stage) encode(compress bool) ([]byte, error) {
	if s.live == nil {
		return s.saved, nil
	}
	var b bytes.Buffer
	err := snapshot.Write(&b, s.live, snapshot.Options{Compress: compress})
	return b.Bytes(), err
}
