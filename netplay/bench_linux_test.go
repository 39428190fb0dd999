package netplay_test

import (
	"bufio"
	"context"
	"fmt"
	"os"
	"os/exec"
	"strings"
	"sync"
	"syscall"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/arena"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
)

const doorsVariable = "NETPLAY_BENCH_DOORS"

// BenchmarkArenasOverQUIC finds how many full arenas one core can serve, from the
// CPU time, the kernel's included, of a process that serves eight in real time.
// Their 64 clients are in another process. Run it with -cpu 1.
func BenchmarkArenasOverQUIC(b *testing.B) {
	if doors := os.Getenv(doorsVariable); doors != "" {
		playBots(b, strings.Fields(doors))
		return
	}
	const arenas = 8
	ctx, stop := context.WithCancel(b.Context())
	var running sync.WaitGroup
	var doors []string
	for range arenas {
		world, err := arena.Definition.New(arena.Definition.Params, 1, reprise.Options{Workers: 1})
		require.NoError(b, err)
		file, err := os.CreateTemp(b.TempDir(), "")
		require.NoError(b, err)
		defer file.Close()
		server, err := netplay.NewServer(world, netplay.ServerOptions{Replay: file})
		require.NoError(b, err)
		door, err := quic.Listen("", quic.ListenOptions{})
		require.NoError(b, err)
		doors = append(doors, door.Addr().String(), door.Pin())
		running.Go(func() { assert.NoError(b, door.Serve(server.Serve)) })
		running.Go(func() {
			defer door.Close()
			defer server.Close()
			assert.NoError(b, server.Run(ctx))
		})
	}
	defer running.Wait()
	defer stop()
	bots := exec.Command(os.Args[0], "-test.run=^$", "-test.bench=ArenasOverQUIC", "-test.benchtime=1x", "-test.cpu=1")
	bots.Env = append(os.Environ(), doorsVariable+"="+strings.Join(doors, " "))
	out, err := bots.StderrPipe()
	require.NoError(b, err)
	require.NoError(b, bots.Start())
	_, err = bufio.NewReader(out).ReadString('\n')
	require.NoError(b, err)
	before := cpuTime(b)
	for b.Loop() {
		time.Sleep(time.Second)
	}
	b.ReportMetric(arenas*b.Elapsed().Seconds()/(cpuTime(b)-before).Seconds(), "arenas/core")
	stop()
	require.NoError(b, bots.Wait())
}

func cpuTime(b *testing.B) time.Duration {
	var usage syscall.Rusage
	require.NoError(b, syscall.Getrusage(syscall.RUSAGE_SELF, &usage))
	return time.Duration(usage.Utime.Nano() + usage.Stime.Nano())
}

func playBots(b *testing.B, doors []string) {
	var joined, playing sync.WaitGroup
	for i := range len(doors) / 2 * 8 {
		joined.Add(1)
		playing.Go(func() {
			dial := quic.Dialer(doors[i/8*2], quic.DialOptions{Pin: doors[i/8*2+1]})
			c, err := netplay.Join(b.Context(), &arena.Definition, dial, netplay.ClientOptions{})
			if joined.Done(); !assert.NoError(b, err) {
				return
			}
			defer c.Close()
			for frames := time.Tick(time.Second / 60); c.Update(nil) == nil; {
				<-frames
			}
			assert.Equal(b, 1, c.Stats().Snapshots)
		})
	}
	joined.Wait()
	fmt.Fprintln(os.Stderr, "all have joined")
	playing.Wait()
}
