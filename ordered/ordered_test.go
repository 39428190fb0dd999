package ordered_test

import (
	"fmt"
	"hash/fnv"
	"math"
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/internal/codec"
	"example.com/reprise/ordered"
)

func oddFloats() []float64 {
	return []float64{math.NaN(), math.Float64frombits(0xfff8000000000000), math.Copysign(0, -1), math.Inf(1), math.Inf(-1)}
}

func identical(a, b float64) bool {
	return math.Float64bits(a) == math.Float64bits(b) || math.IsNaN(a) && math.IsNaN(b)
}

// restored returns v after a checkpoint, a save and a load.
func restored[T any](t require.TestingT, v T) (loaded T) {
	ct, err := codec.Of(reflect.TypeFor[T]())
	require.NoError(t, err)
	ct.Copy(unsafe.Pointer(&v), unsafe.Pointer(&v), 1)
	saved := ct.Append(nil, unsafe.Pointer(&v), 1)
	_, err = ct.Schema.Skip(saved, 1)
	require.NoError(t, err)
	_, err = ct.Decode(saved, unsafe.Pointer(&loaded), 1)
	require.NoError(t, err)
	return loaded
}

func TestCompositeKeysSortAlikeInMemoryAndInFiles(t *testing.T) {
	type key struct {
		On   bool
		Name [2]string
		A    int8
		B    uint16
		C    complex64
		D    int
		E    uint64
	}
	rapid.Check(t, func(t *rapid.T) {
		var s ordered.Set[key]
		name, n := rapid.SampledFrom([]string{"", "a", "a\x00", "\x00", "\xff"}), rapid.IntRange(-1, 1)
		for range rapid.IntRange(0, 200).Draw(t, "keys") {
			x := func() int { return n.Draw(t, "n") }
			s.Add(key{x() > 0, [2]string{name.Draw(t, "s"), name.Draw(t, "s")}, int8(x()), uint16(x()), complex(float32(x()), float32(x())), x(), uint64(x())})
		}
		require.Equal(t, slices.Collect(s.All()), slices.Collect(restored(t, s).All()))
	})
}

func TestRecursiveMap(t *testing.T) {
	type folder struct{ Inside ordered.Map[string, folder] }
	var inner, outer folder
	inner.Inside.Set("b", folder{})
	outer.Inside.Set("a", inner)
	require.Equal(t, "{map[a:{map[b:{map[]}]}]}", fmt.Sprint(restored(t, outer)))
}

func TestGoldenKeyOrder(t *testing.T) {
	var s ordered.Set[float64]
	for _, x := range append(oddFloats(), 0, 1, -1) {
		s.Add(x)
	}
	require.Equal(t, "set[NaN -Inf -1 -0 1 +Inf]", s.String())
	type cell struct {
		X int16
		Y uint32
	}
	cells := map[cell]bool{{256, 1}: true, {1, 1 << 24}: true, {1, 2}: true, {-1, 9}: true}
	require.Equal(t, []cell{{-1, 9}, {1, 2}, {1, 1 << 24}, {256, 1}}, slices.Collect(ordered.SortedKeys(cells)))
}

func TestGoldenHash(t *testing.T) {
	// Published FNV-1a vectors; an array of bytes encodes as itself.
	require.Equal(t, uint64(0xcbf29ce484222325), ordered.Hash(struct{}{}))
	require.Equal(t, uint64(0x85944171f73967e8), ordered.Hash([6]byte([]byte("foobar"))))

	var m ordered.Map[string, int]
	m.Set("b", -1)
	m.Set("a", 1)
	want := fnv.New64a()
	want.Write([]byte("\x01" + "\x00\x00\x00\x00\x00\x00\xf8\x7f" + "\x02\x00\x00\x00" +
		"\x01\x00\x00\x00a\x01\x00\x00\x00\x00\x00\x00\x00" + "\x01\x00\x00\x00b\xff\xff\xff\xff\xff\xff\xff\xff"))
	type value struct {
		On bool
		X  float64
		M  ordered.Map[string, int]
	}
	require.Equal(t, want.Sum64(), ordered.Hash(value{true, math.NaN(), m}))
}

func TestSortedSeesChanges(t *testing.T) {
	m := map[float64]int{3: 3, 1: 1, 2: 2, math.NaN(): 0}
	var got []int
	for _, v := range ordered.Sorted(m) {
		got = append(got, v)
		delete(m, 2)
		m[3], m[4] = 30, 40
	}
	require.Equal(t, []int{0, 1, 30}, got)
}

func TestRemovingWhileGoingBackward(t *testing.T) {
	var m ordered.IndexMap[int, int]
	for i := range 20 {
		m.Set(i, i)
	}
	for k := range m.Backward() {
		if k%5 != 0 {
			m.SwapRemove(k)
		}
	}
	require.ElementsMatch(t, []int{0, 5, 10, 15}, slices.Collect(m.Values()))
}

func TestMisuseIsLoud(t *testing.T) {
	message := func(f func()) (text string) {
		defer func() { text = fmt.Sprint(recover()) }()
		f()
		return ""
	}
	require.Contains(t, message(func() { new(ordered.Set[struct{ P *int }]).Add(struct{ P *int }{}) }), "no stable order, as *int")
	require.Contains(t, message(func() { ordered.Hash(struct{ M map[int]int }{}) }), "field M is a Go map")
	require.Contains(t, message(func() { ordered.IndexSet[int]{}.At(0) }), "out of range")
	twice := map[float64]int{}
	twice[math.NaN()], twice[math.NaN()] = 1, 2
	require.Contains(t, message(func() { _ = slices.Collect(ordered.SortedKeys(twice)) }), "more than once")
	require.False(t, reflect.TypeFor[ordered.IndexSet[int]]().Comparable())
}

func TestReadsAndUpdatesAllocateNothing(t *testing.T) {
	var m ordered.Map[int, int]
	var list ordered.IndexMap[int, int]
	for i := range 100 {
		m.Set(i, i)
		list.Set(i, i)
	}
	sum := 0
	require.Zero(t, testing.AllocsPerRun(10, func() {
		m.Set(5, 1)
		list.Set(5, 1)
		for k := range m.Range(3, 50) {
			v, _ := list.Get(k)
			sum += v
		}
		for k := range list.Keys() {
			v, _ := m.Get(k)
			sum += v
		}
	}))
}
