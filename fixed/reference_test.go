package fixed_test

import (
	"math/big"
	"math/rand/v2"

	"example.com/reprise/fixed"
)

// layout describes a format without asking the package.
type layout struct {
	frac     uint
	min, max int64
}

func layoutOf[T fixed.Number]() layout {
	switch any(T(0)).(type) {
	case fixed.Q8:
		return layout{8, -1 << 15, 1<<15 - 1}
	case fixed.Q16:
		return layout{16, -1 << 31, 1<<31 - 1}
	case fixed.Q20:
		return layout{12, -1 << 31, 1<<31 - 1}
	}
	return layout{32, -1 << 63, 1<<63 - 1}
}

func (l layout) one() *big.Int { return big.NewInt(1 << l.frac) }

func (l layout) fits(n *big.Int) bool {
	return n.IsInt64() && l.min <= n.Int64() && n.Int64() <= l.max
}

func (l layout) clamp(n *big.Int) int64 {
	switch {
	case l.fits(n):
		return n.Int64()
	case n.Sign() < 0:
		return l.min
	}
	return l.max
}

func wrap[T fixed.Number](n *big.Int) T {
	return T(new(big.Int).And(n, new(big.Int).SetUint64(1<<64-1)).Uint64())
}

func edges[T fixed.Number]() []T {
	l := layoutOf[T]()
	one := T(1) << l.frac
	list := []T{0, T(l.min)}
	for _, x := range []T{1, 2, 3, one / 2, one - 1, one, one + 1, one + one/2, 2 * one, T(l.max) - one/2, T(l.max) - 1, T(l.max)} {
		list = append(list, x, -x)
	}
	return list
}

// pairs returns n pairs: every two edge values, then values of all magnitudes,
// some with low bits cleared so that ties occur.
func pairs[T fixed.Number](n int) [][2]T {
	list := make([][2]T, 0, n)
	for _, x := range edges[T]() {
		for _, y := range edges[T]() {
			list = append(list, [2]T{x, y})
		}
	}
	source, width := rand.NewPCG(1, 2), uint64(big.NewInt(layoutOf[T]().min).BitLen())
	draw := func() T {
		x := T(source.Uint64())
		if source.Uint64()%4 == 0 {
			x <<= source.Uint64() % width
		}
		return x >> (source.Uint64() % width)
	}
	for len(list) < n {
		list = append(list, [2]T{draw(), draw()})
	}
	return list
}

// values returns every Q8, or n values of a wider format.
func values[T fixed.Number](n int) []T {
	var list []T
	if l := layoutOf[T](); l.frac == 8 {
		for x := l.min; x <= l.max; x++ {
			list = append(list, T(x))
		}
		return list
	}
	for _, p := range pairs[T](n) {
		list = append(list, p[1])
	}
	return list
}

func units[T fixed.Number](x T) *big.Int { return big.NewInt(int64(x)) }
func add(a, b *big.Int) *big.Int         { return new(big.Int).Add(a, b) }
func sub(a, b *big.Int) *big.Int         { return new(big.Int).Sub(a, b) }
func mul(a, b *big.Int) *big.Int         { return new(big.Int).Mul(a, b) }

// nearest returns n/d to the nearest integer, ties to even.
func nearest(n, d *big.Int) *big.Int {
	q, r := new(big.Int).QuoRem(n, d, new(big.Int))
	if c := r.Lsh(r, 1).CmpAbs(d); c > 0 || c == 0 && q.Bit(0) == 1 {
		q.Add(q, big.NewInt(int64(n.Sign()*d.Sign())))
	}
	return q
}

// nearestRoot returns the integer nearest to the square root of n.
func nearestRoot(n *big.Int) *big.Int {
	twice := new(big.Int).Sqrt(new(big.Int).Lsh(n, 2))
	return twice.Rsh(add(twice, big.NewInt(1)), 1)
}

// The reference functions take and return reals: integers with realBits
// fraction bits.
const realBits = 120

func whole(n int64) *big.Int { return new(big.Int).Lsh(big.NewInt(n), realBits) }

func toReal[T fixed.Number](x T) *big.Int {
	return new(big.Int).Lsh(units(x), realBits-layoutOf[T]().frac)
}

func times(a, b *big.Int) *big.Int { return new(big.Int).Rsh(mul(a, b), realBits) }
func over(a, b *big.Int) *big.Int  { return new(big.Int).Quo(new(big.Int).Lsh(a, realBits), b) }

// series sums first × (1 + z×c(1) + z²×c(1)×c(2) + …), c being a fraction.
func series(first, z *big.Int, c func(k int64) (n, d int64)) *big.Int {
	sum, term := new(big.Int), new(big.Int).Set(first)
	var scratch, small, rest big.Int
	for k := int64(1); term.BitLen() > 1; k++ {
		sum.Add(sum, term)
		n, d := c(k)
		term.Rsh(scratch.Mul(term, z), realBits)
		term.QuoRem(scratch.Mul(term, small.SetInt64(n)), small.SetInt64(d), &rest)
	}
	return sum
}

// oddSeries is atanh x if sign is 1, and atan x if it is -1.
func oddSeries(x *big.Int, sign int64) *big.Int {
	return series(x, times(x, x), func(k int64) (int64, int64) { return sign * (2*k - 1), 2*k + 1 })
}

type reference struct{ pi, ln2 *big.Int }

func newReference() reference {
	atanInverse := func(n int64) *big.Int { return oddSeries(over(whole(1), whole(n)), -1) }
	return reference{
		pi:  sub(mul(big.NewInt(16), atanInverse(5)), mul(big.NewInt(4), atanInverse(239))),
		ln2: mul(big.NewInt(2), oddSeries(over(whole(1), whole(3)), 1)),
	}
}

func (r reference) sin(x *big.Int) *big.Int {
	halfTurns := nearest(x, r.pi)
	x = sub(x, mul(halfTurns, r.pi))
	if halfTurns.Bit(0) == 1 {
		x.Neg(x)
	}
	return series(x, times(x, x), func(k int64) (int64, int64) { return -1, 2 * k * (2*k + 1) })
}

func (r reference) cos(x *big.Int) *big.Int { return r.sin(add(x, new(big.Int).Rsh(r.pi, 1))) }

func (r reference) exp(x *big.Int) *big.Int {
	if x.CmpAbs(whole(50)) > 0 { // as far out of every range as a larger x
		x = whole(50 * int64(x.Sign()))
	}
	k, rest := new(big.Int).DivMod(x, r.ln2, new(big.Int))
	y := series(whole(1), rest, func(k int64) (int64, int64) { return 1, k })
	return y.Rsh(y.Lsh(y, uint(100+k.Int64())), 100)
}

func (r reference) log(x *big.Int) *big.Int {
	power := new(big.Int).Lsh(big.NewInt(1), uint(x.BitLen()))
	y := oddSeries(over(sub(x, power), add(x, power)), 1)
	return add(add(y, y), mul(big.NewInt(int64(x.BitLen()-realBits)), r.ln2))
}

// atan2 halves the angle, by adding the length to x, until the series is quick.
func (r reference) atan2(y, x *big.Int) *big.Int {
	switch {
	case y.Sign() == 0 && x.Sign() < 0:
		return r.pi
	case y.Sign() == 0:
		return y
	case x.Sign() < 0:
		return sub(mul(big.NewInt(int64(y.Sign())), r.pi), r.atan2(y, new(big.Int).Neg(x)))
	}
	for range 2 {
		x = add(x, new(big.Int).Sqrt(add(mul(x, x), mul(y, y))))
	}
	return mul(big.NewInt(4), oddSeries(over(y, x), -1))
}

// errorOf returns the distance in units from got to want, clamped to T's range.
func errorOf[T fixed.Number](got T, want *big.Int) float64 {
	l := layoutOf[T]()
	if most := toReal(T(l.max)); want.Cmp(most) > 0 {
		want = most
	} else if least := toReal(T(l.min)); want.Cmp(least) < 0 {
		want = least
	}
	diff := new(big.Float).SetInt(sub(toReal(got), want))
	f, _ := diff.Abs(diff).SetMantExp(diff, int(l.frac)-realBits).Float64()
	return f
}
