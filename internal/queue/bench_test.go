//go:build unix

package queue_test

import (
	"context"
	"crypto/rand"
	"fmt"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/queue"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/sweeptest"
	"example.com/reprise/internal/sweeptest/program"
)

// BenchmarkOverhead times whole sweep commands of one-second runs, two at a time,
// with and without the queue. A run sleeps, so that its length is exact.
func BenchmarkOverhead(b *testing.B) {
	m, nats := program.New(b), " --nats "+startServer(b).url
	m.Start("worker --jobs 2" + nats).Says("takes 2 runs")
	timed := func(flags string) time.Duration {
		start := time.Now()
		m.Run(0, "sweep --seeds 1..10 --ticks 1 --set sleep=1s --jobs 2 --out a.csv --overwrite"+flags)
		return time.Since(start)
	}
	var local, queued time.Duration
	for b.Loop() {
		local += timed("")
		queued += timed(nats)
	}
	b.ReportMetric(local.Seconds()/float64(b.N), "local-s")
	b.ReportMetric(queued.Seconds()/float64(b.N), "queued-s")
	b.ReportMetric(100*(queued.Seconds()/local.Seconds()-1), "overhead-%")
}

// BenchmarkJobs sends runs of no length through the queue, and then runs of one
// second. Each worker has its own connection, and all share this process with the
// server and the coordinator.
func BenchmarkJobs(b *testing.B) {
	for _, c := range []struct {
		workers, runs int
		sleep         time.Duration
	}{{1, 5000, 0}, {16, 10000, 0}, {1000, 10000, 0}, {1000, 10000, time.Second}} {
		b.Run(fmt.Sprintf("workers=%d/run=%v", c.workers, c.sleep), func(b *testing.B) {
			def, err := sim.DefinitionOf(sweeptest.Walk())
			require.NoError(b, err)
			seeds, err := batch.ParseSeeds(fmt.Sprint("1..", c.runs))
			require.NoError(b, err)
			plan, err := batch.NewPlan(batch.Spec{Def: def, Base: &sweeptest.Params{Sleep: c.sleep}, Seeds: seeds, Ticks: 1})
			require.NoError(b, err)
			url := startServer(b).url
			connect := func() *queue.Conn {
				conn, err := queue.Connect(queue.Options{URL: url}, func(string, ...any) {})
				require.NoError(b, err)
				b.Cleanup(conn.Close)
				return conn
			}
			ctx, stop := context.WithCancel(b.Context())
			var wg sync.WaitGroup
			defer wg.Wait()
			defer stop()
			for i := range c.workers {
				conn := connect()
				wg.Go(func() {
					_, err := conn.Work(ctx, queue.Worker{Name: fmt.Sprint(i), Has: []batch.Identity{plan.Identity}, Slots: 1,
						NewRunner: func() batch.Runner { return batch.InProcess{Defs: []*sim.Definition{def}, Workers: 1} }})
					if err != nil {
						b.Error(err)
					}
				})
			}
			coordinator := connect()
			for b.Loop() {
				require.NoError(b, coordinator.Coordinate(ctx, batch.NewLedger(plan), rand.Text(), 30*time.Second))
			}
			b.ReportMetric(float64(b.N*c.runs)/b.Elapsed().Seconds(), "jobs/s")
		})
	}
}
