package fmath_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/fmath"
)

func checkConversion[I any](t *testing.T, f func(float64) I, f32 func(float32) I, lo int64, hi uint64) {
	t.Helper()
	model := func(x float64) string {
		if math.IsNaN(x) {
			return "0"
		}
		n, _ := big.NewFloat(min(max(x, -1e30), 1e30)).Int(nil)
		switch {
		case n.Cmp(big.NewInt(lo)) < 0:
			return fmt.Sprint(lo)
		case n.Cmp(new(big.Int).SetUint64(hi)) > 0:
			return fmt.Sprint(hi)
		}
		return n.String()
	}
	inputs := one(signed(binades(-2, 66)), near(oneOf(float64(lo), float64(hi)), 50))
	function{inputs: inputs}.each(nil, 1000, func(x, _ float64) {
		assert.Equal(t, model(x), fmt.Sprint(f(x)), x)
		assert.Equal(t, model(float64(float32(x))), fmt.Sprint(f32(float32(x))), x)
	})
}

func TestConversionsSaturate(t *testing.T) {
	checkConversion(t, fmath.ToInt[float64], fmath.ToInt[float32], math.MinInt32, math.MaxInt32)
	checkConversion(t, fmath.ToInt8[float64], fmath.ToInt8[float32], math.MinInt8, math.MaxInt8)
	checkConversion(t, fmath.ToInt16[float64], fmath.ToInt16[float32], math.MinInt16, math.MaxInt16)
	checkConversion(t, fmath.ToInt32[float64], fmath.ToInt32[float32], math.MinInt32, math.MaxInt32)
	checkConversion(t, fmath.ToInt64[float64], fmath.ToInt64[float32], math.MinInt64, math.MaxInt64)
	checkConversion(t, fmath.ToUint8[float64], fmath.ToUint8[float32], 0, math.MaxUint8)
	checkConversion(t, fmath.ToUint16[float64], fmath.ToUint16[float32], 0, math.MaxUint16)
	checkConversion(t, fmath.ToUint32[float64], fmath.ToUint32[float32], 0, math.MaxUint32)
	checkConversion(t, fmath.ToUint64[float64], fmath.ToUint64[float32], 0, math.MaxUint64)
}

// A plain conversion of each of these differs between CPUs.
func TestGoldenConversionsOutOfRange(t *testing.T) {
	assert.Equal(t, int64(math.MaxInt64), fmath.ToInt64(opaque(0x1p63)))
	assert.Equal(t, int64(0), fmath.ToInt64(opaque(math.NaN())))
	assert.Equal(t, int32(math.MaxInt32), fmath.ToInt32(opaque(1e20)))
	assert.Equal(t, uint32(0), fmath.ToUint32(opaque(-1.5)))
}
