package engine

import (
	"math/bits"
	"slices"
	"unsafe"
)

// An edit is a queued add or remove.
type edit struct {
	id    ID
	value int32 // index in the store's queued list, or removal
}

const removal = -1

// merger is scratch space for applying edits.
type merger struct {
	sorted []edit
	starts []int32
	source [PageSize]int32 // by slot: which queued value goes there
}

// applyEdits empties the store's queue, changing each page once.
func (s *Store) applyEdits() {
	w := s.world
	if s.observed() {
		for _, e := range s.edits {
			if e.value == removal {
				s.remove(e.id)
			} else if w.Alive(e.id) {
				s.add(e.id, s.Type.At(s.queued.Data, int(e.value)))
			}
		}
	} else {
		for edits := w.merger.byPage(s.edits, len(w.blocks)); len(edits) > 0; {
			edits = s.applyPage(edits, &w.merger.source)
		}
	}
	s.edits = s.edits[:0]
	s.queued.reset(s.Type)
	s.tidy()
}

// byPage returns the edits grouped by page, each group in its original order.
func (m *merger) byPage(edits []edit, pages int) []edit {
	i := 1
	for i < len(edits) && edits[i-1].id.page() <= edits[i].id.page() {
		i++
	}
	if i >= len(edits) {
		return edits
	}
	m.starts = slices.Grow(m.starts[:0], pages+1)[:pages+1]
	clear(m.starts)
	for _, e := range edits {
		m.starts[e.id.page()+1]++
	}
	for n := range pages {
		m.starts[n+1] += m.starts[n]
	}
	m.sorted = slices.Grow(m.sorted[:0], len(edits))[:len(edits)]
	for _, e := range edits {
		m.sorted[m.starts[e.id.page()]] = e
		m.starts[e.id.page()]++
	}
	return m.sorted
}

// applyPage applies the leading edits that share a page, and returns the rest.
func (s *Store) applyPage(edits []edit, source *[PageSize]int32) []edit {
	n := edits[0].id.page()
	alive, gens := &s.world.blocks[n].Alive, s.world.Gens(n)
	var put, cut Mask
	i := 0
	for ; i < len(edits) && edits[i].id.page() == n; i++ {
		e := edits[i]
		switch slot := e.id.slot(); {
		case gens[slot] != e.id.Gen:
		case e.value == removal:
			cut.set(slot)
			source[slot] = removal
		default:
			put.set(slot)
			source[slot] = e.value
		}
	}
	var cuts, puts uint64
	for w := range put {
		for both := put[w] & cut[w]; both != 0; both &= both - 1 { // the later edit wins
			if slot := uint32(w<<6 + bits.TrailingZeros64(both)); source[slot] == removal {
				put.unset(slot)
			} else {
				cut.unset(slot)
			}
		}
		put[w] &= alive[w]
		cuts, puts = cuts|cut[w], puts|put[w]
	}
	if cuts != 0 {
		s.cut(n, &cut)
	}
	if puts != 0 {
		s.fill(s.open(n, &put), &put, s.queued.Data, source)
	}
	return edits[i:]
}

// fill moves values into the slots of put, a run at a time.
func (s *Store) fill(p *Page, put *Mask, values unsafe.Pointer, source *[PageSize]int32) {
	t := s.Type
	if t.size == 0 {
		return
	}
	for w, word := range put {
		for word != 0 {
			first := uint32(bits.TrailingZeros64(word))
			length := uint32(bits.TrailingZeros64(^(word >> first)))
			word &^= (1<<length - 1) << first
			slot := uint32(w<<6) + first
			from, to := source[slot:slot+length], p.Rank(slot)
			for len(from) > 0 {
				k := 1
				for k < len(from) && from[k] == from[0]+int32(k) {
					k++
				}
				t.move(p.Data, to, values, int(from[0]), k)
				from, to = from[k:], to+k
			}
		}
	}
}

// cut removes the values in the given slots of page n, in one pass.
func (s *Store) cut(n uint32, slots *Mask) {
	p := s.Page(n)
	if p == nil {
		return
	}
	var gone Mask
	var some, left uint64
	for w := range gone {
		gone[w] = p.Mask[w] & slots[w]
		some, left = some|gone[w], left|p.Mask[w]&^gone[w]
	}
	if some == 0 {
		return
	}
	if s.peak = max(s.peak, s.Len); left == 0 {
		s.detach(n)
		return
	}
	t, to, from := s.Type, 0, 0
	for slot := range gone.Slots() {
		r := p.Rank(slot)
		if to != from {
			t.move(p.Data, to, p.Data, from, r-from)
		}
		to, from = to+r-from, r+1
	}
	t.move(p.Data, to, p.Data, from, p.N-from)
	t.forget(p.Data, p.N-(from-to), from-to)
	s.Len -= from - to
	for w := range gone {
		p.Mask[w] &^= gone[w]
	}
	p.recount()
	p.Touch()
	s.heap.trim(p)
}

// open makes room in page n for the given slots, in one pass. The caller must
// then set their values.
func (s *Store) open(n uint32, slots *Mask) *Page {
	p := s.Page(n)
	if p == nil {
		p = s.attach(n, slots.Count())
	}
	var fresh Mask
	for w := range fresh {
		fresh[w] = slots[w] &^ p.Mask[w]
	}
	shift := fresh.Count()
	s.Len += shift
	if p.N+shift > p.cap {
		s.heap.resize(p, roomFor(p.N+shift), 0)
	} else if p.off+p.N+shift > p.cap {
		s.heap.resize(p, p.cap, 0)
	}
	for w, end := maskWords-1, p.N; w >= 0 && end > 0; w-- {
		for word := fresh[w]; word != 0; shift-- {
			bit := 63 - bits.LeadingZeros64(word)
			word &^= 1 << bit
			r := p.Rank(uint32(w<<6 + bit))
			s.Type.move(p.Data, r+shift, p.Data, r, end-r)
			end = r
		}
	}
	for w := range fresh {
		p.Mask[w] |= fresh[w]
	}
	p.recount()
	p.Touch()
	return p
}
