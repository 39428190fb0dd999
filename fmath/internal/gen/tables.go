package main

import (
	"fmt"
	"math"
	"math/big"

	p "example.com/reprise/fmath/internal/precise"
)

func expTables() string {
	s := newSource()
	step := p.Ln2().Over(128)
	s.split("expStep", "ln(2)/128. The high part times an 18-bit integer is exact.", step, quantized(step, -42))
	s.split("ln2Short", "ln(2), with a high part of 26 bits.", p.Ln2(), quantized(p.Ln2(), -26))
	const reach = 0.00277 // half a step, and the low part of an argument from Pow
	tail := func(r p.Num) p.Num { return p.Taylor(r, 2, 1) }
	s.polynomial("exp", "(exp(r) - 1 - r) / r², in powers of r.", fit(tail, -reach, reach, 4))
	s.polynomial("expWide", "The same, more closely.", fit(tail, -reach, reach, 5))
	s.table("expTable", "expEntry", "2**(i/128).", 128, func(i int) string {
		y := p.Exp(step.Mul(p.Int(i)))
		return fmt.Sprintf("%#x, %s", math.Float64bits(y.Float64())-uint64(i)<<45, literals(y.Div(rounded(y)).Sub(p.Int(1))))
	})
	cbrt := func(x p.Num) p.Num { return p.Exp(p.Log(x).Over(3)) }
	s.polynomial("cbrt", "The cube root of m in [1, 2], in powers of m.", fit(cbrt, 1, 2, 6))
	s.line("\n// The cube roots of 1, 2 and 4.\nvar cbrtTable = [3]float64{1, %s}", literals(cbrt(p.Int(2)), cbrt(p.Int(4))))
	s.line("\n// 10**(i-323).\nvar pow10Table = [...]float64{")
	for n := -323; n <= 308; n += 8 {
		for i := range 8 {
			fmt.Fprintf(s, "1e%d, ", n+i)
		}
		s.line("")
	}
	s.line("}")
	return s.String()
}

func logTables() string {
	s := newSource()
	one := p.Int(1)
	s.split("ln2", "ln(2). The high part is a multiple of 2**-42, like those in logTable.", p.Ln2(), quantized(p.Ln2(), -42))
	log2e, log10e := one.Div(p.Ln2()), one.Div(p.Log(p.Int(10)))
	s.split("log2e", "1/ln(2), with a high part of 26 bits.", log2e, quantized(log2e, -25))
	s.split("log10e", "1/ln(10), with a high part of 26 bits.", log10e, quantized(log10e, -27))
	const start uint64 = 0x3fe6a<<44 - 1<<43 // near √½, and puts 1 in the middle of an entry
	s.line("\n// The bits of the least number that logTable covers.\nconst logStart = %#x", start)
	var reach float64
	s.table("logTable", "logEntry", "One binade from logStart, in equal steps of the bits.", 256, func(i int) string {
		at := func(halves int) p.Num { return p.Of(math.Float64frombits(start + uint64(2*i+halves)<<43)) }
		inverse := one.Div(at(1))
		inverse = quantized(inverse, inverse.Exponent()-9)
		for _, end := range []p.Num{at(0), at(2)} {
			reach = max(reach, end.Mul(inverse).Sub(one).Abs().Float64())
		}
		y := p.Log(inverse).Neg()
		return literals(inverse, quantized(y, -42), y.Sub(quantized(y, -42)))
	})
	if reach > 0x1p-8 {
		panic("the reduced argument of Log would not fit a float64")
	}
	s.polynomial("log", "(log(1+r) - r) / r², in powers of r.",
		fit(func(r p.Num) p.Num { return p.Harmonic(r.Neg(), 2, 1).Neg() }, -reach, reach, 6))
	s.polynomial("logWide", "(log(1+r) - r + r²/2) / r³, in powers of r.",
		fit(func(r p.Num) p.Num { return p.Harmonic(r.Neg(), 3, 1) }, -reach, reach, 6))
	return s.String()
}

func trigTables() string {
	s := newSource()
	step := p.Pi().Over(64)
	hi := quantized(step, -31)
	mid := quantized(step.Sub(hi), -58)
	s.line("\n// π/64. The first two parts times a 26-bit integer are exact.\nconst trigStepHi, trigStepMid, trigStepLo = %s",
		literals(hi, mid, step.Sub(hi).Sub(mid)))
	s.split("pi", "π.", p.Pi(), rounded(p.Pi()))
	const reach = 0.02455 * 0.02455
	s.polynomial("sin", "(sin(r) - r) / r³, in powers of r².",
		fit(func(z p.Num) p.Num { return p.Taylor(z.Neg(), 3, 2).Neg() }, 0, reach, 3))
	s.polynomial("cos", "(cos(r) - 1) / r², in powers of r².",
		fit(func(z p.Num) p.Num { return p.Taylor(z.Neg(), 2, 2).Neg() }, 0, reach, 3))
	// Folding into one quadrant makes the zeros and the symmetries exact.
	sin := func(i int) p.Num {
		y := p.Sin(step.Mul(p.Int(min(i%64, 64-i%64))))
		return quantized(y, -150).Mul(p.Int(1 - i&64/32))
	}
	s.table("sinTable", "sinEntry", "The sine and its slope at iπ/64.", 128, func(i int) string {
		cos := sin(i + 32)
		power := p.Int(cos.Sign()).Shift(cos.Mul(p.Of(0.7)).Exponent())
		return pair(sin(i)) + ", " + literals(power, cos.Sub(power))
	})
	const words = 20
	s.line("\n// The bits of 1/2π, after one word of zeros.\nvar inverseTurn = [...]uint64{")
	bits := p.InverseTurn(64 * words).FillBytes(make([]byte, 8*(words+1)))
	for ; len(bits) > 0; bits = bits[8:] {
		s.line("0x%016x,", new(big.Int).SetBytes(bits[:8]))
	}
	s.line("}")
	return s.String()
}

func atanTables() string {
	s := newSource()
	s.polynomial("atan", "(atan(t) - t) / t³, in powers of t².",
		fit(func(z p.Num) p.Num { return p.Harmonic(z.Neg(), 3, 2).Neg() }, 0, 0x1p-14, 3))
	asin := func(x p.Num) p.Num { return p.Atan2(x, p.Int(1).Sub(x.Mul(x)).Sqrt()) }
	s.polynomial("asin", "(asin(x) - x) / x³ up to x = ⅛, in powers of x².", fit(oddTail(asin, p.Int(1)), 0, 1.0/64, 7))
	s.pieces("asinPieces", "asin(x)", asin, 0.125, 0.53125)
	parts := func(x p.Num) string { return literals(quantized(x, -50), x.Sub(quantized(x, -50))) }
	s.table("atanTable", "wide", "atan(i/64). High parts are multiples of 2**-50, here and in octants.", 65,
		func(i int) string { return parts(p.Atan(p.Int(i).Over(64))) })
	s.table("octants", "octant", "The upper half plane: add 1 to the index if |y| > |x|, and 2 if x < 0.", 4, func(i int) string {
		quarters, direction := []int{0, 1, 2, 1}[i], []int{1, -1, -1, 1}[i]
		return fmt.Sprintf("%s, %d", parts(p.Pi().Mul(p.Int(quarters)).Shift(-1)), direction)
	})
	return s.String()
}

func erfTables() string {
	s := newSource()
	slope := p.Int(2).Div(p.Pi().Sqrt())
	s.split("erfSlope", "2/√π.", slope, rounded(slope))
	s.polynomial("erf", "(erf(x) - 2x/√π) / x³ up to x = ¼, in powers of x².", fit(oddTail(p.Erf, slope), 0, 1.0/16, 7))
	s.pieces("erfPieces", "erf(x)", p.Erf, 0.25, 6)
	s.pieces("erfcPieces", "erfc(x) exp(x²)", func(x p.Num) p.Num { return p.Erfc(x).Mul(p.Exp(x.Mul(x))) }, 0.25, 28)

	slope = p.Int(1).Div(slope)
	// Newton's method climbs from 0 without overshooting, since erf is concave.
	erfinv := func(x p.Num) p.Num {
		y := p.Int(0)
		for range 12 {
			y = y.Add(x.Sub(p.Erf(y)).Mul(p.Exp(y.Mul(y))).Mul(slope))
		}
		return y
	}
	s.split("erfinvSlope", "√π/2.", slope, rounded(slope))
	s.polynomial("erfinv", "(erfinv(x) - x√π/2) / x³ up to x = ¼, in powers of x².", fit(oddTail(erfinv, slope), 0, 1.0/16, 9))
	s.pieces("erfinvPieces", "erfinv(x)", erfinv, 0.25, 0.5)
	s.pieces("erfcinvPieces", "erfinv(1-x)", func(x p.Num) p.Num { return erfinv(p.Int(1).Sub(x)) }, 0x1p-6, 0.53125)
	return s.String()
}

func gammaTables() string {
	s := newSource()
	offset := p.Log(p.Pi().Shift(1)).Sub(p.Int(1)).Shift(-1)
	s.split("stirling", "(ln(2π) - 1) / 2.", offset, rounded(offset))
	var series []p.Num
	for n := range 8 {
		series = append(series, p.Stirling(n))
	}
	s.polynomial("stirling", "Stirling's series times x, in powers of 1/x².", series)
	s.pieces("gammaPieces", "Γ(x)", p.Gamma, 0.5, 2)
	s.pieces("lgammaPieces", "ln Γ(x) / ((x-1)(x-2))", func(x p.Num) p.Num {
		y, _ := p.Lgamma(x)
		return y.Div(x.Sub(p.Int(1)).Mul(x.Sub(p.Int(2))))
	}, 0.5, 16)
	c := fitAround(func(x p.Num) p.Num { return p.Int(1).Div(p.Gamma(x)) }, 1.5, 0.5, 28)
	s.table("inverseGamma", "wide", "1/Γ(1.5 + t) for |t| ≤ ½, in powers of t.", len(c), func(i int) string { return pair(c[i]) })
	return s.String()
}
