package match

import (
	"errors"
	"io"
	"math/rand/v2"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/netsim"
	"example.com/reprise/internal/sim"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

const rate = 60

// A tally folds in every input of its player, so that any wrong one shows for good.
type tally struct {
	Player uint8
	Sum    uint32
}

// game returns a very small definition. fault, if not nil, is called for each
// tally in the system "count".
func game(fault func(tick uint64, t *tally)) *reprise.Definition[reprise.None, uint32] {
	return &reprise.Definition[reprise.None, uint32]{
		Name: "tally", Rate: rate, Players: MaxPlayers,
		Declare: func(s *reprise.Setup[reprise.None, uint32]) error {
			ecs.Register[tally](s, "tally")
			ecs.RegisterResource[[MaxPlayers]ecs.Entity](s, "seats")
			seating := s.System("seat")
			commands, seats := ecs.NewCommands(seating), ecs.WriteResource[[MaxPlayers]ecs.Entity](seating)
			seating.Run(func(*schedule.Tick) {
				for _, in := range s.Inputs() {
					if in.Joined {
						seats.Get()[in.Player] = commands.Spawn(tally{Player: uint8(in.Player)})
					} else if in.Left {
						commands.Despawn(seats.Get()[in.Player])
					}
				}
			})
			count := s.System("count")
			tallies := ecs.Write[tally](count)
			all := ecs.NewQuery(count, tallies)
			count.Run(func(t *schedule.Tick) {
				var values [MaxPlayers]uint32
				for _, in := range s.Inputs() {
					values[in.Player] = in.Value
				}
				for row := range all.Rows() {
					v := tallies.At(row)
					if v.Sum = v.Sum*31 + values[v.Player]; fault != nil {
						fault(t.Tick, v)
					}
				}
			})
			s.Bot(func(_ int, r *rng.Rand) uint32 { return r.Uint32() })
			return nil
		},
	}
}

func untyped(t testing.TB, s reprise.Sim) *sim.Definition {
	def, err := sim.DefinitionOf(s)
	require.NoError(t, err)
	return def
}

var (
	lan     = netsim.Conditions{RTT: 10 * time.Millisecond}
	hostile = netsim.Conditions{RTT: 300 * time.Millisecond, Jitter: 50 * time.Millisecond, Loss: 0.25, Duplicate: 0.05}
)

// A table is a server and its clients on a simulated network.
type table struct {
	t       testing.TB
	rand    rng.Rand
	now     time.Duration
	server  *Server
	err     error         // the server's
	serving time.Duration // of real time, for benchmarks
	users   []*user
	hashes  []ecs.Hash // by tick
	notes   []string
	desyncs []*Desync
}

type user struct {
	*Client
	path     *netsim.Path
	up, down *netsim.Pipe
	conns    []conn // the server's ends that are open
	skew     time.Duration
	input    func() ([]byte, error)
	frozen   bool // its program has stopped
	trusted  bool // each hash that it confirms must be the server's
	compared int
	desyncs  []*Desync
}

type conn struct {
	up   *netsim.Pipe
	peer *Peer
}

func secrets() io.Reader { return rand.NewChaCha8([32]byte{}) }

func newTable(t testing.TB, def reprise.Sim, seed uint64, cfg ServerConfig) *table {
	d := untyped(t, def)
	in, err := d.New(d.Defaults, seed, schedule.Options{Workers: 1})
	require.NoError(t, err)
	tb := &table{t: t, rand: rng.New(seed, 0), hashes: []ecs.Hash{in.World.Hash()}}
	cfg.Secrets = secrets()
	cfg.OnTick = func(_ uint64, hash ecs.Hash) { tb.hashes = append(tb.hashes, hash) }
	cfg.OnNote = func(_ int, text string) { tb.notes = append(tb.notes, text) }
	cfg.OnDesync = func(d *Desync) { tb.desyncs = append(tb.desyncs, d) }
	tb.server, err = NewServer(in, cfg)
	require.NoError(t, err)
	return tb
}

// add makes a client whose input changes in about one tick of every hold.
func (tb *table) add(def reprise.Sim, net netsim.Conditions, hold int, cfg ClientConfig) *user {
	u := &user{path: netsim.NewPath(net, tb.rand.Derive(tb.rand.Uint64())), trusted: true}
	u.skew = time.Duration(tb.rand.Int64N(int64(time.Hour)))
	value := make([]byte, 4)
	u.input = func() ([]byte, error) {
		if tb.rand.IntN(hold) == 0 {
			value = le.AppendUint32(nil, tb.rand.Uint32())
		}
		return value, nil
	}
	cfg.Options.Workers = 1
	cfg.OnDesync = func(d *Desync) { u.desyncs = append(u.desyncs, d) }
	cfg.OnConfirm = func(tick uint64, _ []sim.Input, hash func() ecs.Hash) {
		if u.compared++; u.trusted && hash() != tb.hashes[tick] {
			tb.t.Fatalf("player %d confirmed tick %d with another hash than the server's", u.Player(), tick)
		}
	}
	var err error
	u.Client, err = NewClient(untyped(tb.t, def), cfg)
	require.NoError(tb.t, err)
	tb.users = append(tb.users, u)
	return u
}

var errClosed = errors.New("the connection closed")

// run moves everything on by some ticks, and connects each client that is offline.
func (tb *table) run(ticks int) {
	for range ticks {
		tb.now += time.Second/rate + 1
		start := time.Now()
		for _, u := range tb.users {
			u.path.SetTime(tb.now)
			open := u.conns[:0]
			for _, c := range u.conns {
				if c.up.Deliver(func(at time.Duration, msg []byte) { tb.server.Receive(at, c.peer, msg) }) {
					open = append(open, c)
				} else {
					tb.server.Disconnect(tb.now, c.peer, errClosed)
				}
			}
			u.conns = open
		}
		tb.err = errors.Join(tb.err, tb.server.Advance(tb.now))
		tb.serving += time.Since(start)
		for _, u := range tb.users {
			if u.frozen || u.Err() != nil {
				continue
			}
			if !u.Online() && !u.Done() {
				u.up, u.down = u.path.Connect()
				u.conns = append(u.conns, conn{u.up, tb.server.Connect(tb.now, u.down)})
				u.Connect(tb.now+u.skew, u.up)
			}
			if !u.down.Deliver(func(at time.Duration, msg []byte) { u.Receive(at+u.skew, msg) }) {
				u.Disconnect(errClosed)
			}
			_ = u.Advance(tb.now+u.skew, u.input) // the tests read Err
		}
	}
}

func (tb *table) tick() uint64 { return uint64(len(tb.hashes) - 1) }

// inputOf returns a player's input in a recent tick, if it had one.
func (tb *table) inputOf(player int, tick uint64) (sim.Input, bool) {
	for _, in := range tb.server.frames.at(tick).inputs {
		if in.Player == player {
			return in, true
		}
	}
	return sim.Input{}, false
}
