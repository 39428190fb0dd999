package netplay

import (
	"context"
	"encoding/hex"
	"errors"
	"fmt"
	"io"
	"time"
	"unsafe"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/live"
	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
)

// ClientOptions configure a [Client]. The zero value is a player in lockstep.
type ClientOptions struct {
	// Token is the server's.
	Token string
	// Secret is that of an earlier client, to take its seat if that is still kept.
	Secret string
	// Spectator watches confirmed ticks, and takes no seat.
	Spectator bool
	// Delay is the number of ticks from making an input to seeing it, up to 128.
	// Each takes one off the depth of rollbacks. The client adds to it when the
	// window would not cover the round trip.
	Delay int
	// Window is the most ticks to predict, and so to roll back, up to 128. With 0
	// the client runs only confirmed ticks.
	Window int
	// SendEvery is the number of ticks from one packet to the next, in each
	// direction, up to 4. 0 means 1. A larger one saves bandwidth, most of which is
	// the packets' headers, and has this client alone predict further ahead.
	SendEvery int
	// Instance says how the client's instance runs.
	Instance reprise.Options
	// Evidence is the directory in which the first 16 desyncs are kept, if any is.
	Evidence string

	// OnConfirm follows the confirming of each tick, with the client's own hash of
	// it. The instance may be at a later tick. A snapshot skips ticks.
	OnConfirm func(tick uint64, hash ecs.Hash)
	// OnDesync reports a desync. The client recovers by itself.
	OnDesync func(Desync)
}

// A Client is one player or spectator, whose input type is I. It is not safe for
// concurrent use.
type Client[I any] struct {
	c        *live.Client
	watchers []watcher
}

// Join connects to a match, and returns when it has the state; the parameters and
// the seed are the server's. If the server refuses, the error says why. ctx bounds
// only the joining. The client keeps dial, to reconnect for up to 30 seconds
// whenever the connection is lost.
func Join[P, I any](ctx context.Context, def *reprise.Definition[P, I], dial Dialer, opts ClientOptions) (*Client[I], error) {
	d, err := sim.DefinitionOf(def)
	if err != nil {
		return nil, err
	}
	c := &Client[I]{}
	cfg := match.ClientConfig{
		Token: opts.Token, Spectator: opts.Spectator, Delay: opts.Delay, Window: opts.Window, Options: opts.Instance,
		SendEvery: opts.SendEvery,
		OnDesync:  reporter(opts.Evidence, opts.OnDesync),
		OnStep: func(tick uint64, final bool) {
			for _, w := range c.watchers {
				w.step(tick, final)
			}
		},
		OnConfirm: func(tick uint64, _ []sim.Input, hash func() ecs.Hash) {
			for _, w := range c.watchers {
				w.confirm(tick)
			}
			if opts.OnConfirm != nil {
				opts.OnConfirm(tick, hash())
			}
		},
		OnLoad: c.cancelEvents,
	}
	secret, err := hex.DecodeString(opts.Secret)
	if err != nil || len(secret) != 0 && len(secret) != len(cfg.Secret) {
		return nil, errors.New("netplay: the secret is not one that Client.Secret returned")
	}
	copy(cfg.Secret[:], secret)
	c.c, err = live.Join(ctx, d, func(ctx context.Context) (live.Conn, error) { return dial(ctx) }, cfg)
	if err != nil {
		return nil, fmt.Errorf("netplay: joining: %w", err)
	}
	return c, nil
}

// Instance returns the simulation, for the host to read between calls of Update.
// It stays the same one through rollbacks and snapshots, so handles and queries
// stay valid. The host must not step or change it.
func (c *Client[I]) Instance() *reprise.Instance[I] {
	return c.c.Instance().Public.(*reprise.Instance[I])
}

// Player returns the client's seat, or -1 for a spectator. It changes only if the
// client was away for so long that the server gave the seat up.
func (c *Client[I]) Player() int { return c.c.Player() }

// Secret returns what lets another process take this seat, as after a crash.
func (c *Client[I]) Secret() string {
	secret := c.c.Secret()
	return hex.EncodeToString(secret[:])
}

// Update handles what has arrived, sends inputs, and rolls back and runs ticks as
// needed. Call it once per frame; it does not wait. It calls input once for each
// tick that is due, which may be never or several times. If input is nil the
// definition's bot plays.
//
// It returns [io.EOF] once it has run the last tick of a match that has ended. Any
// other error is also final; a lost connection is none while the client is trying
// to get back.
func (c *Client[I]) Update(input func() I) error {
	encoded := c.c.BotInput
	if input != nil {
		encoded = func() ([]byte, error) {
			value := input()
			return c.c.Instance().Def.Input.Append(nil, unsafe.Pointer(&value), 1), nil
		}
	}
	err := c.c.Update(encoded)
	if err != nil {
		c.cancelEvents()
	}
	for _, w := range c.watchers {
		w.deliver()
	}
	switch {
	case err == nil:
		return nil
	case errors.Is(err, match.ErrEnded):
		return io.EOF
	}
	return fmt.Errorf("netplay: %w", err)
}

func (c *Client[I]) cancelEvents() {
	for _, w := range c.watchers {
		w.cancel()
	}
}

// Alpha returns how far the latest Update was from the instance's tick to the next,
// from 0 to 1. Draw that fraction of the way from the state before the tick to the
// state after it.
func (c *Client[I]) Alpha() float64 { return c.c.Alpha }

// Stats describe a client's connection and its work.
type Stats struct {
	// Playing is false while the client reconnects or waits for a snapshot.
	Playing bool
	// Confirmed is the last tick that will not be rolled back.
	Confirmed uint64
	RTT       time.Duration
	// Delay is the present number of ticks from making an input to seeing it.
	Delay int
	// Up and Down are the bytes of messages in the latest second, without the
	// transport's own.
	Up, Down float64

	// Rollbacks counts them. Depth is the number of ticks that the latest undid, and
	// MaxDepth the most that any did.
	Rollbacks, Depth, MaxDepth int
	// Late counts the player's inputs that the server had to replace by another value.
	Late int
	// Agreed and Desyncs count the comparisons of hashes, by result.
	Agreed, Desyncs int
	// Snapshots counts those loaded, the first included.
	Snapshots int
}

// Stats returns the present figures.
func (c *Client[I]) Stats() Stats {
	s := c.c.Stats
	return Stats{
		Playing: c.c.Playing(), Confirmed: c.c.Confirmed(), RTT: c.c.RTT(), Delay: c.c.Delay(), Up: c.c.Up, Down: c.c.Down,
		Rollbacks: s.Rollbacks, Depth: s.Depth, MaxDepth: s.MaxDepth, Late: s.Late,
		Agreed: s.Checked, Desyncs: s.Desyncs, Snapshots: s.Loads,
	}
}

// Close gives up the seat and closes the instance. It waits up to a second for the
// server to hear, so in a browser it must not run inside a JavaScript callback.
func (c *Client[I]) Close() { c.c.Close() }
