package netplay_test

import (
	"testing"
	"testing/synctest"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/netplay"
)

func TestAHostWithALoopOfItsOwnKeepsTime(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		world, err := buttons(0).New(reprise.None{}, 1, reprise.Options{})
		require.NoError(t, err)
		defer world.Close()
		server, err := netplay.NewServer(world, netplay.ServerOptions{})
		require.NoError(t, err)
		for range 201 {
			require.NoError(t, server.Update())
			time.Sleep(5 * time.Millisecond)
		}
		assert.EqualValues(t, 60, world.Tick())
		assert.NoError(t, server.Close())
	})
}

func TestAlphaCarriesTimeBetweenTicks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		c := join(t, 0, host(t, netplay.ServerOptions{}, nil).Dial, netplay.ClientOptions{})
		frame := func() float64 {
			time.Sleep(5 * time.Millisecond)
			require.NoError(t, c.Update(func() bool { return false }))
			return float64(c.Instance().Tick()) + c.Alpha()
		}
		for range 1000 {
			frame() // until the client has found its pace
		}
		for i, before := 0, frame(); i < 100; i++ {
			now := frame()
			require.InDelta(t, 0.3, now-before, 0.05, "a frame is 0.3 ticks")
			before = now
		}
	})
}
