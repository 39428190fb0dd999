package fixed_test

import (
	"flag"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fixed"
)

var samples = flag.Int("samples", 4000, "inputs per function and format, where not exhaustive")

// worst tracks the largest error of each function, in units.
type worst map[string]float64

func (w worst) note(t *testing.T, name string, input any, err, bound float64) {
	if err > bound {
		require.LessOrEqual(t, err, bound, "%s of %v", name, input)
	}
	w[name] = max(w[name], err)
}

func TestFunctions(t *testing.T) {
	eachFormat(t, testFunctions[fixed.Q8], testFunctions[fixed.Q16], testFunctions[fixed.Q20], testFunctions[fixed.Q32])
}

func testFunctions[T fixed.Number](t *testing.T) {
	l, ref, w := layoutOf[T](), newReference(), worst{}
	checkExp := func(x T) {
		if got := fixed.Exp(x); int64(got) > 1<<52 {
			w.note(t, "Exp above 2^20", x, errorOf(got, ref.exp(toReal(x))), 0.6)
		} else {
			w.note(t, "Exp", x, errorOf(got, ref.exp(toReal(x))), 0.501)
		}
	}
	for _, x := range values[T](*samples) {
		sin, cos := fixed.Sincos(x)
		same(t, "Sincos", x, [2]T{fixed.Sin(x), fixed.Cos(x)}, [2]T{sin, cos})
		w.note(t, "Sin", x, errorOf(sin, ref.sin(toReal(x))), 0.501)
		w.note(t, "Cos", x, errorOf(cos, ref.cos(toReal(x))), 0.501)
		checkExp(x)
		if x >= 0 {
			same(t, "Sqrt", x, T(nearestRoot(mul(units(x), l.one())).Int64()), fixed.Sqrt(x))
		}
		if x > 0 {
			w.note(t, "Log", x, errorOf(fixed.Log(x), ref.log(toReal(x))), 0.501)
		}
	}
	// Exp is hardest just below overflow, which random inputs seldom reach.
	top := fixed.Log(T(l.max))
	for i, p := range pairs[T](*samples) {
		checkExp(top + 8 - T(i%16))
		checkExp(top - T(uint64(p[0])*0x9e3779b97f4a7c15>>(63-l.frac)))
		w.note(t, "Atan2", p, errorOf(fixed.Atan2(p[0], p[1]), ref.atan2(toReal(p[0]), toReal(p[1]))), 0.501)
	}
	t.Log("worst errors:", w)

	assert.Equal(t, T(l.min), fixed.Log(T(0)))
	minusOne := fixed.FromInt[T](-1)
	assert.PanicsWithValue(t, "fixed: Log of the negative number -1", func() { fixed.Log(minusOne) })
	assert.PanicsWithValue(t, "fixed: Sqrt of the negative number -1", func() { fixed.Sqrt(minusOne) })
}

func TestVec2(t *testing.T) {
	eachFormat(t, testVec2[fixed.Q8], testVec2[fixed.Q16], testVec2[fixed.Q20], testVec2[fixed.Q32])
}

func testVec2[T number[T]](t *testing.T) {
	type vec = fixed.Vec2[T]
	l, ref, w, inputs := layoutOf[T](), newReference(), worst{}, pairs[T](*samples)
	product := func(n *big.Int) T { return T(l.clamp(nearest(n, l.one()))) }
	for i, p := range inputs {
		q := inputs[(i*7+1)%len(inputs)]
		a, b, s := vec{p[0], p[1]}, vec{q[0], q[1]}, inputs[(i*13+2)%len(inputs)][1]
		in := [3]vec{a, b, {X: s}}
		ax, ay, bx, by := units(a.X), units(a.Y), units(b.X), units(b.Y)
		square := add(mul(ax, ax), mul(ay, ay))
		lerp := func(from, to *big.Int) T {
			return wrap[T](nearest(add(mul(from, l.one()), mul(sub(to, from), units(s))), l.one()))
		}
		same(t, "Add", in, vec{wrap[T](add(ax, bx)), wrap[T](add(ay, by))}, a.Add(b))
		same(t, "Sub", in, vec{wrap[T](sub(ax, bx)), wrap[T](sub(ay, by))}, a.Sub(b))
		same(t, "Neg", in, vec{}.Sub(a), a.Neg())
		same(t, "Scale", in, vec{a.X.Mul(s), a.Y.Mul(s)}, a.Scale(s))
		same(t, "Dot", in, product(add(mul(ax, bx), mul(ay, by))), a.Dot(b))
		same(t, "Cross", in, product(sub(mul(ax, by), mul(ay, bx))), a.Cross(b))
		same(t, "LengthSquared", in, product(square), a.LengthSquared())
		same(t, "Length", in, T(l.clamp(nearestRoot(square))), a.Length())
		same(t, "Lerp", in, vec{lerp(ax, bx), lerp(ay, by)}, a.Lerp(b, s))

		x, y := toReal(a.X), toReal(a.Y)
		sin, cos, turned := ref.sin(toReal(s)), ref.cos(toReal(s)), a.Rotate(s)
		slack := float64(nearestRoot(square).Uint64()) / (1 << 60)
		w.note(t, "Rotate", in, errorOf(turned.X, sub(times(x, cos), times(y, sin)))-slack, 0.501)
		w.note(t, "Rotate", in, errorOf(turned.Y, add(times(x, sin), times(y, cos)))-slack, 0.501)
		if a != (vec{}) {
			length, unit := new(big.Int).Sqrt(add(mul(x, x), mul(y, y))), a.Normalize()
			w.note(t, "Normalize", a, max(errorOf(unit.X, over(x, length)), errorOf(unit.Y, over(y, length))), 0.501)
		}
	}
	assert.Zero(t, vec{}.Normalize())
	t.Log("worst errors:", w)
}
