package simd

import (
	"math"
	"math/big"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
)

func same[F Float](a, b F) bool {
	return a != a && b != b || math.Float64bits(float64(a)) == math.Float64bits(float64(b))
}

// values returns numbers around [0, 10), one in oddEvery of them an awkward one.
func values[F Float](r *rand.Rand, n, oddEvery int) []F {
	odd := []float64{0, math.Copysign(0, -1), math.NaN(), math.Inf(1), math.Inf(-1), 1e-45, -1e-45, -5e-324,
		-1e-20, 10, -10, 20, 7, -7, 14, 3e9, -3e9, float64(math.Nextafter32(10, 0)), math.Nextafter(10, 0)}
	s := make([]F, n)
	for i := range s {
		s[i] = F(float64(r.Float64()*14) - 2)
		if r.IntN(oddEvery) == 0 {
			s[i] = F(odd[r.IntN(len(odd))])
		}
	}
	return s
}

func TestGoldenKernelsMatchTwins(t *testing.T) {
	type named float32
	t.Logf("vectorized: %v", vectorized())
	t.Run("float32", matchTwins[named])
	t.Run("float64", matchTwins[float64])
}

func matchTwins[F Float](t *testing.T) {
	lanes := func() []F { return make([]F, perBlock[F](sumBlock)) }
	even := func(s []F) []F { return s[:len(s)&^1] }
	var got, want F
	kernels := []struct {
		name       string
		fast, twin func(a, b []F)
	}{
		{"AddScaled", func(a, b []F) { AddScaled(a, b, 0.3) }, func(a, b []F) { addScaledGo(a, b, 0.3) }},
		{"AddScaled to itself", func(a, _ []F) { AddScaled(a, a, 0.3) }, func(a, _ []F) { addScaledGo(a, a, 0.3) }},
		{"Add", Add[F], addGo[F]},
		{"Scale", func(a, _ []F) { Scale(a, 0.3) }, func(a, _ []F) { scaleGo(a, 0.3) }},
		{"Clamp above 0", func(a, _ []F) { Clamp(a, 0, 7) }, func(a, _ []F) { clampGo(a, 0, 7) }},
		{"Clamp below 0", func(a, _ []F) { Clamp(a, -1, 0) }, func(a, _ []F) { clampGo(a, -1, 0) }},
		{"Wrap", func(a, _ []F) { Wrap(a, 10) }, func(a, _ []F) { wrapGo(a, 10) }},
		{"MoveWrap", func(a, b []F) { MoveWrap(even(a), even(b), 0.1, 10, 7) },
			func(a, b []F) { moveWrapGo(even(a), even(b), 0.1, 10, 7) }},
		{"Sum", func(a, _ []F) { got = Sum(a) }, func(a, _ []F) { want = sumGo(lanes(), a) }},
		{"Dot", func(a, b []F) { got = Dot(a, b) }, func(a, b []F) { want = dotGo(lanes(), a, b) }},
	}
	r := rand.New(rand.NewPCG(1, 2))
	for n := range 135 {
		for shift := range 16 {
			// Whole buffers are compared, so that a write outside the operand shows too.
			oddEvery := []int{3, 40, 1 << 30}[r.IntN(3)]
			a, b := values[F](r, n+32, oddEvery), values[F](r, n+16, oddEvery)[r.IntN(16):][:n]
			for _, k := range kernels {
				fast, twin := slices.Clone(a), slices.Clone(a)
				k.fast(fast[shift:][:n], b)
				k.twin(twin[shift:][:n], b)
				if !slices.EqualFunc(fast, twin, same) || !same(got, want) {
					t.Fatalf("%s, length %d, shift %d:\n%v %v\n%v %v", k.name, n, shift, got, fast, want, twin)
				}
			}
		}
	}
}

func TestWrapOneIsTheRoundedRemainder(t *testing.T) {
	r := rand.New(rand.NewPCG(3, 4))
	for range 5000 {
		size := math.Ldexp(1+r.Float64(), r.IntN(20)-10)
		x := math.Ldexp(r.Float64()-0.5, r.IntN(140)-70)
		exactX, exactSize := new(big.Rat).SetFloat64(x), new(big.Rat).SetFloat64(size)
		q := new(big.Rat).Quo(exactX, exactSize)
		q.SetInt(new(big.Int).Div(q.Num(), q.Denom()))
		want, _ := exactX.Sub(exactX, q.Mul(q, exactSize)).Float64()
		if want == size {
			want = 0
		}
		require.Equal(t, want, WrapOne(x, size), "%v mod %v", x, size)
	}
}

func TestView(t *testing.T) {
	type point struct{ X, Y float32 }
	span := []point{{1, 2}, {3, 4}}
	require.Equal(t, [][2]float32{{1, 2}, {3, 4}}, View[[2]float32, float32](span))
	require.Panics(t, func() { View[[3]float32, float32](span) })
}

func BenchmarkMoveWrap(b *testing.B) {
	r := rand.New(rand.NewPCG(1, 2))
	pos, vel := values[float32](r, 2*16384, 1<<30), values[float32](r, 2*16384, 1<<30)
	for _, k := range []struct {
		name string
		move func(pos, vel []float32, dt, w, h float32)
	}{{"twin", moveWrapGo[float32]}, {"kernel", MoveWrap[float32]}} {
		b.Run(k.name, func(b *testing.B) {
			for b.Loop() {
				for i := 0; i < len(pos); i += 2048 {
					k.move(pos[i:i+2048], vel[i:i+2048], 0.03, 200, 200)
				}
			}
		})
	}
}
