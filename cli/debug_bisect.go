package cli

import (
	"context"
	"errors"
	"fmt"
	"os"
	"strings"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/bisect"
	"example.com/reprise/internal/tape"
	"example.com/reprise/schedule"
)

func (a *app) bisectCommand() *cobra.Command {
	var builds [2]string
	var c bisect.Config
	cmd := &cobra.Command{
		Use:   "bisect FILE --a CMD --b CMD",
		Short: "Find the tick, system, entity and field at which two builds part",
		Long: "Plays a replay in two builds of a program, in lock step, and reports the first tick, system, entity and field\n" +
			"at which they part. The exit status is 1 if they do, or if both differ from the recording.\n\n" +
			"Each command is split into words with no shell: quotes group, and leading NAME=value words set the environment.\n" +
			"The builds get the replay on their standard input, so one may be on another machine.",
		Example: "  " + a.name() + ` bisect match.replay --a ./sim --b "qemu-aarch64 ./sim-arm64"`,
		Args:    cobra.ExactArgs(1),
		RunE: func(cmd *cobra.Command, args []string) (err error) {
			for i, flag := range []string{"--a", "--b"} {
				if c.Builds[i], err = bisect.Parse(builds[i]); err != nil {
					return fmt.Errorf("%s: %w", flag, err)
				}
			}
			if err := checkListLimit(c.Limit); err != nil {
				return err
			}
			return a.bisect(cmd.Context(), args[0], c)
		},
	}
	flags := cmd.Flags()
	flags.StringVar(&builds[0], "a", "", "the `command` that starts one build")
	flags.StringVar(&builds[1], "b", "", "the `command` that starts the other")
	flags.Uint64Var(&c.From, "from", 0, "start at the last keyframe up to this `tick`")
	flags.IntVar(&c.Limit, "limit", 5, "the most differing values to list; the rest are counted")
	return cmd
}

func (a *app) bisect(ctx context.Context, path string, c bisect.Config) (err error) {
	if c.Tape, err = openReplay(path); err != nil {
		return err
	}
	defer c.Tape.Close()
	if c.From > c.Tape.Last {
		return fmt.Errorf("--from %d is out of range: %s", c.From, c.Tape.Describe())
	}
	bar := a.newProgress("ticks")
	c.Stderr, c.Ticked = a.stderr, bar.show
	r, err := bisect.Run(ctx, c)
	bar.clear()
	if errors.Is(err, context.Canceled) {
		return errors.New("interrupted before the builds parted")
	} else if err != nil {
		return err
	}
	if _, err := fmt.Fprint(a.stdout, bisectText(r, c.Tape)); err != nil {
		return err
	}
	switch {
	case r.Report != nil || r.Strayed[0] != 0:
		return errDiffers
	case c.Tape.Ending == tape.Damaged:
		return fmt.Errorf("%s: %s", path, c.Tape.Describe())
	case c.Tape.Ending == tape.Cut:
		fmt.Fprintf(a.stderr, "%s: %s\n", path, c.Tape.Describe())
	}
	return nil
}

func bisectText(r *bisect.Result, t *tape.Tape) string {
	var b strings.Builder
	for i, label := range []string{"a", "b"} {
		fmt.Fprintf(&b, "%s: %s", label, r.Builds[i])
		if r.Strayed[i] != 0 {
			fmt.Fprintf(&b, "; differs from the recording at tick %d", r.Strayed[i])
		}
		b.WriteByte('\n')
	}
	if r.Report != nil {
		fmt.Fprintf(&b, "the builds part at %v\n", r.Report)
		return b.String()
	}
	fmt.Fprintf(&b, "the builds agree from tick %d to tick %d\n", r.First, r.Last)
	if r.Failure != "" {
		fmt.Fprintf(&b, "both fail there: %s\n", r.Failure)
	}
	if r.Strayed[0] != 0 {
		fmt.Fprintf(&b, "Neither repeats the recording, which was made on %s. Try that build as one of the two;\n"+
			"if it is one already, synctest finds state that is kept outside the world.\n", t.Build)
	}
	return b.String()
}

// probeCommand is what bisect starts in each build.
func (a *app) probeCommand() *cobra.Command {
	return &cobra.Command{
		Use:    bisect.ProbeCommand,
		Hidden: true,
		Args:   cobra.NoArgs,
		RunE: func(cmd *cobra.Command, _ []string) error {
			// People print from systems when they hunt a desync, and that must not
			// get into the replies, which go to the original standard output.
			defer func(stdout *os.File) { os.Stdout = stdout }(os.Stdout)
			os.Stdout = os.Stderr
			return bisect.Probe(cmd.InOrStdin(), a.stdout, a.find, schedule.Options{})
		},
	}
}
