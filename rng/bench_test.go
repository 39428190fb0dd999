package rng_test

import (
	"math/rand/v2"
	"testing"

	"example.com/reprise/rng"
)

func BenchmarkRand(b *testing.B) {
	r, std := rng.New(1, 2), rand.New(rand.NewPCG(1, 2))
	run := func(name string, f func(i int)) {
		b.Run(name, func(b *testing.B) {
			for i := range b.N {
				f(i)
			}
		})
	}
	var out struct {
		r rng.Rand
		n int
		x float64
	}
	run("Stream", func(i int) { out.r = rng.Stream(42, "apply_reproduce", uint64(i)) })
	run("Derive", func(i int) { out.r = r.Derive(uint64(i)) })
	run("Float64", func(int) { out.x = r.Float64() })
	run("Float64/std", func(int) { out.x = std.Float64() })
	run("IntN", func(int) { out.n = r.IntN(1000) })
	run("IntN/std", func(int) { out.n = std.IntN(1000) })
	run("Normal", func(int) { out.x = r.Normal(0, 1) })
	run("Normal/std", func(int) { out.x = std.NormFloat64() })
	run("Exponential", func(int) { out.x = r.Exponential(1) })
	run("Exponential/std", func(int) { out.x = std.ExpFloat64() })
	run("Poisson3", func(int) { out.n = r.Poisson(3) })
	run("Poisson1000", func(int) { out.n = r.Poisson(1000) })
	run("OnCircle", func(int) { out.x = r.OnCircle(1).X })
}
