package cli

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/synctest"
)

type synctestFlags struct {
	paramFlags
	seed, seeds, ticks uint64
	workers            []int
}

// maxWorkerCounts bounds --workers, each of which is one more copy of the world.
const maxWorkerCounts = 16

func (a *app) synctestCommand() *cobra.Command {
	var f synctestFlags
	cmd := &cobra.Command{
		Use:   "synctest SIM",
		Short: "Check that a simulation repeats, also across rollback, save and load",
		Long: "Checks that a simulation gives the same hashes in a second run, with other numbers of workers, when rolled back\n" +
			"by 1 to 8 ticks at every tick, and when saved and loaded. If not, it names the tick, system, entity and field,\n" +
			"and exits with status 1. Players are played by the simulation's bot, or else send random inputs.\n\n" + a.simList(),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			if cmd.Flags().Changed("seed") && !cmd.Flags().Changed("seeds") {
				f.seeds = 1
			}
			return a.synctest(cmd.Context(), args, &f)
		},
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.Uint64Var(&f.seed, "seed", 1, "the first seed, and the only one unless --seeds is given too")
	flags.Uint64Var(&f.seeds, "seeds", 4, "how many consecutive seeds to run")
	flags.Uint64Var(&f.ticks, "ticks", 200, "the length of each run")
	flags.IntSliceVar(&f.workers, "workers", []int{1, 3}, "the numbers of workers to compare")
	return cmd
}

func (a *app) synctest(ctx context.Context, args []string, f *synctestFlags) error {
	switch {
	case f.seeds == 0 || f.ticks == 0:
		return errors.New("--seeds and --ticks must be at least 1")
	case len(f.workers) == 0 || len(f.workers) > maxWorkerCounts || slices.Min(f.workers) < 1:
		return fmt.Errorf("--workers takes 1 to %d numbers, each at least 1, as in 1,2,8", maxWorkerCounts)
	}
	def, err := a.pick(args)
	if err != nil {
		return err
	}
	c := synctest.Config{Def: def, Ticks: f.ticks, Workers: f.workers}
	if c.Params, err = f.resolve(def); err != nil {
		return err
	}
	bar, done := a.newProgress("ticks"), uint64(0)
	c.Ticked = func() { done++; bar.show(done, f.seeds*f.ticks) }
	for i := uint64(0); i < f.seeds && err == nil; i++ {
		c.Seed = f.seed + i
		err = synctest.Run(ctx, c)
	}
	bar.clear()
	switch failure, found := errors.AsType[*synctest.Failure](err); {
	case found:
		fmt.Fprintf(a.stdout, "%s, seed %d: %v\nReproduce it with:\n  %s\n", def.Name, c.Seed, failure, a.synctestLine(f, c))
		return errDiffers
	case errors.Is(err, context.Canceled):
		return fmt.Errorf("interrupted in seed %d, with no difference so far", c.Seed)
	case err != nil && done > 0:
		return fmt.Errorf("seed %d: %w\nReproduce it with:\n  %s", c.Seed, err, a.synctestLine(f, c))
	case err != nil:
		return err
	}
	_, err = fmt.Fprintf(a.stdout, "%s: no differences in %d ticks of seeds %d to %d: repeats, workers %s, rollback, save and load\n",
		def.Name, f.ticks, f.seed, c.Seed, f.workerList())
	return err
}

func (f *synctestFlags) workerList() string {
	counts := make([]string, len(f.workers))
	for i, n := range f.workers {
		counts[i] = strconv.Itoa(n)
	}
	return strings.Join(counts, ",")
}

// synctestLine returns the command that runs one seed again. It keeps the number
// of ticks, as a random fault need not strike at the same one twice.
func (a *app) synctestLine(f *synctestFlags, c synctest.Config) string {
	words := []string{a.program, "synctest", c.Def.Name, "--seed", fmt.Sprint(c.Seed), "--ticks", fmt.Sprint(f.ticks), "--workers", f.workerList()}
	if f.config != "" {
		words = append(words, "--config", f.config)
	}
	for _, assignment := range f.set {
		words = append(words, "--set", assignment)
	}
	return shell.Join(words...)
}
