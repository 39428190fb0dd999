package ecs_test

import (
	"fmt"
	"math"
	"os"
	"testing"
	"unsafe"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
)

// distinct fails if it is given one hash twice.
type distinct struct {
	t    *testing.T
	seen map[ecs.Hash]string
}

func newDistinct(t *testing.T) distinct { return distinct{t, map[ecs.Hash]string{}} }

func (d distinct) add(w *ecs.World, what ...any) {
	d.t.Helper()
	other, taken := d.seen[w.Hash()]
	require.False(d.t, taken, "%v hashes like %s", what, other)
	d.seen[w.Hash()] = fmt.Sprint(what...)
}

// dense has no padding, and no bit whose flip makes a NaN.
type dense struct {
	A int64
	F float64
	E ecs.Entity
	G float32
	b [2]int16
}

func flipped(bit int) (v dense) {
	if bit >= 0 {
		unsafe.Slice((*byte)(unsafe.Pointer(&v)), unsafe.Sizeof(v))[bit/8] ^= 1 << (bit % 8)
	}
	return v
}

func TestEveryBitOfAValueIsHashed(t *testing.T) {
	type nested struct{ Values []dense }
	for name, put := range map[string]func(w *ecs.World, e ecs.Entity, v dense){
		"component": func(w *ecs.World, e ecs.Entity, v dense) { *ecs.Write[dense](w).Get(e) = v },
		"slice":     func(w *ecs.World, e ecs.Entity, v dense) { ecs.Write[nested](w).Get(e).Values[1] = v },
		"resource":  func(w *ecs.World, _ ecs.Entity, v dense) { *ecs.WriteResource[dense](w).Get() = v },
		"event":     func(w *ecs.World, _ ecs.Entity, v dense) { ecs.Send[dense](w).Send(v) },
		"timer":     func(w *ecs.World, _ ecs.Entity, v dense) { ecs.Send[dense](w).After(5, v) },
	} {
		hashes := newDistinct(t)
		for bit := -1; bit < 8*int(unsafe.Sizeof(dense{})); bit++ {
			w := ecs.NewWorld(1)
			ecs.Register[dense](w, "dense")
			ecs.Register[nested](w, "nested")
			ecs.RegisterResource[dense](w, "dense")
			ecs.RegisterEvent[dense](w, "dense")
			e := spawnMany(w, 3, dense{}, nested{make([]dense, 2)})[1]
			w.Hash() // so that a stale cache would show
			put(w, e, flipped(bit))
			hashes.add(w, name, " bit ", bit)
		}
	}
}

func TestEverySlotOfAPageIsHashed(t *testing.T) {
	w := newWorld()
	hashes, points, tags := newDistinct(t), ecs.Write[point](w), ecs.Write[marked](w)
	entities := spawnMany(w, ecs.PageSize+3, point{})
	before := w.Hash()
	for _, e := range entities {
		points.Get(e).Y = 1
		hashes.add(w, "value of ", e)
		points.Get(e).Y = 0
		tags.Add(e, marked{})
		hashes.add(w, "tag of ", e)
		tags.Remove(e)
	}
	assert.Equal(t, before, w.Hash())
}

func TestEachKindOfStateIsHashed(t *testing.T) {
	hashes := newDistinct(t)
	for bit := range 65 {
		hashes.add(ecs.NewWorld(1<<bit), "seed ", bit)
	}
	for name, build := range map[string]func(w *ecs.World){
		"nothing":         func(*ecs.World) {},
		"tick":            func(w *ecs.World) { require.NoError(t, newSchedule(t, w, schedule.Options{}).Step()) },
		"an entity":       func(w *ecs.World) { w.Spawn() },
		"a dead entity":   func(w *ecs.World) { w.Despawn(w.Spawn()) },
		"a generation":    func(w *ecs.World) { w.Despawn(w.Spawn()); w.Spawn() },
		"a page's kind":   func(w *ecs.World) { ecs.Write[point](w).Remove(w.Spawn(point{})) },
		"zero":            func(w *ecs.World) { w.Spawn(point{}) },
		"negative zero":   func(w *ecs.World) { w.Spawn(point{X: float32(math.Copysign(0, -1))}) },
		"a nil slice":     func(w *ecs.World) { w.Spawn(bag{}) },
		"an empty slice":  func(w *ecs.World) { w.Spawn(bag{Items: []int32{}}) },
		"strings a, bc":   func(w *ecs.World) { w.Spawn(bag{Name: "a"}); w.Spawn(bag{Name: "bc"}) },
		"strings ab, c":   func(w *ecs.World) { w.Spawn(bag{Name: "ab"}); w.Spawn(bag{Name: "c"}) },
		"a link":          func(w *ecs.World) { ecs.Write[aims](w).Add(w.Spawn(), aims{w.Spawn()}) },
		"another link":    func(w *ecs.World) { ecs.Write[owns](w).Add(w.Spawn(), owns{w.Spawn()}) },
		"a timer":         func(w *ecs.World) { ecs.Send[point](w).After(1, point{}) },
		"a later timer":   func(w *ecs.World) { ecs.Send[point](w).After(2, point{}) },
		"a spent serial":  func(w *ecs.World) { s := ecs.Send[point](w); s.Cancel(s.After(1, point{})) },
		"timers 1, 2":     func(w *ecs.World) { s := ecs.Send[point](w); s.After(1, point{X: 1}); s.After(1, point{X: 2}) },
		"timers 2, 1":     func(w *ecs.World) { s := ecs.Send[point](w); s.After(1, point{X: 2}); s.After(1, point{X: 1}) },
		"an event":        func(w *ecs.World) { ecs.Send[point](w).Send(point{}) },
		"an event for a":  func(w *ecs.World) { listen(t, w, "a"); ecs.Send[point](w).Send(point{}) },
		"an event for b":  func(w *ecs.World) { listen(t, w, "b"); ecs.Send[point](w).Send(point{}) },
		"an unseen spawn": func(w *ecs.World) { listen(t, w, "a"); w.Spawn(point{}) },
	} {
		w := newWorld()
		build(w)
		hashes.add(w, name)
	}
}

func listen(t *testing.T, w *ecs.World, name string) {
	sys := newSchedule(t, w, schedule.Options{}).System(name)
	ecs.Receive[point](sys)
	ecs.Watch[point](sys)
}

func TestTheHashIgnoresMemory(t *testing.T) {
	type gaps struct {
		On bool
		F  float64
		G  float32
		_  uint16
		B  uint8
	}
	build := func(dirt byte, payload uint32, history bool) ecs.Hash {
		w := newWorld()
		ecs.Register[gaps](w, "gaps")
		ecs.RegisterEvent[gaps](w, "gaps")
		entities := spawnMany(w, 200, gaps{}, bag{Items: []int32{1}})
		if history {
			ecs.Register[dense](w, "never used")
			ecs.RegisterEvent[dense](w, "never sent")
			ecs.Write[gaps](w).RemoveAll(ecs.NewQuery(w))
			for i := range entities {
				e := entities[len(entities)-1-i]
				ecs.Write[gaps](w).Add(e, gaps{})
				ecs.Write[bag](w).Get(e).Items = append(make([]int32, 0, 99), 1, 2, 3)[:1]
			}
		}
		for _, e := range entities {
			v := ecs.Write[gaps](w).Get(e)
			memory := unsafe.Slice((*byte)(unsafe.Pointer(v)), unsafe.Sizeof(*v))
			for i := range memory {
				memory[i] = dirt
			}
			v.On, v.B = true, 7
			v.F, v.G = math.Float64frombits(0x7ff8<<48|uint64(payload)<<32), math.Float32frombits(0x7fc00000|payload)
		}
		ecs.Send[gaps](w).Send(*ecs.Write[gaps](w).Get(entities[0]))
		ecs.Send[gaps](w).After(2, *ecs.Write[gaps](w).Get(entities[0]))
		return w.Hash()
	}
	want := build(0, 0, false)
	assert.Equal(t, want, build(0xa5, 0, false), "padding")
	assert.Equal(t, want, build(0, 1<<31|5, false), "the sign and payload of a NaN")
	assert.Equal(t, want, build(0, 0, true), "capacity and history")
}

// These are the worked examples of docs/hash.md.
func TestGoldenWorkedExamples(t *testing.T) {
	page, err := os.ReadFile("../docs/hash.md")
	require.NoError(t, err)
	w := ecs.NewWorld(42)
	ecs.Register[point](w, "point")
	ecs.RegisterEvent[point](w, "point")
	for i, step := range []func(){
		func() {},
		func() { w.Spawn(point{1, 2}) },
		func() { ecs.Send[point](w).After(3, point{1, 2}) },
	} {
		step()
		assert.Regexp(t, fmt.Sprintf("(?m)^\\| %d \\|.*`%v` \\|\r?$", i+1, w.Hash()), string(page))
	}
}
