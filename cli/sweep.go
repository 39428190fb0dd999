package cli

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"time"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sim"
)

type sweepFlags struct {
	paramFlags
	runnerFlags
	natsFlags
	seeds, out       string
	vary             []string
	ticks            uint64
	timeout, lease   time.Duration
	verify           float64
	overwrite, retry bool
}

func (a *app) sweepCommands() []*cobra.Command {
	return []*cobra.Command{a.sweepCommand(), a.workerCommand(), a.sweepChildCommand()}
}

func (a *app) sweepCommand() *cobra.Command {
	var f sweepFlags
	cmd := &cobra.Command{
		Use:   "sweep SIM --seeds A..B",
		Short: "Run every combination of seeds and parameter values",
		Long: "Runs every combination of seeds and parameter values, writes a CSV row per run, and prints\n" +
			"each metric's mean and spread. With --out, the same command resumes an interrupted sweep.\n\n" + a.simList(),
		Example: "  " + a.name() + " sweep SIM --seeds 1..1000 --vary key=a,b,c --ticks 500 --out results.csv",
		Args:    cobra.MaximumNArgs(1),
		RunE:    func(cmd *cobra.Command, args []string) error { return a.sweep(cmd.Context(), args, &f) },
	}
	flags := cmd.Flags()
	flags.SortFlags = false
	flags.StringVar(&f.seeds, "seeds", "1", "seeds and inclusive ranges, as a `list` such as 1..100,250")
	flags.StringArrayVar(&f.vary, "vary", nil, "the values of one parameter, as `key=a,b,c`; may be repeated")
	flags.Uint64Var(&f.ticks, "ticks", 1000, "the tick at which each run stops")
	f.paramFlags.add(cmd)
	flags.StringVar(&f.out, "out", "-", "write the CSV to a `file`, or - for stdout")
	flags.BoolVar(&f.overwrite, "overwrite", false, "replace an existing file, and the journal of another sweep")
	flags.BoolVar(&f.retry, "retry-failed", false, "when resuming, run the failed rows again")
	flags.DurationVar(&f.timeout, "timeout", time.Hour, "the time limit of one run, or 0 for none")
	flags.Float64Var(&f.verify, "verify", 0, "repeat this `fraction` of the runs on a different worker, and compare")
	f.runnerFlags.add(cmd)
	f.natsFlags.add(cmd, "send the runs to workers through the NATS server at `URL`")
	flags.DurationVar(&f.lease, "lease", 30*time.Second, "with --nats, how long a silent worker keeps its run")
	return cmd
}

func (f *sweepFlags) plan(def *sim.Definition) (plan *batch.Plan, err error) {
	spec := batch.Spec{Def: def, Ticks: f.ticks, Timeout: f.timeout, Verify: f.verify}
	if spec.Base, err = f.resolve(def); err != nil {
		return nil, err
	}
	if f.config != "" {
		spec.BaseArgs = []string{"--config", f.config}
	}
	for _, assignment := range f.set {
		spec.BaseArgs = append(spec.BaseArgs, "--set", assignment)
	}
	if spec.Seeds, err = batch.ParseSeeds(f.seeds); err != nil {
		return nil, fmt.Errorf("--seeds: %w", err)
	}
	for _, text := range f.vary {
		axis, err := batch.ParseAxis(text)
		if err != nil {
			return nil, fmt.Errorf("--vary: %w", err)
		}
		spec.Vary = append(spec.Vary, axis)
	}
	return batch.NewPlan(spec)
}

func (a *app) sweep(ctx context.Context, args []string, f *sweepFlags) error {
	def, err := a.pick(args)
	if err != nil {
		return err
	}
	if err := f.settle(); err != nil {
		return err
	}
	plan, err := f.plan(def)
	if err != nil {
		return err
	}
	log := a.newSweepLog(plan)
	s := &sweepRun{app: a, flags: f, log: log, ledger: batch.NewLedger(plan), id: rand.Text()}
	if f.url != "" {
		if s.queue, err = f.connect(log.printf); err != nil {
			return err
		}
		defer s.queue.Close()
	}
	if err = s.open(ctx); err == nil {
		err = s.complete(ctx)
	}
	log.clear()
	if err == nil {
		err = s.write()
	}
	if err != nil {
		return s.abandon(ctx, err)
	}
	return s.conclude()
}

// A sweepRun is one attempt at a sweep.
type sweepRun struct {
	*app
	sweepOutput
	flags  *sweepFlags
	log    *sweepLog
	queue  *natsConn // nil for a local sweep
	ledger *batch.Ledger
	id     string
}

// complete makes the runs that the ledger lacks.
func (s *sweepRun) complete(ctx context.Context) error {
	s.ledger.Record = func(r batch.Result) error {
		if s.journal != nil {
			if err := s.journal.Record(r); err != nil {
				return err
			}
		}
		s.log.result(s.ledger, r)
		return nil
	}
	s.log.begin(s.ledger)
	if s.queue != nil {
		return s.queue.Coordinate(ctx, s.ledger, s.id, s.flags.lease)
	}
	if s.ledger.Left() == 0 {
		return nil
	}
	return batch.RunLocal(ctx, s.ledger, s.flags.jobs, s.runners(ctx, &s.flags.runnerFlags, s.log.printf))
}

// abandon says what became of the results so far.
func (s *sweepRun) abandon(ctx context.Context, err error) error {
	if ctx.Err() != nil {
		err = fmt.Errorf("interrupted after %d of %d runs", s.tally().finished, s.ledger.Plan.Runs)
	}
	switch {
	case s.journal == nil:
		return err
	case s.journal.Unused():
		return errors.Join(err, s.journal.Remove())
	}
	return errors.Join(fmt.Errorf("%w\nThe finished runs are kept in %s; the same command resumes the sweep", err, s.journal.Path), s.journal.Close())
}

type sweepTally struct {
	finished, verified, unverified int
	failed, differed               []int // runs
}

func (s *sweepRun) tally() (t sweepTally) {
	for run := range s.ledger.Plan.Runs {
		row, check := s.ledger.Row(run), s.ledger.Check(run)
		if row == nil {
			continue
		}
		switch t.finished++; {
		case row.Err != "":
			t.failed = append(t.failed, run)
		case check == nil:
		case check.CutShort:
			t.unverified++
		case s.ledger.Difference(run) != "":
			t.differed = append(t.differed, run)
		default:
			t.verified++
		}
	}
	return t
}

// conclude reports on a sweep whose CSV is written, and chooses the exit status.
func (s *sweepRun) conclude() (err error) {
	t, plan := s.tally(), s.ledger.Plan
	hint := ""
	if s.journal != nil && len(t.failed)+t.unverified > 0 {
		hint, err = "; add --retry-failed to try those again", s.journal.Close()
	} else if s.journal != nil {
		err = s.journal.Remove()
	}
	if err != nil {
		return err
	}
	s.log.printf("%s in %v", batch.Count(plan.Runs, "run"), time.Since(s.log.bar.start).Round(time.Millisecond))
	if plan.Checks > 0 {
		s.log.printf("%s verified", batch.Count(t.verified, "run"))
	}
	var problems []error
	if len(t.failed) > 0 {
		first := t.failed[0]
		problems = append(problems, fmt.Errorf("%d of %d runs failed%s. The first: %s\n  %s",
			len(t.failed), plan.Runs, hint, s.ledger.Row(first).Err, s.log.command(first)))
	}
	if t.unverified > 0 {
		problems = append(problems, fmt.Errorf("%s could not be verified, as the repeat was cut short%s", batch.Count(t.unverified, "run"), hint))
	}
	if len(t.differed) == 0 {
		return errors.Join(problems...)
	}
	for _, problem := range problems {
		s.log.printf("%v", problem)
	}
	first := t.differed[0]
	s.log.printf("%s differed when repeated. The first: %s\n  %s\nTo find the cause, add --record FILE to that command and pass the file to %s bisect.",
		batch.Count(len(t.differed), "run"), s.ledger.Difference(first), s.log.command(first), shell.Join(s.program))
	return errDiffers
}
