package codec

import (
	"math"
	"math/rand/v2"
	"reflect"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"
)

type (
	floats32 struct{ X, Y float32 }
	floats64 struct{ X, Y, Z float64 }
	mixed    struct {
		X, Y float32
		HP   int32
	}
	bothWidths struct {
		X    float64
		Y    float32
		Team int32
	}
	oddSize struct { // its floats recur in the same lanes, though it does not divide a vector
		A, B, C struct {
			N int32
			X float32
		}
	}
	padded struct {
		Energy float32
		Born   uint64
	}
	flagged struct {
		Alive bool
		X     float64
		Kind  int16
	}
	large struct {
		A [67]float32
		N int32
		B [199]int32
	}
)

func shapes() []reflect.Type {
	return []reflect.Type{reflect.TypeFor[floats32](), reflect.TypeFor[floats64](), reflect.TypeFor[mixed](),
		reflect.TypeFor[bothWidths](), reflect.TypeFor[padded](), reflect.TypeFor[flagged](), reflect.TypeFor[large](),
		reflect.TypeFor[oddSize]()}
}

// Each 32-bit lane in turn takes bits that are a NaN at either width, and a negative int.
func TestKernelsMatchTheirTwinInEveryLane(t *testing.T) {
	for _, typ := range shapes() {
		for tune := pureGo; tune <= bestTuning(); tune++ {
			fast, err := compile(typ, tune)
			require.NoError(t, err)
			slow, _ := Untuned(typ)
			for _, bytes := range []int{380, 384, 512, 532, 780, 2300} {
				n := bytes / int(typ.Size())
				p := reflect.MakeSlice(reflect.SliceOf(typ), n, n).UnsafePointer()
				lanes := unsafe.Slice((*uint32)(p), n*int(typ.Size())/4)
				for i := range lanes {
					lanes[i] = 0xfff80001
					_, _, want := slow.FirstNaN(p, n)
					require.Equal(t, want, fast.root.hasNaN(p, n), "%v, tuning %d, lane %d of %d", typ, tune, i, len(lanes))
					require.Equal(t, slow.Append(nil, p, n), fast.Append(nil, p, n))
					require.Equal(t, xxh3.Hash128(slow.Append(nil, p, n)), fast.Sum(new([]byte), p, n))
					lanes[i] = 0
				}
			}
		}
	}
}

func TestSumIsXXH3AtEveryLength(t *testing.T) {
	ct, err := Of(reflect.TypeFor[float32]())
	require.NoError(t, err)
	values, r := make([]float32, 900), rand.New(rand.NewPCG(1, 2))
	for i := range values {
		values[i] = r.Float32() - 0.5
	}
	for n := range len(values) {
		p := unsafe.Pointer(&values[n%2])
		require.Equal(t, xxh3.Hash128(ct.Append(nil, p, n)), ct.Sum(new([]byte), p, n), "%d values", n)
	}
}

func TestEveryBadBoolIsFound(t *testing.T) {
	for tune := walkOnly; tune <= bestTuning(); tune++ {
		ct, err := compile(reflect.TypeFor[flagged](), tune)
		require.NoError(t, err)
		var values [100]flagged
		for i := range 11 * len(values) {
			src := make([]byte, 11*len(values))
			src[i] = 2
			_, err := ct.Decode(src, unsafe.Pointer(&values), len(values))
			require.Equal(t, i%11 == 0, err != nil, "tuning %d, byte %d", tune, i)
		}
	}
}

func TestBytesIsAViewUnlessThereIsANaN(t *testing.T) {
	ct, err := Of(reflect.TypeFor[bothWidths]())
	require.NoError(t, err)
	values := make([]bothWidths, 300)
	for i := range values {
		values[i] = bothWidths{math.Inf(1), -1, -1}
	}
	p := unsafe.Pointer(&values[0])
	view := func() bool { return unsafe.Pointer(&ct.Bytes(new([]byte), p, len(values))[0]) == p }
	require.Equal(t, ct.root.native(), view())
	values[299].X = math.NaN()
	require.False(t, view())
}

func page(b *testing.B, typ reflect.Type) (ct *Type, p unsafe.Pointer, n int) {
	ct, err := Of(typ)
	require.NoError(b, err)
	n = min(512, 32<<10/int(ct.Size))
	return ct, reflect.MakeSlice(reflect.SliceOf(typ), n, n).UnsafePointer(), n
}

// BenchmarkHash sets the hash of a page's encoding beside raw XXH3 of its memory.
func BenchmarkHash(b *testing.B) {
	for _, typ := range shapes() {
		ct, p, n := page(b, typ)
		b.Run(typ.Name()+"/raw", func(b *testing.B) {
			for b.Loop() {
				xxh3.Hash128(memory(p, n*int(ct.Size)))
			}
		})
		b.Run(typ.Name()+"/codec", func(b *testing.B) {
			var scratch []byte
			for b.Loop() {
				ct.Sum(&scratch, p, n)
			}
		})
	}
}

// BenchmarkDecode sets decoding 8 MB of pages beside copying them.
func BenchmarkDecode(b *testing.B) {
	for _, typ := range shapes() {
		ct, _, n := page(b, typ)
		size := n * int(ct.Size)
		pages := 8 << 20 / size
		src, dst := make([]byte, pages*size), make([]byte, pages*size)
		clear(src)
		b.Run(typ.Name()+"/copy", func(b *testing.B) {
			for b.Loop() {
				for i := range pages {
					copy(dst[i*size:][:size], src[i*size:])
				}
			}
		})
		b.Run(typ.Name()+"/codec", func(b *testing.B) {
			for b.Loop() {
				rest, err := src, error(nil)
				for i := range pages {
					if rest, err = ct.Decode(rest, unsafe.Pointer(&dst[i*size]), n); err != nil {
						b.Fatal(err)
					}
				}
			}
		})
	}
}
