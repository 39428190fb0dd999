package engine

import (
	"slices"
	"strings"
	"unsafe"

	"github.com/kelindar/bitmap"
)

// A Store holds every value of one component. A resource is a store too, with
// its one value in slot 0 of page 0, so that hashes, checkpoints and checked
// mode treat both alike.
type Store struct {
	Pages []*Page // by page number; nil where the store has no value
	// Shared is set while a parallel loop writes the store, when looking up
	// another entity's value would be a race.
	Shared bool
	Section
	Len      int
	Relation *Relation // nil unless the component is a link
	Changes  *Stream   // nil unless a system watches the component

	world    *World
	id       int
	kind     uint64 // this component's share of a page's kind
	occupied bitmap.Bitmap
	heap     heap
	peak     int // the largest Len since the store was last repacked

	edits  []edit // queued by the one scope that may write the store
	queued List
}

// Page returns the page with that number, or nil.
func (s *Store) Page(n uint32) *Page {
	if uint(n) < uint(len(s.Pages)) {
		return s.Pages[n]
	}
	return nil
}

// Find returns the page that holds id's value, or nil if it has none.
func (s *Store) Find(id ID) *Page {
	if p := s.Page(id.page()); p != nil && p.Mask.Has(id.Index) && s.world.gens[id.Index] == id.Gen {
		return p
	}
	return nil
}

// value returns the address of id's value, or nil.
func (s *Store) value(id ID) unsafe.Pointer {
	if p := s.Find(id); p != nil {
		return s.Type.At(p.Data, p.Rank(id.Index))
	}
	return nil
}

// attach gives the store an empty page n with room for size values.
func (s *Store) attach(n uint32, size int) *Page {
	if grow := int(n) + 1 - len(s.Pages); grow > 0 {
		s.Pages = append(s.Pages, make([]*Page, grow)...)
	}
	p := s.heap.newPage(size)
	s.Pages[n] = p
	s.occupied.Set(n)
	if s.Class == Component {
		b := s.world.blocks[n]
		b.tenants = append(b.tenants, s)
	}
	return p
}

// detach drops page n with its values. It moves the block's last tenant into
// this store's place.
func (s *Store) detach(n uint32) {
	s.Len -= s.Pages[n].N
	s.heap.freePage(s.Pages[n])
	s.Pages[n] = nil
	s.occupied.Remove(n)
	s.summed = false
	b := s.world.blocks[n]
	last := len(b.tenants) - 1
	b.tenants[slices.Index(b.tenants, s)] = b.tenants[last]
	b.tenants = b.tenants[:last]
}

// place returns the address for the value of a living entity, making room if
// it has none.
func (s *Store) place(id ID) (dst unsafe.Pointer, added bool) {
	n := id.page()
	p := s.Page(n)
	if p == nil {
		size := 1
		if prev := s.Page(n - 1); prev != nil {
			size = prev.N // a store that fills one page tends to fill the next
		}
		p = s.attach(n, size)
	}
	p.Touch()
	if p.Mask.Has(id.Index) {
		return s.Type.At(p.Data, p.Rank(id.Index)), false
	}
	s.Len++
	return s.heap.insert(p, id.slot()), true
}

// push is add for a new entity, of a plain type that nobody observes. It is
// quick when the entity is the last in its page, as when a world is populated.
func (s *Store) push(id ID, src unsafe.Pointer) {
	if p := s.Page(id.page()); p != nil && p.off+p.N < p.cap && p.Rank(id.Index) == p.N {
		dst := s.Type.At(p.Data, p.N)
		p.mark(id.Index)
		p.Touch()
		s.Len++
		s.Type.put(dst, src)
	} else {
		s.add(id, src)
	}
}

// add gives a living entity a copy of *src at once.
func (s *Store) add(id ID, src unsafe.Pointer) {
	if s.Relation != nil && !s.Relation.link(id, *(*ID)(src)) {
		return
	}
	dst, added := s.place(id)
	s.Type.adopt(dst, src)
	if added && s.Changes != nil {
		s.Changes.record(id, dst, true)
	}
}

// remove takes id's value, if it has one, at once.
func (s *Store) remove(id ID) {
	p := s.Find(id)
	if p == nil {
		return
	}
	if s.Relation != nil {
		s.Relation.unlink(id.Index, *(*ID)(s.value(id)))
	}
	if s.Changes != nil {
		s.Changes.record(id, s.value(id), false)
	}
	if s.peak = max(s.peak, s.Len); p.N == 1 {
		s.detach(id.page())
		return
	}
	p.Touch()
	s.Len--
	s.heap.remove(p, id.slot())
}

// observed reports whether each single change to the store has consequences,
// so that changes cannot be merged page by page.
func (s *Store) observed() bool { return s.Relation != nil || s.Changes != nil }

// compare orders stores by name, which unlike registration order is content.
func (s *Store) compare(other *Store) int { return strings.Compare(s.Name, other.Name) }
