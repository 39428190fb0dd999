package engine

import (
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// Most of the engine is tested through packages ecs and schedule. These tests
// reach what their API cannot.

func mustType[T any](t testing.TB) *Type {
	typ, err := TypeOf[T]()
	require.NoError(t, err)
	return typ
}

func spawnInts(t testing.TB, n int) (*World, *Store, []ID) {
	w := NewWorld(1)
	s := w.NewStore(Component, "int", mustType[int32](t))
	ids := make([]ID, n)
	w.Host.SpawnAll(nil, ids, []any{int32(0)})
	return w, s, ids
}

func TestEveryBitOfTheBookkeepingIsHashed(t *testing.T) {
	w, s, _ := spawnInts(t, PageSize+5)
	st := w.NewStream("event", s.Type)
	reader := w.NewScope("system").Reader(st)
	for range 8 {
		w.Host.Send(nil, st, unsafe.Pointer(new(int32)))
	}
	w.Meta.Params = make([]byte, 3)
	b := w.blocks[1]
	seen := map[Hash]string{w.Hash(): "the original"}
	flip := func(name string, p unsafe.Pointer, bits int) {
		for bit := range bits {
			target := (*byte)(unsafe.Add(p, bit/8))
			*target ^= 1 << (bit % 8)
			b.stamp = stamp{}
			s.Pages[1].Touch()
			st.touch()
			hash := w.Hash()
			require.Empty(t, seen[hash], "bit %d of %s", bit, name)
			seen[hash] = fmt.Sprint(name, " ", bit)
			*target ^= 1 << (bit % 8)
		}
	}
	flip("tick", unsafe.Pointer(&w.Tick), 64)
	flip("seed", unsafe.Pointer(&w.Seed), 64)
	flip("parameters", unsafe.Pointer(&w.Meta.Params[0]), 24)
	flip("kind", unsafe.Pointer(&b.Kind), 64)
	flip("alive", unsafe.Pointer(&b.Alive), PageSize)
	flip("presence", unsafe.Pointer(&s.Pages[1].Mask), PageSize)
	flip("first generations", unsafe.Pointer(w.Gens(1)), 8*32)
	flip("last generations", unsafe.Pointer(&w.Gens(1)[PageSize-8]), 8*32)
	flip("serial", unsafe.Pointer(&st.Timers.Serial), 64)
	for _, count := range []*int{&st.Fresh, &reader.Next} {
		for *count = 1; *count <= 8; *count++ {
			st.touch()
			require.Empty(t, seen[w.Hash()])
			seen[w.Hash()] = "a place in the log"
		}
		*count = 0
	}
}

func TestOnlyWrittenPagesAreHashedAgain(t *testing.T) {
	w, s, ids := spawnInts(t, 10*PageSize)
	w.Hash()
	require.Len(t, w.hasher.stale, 20)
	w.Host.Handle(s, true).Add(nil, ids[3*PageSize], unsafe.Pointer(new(int32(1))))
	w.Hash()
	assert.Equal(t, []stalePage{{s, 3}}, w.hasher.stale)
	w.Hash()
	assert.Empty(t, w.hasher.stale)
}

func TestHashingOnWorkers(t *testing.T) {
	var hashes []Hash
	for _, workers := range []int{1, 2, 3, 8, 64} {
		w, s, ids := spawnInts(t, minParallelHash/4)
		for i, id := range ids {
			*(*int32)(s.value(id)) = int32(i)
		}
		w.SetWorkers(workers)
		hashes = append(hashes, w.Hash())
		w.Pool.Stop()
	}
	assert.Len(t, slices.Compact(hashes), 1)
}

// Single changes slide a page's values about in its buffer, and change the buffer.
func TestAPageThroughEverySize(t *testing.T) {
	r := rand.New(rand.NewPCG(1, 2))
	up := make([]int, PageSize)
	for i := range up {
		up[i] = i
	}
	down := slices.Clone(up)
	slices.Reverse(down)
	orders := [][]int{up, down, r.Perm(PageSize)}
	for i := range 9 {
		w, _, ids := spawnInts(t, PageSize)
		s := w.NewStore(Component, "text", mustType[string](t))
		h := w.Host.Handle(s, true)
		var want []string
		for step, slot := range slices.Concat(orders[i/3], orders[i%3]) {
			text := fmt.Sprintf("%05d", slot)
			if at, present := slices.BinarySearch(want, text); present {
				h.Remove(nil, ids[slot])
				want = slices.Delete(want, at, at+1)
			} else {
				h.Add(nil, ids[slot], unsafe.Pointer(&text))
				want = slices.Insert(want, at, text)
			}
			if p := s.Page(0); len(want) > 0 {
				buffer := unsafe.Slice((*string)(p.buf), p.cap)
				spare := slices.Concat(buffer[:p.off], buffer[p.off+p.N:])
				if !slices.Equal(want, unsafe.Slice((*string)(p.Data), p.N)) || slices.Max(append(spare, "")) != "" {
					require.Fail(t, "wrong values, or old ones left in the spare room", "order %d, step %d", i, step)
				}
			}
		}
		assert.Nil(t, s.Page(0))
	}
}

func TestTheLimitOnSections(t *testing.T) {
	w, base := NewWorld(1), mustType[int8](t)
	add := func(i int) {
		typ, described := *base, *base.Type
		typ.Type, described.Go = &described, reflect.ArrayOf(i, base.Go)
		w.NewStream(fmt.Sprint(i), &typ)
	}
	for i := range MaxSections {
		add(i)
	}
	assert.PanicsWithError(t, `ecs: event "4096": a world has at most 4096 components, resources and event types`, func() { add(MaxSections) })
}

// withTimers returns a world whose n timers are due from tick first on, a
// thousand at a time.
func withTimers(t testing.TB, n, first int) (*World, *Stream) {
	w := NewWorld(1)
	st := w.NewStream("alarm", mustType[int32](t))
	for i := range int32(n) {
		w.Host.After(nil, st, first+int(i)%(n/1000), Borrow(&i))
	}
	return w, st
}

func TestAMillionTimersWaitWithoutWork(t *testing.T) {
	w, st := withTimers(t, 1_000_000, 100)
	var c Checkpoint
	c.Capture(w)
	w.Hash()
	// With the timers' memory out of reach, only the count and the sum are left to read.
	tree := *st.Timers.tree
	hidden := reflect.ValueOf(st.Timers.tree).Elem().FieldByName("root")
	*(*unsafe.Pointer)(unsafe.Pointer(hidden.UnsafeAddr())) = nil
	assert.Zero(t, testing.AllocsPerRun(98, func() {
		w.BeginTick()
		w.Hash()
		c.Capture(w)
		c.Restore()
	}))
	idle := w.Hash()
	require.EqualValues(t, 100, st.Timers.first, "a tick looked for the first timer")

	*st.Timers.tree = tree
	st.touch()
	require.Equal(t, idle, w.Hash())
	w.BeginTick()
	due := unsafe.Slice((*int32)(st.Log.Data), st.Published)
	assert.Len(t, due, 1000)
	assert.True(t, slices.IsSorted(due))
	assert.Equal(t, 999_000, st.Timers.Len())
}

func BenchmarkIdleTimers(b *testing.B) {
	for _, n := range []int{1000, 1_000_000} {
		w, _ := withTimers(b, n, 1<<30)
		b.Run(fmt.Sprint(n), func(b *testing.B) {
			for b.Loop() {
				w.BeginTick()
				w.Hash()
			}
		})
	}
}
