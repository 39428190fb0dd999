package fmath

// Below hyperbolicTiny the odd functions here round to x. Above it, wide
// arithmetic has enough bits to spare for the defining formulas to cancel.
const hyperbolicTiny = 0x1p-27

// Sinh returns the hyperbolic sine of x.
//
//go:noinline
func Sinh(x float64) float64 {
	a := Abs(x)
	switch {
	case a < hyperbolicTiny:
		return x
	case a < 0x1p-3:
		z := x * x
		p := mad(z, mad(z, mad(z, mad(z, 1.0/39916800, 1.0/362880), 1.0/5040), 1.0/120), 1.0/6)
		return mad(x*z, p, x)
	}
	return withSign(halfExpSum(a, -1), x)
}

// Cosh returns the hyperbolic cosine of x.
func Cosh(x float64) float64 { return halfExpSum(Abs(x), 1) }

// halfExpSum returns (e**a + sign × e**-a) / 2, for a ≥ 0.
//
//go:noinline
func halfExpSum(a, sign float64) float64 {
	if !(a < 711) {
		return a + inf()
	}
	y, e := expWide(wide{a, 0})
	if a > 25 {
		return y.ldexp(e - 1)
	}
	y = y.times(pow2(e))
	inverse := 1 / y.hi
	q, h := head(inverse), head(y.hi)
	rest := float64((1 - float64(q*h) - float64(q*(y.hi-h+y.lo))) * inverse)
	s := quickSum(y.hi, float64(sign*q))
	return float64(0.5 * (s.hi + mad(sign, rest, s.lo+y.lo)))
}

// Tanh returns the hyperbolic tangent of x.
//
//go:noinline
func Tanh(x float64) float64 {
	a := Abs(x)
	switch {
	case a < hyperbolicTiny || x != x:
		return x
	case a < 0x1p-6:
		z := x * x
		return mad(x*z, mad(z, mad(z, mad(z, 62.0/2835, -17.0/315), 2.0/15), -1.0/3), x)
	case a > 20:
		return withSign(1, x)
	}
	y, e := expWide(wide{a + a, 0})
	y = y.times(pow2(e))
	num, den := quickSum(y.hi, -1), quickSum(y.hi, 1)
	return withSign(wide{num.hi, num.lo + y.lo}.quotient(wide{den.hi, den.lo + y.lo}), x)
}

// Asinh returns the inverse hyperbolic sine of x.
//
//go:noinline
func Asinh(x float64) float64 {
	a := Abs(x)
	if a < hyperbolicTiny || !(a <= MaxFloat64) {
		return x
	}
	return withSign(logWithRoot(a, 1), x)
}

// Acosh returns the inverse hyperbolic cosine of x; NaN if x < 1.
//
//go:noinline
func Acosh(x float64) float64 {
	switch {
	case x == 1:
		return 0
	case x > MaxFloat64:
		return x
	case x > 1:
		return logWithRoot(x, -1)
	}
	return NaN()
}

// logWithRoot returns log(a + √(a² + c)), for c = ±1.
func logWithRoot(a, c float64) float64 {
	if a > 0x1p32 {
		return logWide(a).add(wide{ln2Hi, ln2Lo}).hi
	}
	root := product(a, a).add(wide{c, 0}).sqrt()
	return logOfWide(root.add(wide{a, 0}))
}

// Atanh returns the inverse hyperbolic tangent of x: ±Inf for ±1, and NaN if |x| > 1.
//
//go:noinline
func Atanh(x float64) float64 {
	a := Abs(x)
	switch {
	case a < hyperbolicTiny:
		return x
	case a == 1:
		return withSign(inf(), x)
	case !(a < 1):
		return NaN()
	}
	return withSign(0.5*logOfWide(quickSum(1, a).div(quickSum(1, -a))), x)
}
