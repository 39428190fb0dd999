package codec_test

import (
	"encoding/binary"
	"encoding/hex"
	"io"
	"math"
	"reflect"
	"runtime"
	"slices"
	"strings"
	"testing"
	"time"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/fixed"
	"example.com/reprise/internal/codec"
	"example.com/reprise/ordered"
)

type entity struct {
	index uint32 `codec:"entity"`
	gen   uint32
}

type point struct{ X, Y float32 }

type unit struct {
	Name   string
	alive  bool
	_      int32
	HP     int
	Target entity
	Wait   time.Duration
	Speed  fixed.Q16
	Path   []point
	Tags   []string
	Stock  ordered.Map[string, []int16]
	Seen   ordered.IndexSet[float64]
	Phase  [1]complex64
}

type tree struct {
	Value float32
	Kids  []tree
}

func sample() unit {
	u := unit{Name: "Ada", alive: true, HP: -2, Target: entity{12, 3}, Wait: 1500 * time.Millisecond, Speed: 3 << 15,
		Path: []point{{0.5, float32(math.Copysign(0, -1))}}, Phase: [1]complex64{complex(1, -2)}}
	u.Stock.Set("b", []int16{258})
	u.Stock.Set("a", []int16{})
	u.Seen.Add(2)
	u.Seen.Add(math.NaN())
	return u
}

func of[T any](t testing.TB) *codec.Type {
	ct, err := codec.Of(reflect.TypeFor[T]())
	require.NoError(t, err)
	return ct
}

func encode[T any](t testing.TB, v T) []byte { return of[T](t).Append(nil, unsafe.Pointer(&v), 1) }

func decode[T any](t testing.TB, src []byte) (v T, err error) {
	rest, err := of[T](t).Decode(src, unsafe.Pointer(&v), 1)
	require.Empty(t, rest)
	return v, err
}

func unhex(text string) []byte {
	b, err := hex.DecodeString(strings.Join(strings.Fields(text), ""))
	if err != nil {
		panic(err)
	}
	return b
}

// The bytes are worked out from docs/encoding.md, not recorded from the encoder.
func TestGoldenEncoding(t *testing.T) {
	want := unhex(`03000000 416461  01  feffffffffffffff  0c000000 03000000  002f685900000000  00800100
		02000000 0000003f 00000080  00000000
		02000000 01000000 61 01000000  01000000 62 02000000 0201
		02000000 0000000000000040 000000000000f87f  0000803f 000000c0`)
	require.Equal(t, want, encode(t, sample()))
	back, err := decode[unit](t, want)
	require.NoError(t, err)
	require.Equal(t, want, encode(t, back))
	require.Nil(t, back.Tags)
	require.Equal(t, sample().Path, back.Path)

	for n := range want {
		_, err := decode[unit](t, want[:n])
		require.ErrorIs(t, err, io.ErrUnexpectedEOF)
	}
}

func TestGoldenIntOutOfRange(t *testing.T) {
	_, errInt := decode[struct{ N []int }](t, encode(t, []int64{1, -1 << 40}))
	_, errUint := decode[uint](t, encode(t, uint64(1<<32)))
	if unsafe.Sizeof(0) == 8 {
		require.NoError(t, errInt)
		require.NoError(t, errUint)
		return
	}
	require.ErrorContains(t, errInt, "field N[1]: -1099511627776 does not fit an int")
	require.ErrorContains(t, errUint, "does not fit a uint")
}

func TestRefusedTypes(t *testing.T) {
	type link struct{ Next *link }
	type stamp time.Time
	nested := reflect.TypeFor[int]()
	for range codec.MaxNesting {
		nested = reflect.SliceOf(nested)
	}
	wide := reflect.TypeFor[int]()
	for range 16 {
		wide = reflect.StructOf([]reflect.StructField{{Name: "A", Type: wide}, {Name: "B", Type: wide}})
	}
	for want, typ := range map[string]reflect.Type{
		"field Path.Next is a pointer, which cannot be hashed or saved; store an ecs.Entity": reflect.TypeFor[struct{ Path link }](),

		"field A[].m is a Go map":     reflect.TypeFor[struct{ A []struct{ m map[int]int } }](),
		"the value is a func":         reflect.TypeFor[func()](),
		"field [] is a channel":       reflect.TypeFor[[2]chan int](),
		"field M[] is an interface":   reflect.TypeFor[struct{ M ordered.Map[int, any] }](),
		"field S[key] is a pointer":   reflect.TypeFor[struct{ S ordered.IndexSet[*int] }](),
		"is a uintptr":                reflect.TypeFor[uintptr](),
		"is an unsafe.Pointer":        reflect.TypeFor[unsafe.Pointer](),
		"field At is a time.Time":     reflect.TypeFor[struct{ At time.Time }](),
		"store a tick number":         reflect.TypeFor[stamp](),
		"only blank fields":           reflect.TypeFor[[]struct{ _ [99]byte }](),
		"over the limit of 107374182": reflect.TypeFor[[codec.MaxSize + 1]byte](),
		"longer than 255":             reflect.StructOf([]reflect.StructField{{Name: strings.Repeat("A", 256), Type: reflect.TypeFor[int]()}}),
		"nests more than 64":          nested,
		"more than 65536 parts":       wide,
		"nil":                         nil,
	} {
		_, err := codec.Of(typ)
		assert.ErrorContains(t, err, want)
	}
}

func refuses[T any](t *testing.T, src []byte, want string) {
	t.Helper()
	_, err := decode[T](t, src)
	assert.ErrorContains(t, err, want)
	_, err = of[T](t).Schema.Skip(src, 1)
	assert.ErrorContains(t, err, want)
}

func TestBadBytes(t *testing.T) {
	refuses[struct{ On [2]bool }](t, unhex("01 02"), "field On[1]: a bool is 2")
	refuses[[]point](t, unhex("02000000 00000000 0000c0ff"), "field [0].Y: a NaN has the bits 0xffc00000")
	refuses[ordered.Set[int8]](t, unhex("02000000 01 ff"), "[#1]: the key is repeated or out of order")
	refuses[ordered.Set[int8]](t, unhex("02000000 01 01"), "repeated")
	refuses[ordered.IndexSet[int8]](t, unhex("03000000 01 02 01"), "[#2]")
	refuses[ordered.IndexSet[float32]](t, unhex("02000000 00000000 00000080"), "repeated")
	refuses[ordered.IndexSet[float32]](t, unhex("02000000 0000c07f 0000c07f"), "repeated")
	refuses[ordered.Set[struct{}]](t, unhex("ffffff7f"), "repeated")
	refuses[string](t, unhex("ffffffff"), "over the limit")
	refuses[[]int64](t, unhex("ffffff7f"), "ends inside")
}

func TestNestedClaimsShareOneBudget(t *testing.T) {
	src := make([]byte, 1<<20)
	for i := range 900 { // each level claims nearly all of the input
		binary.LittleEndian.PutUint32(src[8*i+4:], 120_000)
	}
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	refuses[tree](t, src, "ends inside")
	runtime.ReadMemStats(&after)
	require.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(8*len(src)))
}

func TestDepthLimit(t *testing.T) {
	var v tree
	for range codec.MaxDepth {
		v = tree{Kids: []tree{v}}
	}
	src := encode(t, v)
	back, err := decode[tree](t, src)
	require.NoError(t, err)
	require.Equal(t, src, encode(t, back))
	refuses[tree](t, append(unhex("00000000 02000000"), src...), "nests more than 1000 deep")
	require.Panics(t, func() { encode(t, tree{Kids: []tree{v}}) })

	v.Kids[0] = v
	ct, p := of[tree](t), unsafe.Pointer(&v)
	require.Panics(t, func() { ct.Append(nil, p, 1) })
	require.Panics(t, func() { ct.Copy(unsafe.Pointer(new(tree)), p, 1) })
	require.Panics(t, func() { ct.FirstNaN(p, 1) })
	require.Panics(t, func() { ct.Regions(p, func(_, _ uintptr, _ string) {}) })
}

func regions(ct *codec.Type, p unsafe.Pointer) map[uintptr]string {
	found := map[uintptr]string{}
	ct.Regions(p, func(start, _ uintptr, path string) { found[start] = path })
	return found
}

func TestCopySharesAndReusesNothing(t *testing.T) {
	ct, src, dst := of[unit](t), sample(), sample()
	require.False(t, ct.Plain)
	old, want := dst, encode(t, src)
	ct.Copy(unsafe.Pointer(&dst), unsafe.Pointer(&src), 1)
	inPlace := src
	ct.Copy(unsafe.Pointer(&inPlace), unsafe.Pointer(&inPlace), 1)
	for _, c := range []*unit{&dst, &inPlace} {
		for start := range regions(ct, unsafe.Pointer(c)) {
			require.NotContains(t, regions(ct, unsafe.Pointer(&src)), start)
			require.NotContains(t, regions(ct, unsafe.Pointer(&old)), start)
		}
	}
	counts, _ := src.Stock.Get("b")
	counts[0], src.Path[0].X = 0, 9
	src.Seen.Clear()
	runtime.GC()
	require.Equal(t, want, encode(t, dst))
	require.Equal(t, want, encode(t, inPlace))
}

func TestRegions(t *testing.T) {
	u := sample()
	u.Path = make([]point, 0, 5)
	var paths []string
	of[unit](t).Regions(unsafe.Pointer(&u), func(start, size uintptr, path string) {
		if paths = append(paths, path); path == "Path" {
			assert.Equal(t, uintptr(unsafe.Pointer(unsafe.SliceData(u.Path))), start)
			assert.EqualValues(t, 40, size)
		}
	})
	require.Equal(t, []string{"Path", "Stock", `Stock["b"]`, "Seen"}, slices.Compact(paths))
}

func TestFirstNaN(t *testing.T) {
	units := []unit{{}, sample()}
	i, path, _ := of[unit](t).FirstNaN(unsafe.Pointer(&units[0]), 2)
	require.Equal(t, []any{1, "Seen[NaN]"}, []any{i, path})

	type grove struct {
		By ordered.IndexMap[entity, tree]
	}
	var g grove
	g.By.Set(entity{4, 1}, tree{Kids: []tree{{}, {Value: float32(math.NaN())}}})
	_, path, _ = of[grove](t).FirstNaN(unsafe.Pointer(&g), 1)
	require.Equal(t, "By[4v1].Kids[1].Value", path)
}

func TestSteadyUseAllocatesNothing(t *testing.T) {
	units, points := []unit{sample(), sample()}, make([]point, 512)
	ut, pt := of[unit](t), of[point](t)
	src := make([]byte, 4096)
	var scratch []byte
	require.Zero(t, testing.AllocsPerRun(10, func() {
		p := unsafe.Pointer(&points[0])
		ut.Bytes(&scratch, unsafe.Pointer(&units[0]), 2)
		pt.Bytes(&scratch, p, 512)
		pt.Copy(p, p, 512)
		pt.FirstNaN(p, 512)
		_, _ = pt.Decode(src, p, 512)
	}))
}

func FuzzDecode(f *testing.F) {
	type all struct {
		U unit
		T tree
		M ordered.Map[struct {
			S string
			F float32
			I int8
		}, bool]
	}
	ct := of[all](f)
	f.Add(encode(f, all{U: sample(), T: tree{Kids: []tree{{}, {}}}}))
	f.Fuzz(func(t *testing.T, src []byte) {
		var v all
		rest, err := ct.Decode(src, unsafe.Pointer(&v), 1)
		if _, skipErr := ct.Schema.Skip(src, 1); unsafe.Sizeof(0) == 8 {
			require.Equal(t, err == nil, skipErr == nil)
		}
		if err == nil {
			require.Equal(t, src, append(ct.Append(nil, unsafe.Pointer(&v), 1), rest...))
		}
	})
}
