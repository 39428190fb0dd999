package engine

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// maxPrefabDepth stops a prefab that contains itself.
const maxPrefabDepth = 64

// Spawning names the allocator in messages.
type Spawning struct{}

func (Spawning) String() string { return "spawning or despawning" }

// resolve appends the store of each value, with prefabs flattened. A value that
// a later one overrides gets nil.
func (w *World) resolve(parts []*Store, values []any, depth int) []*Store {
	for i := range values {
		if s := w.types.find(unpack(&values[i]).word).store; s != nil {
			if k := slices.Index(parts, s); k >= 0 {
				parts[k] = nil
			}
			parts = append(parts, s)
		} else if inner, ok := w.prefab(&values[i]); !ok {
			panic(fmt.Errorf("ecs: Spawn: %v is not a component; pass components by value, and register each type with ecs.Register", reflect.TypeOf(values[i])))
		} else if depth == maxPrefabDepth {
			panic(fmt.Errorf("ecs: Spawn: prefabs nest more than %d deep", maxPrefabDepth))
		} else {
			parts = w.resolve(parts, inner, depth+1)
		}
	}
	return parts
}

func (w *World) prefab(v *any) ([]any, bool) {
	if unpack(v).word != unpack(&w.Prefab).word {
		return nil, false
	}
	return *(*[]any)(unpack(v).data), true
}

// eachPart calls fn for the values that resolve kept, and returns the parts
// that it has not reached.
func (w *World) eachPart(parts []*Store, values []any, fn func(*Store, unsafe.Pointer)) []*Store {
	for i := range values {
		if inner, ok := w.prefab(&values[i]); ok {
			parts = w.eachPart(parts, inner, fn)
			continue
		}
		if s := parts[0]; s != nil {
			fn(s, s.Type.unbox(&values[i]))
		}
		parts = parts[1:]
	}
	return parts
}

// kindID sums the name hashes of the parts. It is odd, as 0 means unclaimed.
func kindID(parts []*Store) uint64 {
	var sum uint64
	for _, s := range parts {
		if s != nil {
			sum += s.kind
		}
	}
	return sum | 1
}

// Spawn makes an entity with the given components, now or when the scope ends.
func (sc *Scope) Spawn(t *Task, values []any) ID {
	w := sc.World
	if t != nil {
		t.parts = w.resolve(t.parts[:0], values, 0)
		id := t.provisional(opSpawn, ID{}, kindID(t.parts))
		w.eachPart(t.parts, values, func(s *Store, src unsafe.Pointer) { t.log(opAdd, &s.Section, id, src) })
		return id
	}
	sc.require(Spawning{}, ID{})
	if l := &sc.layout; l.fits(values) {
		id := w.reserve(l.kind)
		if sc.deferred() {
			sc.spawned = append(sc.spawned, id)
			for i, s := range l.stores {
				sc.queueAdd(s, id, unpack(&values[i]).data)
			}
			return id
		}
		w.activate(id)
		for i, s := range l.stores {
			s.push(id, unpack(&values[i]).data)
		}
		return id
	}
	return sc.spawnAnew(values)
}

// A layout remembers the last spawn, if it was of the simplest sort: plain
// values, each of its own type, with no prefab and nothing observed.
type layout struct {
	kind   *kind
	stores []*Store
}

func (l *layout) fits(values []any) bool {
	if len(values) != len(l.stores) {
		return false
	}
	for i, s := range l.stores {
		if unpack(&values[i]).word != s.Type.word || s.Changes != nil {
			return false
		}
	}
	return l.kind != nil
}

func (sc *Scope) spawnAnew(values []any) ID {
	w := sc.World
	sc.parts = w.resolve(sc.parts[:0], values, 0)
	k := w.kindOf(kindID(sc.parts))
	if !slices.ContainsFunc(sc.parts, func(s *Store) bool { return s == nil || s.observed() || !s.Type.plain }) {
		sc.layout = layout{k, append(sc.layout.stores[:0], sc.parts...)}
	}
	id := w.reserve(k)
	if sc.deferred() {
		sc.spawned = append(sc.spawned, id)
		w.eachPart(sc.parts, values, func(s *Store, src unsafe.Pointer) { sc.queueAdd(s, id, src) })
		return id
	}
	w.activate(id)
	w.eachPart(sc.parts, values, func(s *Store, src unsafe.Pointer) { s.add(id, src) })
	w.settle()
	return id
}

func (sc *Scope) queueSpawn(kind uint64) ID {
	id := sc.World.reserve(sc.World.kindOf(kind))
	sc.spawned = append(sc.spawned, id)
	return id
}

// SpawnAll fills ids with new entities, as that many calls of Spawn would.
func (sc *Scope) SpawnAll(t *Task, ids []ID, values []any) {
	w := sc.World
	if sc.CatchUp(); t == nil && sc.state == active && !sc.deferred() {
		sc.parts = w.resolve(sc.parts[:0], values, 0)
		if !slices.ContainsFunc(sc.parts, func(s *Store) bool { return s != nil && s.observed() }) {
			for len(ids) > 0 {
				ids = ids[sc.spawnPage(ids, values):]
			}
		}
	}
	for i := range ids {
		ids[i] = sc.Spawn(t, values)
	}
}

// spawnPage spawns as many of ids as fit the next page, and returns the count.
func (sc *Scope) spawnPage(ids []ID, values []any) int {
	w := sc.World
	var got Mask
	count := w.reserveMany(w.kindOf(kindID(sc.parts)), ids, &got)
	n := ids[0].page()
	b := w.blocks[n]
	for i := range got {
		b.Alive[i] |= got[i]
	}
	b.live += count
	w.Len += count
	w.eachPart(sc.parts, values, func(s *Store, src unsafe.Pointer) {
		t, p := s.Type, s.makeRoom(n, count)
		s.open(p, &got)
		s.account(n)
		first := p.Rank(ids[0].slot())
		if !t.plain || p.Rank(ids[count-1].slot()) != first+count-1 {
			for _, id := range ids[:count] {
				t.adopt(t.At(p.Data, p.Rank(id.slot())), src)
			}
			return
		}
		t.put(t.At(p.Data, first), src)
		for done := 1; done < count; done *= 2 {
			t.move(p.Data, first+done, p.Data, first, min(done, count-done))
		}
	})
	return count
}

// Clone spawns a deep copy of id. It returns the zero ID if id is dead.
func (sc *Scope) Clone(t *Task, id ID) ID {
	w := sc.World
	if t == nil {
		sc.require(Spawning{}, id)
	}
	if !w.Alive(id) {
		return ID{}
	}
	if t != nil {
		return t.provisional(opClone, id, 0)
	}
	sc.parts = sc.parts[:0]
	for _, s := range w.blocks[id.page()].tenants {
		if s.Find(id) != nil {
			sc.parts = append(sc.parts, s)
		}
	}
	// Tenants are in an order left by history, which must not show.
	slices.SortFunc(sc.parts, func(a, b *Store) int { return a.compare(b) })
	clone := sc.queueSpawn(kindID(sc.parts))
	for _, s := range sc.parts {
		sc.queueAdd(s, clone, s.value(id))
	}
	if !sc.deferred() {
		sc.Apply()
	}
	return clone
}
