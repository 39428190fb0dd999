package fmath_test

import (
	_ "embed"
	"fmt"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/fmath"
)

// The digests are part of the replay format. If one moves, the code is wrong.
//
//go:embed testdata/digests.txt
var recorded string

const goldenInputs = 100000

// digest folds in words. Each step is a bijection, so one changed word always shows.
type digest uint64

func (d *digest) word(w uint64) {
	h := (uint64(*d) ^ w + 1) * 0x9e3779b97f4a7c15
	*d = digest(h ^ h>>29)
}

func (d *digest) add(xs ...float64) {
	for _, x := range xs {
		d.word(fmath.Float64bits(x))
	}
}

func (d *digest) add32(xs ...float32) {
	for _, x := range xs {
		d.word(uint64(fmath.Float32bits(x)))
	}
}

// check compares ds with the digests on record for names.
func check(t *testing.T, names string, ds ...digest) {
	t.Helper()
	for i, name := range strings.Fields(names) {
		if line := fmt.Sprintf("%s %016x", name, uint64(ds[i])); !strings.Contains("\n"+recorded, "\n"+line) {
			t.Errorf("not the digest on record: %s", line)
		}
	}
	assert.Len(t, ds, len(strings.Fields(names)))
}

func TestGoldenFunctions(t *testing.T) {
	for _, fn := range append(approximations(), exactFunctions()...) {
		t.Run(fn.name, func(t *testing.T) {
			var d, d32 digest
			fn.each(specials(), goldenInputs, func(x, y float64) {
				d.add(fn.f(x, y))
				d32.add32(fn.f32(float32(x), float32(y)))
			})
			name32 := fn.name + "32"
			if strings.TrimRight(fn.name, "0123456789") != fn.name {
				name32 = fn.name + "_32"
			}
			check(t, fn.name+" "+name32, d, d32)
		})
	}
}

func TestGoldenSincos(t *testing.T) {
	var d, d32 digest
	approximations()[0].each(nil, goldenInputs, func(x, _ float64) {
		d.add(fmath.Sincos(x))
		d32.add32(fmath.Sincos32(float32(x)))
	})
	check(t, "Sincos Sincos32", d, d32)
}

func TestGoldenMultiplyAdd(t *testing.T) {
	var d [4]digest
	visit := func(x, y, z float64) {
		d[0].add(fmath.FMA(x, y, z))
		d[1].add32(fmath.FMA32(float32(x), float32(y), float32(z)))
		d[2].add(fmath.MulAdd(x, y, z))
		d[3].add32(fmath.MulAdd(float32(x), float32(y), float32(z)))
	}
	xs := specials()
	for _, x := range xs {
		for _, y := range xs {
			for _, z := range xs {
				visit(x, y, z)
			}
		}
	}
	r, long, short := newRand(1), fmaArguments(53), fmaArguments(24)
	for range goldenInputs / 2 {
		visit(long(r))
		visit(short(r))
	}
	check(t, "FMA FMA32 MulAdd MulAdd32", d[:]...)
}

func conversions[F float32 | float64](d *[10]digest, x, y F) {
	for i, w := range [...]uint64{
		uint64(fmath.ToInt(x)), uint64(fmath.ToInt8(x)), uint64(fmath.ToInt16(x)), uint64(fmath.ToInt32(x)), uint64(fmath.ToInt64(x)),
		uint64(fmath.ToUint8(x)), uint64(fmath.ToUint16(x)), uint64(fmath.ToUint32(x)), fmath.ToUint64(x), uint64(fmath.Compare(x, y)),
	} {
		d[i].word(w)
	}
}

func TestGoldenConversions(t *testing.T) {
	var d [10]digest
	s := mix(anyFloat(), signed(binades(-2, 66)))
	function{binary: true, inputs: two(s, s)}.each(specials(), goldenInputs, func(x, y float64) {
		conversions(&d, x, y)
		conversions(&d, float32(x), float32(y))
	})
	check(t, "ToInt ToInt8 ToInt16 ToInt32 ToInt64 ToUint8 ToUint16 ToUint32 ToUint64 Compare", d[:]...)
}

func TestGoldenSums(t *testing.T) {
	var d [3]digest
	r := newRand(1)
	long := draw(signed(binades(0, 60)), 1)
	for n := 0; n < 4*goldenInputs; {
		xs := terms(r)
		if below(r, 50) == 0 {
			xs = long[:below(r, len(long))]
		}
		pairwise, compensated := fmath.PairwiseSum(xs), merged[fmath.CompensatedSum](r, xs).Sum()
		d[2].add(exactSum(xs))
		// Go's software floats get a sum wrong when it cancels to a subnormal,
		// which takes a term this small.
		if !slices.ContainsFunc(xs, func(x float64) bool { return x != 0 && math.Abs(x) < 0x1p-970 }) {
			d[0].add(pairwise)
			d[1].add(compensated)
			n += len(xs)
		}
	}
	check(t, "PairwiseSum CompensatedSum ExactSum", d[:]...)
}

func TestGoldenVectors(t *testing.T) {
	var d [4]digest
	r := newRand(1)
	number := mix(uniform(-9, 9), uniform(-9, 9), uniform(-9, 9), signed(binades(-70, 70)), anyFloat())
	special := oneOf(specials()...)
	var in [7]float64
	for i := range goldenInputs {
		copy(in[1:], in[:])
		if in[0] = number(r); i < 2000 {
			in[0] = special(r)
		}
		s, f := in[6], func(i int) float32 { return float32(in[i]) }

		a, b := v2(in[0], in[1]), v2(in[3], in[4])
		for _, v := range [...]fmath.Vec2{a.Add(b.Scale(s)), a.Scale(s).Sub(b.Neg()), a.Normalize(), a.Rotate(s), a.Lerp(b, s)} {
			d[0].add(v.X, v.Y)
		}
		d[0].add(a.Dot(b), a.Cross(b), a.Length(), a.LengthSquared(), a.Angle())

		af, bf := fmath.Vec2f{X: f(0), Y: f(1)}, fmath.Vec2f{X: f(3), Y: f(4)}
		for _, v := range [...]fmath.Vec2f{af.Add(bf.Scale(f(6))), af.Scale(f(6)).Sub(bf.Neg()), af.Normalize(), af.Rotate(f(6)), af.Lerp(bf, f(6))} {
			d[1].add32(v.X, v.Y)
		}
		d[1].add32(af.Dot(bf), af.Cross(bf), af.Length(), af.LengthSquared(), af.Angle())

		p, q := v3(in[0], in[1], in[2]), v3(in[3], in[4], in[5])
		for _, v := range [...]fmath.Vec3{p.Add(q.Scale(s)), p.Scale(s).Sub(q.Neg()), p.Cross(q), p.Normalize(), p.Rotate(q, s), p.Lerp(q, s)} {
			d[2].add(v.X, v.Y, v.Z)
		}
		d[2].add(p.Dot(q), p.Length(), p.LengthSquared())

		pf, qf := fmath.Vec3f{X: f(0), Y: f(1), Z: f(2)}, fmath.Vec3f{X: f(3), Y: f(4), Z: f(5)}
		for _, v := range [...]fmath.Vec3f{pf.Add(qf.Scale(f(6))), pf.Scale(f(6)).Sub(qf.Neg()), pf.Cross(qf), pf.Normalize(), pf.Rotate(qf, f(6)), pf.Lerp(qf, f(6))} {
			d[3].add32(v.X, v.Y, v.Z)
		}
		d[3].add32(pf.Dot(qf), pf.Length(), pf.LengthSquared())
	}
	check(t, "Vec2 Vec2f Vec3 Vec3f", d[:]...)
}

func TestDigestSeesOneBit(t *testing.T) {
	xs := draw(anyFloat(), 1)
	var want digest
	want.add(xs[:]...)
	for bit := range 64 {
		ys := *xs
		ys[bit] = math.Float64frombits(math.Float64bits(ys[bit]) ^ 1<<bit)
		var got digest
		got.add(ys[:]...)
		assert.NotEqual(t, want, got)
	}
}
