//reprise:deterministic
package floats

import (
	"math"
	"math/cmplx"
	"math/rand/v2"
	"time"

	"example.com/reprise/fmath"
	"example.com/reprise/rng"
)

type vec struct{ x, y float64 }

func fused(a, b, c float64, v *vec, z complex128) {
	_ = a*b + c     // want `a \* b may fuse with an add or subtract on some CPUs .*; write float64\(a \* b\)`
	_ = 1 - a*(1/b) // want `may fuse`
	_ = a/2 + c     // want `a / 2 may fuse`
	c += a * b      // want `may fuse`
	v.x *= a        // want `v.x \*= a may fuse with the add or subtract at floats.go:22 .* write v.x = float64\(v.x \* a\)`
	v.y += v.x
	_ = z * z // want `complex \* fuses`
	_ = half(a) + c
}

func half(x float64) float64 {
	return x * 0.5 // want `may fuse with the add or subtract at floats.go:24`
}

//go:noinline
func opaque(x float64) float64 { return x * x }

func unfused(a, b, c float64, i, j int, d time.Duration, v fmath.Vec2, xs []float64, r *rng.Rand) {
	const k = 2.5*4 + 1
	_ = float64(a*b) + c
	_ = a/b + a/3 + k*2
	_ = a * b * c
	_ = i*j + 1
	_ = d*time.Second + time.Millisecond
	_ = math.Sqrt(a*b) + math.Floor(a*c) + math.FMA(a, b, c) + math.Abs(a*b)
	_ = v.Scale(a).Add(fmath.Vec2{X: a * b}).X + v.Dot(v) + r.Float64()
	_ = opaque(a) + c
	t := a * b
	if t > c {
		t = c
		_ = t + 1
	}
	for i := range xs {
		c += xs[i]
		xs[i] *= a
	}
	_ = xs[0] + 1
}

func functions(x float64, z complex128, r *rand.Rand) {
	_ = math.Sin(x)     // want `math.Sin gives different bits on different CPUs; use fmath.Sin`
	_ = math.Pow        // want `use fmath.Pow`
	_ = math.J0(x)      // want `math.J0 gives different bits`
	_ = cmplx.Abs(z)    // want `cmplx.Abs gives different bits`
	_ = r.NormFloat64() // want `use the distributions of rng`
	_, _, _ = math.Mod(x, 2), math.Round(x), cmplx.Conj(z)
}

func conversions(x, width float64, f float32, n int, big int64, r *rng.Rand, xs []int) {
	_ = int(x)                    // want `int\(x\) differs between CPUs .* use fmath.ToInt,`
	_ = byte(f)                   // want `use fmath.ToUint8`
	_ = int(math.Floor(x))        // want `differs`
	_ = int(max(x, 0))            // want `differs`
	_ = int8(min(max(x, 0), 200)) // want `differs`
	_ = uint32(float64(n))        // want `differs`
	_ = int(float64(big))         // want `differs`
	if x >= 0 || x < 10 {
		_ = int(x) // want `differs`
	}

	_ = int(2.0)
	_ = fmath.ToInt(x)
	_ = int(float64(n) * 1.5)
	_ = uint8(min(max(x, 0), 255))
	_ = int(math.Max(0, math.Min(x, width)))
	_ = int(math.Mod(x, 360))
	_ = int(math.Sqrt(float64(n)))
	_ = int(float64(float64(n)*0.25) + 0.5)
	_ = xs[int(r.Float64()*float64(len(xs)))]
	_ = int8(fmath.Sin(x) * 127)
	if x >= 0 && x < 256 {
		_ = uint8(x)
	}
	if math.Abs(x) < 1e6 {
		_ = int32(x * 100)
	}
	if x > 0 && x < 10 {
		x = width
		_ = int(x) // want `differs`
	}
}

func guardedByReturn(x float64) int32 {
	if !(x > -1e9 && x < 1e9) {
		return 0
	}
	return int32(x)
}

func guardedByClamp(x float64) uint8 {
	if x < 0 {
		x = 0
	} else if x > 1 {
		x = 1
	}
	return uint8(x * 255)
}

func guardedBySwitch(x float64) int64 {
	switch {
	case x >= 1<<63:
		return math.MaxInt64
	case x < -1<<63:
		return math.MinInt64
	default:
		return int64(x)
	}
}
