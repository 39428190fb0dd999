package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"path/filepath"
	"strings"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/journal"
)

// A sweepOutput is where the CSV goes: to a file by way of its journal, or else to
// a pipe or a device, or else to standard output.
type sweepOutput struct {
	journal *journal.Journal
	stream  io.WriteCloser
}

// open refuses a bad --out before any run, and resumes the journal if there is one.
func (s *sweepRun) open(ctx context.Context) (err error) {
	path := s.flags.out
	info, statErr := os.Stat(path)
	switch {
	case path == "-":
		return nil
	case path == "":
		return errors.New("--out: the name is empty")
	case statErr == nil && (!info.Mode().IsRegular() || strings.HasPrefix(path, "/dev/std") || strings.HasPrefix(path, "/dev/fd/")):
		if s.stream, err = os.OpenFile(path, os.O_WRONLY|os.O_APPEND, 0); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
		return nil
	}
	if _, err := os.Readlink(path); err == nil { // replace the file, not the link
		if path, err = filepath.EvalSymlinks(path); err != nil {
			return fmt.Errorf("--out: %w", err)
		}
	}
	j, err := journal.Open(path, s.ledger.Plan, s.flags.overwrite)
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	if err := s.resume(ctx, j); err != nil {
		return errors.Join(err, j.Close())
	}
	s.journal, s.ledger, s.id = j, j.Ledger, j.ID
	if finished := s.tally().finished; finished > 0 {
		s.log.printf("resuming from %s: %d of %d runs are finished", j.Path, finished, s.ledger.Plan.Runs)
	}
	return nil
}

func (s *sweepRun) resume(ctx context.Context, j *journal.Journal) error {
	if j.Damaged > 0 {
		s.log.printf("%s has %s; those runs are made again", j.Path, batch.Count(j.Damaged, "damaged line"))
	}
	build := ""
	if path, err := os.Executable(); err == nil {
		build, _ = journal.FileDigest(path) // an unknown build counts as a changed one
	}
	if build == "" || build != j.Build {
		why, err := s.spotCheck(ctx, j.Ledger)
		if why != "" && s.flags.overwrite {
			err = j.Restart()
		} else if why != "" {
			err = fmt.Errorf("%s was written by a program that gives other results: %s; choose another --out, or pass --overwrite to discard it", j.Path, why)
		}
		if err != nil {
			return err
		}
	}
	if err := j.SetBuild(build); err != nil || !s.flags.retry {
		return err
	}
	return j.Retry()
}

// spotCheck repeats one finished run, as rules can change while a definition keeps
// its version. It says how the result differs, if it does.
func (s *sweepRun) spotCheck(ctx context.Context, ledger *batch.Ledger) (string, error) {
	for run := range ledger.Plan.Runs {
		row := ledger.Row(run)
		if row == nil || row.Err != "" {
			continue
		}
		s.log.printf("the program may have changed since the sweep began; repeating one run to compare")
		runner := s.runners(ctx, &s.flags.runnerFlags, s.log.printf)()
		defer runner.Close()
		again, err := runner.Run(ctx, ledger.Plan.Job(run))
		if err != nil {
			return "", err
		}
		return again.Unlike(row), nil
	}
	return "", nil
}

// write puts out the CSV and the summary, which takes standard output if that is free.
func (s *sweepRun) write() (err error) {
	summary := s.stderr
	switch {
	case s.journal != nil:
		summary, err = s.stdout, s.journal.WriteCSV()
	case s.stream != nil:
		err = errors.Join(s.ledger.WriteCSV(s.stream), s.stream.Close())
	default:
		err = s.ledger.WriteCSV(s.stdout)
	}
	if err != nil {
		return fmt.Errorf("--out: %w", err)
	}
	return s.ledger.WriteSummary(summary)
}
