package fixed_test

import (
	"cmp"
	"encoding/binary"
	"fmt"
	"maps"
	"math"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"example.com/reprise/fixed"
)

// TestGoldenDigests holds each function to one digest of its results for 32,768
// inputs in each of the four formats.
func TestGoldenDigests(t *testing.T) {
	digests := map[string]*xxh3.Hasher{}
	digestFormat[fixed.Q8](digests)
	digestFormat[fixed.Q16](digests)
	digestFormat[fixed.Q20](digests)
	digestFormat[fixed.Q32](digests)
	var got []string
	for _, name := range slices.Sorted(maps.Keys(digests)) {
		got = append(got, fmt.Sprintf("%s=%016x", name, digests[name].Sum64()))
	}
	require.Equal(t, strings.Fields(goldenDigests), got)
}

func digestFormat[T number[T]](digests map[string]*xxh3.Hasher) {
	type vec = fixed.Vec2[T]
	inputs := pairs[T](1 << 15)
	var out []byte
	put := func(n int64) { out = binary.LittleEndian.AppendUint64(out, uint64(n)) }
	putVec := func(v vec) { put(int64(v.X)); put(int64(v.Y)) }
	putChecked := func(x T, ok bool) {
		if put(int64(x)); !ok {
			out = append(out, '!')
		}
	}
	record := func(name string, f func(a, b vec)) {
		out = out[:0]
		for i, p := range inputs {
			q := inputs[(7*i+1)%len(inputs)]
			f(vec{p[0], p[1]}, vec{q[0], q[1]})
		}
		if digests[name] == nil {
			digests[name] = xxh3.New()
		}
		_, _ = digests[name].Write(out)
	}
	// Only 32 bits of an int are the same on every target.
	small := func(x T) int { return int(int32(x)) }

	for name, f := range map[string]func(T) T{
		"Abs": fixed.Abs[T], "Floor": fixed.Floor[T], "Ceil": fixed.Ceil[T], "Trunc": fixed.Trunc[T], "Round": fixed.Round[T],
		"Sin": fixed.Sin[T], "Cos": fixed.Cos[T], "Exp": fixed.Exp[T],
		"Sqrt":    func(x T) T { return fixed.Sqrt(fixed.Abs(x)) },
		"Log":     func(x T) T { return fixed.Log(fixed.Abs(x)) },
		"Int":     func(x T) T { return T(x.Int()) },
		"FromInt": func(x T) T { return fixed.FromInt[T](small(x)) },
	} {
		record(name, func(a, _ vec) { put(int64(f(a.X))) })
	}
	for name, f := range map[string]func(T, T) T{
		"Add": T.Add, "AddSat": T.AddSat, "Sub": T.Sub, "SubSat": T.SubSat, "Mul": T.Mul, "MulSat": T.MulSat,
		"DivSat": T.DivSat, "Atan2": fixed.Atan2[T],
		"Div":       func(x, y T) T { return x.Div(cmp.Or(y, 1)) },
		"Ratio":     func(x, y T) T { return fixed.Ratio[T](small(x), cmp.Or(small(y), 1)) },
		"FromFloat": func(x, y T) T { return fixed.FromFloat[T](float64(x) / float64(y)) },
	} {
		record(name, func(a, _ vec) { put(int64(f(a.X, a.Y))) })
	}
	for name, f := range map[string]func(T, T) (T, bool){
		"AddChecked": T.AddChecked, "SubChecked": T.SubChecked, "MulChecked": T.MulChecked, "DivChecked": T.DivChecked,
	} {
		record(name, func(a, _ vec) { putChecked(f(a.X, a.Y)) })
	}
	record("Sincos", func(a, _ vec) { sin, cos := fixed.Sincos(a.X); putVec(vec{sin, cos}) })
	record("Float64", func(a, _ vec) { put(int64(math.Float64bits(a.X.Float64()))) })
	record("String", func(a, _ vec) { out = append(append(out, a.X.String()...), ' ') })
	record("Parse", func(a, _ vec) {
		text := strconv.FormatInt(int64(a.X), 10) + "e-" + strconv.Itoa(int(uint8(a.Y)%8+uint8(layoutOf[T]().frac/4)))
		x, err := fixed.Parse[T](text)
		putChecked(x, err == nil)
	})
	record("Convert", func(a, _ vec) {
		put(int64(fixed.Convert[fixed.Q8](a.X)))
		put(int64(fixed.Convert[fixed.Q16](a.X)))
		put(int64(fixed.Convert[fixed.Q20](a.X)))
		put(int64(fixed.Convert[fixed.Q32](a.X)))
	})
	record("Vec2.Add", func(a, b vec) { putVec(a.Add(b)) })
	record("Vec2.Sub", func(a, b vec) { putVec(a.Sub(b)) })
	record("Vec2.Neg", func(a, _ vec) { putVec(a.Neg()) })
	record("Vec2.Scale", func(a, b vec) { putVec(a.Scale(b.Y)) })
	record("Vec2.Dot", func(a, b vec) { put(int64(a.Dot(b))) })
	record("Vec2.Cross", func(a, b vec) { put(int64(a.Cross(b))) })
	record("Vec2.LengthSquared", func(a, _ vec) { put(int64(a.LengthSquared())) })
	record("Vec2.Length", func(a, _ vec) { put(int64(a.Length())) })
	record("Vec2.Normalize", func(a, _ vec) { putVec(a.Normalize()) })
	record("Vec2.Rotate", func(a, b vec) { putVec(a.Rotate(b.Y)) })
	record("Vec2.Lerp", func(a, b vec) { putVec(a.Lerp(b, a.X^b.Y)) })
}

const goldenDigests = `
Abs=2555423fccd338d7
Add=61c539b87dbf4f49
AddChecked=18108c84ed364c4d
AddSat=1dc4bbfc2aaaafba
Atan2=bcedb7b903eb3d51
Ceil=9ad46fcfdbf8da40
Convert=7b83dab0c5359b60
Cos=369880ac5eda32d7
Div=71284ad162c09818
DivChecked=87d7692f640b1394
DivSat=13c5255fd7f74608
Exp=6d685757d8a7d022
Float64=8f23df6ef69cf045
Floor=f859b3a60368d9a0
FromFloat=f12fe16e32471a4e
FromInt=0a13f018062c254c
Int=e2e992c618620729
Log=6c570af5a9a35f36
Mul=c60b8f3f419b397e
MulChecked=87ff78e1ccc60410
MulSat=fdc28afcd72c37b9
Parse=3742ae304f02c363
Ratio=1a83fa3edf14ce32
Round=b0324f748e565c2a
Sin=2b6d8fa07c2f3119
Sincos=12440a7c90e5945f
Sqrt=42164391f7cc1378
String=55ecf67898432b0b
Sub=56361463ef13bc30
SubChecked=e9640a81fb8667fe
SubSat=376316d3a7fb1d93
Trunc=17e4d9a74f5f6301
Vec2.Add=07a9bcb9da0871c1
Vec2.Cross=29348ad46c22c43d
Vec2.Dot=3a53ed286297465a
Vec2.Length=785671a8e4fbbe58
Vec2.LengthSquared=7b94c72774f6d6b1
Vec2.Lerp=219109ad885216a2
Vec2.Neg=188eb097e4621102
Vec2.Normalize=95cfde7499f39627
Vec2.Rotate=8074d7edb086e695
Vec2.Scale=58dc1bdaa91e2ae8
Vec2.Sub=0c5de63256d26312
`
