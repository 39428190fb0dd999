package codec_test

import (
	"bytes"
	"encoding/json"
	"fmt"
	"math"
	"strings"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/fixed"
	"example.com/reprise/internal/codec"
	"example.com/reprise/ordered"
)

func binaryForm(t testing.TB, s *codec.Schema) []byte {
	b, err := s.AppendBinary(nil)
	require.NoError(t, err)
	return b
}

func TestGoldenSchema(t *testing.T) {
	require.Equal(t, unhex("16 02000000  05 56616c7565 0a  04 4b696473 15 ff02"), binaryForm(t, of[tree](t).Schema))
	require.Equal(t, unhex("18 01 12 14 03000000 10 0c"), binaryForm(t, of[ordered.Map[entity, [3]fixed.Q20]](t).Schema))
	require.Equal(t, "struct{Value float32; Kids []^2}", of[tree](t).Schema.String())

	s := of[unit](t).Schema
	require.Equal(t, "struct{Name string; alive bool; HP int64; Target entity; Wait duration; Speed q16.16; "+
		"Path []struct{X float32; Y float32}; Tags []string; Stock map[string][]int16; Seen indexset[float64]; Phase [1]complex64}", s.String())
	form := binaryForm(t, s)
	back, rest, err := codec.ParseSchema(append(form, 9))
	require.NoError(t, err)
	require.Equal(t, []byte{9}, rest)
	require.True(t, s.Equal(back))
	for n := range form {
		_, _, err := codec.ParseSchema(form[:n])
		require.ErrorContains(t, err, "ends inside")
	}
}

func TestEqualIgnoresGoTypes(t *testing.T) {
	type unrolled struct {
		Value float32
		Kids  []tree
	}
	require.True(t, of[tree](t).Schema.Equal(of[unrolled](t).Schema))
	distinct := []*codec.Type{of[point](t), of[struct{ Y, X float32 }](t), of[[2]float32](t), of[[3]float32](t), of[tree](t),
		of[fixed.Q16](t), of[fixed.Q20](t), of[int32](t), of[ordered.Set[int]](t), of[ordered.IndexSet[int]](t), of[ordered.Set[uint]](t)}
	for i, a := range distinct {
		for j, b := range distinct {
			assert.Equal(t, i == j, a.Schema.Equal(b.Schema), "%v, %v", a.Schema, b.Schema)
		}
	}
}

func TestSizesAndSplit(t *testing.T) {
	size, ok := of[struct {
		A bool
		B [2]int
	}](t).Schema.FixedSize()
	require.Equal(t, []any{17, true}, []any{size, ok})
	s := of[unit](t).Schema
	_, ok = s.FixedSize()
	require.False(t, ok)
	require.Equal(t, make([]byte, s.MinSize()), encode(t, unit{}))
	value, rest, err := s.Split(encode(t, [2]unit{sample()}))
	require.NoError(t, err)
	require.Equal(t, [][]byte{encode(t, sample()), encode(t, unit{})}, [][]byte{value, rest})
}

func TestBadSchemas(t *testing.T) {
	wide := unhex("16 00000100")
	for i := range codec.MaxNodes {
		wide = fmt.Appendf(wide, "\x06F%05d\x01", i)
	}
	for want, src := range map[string][]byte{
		"unknown kind 99":       {99},
		"nests more than 64":    bytes.Repeat([]byte{byte(codec.Slice)}, 1000),
		"more than 65536 parts": wide,
		"contains itself":       unhex("14 01000000 ff01"),
		"reaches 2 levels":      unhex("15 ff02"),
		"a key holds":           unhex("17 01 15 01"),
		"unknown order":         unhex("17 02 01"),
		"32 fraction bits":      unhex("10 20"),
		"elements, over":        unhex("14 ffffffff 01"),
		"bytes, over":           unhex("14 00000100 14 00000100 01"),
		`"A" is repeated`:       unhex("16 02000000 0141 01 0141 01"),
		"not a Go identifier":   unhex("16 01000000 011b 01"),
		"ends inside":           unhex("16 ffffffff"),
	} {
		_, _, err := codec.ParseSchema(src)
		assert.ErrorContains(t, err, want)
	}
}

func format[T any](t require.TestingT, ct *codec.Type, v T) string {
	text, err := ct.Schema.Format(ct.Append(nil, unsafe.Pointer(&v), 1), 1000)
	require.NoError(t, err)
	return text
}

func TestGoldenFormat(t *testing.T) {
	ct, value := of[unit](t), encode(t, sample())
	require.Equal(t, `{Name: "Ada", alive: true, HP: -2, Target: 12v3, Wait: 1.5s, Speed: 1.5, Path: [{X: 0.5, Y: -0}], `+
		`Tags: nil, Stock: {"a": [], "b": [258]}, Seen: {2, NaN}, Phase: [(1, -2)]}`, format(t, ct, sample()))
	require.Equal(t, "none", format(t, of[entity](t), entity{}))
	text, err := ct.Schema.AppendJSON(nil, value, 1000)
	require.NoError(t, err)
	require.JSONEq(t, `{"Name":"Ada","alive":true,"HP":-2,"Target":"12v3","Wait":"1.5s","Speed":1.5,"Path":[{"X":0.5,"Y":-0}],
		"Tags":null,"Stock":[{"key":"a","value":[]},{"key":"b","value":[258]}],"Seen":[2,"NaN"],"Phase":[[1,-2]]}`, string(text))

	_, err = ct.Schema.AppendJSON(nil, value, len(text)-1)
	require.ErrorContains(t, err, "more than")
	_, err = ct.Schema.Format(append(value, 0), 10)
	require.ErrorContains(t, err, "1 bytes follow")
	short, err := of[[]struct{}](t).Schema.Format(unhex("ffffff7f"), 7)
	require.NoError(t, err)
	require.Equal(t, "[{}, {}…", short)
}

func TestFormatAgreesWithOtherPrinters(t *testing.T) {
	q8, q16, q20, q32, text := of[fixed.Q8](t), of[fixed.Q16](t), of[fixed.Q20](t), of[fixed.Q32](t), of[string](t)
	for x := range 1024 {
		require.Equal(t, fixed.Q8(x-512).String(), format(t, q8, fixed.Q8(x-512)))
	}
	rapid.Check(t, func(t *rapid.T) {
		x, s := rapid.Int64().Draw(t, "x"), rapid.String().Draw(t, "s")
		require.Equal(t, fixed.Q16(x).String(), format(t, q16, fixed.Q16(x)))
		require.Equal(t, fixed.Q20(x).String(), format(t, q20, fixed.Q20(x)))
		require.Equal(t, fixed.Q32(x).String(), format(t, q32, fixed.Q32(x)))
		quoted, err := text.Schema.AppendJSON(nil, text.Append(nil, unsafe.Pointer(&s), 1), math.MaxInt)
		require.NoError(t, err)
		var back string
		require.NoError(t, json.Unmarshal(quoted, &back))
		require.Equal(t, s, back)
	})
}

func TestGoldenDiff(t *testing.T) {
	b := sample()
	b.Name, b.Target, b.Tags, b.Phase[0] = "Bo", entity{}, []string{}, complex(1, float32(math.NaN()))
	b.Path = []point{{math.Nextafter32(0.5, 1), 0}, {1, 2}}
	b.Stock.Delete("a")
	b.Stock.Set("b", []int16{7})
	b.Seen.Add(5)
	b.Seen.Sort()
	s := of[unit](t).Schema
	diffs, total, err := s.Diff(encode(t, sample()), encode(t, b), 100)
	require.NoError(t, err)
	var lines []string
	for _, d := range diffs {
		lines = append(lines, d.String())
	}
	require.Equal(t, `Name: "Ada" != "Bo"
Target: 12v3 != none
Path[0].X: 0.5 != 0.50000006 (0x3f000000 != 0x3f000001, 1 ULP)
Path[0].Y: -0 != 0 (0x80000000 != 0x00000000, 0 ULPs)
Path[1]: absent != {X: 1, Y: 2}
Tags: nil != []
Stock["a"]: [] != absent
Stock["b"][0]: 258 != 7
Seen: NaN at position 1 != NaN at position 0
Seen[5]: absent != present
Phase[0].imag: -2 != NaN (0xc0000000 != 0x7fc00000)`, strings.Join(lines, "\n"))

	first, count, _ := s.Diff(encode(t, sample()), encode(t, b), 2)
	require.Equal(t, diffs[:2], first)
	require.Equal(t, []int{11, 11}, []int{total, count})
	diffs, _, _ = of[float64](t).Schema.Diff(encode(t, -5e-324), encode(t, 1e-323), 1)
	require.EqualValues(t, 3, diffs[0].Float.ULPs)
}

// FuzzSchema reads two schemas and then values of the first, and tries every tool on them.
func FuzzSchema(f *testing.F) {
	type wider struct {
		Kids  []wider
		Value float64
		Name  string
	}
	units, trees := binaryForm(f, of[unit](f).Schema), binaryForm(f, of[tree](f).Schema)
	f.Add(units, units, encode(f, [2]unit{sample()}))
	f.Add(trees, binaryForm(f, of[wider](f).Schema), encode(f, [2]tree{{1, []tree{{}, {}}}}))
	f.Add(unhex("18 01 02 14 02000000 0f08"), unhex("18 01 0a 15 0b"), unhex("02000000 01 00010002 02 00000000 00000000"))
	f.Fuzz(func(t *testing.T, form, otherForm, data []byte) {
		s, rest, err := codec.ParseSchema(form)
		if err != nil {
			return
		}
		require.Equal(t, form, append(binaryForm(t, s), rest...))
		require.NotEmpty(t, s.String())
		a, data, err := s.Split(data)
		if err != nil {
			return
		}
		_, err = s.Format(a, 50)
		require.NoError(t, err)
		if text, err := s.AppendJSON(nil, a, 2000); err == nil {
			require.True(t, json.Valid(text), "%s", text)
		}
		if b, _, err := s.Split(data); err == nil {
			_, total, err := s.Diff(a, b, 5)
			require.NoError(t, err)
			require.Equal(t, bytes.Equal(a, b), total == 0)
		}
		other, _, err := codec.ParseSchema(otherForm)
		if err != nil || !small(other, map[*codec.Schema]bool{}) {
			return
		}
		if c, err := codec.NewConverter(s, other, codec.Rules{}); err == nil {
			if out, _, err := c.Convert(nil, a, 1); err == nil {
				rest, err := other.Skip(out, 1)
				require.NoError(t, err)
				require.Empty(t, rest)
			}
		}
	})
}

// small keeps the fuzzer from converting to types whose zero values take a gigabyte.
func small(s *codec.Schema, seen map[*codec.Schema]bool) bool {
	if s == nil || seen[s] {
		return true
	}
	seen[s] = true
	ok := s.MinSize() < 1000 && small(s.Key, seen) && small(s.Elem, seen)
	for _, f := range s.Fields {
		ok = ok && small(f.Schema, seen)
	}
	return ok
}
