package precise

import (
	"math/big"
	"sync"
)

// Erf returns the error function of x, for |x| below 30,000.
func Erf(x Num) Num {
	if x.Exponent() > 2 {
		return Int(1).Sub(Erfc(x.Abs())).Mul(Int(x.Sign()))
	}
	square, t := x.Mul(x), x
	sum := Series(func(n int) Num {
		if n > 0 {
			t = t.Mul(square).Shift(1).Over(2*n + 1)
		}
		return t
	})
	return sum.Mul(Exp(square.Neg())).Div(Pi().Sqrt()).Shift(1)
}

// Erfc returns 1 - Erf(x).
func Erfc(x Num) Num {
	if x.Sign() < 0 || x.Exponent() <= 2 {
		return Int(1).Sub(Erf(x))
	}
	// Laplace's continued fraction, which converges faster as x grows.
	tail := x
	for n := 40 + 3200>>(2*(x.Exponent()-1)); n > 0; n-- {
		tail = x.Add(Int(n).Shift(-1).Div(tail))
	}
	return Exp(x.Mul(x).Neg()).Div(tail.Mul(Pi().Sqrt()))
}

// stirling holds B(2n) / (2n(2n-1)) for n from 1, where B are Bernoulli's numbers.
var stirling = sync.OnceValue(func() []Num {
	var terms []Num
	var row []*big.Rat // of the Akiyama-Tanigawa triangle
	for m := int64(0); m <= 60; m++ {
		row = append(row, big.NewRat(1, m+1))
		for j := m; j > 0; j-- {
			row[j-1].Mul(row[j-1].Sub(row[j-1], row[j]), big.NewRat(j, 1))
		}
		if m > 0 && m%2 == 0 {
			terms = append(terms, Num{fresh().SetRat(row[0])}.Over(int(m*(m-1))))
		}
	}
	return terms
})

var logRootTurn = sync.OnceValue(func() Num { return Log(Pi().Shift(1)).Shift(-1) })

// Stirling returns the nth coefficient, from 0, of Stirling's series for Lgamma.
func Stirling(n int) Num { return stirling()[n] }

// Lgamma returns the logarithm of |Γ(x)| and the sign of Γ(x), away from the poles.
func Lgamma(x Num) (Num, int) {
	one := Int(1)
	if x.Sub(one).Sign() == 0 || x.Sub(Int(2)).Sign() == 0 {
		return Int(0), 1
	}
	if x.Float64() < -40 {
		sin := Sin(Pi().Mul(x))
		mirror, _ := Lgamma(one.Sub(x))
		return Log(Pi().Div(sin.Abs())).Sub(mirror), sin.Sign()
	}
	product := one
	for ; x.Float64() < 40; x = x.Add(one) {
		product = product.Mul(x)
	}
	sum, inverseSquare := Int(0), one.Div(x.Mul(x))
	for n := len(stirling()) - 1; n >= 0; n-- {
		sum = sum.Mul(inverseSquare).Add(Stirling(n))
	}
	y := x.Sub(Of(0.5)).Mul(Log(x)).Sub(x).Add(logRootTurn()).Add(sum.Div(x))
	return y.Sub(Log(product.Abs())), product.Sign()
}

// Gamma returns Γ(x), away from the poles.
func Gamma(x Num) Num {
	y, sign := Lgamma(x)
	return Exp(y).Mul(Int(sign))
}
