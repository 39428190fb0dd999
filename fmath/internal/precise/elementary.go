package precise

import (
	"math/big"
	"sync"
)

// longPrec covers the 1024 integer bits of the largest float64 and more than
// prec bits of fraction.
const longPrec = 1536

// longPi is π by Machin's formula, in integers.
var longPi = sync.OnceValue(func() *big.Float {
	const scale = longPrec + 64
	acot := func(factor, q int64) *big.Int {
		sum := new(big.Int)
		power := new(big.Int).Lsh(big.NewInt(factor), scale)
		power.Quo(power, big.NewInt(q))
		for n := int64(1); power.Sign() != 0; n += 2 {
			sum.Add(sum, new(big.Int).Quo(power, big.NewInt(n)))
			power.Quo(power, big.NewInt(-q*q))
		}
		return sum
	}
	pi := new(big.Float).SetPrec(longPrec).SetInt(new(big.Int).Sub(acot(16, 5), acot(4, 239)))
	return pi.SetMantExp(pi, -scale)
})

var ln2 = sync.OnceValue(func() Num { return Harmonic(Int(1).Over(9), 1, 2).Over(3).Shift(1) })

// Pi returns π.
func Pi() Num { return Num{fresh().Set(longPi())} }

// Ln2 returns the natural logarithm of 2.
func Ln2() Num { return ln2() }

// InverseTurn returns 2**bits / 2π, truncated. It is good up to 1500 bits.
func InverseTurn(bits int) *big.Int {
	q := new(big.Float).SetPrec(longPrec).Quo(Int(1).Shift(bits-1).f, longPi())
	n, _ := q.Int(nil)
	return n
}

// Exp returns e**x, for |x| below a billion.
func Exp(x Num) Num {
	k := x.Div(Ln2()).Round()
	y := Taylor(x.Sub(k.Mul(Ln2())).Shift(-8), 0, 1)
	for range 8 {
		y = y.Mul(y)
	}
	return y.Shift(int(k.Float64()))
}

// Expm1 returns e**x - 1.
func Expm1(x Num) Num {
	if x.Exponent() < -8 {
		return x.Mul(Taylor(x, 1, 1))
	}
	return Exp(x).Sub(Int(1))
}

// Log returns the natural logarithm of x > 0.
func Log(x Num) Num {
	k := x.Mul(Of(0.75)).Exponent()
	return log1p(x.Shift(-k).Sub(Int(1))).Add(Int(k).Mul(Ln2()))
}

// Log1p returns the natural logarithm of 1 + x.
func Log1p(x Num) Num {
	if x.Exponent() < -2 {
		return log1p(x)
	}
	return Log(x.Add(Int(1)))
}

func log1p(x Num) Num {
	z := x.Div(x.Add(Int(2)))
	return z.Mul(Harmonic(z.Mul(z), 1, 2)).Shift(1)
}

// Sin returns the sine of x.
func Sin(x Num) Num { return sinQuarters(x, 0) }

// Cos returns the cosine of x.
func Cos(x Num) Num { return sinQuarters(x, 1) }

// sinQuarters returns the sine of x plus some quarter turns.
func sinQuarters(x Num, quarters int64) Num {
	long := func() *big.Float { return new(big.Float).SetPrec(uint(max(x.Exponent(), 0) + 2*prec)) }
	quarter := long().Set(new(big.Float).SetMantExp(longPi(), -1))
	k := nearest(long().Quo(x.f, quarter))
	r := Num{fresh().Sub(x.f, long().Mul(long().SetInt(k), quarter))}
	k.Add(k, big.NewInt(quarters))
	var y Num
	if k.Bit(0) == 0 {
		y = r.Mul(Taylor(r.Mul(r).Neg(), 1, 2))
	} else {
		y = Taylor(r.Mul(r).Neg(), 0, 2)
	}
	if k.Bit(1) == 1 {
		return y.Neg()
	}
	return y
}

// Atan returns the arctangent of x.
func Atan(x Num) Num {
	halvings := 0
	for ; x.Sign() != 0 && x.Exponent() > -2; halvings++ {
		x = x.Div(x.Mul(x).Add(Int(1)).Sqrt().Add(Int(1)))
	}
	return x.Mul(Harmonic(x.Mul(x).Neg(), 1, 2)).Shift(halvings)
}

// Atan2 returns the angle of (x, y), which must not be the origin.
func Atan2(y, x Num) Num {
	switch {
	case y.Sign() < 0:
		return Atan2(y.Neg(), x).Neg()
	case x.Sign() == 0:
		return Pi().Shift(-1)
	case x.Sign() < 0:
		return Pi().Add(Atan(y.Div(x)))
	}
	return Atan(y.Div(x))
}
