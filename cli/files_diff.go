package cli

import (
	"cmp"
	"fmt"
	"strings"

	"github.com/spf13/cobra"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/snapshot"
)

func (a *app) diffCommand() *cobra.Command {
	var limit int
	cmd := &cobra.Command{
		Use:   "diff A B",
		Short: "Compare two snapshots, replays or traces",
		Long: "Compares two files without the simulation's code, and exits with status 1 if they differ. A's values are on the left.\n\n" +
			"  two snapshots            each component, entity and field that differs\n" +
			"  two traces of a tick     the first system that differs, and its entities and fields\n" +
			"  two replays              the first tick whose inputs or hash differ\n" +
			"  a snapshot and a replay  the snapshot with the replay's record of the same tick",
		Args: cobra.ExactArgs(2),
		RunE: func(_ *cobra.Command, args []string) error {
			if err := checkListLimit(limit); err != nil {
				return err
			}
			found, err := diffFiles(args[0], args[1], limit)
			if err != nil {
				return err
			}
			if _, err := fmt.Fprintln(a.stdout, cmp.Or(found, "no differences")); err != nil || found == "" {
				return err
			}
			return errDiffers
		},
	}
	cmd.Flags().IntVar(&limit, "limit", 20, "the most differing values to list; the rest are counted")
	return cmd
}

// diffFiles describes how two files differ. The text is empty if they do not.
func diffFiles(a, b string, limit int) (string, error) {
	kindA, errA := kindOfFile(a)
	kindB, errB := kindOfFile(b)
	switch err := cmp.Or(errA, errB); {
	case err != nil:
		return "", err
	case kindA == snapshotFile && kindB == snapshotFile:
		x, errA := snapshot.Open(a)
		y, errB := snapshot.Open(b)
		if err := cmp.Or(errA, errB); err != nil {
			return "", err
		}
		return diffStates(x, y, limit), nil
	case kindA == traceFile && kindB == traceFile:
		return diffTraces(a, b, limit)
	case kindA == traceFile || kindB == traceFile:
		return "", fmt.Errorf("cannot compare a %s with a %s; make a second trace with replay --trace", kindA, kindB)
	case kindA == replayFile && kindB == replayFile:
		return diffReplays(a, b, limit)
	case kindA == snapshotFile:
		return diffWithReplay(a, b, false, limit)
	}
	return diffWithReplay(b, a, true, limit)
}

func diffStates(a, b *snapshot.File, limit int) string {
	var lines []string
	if a.Name != b.Name || a.Version != b.Version {
		lines = append(lines, fmt.Sprintf("definition: %q version %d != %q version %d", a.Name, a.Version, b.Name, b.Version))
	}
	if report := snapshot.Diff(a, b, snapshot.DiffOptions{Limit: limit}); !report.Equal() {
		lines = append(lines, report.String())
	}
	return strings.Join(lines, "\n")
}

func diffTraces(a, b string, limit int) (string, error) {
	x, errA := trace.Load(a)
	y, errB := trace.Load(b)
	if err := cmp.Or(errA, errB); err != nil {
		return "", err
	}
	report, err := trace.Compare(x, y, limit)
	if report == nil {
		return "", err
	}
	return report.String(), nil
}

// openSoundReplay refuses a damaged replay, as its lost part could hide a difference.
func openSoundReplay(path string) (*tape.Tape, error) {
	t, err := tape.OpenFile(path)
	if err == nil && t.Ending == tape.Damaged {
		t.Close()
		return nil, fmt.Errorf("%s: %s", path, t.Describe())
	}
	return t, err
}

func diffWithReplay(saved, replay string, replayFirst bool, limit int) (string, error) {
	x, err := snapshot.Open(saved)
	if err != nil {
		return "", err
	}
	t, err := openSoundReplay(replay)
	if err != nil {
		return "", err
	}
	defer t.Close()
	if x.Tick < t.First || x.Tick > t.Last {
		return "", fmt.Errorf("%s is of tick %d, and %s has ticks %d to %d", saved, x.Tick, replay, t.First, t.Last)
	}
	if k := t.Before(x.Tick); k.Tick == x.Tick {
		y, err := readKeyframe(t, k)
		if err != nil {
			return "", err
		}
		if replayFirst {
			x, y = y, x
		}
		return diffStates(x, y, limit), nil
	}
	if hash, err := t.Hash(x.Tick); err != nil || hash == x.Hash {
		return "", err
	}
	return fmt.Sprintf("tick %d: the hashes differ; to see the values, get a snapshot from the replay with replay --to %d --save", x.Tick, x.Tick), nil
}

func diffReplays(a, b string, limit int) (string, error) {
	x, err := openSoundReplay(a)
	if err != nil {
		return "", err
	}
	defer x.Close()
	y, err := openSoundReplay(b)
	if err != nil {
		return "", err
	}
	defer y.Close()
	if x.Name != y.Name || x.Version != y.Version {
		return fmt.Sprintf("definition: %q version %d != %q version %d", x.Name, x.Version, y.Name, y.Version), nil
	}
	first, last := max(x.First, y.First), min(x.Last, y.Last)
	for tick := first; tick <= min(x.End(), y.End()); tick++ {
		if tick > first {
			if found, err := diffInputs(x, y, tick); found != "" || err != nil {
				return found, err
			}
		}
		if tick > last {
			break
		}
		hashA, errA := x.Hash(tick)
		hashB, errB := y.Hash(tick)
		if err := cmp.Or(errA, errB); err != nil {
			return "", err
		}
		if hashA != hashB {
			return diffParted(x, y, tick, hashA, hashB, limit)
		}
	}
	switch {
	case first > last:
		return fmt.Sprintf("no tick in common: ticks %d to %d != ticks %d to %d", x.First, x.Last, y.First, y.Last), nil
	case x.First != y.First || x.Last != y.Last:
		return fmt.Sprintf("the same from tick %d to %d, but of other lengths: ticks %d to %d != ticks %d to %d", first, last, x.First, x.Last, y.First, y.Last), nil
	case x.Reason != y.Reason:
		return fmt.Sprintf("the same up to tick %d, but then: %s != %s", last, cmp.Or(x.Reason, "the end"), cmp.Or(y.Reason, "the end")), nil
	}
	return "", nil
}

func diffInputs(x, y *tape.Tape, tick uint64) (string, error) {
	a, errA := x.Tick(tick)
	b, errB := y.Tick(tick)
	if err := cmp.Or(errA, errB); err != nil {
		return "", err
	}
	if found := trace.CompareInputs(a.Inputs, b.Inputs, x.Input, y.Input); found != "" {
		return fmt.Sprintf("tick %d: %s", tick, found), nil
	}
	return "", nil
}

// diffParted also shows the values at the next keyframe that both replays have.
func diffParted(x, y *tape.Tape, tick uint64, hashA, hashB ecs.Hash, limit int) (string, error) {
	text := fmt.Sprintf("tick %d: hash %v != %v", tick, hashA, hashB)
	if tick > max(x.First, y.First) {
		text += "\nThe inputs are the same up to there; bisect names the system."
	}
	for _, k := range x.Keyframes {
		if other := y.Before(k.Tick); k.Tick >= tick && other.Tick == k.Tick {
			a, errA := readKeyframe(x, k)
			b, errB := readKeyframe(y, other)
			if err := cmp.Or(errA, errB); err != nil {
				return "", err
			}
			return fmt.Sprintf("%s\nAt the keyframe of tick %d:\n%s", text, k.Tick, cmp.Or(diffStates(a, b, limit), "no differences")), nil
		}
	}
	return text, nil
}
