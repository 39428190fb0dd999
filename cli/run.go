package cli

import (
	"context"
	"errors"
	"fmt"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

type runFlags struct {
	paramFlags
	seed, ticks     uint64
	options         schedule.Options
	hashes, metrics string
}

func (a *app) runCommand() *cobra.Command {
	f := runFlags{options: schedule.Options{Profile: true}}
	cmd := &cobra.Command{
		Use:   "run SIM",
		Short: "Run a simulation and print its last hash",
		Long: "Runs a simulation up to a tick, hashing every tick. The last line of output is \"tick N hash H\".\n" +
			"If the simulation has a bot, it plays every player.\n\n" + a.simList(),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.run(cmd.Context(), args, &f) },
	}
	f.add(cmd)
	flags := cmd.Flags()
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of all random streams")
	flags.Uint64Var(&f.ticks, "ticks", 1000, "the tick to stop at")
	flags.IntVar(&f.options.Workers, "workers", 0, "how many workers to use (default one per CPU)")
	flags.BoolVar(&f.options.Check, "check", false, "checked mode: report stray writes, shared slices and NaNs")
	flags.StringVar(&f.hashes, "hashes", "", "write a line \"TICK HASH\" per tick to a `file`, or - for stdout")
	flags.StringVar(&f.metrics, "metrics", "", "write the metrics of each tick to a CSV `file`, or - for stdout")
	return cmd
}

func (a *app) run(ctx context.Context, args []string, f *runFlags) error {
	def, err := a.pick(args)
	if err != nil {
		return err
	}
	params, err := f.resolve(def)
	if err != nil {
		return err
	}
	in, err := def.New(params, f.seed, f.options)
	if err != nil {
		return err
	}
	defer in.Close()
	log, err := a.newTickLog(in, f.hashes, f.metrics)
	if err != nil {
		return err
	}
	start, first := time.Now(), in.World.Tick()
	bar := a.newProgress("ticks")
	if isTerminal(a.stdout) && (f.hashes == "-" || f.metrics == "-") {
		bar.out = nil
	}
	var hashing time.Duration
	err = log.write(in.World.Hash())
	for err == nil && in.World.Tick() < f.ticks && ctx.Err() == nil {
		var inputs []sim.Input
		if inputs, err = in.BotInputs(); err != nil {
			break
		}
		if err = in.Step(inputs); err != nil {
			break
		}
		stepped := time.Now()
		hash := in.World.Hash()
		hashing += time.Since(stepped)
		err = log.write(hash)
		bar.show(in.World.Tick()-first, f.ticks-first)
	}
	bar.clear()
	if err = errors.Join(err, log.close()); err != nil {
		return err
	}
	a.summarize(in, in.World.Tick()-first, time.Since(start), hashing)
	if _, err := fmt.Fprintf(a.stdout, "tick %d hash %v\n", in.World.Tick(), in.World.Hash()); err != nil {
		return err
	}
	if in.World.Tick() < f.ticks {
		return fmt.Errorf("interrupted after tick %d of %d; the output is whole up to there", in.World.Tick(), f.ticks)
	}
	return nil
}

// summarize prints the speed of a run, and where its time went.
func (a *app) summarize(in *sim.Instance, ticks uint64, elapsed, hashing time.Duration) {
	if ticks == 0 || elapsed <= 0 {
		return
	}
	fmt.Fprintf(a.stderr, "%s: %d ticks in %v, %.0f ticks/s, %d entities, %d workers\n", in.Def.Name, ticks,
		elapsed.Round(time.Millisecond), float64(ticks)/elapsed.Seconds(), in.World.Len(), in.Core.Pool.Size())
	table := tabwriter.NewWriter(a.stderr, 0, 0, 2, ' ', 0)
	for _, t := range append(in.Schedule.Times(), schedule.Time{System: "(hash)", Total: hashing}) {
		fmt.Fprintf(table, "  %s\t%9.1f µs/tick\t%5.1f%%\n", t.System, t.Total.Seconds()*1e6/float64(ticks), 100*t.Total.Seconds()/elapsed.Seconds())
	}
	table.Flush()
}
