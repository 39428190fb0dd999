package cli

import (
	"context"
	"errors"
	"fmt"
	"io/fs"
	"net"
	"path/filepath"
	"slices"

	"github.com/spf13/cobra"

	"example.com/reprise/internal/image"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/viewer"
	"example.com/reprise/schedule"
)

const (
	viewAddress   = "127.0.0.1:7370"
	maxViewMemory = 1 << 20 // MiB
)

type viewFlags struct {
	paramFlags
	seed    uint64
	options schedule.Options
	view    viewer.Options
	listen  string
	memory  int64
	given   func(flag string) bool
}

func (a *app) viewCommands() []*cobra.Command {
	f := viewFlags{options: schedule.Options{Profile: true}}
	cmd := &cobra.Command{
		Use:   "view SIM|FILE",
		Short: "Watch a simulation, a replay or a snapshot in a browser",
		Long: "Serves a page that plays a simulation, scrubs back and forth through it and inspects its entities, and prints\n" +
			"its address. FILE is a replay, or a snapshot to run on from. If the simulation has a bot, it plays every player.\n\n" + a.simList(),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error { return a.view(cmd.Context(), args, &f) },
	}
	f.add(cmd)
	flags := cmd.Flags()
	f.given = flags.Changed
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of all random streams")
	flags.IntVar(&f.options.Workers, "workers", 0, "how many workers to use (default one per CPU)")
	flags.BoolVar(&f.options.Check, "check", false, "checked mode: report stray writes, shared slices and NaNs")
	flags.StringVar(&f.listen, "listen", viewAddress, "the loopback `address` to serve on; port 0 picks a free one")
	flags.Int64Var(&f.memory, "memory", viewer.DefaultMemory>>20, "the budget, in `MiB`, for the checkpoints that make going back quick")
	flags.BoolVar(&f.view.Paused, "paused", false, "do not start to play when the page opens")
	flags.Uint64Var(&f.view.Tick, "to", 0, "go to this `tick`, and pause there")
	return []*cobra.Command{cmd}
}

func (a *app) view(ctx context.Context, args []string, f *viewFlags) error {
	if f.memory < 1 || f.memory > maxViewMemory {
		return fmt.Errorf("--memory must be from 1 to %d MiB, not %d", maxViewMemory, f.memory)
	}
	f.view.Memory, f.view.Paused = f.memory<<20, f.view.Paused || f.given("to")
	if len(args) == 1 && !slices.ContainsFunc(a.defs, func(def *sim.Definition) bool { return def.Name == args[0] }) {
		return a.viewFile(ctx, args[0], f)
	}
	def, err := a.pick(args)
	if err != nil {
		return err
	}
	in, err := f.instance(def, f.seed, f.options)
	if err != nil {
		return err
	}
	return a.serveView(ctx, in, nil, f)
}

func (a *app) viewFile(ctx context.Context, path string, f *viewFlags) error {
	kind, err := kindOfFile(path)
	if errors.Is(err, fs.ErrNotExist) {
		return fmt.Errorf("%q is neither a file nor a simulation; this program has: %s", path, a.simNames())
	} else if err != nil {
		return err
	}
	if f.given("seed") || f.given("set") || f.given("config") {
		return fmt.Errorf("a %s has its own seed and parameters; leave out --seed, --set and --config", kind)
	}
	f.view.File = filepath.Base(path)
	switch kind {
	case replayFile:
		return a.viewReplay(ctx, path, f)
	case snapshotFile:
		var def *sim.Definition
		if err := image.Open(path, func(r *image.Reader) (err error) { def, err = a.find(r.Name); return err }); err != nil {
			return err
		}
		in, err := def.Load(path, f.options)
		if err != nil {
			return err
		}
		return a.serveView(ctx, in, nil, f)
	}
	return fmt.Errorf("%s is a %s; view takes a replay or a snapshot", path, kind)
}

func (a *app) viewReplay(ctx context.Context, path string, f *viewFlags) error {
	t, err := tape.OpenFile(path)
	if err != nil {
		return err
	}
	defer t.Close()
	def, err := a.find(t.Name)
	var player *tape.Player
	if err == nil {
		player, err = tape.NewPlayer(t, def, f.options)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", path, err)
	}
	return a.serveView(ctx, player.Instance, player, f)
}

// serveView closes the instance. player is nil unless it is a replay's.
func (a *app) serveView(ctx context.Context, in *sim.Instance, player *tape.Player, f *viewFlags) error {
	defer in.Close()
	v, err := viewer.New(in, player, f.view)
	if err != nil {
		return err
	}
	l, err := f.listener()
	if err != nil {
		return fmt.Errorf("--listen: %w", err)
	}
	fmt.Fprintf(a.stderr, "%s: open this address in a browser; Ctrl-C stops it\n", in.Def.Name)
	fmt.Fprintf(a.stdout, "http://%s/\n", l.Addr())
	return v.Serve(ctx, l)
}

// listener prefers a fixed port, so that an open page survives a restart.
func (f *viewFlags) listener() (net.Listener, error) {
	l, err := viewer.Listen(f.listen)
	if err != nil && !f.given("listen") {
		return viewer.Listen("127.0.0.1:0")
	}
	return l, err
}
