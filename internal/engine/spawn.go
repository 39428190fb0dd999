package engine

import (
	"fmt"
	"math/bits"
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

func (sc *Scope) mustBeActive(id ID) {
	if sc.state != active {
		panic(sc.Refusal(Spawning{}, id))
	}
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
	sc.mustBeActive(ID{})
	sc.parts = w.resolve(sc.parts[:0], values, 0)
	if sc.deferred() {
		id := sc.queueSpawn(kindID(sc.parts))
		w.eachPart(sc.parts, values, func(s *Store, src unsafe.Pointer) { sc.queueAdd(s, id, src) })
		return id
	}
	id := w.reserve(w.kindOf(kindID(sc.parts)))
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
	if t == nil && sc.state == active && !sc.deferred() {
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
		t, p := s.Type, s.open(n, &got)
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
		sc.mustBeActive(id)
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

// Despawn ends id, now or when the scope ends.
func (sc *Scope) Despawn(t *Task, id ID) {
	w := sc.World
	switch {
	case t != nil:
		t.log(opDespawn, nil, id, nil)
	case sc.state != active:
		panic(sc.Refusal(Spawning{}, id))
	case sc.deferred():
		sc.despawns = append(sc.despawns, id)
	case w.observed():
		w.doomed = append(w.doomed, id)
		w.bury()
	case w.Alive(id):
		tenants := w.blocks[id.page()].tenants
		for i := len(tenants) - 1; i >= 0; i-- { // backwards, as remove may drop a tenant
			tenants[i].remove(id)
		}
		w.release(id)
	}
}

// observed reports whether a despawn can have consequences for others.
func (w *World) observed() bool {
	for _, r := range w.relations {
		if r.store.Len > 0 {
			return true
		}
	}
	return w.watched > 0
}

// settle finishes a round of changes: it despawns the doomed, and only then,
// with the world whole, reports a link that was refused.
func (w *World) settle() {
	if len(w.doomed) > 0 {
		w.bury()
	}
	if err := w.refused; err != nil {
		w.refused = nil
		panic(err)
	}
}

// bury despawns the doomed in order, and after them those that die with them.
// The list is its own work queue, so a chain of any depth needs no stack.
func (w *World) bury() {
	observed := w.observed()
	for i := 0; i < len(w.doomed); i++ {
		id := w.doomed[i]
		if !w.Alive(id) {
			continue
		}
		if observed {
			w.notify(id)
		}
		w.release(id)
		if n := id.page(); !w.graves.Contains(n) {
			w.graves.Set(n)
		}
	}
	w.doomed = w.doomed[:0]
	w.sweep()
}

func (w *World) notify(id ID) {
	tenants := w.blocks[id.page()].tenants
	for i := len(tenants) - 1; i >= 0; i-- {
		if s := tenants[i]; s.observed() {
			s.remove(id)
		}
	}
	for _, r := range w.relations {
		r.targetDied(id)
	}
}

// sweep removes the values of despawned entities, one pass per page.
func (w *World) sweep() {
	for i, word := range w.graves {
		for ; word != 0; word &= word - 1 {
			n := uint32(i<<6 + bits.TrailingZeros64(word))
			b := w.blocks[n]
			var dead Mask
			for k := range dead {
				dead[k] = ^b.Alive[k]
			}
			for k := len(b.tenants) - 1; k >= 0; k-- {
				b.tenants[k].cut(n, &dead)
			}
		}
		w.graves[i] = 0
	}
}
