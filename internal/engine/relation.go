package engine

import (
	"fmt"
	"slices"

	"github.com/google/btree"
)

// A Relation makes a store's values links to other entities. It keeps the
// reverse index, which is derived from the store and is not state.
type Relation struct {
	Cascade bool // a source dies with its target, rather than losing the link
	Acyclic bool

	store   *Store
	sources *btree.BTreeG[uint64] // target index << 32 | source index
}

// NewRelation registers a component whose values are IDs.
func (w *World) NewRelation(name string, t *Type, cascade, acyclic bool) {
	s := w.NewStore(Component, name, t)
	s.Relation = &Relation{Cascade: cascade, Acyclic: acyclic, store: s, sources: btree.NewOrderedG[uint64](32)}
	w.relations = append(w.relations, s.Relation)
	slices.SortFunc(w.relations, func(a, b *Relation) int { return a.store.compare(b.store) })
}

func linkKey(source uint32, target ID) uint64 { return uint64(target.Index)<<32 | uint64(source) }

// link prepares for source's value to become target. If the target is dead it
// acts as if it had just died, and returns false.
func (r *Relation) link(source, target ID) bool {
	s := r.store
	if !s.world.Alive(target) {
		if r.Cascade && target != (ID{}) {
			s.world.doomed = append(s.world.doomed, source)
		} else {
			s.remove(source)
		}
		return false
	}
	if r.Acyclic && r.reaches(target, source) {
		if s.world.refused == nil {
			s.world.refused = fmt.Errorf("ecs: %v: entity %v cannot be a child of %v, as that would make a cycle; remove the link between them first", &s.Section, source, target)
		}
		return false
	}
	if old := s.value(source); old != nil {
		r.unlink(source.Index, *(*ID)(old))
	}
	r.sources.ReplaceOrInsert(linkKey(source.Index, target))
	return true
}

func (r *Relation) unlink(source uint32, target ID) { r.sources.Delete(linkKey(source, target)) }

// reaches reports whether following links from id leads to ancestor.
func (r *Relation) reaches(id, ancestor ID) bool {
	// Nothing leads to a leaf: this keeps building a long chain linear.
	if _, ok := r.next(ancestor, 0); !ok {
		return id == ancestor
	}
	for id != ancestor {
		up := r.store.value(id)
		if up == nil {
			return false
		}
		id = *(*ID)(up)
	}
	return true
}

// next returns target's first source whose index is at least from.
func (r *Relation) next(target ID, from uint32) (source ID, ok bool) {
	r.sources.AscendGreaterOrEqual(linkKey(from, target), func(key uint64) bool {
		if ok = uint32(key>>32) == target.Index; ok {
			source = r.store.world.At(uint32(key))
		}
		return false
	})
	return source, ok
}

// Source returns the first entity linked to target whose index is at least
// from. Seeking afresh for each one lets the host change links as it goes.
func (h *Handle) Source(target ID, from uint32) (ID, bool) {
	s := h.Store
	switch {
	case !h.Scope.Running():
		panic(h.Refusal(target))
	case s.Relation == nil:
		panic(fmt.Errorf("ecs: %v is not a relation; declare it with RegisterRelation", &s.Section))
	case !s.world.Alive(target):
		return ID{}, false
	}
	return s.Relation.next(target, from)
}

func (r *Relation) targetDied(target ID) {
	w := r.store.world
	for source, ok := r.next(target, 0); ok; source, ok = r.next(target, source.Index+1) {
		if r.Cascade {
			w.doomed = append(w.doomed, source)
		} else {
			r.store.remove(source)
		}
	}
}

// reindex brings the index from page n being old to its being fresh. Either may
// be nil.
func (r *Relation) reindex(n uint32, old, fresh *Page) {
	target := func(p *Page, slot uint32) (ID, bool) {
		if p == nil || !p.Mask.Has(slot) {
			return ID{}, false
		}
		return *(*ID)(r.store.Type.At(p.Data, p.Rank(slot))), true
	}
	for slot := range uint32(PageSize) {
		was, had := target(old, slot)
		is, has := target(fresh, slot)
		if was == is {
			continue
		}
		if had {
			r.unlink(n<<PageBits|slot, was)
		}
		if has {
			r.sources.ReplaceOrInsert(linkKey(n<<PageBits|slot, is))
		}
	}
}
