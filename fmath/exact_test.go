package fmath_test

import (
	"cmp"
	"math"
	"math/big"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/fmath"
)

func second[F, T any](f func(F) (F, T)) func(F) T {
	return func(x F) T { _, y := f(x); return y }
}

func asFloat[F float32 | float64](f func(F) int) func(F) F {
	return func(x F) F { return F(f(x)) }
}

// exactFunctions lists the functions that have one right answer.
func exactFunctions() []function {
	halves := one(near(steps(0.5, -9, 9), 50), signed(binades(20, 55)))
	pairs := two(mix(anyFloat(), steps(0.5, -9, 9)), mix(anyFloat(), steps(0.5, -9, 9)))
	quotients := two(mix(signed(binades(-4, 12)), steps(0.5, -99, 99)), mix(signed(binades(-4, 4)), steps(1, -9, 9)))
	return []function{
		unary("Abs", fmath.Abs, math.Abs, fmath.Abs32, nil, halves),
		unary("Sqrt", fmath.Sqrt, math.Sqrt, fmath.Sqrt32, nil, halves),
		unary("Floor", fmath.Floor, math.Floor, fmath.Floor32, nil, halves),
		unary("Ceil", fmath.Ceil, math.Ceil, fmath.Ceil32, nil, halves),
		unary("Trunc", fmath.Trunc, math.Trunc, fmath.Trunc32, nil, halves),
		unary("Round", fmath.Round, math.Round, fmath.Round32, nil, halves),
		unary("RoundToEven", fmath.RoundToEven, math.RoundToEven, fmath.RoundToEven32, nil, halves),
		unary("Logb", fmath.Logb, math.Logb, fmath.Logb32, nil, halves),
		unary("Ilogb", asFloat(fmath.Ilogb), asFloat(math.Ilogb), asFloat(fmath.Ilogb32), nil, halves),
		unary("Modf.integer", first(fmath.Modf), first(math.Modf), first(fmath.Modf32), nil, halves),
		unary("Modf.fractional", second(fmath.Modf), second(math.Modf), second(fmath.Modf32), nil, halves),
		unary("Frexp.frac", first(fmath.Frexp), first(math.Frexp), first(fmath.Frexp32), nil, halves),
		unary("Frexp.exp", asFloat(second(fmath.Frexp)), asFloat(second(math.Frexp)), asFloat(second(fmath.Frexp32)), nil, halves),
		{"Mod", true, fmath.Mod, math.Mod, fmath.Mod32, quotients, nil},
		{"Remainder", true, fmath.Remainder, math.Remainder, fmath.Remainder32, quotients, nil},
		{"Dim", true, fmath.Dim, math.Dim, fmath.Dim32, pairs, nil},
		{"Max", true, fmath.Max, math.Max, fmath.Max32, pairs, nil},
		{"Min", true, fmath.Min, math.Min, fmath.Min32, pairs, nil},
		{"Copysign", true, fmath.Copysign, math.Copysign, fmath.Copysign32, pairs, nil},
		{"Nextafter", true, fmath.Nextafter, math.Nextafter, fmath.Nextafter32, pairs, nil},
		{
			"Ldexp", true,
			func(x, y float64) float64 { return fmath.Ldexp(x, fmath.ToInt(y)) },
			func(x, y float64) float64 { return math.Ldexp(x, int(fmath.ToInt16(y))) },
			func(x, y float32) float32 { return fmath.Ldexp32(x, fmath.ToInt(y)) },
			two(anyFloat(), mix(steps(1, -2100, 2100), steps(1, -160, 160))), nil,
		},
	}
}

func TestExactFunctionsAreThoseOfMath(t *testing.T) {
	for _, fn := range exactFunctions() {
		fn.each(specials(), 5000, func(x, y float64) {
			if fn.name == "Copysign" && y != y {
				return
			}
			if got, want := fn.f(x, y), fn.std(x, y); !same(got, want) {
				t.Fatalf("%s(%v, %v) = %v, want %v", fn.name, x, y, got, want)
			}
			a, b := float32(x), float32(y)
			want := float32(fn.std(float64(a), float64(b)))
			if fn.name == "Nextafter" {
				want = math.Nextafter32(a, b)
			}
			if got := fn.f32(a, b); !same(float64(got), float64(want)) {
				t.Fatalf("%s32(%v, %v) = %v, want %v", fn.name, a, b, got, want)
			}
		})
	}
}

func TestRemaindersOverTheWholeRange(t *testing.T) {
	r, pairs := newRand(1), ratios()
	for range 20000 {
		y, x := pairs(r)
		if !same(fmath.Mod(x, y), math.Mod(x, y)) || !same(fmath.Remainder(x, y), math.Remainder(x, y)) {
			t.Fatalf("at (%x, %x)", x, y)
		}
	}
}

// fmaArguments mostly puts the product near half of z's last place, where
// rounding twice goes wrong, or near -z, where the sum cancels.
func fmaArguments(digits int) func(r *rand.Rand) (x, y, z float64) {
	wild, tame, tiny := anyFloat(), signed(binades(0, 1)), steps(math.Ldexp(1, 1-digits), 0, 40)
	return func(r *rand.Rand) (x, y, z float64) {
		switch below(r, 3) {
		case 0:
			d := tiny(r)
			return 1 + d, math.Ldexp(1-d, -digits), tame(r)
		case 1:
			x, y = wild(r), wild(r)
			return x, y, -float64(x * y)
		}
		return wild(r), wild(r), wild(r)
	}
}

func TestFMA32RoundsOnce(t *testing.T) {
	r, arguments, twice := newRand(1), fmaArguments(24), 0
	for range 50000 {
		a, b, c := arguments(r)
		x, y, z := float64(float32(a)), float64(float32(b)), float64(float32(c))
		naive := float32(float64(x*y) + z)
		want := naive
		if ordinary(x*y) && ordinary(z) {
			want, _ = new(big.Float).SetPrec(1000).Add(big.NewFloat(x*y), big.NewFloat(z)).Float32()
		}
		if got := fmath.FMA32(float32(x), float32(y), float32(z)); !same(float64(got), float64(want)) {
			t.Fatalf("FMA32(%x, %x, %x) = %x, want %x", x, y, z, got, want)
		}
		if !same(float64(naive), float64(want)) {
			twice++
		}
	}
	assert.Greater(t, twice, 1000, "inputs on which rounding twice fails")
}

func nans() []float64 {
	return []float64{math.NaN(), math.Float64frombits(0xfff8 << 48), math.Float64frombits(0x7ff0<<48 | 1), math.Float64frombits(1<<64 - 1)}
}

func TestGoldenAllNaNsAreAlike(t *testing.T) {
	for _, nan := range nans() {
		assert.Equal(t, uint64(0x7ff8<<48), fmath.Float64bits(nan))
		assert.Equal(t, uint32(0x7fc0<<16), fmath.Float32bits(float32(nan)))
		assert.False(t, fmath.Signbit(nan) || fmath.Signbit32(float32(nan)))
		assert.Equal(t, 2.0, fmath.Copysign(-2, nan))
		assert.True(t, fmath.IsNaN(nan) && fmath.IsNaN32(float32(nan)))
		assert.Zero(t, fmath.Compare(nan, fmath.NaN()))
		assert.Zero(t, fmath.Compare(float32(nan), fmath.NaN32()))
		assert.Equal(t, 1, fmath.Compare(nan, fmath.Inf(1)))
	}
	assert.True(t, fmath.Signbit(fmath.Float64frombits(1<<63)) && fmath.Signbit32(fmath.Float32frombits(1<<31)))
	assert.True(t, fmath.IsInf(fmath.Inf(-1), -1) && fmath.IsInf32(fmath.Inf32(1), 1))
}

func TestGoldenTotalOrder(t *testing.T) {
	type metres float32
	ascending := []float64{math.Inf(-1), -1e30, -1, -1e-45, math.Copysign(0, -1), 0, 1e-45, 1, 1e30, math.Inf(1), -math.NaN()}
	for i, x := range ascending {
		for j, y := range ascending {
			assert.Equal(t, cmp.Compare(i, j), fmath.Compare(x, y), "%v and %v", x, y)
			assert.Equal(t, cmp.Compare(i, j), fmath.Compare(metres(x), metres(y)), "%v and %v", x, y)
		}
	}
}
