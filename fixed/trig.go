package fixed

import "math/bits"

// The kernels work with about 60 fraction bits whatever the format, and their
// callers round once. A name that ends in a number has that many fraction bits.

// one64 is 1 with 64 fraction bits. The series divide it to get their
// coefficients at compile time.
const one64 = 1 << 64

// Sin returns the sine of x radians, within 0.501 units for every x.
func Sin[T Number](x T) T {
	frac := fracBits[T]()
	return T(roundShift(sine62(turns(int64(x), frac)), 62-frac))
}

// Cos returns the cosine of x radians, within 0.501 units for every x.
func Cos[T Number](x T) T {
	frac := fracBits[T]()
	return T(roundShift(sine62(turns(int64(x), frac)+quarterTurn), 62-frac))
}

// Sincos returns Sin(x) and Cos(x).
func Sincos[T Number](x T) (sin, cos T) {
	frac := fracBits[T]()
	phase := turns(int64(x), frac)
	return T(roundShift(sine62(phase), 62-frac)), T(roundShift(sine62(phase+quarterTurn), 62-frac))
}

const quarterTurn = 1 << 62

// turns returns an angle as a fraction of a turn, in units of 2^-64. Whole
// turns overflow away, and 1/2π has enough bits for the largest angle.
func turns(x int64, frac uint) uint64 {
	m := magnitude(x) << (32 - frac)
	hi, lo := bits.Mul64(m, turnsPerRadianHi)
	lo, carry := bits.Add64(lo, mulHigh(m, turnsPerRadianLo), 0)
	phase := (hi+carry)<<32 | lo>>32
	if x < 0 {
		return -phase
	}
	return phase
}

// sine62 returns the sine of phase/2^64 turns from the Taylor series about the
// nearest quarter turn.
func sine62(phase uint64) int64 {
	quarter := (phase + quarterTurn/2) >> 62
	offset := int64(phase - quarter<<62)
	hi, lo := bits.Mul64(magnitude(offset), pi61)
	x := hi<<4 | lo>>60 // radians, at most π/4, with 64 fraction bits
	z := mulHigh(x, x)

	var y int64
	if quarter&1 == 0 {
		p := one64/1307674368000 - mulHigh(z, one64/355687428096000)
		p = one64/6227020800 - mulHigh(z, p)
		p = one64/39916800 - mulHigh(z, p)
		p = one64/362880 - mulHigh(z, p)
		p = one64/5040 - mulHigh(z, p)
		p = one64/120 - mulHigh(z, p)
		p = one64/6 - mulHigh(z, p)
		y = int64((x - mulHigh(mulHigh(x, z), p) + 2) >> 2)
		if offset < 0 {
			y = -y
		}
	} else {
		p := one64/20922789888000 - mulHigh(z, one64/6402373705728000)
		p = one64/87178291200 - mulHigh(z, p)
		p = one64/479001600 - mulHigh(z, p)
		p = one64/3628800 - mulHigh(z, p)
		p = one64/40320 - mulHigh(z, p)
		p = one64/720 - mulHigh(z, p)
		p = one64/24 - mulHigh(z, p)
		p = one64/2 - mulHigh(z, p)
		y = 1<<62 - int64((mulHigh(z, p)+2)>>2)
	}
	if quarter&2 != 0 {
		return -y
	}
	return y
}

// Atan2 returns the angle of the point (x, y) in radians, from -π to π, within
// 0.501 units. Atan2(0, 0) is 0, and Atan2(0, x) is π for a negative x.
func Atan2[T Number](y, x T) T {
	rise, run := magnitude(int64(y)), magnitude(int64(x))
	if rise|run == 0 {
		return 0
	}
	angle := arctan61(min(rise, run), max(rise, run))
	if rise > run {
		angle = pi61/2 - angle
	}
	if x < 0 {
		angle = pi61 - angle
	}
	if y < 0 {
		angle = -angle
	}
	return T(roundShift(angle, 61-fracBits[T]()))
}

// arctan61 returns atan(n/d) for n <= d, as atan(c) + atan((t-c)/(1+tc)) with
// t = n/d and c the sixty-fourth at or below it.
func arctan61(n, d uint64) int64 {
	t62, _ := bits.Div64(n>>2, n<<62, d)
	j := t62 >> 56
	u, _ := bits.Div64(t62-j<<56, 0, 1<<62+t62>>6*j)
	z := mulHigh(u, u)
	p := one64/3 - mulHigh(z, one64/5-mulHigh(z, one64/7))
	return arctanTable[j] + int64((u-mulHigh(mulHigh(u, z), p))>>3)
}
