// Package sweep runs a simulation for every combination of some seeds and
// parameter values, on this machine's cores, and returns the results in a fixed
// order. If the simulation has a bot, it plays every player.
//
// The sweep command of package cli makes the same runs. It also resumes, writes
// CSV, isolates runs in processes and spreads them over machines: see docs/sweeps.md.
package sweep

import (
	"cmp"
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"runtime"
	"strings"
	"time"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/config"
	"example.com/reprise/internal/sim"
)

// A Plan says which runs to make: at most 10,000,000, of at most 100,000
// combinations of values. Keys and values are written as for the --set flag.
type Plan struct {
	// Seeds holds at least one seed, and none twice.
	Seeds []uint64
	// Ticks is the tick at which each run stops.
	Ticks uint64
	// Set holds key=value assignments to the default parameters of every run.
	Set []string
	// Vary is applied after Set. Every combination of its values is run.
	Vary []Axis
	// Timeout is the time limit of one run, or 0 for none.
	Timeout time.Duration
	// Jobs is how many runs go on at once: at most 4,096, and 0 for one per CPU.
	// It changes no result.
	Jobs int
}

// An Axis is a parameter and the values that it takes.
type Axis struct {
	Key    string
	Values []string
}

// A Result is the outcome of one run.
type Result struct {
	Seed    uint64
	Params  map[string]string  // the value of each axis, by key
	Hash    ecs.Hash           // after the last tick
	Metrics map[string]float64 // after the last tick
	// Err is set, and Hash and Metrics are not, if the definition refused the
	// parameters, or the run panicked or passed its time limit.
	Err error
}

// Run returns a result per run, ordered by the first axis, then the next, and last
// by seed. A failed run does not stop the others. An error means that the plan is
// bad, or that ctx ended first.
//
// The runs are goroutines, so a stack overflow or os.Exit in one ends the program,
// and one that hangs inside a tick goes on using a CPU after it has failed.
func Run(ctx context.Context, s reprise.Sim, plan Plan) ([]Result, error) {
	def, err := sim.DefinitionOf(s)
	if err != nil {
		return nil, err
	}
	checked, err := plan.check(def)
	if err != nil {
		return nil, fmt.Errorf("sweep: %w", err)
	}
	ledger := batch.NewLedger(checked)
	runner := batch.InProcess{Defs: []*sim.Definition{def}, Workers: 1}
	if err := batch.RunLocal(ctx, ledger, cmp.Or(plan.Jobs, runtime.GOMAXPROCS(0)), func() batch.Runner { return runner }); err != nil {
		return nil, err
	}
	results := make([]Result, checked.Runs)
	for run := range results {
		results[run] = newResult(checked, ledger.Row(run))
	}
	return results, nil
}

func (p Plan) check(def *sim.Definition) (*batch.Plan, error) {
	if p.Jobs < 0 || p.Jobs > batch.MaxSlots {
		return nil, fmt.Errorf("the number of jobs must be from 0 to %d, not %d", batch.MaxSlots, p.Jobs)
	}
	spec := batch.Spec{Def: def, Base: def.NewParams(), Seeds: p.Seeds, Ticks: p.Ticks, Timeout: p.Timeout}
	for _, assignment := range p.Set {
		if err := config.Set(spec.Base, assignment); err != nil {
			return nil, err
		}
	}
	for _, axis := range p.Vary {
		spec.Vary = append(spec.Vary, batch.Axis(axis))
	}
	return batch.NewPlan(spec)
}

func newResult(plan *batch.Plan, row *batch.Result) Result {
	r := Result{Seed: plan.Seed(row.Run), Params: map[string]string{}}
	for i, value := range plan.Values(plan.Set(row.Run)) {
		r.Params[plan.Vary[i].Key] = value
	}
	if row.Err != "" {
		r.Err = errors.New(strings.TrimSpace(row.Err + "\n" + row.Detail))
		return r
	}
	_, _ = hex.Decode(r.Hash[:], []byte(row.Hash)) // the ledger has checked it
	r.Metrics = make(map[string]float64, len(row.Metrics))
	for i, name := range row.Metrics {
		r.Metrics[name] = row.Values[i]
	}
	return r
}
