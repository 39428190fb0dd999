package fixed

import "math/bits"

// The methods of the four types come here. They pass their number of fraction
// bits as a constant, which spares looking it up.

func addChecked[T Number](x, y T) (T, bool) {
	sum := x + y
	return sum, (sum^x)&(sum^y) >= 0
}

func subChecked[T Number](x, y T) (T, bool) {
	diff := x - y
	return diff, (x^y)&(x^diff) >= 0
}

func addSat[T Number](x, y T) T {
	if sum := x + y; (sum^x)&(sum^y) >= 0 {
		return sum
	}
	return limit[T](x < 0)
}

func subSat[T Number](x, y T) T {
	if diff := x - y; (x^y)&(x^diff) >= 0 {
		return diff
	}
	return limit[T](x < 0)
}

// roundShift returns x/2^n to the nearest, ties to even. x must leave room to
// add 2^(n-1).
func roundShift(x int64, n uint) int64 {
	return (x + (1<<(n-1) - 1) + x>>n&1) >> n
}

// mulWrap32 is the wrapping multiply of Q32, kept small enough to inline.
func mulWrap32(x, y int64) int64 {
	hi, lo := bits.Mul64(uint64(x), uint64(y))
	hi -= uint64(x>>63&y + y>>63&x)
	return int64(hi<<32 + lo>>32 + (lo&(1<<32-1)+(1<<31-1)+lo>>32&1)>>32)
}

func mulChecked[T Number](x, y T, frac uint) (T, bool) {
	if width[T]() < 64 {
		units := roundShift(int64(x)*int64(y), frac)
		return T(units), int64(T(units)) == units
	}
	units, ok := mul128(int64(x), int64(y)).round(frac)
	return T(units), ok
}

func mulSat[T Number](x, y T, frac uint) T {
	if product, ok := mulChecked(x, y, frac); ok {
		return product
	}
	return limit[T](x^y < 0)
}

// divChecked returns x×2^frac/y. Its operands are wider than T for Ratio.
func divChecked[T Number](x, y int64, frac uint) (T, bool) {
	if y == 0 {
		return 0, false
	}
	q, fits := divRound(magnitude(x), magnitude(y), frac)
	quotient, ok := withSign[T](q, x^y < 0)
	return quotient, fits && ok
}

func div[T Number](x, y int64, frac uint) T {
	if y == 0 {
		panic("fixed: division by zero; DivSat and DivChecked accept it")
	}
	quotient, _ := divChecked[T](x, y, frac)
	return quotient
}

func divSat[T Number](x, y int64, frac uint) T {
	if quotient, ok := divChecked[T](x, y, frac); ok || x == 0 {
		return quotient
	}
	return limit[T](x^y < 0)
}

// divRound returns the low 64 bits of n×2^shift/d to the nearest, ties to even,
// and whether they are all of it. d is not 0.
func divRound(n, d uint64, shift uint) (q uint64, fits bool) {
	hi, lo := n>>(64-shift), n<<shift
	if fits = hi < d; !fits {
		hi %= d
	}
	q, rest := bits.Div64(hi, lo, d)
	// Rounding up is a coin toss, so it is taken from a borrow, not a branch.
	_, up := bits.Sub64(d-rest, rest, q&1)
	q, carry := bits.Add64(q, 0, up)
	return q, fits && carry == 0
}
