package fmath_test

import (
	"flag"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"

	p "example.com/reprise/fmath/internal/precise"
)

var samples = flag.Int("samples", 1000, "random inputs per function in TestAccuracy")

// format describes a floating-point type.
type format struct{ digits, minExp, maxExp int }

var (
	binary64 = format{53, -1074, 1024}
	binary32 = format{24, -149, 128}
)

// ulps returns the distance from got to want, in units of want's last place.
func (f format) ulps(got float64, want p.Num) float64 {
	switch {
	case math.IsNaN(got):
		return math.Inf(1)
	case want.Sign() == 0:
		return math.Ldexp(math.Abs(got), -f.minExp)
	}
	var have p.Num
	switch {
	case !math.IsInf(got, 0):
		have = p.Of(got)
	case want.Exponent() > f.maxExp && math.IsInf(got, want.Sign()):
		return 0
	default:
		have = p.Of(math.Copysign(1, got)).Shift(f.maxExp)
	}
	return have.Sub(want).Abs().Shift(-max(want.Exponent()-f.digits, f.minExp)).Float64()
}

// worst keeps the largest error seen, and its arguments.
type worst struct{ ulps, x, y float64 }

func (w *worst) see(ulps, x, y float64) {
	if ulps > w.ulps {
		*w = worst{ulps, x, y}
	}
}

func ordinary(x float64) bool { return x != 0 && math.Abs(x) <= math.MaxFloat64 }

func same(a, b float64) bool { return math.Float64bits(a) == math.Float64bits(b) || a != a && b != b }

// each calls visit with all the edge cases and then n random inputs.
func (fn function) each(pairsOf []float64, n int, visit func(x, y float64)) {
	if fn.binary {
		for _, y := range edges() {
			for _, x := range pairsOf {
				visit(x, y)
				visit(y, x)
			}
		}
	} else {
		for _, x := range edges() {
			visit(x, 0)
		}
	}
	r := newRand(1)
	for range n {
		visit(fn.inputs(r))
	}
}

// judged reports whether the result at (x, y) is for the reference to judge.
// The others are special cases, or out of range by the word of math as well.
func (fn function) judged(x, y float64) bool {
	return ordinary(x) && (!fn.binary || ordinary(y)) && (ordinary(fn.f(x, y)) || ordinary(fn.std(x, y)))
}

// mathIsWrong reports the arguments where math departs from its documentation.
func mathIsWrong(name string, x float64) bool {
	return name == "Erfcinv" && x < 0 && 1-x == 1 // +Inf, for NaN
}

// hardest returns the arguments with the largest errors that a longer search,
// against MPFR, has found.
func hardest() map[string][2]float64 {
	return map[string][2]float64{
		"Sin":    {-3.660034023678043, 0},
		"Cos":    {-232549.06116763223, 0},
		"Tan":    {3809145.7728816196, 0},
		"Asin":   {-0.3284843065913178, 0},
		"Acos":   {0.5592631477802826, 0},
		"Atan":   {0.3670231958887564, 0},
		"Atan2":  {1.4397505591458396e-291, 1.136053175473263e-291},
		"Sinh":   {0.11605176459700695, 0},
		"Asinh":  {-0.0018147383720322722, 0},
		"Acosh":  {1.0000015643066404, 0},
		"Atanh":  {-0.0007936451737243003, 0},
		"Exp":    {-32.72180288427544, 0},
		"Exp2":   {1.7308143266394143, 0},
		"Expm1":  {0.0031325251582618187, 0},
		"Log":    {0.9988753557847289, 0},
		"Log1p":  {-0.001739348289824095, 0},
		"Pow":    {0.9988588187511942, -616260.768499663},
		"Erf":    {0.2238280194409648, 0},
		"Erfc":   {19.948189616079627, 0},
		"Gamma":  {-9.136179398362074e-16, 0},
		"Lgamma": {10.992407756641128, 0},
	}
}

func TestAccuracy(t *testing.T) {
	for _, fn := range approximations() {
		t.Run(fn.name, func(t *testing.T) {
			var w64, w32, std worst
			visit := func(x, y float64) {
				got := fn.f(x, y)
				if fn.judged(x, y) {
					want := fn.exact(x, y)
					w64.see(binary64.ulps(got, want), x, y)
					std.see(binary64.ulps(fn.std(x, y), want), x, y)
				} else if want := fn.std(x, y); !same(got, want) && !mathIsWrong(fn.name, x) {
					t.Errorf("(%v, %v) gives %v, and math gives %v", x, y, got, want)
				}
				if x, y := float64(float32(x)), float64(float32(y)); fn.judged(x, y) {
					w32.see(binary32.ulps(float64(fn.f32(float32(x), float32(y))), fn.exact(x, y)), x, y)
				}
			}
			fn.each([]float64{-3, 0.7, 10}, *samples, visit)
			if args, ok := hardest()[fn.name]; ok {
				visit(args[0], args[1])
			}
			t.Logf("%s: %.4f ULP at (%v, %v); float32 %.4f; math %.3g", fn.name, w64.ulps, w64.x, w64.y, w32.ulps, std.ulps)
			assert.Less(t, w64.ulps, 0.6)
			assert.Less(t, w32.ulps, 0.5001, "float32 at (%v, %v)", w32.x, w32.y)
		})
	}
}
