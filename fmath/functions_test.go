package fmath_test

import (
	"math"

	"example.com/reprise/fmath"
	p "example.com/reprise/fmath/internal/precise"
)

// function is a function under test. Those of one argument ignore y.
type function struct {
	name   string
	binary bool
	f, std func(x, y float64) float64
	f32    func(x, y float32) float32
	inputs source
	// exact is the true result, for arguments where f or std is finite and not 0.
	exact func(x, y float64) p.Num
}

func unary(name string, f, std func(float64) float64, f32 func(float32) float32, exact func(p.Num) p.Num, inputs source) function {
	return function{
		name:   name,
		f:      func(x, _ float64) float64 { return f(x) },
		std:    func(x, _ float64) float64 { return std(x) },
		f32:    func(x, _ float32) float32 { return f32(x) },
		exact:  func(x, _ float64) p.Num { return exact(p.Of(x)) },
		inputs: inputs,
	}
}

func first[F, T any](f func(F) (F, T)) func(F) F {
	return func(x F) F { y, _ := f(x); return y }
}

// clamp keeps a reference's argument in its range, far past where it matters.
func clamp(x p.Num) p.Num { return p.Of(min(max(x.Float64(), -2000), 2000)) }

func odd(f func(p.Num) p.Num) func(p.Num) p.Num {
	return func(x p.Num) p.Num { return f(x.Abs()).Mul(p.Int(x.Sign())) }
}

// inverse refines guess into the y for which f(y) = x, where f is Erf or Erfc.
func inverse(f func(p.Num) p.Num, direction int, guess func(float64) float64) func(p.Num) p.Num {
	return func(x p.Num) p.Num {
		y := p.Of(guess(x.Float64()))
		for range 2 {
			y = y.Add(x.Sub(f(y)).Mul(p.Exp(y.Mul(y))).Mul(p.Pi().Sqrt()).Over(2 * direction))
		}
		return y
	}
}

func exactPow(x, y float64) p.Num {
	log := p.Log(p.Of(x).Abs()).Mul(p.Of(y))
	if log.Exponent() > 11 {
		log = clamp(log)
	}
	if x < 0 && math.Mod(y, 2) != 0 {
		return p.Exp(log).Neg()
	}
	return p.Exp(log)
}

// approximations lists the functions that round an irrational result.
func approximations() []function {
	unit := p.Int(1)
	leg := func(x p.Num) p.Num { return unit.Sub(x).Mul(unit.Add(x)).Sqrt() }
	sinh := func(x p.Num) p.Num { return p.Expm1(clamp(x)).Sub(p.Expm1(clamp(x).Neg())).Shift(-1) }
	cosh := func(x p.Num) p.Num { return p.Exp(clamp(x)).Add(p.Exp(clamp(x).Neg())).Shift(-1) }

	small := signed(binades(-30, 2))
	angles := one(uniform(-7, 7), small, signed(binades(2, 24)), near(steps(math.Pi/2, -8, 8), 46), near(steps(math.Pi/2, 1, 1<<21), 20))
	sines := one(uniform(-1, 1), uniform(-1, 1), small, near(oneOf(-1, 1), 50))
	exponents := one(uniform(-746, 711), uniform(-746, -707), uniform(-40, 40), uniform(-1, 1), small)
	logs := one(binades(-1074, 1024), uniform(0.5, 2), uniform(0.99, 1.01), near(oneOf(1), 46))
	gammas := one(uniform(0, 3), uniform(0, 20), uniform(-20, 0), uniform(-190, 172), near(steps(1, -190, 20), 46), signed(binades(-75, 0)))

	return []function{
		unary("Sin", fmath.Sin, math.Sin, fmath.Sin32, p.Sin, angles),
		unary("Cos", fmath.Cos, math.Cos, fmath.Cos32, p.Cos, angles),
		unary("Tan", fmath.Tan, math.Tan, fmath.Tan32, func(x p.Num) p.Num { return p.Sin(x).Div(p.Cos(x)) }, angles),
		unary("Asin", fmath.Asin, math.Asin, fmath.Asin32, func(x p.Num) p.Num { return p.Atan2(x, leg(x)) }, sines),
		unary("Acos", fmath.Acos, math.Acos, fmath.Acos32, func(x p.Num) p.Num { return p.Atan2(leg(x), x) }, sines),
		unary("Atan", fmath.Atan, math.Atan, fmath.Atan32, p.Atan, one(uniform(-2, 2), signed(binades(-10, 10)))),
		{"Atan2", true, fmath.Atan2, math.Atan2, fmath.Atan2_32, ratios(), func(y, x float64) p.Num { return p.Atan2(p.Of(y), p.Of(x)) }},
		unary("Sinh", fmath.Sinh, math.Sinh, fmath.Sinh32, sinh, exponents),
		unary("Cosh", fmath.Cosh, math.Cosh, fmath.Cosh32, cosh, exponents),
		unary("Tanh", fmath.Tanh, math.Tanh, fmath.Tanh32, func(x p.Num) p.Num { return sinh(x).Div(cosh(x)) }, one(uniform(-21, 21), small)),
		unary("Asinh", fmath.Asinh, math.Asinh, fmath.Asinh32, odd(func(x p.Num) p.Num {
			return p.Log1p(x.Add(x.Mul(x).Div(x.Mul(x).Add(unit).Sqrt().Add(unit))))
		}), one(uniform(-10, 10), small)),
		unary("Acosh", fmath.Acosh, math.Acosh, fmath.Acosh32, func(x p.Num) p.Num {
			return p.Log(x.Add(x.Mul(x).Sub(unit).Sqrt()))
		}, one(uniform(1, 10), binades(0, 40), near(oneOf(1), 50))),
		unary("Atanh", fmath.Atanh, math.Atanh, fmath.Atanh32, func(x p.Num) p.Num { return p.Log1p(x).Sub(p.Log1p(x.Neg())).Shift(-1) }, sines),
		unary("Exp", fmath.Exp, math.Exp, fmath.Exp32, func(x p.Num) p.Num { return p.Exp(clamp(x)) }, exponents),
		unary("Exp2", fmath.Exp2, math.Exp2, fmath.Exp2_32, func(x p.Num) p.Num { return p.Exp(clamp(x).Mul(p.Ln2())) },
			one(uniform(-1076, 1025), uniform(-1076, -1020), uniform(-2, 2))),
		unary("Expm1", fmath.Expm1, math.Expm1, fmath.Expm1_32, func(x p.Num) p.Num { return p.Expm1(clamp(x)) }, exponents),
		unary("Log", fmath.Log, math.Log, fmath.Log32, p.Log, logs),
		unary("Log2", fmath.Log2, math.Log2, fmath.Log2_32, func(x p.Num) p.Num { return p.Log(x).Div(p.Ln2()) }, logs),
		unary("Log10", fmath.Log10, math.Log10, fmath.Log10_32, func(x p.Num) p.Num { return p.Log(x).Div(p.Log(p.Int(10))) }, logs),
		unary("Log1p", fmath.Log1p, math.Log1p, fmath.Log1p32, p.Log1p, one(uniform(-1, 3), small, near(oneOf(-1), 50))),
		{"Pow", true, fmath.Pow, math.Pow, fmath.Pow32, powers(), exactPow},
		unary("Cbrt", fmath.Cbrt, math.Cbrt, fmath.Cbrt32, odd(func(x p.Num) p.Num { return p.Exp(p.Log(x).Over(3)) }), one(uniform(1, 8))),
		{"Hypot", true, fmath.Hypot, math.Hypot, fmath.Hypot32, ratios(), func(x, y float64) p.Num {
			return p.Of(x).Mul(p.Of(x)).Add(p.Of(y).Mul(p.Of(y))).Sqrt()
		}},
		unary("Erf", fmath.Erf, math.Erf, fmath.Erf32, func(x p.Num) p.Num { return p.Erf(clamp(x)) },
			one(uniform(-6.5, 6.5), uniform(-1, 1), small, binades(-1074, -1015))),
		unary("Erfc", fmath.Erfc, math.Erfc, fmath.Erfc32, func(x p.Num) p.Num { return p.Erfc(clamp(x)) },
			one(uniform(-6.5, 6.5), uniform(0, 28), uniform(26, 27.5), small)),
		unary("Erfinv", fmath.Erfinv, math.Erfinv, fmath.Erfinv32, inverse(p.Erf, 1, fmath.Erfinv), sines),
		unary("Erfcinv", fmath.Erfcinv, math.Erfcinv, fmath.Erfcinv32, inverse(p.Erfc, -1, fmath.Erfcinv),
			one(uniform(0, 2), binades(-1074, 0), binades(-20, 0), near(oneOf(1, 2), 50))),
		unary("Gamma", fmath.Gamma, math.Gamma, fmath.Gamma32, p.Gamma, gammas),
		unary("Lgamma", first(fmath.Lgamma), first(math.Lgamma), first(fmath.Lgamma32),
			func(x p.Num) p.Num { y, _ := p.Lgamma(x); return y }, gammas),
	}
}
