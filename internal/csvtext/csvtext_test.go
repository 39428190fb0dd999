package csvtext

import (
	"math"
	"math/rand/v2"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestText(t *testing.T) {
	for _, s := range []string{"", " ", "energy", "a=b", "1-2", "é=", "it's"} {
		assert.Equal(t, s, Text(s))
	}
	for _, s := range []string{"=1+1", "+1", "-1", "@SUM(A1)", "\t=1", "\r=1", "\n=1", "  =1", "'quoted", " 'x"} {
		assert.Equal(t, "'"+s, Text(s))
		assert.Equal(t, s, strings.TrimPrefix(Text(s), "'"))
	}
}

func TestFloat(t *testing.T) {
	for want, v := range map[string]float64{
		"0": 0, "-0": math.Copysign(0, -1), "100000": 1e5, "0.1": 0.1, "-0.169075164": -0.169075164,
		"0.000001": 1e-6, "9e-07": 9e-7, "100000000000000000000": 1e20, "1e+21": 1e21, "5e-324": 5e-324,
		"Inf": math.Inf(1), "-Inf": math.Inf(-1), "NaN": math.NaN(),
	} {
		assert.Equal(t, want, Float(v))
	}
}

func TestFloatReadsBackExactly(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	for range 10_000 {
		v := math.Ldexp(r.Float64()-0.5, r.IntN(200)-100)
		got, err := strconv.ParseFloat(Float(v), 64)
		require.NoError(t, err)
		require.Equal(t, math.Float64bits(v), math.Float64bits(got))
	}
}
