package match

import (
	"bytes"
	"errors"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/netsim"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/trace"
	"example.com/reprise/schedule"
)

func TestPredictedTicksAreNeverComparedAsHashes(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{HashEvery: 1})
	net := netsim.Conditions{RTT: 300 * time.Millisecond}
	users := []*user{tb.add(def, net, 5, ClientConfig{Window: 32}), tb.add(def, net, 5, ClientConfig{Window: 32})}
	tb.run(1000)
	for _, u := range users {
		assert.Zero(t, u.Stats.Desyncs)
		assert.Greater(t, u.Stats.Checked, 900)
		assert.Greater(t, u.Stats.Rollbacks, 100)
		assert.Greater(t, u.Stats.Depth, 18, "a round trip is 18 ticks")
		assert.Zero(t, u.Delay())
		assert.Zero(t, u.Stats.Late)
		assert.InDelta(t, 300, u.RTT().Milliseconds(), 2)
	}
}

func TestDelayAndWindow(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	net := netsim.Conditions{RTT: 100 * time.Millisecond, Jitter: 10 * time.Millisecond}
	lockstep, delayed, narrow := tb.add(def, net, 3, ClientConfig{}), tb.add(def, net, 3, ClientConfig{Delay: 3, Window: 32}), tb.add(def, net, 3, ClientConfig{Window: 4})
	tb.run(300)
	uneven := 0
	for range 600 {
		before := lockstep.Instance().Core.Tick
		tb.run(1)
		require.Equal(t, lockstep.Confirmed(), lockstep.Instance().Core.Tick)
		require.LessOrEqual(t, narrow.Instance().Core.Tick, narrow.Confirmed()+4)
		require.Equal(t, 3, delayed.Delay())
		uneven += int(bit(lockstep.Instance().Core.Tick != before+1))
	}
	assert.Zero(t, lockstep.Stats.Rollbacks)
	assert.Less(t, uneven, 30, "lockstep hides the jitter")
	assert.InDelta(t, 9, lockstep.Delay(), 3)
}

func TestFewerPacketsCostThatClientAloneSomePrediction(t *testing.T) {
	for every := 1; every <= MaxSendEvery; every++ {
		def := game(nil)
		tb := newTable(t, def, 1, ServerConfig{})
		net := netsim.Conditions{RTT: 100 * time.Millisecond, Jitter: 10 * time.Millisecond}
		thrifty, lockstep := tb.add(def, net, 1, ClientConfig{Window: 32, SendEvery: every}), tb.add(def, net, 1, ClientConfig{SendEvery: every})
		other := tb.add(def, net, 1, ClientConfig{Window: 32})
		tb.run(5 * rate)
		thrifty.up.Datagrams, thrifty.down.Datagrams = 0, 0
		var ahead [2]int
		uneven := 0
		const ticks = 10 * rate
		for range ticks {
			before := lockstep.Instance().Core.Tick
			tb.run(1)
			uneven += int(bit(lockstep.Instance().Core.Tick != before+1))
			for i, u := range []*user{thrifty, other} {
				ahead[i] += int(u.Instance().Core.Tick - u.Confirmed())
			}
		}
		t.Logf("every %d: %.1f ticks predicted, and %.1f by the other", every, float64(ahead[0])/ticks, float64(ahead[1])/ticks)
		assert.InDelta(t, ticks/every, thrifty.up.Datagrams, 2)
		assert.InDelta(t, ticks/every, thrifty.down.Datagrams, 2)
		assert.Zero(t, thrifty.Stats.Late+lockstep.Stats.Late+thrifty.Delay())
		assert.Less(t, uneven, ticks/20, "lockstep hides the gaps")
		assert.InDelta(t, 8, float64(ahead[1])/ticks, 1)
		assert.InDelta(t, 2.5*float64(every-1), float64(ahead[0]-ahead[1])/ticks, 1)
	}
}

func TestFewInputsAreLateOnAHostileNetwork(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	u := tb.add(def, hostile, 1, ClientConfig{Window: 32})
	tb.run(5000)
	t.Logf("%d of %d inputs were late", u.Stats.Late, u.compared)
	assert.Less(t, u.Stats.Late, u.compared/50)
	assert.Equal(t, 1, u.Stats.Loads)
}

func TestASilentPlayerGetsSubstitutesAndThenLeaves(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{Grace: 2 * time.Second})
	u := tb.add(def, lan, 1, ClientConfig{})
	u.input = func() ([]byte, error) { return []byte{7, 0, 0, 0}, nil }
	tb.run(100)
	u.frozen = true
	tb.run(500)
	counts := map[string]int{}
	for tick := uint64(1); tick <= tb.tick(); tick++ {
		if in, ok := tb.inputOf(0, tick); ok && (tick > 100 || in.Joined) {
			counts[fmt.Sprint(in.Value[0], in.Joined, in.Left)]++
		}
	}
	assert.Equal(t, 1, counts["7 true false"])
	assert.InDelta(t, rate/2, counts["7 false false"], 4, "the last input, for half a second")
	assert.InDelta(t, 6.5*rate, counts["0 false false"], 6, "then zero, through the timeout and the grace")
	assert.Equal(t, 1, counts["0 false true"])
}

func TestReconnectingKeepsTheSeatAndTheInstance(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	tb.add(def, lan, 5, ClientConfig{})
	tb.run(30)
	u := tb.add(def, lan, 5, ClientConfig{Window: 8})
	tb.run(30)
	in := u.Instance()
	u.path.Partition(7 * time.Second)
	tb.run(600)
	require.True(t, u.Playing())
	assert.Equal(t, []any{1, 2}, []any{u.Player(), u.Stats.Loads})
	assert.Same(t, in, u.Instance())
	for tick := uint64(60); tick <= tb.tick(); tick++ {
		in, ok := tb.inputOf(1, tick)
		require.True(t, ok && !in.Joined && !in.Left)
	}

	guesser := tb.add(def, lan, 5, ClientConfig{Secret: Secret{1}})
	heir := tb.add(def, lan, 5, ClientConfig{Secret: u.Secret()})
	tb.run(30)
	assert.Equal(t, []int{2, 1}, []int{guesser.Player(), heir.Player()})
	assert.ErrorContains(t, u.Err(), "connected again")
}

func TestBotsMakeWayAndComeBack(t *testing.T) {
	def := game(nil)
	def.Players = 2
	tb := newTable(t, def, 1, ServerConfig{Bots: 2})
	tb.run(10)
	u := tb.add(def, lan, 5, ClientConfig{})
	tb.run(30)
	u.Leave(errClosed)
	tb.run(30)
	var moves []bool
	for tick := uint64(1); tick <= tb.tick(); tick++ {
		if in, _ := tb.inputOf(0, tick); in.Joined || in.Left {
			moves = append(moves, in.Joined)
		}
	}
	assert.Equal(t, []bool{true, false, true, false, true}, moves)
}

func TestTheLargestInputsSurviveLoss(t *testing.T) {
	def := wide[[MaxInput]byte](nil)
	tb := newTable(t, def, 1, ServerConfig{Bots: MaxPlayers})
	u := tb.add(def, hostile, 1, ClientConfig{Window: 32})
	u.input = func() ([]byte, error) { return bytes.Repeat([]byte{byte(tb.rand.Uint32())}, MaxInput), nil }
	tb.run(300)
	u.path.Partition(2 * time.Second)
	tb.run(600)
	assert.Equal(t, 1, u.Stats.Loads)
	assert.InDelta(t, tb.tick(), u.Confirmed(), rate)
}

func TestAPlantedFaultIsNamedAndRepaired(t *testing.T) {
	for name, net := range map[string]netsim.Conditions{"lan": lan, "hostile": hostile} {
		t.Run(name, func(t *testing.T) {
			def := game(nil)
			tb := newTable(t, def, 1, ServerConfig{Bots: 2})
			good := tb.add(def, net, 5, ClientConfig{Window: 32})
			bad := tb.add(game(func(tick uint64, v *tally) {
				if tick == 404 && v.Player == 15 {
					v.Sum++
				}
			}), net, 5, ClientConfig{Window: 32})
			bad.trusted = false
			tb.run(800)
			require.Len(t, bad.desyncs, 1)
			require.Len(t, tb.desyncs, 1)
			assert.Equal(t, bad.desyncs[0], tb.desyncs[0])
			d := tb.desyncs[0]
			assert.Equal(t, []any{uint64(404), bad.Player(), "count", "tally", "Sum"}, []any{d.Tick, d.Player, d.System, d.Name, d.Field})
			v, _ := ecs.Read[tally](tb.server.in.World).Get(d.Entity)
			assert.EqualValues(t, 15, v.Player)
			_, err := trace.Decode(d.ClientTrace)
			assert.NoError(t, err)

			bad.trusted, bad.compared = true, 0
			tb.run(300)
			assert.Greater(t, bad.compared, 250)
			assert.Empty(t, good.desyncs)
		})
	}
}

func TestAFaultThatDoesNotRepeatNamesTheField(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	u := tb.add(def, lan, 5, ClientConfig{})
	u.trusted = false
	tb.run(100)
	w := u.Instance().World
	ecs.Write[tally](w).Get(ecs.NewQuery(w, ecs.With[tally]()).Single()).Sum++
	tb.run(100)
	require.Len(t, tb.desyncs, 1)
	assert.Equal(t, []string{"", "Sum"}, []string{tb.desyncs[0].System, tb.desyncs[0].Field})
	assert.Contains(t, tb.desyncs[0].Text, "did not repeat")
	assert.True(t, u.Playing())
}

func TestASystemThatFailsOnAClientIsADesync(t *testing.T) {
	tb := newTable(t, game(nil), 1, ServerConfig{})
	u := tb.add(game(func(tick uint64, _ *tally) {
		if tick == 100 {
			panic("planted")
		}
	}), lan, 5, ClientConfig{Window: 8})
	tb.run(300)
	require.Len(t, tb.desyncs, 1)
	assert.Equal(t, "count", tb.desyncs[0].System)
	assert.Contains(t, tb.desyncs[0].Text, "planted")
	assert.Greater(t, u.Confirmed(), uint64(290))
}

func TestAClientThatIsAlwaysWrongCostsOneSnapshotASecond(t *testing.T) {
	tb := newTable(t, game(nil), 1, ServerConfig{HashEvery: 1})
	u := tb.add(game(func(_ uint64, v *tally) { v.Sum++ }), lan, 5, ClientConfig{})
	u.trusted = false
	tb.run(10 * rate)
	assert.InDelta(t, 10, u.Stats.Loads, 1)
}

func TestASystemThatFailsOnTheServerEndsTheMatchWithAReplay(t *testing.T) {
	def := game(func(tick uint64, _ *tally) {
		if tick == 100 {
			panic("planted")
		}
	})
	var file bytes.Buffer
	tb := newTable(t, def, 1, ServerConfig{Replay: &file})
	u := tb.add(def, lan, 5, ClientConfig{Window: 8})
	tb.run(200)
	require.ErrorContains(t, tb.err, `tick 100, system "count"`)
	require.ErrorContains(t, u.Err(), "planted")
	assert.Equal(t, tb.hashes[99], u.Instance().World.Hash())

	replay, err := tape.Open(bytes.NewReader(file.Bytes()), int64(file.Len()))
	require.NoError(t, err)
	require.Equal(t, tape.Failed, replay.Ending)
	in, err := untyped(t, def).Read(replay.Snapshot(replay.Keyframes[0]), schedule.Options{})
	require.NoError(t, err)
	for n := uint64(1); err == nil; n++ {
		var tick tape.Tick
		tick, err = replay.Tick(n)
		require.NoError(t, err)
		err = in.Step(tick.Inputs)
	}
	assert.ErrorContains(t, err, `tick 100, system "count"`)
}

func TestAStalledServerSlowsTheMatchAndClientsFollow(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	u := tb.add(def, lan, 1, ClientConfig{Window: 8})
	tb.run(100)
	tb.now += 3 * time.Second
	tb.run(1)
	assert.InDelta(t, 100+rate/4, tb.tick(), 2)
	tb.run(600)
	late := u.Stats.Late
	tb.run(300)
	assert.Equal(t, late, u.Stats.Late)
	assert.Zero(t, u.Delay())
	assert.InDelta(t, tb.tick(), u.Instance().Core.Tick, 4)
}

// traffic returns the bytes per second each way, for one of two players.
func traffic(t testing.TB, net netsim.Conditions, hold int) (up, down float64) {
	const seconds = 30
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	u := tb.add(def, net, hold, ClientConfig{Delay: 2, Window: 32})
	tb.add(def, net, hold, ClientConfig{Delay: 2, Window: 32})
	tb.run(10 * rate)
	u.up.Bytes, u.down.Bytes = 0, 0
	tb.run(seconds * rate)
	require.NoError(t, errors.Join(tb.err, u.Err()))
	return float64(u.up.Bytes) / seconds, float64(u.down.Bytes) / seconds
}

var internet = netsim.Conditions{RTT: 100 * time.Millisecond, Jitter: 10 * time.Millisecond, Loss: 0.01}

func TestTwoPlayersNeedUnder4KiBASecond(t *testing.T) {
	up, down := traffic(t, internet, 1)
	assert.Less(t, up+down, 4096.0)
}

func BenchmarkTraffic(b *testing.B) {
	for _, net := range []netsim.Conditions{internet, hostile} {
		for _, hold := range []int{1, 10} {
			b.Run(fmt.Sprintf("rtt=%v/loss=%v/hold=%d", net.RTT, net.Loss, hold), func(b *testing.B) {
				var up, down float64
				for b.Loop() {
					up, down = traffic(b, net, hold)
				}
				b.ReportMetric(up, "up-B/s")
				b.ReportMetric(down, "down-B/s")
			})
		}
	}
}

// A recorder is a link that keeps what is sent.
type recorder struct {
	sent, datagrams [][]byte
	queued          int
	closed          bool
}

func (r *recorder) Send(msg []byte)         { r.sent, r.queued = append(r.sent, msg), r.queued+len(msg) }
func (r *recorder) SendDatagram(msg []byte) { r.datagrams = append(r.datagrams, msg) }
func (r *recorder) Queued() int             { return r.queued }
func (r *recorder) Close()                  { r.closed = true }

// farewell returns the text of the bye that closed the link.
func (r *recorder) farewell() string {
	if !r.closed {
		return ""
	}
	_, msg := read(r.sent[len(r.sent)-1])
	msg.Uint(1)
	return msg.Text()
}

func greet(def *sim.Definition, spectator bool) []byte {
	return (&hello{spectator: spectator, parts: definitionParts(def)}).encode()
}
