package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"os/signal"
	"runtime"
	"strconv"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/isolate"
	"example.com/reprise/internal/pool"
)

const sweepChild = "sweep-child"

// runnerFlags say how this machine makes a sweep's runs.
type runnerFlags struct {
	jobs, workers int
	inProcess     bool
}

func (f *runnerFlags) add(cmd *cobra.Command) {
	cmd.Flags().IntVar(&f.jobs, "jobs", 0, "how many runs go on at once (default enough for every CPU)")
	cmd.Flags().IntVar(&f.workers, "workers", 1, "how many CPUs each run may use")
	cmd.Flags().BoolVar(&f.inProcess, "in-process", false, "run in this process, where a crash is not contained")
}

// settle checks the flags and fills in their defaults.
func (f *runnerFlags) settle() error {
	switch {
	case f.jobs < 0 || f.jobs > batch.MaxSlots:
		return fmt.Errorf("--jobs must be from 0 to %d, not %d", batch.MaxSlots, f.jobs)
	case f.workers < 0 || f.workers > pool.MaxSize:
		return fmt.Errorf("--workers must be from 0 to %d, not %d", pool.MaxSize, f.workers)
	case f.workers == 0:
		f.workers = runtime.GOMAXPROCS(0)
	}
	if f.jobs == 0 {
		f.jobs = max(1, runtime.GOMAXPROCS(0)/f.workers)
	}
	return nil
}

// runners returns a maker of runners that use child processes where they can.
func (a *app) runners(ctx context.Context, f *runnerFlags, logf func(string, ...any)) func() batch.Runner {
	// Only a command line that came through Main can be given to the program again.
	if !f.inProcess && len(os.Args) > 0 && a.program == os.Args[0] {
		program, err := (*isolate.Program)(nil), errors.New("wasm has none")
		if runtime.GOARCH != "wasm" {
			program, err = isolate.Self(ctx, f.workers, sweepChild, "--workers", strconv.Itoa(f.workers))
		}
		if err == nil {
			return program.Runner
		}
		if ctx.Err() == nil {
			logf("cannot start child processes (%v); a run that overflows its stack or exits will end this one", err)
		}
	}
	return func() batch.Runner { return batch.InProcess{Defs: a.defs, Workers: f.workers} }
}

func (a *app) sweepChildCommand() *cobra.Command {
	runner := batch.InProcess{Defs: a.defs}
	cmd := &cobra.Command{
		Use:    sweepChild,
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// Ctrl-C reaches the whole process group, and must not look like a failed run.
			signal.Notify(make(chan os.Signal, 1), os.Interrupt, syscall.SIGTERM)
			return isolate.Serve(cmd.InOrStdin(), a.stdout, runner)
		},
	}
	cmd.Flags().IntVar(&runner.Workers, "workers", 1, "how many CPUs each run may use")
	return cmd
}
