package netplay

import (
	"context"
	"fmt"
	"io"
	"log/slog"
	"time"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/live"
	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
)

// ServerOptions configure a [Server]. The zero value is an open match.
type ServerOptions struct {
	// Token is what a client must know to join or watch, up to 256 bytes.
	Token string
	// Bots is how many seats the definition's bot plays, on the server. A bot gives
	// up its seat to a player who finds no other.
	Bots int
	// Spectators is the most that may watch, up to 1,024. 0 means 32, and -1 none.
	Spectators int
	// HashEvery is the number of ticks between compared hashes, up to 256. 0 means 30.
	HashEvery int
	// Grace is how long a seat is kept for a player who has lost the connection.
	// 0 means 10 seconds.
	Grace time.Duration
	// Replay is where the match is recorded, if anywhere. It needs no buffer. A
	// failed write ends the match.
	Replay io.Writer
	// Evidence is the directory in which the first 16 desyncs are kept, if any is.
	Evidence string
	// Log is told who comes and goes, and why, if it is not nil.
	Log *slog.Logger

	// OnTick follows each tick. It may read the instance, and call End.
	OnTick func()
	// OnDesync reports a client's desync. The client recovers by itself.
	OnDesync func(Desync)
}

// A Server runs one match of up to 16 players. It waits for nobody: an input that
// is late is replaced by the player's latest, and after half a second by the zero
// input.
//
// Serve and Dial are safe for concurrent use. The other methods, the callbacks and
// the instance belong to one goroutine.
type Server struct{ s *live.Server }

// NewServer returns the server of a match that goes on from the state of in. From
// then on the host may read in, but must not step or change it. The match's clock
// starts with the first Update or Run.
func NewServer[I any](in *reprise.Instance[I], opts ServerOptions) (*Server, error) {
	cfg := match.ServerConfig{
		Token: opts.Token, Bots: opts.Bots, Spectators: opts.Spectators, HashEvery: opts.HashEvery,
		Grace: opts.Grace, Replay: opts.Replay, OnDesync: reporter(opts.Evidence, opts.OnDesync),
	}
	if opts.OnTick != nil {
		cfg.OnTick = func(uint64, ecs.Hash) { opts.OnTick() }
	}
	if opts.Log != nil {
		cfg.OnNote = func(player int, text string) { opts.Log.Info(text, "player", player, "tick", in.Tick()) }
	}
	s, err := live.NewServer(sim.InstanceOf(in), cfg)
	if err != nil {
		return nil, fmt.Errorf("netplay: %w", err)
	}
	return &Server{s}, nil
}

// Serve takes a client's connection, and returns when it has closed it.
func (s *Server) Serve(conn Conn) { s.s.Serve(conn) }

// Dial is the [Dialer] for a player in the server's own process.
func (s *Server) Dial(context.Context) (Conn, error) { return s.s.Dial(), nil }

// Update handles what has arrived and runs the ticks that are due, for a host that
// has a loop of its own. It does not wait. An error, such as a system's
// [*schedule.Error], has ended the match; the replay then repeats the failure.
func (s *Server) Update() error { return s.s.Update() }

// Run calls Update on time, until that fails, ctx is done or End is called.
func (s *Server) Run(ctx context.Context) error { return s.s.Run(ctx) }

// End makes the latest tick the last of the match.
func (s *Server) End() { s.s.End() }

// Close ends the match, completes the replay, and gives clients up to a second to
// get the last tick. It leaves the instance as it is. A callback must not call it.
func (s *Server) Close() error { return s.s.Close() }
