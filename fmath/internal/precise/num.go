// Package precise evaluates functions to about 50 digits with textbook series on
// math/big. It is slow and shares no algorithm with fmath, whose coefficients it
// derives and whose results it judges.
package precise

import "math/big"

// prec is the number of bits that arithmetic rounds to.
const prec = 192

// Num is an immutable real number.
type Num struct{ f *big.Float }

func fresh() *big.Float { return new(big.Float).SetPrec(prec) }

// Of returns x, which must not be NaN.
func Of(x float64) Num { return Num{fresh().SetFloat64(x)} }

// Int returns n.
func Int(n int) Num { return Num{fresh().SetInt64(int64(n))} }

// Add returns x + y.
func (x Num) Add(y Num) Num { return Num{fresh().Add(x.f, y.f)} }

// Sub returns x - y.
func (x Num) Sub(y Num) Num { return Num{fresh().Sub(x.f, y.f)} }

// Mul returns x * y.
func (x Num) Mul(y Num) Num { return Num{fresh().Mul(x.f, y.f)} }

// Div returns x / y.
func (x Num) Div(y Num) Num { return Num{fresh().Quo(x.f, y.f)} }

// Over returns x / n.
func (x Num) Over(n int) Num { return Num{fresh().Quo(x.f, big.NewFloat(float64(n)))} }

// Neg returns -x.
func (x Num) Neg() Num { return Num{fresh().Neg(x.f)} }

// Abs returns |x|.
func (x Num) Abs() Num { return Num{fresh().Abs(x.f)} }

// Sqrt returns the square root of x.
func (x Num) Sqrt() Num { return Num{fresh().Sqrt(x.f)} }

// Shift returns x × 2**n.
func (x Num) Shift(n int) Num { return Num{new(big.Float).SetMantExp(x.f, n)} }

// Sign returns -1, 0 or +1.
func (x Num) Sign() int { return x.f.Sign() }

// Exponent returns the e for which |x| is in [2**(e-1), 2**e), or 0 for 0.
func (x Num) Exponent() int { return x.f.MantExp(nil) }

// Float64 returns the float64 nearest to x.
func (x Num) Float64() float64 {
	f, _ := x.f.Float64()
	return f
}

// Round returns the integer nearest to x.
func (x Num) Round() Num { return Num{fresh().SetInt(nearest(x.f))} }

func nearest(x *big.Float) *big.Int {
	half := big.NewFloat(0.5 * float64(x.Sign()))
	n, _ := new(big.Float).SetPrec(x.Prec()).Add(x, half).Int(nil)
	return n
}

// Series returns term(0) + term(1) + …, up to the first term too small to count.
func Series(term func(n int) Num) Num {
	sum := term(0)
	for n := 1; ; n++ {
		t := term(n)
		if t.Sign() == 0 || t.Exponent() < sum.Exponent()-prec {
			return sum
		}
		sum = sum.Add(t)
	}
}

// Taylor returns the sum of x**n / (first + step*n)! for n from 0: the tails of
// the series of exp, sin and cos.
func Taylor(x Num, first, step int) Num {
	t := Int(1)
	for i := 2; i <= first; i++ {
		t = t.Over(i)
	}
	return Series(func(n int) Num {
		if n > 0 {
			divisor := 1
			for i := range step {
				divisor *= first + step*n - i
			}
			t = t.Mul(x).Over(divisor)
		}
		return t
	})
}

// Harmonic returns the sum of x**n / (first + step*n) for n from 0: the tails of
// the series of log and atan.
func Harmonic(x Num, first, step int) Num {
	power := Int(1)
	return Series(func(n int) Num {
		if n > 0 {
			power = power.Mul(x)
		}
		return power.Over(first + step*n)
	})
}
