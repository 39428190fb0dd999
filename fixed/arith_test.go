package fixed_test

import (
	"flag"
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fixed"
)

var exhaustive = flag.Bool("exhaustive", false, "check the arithmetic of all 2^32 pairs of Q8 (minutes)")

// number is a format with its methods.
type number[T any] interface {
	fixed.Number
	Add(T) T
	AddSat(T) T
	AddChecked(T) (T, bool)
	Sub(T) T
	SubSat(T) T
	SubChecked(T) (T, bool)
	Mul(T) T
	MulSat(T) T
	MulChecked(T) (T, bool)
	Div(T) T
	DivSat(T) T
	DivChecked(T) (T, bool)
	Int() int
	Float64() float64
	String() string
	MarshalText() ([]byte, error)
}

// eachFormat runs the four instances of a generic test.
func eachFormat(t *testing.T, q8, q16, q20, q32 func(*testing.T)) {
	t.Run("Q8", q8)
	t.Run("Q16", q16)
	t.Run("Q20", q20)
	t.Run("Q32", q32)
}

// same is require.Equal, cheap enough for millions of calls.
func same[V, I comparable](t *testing.T, name string, input I, want, got V) {
	if want != got {
		require.Equal(t, want, got, "%s of %#v", name, input)
	}
}

func TestArithmetic(t *testing.T) {
	eachFormat(t, testArithmetic[fixed.Q8], testArithmetic[fixed.Q16], testArithmetic[fixed.Q20], testArithmetic[fixed.Q32])
}

func testArithmetic[T number[T]](t *testing.T) {
	l, inputs := layoutOf[T](), pairs[T](40_000)
	for i, x := range values[T](0) {
		y := inputs[i%len(inputs)][1]
		inputs = append(inputs, [2]T{x, y}, [2]T{y, x})
	}
	for _, p := range inputs {
		x, y := p[0], p[1]
		check := func(name string, exact *big.Int, wrapping, saturating func(T) T, checked func(T) (T, bool)) {
			got, ok := checked(y)
			same(t, name, p, [3]T{wrap[T](exact), T(l.clamp(exact)), wrap[T](exact)}, [3]T{wrapping(y), saturating(y), got})
			same(t, name, p, l.fits(exact), ok)
		}
		check("Add", add(units(x), units(y)), x.Add, x.AddSat, x.AddChecked)
		check("Sub", sub(units(x), units(y)), x.Sub, x.SubSat, x.SubChecked)
		check("Mul", nearest(mul(units(x), units(y)), l.one()), x.Mul, x.MulSat, x.MulChecked)
		if y != 0 {
			check("Div", nearest(mul(units(x), l.one()), units(y)), x.Div, x.DivSat, x.DivChecked)
		}
	}

	for x, want := range map[T]T{1: T(l.max), 0: 0, -1: T(l.min)} {
		assert.PanicsWithValue(t, "fixed: division by zero; DivSat and DivChecked accept it", func() { x.Div(0) })
		assert.Equal(t, want, x.DivSat(0))
		got, ok := x.DivChecked(0)
		assert.Zero(t, got)
		assert.False(t, ok)
	}
}

// TestEveryQ8Pair tries every left operand with 64 right ones, or with all of
// them under -exhaustive. math/big is too slow for that, but float64 holds Q8's
// sums and products exactly, and its quotients closely enough to round alike.
func TestEveryQ8Pair(t *testing.T) {
	const parts, size = 8, 1 << 16 / 8
	stride := 1021
	if *exhaustive {
		stride = 1
	}
	agrees := func(exact int64, wrapped, saturated, checked fixed.Q8, ok bool) bool {
		clamped := min(max(exact, math.MinInt16), math.MaxInt16)
		return wrapped == fixed.Q8(exact) && saturated == fixed.Q8(clamped) && checked == wrapped && ok == (clamped == exact)
	}
	for part := range parts {
		t.Run(fmt.Sprint(part), func(t *testing.T) {
			t.Parallel()
			for a := math.MinInt16 + part*size; a < math.MinInt16+(part+1)*size; a++ {
				for b := math.MinInt16 + (a-math.MinInt16)%stride; b <= math.MaxInt16; b += stride {
					x, y := fixed.Q8(a), fixed.Q8(b)
					got, ok := x.AddChecked(y)
					good := agrees(int64(a+b), x.Add(y), x.AddSat(y), got, ok)
					got, ok = x.SubChecked(y)
					good = good && agrees(int64(a-b), x.Sub(y), x.SubSat(y), got, ok)
					got, ok = x.MulChecked(y)
					good = good && agrees(int64(math.RoundToEven(float64(a*b)/256)), x.Mul(y), x.MulSat(y), got, ok)
					if b != 0 {
						got, ok = x.DivChecked(y)
						good = good && agrees(int64(math.RoundToEven(float64(a*256)/float64(b))), x.Div(y), x.DivSat(y), got, ok)
					}
					if !good {
						require.Fail(t, "wrong arithmetic", "units %d and %d", a, b)
					}
				}
			}
		})
	}
}

func TestRoundingAndConversion(t *testing.T) {
	eachFormat(t, testRounding[fixed.Q8], testRounding[fixed.Q16], testRounding[fixed.Q20], testRounding[fixed.Q32])
}

func testRounding[T number[T]](t *testing.T) {
	l := layoutOf[T]()
	scaled := func(n *big.Int) T { return T(l.clamp(mul(n, l.one()))) }
	for _, x := range values[T](10_000) {
		n := units(x)
		floor, trunc := new(big.Int).Div(n, l.one()), new(big.Int).Quo(n, l.one())
		same(t, "Floor", x, scaled(floor), fixed.Floor(x))
		same(t, "Ceil", x, scaled(new(big.Int).Div(add(n, big.NewInt(1<<l.frac-1)), l.one())), fixed.Ceil(x))
		same(t, "Trunc", x, scaled(trunc), fixed.Trunc(x))
		same(t, "Round", x, scaled(new(big.Int).Quo(add(n, big.NewInt(int64(n.Sign())<<(l.frac-1))), l.one())), fixed.Round(x))
		same(t, "Abs", x, T(l.clamp(new(big.Int).Abs(n))), fixed.Abs(x))
		same(t, "Int", x, trunc.Int64(), int64(x.Int()))
		f, _ := new(big.Rat).SetFrac(n, l.one()).Float64()
		same(t, "Float64", x, f, x.Float64())
		checkConvert[fixed.Q8](t, x)
		checkConvert[fixed.Q16](t, x)
		checkConvert[fixed.Q20](t, x)
		checkConvert[fixed.Q32](t, x)
	}
	for _, p := range pairs[fixed.Q32](10_000) {
		n, d := int(p[0]), int(p[1])
		same(t, "FromInt", n, scaled(big.NewInt(int64(n))), fixed.FromInt[T](n))
		if d != 0 {
			want := nearest(mul(big.NewInt(int64(n)), l.one()), big.NewInt(int64(d)))
			same(t, "Ratio", p, T(l.clamp(want)), fixed.Ratio[T](n, d))
		}
		f := math.Ldexp(float64(p[0]), -int(uint64(p[1])%64))
		exact := new(big.Rat).SetFloat64(f)
		same(t, "FromFloat", f, T(l.clamp(nearest(mul(exact.Num(), l.one()), exact.Denom()))), fixed.FromFloat[T](f))
	}
	for f, want := range map[float64]int64{math.NaN(): 0, math.Inf(1): l.max, math.Inf(-1): l.min, math.MaxFloat64: l.max, 5e-324: 0} {
		assert.Equal(t, T(want), fixed.FromFloat[T](f), f)
	}
	assert.Panics(t, func() { fixed.Ratio[T](1, 0) })
}

func checkConvert[To, From fixed.Number](t *testing.T, x From) {
	to := layoutOf[To]()
	same(t, "Convert", x, To(to.clamp(nearest(mul(units(x), to.one()), layoutOf[From]().one()))), fixed.Convert[To](x))
}

func TestConstants(t *testing.T) {
	assert.Equal(t, []float64{1, 1, 1, 1}, []float64{fixed.Q8One.Float64(), fixed.Q16One.Float64(), fixed.Q20One.Float64(), fixed.Q32One.Float64()})
	assert.Equal(t, fixed.FromFloat[fixed.Q8](math.Pi), fixed.Q8Pi)
	assert.Equal(t, fixed.FromFloat[fixed.Q16](math.Pi), fixed.Q16Pi)
	assert.Equal(t, fixed.FromFloat[fixed.Q20](math.Pi), fixed.Q20Pi)
	assert.Equal(t, fixed.FromFloat[fixed.Q32](math.Pi), fixed.Q32Pi)
}
