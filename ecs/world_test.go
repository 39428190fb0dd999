package ecs_test

import (
	"math"
	"runtime"
	"slices"
	"strings"
	"testing"
	"unsafe"
	"weak"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

func TestChangesInsideAQueryShowWhenTheSystemEnds(t *testing.T) {
	w := newWorld()
	start := spawnMany(w, 6, point{})
	s := newSchedule(t, w, schedule.Options{})
	sys := s.System("churn")
	q, mark, cmd := ecs.NewQuery(sys, ecs.With[point]()), ecs.Write[marked](sys), ecs.NewCommands(sys)
	var visited, born []ecs.Entity
	sys.Run(func(*schedule.Tick) {
		for row := range q.Rows() {
			e := row.Entity()
			visited = append(visited, e)
			mark.Add(e, marked{})
			if i := slices.Index(start, e); i%2 == 0 {
				cmd.Despawn(start[i+1])
			}
			born = append(born, cmd.Spawn(point{}))
			assert.False(t, mark.Has(e))
			assert.Equal(t, 6, w.Len())
		}
	})
	require.NoError(t, s.Step())
	assert.Equal(t, start, visited)
	for i := range start {
		assert.Equal(t, i%2 == 0, w.Alive(start[i]))
		assert.Equal(t, i%2 == 0, ecs.Read[marked](w).Has(start[i]))
		assert.True(t, w.Alive(born[i]))
	}
}

func TestNothingIsInheritedFromAnEntityDespawnedTwice(t *testing.T) {
	w := newWorld()
	dead := w.Spawn(point{1, 2})
	s := newSchedule(t, w, schedule.Options{})
	first, second := s.System("first"), s.System("second")
	kill, bags, make := ecs.NewCommands(first), ecs.Write[bag](first), ecs.NewCommands(second)
	first.Run(func(*schedule.Tick) {
		kill.Despawn(dead)
		kill.Despawn(dead)
		bags.Add(dead, bag{Name: "legacy"})
	})
	var a, b ecs.Entity
	second.Run(func(*schedule.Tick) { a, b = make.Spawn(point{}), make.Spawn(point{}) })
	require.NoError(t, s.Step())
	assert.Equal(t, []string{"0v1", "0v2", "1v1"}, []string{dead.String(), a.String(), b.String()})
	assert.Equal(t, 2, w.Len())
	assert.Zero(t, ecs.NewQuery(w, ecs.With[bag]()).Count())
	got, _ := ecs.Read[point](w).Get(a)
	assert.Zero(t, got)
}

func TestBadHandlesAreDead(t *testing.T) {
	w := newWorld()
	reused := w.Spawn(point{})
	w.Despawn(reused)
	require.Equal(t, reused.Index(), w.Spawn(point{1, 1}).Index())
	read, write, parents := ecs.Read[point](w), ecs.Write[point](w), ecs.Read[ecs.ChildOf](w)
	before := w.Hash()
	for _, e := range []ecs.Entity{{}, ecs.EntityFromBits(4_000_000_000<<32 | 1), ecs.EntityFromBits(math.MaxUint64), entityOf(5, 0), reused} {
		found := false
		assert.Zero(t, testing.AllocsPerRun(3, func() {
			_, ok := read.Get(e)
			found = found || ok || w.Alive(e) || read.Has(e) || write.Has(e) || write.Get(e) != nil || !w.Clone(e).IsZero()
			write.Add(e, point{})
			write.Remove(e)
			w.Despawn(e)
		}), e)
		assert.False(t, found, e)
		assert.Empty(t, slices.Collect(ecs.Sources(parents, e)))
	}
	assert.Equal(t, before, w.Hash())
}

func TestASlotRetiresAtItsLastGeneration(t *testing.T) {
	w := newWorld()
	first := w.Spawn(point{})
	w.Despawn(first)
	core := bridge.World(w)
	core.Gens(0)[0] = math.MaxUint32 - 1
	last := w.Spawn(point{})
	require.Equal(t, entityOf(0, math.MaxUint32), last)
	var alive, retired snapshot.Checkpoint
	alive.Take(w)
	w.Despawn(last)
	retired.Take(w)
	for _, c := range []*snapshot.Checkpoint{&retired, &alive, &retired} {
		c.Restore()
		w.Despawn(last)
		assert.EqualValues(t, 1, w.Spawn(bag{}).Index())
		assert.EqualValues(t, ecs.PageSize, spawnMany(w, ecs.PageSize-1, bag{})[ecs.PageSize-2].Index())
		assert.False(t, w.Alive(first) || w.Alive(last) || w.Alive(ecs.Entity{}))
	}
}

func TestEntity(t *testing.T) {
	e := entityOf(12, 3)
	assert.Equal(t, "12v3 none", e.String()+" "+ecs.Entity{}.String())
	assert.Equal(t, e, ecs.EntityFromBits(e.Bits()))
	sorted := []ecs.Entity{{}, entityOf(1, 9), entityOf(12, 2), e, entityOf(1<<30, 1)}
	for i, a := range sorted {
		for j, b := range sorted {
			assert.Equal(t, max(-1, min(1, i-j)), a.Compare(b))
		}
	}
}

// Go cannot make types in a loop, so each level of this tree doubles them.
type (
	left[T any]  struct{ N int32 }
	right[T any] struct{ N int32 }
	numbered     struct {
		register func(w *ecs.World, name string)
		value    func(n int32) any
		get      func(w *ecs.World, e ecs.Entity) int32
	}
)

func kind[T ~struct{ N int32 }]() numbered {
	return numbered{
		func(w *ecs.World, name string) { ecs.Register[T](w, name) },
		func(n int32) any { return T{n} },
		func(w *ecs.World, e ecs.Entity) int32 {
			v, _ := ecs.Read[T](w).Get(e)
			return struct{ N int32 }(v).N
		},
	}
}

func kinds2[T any]() []numbered   { return []numbered{kind[left[T]](), kind[right[T]]()} }
func kinds4[T any]() []numbered   { return append(kinds2[left[T]](), kinds2[right[T]]()...) }
func kinds8[T any]() []numbered   { return append(kinds4[left[T]](), kinds4[right[T]]()...) }
func kinds16[T any]() []numbered  { return append(kinds8[left[T]](), kinds8[right[T]]()...) }
func kinds32[T any]() []numbered  { return append(kinds16[left[T]](), kinds16[right[T]]()...) }
func kinds64[T any]() []numbered  { return append(kinds32[left[T]](), kinds32[right[T]]()...) }
func kinds128[T any]() []numbered { return append(kinds64[left[T]](), kinds64[right[T]]()...) }

func TestThreeHundredComponentsInEitherOrder(t *testing.T) {
	kinds := slices.Concat(kinds128[int8](), kinds128[int16](), kinds64[int32]())[:300]
	var hashes []ecs.Hash
	for _, order := range []func([]numbered) func(func(int, numbered) bool){
		func(k []numbered) func(func(int, numbered) bool) { return slices.All(k) },
		func(k []numbered) func(func(int, numbered) bool) { return slices.Backward(k) },
	} {
		w := ecs.NewWorld(1)
		ecs.Register[marked](w, "marked")
		all := ecs.Prefab{marked{}}
		for i, k := range order(kinds) {
			k.register(w, string(rune('A'+i/26))+string(rune('a'+i%26)))
			all = append(all, k.value(int32(i+1)))
		}
		w.Despawn(w.Spawn(all))
		e := w.Clone(w.Spawn(all))
		for i, k := range kinds {
			require.EqualValues(t, i+1, k.get(w, e))
		}
		require.True(t, ecs.Read[marked](w).Has(e))
		hashes = append(hashes, w.Hash())
	}
	assert.Equal(t, hashes[0], hashes[1])
}

func TestValuesSurviveTheCollectorAndAreThenCollected(t *testing.T) {
	const n = ecs.PageSize + 50
	for name, drop := range map[string]func(w *ecs.World, entities []ecs.Entity){
		"remove": func(w *ecs.World, entities []ecs.Entity) {
			for i := range entities {
				ecs.Write[bag](w).Remove(entities[i*7%len(entities)])
			}
		},
		"despawn in a loop": func(w *ecs.World, entities []ecs.Entity) {
			for range ecs.NewQuery(w).Spans() {
				for _, e := range entities {
					w.Despawn(e)
				}
			}
		},
		"replace": func(w *ecs.World, _ []ecs.Entity) {
			ecs.Write[bag](w).AddAll(ecs.NewQuery(w, ecs.With[marked]()), bag{})
		},
	} {
		t.Run(name, func(t *testing.T) {
			w := newWorld()
			all, bags := spawnMany(w, n), ecs.Write[bag](w)
			for i := range all {
				i = i * 7 % n // in no order, so that values move about
				bags.Add(all[i], bag{strings.Repeat("n", 32+i%9), slices.Repeat([]int32{int32(i)}, 8)})
				if i%300 == 0 {
					runtime.GC()
				}
			}
			var doomed []ecs.Entity
			var items []weak.Pointer[int32]
			var names []weak.Pointer[byte]
			for i, e := range all {
				b := bags.Get(e)
				require.Equal(t, bag{strings.Repeat("n", 32+i%9), slices.Repeat([]int32{int32(i)}, 8)}, *b)
				if i%2 == 0 {
					doomed = append(doomed, e)
					items, names = append(items, weak.Make(&b.Items[0])), append(names, weak.Make(unsafe.StringData(b.Name)))
					ecs.Write[marked](w).Add(e, marked{})
				}
			}
			drop(w, doomed)
			runtime.GC()
			for i := range items {
				require.True(t, items[i].Value() == nil && names[i].Value() == nil, "value %d is still held", i)
			}
			assert.EqualValues(t, 1, bags.Get(all[1]).Items[7])
		})
	}
}

func TestALargeStoreShrinksAndGrowsAgain(t *testing.T) {
	const n = 60_000
	w := newWorld()
	bags, want := ecs.Write[bag](w), map[ecs.Entity]int32{}
	spawn := func(count int) {
		for i := range int32(count) {
			want[w.Spawn(bag{Items: []int32{i}})] = i
		}
	}
	spawn(n)
	full, before := statsOf(w, "component", "bag").Bytes, w.Hash()
	var c snapshot.Checkpoint
	c.Take(w)
	for e, i := range want {
		if i%2 == 0 || i/ecs.PageSize == 3 || i/ecs.PageSize == 5 && i%ecs.PageSize > 1 {
			w.Despawn(e)
			delete(want, e)
		}
	}
	assert.Less(t, statsOf(w, "component", "bag").Bytes, full*6/10)
	spawn(n / 4)
	runtime.GC()
	for e, i := range want {
		require.Equal(t, i, bags.Get(e).Items[0])
	}
	c.Restore()
	for range ecs.NewQuery(w, bags).Spans() { // so that every page is hashed again
	}
	assert.Equal(t, before, w.Hash())
}

func TestADeepChainDespawns(t *testing.T) {
	const depth = 100_000
	w := newWorld()
	root := w.Spawn()
	tip := root
	for range depth {
		tip = w.Spawn(ecs.ChildOf{Target: tip})
	}
	require.ErrorContains(t, refusal(t, func() { ecs.Write[ecs.ChildOf](w).Add(root, ecs.ChildOf{Target: tip}) }), "would make a cycle")
	require.Equal(t, depth+1, w.Len())

	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	w.Despawn(root)
	runtime.ReadMemStats(&after)
	assert.Zero(t, w.Len())
	assert.Less(t, after.StackInuse, before.StackInuse+1<<20, "the stack grew with the chain")
}

func TestStats(t *testing.T) {
	w := newWorld()
	spawnMany(w, ecs.PageSize+1, point{}, marked{})
	e := w.Spawn(bag{Items: make([]int32, 1000)})
	ecs.Send[point](w).Send(point{})
	ecs.Send[point](w).After(3, point{})

	var names []string
	for _, s := range w.Stats() {
		names = append(names, s.Class+" "+s.Name)
		assert.Equal(t, s.Len == 0, s.Hash == ecs.Hash{}, s.Name)
	}
	assert.Equal(t, "allocator ,component aims,component bag,component book,component child_of,component keys,component marked,"+
		"component owns,component padded,component point,resource bag,resource point,event bag,event point", strings.Join(names, ","))

	ids, points, tags := statsOf(w, "allocator", ""), statsOf(w, "component", "point"), statsOf(w, "component", "marked")
	assert.Equal(t, []int{ecs.PageSize + 2, 3, ecs.PageSize + 1, 2}, []int{ids.Len, ids.Pages, points.Len, points.Pages})
	assert.InDelta(t, 8*ecs.PageSize*3/2, points.Bytes-tags.Bytes, 8*ecs.PageSize/2)
	assert.Less(t, tags.Bytes, int64(1024))
	assert.Equal(t, 2, statsOf(w, "event", "point").Len)

	bags := statsOf(w, "component", "bag")
	assert.InDelta(t, 4500, bags.Bytes, 500)
	ecs.Write[bag](w).Get(e).Items[0]++
	assert.NotEqual(t, bags.Hash, statsOf(w, "component", "bag").Hash)
	assert.Equal(t, points, statsOf(w, "component", "point"))
}
