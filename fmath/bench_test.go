package fmath_test

import (
	"math"
	"testing"

	"example.com/reprise/fmath"
)

const benchInputs = 1024

func draw(s sampler, seed uint64) *[benchInputs]float64 {
	var xs [benchInputs]float64
	r := newRand(seed)
	for i := range xs {
		xs[i] = s(r)
	}
	return &xs
}

// BenchmarkFunctions times independent calls, as in a loop over entities, beside
// package math. The inputs repeat soon enough for a CPU to learn the branches,
// which favours math.
func BenchmarkFunctions(b *testing.B) {
	angle, unit, ten, positive := uniform(-2*math.Pi, 2*math.Pi), uniform(-1, 1), uniform(-10, 10), uniform(0.01, 100)
	for _, c := range []struct {
		name   string
		f, std func(float64) float64
		x      sampler
	}{
		{"Sin", fmath.Sin, math.Sin, angle},
		{"Cos", fmath.Cos, math.Cos, angle},
		{"Sincos", first(fmath.Sincos), first(math.Sincos), angle},
		{"Tan", fmath.Tan, math.Tan, angle},
		{"Asin", fmath.Asin, math.Asin, unit},
		{"Acos", fmath.Acos, math.Acos, unit},
		{"Atan", fmath.Atan, math.Atan, ten},
		{"Sinh", fmath.Sinh, math.Sinh, ten},
		{"Cosh", fmath.Cosh, math.Cosh, ten},
		{"Tanh", fmath.Tanh, math.Tanh, ten},
		{"Asinh", fmath.Asinh, math.Asinh, ten},
		{"Acosh", fmath.Acosh, math.Acosh, uniform(1, 10)},
		{"Atanh", fmath.Atanh, math.Atanh, unit},
		{"Exp", fmath.Exp, math.Exp, ten},
		{"Exp2", fmath.Exp2, math.Exp2, ten},
		{"Expm1", fmath.Expm1, math.Expm1, ten},
		{"Log", fmath.Log, math.Log, positive},
		{"Log2", fmath.Log2, math.Log2, positive},
		{"Log10", fmath.Log10, math.Log10, positive},
		{"Log1p", fmath.Log1p, math.Log1p, positive},
		{"Cbrt", fmath.Cbrt, math.Cbrt, positive},
		{"Erf", fmath.Erf, math.Erf, uniform(-3, 3)},
		{"Erfc", fmath.Erfc, math.Erfc, uniform(-3, 3)},
		{"Erfinv", fmath.Erfinv, math.Erfinv, unit},
		{"Erfcinv", fmath.Erfcinv, math.Erfcinv, uniform(0, 2)},
		{"Gamma", fmath.Gamma, math.Gamma, uniform(0, 30)},
		{"Lgamma", first(fmath.Lgamma), first(math.Lgamma), uniform(0, 30)},
	} {
		xs := draw(c.x, 1)
		for i, f := range []func(float64) float64{c.f, c.std} {
			b.Run(c.name+[]string{"/fmath", "/math"}[i], func(b *testing.B) {
				var out [benchInputs]float64
				for i := range uint(b.N) {
					out[i%benchInputs] = f(xs[i%benchInputs])
				}
			})
		}
	}
	for _, c := range []struct {
		name   string
		f, std func(x, y float64) float64
		x      sampler
	}{
		{"Atan2", fmath.Atan2, math.Atan2, ten},
		{"Pow", fmath.Pow, math.Pow, positive},
		{"Hypot", fmath.Hypot, math.Hypot, ten},
	} {
		xs, ys := draw(c.x, 1), draw(ten, 2)
		for i, f := range []func(x, y float64) float64{c.f, c.std} {
			b.Run(c.name+[]string{"/fmath", "/math"}[i], func(b *testing.B) {
				var out [benchInputs]float64
				for i := range uint(b.N) {
					out[i%benchInputs] = f(xs[i%benchInputs], ys[i%benchInputs])
				}
			})
		}
	}
}

// BenchmarkSums times sums of 1,024 terms beside a plain loop.
func BenchmarkSums(b *testing.B) {
	xs := draw(uniform(-100, 100), 1)[:]
	for _, c := range []struct {
		name string
		sum  func([]float64) float64
	}{
		{"Loop", plainSum},
		{"Pairwise", fmath.PairwiseSum[float64]},
		{"Compensated", compensatedSum},
		{"Exact", exactSum},
	} {
		b.Run(c.name, func(b *testing.B) {
			for b.Loop() {
				c.sum(xs)
			}
		})
	}
}
