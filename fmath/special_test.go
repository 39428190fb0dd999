package fmath_test

import (
	"fmt"
	"math"
	"math/big"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fmath"
	p "example.com/reprise/fmath/internal/precise"
)

func TestSpecialCasesAreThoseOfMath(t *testing.T) {
	for _, fn := range approximations() {
		for _, x := range specials() {
			for _, y := range specials() {
				if ordinary(x) && (!fn.binary || ordinary(y)) {
					continue
				}
				want := fn.std(x, y)
				assert.True(t, same(want, fn.f(x, y)), "%s(%v, %v) = %v, want %v", fn.name, x, y, fn.f(x, y), want)
			}
		}
	}
}

func TestExactCases(t *testing.T) {
	for n := -1074; n <= 1023; n++ {
		x := math.Ldexp(1, n)
		require.Equal(t, x, fmath.Exp2(float64(n)))
		require.Equal(t, x, fmath.Pow(2, float64(n)))
		require.Equal(t, float64(n), fmath.Log2(x))
		if n%3 == 0 {
			require.Equal(t, math.Ldexp(1, n/3), fmath.Cbrt(x))
		}
	}
	for n := -330; n <= 315; n++ {
		x, _ := strconv.ParseFloat(fmt.Sprint("1e", n), 64) // out of range gives Inf
		require.Equal(t, x, fmath.Pow10(n))
		if -307 <= n && n <= 308 {
			require.Equal(t, float64(n), fmath.Log10(x))
		}
	}
	for x := 2.0; x < 1000; x++ {
		for n, power := 1.0, x; power < 1<<53; n, power = n+1, power*x {
			require.Equal(t, power, fmath.Pow(x, n))
			require.Equal(t, power*(1-2*math.Mod(n, 2)), fmath.Pow(-x, n))
			require.Equal(t, power, fmath.Pow(x*x*x*x, n/4))
		}
		require.Equal(t, x*x+49, fmath.Hypot(x*x-49, 14*x))
		require.Equal(t, (x*x+49)*5e-324, fmath.Hypot((x*x-49)*5e-324, 14*x*5e-324))
	}
	for x := -200000.0; x <= 200000; x++ {
		if fmath.Cbrt(x*x*x) != x {
			t.Fatalf("the cube root of %v cubed is %v", x, fmath.Cbrt(x*x*x))
		}
	}
	for n := int64(1); n <= 23; n++ {
		factorial, _ := new(big.Int).MulRange(1, n-1).Float64()
		require.Equal(t, factorial, fmath.Gamma(float64(n)))
	}
}

// The values are from mpmath 1.3.0, so they check the reference as well.
func TestGoldenKnownValues(t *testing.T) {
	known := map[string][][3]float64{
		"Sin":     {{1e+22, 0, -0.8522008497671888}, {3.141592653589793, 0, 1.2246467991473532e-16}},
		"Cos":     {{5.319372648326541e+255, 0, -4.687165924254628e-19}, {1, 0, 0.5403023058681398}},
		"Tan":     {{1.5707963267948966, 0, 1.633123935319537e+16}, {1e+300, 0, 1.4214488238747245}},
		"Asin":    {{0.5, 0, 0.5235987755982989}, {0.99, 0, 1.4292568534704693}},
		"Acos":    {{0.9999999999, 0, 1.4142136208911564e-05}, {-0.3, 0, 1.8754889808102941}},
		"Atan":    {{0.3, 0, 0.2914567944778671}, {40, 0, 1.5458015331759765}},
		"Atan2":   {{1, -3, 2.819842099193151}, {-1e-310, 7, -1.4285714285714e-311}},
		"Sinh":    {{0.01, 0, 0.010000166667500003}, {710.4, 0, 1.6663642832806496e+308}},
		"Cosh":    {{2, 0, 3.7621956910836314}},
		"Tanh":    {{0.4, 0, 0.3799489622552249}},
		"Asinh":   {{-3, 0, -1.8184464592320668}, {1e+300, 0, 691.4686750787737}},
		"Acosh":   {{1.0000001, 0, 0.0004472135919037347}},
		"Atanh":   {{0.9, 0, 1.4722194895832204}},
		"Exp":     {{0.03876046633991314, 0, 1.0395214534473074}, {-730, 0, 9.226315e-318}, {709.7, 0, 1.6549840276802644e+308}},
		"Exp2":    {{0.1, 0, 1.0717734625362931}},
		"Expm1":   {{1e-05, 0, 1.0000050000166668e-05}, {0.2, 0, 0.22140275816016985}},
		"Log":     {{1e-315, 0, -725.3143042946427}, {0.999, 0, -0.0010005003335835344}},
		"Log2":    {{10, 0, 3.321928094887362}},
		"Log10":   {{2, 0, 0.3010299956639812}},
		"Log1p":   {{1e-10, 0, 9.999999999500001e-11}},
		"Pow":     {{1.0000000001, 7000000000000.0, 1.014290763491529e+304}, {-1.1, -7601, -2.367010106e-315}},
		"Cbrt":    {{2, 0, 1.2599210498948732}},
		"Hypot":   {{1e+308, 1e+308, 1.4142135623730951e+308}},
		"Erf":     {{0.1, 0, 0.1124629160182849}, {1, 0, 0.8427007929497149}},
		"Erfc":    {{4, 0, 1.541725790028002e-08}, {27, 0, 5.23705e-319}},
		"Erfinv":  {{0.2, 0, 0.1791434546212917}, {0.999, 0, 2.3267537655135246}},
		"Erfcinv": {{0.1, 0, 1.163087153676674}, {1e-100, 0, 15.065574702592645}},
		"Gamma":   {{0.5, 0, 1.772453850905516}, {171.5, 0, 9.4833675668248e+307}, {-170.5, 0, -3.3127395215386074e-308}},
		"Lgamma":  {{1.001, 0, -0.0005763935982833062}, {10000000000.0, 0, 220258509288.81058}, {-2.5, 0, -0.056243716497674054}},
	}
	for _, fn := range approximations() {
		require.NotEmpty(t, known[fn.name], fn.name)
		for _, c := range known[fn.name] {
			assert.Equal(t, c[2], fn.f(c[0], c[1]), "%s%v", fn.name, c[:2])
			assert.Equal(t, c[2], fn.exact(c[0], c[1]).Float64(), "reference for %s%v", fn.name, c[:2])
		}
	}
}

func TestSincosAndSymmetry(t *testing.T) {
	approximations()[0].each(nil, 100000, func(x, _ float64) {
		sin, cos := fmath.Sincos(x)
		if !same(sin, fmath.Sin(x)) || !same(cos, fmath.Cos(x)) || math.Abs(sin) > 1 || math.Abs(cos) > 1 ||
			!same(-sin, fmath.Sin(-x)) || !same(cos, fmath.Cos(-x)) {
			t.Fatalf("at %v", x)
		}
	})
}

func TestLgammaSign(t *testing.T) {
	all := approximations()
	all[len(all)-1].each(nil, 20000, func(x, _ float64) {
		_, want := math.Lgamma(x)
		if _, got := fmath.Lgamma(x); got != want {
			t.Fatalf("sign %d at %v", got, x)
		}
	})
}

// Random inputs never come close to the zeros of Lgamma below -2, where the
// error relative to the result is at its worst. This walks outward from each.
func TestLgammaAroundItsNegativeZeros(t *testing.T) {
	var w worst
	for pole := -2.0; pole > -20; pole-- {
		for _, inner := range []float64{math.Nextafter(pole, -100), math.Nextafter(pole-1, 0)} {
			outer := pole - 0.6
			for mid := (inner + outer) / 2; mid != inner && mid != outer; mid = (inner + outer) / 2 {
				if y, _ := fmath.Lgamma(mid); y > 0 {
					inner = mid
				} else {
					outer = mid
				}
			}
			for offset := int64(0); offset < 1<<50; offset += 1 + offset/2 {
				for _, d := range []int64{offset, -offset} {
					x := math.Float64frombits(math.Float64bits(inner) + uint64(d))
					if x == math.Floor(x) {
						continue
					}
					got, _ := fmath.Lgamma(x)
					want, _ := p.Lgamma(p.Of(x))
					w.see(binary64.ulps(got, want), x, 0)
				}
			}
		}
	}
	t.Logf("%.3f ULP at %v", w.ulps, w.x)
	assert.Less(t, w.ulps, 0.75)
}
