package netplay_test

import (
	"bytes"
	"context"
	"errors"
	"io"
	"net/http/httptest"
	"os"
	"path/filepath"
	"sync"
	"sync/atomic"
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
	"example.com/reprise/netplay/websocket"
	"example.com/reprise/replay"
	"example.com/reprise/schedule"
)

type (
	total struct{ Presses uint32 }
	press struct{ Players []uint8 }
)

// buttons sends an event, twice, for each player whose input is true. It miscounts
// in tick faultAt.
func buttons(faultAt uint64) *reprise.Definition[reprise.None, bool] {
	return &reprise.Definition[reprise.None, bool]{
		Name: "buttons", Rate: 60, Players: 4,
		Declare: func(s *reprise.Setup[reprise.None, bool]) error {
			ecs.RegisterResource[total](s, "total")
			ecs.RegisterEvent[press](s, "press")
			sys := s.System("count")
			sum, presses := ecs.WriteResource[total](sys), ecs.Send[press](sys)
			sys.Run(func(t *schedule.Tick) {
				for _, in := range s.Inputs() {
					if in.Value {
						sum.Get().Presses++
						presses.Send(press{[]uint8{uint8(in.Player)}})
						presses.Send(press{[]uint8{uint8(in.Player)}})
					}
				}
				if t.Tick == faultAt {
					sum.Get().Presses++
				}
			})
			return nil
		},
	}
}

// A hosted match runs in a goroutine until the test ends or finish is called.
type hosted struct {
	*netplay.Server
	world  *reprise.Instance[bool]
	finish func() error
}

func host(t *testing.T, opts netplay.ServerOptions, onTick func(*hosted)) *hosted {
	world, err := buttons(0).New(reprise.None{}, 1, reprise.Options{})
	require.NoError(t, err)
	h := &hosted{world: world}
	if onTick != nil {
		opts.OnTick = func() { onTick(h) }
	}
	h.Server, err = netplay.NewServer(world, opts)
	require.NoError(t, err)
	ctx, stop := context.WithCancel(t.Context())
	done := make(chan error)
	go func() { done <- errors.Join(h.Run(ctx), h.Close()) }()
	h.finish = sync.OnceValue(func() error { stop(); return <-done })
	t.Cleanup(func() { assert.NoError(t, h.finish()) })
	return h
}

func join(t *testing.T, faultAt uint64, dial netplay.Dialer, opts netplay.ClientOptions) *netplay.Client[bool] {
	c, err := netplay.Join(t.Context(), buttons(faultAt), dial, opts)
	require.NoError(t, err)
	t.Cleanup(c.Close)
	return c
}

// play updates the clients until done says so, or the match has ended for all.
func play(t *testing.T, done func() bool, clients ...*netplay.Client[bool]) {
	for start, n := time.Now(), 0; done == nil || !done(); time.Sleep(8 * time.Millisecond) {
		require.Less(t, time.Since(start), time.Minute)
		ended := 0
		for i, c := range clients {
			if err := c.Update(func() bool { n++; return n/(7+i)%2 == 0 }); errors.Is(err, io.EOF) {
				ended++
			} else {
				require.NoError(t, err)
			}
		}
		if ended == len(clients) {
			return
		}
	}
}

func TestBothTransportsPlayOneMatchToTheEnd(t *testing.T) {
	var file bytes.Buffer
	var last atomic.Bool
	h := host(t, netplay.ServerOptions{Token: "t", HashEvery: 1, Replay: &file}, func(h *hosted) {
		if last.Load() {
			h.End()
		}
	})
	door, err := quic.Listen("", quic.ListenOptions{})
	require.NoError(t, err)
	defer door.Close()
	go func() { assert.NoError(t, door.Serve(h.Serve)) }()
	web := httptest.NewTLSServer(websocket.Handler(h.Serve, websocket.HandlerOptions{}))
	defer web.Close()

	overQUIC := quic.Dialer(door.Addr().String(), quic.DialOptions{Pin: door.Pin()})
	overWeb := websocket.Dialer(web.URL, websocket.DialOptions{Client: web.Client()})
	for _, dial := range []netplay.Dialer{overQUIC, overWeb} {
		_, err = netplay.Join(t.Context(), buttons(0), dial, netplay.ClientOptions{Token: "x"})
		assert.ErrorContains(t, err, "the join token is wrong")
	}
	clients := []*netplay.Client[bool]{
		join(t, 0, overQUIC, netplay.ClientOptions{Token: "t", Window: 8}),
		join(t, 0, overWeb, netplay.ClientOptions{Token: "t", Window: 8}),
		join(t, 0, h.Dial, netplay.ClientOptions{Token: "t", Spectator: true}),
	}
	play(t, func() bool { last.Store(clients[1].Stats().Agreed > 80); return false }, clients...)
	require.NoError(t, h.finish())
	for i, c := range clients {
		assert.Equal(t, []int{0, 1, -1}[i], c.Player())
		assert.Equal(t, h.world.Hash(), c.Instance().Hash())
		assert.Zero(t, c.Stats().Desyncs)
		assert.Positive(t, c.Stats().Down)
	}
	assert.Greater(t, ecs.ReadResource[total](h.world).Get().Presses, uint32(20))
	p, err := replay.Play(buttons(0), bytes.NewReader(file.Bytes()), int64(file.Len()), reprise.Options{})
	require.NoError(t, err)
	require.NoError(t, p.Verify())
	assert.Equal(t, h.world.Hash(), p.Instance().Hash())
}

func endAt(tick uint64) func(*hosted) {
	return func(h *hosted) {
		if h.world.Tick() == tick {
			h.End()
		}
	}
}

func TestEachEventIsFirstOnceAndThenSettled(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		type key struct {
			tick   uint64
			player uint8
		}
		happened := map[key]int{}
		h := host(t, netplay.ServerOptions{}, func(h *hosted) {
			for e := range ecs.Receive[press](h.world).All() {
				happened[key{h.world.Tick(), e.Players[0]}]++
			}
			endAt(600)(h)
		})
		other := join(t, 0, h.Dial, netplay.ClientOptions{})
		c := join(t, 0, h.Dial, netplay.ClientOptions{Window: 8})
		from := c.Instance().Tick()
		confirmed, open, firsts, kinds := map[key]int{}, map[key]int{}, map[key]int{}, map[netplay.Event[bool]]int{}
		netplay.OnEvent(c, func(e netplay.Event[press]) {
			k := key{e.Tick, e.Value.Players[0]}
			kinds[netplay.Event[bool]{Status: e.Status, First: e.First}]++
			switch {
			case !e.First:
				open[k]--
			case e.Status == netplay.Predicted:
				open[k]++
				fallthrough
			default:
				firsts[k]++
			}
			if e.Status == netplay.Confirmed {
				confirmed[k]++
			}
			require.GreaterOrEqual(t, open[k], 0)
		})
		play(t, nil, c, other)
		require.NoError(t, h.finish())
		for k := range happened {
			if k.tick <= from {
				delete(happened, k)
			}
		}
		assert.Equal(t, happened, confirmed)
		for k, n := range firsts {
			require.Equal(t, []int{2, 0}, []int{n, open[k]})
		}
		assert.Len(t, kinds, 4, "predicted, then confirmed or cancelled, and unforeseen: %v", kinds)
		assert.Positive(t, c.Stats().Rollbacks)
	})
}

func TestADesyncIsReportedAndKeptOnBothSides(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		var theirs, ours []netplay.Desync
		h := host(t, netplay.ServerOptions{Evidence: t.TempDir(), OnDesync: func(d netplay.Desync) { theirs = append(theirs, d) }}, endAt(300))
		c := join(t, 100, h.Dial, netplay.ClientOptions{Window: 8, Evidence: t.TempDir(), OnDesync: func(d netplay.Desync) { ours = append(ours, d) }})
		play(t, nil, c)
		require.NoError(t, h.finish())
		require.Equal(t, []int{1, 1}, []int{len(theirs), len(ours)})
		for _, d := range append(theirs, ours...) {
			assert.Contains(t, d.String(), "desync of player 0 at tick 100, system \"count\"\n  resource \"total\", Presses: ")
			files, err := os.ReadDir(d.Evidence)
			require.NoError(t, err)
			assert.Len(t, files, 3)
			t.Log(d)
		}
		assert.Equal(t, h.world.Hash(), c.Instance().Hash())
	})
}

func TestEvidenceIsBounded(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		dir := t.TempDir()
		h := host(t, netplay.ServerOptions{Evidence: dir}, nil)
		c := join(t, 0, h.Dial, netplay.ClientOptions{})
		sum := ecs.WriteResource[total](c.Instance())
		play(t, func() bool { sum.Get().Presses++; return c.Stats().Snapshots > 20 }, c)
		kept, err := filepath.Glob(filepath.Join(dir, "*"))
		require.NoError(t, err)
		assert.Len(t, kept, 16)
	})
}

func TestAClientReconnectsByItselfAndThenGivesUp(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := host(t, netplay.ServerOptions{}, nil)
		var conn atomic.Value
		var down atomic.Bool
		c := join(t, 0, func(ctx context.Context) (netplay.Conn, error) {
			if down.Load() {
				return nil, errors.New("no route")
			}
			made, err := h.Dial(ctx)
			conn.Store(made)
			return made, err
		}, netplay.ClientOptions{Window: 8})
		secret := c.Secret()
		conn.Load().(netplay.Conn).Close()
		play(t, func() bool { return c.Stats().Snapshots == 2 }, c)
		assert.Equal(t, secret, c.Secret())

		down.Store(true)
		conn.Load().(netplay.Conn).Close()
		start := time.Now()
		var err error
		for ; err == nil; time.Sleep(20 * time.Millisecond) {
			err = c.Update(nil)
		}
		assert.ErrorContains(t, err, "no way back")
		assert.InDelta(t, 30, time.Since(start).Seconds(), 1)
	})
}

func TestAStuckConnectionHoldsUpNobody(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		h := host(t, netplay.ServerOptions{}, endAt(600))
		join(t, 0, func(ctx context.Context) (netplay.Conn, error) {
			conn, err := h.Dial(ctx)
			return &deaf{Conn: conn, closed: make(chan struct{})}, err
		}, netplay.ClientOptions{})
		c := join(t, 0, h.Dial, netplay.ClientOptions{})
		start := time.Now()
		play(t, nil, c)
		assert.InDelta(t, 10, time.Since(start).Seconds(), 0.2)
	})
}

// A deaf connection reads the welcome and the snapshot, and then nothing.
type deaf struct {
	netplay.Conn
	read   int
	closed chan struct{}
}

func (d *deaf) Receive() ([]byte, error) {
	if d.read++; d.read > 4 {
		<-d.closed
	}
	return d.Conn.Receive()
}

func (d *deaf) Close() error {
	defer close(d.closed)
	return d.Conn.Close()
}
