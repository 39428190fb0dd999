// Package cli gives any definition Reprise's command line:
//
//	func main() { cli.Main(&mysim.Definition) }
//
// Results go to standard output, and progress and errors to standard error. The
// exit status is 0 for success, 1 if a difference or desync was found, and 2 if
// anything else went wrong. docs/cli.md lists the commands.
package cli

import (
	"context"
	"errors"
	"fmt"
	"io"
	"os"
	"os/signal"
	"path/filepath"
	"slices"
	"strings"
	"syscall"

	"github.com/spf13/cobra"

	"example.com/reprise"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

// Main runs the command line of the given simulations and exits. With only one
// of them, the SIM argument may be left out.
func Main(sims ...reprise.Sim) {
	ctx, stop := signal.NotifyContext(context.Background(), os.Interrupt, syscall.SIGTERM)
	// The first Ctrl-C asks the command to end tidily; a second one kills it.
	context.AfterFunc(ctx, stop)
	os.Exit(execute(ctx, os.Args, os.Stdout, os.Stderr, sims))
}

// An app is what the commands share.
type app struct {
	program        string // how the user started it
	defs           []*sim.Definition
	stdout, stderr io.Writer
}

// errDiffers ends a command that has found, and printed, a difference.
var errDiffers = errors.New("a difference was found")

// execute runs the command line args, whose first word is the program, and
// returns the exit status.
func execute(ctx context.Context, args []string, stdout, stderr io.Writer, sims []reprise.Sim) int {
	a := &app{program: args[0], stdout: stdout, stderr: stderr}
	err := a.add(sims)
	if err == nil {
		root := a.rootCommand()
		root.SetArgs(args[1:])
		err = root.ExecuteContext(ctx)
	}
	switch {
	case err == nil:
		return 0
	case errors.Is(err, errDiffers):
		return 1
	}
	// A program is often named after its simulation, whose errors start with that name.
	fmt.Fprintf(stderr, "%s: %s\n", a.name(), strings.TrimPrefix(err.Error(), a.name()+": "))
	if failure := (*schedule.Error)(nil); errors.As(err, &failure) && failure.Stack != "" {
		fmt.Fprintf(stderr, "\n%s", failure.Stack)
	}
	return 2
}

func (a *app) name() string { return strings.TrimSuffix(filepath.Base(a.program), ".exe") }

func (a *app) add(sims []reprise.Sim) error {
	for _, s := range sims {
		def, err := sim.DefinitionOf(s)
		if err != nil {
			return err
		}
		if _, err := a.find(def.Name); err == nil {
			return fmt.Errorf("two simulations are named %q", def.Name)
		}
		a.defs = append(a.defs, def)
	}
	return nil
}

func (a *app) rootCommand() *cobra.Command {
	root := &cobra.Command{
		Use:           a.name(),
		Long:          "Runs deterministic simulations.\n\n" + a.simList(),
		Version:       version(),
		SilenceUsage:  true,
		SilenceErrors: true,
	}
	root.SetFlagErrorFunc(func(cmd *cobra.Command, err error) error {
		return fmt.Errorf("%w; see %s --help", err, cmd.CommandPath())
	})
	root.SetOut(a.stdout)
	root.SetErr(a.stderr)
	root.AddCommand(slices.Concat(
		[]*cobra.Command{a.runCommand(), a.paramsCommand()},
		a.fileCommands(), a.debugCommands(), a.sweepCommands(), a.netCommands(), a.viewCommands(),
	)...)
	readDecimal(root)
	return root
}
