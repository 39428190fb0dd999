package cli

import (
	"bytes"
	"errors"
	"fmt"
	"os"
	"reflect"
	"strconv"
	"time"

	"example.com/reprise/internal/config"
	"example.com/reprise/internal/image"
	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/snapshot"
)

// resumeRun loads --load, and refuses any flag that says otherwise than the file.
func (a *app) resumeRun(args []string, f *runFlags) (*sim.Instance, error) {
	if kind, _ := kindOfFile(f.load); kind == replayFile {
		return nil, fmt.Errorf("--load: %s is a replay; get a snapshot from it with: %s", f.load, shell.Join(a.program, "replay", f.load, "--save", "FILE"))
	}
	def, err := a.savedDefinition(args, f.load)
	if err != nil {
		return nil, err
	}
	in, err := def.Load(f.load, f.options)
	if err != nil {
		return nil, fmt.Errorf("--load: %w", err)
	}
	if err := f.agreeWith(in); err != nil {
		in.Close()
		return nil, err
	}
	return in, nil
}

// savedDefinition lets a snapshot name the simulation if the user has not.
func (a *app) savedDefinition(args []string, path string) (def *sim.Definition, err error) {
	if len(args) > 0 || len(a.defs) == 1 {
		return a.pick(args)
	}
	if err = image.Open(path, func(r *image.Reader) error { def, err = a.find(r.Name); return err }); err != nil {
		return nil, fmt.Errorf("--load: %w", err)
	}
	return def, nil
}

func (f *runFlags) agreeWith(in *sim.Instance) error {
	switch {
	case f.seedGiven && f.seed != in.Core.Seed:
		return fmt.Errorf("--seed is %d, but %s has seed %d; leave the flag out to resume it", f.seed, f.load, in.Core.Seed)
	case f.ticks < in.Core.Tick:
		return fmt.Errorf("--ticks is %d, but %s is already at tick %d; give the tick to stop at, not how many more to run", f.ticks, f.load, in.Core.Tick)
	case f.config == "" && len(f.set) == 0:
		return nil
	}
	saved := *in.Def
	saved.Defaults = in.Params
	params, err := f.resolve(&saved)
	if err != nil {
		return err
	}
	if bytes.Equal(saved.Params.Append(nil, reflect.ValueOf(params).UnsafePointer(), 1), in.Core.Meta.Params) {
		return nil
	}
	// Values that print alike, such as a nil and an empty list, do not contradict each other.
	old := config.List(in.Params)
	for i, p := range config.List(params) {
		if p.Value != old[i].Value {
			return fmt.Errorf("the flags set %s=%.200s, but %s has %s=%.200s; a resumed run keeps its parameters", p.Key, p.Value, f.load, p.Key, old[i].Value)
		}
	}
	return nil
}

func (f *tickFlags) saveState(in *sim.Instance) error {
	if f.save == "" {
		return nil
	}
	return snapshot.Save(f.save, in.World, snapshot.Options{Compress: f.compress})
}

func (l *tickLog) flushFiles() error {
	for _, o := range []*output{l.hashes, l.metrics} {
		if o != nil {
			if err := o.Flush(); err != nil {
				return err
			}
		}
	}
	return nil
}

// A savePeriod is the value of --autosave: ticks, or wall-clock time.
type savePeriod struct {
	ticks uint64
	time  time.Duration
}

func (p *savePeriod) Type() string   { return "period" }
func (p *savePeriod) String() string { return "" }

func (p *savePeriod) Set(text string) error {
	if n, err := strconv.ParseUint(text, 10, 64); err == nil && n > 0 {
		*p = savePeriod{ticks: n}
	} else if d, err := time.ParseDuration(text); err == nil && d > 0 {
		*p = savePeriod{time: d}
	} else {
		return errors.New("give a number of ticks from 1, or a time such as 30s or 5m")
	}
	return nil
}

func (p *savePeriod) set() bool { return *p != savePeriod{} }

func (p *savePeriod) due(tick uint64, last time.Time) bool {
	return p.ticks > 0 && tick%p.ticks == 0 || p.time > 0 && time.Since(last) >= p.time
}

// A runRecording is the file of --record. A nil one records nothing.
type runRecording struct {
	file   *os.File
	writer *tape.Writer
	broken bool // its error has been reported
}

func startRecording(path string, in *sim.Instance, keyframes int) (*runRecording, error) {
	if path == "" {
		return nil, nil
	}
	file, err := os.Create(path)
	if err != nil {
		return nil, fmt.Errorf("--record: %w", err)
	}
	writer, err := tape.NewWriter(file, in, keyframes)
	if err != nil {
		file.Close()
		return nil, fmt.Errorf("--record: %w", err)
	}
	return &runRecording{file: file, writer: writer}, nil
}

func (r *runRecording) stepped(inputs []sim.Input, stepErr error) error {
	if r == nil {
		return stepErr
	}
	err := r.writer.Stepped(inputs, stepErr)
	r.broken = err != nil && stepErr == nil
	return err
}

func (r *runRecording) close() error {
	if r == nil {
		return nil
	}
	if err := errors.Join(r.writer.Close(), r.file.Close()); err != nil && !r.broken {
		return fmt.Errorf("--record: %w", err)
	}
	return nil
}
