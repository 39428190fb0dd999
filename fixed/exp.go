package fixed

import "math/bits"

// Exp returns e to the power x, saturating. It is within 0.501 units, or 0.6
// for a Q32 result above 2^20, which has more bits than a float64.
func Exp[T Number](x T) T {
	frac := fracBits[T]()
	m := magnitude(int64(x)) << (32 - frac)
	if m >= 32<<32 { // e^±32 is beyond every format
		if x < 0 {
			return 0
		}
		return limit[T](false)
	}
	// x/ln 2, with 120 fraction bits, splits into k + j/64 + f.
	var t int128
	t.hi, t.lo = bits.Mul64(m, log2eLo)
	t.hi += m * log2eHi
	if x < 0 {
		t = int128{}.sub(t)
	}
	k, j, f70 := int(int64(t.hi)>>56), t.hi>>50&63, t.hi<<14|t.lo>>50

	// 2^(j/64) × 2^f is from 1 to 2, with 127 fraction bits.
	power := exp2Table[j]
	hi, lo := bits.Mul64(power.hi, expm1(mulHigh(f70, ln2Bits)))
	power = power.add(int128{hi >> 6, hi<<58 | lo>>6})

	shift := 62 - k - int(frac) // leaves one bit to round by
	if shift < 0 {
		return limit[T](false)
	}
	halves := power.hi >> shift
	if result, ok := withSign[T](halves>>1+halves&1, false); ok {
		return result
	}
	return limit[T](false)
}

// expm1 returns e^r - 1 for r below (ln 2)/64, both with 70 fraction bits.
func expm1(r70 uint64) uint64 {
	r := r70 >> 6
	p := one64/5040 + mulHigh(r, one64/40320)
	p = one64/720 + mulHigh(r, p)
	p = one64/120 + mulHigh(r, p)
	p = one64/24 + mulHigh(r, p)
	p = one64/6 + mulHigh(r, p)
	p = one64/2 + mulHigh(r, p)
	return r70 + mulHigh(mulHigh(r70, r), p)
}

// Log returns the natural logarithm of x, within 0.501 units. Log(0) is T's
// least value. It panics if x is negative.
func Log[T Number](x T) T {
	if x < 0 {
		panic("fixed: Log of the negative number " + format(x))
	}
	if x == 0 {
		return limit[T](true)
	}
	// x is 2^k × (1 + j/64) × (1 + u), with u below 1/64.
	frac, zeros := fracBits[T](), bits.LeadingZeros64(uint64(x))
	k, m63 := 63-zeros-int(frac), uint64(x)<<zeros
	entry := logTable[m63>>57&63]
	u := mulHigh(m63, entry.inverse63) << 2 // the shift drops the leading 1

	p := one64/6 - mulHigh(u, one64/7)
	p = one64/5 - mulHigh(u, p)
	p = one64/4 - mulHigh(u, p)
	p = one64/3 - mulHigh(u, p)
	p = one64/2 - mulHigh(u, p)
	rest := entry.log64 + u - mulHigh(mulHigh(u, u), p)
	return T(roundShift(int64(k)*(ln2Bits>>6)+int64(rest>>6), 58-frac))
}
