package netplay_test

import (
	"fmt"
	"math/rand/v2"
	"net"
	"sync/atomic"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
)

// BenchmarkWire counts the packets of one of two players, on their way over
// loopback, with all that QUIC, UDP and IPv4 add. Each input is 4 new bytes.
func BenchmarkWire(b *testing.B) {
	for every := 1; every <= 4; every++ {
		b.Run(fmt.Sprint("every=", every), func(b *testing.B) { wire(b, every) })
	}
}

func wire(b *testing.B, every int) {
	def := &reprise.Definition[reprise.None, uint32]{
		Name: "idle", Rate: 60, Players: 2, Declare: func(*reprise.Setup[reprise.None, uint32]) error { return nil },
	}
	world, err := def.New(reprise.None{}, 1, reprise.Options{})
	require.NoError(b, err)
	server, err := netplay.NewServer(world, netplay.ServerOptions{})
	require.NoError(b, err)
	door, err := quic.Listen("", quic.ListenOptions{})
	require.NoError(b, err)
	defer door.Close()
	go func() { _ = door.Serve(server.Serve) }()
	go func() { _, _ = server.Run(b.Context()), server.Close() }()

	relay, err := net.ListenPacket("udp", "127.0.0.1:0")
	require.NoError(b, err)
	defer relay.Close()
	var up, down atomic.Int64
	go func() {
		const headers = 20 + 8
		var client net.Addr
		buf := make([]byte, 2048)
		for n, from, err := relay.ReadFrom(buf); err == nil; n, from, err = relay.ReadFrom(buf) {
			to, count := client, &down
			if from.String() != door.Addr().String() {
				client, to, count = from, door.Addr(), &up
			}
			count.Add(int64(n + headers))
			_, _ = relay.WriteTo(buf[:n], to)
		}
	}()
	var clients []*netplay.Client[uint32]
	for _, dial := range []netplay.Dialer{server.Dial, quic.Dialer(relay.LocalAddr().String(), quic.DialOptions{Pin: door.Pin()})} {
		c, err := netplay.Join(b.Context(), def, dial, netplay.ClientOptions{Window: 30, SendEvery: every})
		require.NoError(b, err)
		defer c.Close()
		clients = append(clients, c)
	}
	frames := time.Tick(time.Second / 60)
	second := func() {
		for range 60 {
			<-frames
			for _, c := range clients {
				require.NoError(b, c.Update(rand.Uint32))
			}
		}
	}
	for range 3 { // while the pace settles
		second()
	}
	up.Store(0)
	down.Store(0)
	for b.Loop() {
		second()
	}
	b.ReportMetric(float64(up.Load())/b.Elapsed().Seconds(), "up-B/s")
	b.ReportMetric(float64(down.Load())/b.Elapsed().Seconds(), "down-B/s")
}
