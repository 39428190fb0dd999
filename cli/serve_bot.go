//go:build !js && !wasip1

package cli

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"net/url"
	"os"
	"time"

	"github.com/spf13/cobra"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/live"
	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
	"example.com/reprise/netplay/websocket"
)

type botFlags struct {
	match    match.ClientConfig
	ticks    uint64
	hashes   string
	evidence live.Evidence
}

func (a *app) botCommand() *cobra.Command {
	var f botFlags
	cmd := &cobra.Command{
		Use:   "bot SIM URL",
		Short: "Join a match, and let the simulation's bot play",
		Long: "Joins the match at any URL that serve printed, as a client that predicts and rolls back. If the URL has no token, it is\n" +
			"$" + tokenVariable + ". The last line of output is \"tick N hash H\", for the last confirmed tick.\n\n" + a.simList(),
		Args: cobra.RangeArgs(1, 2),
		RunE: func(cmd *cobra.Command, args []string) error { return a.bot(cmd.Context(), args, &f) },
	}
	flags := cmd.Flags()
	flags.IntVar(&f.match.Delay, "delay", 2, "the input delay, in `ticks`")
	flags.IntVar(&f.match.Window, "window", 30, "the most `ticks` to predict; 0 is lockstep")
	flags.BoolVar(&f.match.Spectator, "watch", false, "be a spectator")
	flags.IntVar(&f.match.Options.Workers, "workers", 0, "how many workers to use (default one per CPU)")
	flags.Uint64Var(&f.ticks, "ticks", 0, "leave after this many confirmed ticks (default: when the match ends)")
	flags.StringVar(&f.hashes, "hashes", "", "write a line \"TICK HASH\" per confirmed tick to a `file`, or - for stdout")
	flags.StringVar(&f.evidence.Dir, "dir", os.TempDir(), "keep the evidence of desyncs in this `directory`")
	return cmd
}

// parseMatchURL reads what doors.print wrote. Its errors leave out the token.
func parseMatchURL(text string) (dial netplay.Dialer, token string, err error) {
	u, err := url.Parse(text)
	if err != nil || u.Host == "" {
		return nil, "", errors.New("the last argument must be a URL that serve printed")
	}
	fragment, err := url.ParseQuery(u.EscapedFragment())
	if err != nil {
		return nil, "", fmt.Errorf("the URL's fragment: %w", err)
	}
	u.Fragment, token = "", cmp.Or(fragment.Get("token"), os.Getenv(tokenVariable))
	switch u.Scheme {
	case "quic":
		return quic.Dialer(u.Host, quic.DialOptions{Pin: fragment.Get("pin")}), token, nil
	case "http", "https":
		u = u.JoinPath("match")
	case "ws", "wss":
	default:
		return nil, "", fmt.Errorf("the URL's scheme is %q, and must be quic, ws, wss, http or https", u.Scheme)
	}
	return websocket.Dialer(u.String(), websocket.DialOptions{}), token, nil
}

func (a *app) bot(ctx context.Context, args []string, f *botFlags) error {
	def, err := a.pick(args[:len(args)-1])
	if err != nil {
		return err
	}
	cfg := f.match
	dial, token, err := parseMatchURL(args[len(args)-1])
	if err != nil {
		return err
	}
	var log *output
	var count, lastTick uint64
	var lastHash ecs.Hash
	more := func() bool { return f.ticks == 0 || count < f.ticks }
	cfg.Token = token
	cfg.OnDesync = func(d *match.Desync) { a.reportDesync(&f.evidence, d) }
	cfg.OnConfirm = func(tick uint64, _ []sim.Input, hash func() ecs.Hash) {
		if more() {
			if count, lastTick, lastHash = count+1, tick, hash(); log != nil {
				fmt.Fprintln(log, tick, lastHash) // close reports a failure
			}
		}
	}
	joining, cancel := context.WithTimeout(ctx, time.Minute)
	defer cancel()
	c, err := live.Join(joining, def, func(ctx context.Context) (live.Conn, error) { return dial(ctx) }, cfg)
	if err != nil {
		return err
	}
	defer c.Close()
	if f.hashes != "" {
		if log, err = a.create(f.hashes); err != nil {
			return fmt.Errorf("--hashes: %w", err)
		}
	}
	lastTick, lastHash = c.Confirmed(), c.Instance().World.Hash()
	fmt.Fprintf(a.stderr, "joined at tick %d as %s\n", lastTick, live.Who(c.Player()))
	frames := time.NewTicker(time.Second / time.Duration(2*def.Rate))
	defer frames.Stop()
	for err == nil && more() && ctx.Err() == nil {
		<-frames.C
		err = c.Update(c.BotInput)
	}
	if errors.Is(err, match.ErrEnded) {
		err = nil
	}
	if err = errors.Join(err, log.close()); err != nil {
		return err
	}
	s := c.Stats
	fmt.Fprintf(a.stderr, "round trip %v, %d rollbacks of up to %d ticks, %d late inputs, %d hashes agreed, %d desyncs, %.0f B/s up, %.0f B/s down\n",
		c.RTT().Round(time.Millisecond), s.Rollbacks, s.MaxDepth, s.Late, s.Checked, s.Desyncs, c.Up, c.Down)
	return a.endMatch(lastTick, lastHash, s.Desyncs)
}
