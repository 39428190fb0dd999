//go:build !js && !wasip1

package cli

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"path/filepath"

	"github.com/spf13/cobra"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/live"
	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
)

const tokenVariable = "REPRISE_TOKEN"

type serveFlags struct {
	paramFlags
	doorFlags
	seed, ticks           uint64
	options               schedule.Options
	match                 match.ServerConfig
	dir, record, hashes   string
	open, noRecord, given bool // given is for --bots
}

func (a *app) netCommands() []*cobra.Command {
	return []*cobra.Command{a.serveCommand(), a.botCommand()}
}

func (a *app) serveCommand() *cobra.Command {
	var f serveFlags
	cmd := &cobra.Command{
		Use:   "serve SIM",
		Short: "Host a match for players on a network",
		Long: "Runs a simulation in real time as a match, records it, and prints the URLs at which to join it. They hold the join\n" +
			"token, which is $" + tokenVariable + " or else random. The last line of output is \"tick N hash H\".\n\n" + a.simList(),
		Args: cobra.MaximumNArgs(1),
		RunE: func(cmd *cobra.Command, args []string) error {
			f.given = cmd.Flags().Changed("bots")
			return a.serve(cmd.Context(), args, &f)
		},
	}
	f.paramFlags.add(cmd)
	f.doorFlags.add(cmd)
	flags := cmd.Flags()
	flags.Uint64Var(&f.seed, "seed", 1, "the seed of all random streams")
	flags.Uint64Var(&f.ticks, "ticks", 0, "the tick at which the match ends (default: at Ctrl-C)")
	flags.IntVar(&f.options.Workers, "workers", 0, "how many workers to use (default one per CPU)")
	flags.BoolVar(&f.open, "open", false, "ask for no join token")
	flags.IntVar(&f.match.Bots, "bots", 0, "how many seats the simulation's bot plays until players need them (default up to 3, leaving 2 free)")
	flags.IntVar(&f.match.Spectators, "spectators", 32, "the most spectators")
	flags.IntVar(&f.match.HashEvery, "hash-every", 30, "the `ticks` between hashes that clients compare")
	flags.StringVar(&f.dir, "dir", "", "keep the replay and the evidence of desyncs in this `directory` (default: a new temporary one)")
	flags.StringVar(&f.record, "record", "", "write the replay to this `file` instead")
	flags.BoolVar(&f.noRecord, "no-record", false, "write no replay")
	flags.StringVar(&f.hashes, "hashes", "", "write a line \"TICK HASH\" per tick to a `file`")
	cmd.MarkFlagsMutuallyExclusive("record", "no-record")
	return cmd
}

func (a *app) serve(ctx context.Context, args []string, f *serveFlags) (err error) {
	def, err := a.pick(args)
	if err != nil {
		return err
	}
	in, err := f.instance(def, f.seed, f.options)
	if err != nil {
		return err
	}
	defer in.Close()
	cfg, err := f.matchConfig(in)
	if err != nil {
		return err
	}
	// All that can be refused comes before any file is emptied.
	doors, err := a.openDoors(ctx, def, &f.doorFlags)
	if err != nil {
		return err
	}
	defer doors.close()
	if f.dir == "" {
		if f.dir, err = os.MkdirTemp("", "reprise-"+filepath.Base(def.Name)+"-"); err != nil {
			return err
		}
		defer os.Remove(f.dir) // if it is empty
	}
	if !f.noRecord {
		file, failure := f.createReplay()
		if failure != nil {
			return failure
		}
		defer func() { err = errors.Join(err, file.Close()) }()
		cfg.Replay = file
		fmt.Fprintf(a.stderr, "recording to %s\n", file.Name())
	}
	return a.host(ctx, in, cfg, doors, f)
}

func (f *serveFlags) matchConfig(in *sim.Instance) (match.ServerConfig, error) {
	cfg := f.match
	if !f.given && in.Bot != nil {
		cfg.Bots = min(max(in.Def.Players-2, 0), 3)
	}
	if !f.open {
		cfg.Token = cmp.Or(os.Getenv(tokenVariable), rand.Text())
	}
	cfg.Spectators = cmp.Or(cfg.Spectators, -1)
	if f.hashes != "" && f.record != "" && oneFile(f.hashes, f.record) {
		return cfg, errors.New("--hashes and --record name the same file")
	}
	_, err := match.NewServer(in, cfg)
	return cfg, err
}

func (f *serveFlags) createReplay() (*os.File, error) {
	if f.record != "" {
		return os.Create(f.record)
	}
	if err := os.MkdirAll(f.dir, 0o777); err != nil {
		return nil, err
	}
	return os.CreateTemp(f.dir, "match-*.replay")
}

func (a *app) host(ctx context.Context, in *sim.Instance, cfg match.ServerConfig, doors *doors, f *serveFlags) error {
	log, err := a.newTickLog(in, f.hashes, "")
	if err != nil {
		return err
	}
	var server *live.Server
	logErr, desyncs, evidence := log.write(in.World.Hash()), 0, live.Evidence{Dir: f.dir}
	cfg.OnTick = func(tick uint64, hash ecs.Hash) {
		if logErr = cmp.Or(logErr, log.write(hash)); logErr != nil || tick == f.ticks {
			server.End()
		}
	}
	cfg.OnNote = func(player int, text string) {
		fmt.Fprintf(a.stderr, "tick %d, %s: %s\n", in.World.Tick(), live.Who(player), text)
	}
	cfg.OnDesync = func(d *match.Desync) {
		desyncs++
		a.reportDesync(&evidence, d)
	}
	if server, err = live.NewServer(in, cfg); err != nil {
		return errors.Join(err, log.close())
	}
	ctx, stop := context.WithCancelCause(ctx)
	defer stop(nil)
	doors.serve(server, stop)
	doors.print(a.stdout, cfg.Token)
	err = server.Run(ctx)
	if cause := context.Cause(ctx); errors.As(cause, new(doorError)) {
		err = errors.Join(err, cause)
	}
	if err = errors.Join(err, server.Close(), logErr, log.close()); err != nil {
		return err
	}
	return a.endMatch(in.World.Tick(), in.World.Hash(), desyncs)
}

func (a *app) reportDesync(evidence *live.Evidence, d *match.Desync) {
	_, text := evidence.Keep(d)
	fmt.Fprintf(a.stderr, "desync of %s at %s\n", live.Who(d.Player), text)
}

func (a *app) endMatch(tick uint64, hash ecs.Hash, desyncs int) error {
	_, err := fmt.Fprintf(a.stdout, "tick %d hash %v\n", tick, hash)
	if err == nil && desyncs > 0 {
		return errDiffers
	}
	return err
}
