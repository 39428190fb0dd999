package fmath_test

import (
	"math"
	"math/rand/v2"

	"example.com/reprise/fmath"
)

// A sampler draws inputs, the same on every target.
type sampler func(r *rand.Rand) float64

func newRand(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 0x666d617468)) }

// below avoids rand.IntN, whose stream Go does not promise to keep.
func below(r *rand.Rand, n int) int { return int(r.Uint64() % uint64(n)) }

// uniform draws from [lo, hi], with all 53 bits random even near 0.
func uniform(lo, hi float64) sampler {
	return func(r *rand.Rand) float64 {
		x := lo + float64((hi-lo)*float64(r.Uint64()>>11)*0x1p-53)
		return math.Float64frombits(math.Float64bits(x) ^ r.Uint64()&0xff)
	}
}

// binades draws from [2**lo, 2**hi), evenly over the exponents.
func binades(lo, hi int) sampler {
	return func(r *rand.Rand) float64 {
		return math.Ldexp(math.Float64frombits(0x3ff<<52|r.Uint64()>>12), lo+below(r, hi-lo))
	}
}

func signed(s sampler) sampler {
	return func(r *rand.Rand) float64 { return math.Float64frombits(math.Float64bits(s(r)) ^ r.Uint64()<<63) }
}

// steps draws from the multiples of step, lo to hi times.
func steps(step float64, lo, hi int) sampler {
	return func(r *rand.Rand) float64 { return float64(step * float64(lo+below(r, hi-lo+1))) }
}

func oneOf(xs ...float64) sampler {
	return func(r *rand.Rand) float64 { return xs[below(r, len(xs))] }
}

// near moves what s draws by up to 2**bits floats, as often by few as by many.
func near(s sampler, bits int) sampler {
	return func(r *rand.Rand) float64 {
		x := s(r)
		offset := int64(r.Uint64()) >> (63 - below(r, bits+1))
		if x == 0 {
			return float64(float64(offset) * 0x1p-60)
		}
		return math.Float64frombits(math.Float64bits(x) + uint64(offset))
	}
}

func mix(ss ...sampler) sampler {
	return func(r *rand.Rand) float64 { return ss[below(r, len(ss))](r) }
}

func anyFloat() sampler { return signed(mix(binades(-1074, 1024), binades(-60, 60))) }

// A source draws the arguments of one call.
type source func(r *rand.Rand) (x, y float64)

// one draws from the whole range of float64 and from each of ss.
func one(ss ...sampler) source {
	s := mix(append(ss, anyFloat())...)
	return func(r *rand.Rand) (x, y float64) { return s(r), 0 }
}

// ratios draws points in every direction, and with lengths over the whole range.
func ratios() source {
	length := mix(anyFloat(), uniform(-100, 100), signed(binades(-1074, -1015)), signed(binades(1018, 1024)))
	ratio := signed(mix(uniform(0, 1), uniform(1, 64), near(steps(1.0/128, 1, 128), 40), binades(-70, 70), anyFloat()))
	return func(r *rand.Rand) (x, y float64) {
		x = length(r)
		return x, float64(x * ratio(r))
	}
}

func two(first, second sampler) source {
	return func(r *rand.Rand) (x, y float64) { return first(r), second(r) }
}

// powers mostly picks y so that x**y lands anywhere in range.
func powers() source {
	plain := []source{
		two(anyFloat(), anyFloat()),
		two(uniform(-20, 20), steps(1, -200, 200)),
		two(steps(0.5, 1, 200), steps(0.25, -40, 40)),
	}
	aimed := two(
		mix(binades(-1074, 1024), uniform(0.5, 2), uniform(0.99, 1.01), near(oneOf(1), 46)),
		mix(uniform(-746, 710), uniform(-746, -700), uniform(700, 710), uniform(-2, 2)))
	return func(r *rand.Rand) (x, y float64) {
		if i := below(r, 8); i < len(plain) {
			return plain[i](r)
		}
		x, log := aimed(r)
		return x, log / fmath.Log(x)
	}
}

// specials are the arguments that the documentation of math singles out.
func specials() []float64 {
	xs := []float64{0, 0.5, 1, 2, 3, math.Inf(1), math.NaN(), math.MaxFloat64, math.SmallestNonzeroFloat64}
	for _, x := range xs {
		xs = append(xs, -x)
	}
	return xs
}

// edges are the specials, and the floats around each place where an algorithm
// or a result changes form.
func edges() []float64 {
	xs := specials()
	for _, x := range []float64{
		0x1p-1022, 0x1p-900, 0x1p-400, 0x1p-149, 0x1p-126, 0x1p-70, 0x1p-54, 0x1p-27, 0x1p-9, 0x1p-6,
		0.125, 0.25, 0.5, 1, 1.5, 2, 2.5, 3, 6, 10, 16, 20, 25, 27.2, 28, 40, 128, 171.6243769563027, 172, 200, 256,
		math.Pi / 4, math.Pi / 2, math.Pi, 2 * math.Pi, 690, 709.782712893384, 710, 710.4758600739439, 711,
		745.1332191019411, 746, 1024, 1074, 1075, 0x1p15, 0x1p16, 0x1p21, 0x1p31, 0x1p32, 0x1p52, 0x1p53, 0x1p63, 0x1p64,
		1e22, math.MaxFloat32, 0x1p128 - 0x1p103, 0x1p400, 0x1p1000, 2.5599833278516383e305,
		6381956970095103 * 0x1p797, // the float64 closest to a multiple of π/2
	} {
		for _, y := range []float64{math.Nextafter(x, 0), x, math.Nextafter(x, math.Inf(1))} {
			xs = append(xs, y, -y)
		}
	}
	return xs
}
