//go:build unix

package queue_test

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"syscall"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/queue"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/sweeptest"
	"example.com/reprise/internal/sweeptest/program"
)

func started(m program.Machine, n int) {
	m.Await(fmt.Sprint(n, " runs started"), func() bool { return len(m.Started()) >= n })
}

func TestCSVEqualsTheLocalOne(t *testing.T) {
	m, s, nats := setUp(t)
	const sweep = "sweep --seeds 1..20 --ticks 10 --vary drift=-1,2 --vary fault=none,panic --set fault_seed=20"
	m.Start("worker --jobs 2" + nats)
	m.With("NATS_URL=" + s.url).Start("worker walk --jobs 1")
	// Two sweeps at once share the workers and nothing else.
	other := m.Start("sweep --seeds 1..30" + nats)
	p := m.Run(2, sweep+" --verify 0.1"+nats)
	assert.Contains(t, p.Stderr.String(), "8 runs verified")
	assert.Equal(t, m.Run(2, sweep).Stdout.String(), p.Stdout.String())
	assert.Equal(t, m.Run(0, "sweep --seeds 1..30").Stdout.String(), other.Ends(0).Stdout.String())
	assert.Zero(t, s.streams())
}

func TestLongRunKeepsItsClaim(t *testing.T) {
	t.Parallel()
	m, _, nats := setUp(t)
	m.Start("worker --jobs 2" + nats)
	m.Run(0, "sweep --set sleep=2500ms --lease 1s"+nats)
	assert.Equal(t, []string{"1"}, m.Started())
}

func TestSilentWorkersRunGoesToAnotherAndCountsOnce(t *testing.T) {
	t.Parallel()
	m, _, nats := setUp(t)
	const sweep = "sweep --seeds 1..2 --set fault=wait"
	m.Write("gate", "")
	silent := m.Start("worker --jobs 1" + nats)
	p := m.Start(sweep + " --lease 1s" + nats)
	started(m, 1)
	require.NoError(t, silent.Signal(syscall.SIGSTOP))
	// This one has a gate of its own, where it holds the other run so that the sweep lasts.
	holder := program.New(t)
	holder.Write("gate", "")
	holder.Start("worker --jobs 1" + nats)
	started(holder, 1)
	heir := program.New(t)
	for tries := 0; len(heir.Started()) == 0; tries++ { // it may give up before the claim lapses
		require.Less(t, tries, 10)
		heir.Run(0, "worker --jobs 1 --idle-exit 1500ms"+nats)
	}
	m.Remove("gate")
	require.NoError(t, silent.Signal(syscall.SIGCONT))
	time.Sleep(100 * time.Millisecond) // for the duplicate to come first
	holder.Remove("gate")
	assert.ElementsMatch(t, []string{"1", "2"}, append(heir.Started(), holder.Started()...))
	assert.Equal(t, m.Run(0, sweep).Stdout.String(), p.Ends(0).Stdout.String())
}

func TestStoppedWorkerHandsBack(t *testing.T) {
	t.Parallel()
	m, _, nats := setUp(t)
	m.Write("gate", "")
	p := m.Start("sweep --set fault=wait --lease 1h" + nats)
	for i := range queue.MaxDeaths {
		worker := m.Start("worker --jobs 1" + nats)
		started(m, i+1)
		require.NoError(t, worker.Signal(syscall.SIGTERM))
		worker.Ends(0)
	}
	m.Remove("gate")
	m.Start("worker" + nats)
	p.Ends(0)
}

func TestRunThatKillsWorkersIsGivenUp(t *testing.T) {
	t.Parallel()
	m, _, nats := setUp(t)
	p := m.Start("sweep --seeds 1..3 --set fault=exit --set fault_seed=3 --lease 300ms" + nats)
	for range queue.MaxDeaths {
		assert.NotContains(t, m.Run(0, "worker --in-process --jobs 1"+nats).Stderr.String(), "finished")
	}
	m.Start("worker --in-process" + nats)
	rows := program.Rows(t, p.Ends(2).Stdout.String())
	assert.Empty(t, rows[0]["error"]+rows[1]["error"])
	assert.Equal(t, "given up after 3 workers died running it", rows[2]["error"])
}

func TestVerifyCatchesABadMachine(t *testing.T) {
	t.Parallel()
	m, _, nats := setUp(t)
	m.With(sweeptest.SkewEnv + "=1").Start("worker --jobs 2" + nats)
	p := m.Start("sweep --seeds 1..6 --verify 0.5" + nats).Says("only verification is left")
	assert.Len(t, m.Started(), 6, "no worker verifies itself")
	m.Start("worker" + nats)
	p.Ends(1).Says("3 runs differed when repeated")
	for i, row := range program.Rows(t, p.Stdout.String()) {
		assert.Equal(t, i%2 == 0, strings.HasPrefix(row["error"], "differed when repeated: the hash is"))
	}
}

func TestOtherVersionTakesNoJob(t *testing.T) {
	t.Parallel()
	m, s, nats := setUp(t)
	walk := sweeptest.Walk()
	walk.Version++
	def, err := sim.DefinitionOf(walk)
	require.NoError(t, err)
	var log program.Output
	conn, err := queue.Connect(queue.Options{URL: s.url}, func(format string, args ...any) { fmt.Fprintf(&log, format, args...) })
	require.NoError(t, err)
	defer conn.Close()
	ctx, stop := context.WithCancel(t.Context())
	finished := make(chan int, 1)
	go func() {
		n, _ := conn.Work(ctx, queue.Worker{Name: "newer", Has: []batch.Identity{batch.Identify(def)}, Slots: 1,
			NewRunner: func() batch.Runner { return batch.InProcess{Defs: []*sim.Definition{def}} }})
		finished <- n
	}()
	p := m.Start("sweep --seeds 1..3 --out a.csv" + nats).Says(`waiting for a worker that has version 1 of "walk"`)
	stop()
	assert.Zero(t, <-finished)
	assert.Contains(t, log.String(), `it has version 1 of "walk", not version 2`)

	require.NoError(t, p.Signal(syscall.SIGINT))
	p.Ends(2)
	assert.Zero(t, s.streams(), "an interrupted sweep leaves nothing behind")
}

func TestKilledCoordinatorRedoesNothing(t *testing.T) {
	t.Parallel()
	m, _, nats := setUp(t)
	const sweep = "sweep --seeds 1..8 --set fault=wait --set fault_seed=4"
	m.Write("gate", "")
	m.Start("worker --jobs 1" + nats)
	p := m.Start(sweep + " --out a.csv" + nats)
	started(m, 4)
	p.Crash()
	m.Remove("gate")
	started(m, 8)
	m.Run(0, sweep+" --out a.csv"+nats)
	assert.Len(t, m.Started(), 8)
	assert.Equal(t, m.Run(0, sweep).Stdout.String(), m.Read("a.csv"))
}

func TestServerThatLosesItsFiles(t *testing.T) {
	t.Parallel()
	m, s, nats := setUp(t)
	const sweep = "sweep --seeds 1..8 --set fault=wait --set fault_seed=4"
	m.Write("gate", "")
	m.Start("worker --jobs 1" + nats)
	p := m.Start(sweep + nats)
	m.Await("the fourth run", func() bool { return slices.Contains(m.Started(), "4") })
	s.stop()
	m.Remove("gate")
	s.options.StoreDir = t.TempDir()
	s.start()
	assert.Equal(t, m.Run(0, sweep).Stdout.String(), p.Ends(0).Stdout.String())
	s.stop() // before its directory goes
}

func TestRefusals(t *testing.T) {
	m := program.New(t)
	plain := startServer(t, func(o *server.Options) { o.JetStream = false })
	m.Run(2, "sweep --out a.csv --nats "+plain.url).Says("start it with -js")
	m.Run(2, "worker --nats "+plain.url).Says("start it with -js")
	small := startServer(t, func(o *server.Options) { o.MaxPayload = 4096 })
	m.Run(2, "sweep --nats "+small.url, "--set", "label="+strings.Repeat("x", 4096)).Says("max_payload is 4096")
	m.Run(2, "sweep --lease 1ms --nats "+small.url).Says("the lease must be from 100ms")
	assert.NoFileExists(t, m.Path("a.csv.journal"))
}
