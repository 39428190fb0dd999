package codec_test

import (
	"math"
	"math/big"
	"reflect"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fixed"
	"example.com/reprise/internal/codec"
	"example.com/reprise/ordered"
)

func convert[To, From any](t *testing.T, v From, rules codec.Rules) (result To, err error) {
	c, err := codec.NewConverter(of[From](t).Schema, of[To](t).Schema, rules)
	if err != nil {
		return result, err
	}
	out, rest, err := c.Convert(nil, encode(t, v), 1)
	if err != nil {
		return result, err
	}
	require.Empty(t, rest)
	return decode[To](t, out)
}

func converts[To, From any](t *testing.T, v From, want To, rules codec.Rules) {
	t.Helper()
	got, err := convert[To](t, v, rules)
	require.NoError(t, err)
	assert.Equal(t, encode(t, want), encode(t, got))
}

func fails[To, From any](t *testing.T, v From, rules codec.Rules, want string) {
	t.Helper()
	_, err := convert[To](t, v, rules)
	assert.ErrorContains(t, err, want)
}

func TestGoldenConvert(t *testing.T) {
	type oldItem struct {
		Weight float32
		Count  int8
	}
	type newItem struct {
		Count int64
		Label string
		Mass  float64
	}
	type oldBag struct {
		Items []oldItem
		Owner string
	}
	type newBag struct {
		Size  [2]int
		Items []newItem
	}
	bag := oldBag{[]oldItem{{0.5, -3}}, "Ada"}
	rename := map[string]string{"Items[].Weight": "Mass"}
	fails[newBag](t, bag, codec.Rules{}, "field Items[].Weight is no longer there")
	fails[newBag](t, bag, codec.Rules{Rename: rename}, "field Owner is no longer there")
	converts(t, bag, newBag{Items: []newItem{{-3, "", 0.5}}}, codec.Rules{Rename: rename, Drop: []string{"Owner"}})
	fails[oldBag](t, bag, codec.Rules{Drop: []string{"Onwer"}}, `a rule names "Onwer"`)
	fails[oldBag](t, bag, codec.Rules{Rename: rename}, `renamed to "Mass"`)
	converts(t, bag, oldBag{Items: []oldItem{{0.5, 0}}, Owner: "Ada"}, codec.Rules{Drop: []string{"Items[].Count"}})

	converts(t, point{1, 2}, point{2, 1}, codec.Rules{Rename: map[string]string{"X": "Y", "Y": "X"}})
	fails[point](t, point{}, codec.Rules{Rename: map[string]string{"X": "Y"}}, "would both become Y")

	type grown struct {
		Kids []grown
		V    float64
	}
	converts(t, tree{1, []tree{{2, []tree{{3, []tree{}}}}}}, grown{[]grown{{[]grown{{[]grown{}, 3}}, 2}}, 1},
		codec.Rules{Rename: map[string]string{"Value": "V"}})
}

func TestConvertShapes(t *testing.T) {
	none := codec.Rules{}
	converts(t, [2]int8{1, 2}, [3]int{1, 2}, none)
	converts(t, [3]int8{1, 2}, [2]int{1, 2}, none)
	converts(t, [2]string{"a"}, []string{"a", ""}, none)
	converts(t, []int{4}, [2]int{4}, none)
	converts(t, []int8(nil), []int(nil), none)
	converts(t, complex64(1+2i), 1+2i, none)
	converts(t, int64(5), time.Duration(5), none)
	converts(t, float32(math.NaN()), math.NaN(), none)
	converts(t, math.Inf(-1), float32(math.Inf(-1)), none)
	fails[int](t, math.NaN(), none, "holds NaN")
	fails[[1]int](t, [2]int{1, 2}, none, "the others are not zero")
	fails[[1]int](t, []int{1, 0}, none, "has 2 elements")
	fails[[]point](t, make([]struct{}, 1e6), none, "empty elements")
	fails[fixed.Q16](t, int32(1), none, "was int32 and is now q16.16")
	fails[uint64](t, entity{}, none, "was entity")
	fails[ordered.Set[int]](t, ordered.IndexSet[int]{}, none, "was indexset[int64]")

	_, err := convert[struct{ A []int8 }](t, struct{ A []int }{[]int{1, 300}}, none)
	var mismatch *codec.MismatchError
	require.ErrorAs(t, err, &mismatch)
	require.EqualError(t, err, "field A[] holds 300, which int8 cannot hold exactly")
	converts(t, struct{ A []int }{[]int{1, 300}}, struct{ A []int8 }{[]int8{0, 0}}, codec.Rules{Drop: []string{mismatch.Path}})
}

func TestConvertKeys(t *testing.T) {
	type flipped struct{ Y, X float64 }
	var old ordered.Map[point, int8]
	var want ordered.Map[flipped, int]
	for i, p := range []point{{1, 9}, {2, -1}, {2, 5}} {
		old.Set(p, int8(i))
		want.Set(flipped{float64(p.Y), float64(p.X)}, i)
	}
	converts(t, old, want, codec.Rules{})
	fails[ordered.IndexMap[struct{ X float32 }, int8]](t, old, codec.Rules{Drop: []string{"[key].Y"}}, "two keys that both become {X: 2}")
}

// A number converts just if math/big finds it among the values of the new type.
func TestConvertNumbersExactly(t *testing.T) {
	types := []*codec.Type{of[int8](t), of[int32](t), of[int64](t), of[uint8](t), of[uint32](t), of[uint64](t),
		of[float32](t), of[float64](t), of[fixed.Q8](t), of[fixed.Q20](t), of[fixed.Q32](t)}
	for _, from := range types {
		for _, to := range types {
			c, err := codec.NewConverter(from.Schema, to.Schema, codec.Rules{})
			if err != nil {
				require.NotEqual(t, from.Schema.Frac == 0, to.Schema.Frac == 0)
				continue
			}
			for _, exp := range []int{-33, -32, -20, -9, -1, 0, 7, 8, 11, 24, 31, 32, 53, 63, 64, 200} {
				for _, near := range [][2]int64{{1, 0}, {1, 1}, {1, -1}, {-1, 0}, {-1, 1}, {-1, -1}} {
					x := new(big.Rat).SetFloat64(math.Ldexp(float64(near[0]), exp))
					x.Add(x, big.NewRat(near[1], 1))
					if src, ok := represent(from, x); ok {
						want, fits := represent(to, x)
						got, _, err := c.Convert(nil, src, 1)
						require.Equal(t, fits, err == nil, "%v from %v to %v", x, from.Go, to.Go)
						require.Equal(t, want, got)
					}
				}
			}
		}
	}
}

func represent(ct *codec.Type, x *big.Rat) (encoded []byte, ok bool) {
	v := reflect.New(ct.Go).Elem()
	units := new(big.Rat).Mul(x, big.NewRat(1<<ct.Schema.Frac, 1))
	switch n := units.Num(); {
	case v.CanFloat():
		f, exact := x.Float64()
		v.SetFloat(f)
		ok = exact && v.Float() == f
	case v.CanInt():
		v.SetInt(n.Int64())
		ok = units.IsInt() && n.IsInt64() && v.Int() == n.Int64()
	default:
		v.SetUint(n.Uint64())
		ok = units.IsInt() && n.IsUint64() && v.Uint() == n.Uint64()
	}
	if !ok {
		return nil, false
	}
	return ct.Append(nil, unsafe.Pointer(v.UnsafeAddr()), 1), true
}
