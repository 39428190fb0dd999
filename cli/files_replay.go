package cli

import (
	"context"
	"errors"
	"fmt"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/internal/wire"
	"example.com/reprise/schedule"
)

type replayFlags struct {
	tickFlags
	from, to           uint64
	fromGiven, toGiven bool
	trace              string
}

func (a *app) replayCommand() *cobra.Command {
	var f replayFlags
	cmd := &cobra.Command{
		Use:   "replay FILE",
		Short: "Re-simulate a replay and check every hash",
		Long: "Re-simulates a replay and checks every hash. The last line of output is \"tick N hash H\", as from run.\n" +
			"It stops with exit status 1 at the first tick that differs from the recording.",
		Args: cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.fromGiven, f.toGiven = cmd.Flags().Changed("from"), cmd.Flags().Changed("to")
			return a.replay(cmd.Context(), args[0], &f)
		},
	}
	f.addTo(cmd)
	flags := cmd.Flags()
	flags.Uint64Var(&f.from, "from", 0, "seek to this `tick` from the nearest keyframe, and leave earlier ticks unchecked")
	flags.Uint64Var(&f.to, "to", 0, "stop at this `tick` (default the last)")
	flags.StringVar(&f.trace, "trace", "", "write the last tick played, system by system, to a `file` for diff")
	return cmd
}

// fit fills in --from and --to, or says why the tape lacks them.
func (f *replayFlags) fit(t *tape.Tape) error {
	if !f.fromGiven {
		f.from = t.First
	}
	if !f.toGiven {
		f.to = t.End()
	}
	switch {
	case f.to < t.First || f.to > t.End():
		return fmt.Errorf("--to %d is out of range: it starts from tick %d, and %s", f.to, t.First, t.Describe())
	case f.from < t.First || f.from > min(f.to, t.Last):
		return fmt.Errorf("--from must be from %d to %d, not %d", t.First, min(f.to, t.Last), f.from)
	case f.trace != "" && f.to == t.First:
		return fmt.Errorf("--trace needs a tick to play, and the replay starts from tick %d", t.First)
	}
	return nil
}

func (a *app) replay(ctx context.Context, path string, f *replayFlags) error {
	if err := checkFlagPaths(append(f.paths(),
		flagPath{flag: "--trace", path: f.trace, output: true, atomic: true},
		flagPath{flag: "the replay", path: path},
	)); err != nil {
		return err
	}
	t, err := openReplay(path)
	if err != nil {
		return err
	}
	defer t.Close()
	def, err := a.find(t.Name)
	if err == nil {
		err = f.fit(t)
	}
	var player *tape.Player
	if err == nil {
		player, err = tape.NewPlayer(t, def, f.options)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	defer player.Instance.Close()
	if err := a.playReplay(ctx, player, f); err != nil {
		return a.explainReplay(path, player, err)
	}
	if err := f.saveState(player.Instance); err != nil {
		return err
	}
	if err := a.lastLine(player.Instance, f.to); err != nil {
		return err
	}
	switch {
	case t.Ending == tape.Damaged && !f.toGiven:
		return fmt.Errorf("%s: %s", path, t.Describe())
	case t.Ending == tape.Cut || t.Ending == tape.Damaged:
		fmt.Fprintf(a.stderr, "%s: %s\n", path, t.Describe())
	}
	return nil
}

func (a *app) playReplay(ctx context.Context, player *tape.Player, f *replayFlags) error {
	world, start := player.Instance.World, f.from
	step, last := (*sim.Instance).Step, new(trace.Trace)
	if f.trace != "" {
		// Any tick may be the one that differs, and it need not do so twice.
		step, start = last.Record, min(f.from, f.to-1)
	}
	if err := player.Approach(start); err != nil {
		return err
	}
	log, err := a.newTickLog(player.Instance, f.hashes, f.metrics)
	if err != nil {
		return err
	}
	bar, first := a.tickProgress(&f.tickFlags), world.Tick()
	for err == nil {
		if world.Tick() >= f.from {
			err = log.write(world.Hash())
		}
		if err != nil || world.Tick() == f.to || ctx.Err() != nil {
			break
		}
		bar.show(world.Tick()-first, f.to-first)
		err = player.StepWith(step)
	}
	bar.clear()
	failed := log.close()
	if len(last.Stages) > 0 {
		if err := last.Save(f.trace); err != nil {
			failed = errors.Join(failed, fmt.Errorf("--trace: %w", err))
		} else {
			fmt.Fprintf(a.stderr, "wrote the trace of tick %d to %s\n", last.Tick, f.trace)
		}
	}
	if failed != nil && err != nil { // a lost file must not pass for a mere difference
		return fmt.Errorf("%s; then %w", err.Error(), failed)
	}
	return errors.Join(err, failed)
}

// explainReplay prints a difference from the recording, with what to do next.
func (a *app) explainReplay(path string, player *tape.Player, err error) error {
	t := player.Tape
	failure, failed := errors.AsType[*schedule.Error](err)
	mismatch, differs := errors.AsType[*tape.Mismatch](err)
	switch {
	case failed && failure.Tick > t.Last && wire.Message(failure) == t.Reason:
		return fmt.Errorf("the recorded failure happened again: %w", err)
	case failed && failure.Tick > t.Last:
		return fmt.Errorf("%w\nas recorded it was: %s", err, t.Reason)
	case failed && failure.Stack != "":
		fmt.Fprintf(a.stdout, "tick %d ran through when it was recorded, but now fails: %v\n", failure.Tick, err)
		fmt.Fprintf(a.stderr, "\n%s", failure.Stack)
	case differs:
		fmt.Fprintln(a.stdout, mismatch)
	default:
		return err
	}
	fmt.Fprintf(a.stdout, "recorded on %s; played on %s\nTo find the system, give --b the program that recorded it:\n  %s\n", t.Build, wire.Build(),
		shell.Join(a.program, "bisect", path, "--a", shell.Quote(a.program), "--b", shell.Quote(a.program)))
	return errDiffers
}
