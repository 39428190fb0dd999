package fixed_test

import (
	"runtime"
	"testing"

	"example.com/reprise/fixed"
)

// benchInputs is a power of two, so that cycling through inputs costs a mask.
const benchInputs = 1024

func spread[T fixed.Number]() *[benchInputs]T {
	var xs [benchInputs]T
	for i := range xs {
		xs[i] = fixed.Ratio[T](i*7919%10007+1, 1000)
	}
	return &xs
}

// BenchmarkMul calls the methods directly, so that they can inline.
func BenchmarkMul(b *testing.B) {
	b.Run("Q16", func(b *testing.B) {
		xs, out := spread[fixed.Q16](), spread[fixed.Q16]()
		for i := range b.N {
			out[i&(benchInputs-1)] = xs[i&(benchInputs-1)].Mul(xs[(i+1)&(benchInputs-1)])
		}
		runtime.KeepAlive(out)
	})
	b.Run("Q32", func(b *testing.B) {
		xs, out := spread[fixed.Q32](), spread[fixed.Q32]()
		for i := range b.N {
			out[i&(benchInputs-1)] = xs[i&(benchInputs-1)].Mul(xs[(i+1)&(benchInputs-1)])
		}
		runtime.KeepAlive(out)
	})
}

func BenchmarkQ16(b *testing.B) { benchFunctions[fixed.Q16](b) }
func BenchmarkQ32(b *testing.B) { benchFunctions[fixed.Q32](b) }

func benchFunctions[T number[T]](b *testing.B) {
	xs := spread[T]()
	run := func(name string, f func(x, y T) T) {
		b.Run(name, func(b *testing.B) {
			for i := range b.N {
				f(xs[i&(benchInputs-1)], xs[(i+1)&(benchInputs-1)])
			}
		})
	}
	run("Div", T.Div)
	run("Sqrt", func(x, _ T) T { return fixed.Sqrt(x) })
	run("Sin", func(x, _ T) T { return fixed.Sin(x) })
	run("Atan2", fixed.Atan2[T])
	run("Exp", func(x, _ T) T { return fixed.Exp(x) })
	run("Log", func(x, _ T) T { return fixed.Log(x) })
	run("Normalize", func(x, y T) T { return fixed.Vec2[T]{X: x, Y: y}.Normalize().X })
}
