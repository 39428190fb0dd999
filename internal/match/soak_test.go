package match

import (
	"errors"
	"flag"
	"fmt"
	"testing"
	"time"

	"github.com/stretchr/testify/require"
)

var (
	firstSeed = flag.Uint64("soak.first", 1, "the first seed of TestSoak")
	seedCount = flag.Uint64("soak.seeds", 15, "how many seeds TestSoak runs")
	soakTicks = flag.Int("soak.ticks", 1200, "how many ticks each runs, before it lets the network settle")
)

type totals struct{ hashes, loads, rollbacks, late, users int }

// TestSoak plays matches of 2 to 16 players on a hostile network, in which players
// come, go, crash and are cut off. A failure repeats with -soak.first=SEED -soak.seeds=1.
func TestSoak(t *testing.T) {
	var sum totals
	for seed := *firstSeed; seed < *firstSeed+*seedCount; seed++ {
		t.Run(fmt.Sprint("seed=", seed), func(t *testing.T) { soak(t, seed, *soakTicks, 1, &sum) })
	}
	t.Logf("%d clients compared %d confirmed hashes, with %d snapshots, %d rollbacks and %d late inputs",
		sum.users, sum.hashes, sum.loads, sum.rollbacks, sum.late)
}

func soak(t *testing.T, seed uint64, ticks, sendEvery int, sum *totals) *table {
	def := game(nil)
	tb := newTable(t, def, seed, ServerConfig{HashEvery: []int{1, 7, 30}[seed/15%3], Grace: 3 * time.Second})
	r := &tb.rand
	join := func(secret Secret) *user {
		return tb.add(def, hostile, 30, ClientConfig{Secret: secret, Delay: r.IntN(4), Window: []int{0, 4, 12, 32}[r.IntN(4)], SendEvery: sendEvery})
	}
	retire := func(u *user) {
		require.Zero(t, u.Stats.Desyncs)
		require.LessOrEqual(t, u.Stats.MaxDepth, u.cfg.Window)
		*sum = totals{sum.hashes + u.compared, sum.loads + u.Stats.Loads, sum.rollbacks + u.Stats.Rollbacks, sum.late + u.Stats.Late, sum.users + 1}
	}
	players := make([]*user, 2+seed%15)
	watcher := tb.add(def, hostile, 1, ClientConfig{Spectator: true, SendEvery: sendEvery})
	// A full match refuses a newcomer while it keeps a seat for one who crashed.
	refill := func() {
		for i, u := range players {
			if u != nil && u.Err() != nil {
				require.ErrorContains(t, u.Err(), "the match is full")
				retire(u)
				u = nil
			}
			if u == nil && r.Chance(0.7) {
				players[i] = join(Secret{})
			}
		}
	}
	for range ticks / 50 {
		refill()
		tb.run(50)
		i := r.IntN(len(players))
		u := players[i]
		if u == nil || u.Err() != nil {
			continue
		}
		switch r.IntN(12) {
		case 0:
			u.Leave(errors.New("goodbye"))
			players[i] = nil
			retire(u)
		case 1: // it crashes, and starts again with its secret or not at all
			u.frozen, players[i] = true, nil
			retire(u)
			if r.Chance(0.5) {
				players[i] = join(u.Secret())
			}
		case 2:
			u.Disconnect(errClosed)
		case 3, 4:
			u.path.Partition(time.Duration(r.Int64N(int64(8 * time.Second))))
		}
	}
	require.GreaterOrEqual(t, tb.tick()+1, uint64(ticks/50*50), "the server never waits")

	// With no more outages, though as much loss, everyone must catch up.
	players = append(players, watcher)
	behind := func() bool {
		for _, u := range players {
			if u == nil || u.path.Partitioned() || !u.Playing() || u.Confirmed()+rate < tb.tick() {
				return true
			}
		}
		return false
	}
	for waited := 0; behind(); waited++ {
		require.Less(t, waited, 60, "a client has not caught up")
		refill()
		tb.run(30)
	}
	require.NoError(t, errors.Join(tb.err, tb.server.Close()))
	tb.run(20 * rate)
	for _, u := range players {
		require.ErrorIs(t, u.Err(), ErrEnded)
		require.Equal(t, tb.hashes[tb.tick()], u.Instance().World.Hash())
		retire(u)
	}
	require.Empty(t, tb.desyncs)
	return tb
}

func TestSoakWithFewerPackets(t *testing.T) {
	for every := 2; every <= MaxSendEvery; every++ {
		soak(t, uint64(every), 1200, every, &totals{})
	}
}

func TestSoakRepeatsFromItsSeed(t *testing.T) {
	var a, b, c totals
	x, y, z := soak(t, 3, 600, 1, &a), soak(t, 3, 600, 1, &b), soak(t, 18, 600, 1, &c)
	require.Equal(t, x.hashes, y.hashes)
	require.Equal(t, x.notes, y.notes)
	require.Equal(t, a, b)
	require.NotEqual(t, x.hashes[500], z.hashes[500])
}
