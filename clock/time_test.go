package clock_test

import (
	"math"
	"math/big"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/clock"
)

func TestGoldenTimeIsExact(t *testing.T) {
	for _, rate := range []int{1, 7, 30, 60, 64, 144, 1_000_000} {
		for _, tick := range []uint64{0, 1, 2, 29, 30, 1e6 + 1, 1<<33 - 1} {
			now := clock.Time{Tick: tick, Rate: rate}
			exact := big.NewRat(int64(tick), int64(rate))
			seconds, _ := exact.Float64()
			dt, _ := big.NewRat(1, int64(rate)).Float64()
			exact.Mul(exact, big.NewRat(1e9, 1))

			require.Equal(t, seconds, now.Seconds())
			require.Equal(t, dt, now.Dt())
			require.EqualValues(t, new(big.Int).Quo(exact.Num(), exact.Denom()).Int64(), now.Elapsed())
			require.Equal(t, tick, now.Ticks(now.Elapsed()))
			require.Equal(t, tick+1, now.Ticks(now.Elapsed()+1))
		}
	}
}

func TestTimeLimits(t *testing.T) {
	assert.EqualValues(t, int64(math.MaxInt64), clock.Time{Tick: math.MaxUint64, Rate: 30}.Elapsed())
	assert.EqualValues(t, int64(math.MaxInt64), clock.Time{Tick: 1e10, Rate: 1}.Elapsed())
	assert.Equal(t, uint64(math.MaxUint64), clock.Time{Rate: math.MaxInt32}.Ticks(math.MaxInt64))
	assert.Zero(t, clock.Time{Rate: 30}.Ticks(-time.Second))

	var unset clock.Time
	assert.Panics(t, func() { unset.Dt() })
	assert.Panics(t, func() { unset.Seconds() })
	assert.Panics(t, func() { unset.Elapsed() })
	assert.Panics(t, func() { unset.Ticks(time.Second) })
}
