package fmath

import "math"

// With x = 2**k z, and c near 1/z from a table, log x = k ln 2 - log c + log(1+r),
// where r = zc - 1. Each c has 9 bits, which makes r exact; and c is 1 near
// z = 1, so nothing cancels there.

type logEntry struct {
	inverse float64 // c
	hi, lo  float64 // -log c
}

// logSplit returns k, the entry and z for the bits of a positive normal number.
func logSplit(b uint64) (k float64, entry *logEntry, z float64) {
	offset := b - logStart
	return float64(int32(offset>>32) >> 20), &logTable[offset>>44%256], math.Float64frombits(b - offset>>52<<52)
}

// reduce returns r.
func (e *logEntry) reduce(z float64) float64 {
	h := head(z)
	return (float64(h*e.inverse) - 1) + float64((z-h)*e.inverse)
}

// normalBits returns the bits that a subnormal x would have if the exponent
// field could go negative.
func normalBits(x float64) uint64 { return math.Float64bits(x*0x1p52) - 52<<52 }

// logTail returns log(1+r) - r.
func logTail(r float64) float64 {
	r2 := r * r
	return float64(r2*(log0+float64(r*log1))) +
		float64(r2*r2*(log2+float64(r*log3)+float64(r2*(log4+float64(r*log5)))))
}

// Log returns the natural logarithm of x: -Inf for 0, and NaN if x < 0.
func Log(x float64) float64 { return logPlus(x, 0) }

// logPlus returns log(x) + small, with one rounding.
//
//go:noinline
func logPlus(x, small float64) float64 {
	b := math.Float64bits(x)
	if b-1<<52 >= infBits-1<<52 {
		if !positiveFinite(x) {
			return logSpecial(x)
		}
		b = normalBits(x)
	}
	k, entry, z := logSplit(b)
	r := entry.reduce(z)
	y := quickSum(float64(k*ln2Hi)+entry.hi, r)
	return y.hi + (y.lo + (float64(k*ln2Lo) + entry.lo + small) + logTail(r))
}

func positiveFinite(x float64) bool { return math.Float64bits(x)-1 < infBits-1 }

func logSpecial(x float64) float64 {
	switch {
	case x == 0:
		return -inf()
	case x > 0:
		return x
	}
	return NaN()
}

// logWide returns the logarithm of a positive finite x to 68 bits.
func logWide(x float64) wide {
	b := math.Float64bits(x)
	if b < 1<<52 {
		b = normalBits(x)
	}
	k, entry, z := logSplit(b)
	r := entry.reduce(z)
	rh, r2 := head(r), r*r
	linear := quickSum(float64(k*ln2Hi)+entry.hi, r)
	y := quickSum(linear.hi, float64(-0.5*rh*rh))
	p := logWide0 + float64(r*logWide1) +
		float64(r2*(logWide2+float64(r*logWide3)+float64(r2*(logWide4+float64(r*logWide5)))))
	rest := float64(k*ln2Lo) + entry.lo + linear.lo + float64(0.5*(rh-r)*(rh+r)) + y.lo
	return quickSum(y.hi, rest+float64(r*r2*p))
}

// Log2 returns the binary logarithm of x, exactly for powers of two. Special
// cases are those of [Log].
func Log2(x float64) float64 { return logTimes(x, log2eHi, log2eLo) }

// Log10 returns the decimal logarithm of x, exactly for powers of ten. Special
// cases are those of [Log].
func Log10(x float64) float64 { return logTimes(x, log10eHi, log10eLo) }

// logTimes returns log(x) × (hi + lo), where hi has 26 bits.
//
//go:noinline
func logTimes(x, hi, lo float64) float64 {
	if !positiveFinite(x) {
		return logSpecial(x)
	}
	y := logWide(x)
	h := head(y.hi)
	return float64(h*hi) + (float64((y.hi-h+y.lo)*hi) + float64(y.hi*lo))
}

// Log1p returns the natural logarithm of 1 + x, and stays accurate for x near 0.
// It is -Inf for -1, and NaN if x < -1.
//
//go:noinline
func Log1p(x float64) float64 {
	switch a := Abs(x); {
	case a < 0x1p-54:
		return x
	case a < 0x1p-9:
		return x + logTail(x)
	}
	return logOfWide(sum(1, x))
}

// logOfWide returns the logarithm of x, to within 2**-105 and a rounding.
func logOfWide(x wide) float64 { return logPlus(x.hi, x.lo/x.hi) }
