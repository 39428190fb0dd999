package engine

import (
	"fmt"
	"unsafe"
)

// A Handle is one scope's access to one store.
type Handle struct {
	Store *Store
	Scope *Scope
	Write bool
}

type handleKey struct {
	store *Store
	write bool
}

// Handle declares access to a store.
func (sc *Scope) Handle(s *Store, write bool) *Handle {
	sc.Use(&s.Section, write)
	if write && s.Relation != nil && s.Relation.Cascade {
		sc.UseEntities() // a link to a dead entity despawns its source
	}
	h := sc.handles[handleKey{s, write}]
	if h == nil {
		h = &Handle{Store: s, Scope: sc, Write: write}
		sc.handles[handleKey{s, write}] = h
	}
	return h
}

// Column returns where a cursor keeps the handle's values. It depends on the
// store alone, so no mix-up of handles can confuse two types.
func (h *Handle) Column() uintptr { return uintptr(h.column()) * unsafe.Sizeof(Column{}) }

func (h *Handle) column() int {
	if h.Write {
		return 2*h.Store.id + 1
	}
	return 2 * h.Store.id
}

// Refusal explains why the scope may not touch what, on behalf of entity id if
// that is not zero.
func (sc *Scope) Refusal(what fmt.Stringer, id ID) error {
	subject := what.String()
	if id != (ID{}) {
		subject += " of entity " + id.String()
	}
	_, spawning := what.(Spawning)
	section, _ := what.(*Section)
	switch {
	case sc.state == parallel && section != nil && section.Class == Resource:
		return fmt.Errorf("ecs: %s: a parallel loop may only write its own page; add to a schedule.Reducer, and store its result in a later Run step", subject)
	case sc.state == parallel:
		return fmt.Errorf("ecs: %s: a parallel loop may only write its own page, through At or Span, and queue changes, through In(page)", subject)
	case sc.IsHost() && spawning:
		return fmt.Errorf("ecs: %s: undeclared access: a system used the world, or Commands made for the host; use ecs.NewCommands(sys) instead", subject)
	case sc.IsHost():
		return fmt.Errorf("ecs: %s: undeclared access: a system used a handle or query made for the host; make one from the system instead", subject)
	case sc.World.Host.Active():
		return fmt.Errorf("ecs: %s: a handle or query of system %q was used outside it; make one from the world instead", subject, sc.Name)
	}
	return fmt.Errorf("ecs: %s: undeclared access: the handle or query belongs to system %q; make one from this system instead", subject, sc.Name)
}

// Refusal explains why the handle cannot look up id now.
func (h *Handle) Refusal(id ID) error {
	s := h.Store
	switch {
	case h.Scope.Running() && s.Shared:
		return fmt.Errorf("ecs: %v of entity %v: look-up in a parallel loop that writes this component, so the result would depend on timing; write to a second component, or split the loop in two", &s.Section, id)
	case h.Scope.Active() && s.Relation != nil:
		return fmt.Errorf("ecs: %v: a link cannot be changed in place; read it with a Reader and set it with Add", &s.Section)
	}
	return h.Scope.Refusal(&s.Section, id)
}

// Read returns the address of id's value, or nil.
func (h *Handle) Read(id ID) unsafe.Pointer {
	s := h.Store
	if h.Scope.state > parallel || s.Shared {
		return h.admit(id, false)
	}
	if p := s.Page(id.page()); p != nil && s.world.gens[id.Index] == id.Gen {
		if p.N == PageSize {
			return s.Type.At(p.Data, int(id.slot()))
		}
		if p.Mask.Has(id.Index) {
			return s.Type.At(p.Data, p.Rank(id.Index))
		}
	}
	return nil
}

// Edit is Read for a caller that may write the value.
func (h *Handle) Edit(id ID) unsafe.Pointer {
	s := h.Store
	if h.Scope.state != active || s.Relation != nil {
		return h.admit(id, true)
	}
	if p := s.Find(id); p != nil {
		p.Touch()
		return s.Type.At(p.Data, p.Rank(id.Index))
	}
	return nil
}

// Has reports whether id has a value. Only the mask is read, so a parallel loop
// that writes the store may ask.
func (h *Handle) Has(id ID) bool {
	if h.Scope.CatchUp(); !h.Scope.Running() {
		panic(h.Refusal(id))
	}
	return h.Store.Find(id) != nil
}

// admit repeats a look-up for a host that was behind, and refuses any other.
func (h *Handle) admit(id ID, write bool) unsafe.Pointer {
	if h.Scope.state != behind {
		panic(h.Refusal(id))
	}
	if h.Scope.catchUp(); write {
		return h.Edit(id)
	}
	return h.Read(id)
}

// Add gives id a copy of *src, now or when the scope ends. A dead entity is
// left alone.
func (h *Handle) Add(t *Task, id ID, src unsafe.Pointer) {
	sc, s := h.Scope, h.Store
	if t != nil {
		t.log(opAdd, &s.Section, id, src)
	} else if sc.require(&s.Section, id); sc.deferred() {
		sc.queueAdd(s, id, src)
	} else if sc.World.Alive(id) {
		s.add(id, src)
		sc.World.settle()
	}
}

// Remove takes id's value, now or when the scope ends.
func (h *Handle) Remove(t *Task, id ID) {
	sc, s := h.Scope, h.Store
	if t != nil {
		t.log(opRemove, &s.Section, id, nil)
	} else if sc.require(&s.Section, id); sc.deferred() {
		sc.queue(s, id, removal)
	} else {
		s.remove(id)
	}
}

func (sc *Scope) queueAdd(s *Store, id ID, src unsafe.Pointer) {
	t, l := s.Type, &s.queued
	if !sc.queue(s, id, int32(l.Len)) {
		return
	}
	if !t.plain || l.Len == l.cap {
		t.adopt(l.push(t), src)
		return
	}
	l.Len++
	t.put(t.At(l.Data, l.Len-1), src)
}

func (sc *Scope) queue(s *Store, id ID, value int32) bool {
	if uint(id.Index) >= uint(len(sc.World.gens)) {
		return false
	}
	if len(s.edits) == 0 {
		sc.edited = append(sc.edited, s)
	}
	s.edits = append(s.edits, edit{id, value})
	return true
}

// AddAll is Add for every entity that q matches, or Remove if src is nil.
func (h *Handle) AddAll(t *Task, q *Query, src unsafe.Pointer) {
	h.Scope.each(t, q, func(id ID) {
		if src == nil {
			h.Remove(t, id)
		} else {
			h.Add(t, id, src)
		}
	})
}

// DespawnAll is Despawn for every entity that q matches.
func (sc *Scope) DespawnAll(t *Task, q *Query) {
	sc.each(t, q, func(id ID) { sc.Despawn(t, id) })
}

// each calls fn for the entities that q matches, as one loop: the host's
// changes wait for its end.
func (sc *Scope) each(t *Task, q *Query, fn func(ID)) {
	if t == nil {
		sc.require(q, ID{})
	}
	sc.beginLoop()
	defer sc.endLoop()
	q.Matches(func(n uint32, mask Mask, _ int) bool {
		for slot := range mask.Slots() {
			fn(sc.World.At(n<<PageBits | slot))
		}
		return true
	})
}
