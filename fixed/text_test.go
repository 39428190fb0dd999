package fixed_test

import (
	"math/big"
	"regexp"
	"strconv"
	"strings"
	"testing"

	"github.com/pelletier/go-toml/v2"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fixed"
)

func TestText(t *testing.T) {
	eachFormat(t, testText[fixed.Q8], testText[fixed.Q16], testText[fixed.Q20], testText[fixed.Q32])
}

func testText[T number[T]](t *testing.T) {
	l := layoutOf[T]()
	for _, x := range values[T](5000) {
		text := x.String()
		back, err := fixed.Parse[T](text)
		same(t, "Parse", text, nil, err)
		same(t, "Parse", text, x, back)
		marshalled, _ := x.MarshalText()
		same(t, "MarshalText", x, text, string(marshalled))

		if _, fraction, ok := strings.Cut(text, "."); ok {
			shorter, err := fixed.Parse[T](new(big.Rat).SetFrac(units(x), l.one()).FloatString(len(fraction) - 1))
			same(t, "a shorter text reads back", text, false, err == nil && shorter == x)
		}
	}
	// A tie goes to the even side, and any digit after it, however late, breaks it.
	for _, p := range pairs[T](1500) {
		odd := add(mul(units(p[1]), big.NewInt(2)), big.NewInt(1))
		tie := new(big.Rat).SetFrac(odd, big.NewInt(2<<l.frac)).FloatString(int(l.frac) + 1)
		checkParse[T](t, tie)
		checkParse[T](t, tie+"0000000000000000000001")
		checkParse[T](t, strings.TrimSuffix(tie, "5")+"4999999999999999999999")
	}
}

func checkParse[T fixed.Number](t *testing.T, text string) {
	l := layoutOf[T]()
	got, err := fixed.Parse[T](text)
	exact, ok := new(big.Rat).SetString(strings.ReplaceAll(text, "_", ""))
	require.True(t, ok, text)
	if want := nearest(mul(exact.Num(), l.one()), exact.Denom()); l.fits(want) {
		require.NoError(t, err)
		require.Equal(t, T(want.Int64()), got, text)
	} else {
		require.ErrorIs(t, err, strconv.ErrRange, text)
	}
}

func FuzzParse(f *testing.F) {
	for _, seed := range []string{
		"0", "-0", "+1.5", ".5", "5.", "1_000.000_1", "2.5E-3", "1e+2", "0e9999", "1e-9999", "1e9999", "007",
		"127.998", "127.999", "-128.001", "-128.002", "-2147483648", "2147483648", "18446744073709551616",
		"", ".", "-", "+-1", "-+1", "e1", "1e", "1e+", "_1", "1_", "1__0", "1._0", "1.2.3", " 1", "1,5", "0x10", "NaN", "inf", "1/2", "１",
	} {
		f.Add(seed)
	}
	const digits = `\d+(?:_\d+)*`
	grammar := regexp.MustCompile(`^[+-]?(?:` + digits + `\.?|(?:` + digits + `)?\.` + digits + `)(?:[eE][+-]?(` + digits + `))?$`)
	f.Fuzz(func(t *testing.T, text string) {
		_, err := fixed.Parse[fixed.Q32](text)
		match := grammar.FindStringSubmatch(text)
		if match == nil || len(text) > 1024 {
			require.ErrorIs(t, err, strconv.ErrSyntax)
			return
		}
		require.NotErrorIs(t, err, strconv.ErrSyntax)
		if len(match[1]) <= 4 { // math/big would build the whole power of ten
			checkParse[fixed.Q8](t, text)
			checkParse[fixed.Q16](t, text)
			checkParse[fixed.Q20](t, text)
			checkParse[fixed.Q32](t, text)
		}
	})
}

func TestParseLimitsAndMessages(t *testing.T) {
	x := fixed.Q8One
	assert.EqualError(t, x.UnmarshalText([]byte("200")), `fixed: "200": value out of range: Q8.8 holds -128 to 127.996`)
	assert.EqualError(t, x.UnmarshalText([]byte("1,5")), `fixed: "1,5": invalid syntax: write a decimal number such as -1.25 or 3e-2`)
	assert.ErrorIs(t, x.UnmarshalText([]byte("1e99999999999999999999")), strconv.ErrRange)
	assert.ErrorContains(t, x.UnmarshalText([]byte(strings.Repeat("0", 1025))), "1025 bytes is over the limit of 1024")
	assert.Equal(t, fixed.Q8One, x, "an error leaves the value alone")

	require.NoError(t, x.UnmarshalText([]byte(strings.Repeat("0", 1023)+"2")))
	assert.Equal(t, 2*fixed.Q8One, x)
	require.NoError(t, x.UnmarshalText([]byte("1e-99999999999999999999")))
	assert.Zero(t, x)
}

func TestTOML(t *testing.T) {
	var config struct{ Float, Grouped, Quoted fixed.Q16 }
	require.NoError(t, toml.Unmarshal([]byte("Float = 0.1\nGrouped = 1_000.5\nQuoted = '3'"), &config))
	assert.Equal(t, []string{"0.1", "1000.5", "3"}, []string{config.Float.String(), config.Grouped.String(), config.Quoted.String()})

	require.NoError(t, toml.Unmarshal([]byte("Float = 3"), &config))
	assert.Equal(t, fixed.Q16(3), config.Float, "docs/fixed.md warns that go-toml reads a bare integer as units")
}
