package batch

import (
	"context"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"time"

	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

// A Runner carries out one job at a time. A failed run is a result; an error
// means that ctx ended or that the runner itself is broken.
type Runner interface {
	Run(ctx context.Context, job Job) (Result, error)
	Close()
}

// InProcess runs jobs on goroutines. It cannot survive a stack overflow or a call
// of os.Exit, and it leaves behind a run that hangs inside one tick.
type InProcess struct {
	Defs    []*sim.Definition
	Workers int // of each run
}

// Close implements [Runner].
func (InProcess) Close() {}

// Run implements [Runner].
func (p InProcess) Run(ctx context.Context, job Job) (Result, error) {
	i := slices.IndexFunc(p.Defs, func(def *sim.Definition) bool { return def.Name == job.Sim })
	if i < 0 {
		return Result{}, fmt.Errorf("this program has no simulation named %q", job.Sim)
	}
	limited, cancel := job.Limit(ctx)
	defer cancel()
	done := make(chan Result, 1)
	go func() {
		r := job.Failed("the run called runtime.Goexit", "")
		defer func() { done <- r }()
		if err := sim.Guard(func() error { return execute(limited, p.Defs[i], job, p.Workers, &r) }); err != nil {
			stack := ""
			if failure, ok := errors.AsType[*schedule.Error](err); ok {
				stack = failure.Stack
			}
			if r = job.Failed(err.Error(), stack); errors.Is(err, errStopped) {
				r = job.TimedOut()
			}
		}
	}()
	select {
	case r := <-done:
		return r, ctx.Err()
	case <-limited.Done():
		return job.TimedOut(), ctx.Err()
	}
}

// Limit returns a context that ends at the job's time limit, counted from now.
func (j Job) Limit(ctx context.Context) (context.Context, context.CancelFunc) {
	if j.Timeout == 0 {
		return context.WithCancel(ctx)
	}
	return context.WithTimeout(ctx, j.Timeout)
}

var errStopped = errors.New("stopped")

// execute does what the run command does.
func execute(ctx context.Context, def *sim.Definition, job Job, workers int, r *Result) error {
	params := reflect.New(def.Params.Go)
	if _, err := def.Params.Decode(job.Params, params.UnsafePointer(), 1); err != nil {
		return fmt.Errorf("the job's parameters: %w", err)
	}
	in, err := def.New(params.Interface(), job.Seed, schedule.Options{Workers: workers})
	if err != nil {
		return err
	}
	defer in.Close()
	// On wasm no timer fires while this goroutine runs, so it reads the clock too.
	deadline, limited := ctx.Deadline()
	for in.World.Tick() < job.Ticks {
		if ctx.Err() != nil || limited && in.World.Tick()%16 == 0 && time.Until(deadline) <= 0 {
			return errStopped
		}
		inputs, err := in.BotInputs()
		if err == nil {
			err = in.Step(inputs)
		}
		if err != nil {
			return err
		}
	}
	result := Result{Task: job.Task, Hash: in.World.Hash().String()}
	if result.Values, err = in.Measure(nil); err != nil {
		return err
	}
	for _, m := range in.Metrics {
		result.Metrics = append(result.Metrics, m.Name)
	}
	*r = result
	return nil
}
