package match

import (
	"io"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/reprise/examples/arena"
)

// BenchmarkArena times the server's share of a tick with eight clients: their
// messages, the simulation, the hash, the replay and the datagrams, but no transport.
func BenchmarkArena(b *testing.B) {
	tb := newTable(b, &arena.Definition, 1, ServerConfig{Replay: io.Discard})
	for range 8 {
		u := tb.add(&arena.Definition, internet, 1, ClientConfig{})
		u.input = func() ([]byte, error) { return u.Instance().BotInput(u.Player()) }
	}
	tb.run(600)
	tb.serving = 0
	for b.Loop() {
		tb.run(1)
	}
	require.Len(b, tb.server.frames.at(tb.tick()).inputs, 8)
	perTick := tb.serving / time.Duration(b.N)
	b.ReportMetric(float64(perTick), "ns/op")
	b.ReportMetric(float64(time.Second/rate/perTick), "arenas/core")
}
