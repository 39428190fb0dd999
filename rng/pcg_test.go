package rng_test

import (
	"math/rand/v2"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"

	"example.com/reprise/rng"
)

func TestGoldenMatchesStandardLibrary(t *testing.T) {
	require.EqualValues(t, 16, unsafe.Sizeof(rng.Rand{}))
	for _, seed := range [][2]uint64{{0, 0}, {1, 2}, {1<<64 - 1, 1<<64 - 1}, {42, 1 << 63}} {
		ours, source := rng.New(seed[0], seed[1]), rng.New(seed[0], seed[1])
		std, wrapped := rand.New(rand.NewPCG(seed[0], seed[1])), rand.New(&source)
		for i := range 2000 {
			wide := uint64(1)<<(i%64) + uint64(i%3) // powers of two, and bounds that reject often
			draw := func(r interface {
				Uint64() uint64
				Uint32() uint32
				Uint64N(uint64) uint64
				Int64N(int64) int64
				IntN(int) int
				Float64() float64
				Float32() float32
			}) [7]any {
				return [7]any{r.Uint64(), r.Uint32(), r.Uint64N(wide), r.Int64N(int64(wide/2 + 1)), r.IntN(i + 1), r.Float64(), r.Float32()}
			}
			want := draw(std)
			require.Equal(t, want, draw(&ours))
			require.Equal(t, want, draw(wrapped))
		}
	}
}
