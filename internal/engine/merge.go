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

// merger is scratch space for applying edits and despawns.
type merger struct {
	sorted []edit
	starts []int32
	store  *Store
	groups [][]edit // of that store's edits, one per page

	mergePage, sweepPage func(worker, i int)
}

func (m *merger) init(w *World) {
	m.mergePage = func(worker, i int) { m.store.merge(m.groups[i], &w.tasks[worker].source) }
	m.sweepPage = func(_, i int) { w.sweepPage(w.graves[i]) }
}

// eachPage runs a task for each of n pages, on the workers if that pays.
func (w *World) eachPage(n int, task func(worker, i int)) {
	const worthWorkers = 16
	if n >= worthWorkers {
		w.Pool.Run(n, task)
		return
	}
	for i := range n {
		task(0, i)
	}
}

// applyEdits empties the store's queue.
func (s *Store) applyEdits() {
	if s.observed() {
		for _, e := range s.edits {
			if e.value == removal {
				s.remove(e.id)
			} else if s.world.Alive(e.id) {
				s.add(e.id, s.Type.At(s.queued.Data, int(e.value)))
			}
		}
	} else {
		s.mergeEdits()
	}
	s.edits = s.edits[:0]
	s.queued.reset(s.Type)
	s.tidy()
}

// mergeEdits changes each page once. Memory is found before and settled after,
// so that the pages themselves can be merged side by side.
func (s *Store) mergeEdits() {
	w := s.world
	m := &w.merger
	m.store, m.groups = s, slices.Grow(m.groups[:0], len(w.blocks))
	for edits := m.byPage(s.edits, len(w.blocks)); len(edits) > 0; {
		n, i, adds := edits[0].id.page(), 0, 0
		for ; i < len(edits) && edits[i].id.page() == n; i++ {
			adds += int(uint32(^edits[i].value) >> 31) // 1 unless it is a removal
		}
		if s.makeRoom(n, adds) != nil {
			m.groups = append(m.groups, edits[:i])
		}
		edits = edits[i:]
	}
	w.eachPage(len(m.groups), m.mergePage)
	for _, group := range m.groups {
		s.account(group[0].id.page())
	}
}

// makeRoom returns page n with room for up to adds more values, or nil if the
// store has no such page and needs none.
func (s *Store) makeRoom(n uint32, adds int) *Page {
	p, most := s.Page(n), s.world.blocks[n].live
	if adds = min(adds, most); p == nil && adds > 0 {
		return s.attach(n, adds)
	}
	if p != nil && min(p.N+adds, most) > p.cap {
		s.heap.resize(p, roomFor(min(p.N+adds, most)), 0)
	}
	return p
}

// account brings the store up to date with page n after cut and open.
func (s *Store) account(n uint32) {
	p := s.Pages[n]
	s.peak = max(s.peak, s.Len)
	if s.Len, p.gained = s.Len+p.gained, 0; p.N == 0 {
		s.detach(n)
	} else {
		s.heap.trim(p)
	}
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

// merge applies the edits of one page. source is scratch, for which queued value
// goes in each slot.
func (s *Store) merge(edits []edit, source *[PageSize]int32) {
	n := edits[0].id.page()
	alive, gens := &s.world.blocks[n].Alive, s.world.Gens(n)
	var put, cut Mask
	for _, e := range edits {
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
		s.cut(s.Pages[n], &cut)
	}
	if puts != 0 {
		s.open(s.Pages[n], &put)
		s.fill(s.Pages[n], &put, s.queued.Data, source)
	}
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

// cut removes the values in the given slots of p, in one pass. It touches
// nothing outside the page, and so leaves the rest to account.
func (s *Store) cut(p *Page, slots *Mask) {
	var gone Mask
	var some, left uint64
	for w := range gone {
		gone[w] = p.Mask[w] & slots[w]
		some, left = some|gone[w], left|p.Mask[w]&^gone[w]
	}
	if some == 0 {
		return
	}
	t, to, from := s.Type, 0, p.N
	if left != 0 {
		from = 0
		for slot := range gone.Slots() {
			r := p.Rank(slot)
			if to != from {
				t.move(p.Data, to, p.Data, from, r-from)
			}
			to, from = to+r-from, r+1
		}
		t.move(p.Data, to, p.Data, from, p.N-from)
	}
	t.forget(p.Data, p.N-(from-to), from-to)
	p.gained -= from - to
	for w := range gone {
		p.Mask[w] &^= gone[w]
	}
	p.recount()
	p.Touch()
}

// open is the reverse of cut, for a page that has the room. The caller must then
// set the values in the slots.
func (s *Store) open(p *Page, slots *Mask) {
	var fresh Mask
	for w := range fresh {
		fresh[w] = slots[w] &^ p.Mask[w]
	}
	shift := fresh.Count()
	if p.gained += shift; p.off+p.N+shift > p.cap {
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
}
