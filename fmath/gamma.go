package fmath

const (
	gammaPiecesStart = 0.5
	stirlingStart    = 16
	// Below gammaTiny, Γ(x) rounds as 1/x does.
	gammaTiny = 0x1p-70
)

// Gamma returns Γ(x), exactly for the integers up to 23. It is ±Inf for ±0, and
// NaN for -Inf and the negative integers.
//
//go:noinline
func Gamma(x float64) float64 {
	switch {
	case x != x || x < 0 && x == Floor(x):
		return NaN()
	case Abs(x) < gammaTiny:
		return 1 / x
	case x >= 172:
		return inf()
	case x < -200:
		return withSign(0, sinPi(x).hi)
	}
	y, e := gammaWide(x)
	return y.ldexp(e)
}

// gammaWide returns Γ(x) as y × 2**e, for |x| in [gammaTiny, 200] off the poles.
func gammaWide(x float64) (y wide, e int) {
	switch {
	case x < 0:
		y, e = gammaWide(-x)
		return reflection(x).div(y), -e
	case x < gammaPiecesStart:
		return piecewise(gammaPieces[:], gammaPiecesStart, quickSum(1, x)).div(wide{x, 0}), 0
	case x >= stirlingStart:
		return expWide(stirling(x))
	}
	y = wide{1, 0}
	// Two factors at a time halve the chain of dependent products.
	for ; x >= 3; x -= 2 {
		y = y.mul(product(x-1, x-2))
	}
	if x >= 2 {
		x--
		y = y.mul(wide{x, 0})
	}
	return y.mul(piecewise(gammaPieces[:], gammaPiecesStart, wide{x, 0})), 0
}

// reflection returns Γ(x) Γ(-x).
func reflection(x float64) wide { return wide{piHi, piLo}.div(sinPi(x).mul(wide{-x, 0})) }

// stirling returns ln Γ(x), for x in [stirlingStart, 2**1000].
func stirling(x float64) wide {
	inverse := 1 / x
	z := inverse * inverse
	z2 := z * z
	high := mad(z2, mad(z, stirling7, stirling6), mad(z, stirling5, stirling4))
	series := mad(z, mad(z, mad(z, stirling3, stirling2), stirling1), mad(z2*z2, high, stirling0))
	log := logWide(x)
	y := quickSum(x, -0.5).mul(quickSum(log.hi-1, log.lo))
	rest := quickSum(stirlingHi, float64(series*inverse))
	return y.add(wide{rest.hi, rest.lo + stirlingLo})
}

// Lgamma returns the natural logarithm of |Γ(x)|, and the sign of Γ(x) as -1 or
// +1. It is +Inf for 0 and the negative integers, and x for ±Inf.
//
//go:noinline
func Lgamma(x float64) (lgamma float64, sign int) {
	a := Abs(x)
	switch {
	case !(a <= MaxFloat64):
		return x, 1
	case x <= 0 && x == Floor(x):
		return inf(), 1
	case a < gammaTiny:
		return -Log(a), signOf(x)
	case x < 0:
		return lgammaNegative(x)
	case x < gammaPiecesStart:
		shifted := piecewise(lgammaPieces[:], gammaPiecesStart, quickSum(1, x))
		return shifted.mul(quickSum(-1, x)).mul(wide{x, 0}).add(logWide(x).neg()).hi, 1
	case x == 1 || x == 2:
		return 0, 1
	case x < stirlingStart:
		// With the two zeros factored out, the error stays relative near them.
		return piecewise(lgammaPieces[:], gammaPiecesStart, wide{x, 0}).mul(sum(x, -2)).mul(wide{x - 1, 0}).round(), 1
	case x < 0x1p1000:
		return stirling(x).hi, 1
	}
	frac, e := Frexp(x)
	return logWide(x).add(wide{-1, 0}).mul(wide{frac, 0}).ldexp(e), 1
}

// Lgamma32 is [Lgamma] for float32.
func Lgamma32(x float32) (lgamma float32, sign int) {
	y, sign := Lgamma(float64(x))
	return float32(y), sign
}

func lgammaNegative(x float64) (float64, int) {
	if x < -20 {
		r := reflection(x)
		log := logWide(Abs(r.hi))
		return wide{log.hi, log.lo + r.lo/r.hi}.add(stirling(-x).neg()).hi, signOf(r.hi)
	}
	y, e := gammaWide(x)
	sign := signOf(y.hi)
	log := logOfWide(y.times(withSign(pow2(e), y.hi)))
	if x < -2 && Abs(log) < 1 {
		log = lgammaNearZero(x)
	}
	return log, sign
}

// lgammaNearZero serves x < -2 where |Γ(x)| is near 1, so that its logarithm
// cancels. It computes 1/Γ(x) with every bit of a wide.
func lgammaNearZero(x float64) float64 {
	t := x - Floor(x) - 0.5
	var y wide
	for i := len(inverseGamma) - 1; i >= 0; i-- {
		y = y.mul(wide{t, 0}).add(inverseGamma[i])
	}
	for ; x < 1; x++ {
		y = y.mul(wide{x, 0})
		y = quickSum(y.hi, y.lo)
	}
	y = y.times(withSign(1, y.hi))
	if d := y.add(wide{-1, 0}); Abs(d.hi) < 0x1p-9 {
		return -(d.hi + (d.lo + logTail(d.hi)))
	}
	return -logOfWide(y)
}

func signOf(x float64) int {
	if x < 0 {
		return -1
	}
	return 1
}
