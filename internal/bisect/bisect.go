// Package bisect finds where two builds of a program part, playing one replay.
//
// It starts each build as a probe and feeds both the same ticks in lock step,
// over standard input and output, so a probe needs no file and may be on another
// machine. The probes trace every tick, and hand over the trace of the one whose
// hashes differ. Nothing is run twice, so the fault need not repeat.
package bisect

import (
	"cmp"
	"context"
	"fmt"
	"io"
	"os"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/internal/wire"
)

// A Config says what to compare.
type Config struct {
	Tape   *tape.Tape
	Builds [2]Command
	// From picks the keyframe to start at. If it is 0 and the tape starts at tick
	// 0, the worlds that the builds populate are compared too.
	From   uint64
	Limit  int // of differing values to list
	Stderr io.Writer
	Ticked func(done, total uint64)
}

// A Result is what a bisection found.
type Result struct {
	Builds      [2]string // the target and compiler of each
	First, Last uint64    // the ticks at which it started and stopped
	// Report says where the builds part. It is nil if they never do.
	Report *trace.Report
	// Strayed is the first tick at which each build differed from the recording, or 0.
	Strayed [2]uint64
	// Failure is how tick Last failed, if it did so in both builds alike.
	Failure string
}

type pair [2]*process

// An outcome is how one build's tick went.
type outcome struct {
	hash    ecs.Hash
	failure string
}

// Run plays the tape in both builds until they part, or it ends.
func Run(ctx context.Context, c Config) (result *Result, err error) {
	if _, ok := c.Stderr.(*os.File); !ok {
		c.Stderr = &lockedWriter{w: c.Stderr}
	}
	var p pair
	defer func() {
		for _, process := range p {
			if process != nil {
				_ = process.wait() // its work is done, or its error is known
			}
		}
		if err != nil {
			result, err = nil, cmp.Or(ctx.Err(), err)
		}
	}()
	for i, label := range []string{"build a", "build b"} {
		if p[i], err = launch(ctx, label, c.Builds[i], c.Stderr); err != nil {
			return nil, err
		}
	}
	k := c.Tape.Before(c.From)
	r := &Result{First: k.Tick, Last: k.Tick}
	if err := p.start(c.Tape, k, r); err != nil {
		return nil, err
	}
	if c.From == 0 && k.Tick == 0 {
		if got, err := p.run(askPopulate, nil); err != nil {
			return nil, fmt.Errorf("populating: %w", err)
		} else if got[0] != got[1] {
			if r.Report, err = p.compare(c.Limit); err == nil {
				r.Report.What = "Populate made different worlds"
			}
			return r, err
		}
	}
	return r, p.play(c, r)
}

func (p pair) start(t *tape.Tape, k tape.Keyframe, r *Result) error {
	request, err := startRequest(t, k)
	for _, process := range p {
		if err == nil {
			err = process.greet()
		}
	}
	if err != nil {
		return err
	}
	replies, err := p.call(askStart, request)
	if err == nil {
		r.Builds = [2]string{replies[0].Text(), replies[1].Text()}
	}
	return err
}

func (p pair) play(c Config, r *Result) error {
	for r.Last < c.Tape.End() && r.Failure == "" {
		r.Last++
		record, err := c.Tape.Tick(r.Last)
		if err != nil {
			return err
		}
		got, err := p.run(askTick, wire.AppendInputs(nil, record.Inputs))
		if err != nil {
			return fmt.Errorf("tick %d: %w", r.Last, err)
		}
		for i := range got {
			if r.Strayed[i] == 0 && got[i].hash != record.Hash { // both are zero for a failure
				r.Strayed[i] = r.Last
			}
		}
		if got[0] != got[1] {
			r.Report, err = p.compare(c.Limit)
			return err
		}
		r.Failure = got[0].failure
		if c.Ticked != nil {
			c.Ticked(r.Last-r.First, c.Tape.End()-r.First)
		}
	}
	return nil
}

// call asks both before it waits for either, so that they work side by side.
func (p pair) call(kind byte, payload []byte) (replies [2]*wire.Reader, err error) {
	for _, process := range p {
		if err := process.ask(kind, payload); err != nil {
			return replies, err
		}
	}
	for i, process := range p {
		if replies[i], err = process.answer(); err != nil {
			break
		}
	}
	return replies, err
}

func (p pair) run(kind byte, payload []byte) (got [2]outcome, err error) {
	replies, err := p.call(kind, payload)
	if err != nil {
		return got, err
	}
	for i, r := range replies {
		if got[i] = (outcome{r.Hash(), r.Text()}); r.End() != nil {
			return got, fmt.Errorf("%s: %w", p[i].name, r.Err)
		}
	}
	return got, nil
}

// compare fetches the traces of the tick whose outcomes differ.
func (p pair) compare(limit int) (*trace.Report, error) {
	replies, err := p.call(askTrace, nil)
	if err != nil {
		return nil, err
	}
	var traces [2]*trace.Trace
	for i, r := range replies {
		if traces[i], err = trace.Decode(r.Rest); err != nil {
			return nil, fmt.Errorf("%s: %w", p[i].name, err)
		}
	}
	report, err := trace.Compare(traces[0], traces[1], limit)
	if report == nil && err == nil {
		err = fmt.Errorf("the hashes of tick %d differ, but no system's does", traces[0].Tick)
	}
	return report, err
}
