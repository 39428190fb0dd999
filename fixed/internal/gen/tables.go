package main

import (
	"bytes"
	"fmt"
	"math/big"
)

const precision = 256

func number(n int64) *big.Float { return new(big.Float).SetPrec(precision).SetInt64(n) }

func ratio(n, d int64) *big.Float { return quo(number(n), number(d)) }

func mul(x, y *big.Float) *big.Float { return number(0).Mul(x, y) }

func quo(x, y *big.Float) *big.Float { return number(0).Quo(x, y) }

// rounded returns the integer nearest to x×2^frac, for x >= 0.
func rounded(x *big.Float, frac uint) *big.Int {
	scaled := number(0).SetMantExp(x, int(frac))
	n, _ := scaled.Add(scaled, ratio(1, 2)).Int(nil)
	return n
}

func words(x *big.Float, frac uint) (hi, lo *big.Int) {
	return new(big.Int).QuoRem(rounded(x, frac), new(big.Int).Lsh(big.NewInt(1), 64), new(big.Int))
}

// arctan returns atan(n/d) for n <= d by Euler's series, which gains a bit or
// more with each term.
func arctan(n, d int64) *big.Float {
	sum, term := number(0), ratio(n*d, n*n+d*d)
	for k := int64(1); k <= precision; k++ {
		sum.Add(sum, term)
		term = mul(term, ratio(2*k*n*n, (2*k+1)*(n*n+d*d)))
	}
	return sum
}

func pi() *big.Float { return mul(number(4), arctan(1, 1)) }

// ln returns ln(n/d) for d <= n <= 2d, as -ln(1-u) with u = (n-d)/n.
func ln(n, d int64) *big.Float {
	sum, power := number(0), number(1)
	for k := int64(1); k <= precision; k++ {
		power = mul(power, ratio(n-d, n))
		sum.Add(sum, quo(power, number(k)))
	}
	return sum
}

func tables() []byte {
	b := bytes.NewBufferString(header)
	turnsHi, turnsLo := words(quo(ratio(1, 2), pi()), 128)
	log2eHi, log2eLo := words(quo(number(1), ln(2, 1)), 88)
	fmt.Fprintf(b, `
const (
	pi61 = %#x // π × 2^61
	ln2Bits = %#x // ln 2 × 2^64
	turnsPerRadianHi, turnsPerRadianLo = %#x, %#x // 2^128 / 2π
	log2eHi, log2eLo = %#x, %#x // 2^88 / ln 2
)
`, rounded(pi(), 61), rounded(ln(2, 1), 64), turnsHi, turnsLo, log2eHi, log2eLo)

	fmt.Fprint(b, "\n// arctanTable[j] is atan(j/64) × 2^61.\nvar arctanTable = [65]int64{\n")
	for j := range int64(65) {
		fmt.Fprintf(b, "%#016x,\n", rounded(arctan(j, 64), 61))
	}

	fmt.Fprint(b, "}\n\n// exp2Table[j] is 2^(j/64) × 2^127.\nvar exp2Table = [64]int128{\n")
	step, power := number(2), number(1)
	for range 6 {
		step.Sqrt(step)
	}
	for range 64 {
		hi, lo := words(power, 127)
		fmt.Fprintf(b, "{%#016x, %#016x},\n", hi, lo)
		power = mul(power, step)
	}

	fmt.Fprint(b, `}

// logTable[j] is the inverse and the logarithm of 1 + j/64. The inverse is
// rounded up, so that a product with it is never below 1.
var logTable = [64]struct{ inverse63, log64 uint64 }{
`)
	for j := range int64(64) {
		inverse := new(big.Int).Lsh(big.NewInt(64), 63)
		inverse.Add(inverse, big.NewInt(63+j)).Quo(inverse, big.NewInt(64+j))
		fmt.Fprintf(b, "{%#016x, %#016x},\n", inverse, rounded(ln(64+j, 64), 64))
	}
	fmt.Fprint(b, "}\n")
	return b.Bytes()
}
