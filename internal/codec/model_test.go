package codec

import (
	"encoding/binary"
	"fmt"
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"
)

// naive is a second encoder, written from docs/encoding.md with nothing but reflection.
func naive(b []byte, v reflect.Value) []byte {
	number := func(x uint64, size uintptr) []byte {
		return append(b, binary.LittleEndian.AppendUint64(nil, x)[:size]...)
	}
	switch k := v.Kind(); {
	case k == reflect.Bool:
		return append(b, map[bool]byte{true: 1}[v.Bool()])
	case k == reflect.Int:
		return number(uint64(v.Int()), 8)
	case k == reflect.Uint:
		return number(v.Uint(), 8)
	case v.CanInt():
		return number(uint64(v.Int()), v.Type().Size())
	case v.CanUint():
		return number(v.Uint(), v.Type().Size())
	case k == reflect.Float32 && math.IsNaN(v.Float()):
		return number(0x7fc00000, 4)
	case k == reflect.Float32:
		return number(uint64(math.Float32bits(float32(v.Float()))), 4)
	case k == reflect.Float64 && math.IsNaN(v.Float()):
		return number(0x7ff8000000000000, 8)
	case k == reflect.Float64:
		return number(math.Float64bits(v.Float()), 8)
	case k == reflect.Complex64:
		return naive(b, reflect.ValueOf([2]float32{float32(real(v.Complex())), float32(imag(v.Complex()))}))
	case k == reflect.Complex128:
		return naive(b, reflect.ValueOf([2]float64{real(v.Complex()), imag(v.Complex())}))
	case k == reflect.String:
		return append(number(uint64(v.Len()), 4), v.String()...)
	case k == reflect.Struct:
		for i := range v.NumField() {
			if v.Type().Field(i).Name != "_" {
				b = naive(b, v.Field(i))
			}
		}
		return b
	case k == reflect.Slice && v.IsNil():
		return number(0, 4)
	case k == reflect.Slice:
		b = number(uint64(v.Len()+1), 4)
	}
	for i := range v.Len() {
		b = naive(b, v.Index(i))
	}
	return b
}

func randomType(r *rand.Rand, depth int, plain bool) reflect.Type {
	leaves := []any{false, int8(0), int16(0), int32(0), int64(0), 0, uint8(0), uint16(0), uint32(0), uint64(0), uint(0),
		float32(0), float32(0), 0.0, 0.0, complex64(0), 0i, struct{}{}, ""}
	switch c := r.IntN(8); {
	case depth == 0 || c == 0:
		if plain {
			leaves = leaves[:len(leaves)-1]
		}
		return reflect.TypeOf(leaves[r.IntN(len(leaves))])
	case c == 1:
		return reflect.ArrayOf(r.IntN(5), randomType(r, depth-1, plain))
	case c <= 3 && !plain:
		return reflect.SliceOf(randomType(r, depth-1, plain))
	}
	fields := make([]reflect.StructField, 1+r.IntN(4))
	for i := range fields {
		fields[i] = reflect.StructField{Name: fmt.Sprint("F", i), Type: randomType(r, r.IntN(depth), plain)}
	}
	return reflect.StructOf(fields)
}

// fill sets v at random, and reports whether it planted a NaN, as it does in one float in rarity.
func fill(r *rand.Rand, v reflect.Value, rarity int) (nan bool) {
	float := func(p unsafe.Pointer, size uintptr) {
		plant := r.IntN(rarity) == 0
		x := []float64{r.NormFloat64(), math.Inf(1), math.Inf(-1), math.Copysign(0, -1), math.MaxFloat64}[max(0, r.IntN(40)-35)]
		switch nan = nan || plant; {
		case plant && size == 4:
			*(*uint32)(p) = r.Uint32()&(1<<31) | inf32 | 1<<r.IntN(23)
		case plant:
			*(*uint64)(p) = r.Uint64()&(1<<63) | inf64 | 1<<r.IntN(52)
		case size == 4:
			*(*float32)(p) = float32(x)
		default:
			*(*float64)(p) = x
		}
	}
	switch k, size := v.Kind(), v.Type().Size(); {
	case k == reflect.Bool:
		v.SetBool(r.IntN(2) == 0)
	case v.CanInt():
		v.SetInt(int64(r.Uint64()) >> r.IntN(64))
	case v.CanUint():
		v.SetUint(r.Uint64())
	case v.CanFloat():
		float(v.Addr().UnsafePointer(), size)
	case v.CanComplex():
		float(v.Addr().UnsafePointer(), size/2)
		float(unsafe.Add(v.Addr().UnsafePointer(), size/2), size/2)
	case k == reflect.String:
		v.SetString("añ\"\xff\n"[:r.IntN(7)])
	case k == reflect.Struct:
		for i := range v.NumField() {
			nan = fill(r, v.Field(i), rarity) || nan
		}
	default:
		if k == reflect.Slice && v.CanSet() {
			if n := r.IntN(5) - 1; n >= 0 {
				v.Set(reflect.MakeSlice(v.Type(), n, n+1))
			}
		}
		for i := range v.Len() {
			nan = fill(r, v.Index(i), rarity) || nan
		}
	}
	return nan
}

func TestEveryTuningMatchesTheNaiveEncoder(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		r := rand.New(rand.NewPCG(rapid.Uint64().Draw(t, "seed"), 1))
		for range 8 {
			checkRandomType(t, r)
		}
	})
}

func checkRandomType(t require.TestingT, r *rand.Rand) {
	typ, n := randomType(r, 3, r.IntN(3) > 0), r.IntN(1<<r.IntN(11))
	values := reflect.MakeSlice(reflect.SliceOf(typ), n, n)
	p := values.UnsafePointer()
	if plain, err := Untuned(typ); err == nil && plain.Plain {
		for i := range n * int(typ.Size()) { // padding that looks like NaNs
			memory(p, i+1)[i] = 0xff
		}
	}
	var want []byte
	first := -1
	for i := range n {
		if fill(r, values.Index(i), 4*n) && first < 0 {
			first = i
		}
		want = naive(want, values.Index(i))
	}
	damaged := append([]byte{}, want...)
	if len(want) > 0 {
		copy(damaged[r.IntN(len(want)):], "\xff\xff\xff")
	}
	var verdict string
	for tune := walkOnly; tune <= bestTuning(); tune++ {
		ct, err := compile(typ, tune)
		require.NoError(t, err)
		require.Equal(t, "x"+string(want), string(ct.Append([]byte("x"), p, n)), "%v, tuning %d", typ, tune)
		require.Equal(t, string(want), string(ct.Bytes(new([]byte), p, n)))
		i, _, ok := ct.FirstNaN(p, n)
		require.Equal(t, first >= 0, ok)
		require.Equal(t, max(first, 0), i)

		back := reflect.MakeSlice(values.Type(), n+1, n+1)
		fill(r, back.Index(n), 1000)
		guard := naive(nil, back.Index(n))
		rest, err := ct.Decode(append(want[:len(want):len(want)], 7), back.UnsafePointer(), n)
		require.NoError(t, err)
		require.Equal(t, []byte{7}, rest)
		require.Equal(t, string(want)+string(guard), string(naive(nil, back)[4:]))

		rest, err = ct.Decode(damaged, back.UnsafePointer(), n)
		if tune == walkOnly {
			verdict = fmt.Sprint(err)
		}
		require.Equal(t, verdict, fmt.Sprint(err))
		if _, skipErr := ct.Schema.Skip(damaged, n); unsafe.Sizeof(0) == 8 {
			require.Equal(t, verdict, fmt.Sprint(skipErr))
		}
		if err == nil {
			require.Equal(t, string(damaged), string(ct.Append(nil, back.UnsafePointer(), n))+string(rest))
		}

		ct.Copy(back.UnsafePointer(), p, n)
		require.Equal(t, string(want), string(naive(nil, back.Slice(0, n))[4:]))
	}
}
