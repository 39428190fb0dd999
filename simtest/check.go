package simtest

import (
	"fmt"
	"strconv"
	"testing"

	"example.com/reprise"
	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/synctest"
)

// Check fails the test unless the definition gives the same hash after every
// tick, for each seed:
//
//   - in a second run;
//   - with each number of workers;
//   - when rolled back by 1 to 8 ticks at every tick, after a tick with wrongly
//     predicted inputs, and run again;
//   - when saved, loaded into a fresh instance, and run on.
//
// A failure names the tick, the system, the entity and the field, and gives the
// command that reproduces it. Check steps about ten times per tick and seed.
// Worlds of under 2,048 entities never use a second worker.
func Check[P, I any](t testing.TB, def *reprise.Definition[P, I], params P, opts Options) {
	t.Helper()
	core, err := sim.DefinitionOf(def)
	if err == nil {
		opts, err = opts.complete()
	}
	if only := flagValue(seedFlag); only != "" && err == nil {
		opts.Seeds = 1
		if opts.Seed, err = strconv.ParseUint(only, 10, 64); err != nil {
			err = fmt.Errorf("-%s: %w", seedFlag, err)
		}
	}
	if err != nil {
		t.Fatalf("simtest: %v", err)
	}
	for i := range uint64(opts.Seeds) {
		c := synctest.Config{Def: core, Params: &params, Seed: opts.Seed + i, Ticks: uint64(opts.Ticks), Workers: opts.Workers}
		if err := synctest.Run(t.Context(), c); err != nil {
			command := shell.Join(append(rerun(t), fmt.Sprintf("-%s=%d", seedFlag, c.Seed))...)
			t.Fatalf("simtest: %s, seed %d: %v\nReproduce it with:\n\t%s", core.Name, c.Seed, withStack(err), command)
		}
	}
}
