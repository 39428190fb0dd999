package cli

import (
	"context"
	"errors"
	"fmt"
	"text/tabwriter"
	"time"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/schedule"
)

type runFlags struct {
	paramFlags
	tickFlags
	seed, ticks  uint64
	seedGiven    bool
	load, record string
	keyframes    int
	autosave     savePeriod
}

// tickFlags are the flags that run and replay share.
type tickFlags struct {
	options               schedule.Options
	hashes, metrics, save string
	compress              bool
}

func (f *tickFlags) addTo(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.IntVar(&f.options.Workers, "workers", 0, "how many workers to use (default one per CPU)")
	flags.BoolVar(&f.options.Check, "check", false, "checked mode: report stray writes, shared slices and NaNs")
	flags.StringVar(&f.hashes, "hashes", "", "write a line \"TICK HASH\" per tick to a `file`, or - for stdout")
	flags.StringVar(&f.metrics, "metrics", "", "write the metrics of each tick to a CSV `file`, or - for stdout")
	flags.StringVar(&f.save, "save", "", "write a snapshot of the last tick to a `file`")
	flags.BoolVar(&f.compress, "compress", true, "compress the snapshot of --save")
}

func (f *tickFlags) paths() []flagPath {
	return []flagPath{
		{flag: "--hashes", path: f.hashes, output: true, stdout: true},
		{flag: "--metrics", path: f.metrics, output: true, stdout: true},
		{flag: "--save", path: f.save, output: true, atomic: true},
	}
}

// tickProgress leaves the terminal to any lines that go there.
func (a *app) tickProgress(f *tickFlags) *progress {
	bar := a.newProgress("ticks")
	if isTerminal(a.stdout) && (f.hashes == "-" || f.metrics == "-") {
		bar.out = nil
	}
	return bar
}

func (a *app) runCommand() *cobra.Command {
	f := runFlags{tickFlags: tickFlags{options: schedule.Options{Profile: true}}}
	cmd := &cobra.Command{
		Use:   "run SIM",
		Short: "Run a simulation and print its last hash",
		Long: "Runs a simulation up to a tick, hashing every tick. The last line of output is \"tick N hash H\".\n" +
			"If the simulation has a bot, it plays every player.\n\n" + a.simList(),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.seedGiven = cmd.Flags().Changed("seed")
			if cmd.Flags().Changed("keyframes") && (f.record == "" || f.keyframes < 1) {
				return errors.New("--keyframes needs --record, and at least 1 tick")
			}
			return a.run(cmd.Context(), args, &f)
		},
	}
	f.add(cmd)
	f.addTo(cmd)
	flags := cmd.Flags()
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of all random streams")
	flags.Uint64Var(&f.ticks, "ticks", 1000, "the tick to stop at")
	flags.StringVar(&f.load, "load", "", "resume from a snapshot `file`, with its seed and parameters")
	flags.Var(&f.autosave, "autosave", "also write --save on the way: every so many ticks, or a time such as 5m")
	flags.StringVar(&f.record, "record", "", "record a replay to a `file`")
	flags.IntVar(&f.keyframes, "keyframes", tape.DefaultKeyframes, "`ticks` between the keyframes of --record")
	return cmd
}

func (a *app) run(ctx context.Context, args []string, f *runFlags) error {
	if f.autosave.set() && f.save == "" {
		return errors.New("--autosave needs --save, which names the file")
	}
	if err := checkFlagPaths(append(f.paths(),
		flagPath{flag: "--record", path: f.record, output: true},
		flagPath{flag: "--load", path: f.load, replacedBy: "--save"},
		flagPath{flag: "--config", path: f.config},
	)); err != nil {
		return err
	}
	in, err := a.runInstance(args, f)
	if err != nil {
		return err
	}
	defer in.Close()
	if in.Def.Players > 0 && in.Bot == nil {
		fmt.Fprintf(a.stderr, "%s has players but no bot, so this run gets no input; Setup.Bot declares one\n", in.Def.Name)
	}
	r := tickRun{runFlags: f, in: in, bar: a.tickProgress(&f.tickFlags)}
	if r.log, err = a.newTickLog(in, f.hashes, f.metrics); err != nil {
		return err
	}
	if r.recording, err = startRecording(f.record, in, f.keyframes); err != nil {
		return errors.Join(err, r.log.close())
	}
	start, first := time.Now(), in.World.Tick()
	err = r.loop(ctx)
	elapsed := time.Since(start)
	r.bar.clear()
	if err == nil {
		err = f.saveState(in)
	}
	if err = errors.Join(err, r.log.close(), r.recording.close()); err != nil {
		return err
	}
	a.summarize(in, in.World.Tick()-first, elapsed, r.hashing)
	return a.lastLine(in, f.ticks)
}

func (a *app) runInstance(args []string, f *runFlags) (*sim.Instance, error) {
	if f.load != "" {
		return a.resumeRun(args, f)
	}
	def, err := a.pick(args)
	if err != nil {
		if len(args) > 0 {
			if _, unknown := kindOfFile(args[0]); unknown == nil {
				return nil, fmt.Errorf("%s is a file, not a simulation; resume a snapshot with run --load, and play a replay with replay", args[0])
			}
		}
		return nil, err
	}
	return f.instance(def, f.seed, f.options)
}

// lastLine ends the output of run and replay, which were to reach tick goal.
func (a *app) lastLine(in *sim.Instance, goal uint64) error {
	if _, err := fmt.Fprintf(a.stdout, "tick %d hash %v\n", in.World.Tick(), in.World.Hash()); err != nil {
		return err
	}
	if in.World.Tick() < goal {
		return fmt.Errorf("interrupted after tick %d of %d; the output is whole up to there", in.World.Tick(), goal)
	}
	return nil
}

// A tickRun is a run under way.
type tickRun struct {
	*runFlags
	in        *sim.Instance
	log       *tickLog
	recording *runRecording // nil without --record
	bar       *progress
	hashing   time.Duration
}

func (r *tickRun) loop(ctx context.Context) error {
	world := r.in.World
	first, saved := world.Tick(), time.Now()
	err := r.log.write(world.Hash())
	for err == nil && world.Tick() < r.ticks && ctx.Err() == nil {
		if err = r.step(); err == nil && world.Tick() < r.ticks && r.autosave.due(world.Tick(), saved) {
			// The logs go first, so that a run resumed after a kill leaves no gap in them.
			if err = r.log.flushFiles(); err == nil {
				err = r.saveState(r.in)
			}
			saved = time.Now()
		}
		r.bar.show(world.Tick()-first, r.ticks-first)
	}
	return err
}

func (r *tickRun) step() error {
	inputs, err := r.in.BotInputs()
	if err != nil {
		return err
	}
	if err := r.in.Step(inputs); err != nil {
		return r.recording.stepped(inputs, err)
	}
	stepped := time.Now()
	hash := r.in.World.Hash()
	r.hashing += time.Since(stepped)
	if err := r.recording.stepped(inputs, nil); err != nil {
		return err
	}
	return r.log.write(hash)
}

// summarize prints the speed of a run, and where its time went.
func (a *app) summarize(in *sim.Instance, ticks uint64, elapsed, hashing time.Duration) {
	if ticks == 0 || elapsed <= 0 {
		return
	}
	unit := time.Millisecond
	if elapsed < unit {
		unit = time.Microsecond
	}
	fmt.Fprintf(a.stderr, "%s: %d ticks in %v, %.0f ticks/s, %d entities, %d workers\n", in.Def.Name, ticks,
		elapsed.Round(unit), float64(ticks)/elapsed.Seconds(), in.World.Len(), in.Core.Pool.Size())
	table := tabwriter.NewWriter(a.stderr, 0, 0, 2, ' ', 0)
	for _, t := range append(in.Schedule.Costs(), schedule.Cost{System: "(hash)", Total: hashing}) {
		fmt.Fprintf(table, "  %s\t%9.1f µs/tick\t%5.1f%%\n", t.System, t.Total.Seconds()*1e6/float64(ticks), 100*t.Total.Seconds()/elapsed.Seconds())
	}
	table.Flush()
}
