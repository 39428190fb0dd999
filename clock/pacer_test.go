package clock_test

import (
	"flag"
	"math"
	"math/big"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/clock"
)

// TestMain seeds the property test; -rapid.seed still overrides it.
func TestMain(m *testing.M) {
	if err := flag.Set("rapid.seed", "1"); err != nil {
		panic(err)
	}
	m.Run()
}

const ms = time.Millisecond

// host is a started pacer with a fake wall clock.
type host struct {
	*clock.Pacer
	now time.Time
}

func start(t require.TestingT, rate int, catchUp time.Duration) *host {
	p, err := clock.NewPacer(rate, clock.PacerOptions{MaxCatchUp: catchUp})
	require.NoError(t, err)
	h := &host{p, time.Unix(1e9, 0)}
	require.Zero(t, h.Until(h.now))
	require.Zero(t, h.after(0))
	return h
}

func (h *host) after(d time.Duration) int {
	h.now = h.now.Add(d)
	return h.Advance(h.now)
}

func TestPacerNeverDrifts(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		rate := rapid.IntRange(1, 1_000_000).Draw(t, "rate")
		h, exact, ran := start(t, rate, 0), new(big.Rat), int64(0)
		for range 30 {
			thousandths := rapid.Int64Range(1, 100_000).Draw(t, "speed")
			frame := rapid.Int64Range(0, 1e9).Draw(t, "frame")
			require.NoError(t, h.SetSpeed(float64(thousandths)/1000))
			ran += int64(h.after(time.Duration(frame)))

			exact.Add(exact, new(big.Rat).Mul(big.NewRat(frame*int64(rate), 1e9), big.NewRat(thousandths, 1000)))
			due := new(big.Int).Quo(exact.Num(), exact.Denom())
			alpha, _ := new(big.Rat).Sub(exact, new(big.Rat).SetInt(due)).Float64()
			require.Equal(t, due.Int64(), ran+int64(h.Dropped()))
			require.Equal(t, alpha, h.Alpha())
			require.Less(t, h.Alpha(), 1.0)
		}
	})
}

func TestPacerBoundsCatchUp(t *testing.T) {
	h := start(t, 100, 0)
	assert.Equal(t, 25, h.after(10*time.Second+5*ms))
	assert.EqualValues(t, 975, h.Dropped())
	assert.Equal(t, 0.5, h.Alpha())
	assert.Equal(t, 1, h.after(10*ms), "dropped ticks are not owed")

	require.NoError(t, h.SetSpeed(10))
	assert.Equal(t, 250, h.after(time.Second), "the bound is in wall time, so it does not cap the speed")
	assert.Equal(t, 1, start(t, 1, ms).after(time.Minute), "a bound under one tick still lets it run")

	h = start(t, 1_000_000, math.MaxInt64)
	require.NoError(t, h.SetSpeed(1e6))
	for range 2 {
		assert.Equal(t, math.MaxInt32, h.after(math.MaxInt64))
	}
	assert.Equal(t, uint64(math.MaxUint64), h.Dropped())
}

func TestPacerPause(t *testing.T) {
	for _, polls := range []bool{true, false} {
		h := start(t, 100, 0)
		h.after(5 * ms)
		h.SetPaused(true)
		assert.True(t, h.Paused())
		assert.Equal(t, 10*ms, h.Until(h.now))
		if polls {
			assert.Zero(t, h.after(time.Hour))
		}
		h.SetPaused(false)
		assert.Zero(t, h.after(time.Hour))
		assert.Equal(t, 0.5, h.Alpha())
		h.SetPaused(false) // already running: loses no time
		assert.Equal(t, 1, h.after(5*ms))
		assert.Zero(t, h.Dropped())
	}
}

func TestPacerSurvivesAClockThatStepsBack(t *testing.T) {
	h := start(t, 100, 0)
	assert.Zero(t, h.Until(h.now.Add(-time.Hour)))
	assert.Zero(t, h.after(-time.Hour))
	assert.Equal(t, 1, h.after(10*ms))
}

func TestUntilIsExact(t *testing.T) {
	h := start(t, 60, 0)
	require.NoError(t, h.SetSpeed(0.7))
	for range 1000 {
		wait := h.Until(h.now)
		require.Equal(t, wait-ms, h.Until(h.now.Add(ms)))
		require.Zero(t, h.Until(h.now.Add(wait+ms)))
		require.Zero(t, h.after(wait-1))
		require.Equal(t, 1, h.after(1))
	}
}

func TestPacerRefusesBadSettings(t *testing.T) {
	for _, rate := range []int{-1, 0, 1_000_001} {
		_, err := clock.NewPacer(rate, clock.PacerOptions{})
		assert.ErrorContains(t, err, "ticks per second")
	}
	_, err := clock.NewPacer(30, clock.PacerOptions{MaxCatchUp: -1})
	assert.ErrorContains(t, err, "MaxCatchUp")

	h := start(t, 30, 0)
	for _, speed := range []float64{0, -1, 9e-7, 1e6 + 1, math.NaN(), math.Inf(1)} {
		assert.ErrorContains(t, h.SetSpeed(speed), "speed")
	}
	assert.Equal(t, 1.0, h.Speed())
}
