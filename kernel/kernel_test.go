package kernel_test

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/kernel"
)

type vec struct{ X, Y float64 }

func TestGoldenNeverFused(t *testing.T) {
	// Fused, 1 - 10*0.1 is -5.55e-17.
	dst := slices.Repeat([]float64{1}, 37)
	kernel.AddScaled(dst, slices.Repeat([]float64{10}, 37), -0.1)
	assert.Equal(t, make([]float64, 37), dst)
}

func TestGoldenSumOrder(t *testing.T) {
	sumOrder[float32](t, 32)
	sumOrder[float64](t, 16)
}

func sumOrder[F kernel.Float](t *testing.T, lanes int) {
	r := rand.New(rand.NewPCG(1, 2))
	var a, b, products []F
	// lane is the value of lane j when only width lanes are left.
	var lane func(s []F, j, width int) F
	lane = func(s []F, j, width int) (sum F) {
		if width < lanes {
			return lane(s, j, 2*width) + lane(s, j+width, 2*width)
		}
		for ; j < len(s); j += lanes {
			sum += s[j]
		}
		return sum
	}
	for range 200 {
		assert.Equal(t, lane(a, 0, 1), kernel.Sum(a))
		assert.Equal(t, lane(products, 0, 1), kernel.Dot(a, b))
		x, y := F(r.Int64())/3, F(r.Int32())/-7
		a, b, products = append(a, x), append(b, y), append(products, F(x*y))
	}
}

func TestGoldenEdges(t *testing.T) {
	nan, inf, minusZero := math.NaN(), math.Inf(1), math.Copysign(0, -1)
	apply := func(f func([]float64), in ...float64) string { f(in); return fmt.Sprint(in) }
	assert.Equal(t, "[3 0 0 9 1 5 0 0 0 0 0 4]", apply(func(s []float64) { kernel.Wrap(s, 10) },
		3, 10, -10, -1, 11, -1e6-5, -1e-30, minusZero, nan, inf, -inf, 1<<70))
	assert.Equal(t, "[0 1 2 NaN 2 0 -0 2]", apply(func(s []float64) { kernel.Clamp(s, 0, 2) },
		-1, 1, 3, nan, inf, -inf, minusZero, 2))
	assert.Equal(t, "[-6 12]", apply(func(s []float64) { kernel.Add(s, s); kernel.Scale(s, 3) }, -1, 2))
}

func TestMisusePanics(t *testing.T) {
	s := make([]float32, 40)
	assert.PanicsWithValue(t, "kernel: Add: the operands have 40 and 3 elements; pass equal lengths",
		func() { kernel.Add(s, s[:3]) })
	assert.Panics(t, func() { kernel.Dot(s, s[:3]) })
	assert.Panics(t, func() { kernel.AddScaled(s[:20], s[19:39], 1) })
	assert.Panics(t, func() { kernel.AddScaled(s[19:39], s[:20], 1) })
	assert.NotPanics(t, func() { kernel.AddScaled(s[:20], s[20:], 1) })
	assert.Panics(t, func() { kernel.Clamp(s, 1, 0) })
	for _, size := range []float64{0, -1, math.NaN(), math.Inf(1)} {
		assert.Panics(t, func() { kernel.Wrap(s, float32(size)) })
	}
}

func TestFloats(t *testing.T) {
	type metres float64
	type body struct {
		At   vec
		path [2]vec
		Size metres
	}
	span := []body{{vec{1, 2}, [2]vec{{3, 4}, {5, 6}}, 7}}
	view := kernel.Floats[float64](span)
	assert.Equal(t, []float64{1, 2, 3, 4, 5, 6, 7}, view)
	view[6] = 9
	assert.Equal(t, metres(9), span[0].Size)
	assert.Empty(t, kernel.Floats[float64]([]vec(nil)))
	assert.Zero(t, testing.AllocsPerRun(10, func() { view[0] = kernel.Sum(kernel.Floats[float64](span)) }))

	type unit struct{ Stats struct{ Speed, Health any } }
	assert.PanicsWithValue(t, "kernel: cannot view kernel_test.unit as floats: field Stats.Speed holds interface {}; "+
		"use a type made only of float64 fields", func() { kernel.Floats[float64]([]unit(nil)) })
	assert.Panics(t, func() { kernel.Floats[float32]([]vec{}) })
	assert.Panics(t, func() { kernel.Floats[float32]([]struct{}{}) })
	assert.Panics(t, func() {
		kernel.Floats[float32]([]struct {
			X float32
			N int32
		}{})
	})
}

//go:noinline
func plainLoop(pos, vel []vec, dt float64) {
	vel = vel[:len(pos)]
	for i := range pos {
		pos[i].X += float64(vel[i].X * dt)
		pos[i].Y += float64(vel[i].Y * dt)
	}
}

func BenchmarkAddScaled(b *testing.B) {
	const n = 16384
	pos, vel := make([]vec, n), slices.Repeat([]vec{{1, 2}}, n)
	b.Run("plain", func(b *testing.B) {
		for b.Loop() {
			plainLoop(pos, vel, 0.01)
		}
	})
	for _, span := range []int{512, 1024} {
		b.Run(fmt.Sprint("span", span), func(b *testing.B) {
			for b.Loop() {
				for i := 0; i < n; i += span {
					kernel.AddScaled(kernel.Floats[float64](pos[i:i+span]), kernel.Floats[float64](vel[i:i+span]), 0.01)
				}
			}
		})
		b.Run(fmt.Sprint("span", span, "ViewedOnce"), func(b *testing.B) {
			p, v := kernel.Floats[float64](pos), kernel.Floats[float64](vel)
			for b.Loop() {
				for i := 0; i < 2*n; i += 2 * span {
					kernel.AddScaled(p[i:i+2*span], v[i:i+2*span], 0.01)
				}
			}
		})
	}
}

func BenchmarkFloats(b *testing.B) {
	span := make([]vec, 1024)
	for b.Loop() {
		kernel.Floats[float64](span)
	}
}
