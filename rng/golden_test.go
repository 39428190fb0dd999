package rng_test

import (
	"encoding/binary"
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"example.com/reprise/rng"
)

// TestGoldenDigests holds each function to one digest of 100,000 calls.
func TestGoldenDigests(t *testing.T) {
	var (
		r   rng.Rand
		out []byte
		got []string
	)
	put := func(x uint64) { out = binary.LittleEndian.AppendUint64(out, x) }
	putInt := func(x int) { put(uint64(x)) }
	putFloat := func(x float64) { put(math.Float64bits(x)) }
	record := func(name string, call func(i int)) {
		r, out = rng.New(1, 2), out[:0]
		for i := range 100_000 {
			call(i)
		}
		put(r.Uint64()) // how many draws a call takes is part of the format too
		got = append(got, fmt.Sprintf("%s=%016x", name, xxh3.Hash(out)))
	}
	wide := func(i int) uint64 { return (1<<64-1)>>(i%64)/uint64(i%3+1) + uint64(i%2) | 1>>(i%5) }
	scales := []float64{1, 0.1, 3, 1e-3, 12345.678, 5e-324, 1e30}
	scale := func(i int) float64 { return scales[i%len(scales)] }
	weights := []float64{0, 0.1, 3, 1e-9, 0, 0.7, 2, 0}
	prepared, err := rng.NewWeights(weights)
	require.NoError(t, err)

	record("Uint64", func(int) { put(r.Uint64()) })
	record("Uint32", func(int) { put(uint64(r.Uint32())) })
	record("Stream", func(i int) { r = rng.Stream(wide(i), strings.Repeat("a", i%300), uint64(i)); put(r.Uint64()) })
	record("Derive", func(i int) { r = r.Derive(wide(i)); put(r.Uint64()) })
	record("Uint64N", func(i int) { put(r.Uint64N(max(wide(i), 1))) })
	record("Int64N", func(i int) { put(uint64(r.Int64N(max(int64(wide(i)), 1)))) })
	record("IntN", func(i int) { putInt(r.IntN(max(int(int32(wide(i)>>7)), 1))) })
	record("IntRange", func(i int) { putInt(r.IntRange(math.MinInt32>>(i%32), math.MaxInt32>>(i%33))) })
	// The sums below would fuse with a product that a function left bare.
	record("Float64", func(int) { putFloat(r.Float64() + 0.1) })
	record("Float32", func(int) { putFloat(float64(r.Float32() + 0.1)) })
	record("Float64Range", func(i int) { putFloat(r.Float64Range(-scale(i)*0.3, scale(i/7)*0.7) + 0.1) })
	record("Float32Range", func(i int) {
		putFloat(float64(r.Float32Range(-float32(scale(i))*0.3, float32(scale(i/7))*0.7) + 0.1))
	})
	record("Chance", func(i int) { out = fmt.Append(out, r.Chance(scale(i))) })
	record("Normal", func(i int) { putFloat(r.Normal(float64(i%3)*0.3, scale(i))) })
	record("Exponential", func(i int) { putFloat(r.Exponential(scale(i))) })
	record("Poisson", func(i int) { putInt(r.Poisson([]float64{0, 5e-324, 0.3, 4, 9.999, 10, 33.3, 1e5, 1e9}[i%9])) })
	record("InDisc", func(i int) { p := r.InDisc(scale(i)); putFloat(p.X + 0.1); putFloat(p.Y) })
	record("OnCircle", func(i int) { p := r.OnCircle(scale(i)); putFloat(p.X + 0.1); putFloat(p.Y) })
	record("Weighted", func(i int) { putInt(r.Weighted(weights[:2+i%7])) })
	record("Weights.Pick", func(int) { putInt(prepared.Pick(&r)) })
	record("Shuffle", func(i int) { r.Shuffle(i%6, func(a, b int) { putInt(a<<8 | b) }) })
	buffer := make([]int, 200)
	record("Sample", func(i int) {
		dst := buffer[:i%5]
		if i%1000 == 0 {
			dst = buffer[:100+i/1000]
		}
		r.Sample(dst, len(dst)+i%13)
		for _, x := range dst {
			putInt(x)
		}
	})
	require.Equal(t, strings.Fields(goldenDigests), got)
}

const goldenDigests = `
Uint64=ac02cc23e0a2f984
Uint32=e1c89663ad07034a
Stream=e66dcf094b9352a2
Derive=a7377adb012a963f
Uint64N=94b089eb0d44870f
Int64N=c56a4d0c6f900dc8
IntN=573c0fa421fa5aa4
IntRange=a1b9c6c429aa138e
Float64=13e333fac40cca67
Float32=b6fbd3945c83d86d
Float64Range=dc3c403ef4647ee9
Float32Range=78506a20a03cba04
Chance=dab9e1e8c58a1d58
Normal=8a51e57b14e49c03
Exponential=b67538eb3237962c
Poisson=447c767487a0a664
InDisc=2c889e0382266b09
OnCircle=ac2dab572e4e7d90
Weighted=62789f6e4a1f2a0f
Weights.Pick=c95705309ca647d3
Shuffle=24c873a657627714
Sample=02273d32f21c750e
`
