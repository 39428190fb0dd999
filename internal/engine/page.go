package engine

import (
	"math/bits"
	"unsafe"
)

// A Page holds one store's values for PageSize entity indices, packed in ID
// order. The values float inside their buffer, so that an insertion or removal
// moves the shorter side, and none at all at either end.
type Page struct {
	Data unsafe.Pointer // the first value
	N    int
	stamp
	before [maskWords / 4]uint64 // 16 bits per word of Mask: how many values precede it
	Mask   Mask

	buf   unsafe.Pointer
	off   int // of Data in buf, in values
	class int // index of buf's capacity in capacities

	leaf  Hash
	saved *Page // the checkpoints' copy, if its version is still this page's
	refs  int   // of such a copy: how many checkpoints hold it
}

// A stamp caches what is known of a page's content. A write clears it.
type stamp struct {
	version uint64 // if not 0, equal versions mean equal content
	hashed  bool   // the leaf hash is current
}

// Touch records that the page's values may change.
func (p *Page) Touch() { p.stamp = stamp{} }

// Rank returns the number of values in slots below slot.
func (p *Page) Rank(slot uint32) int {
	w := slot >> 6 % maskWords
	return int(uint16(p.before[w>>2]>>(w&3*16))) + bits.OnesCount64(p.Mask[w]&(1<<(slot&63)-1))
}

// tally adds delta, 1 or -1, to the count of every word after slot's.
func (p *Page) tally(slot uint32, delta int) {
	const lanes = 0x0001_0001_0001_0001
	w := slot >> 6 % maskWords
	p.before[w>>2] += uint64(delta) * (uint64(lanes&^1) << (w & 3 * 16))
	for q := w>>2 + 1; q < maskWords/4; q++ {
		p.before[q] += uint64(delta) * lanes
	}
	p.N += delta
}

// recount derives the counts from the mask.
func (p *Page) recount() {
	n := 0
	for q := range p.before {
		m := p.Mask[q*4:][:4]
		n1 := n + bits.OnesCount64(m[0])
		n2 := n1 + bits.OnesCount64(m[1])
		n3 := n2 + bits.OnesCount64(m[2])
		p.before[q] = uint64(n) | uint64(n1)<<16 | uint64(n2)<<32 | uint64(n3)<<48
		n = n3 + bits.OnesCount64(m[3])
	}
	p.N = n
}

// capacities are the sizes of page buffers, in values.
var capacities = [...]int{2, 8, PageSize / 16, PageSize / 8, PageSize / 4, PageSize * 3 / 8, PageSize / 2, PageSize * 3 / 4, PageSize}

func classFor(n int) int {
	class := 0
	for capacities[class] < n {
		class++
	}
	return class
}

// A heap recycles one store's pages and buffers, so that a steady tick
// allocates nothing. It keeps a bounded share of spare memory.
type heap struct {
	typ     *Type
	pages   []*Page
	buffers [len(capacities)][]unsafe.Pointer
	used    int // capacity of the buffers in use, in values
	spare   int
}

func (h *heap) take(class int) unsafe.Pointer {
	h.used += capacities[class]
	free := h.buffers[class]
	if len(free) == 0 {
		return h.typ.alloc(capacities[class])
	}
	buf := free[len(free)-1]
	free[len(free)-1] = nil
	h.buffers[class] = free[:len(free)-1]
	h.spare -= capacities[class]
	return buf
}

// give takes p's buffer back.
func (h *heap) give(p *Page) {
	h.typ.forget(p.buf, p.off, p.N)
	n := capacities[p.class]
	h.used -= n
	if len(h.buffers[p.class]) < 2 || h.spare+n <= h.used/8 {
		h.buffers[p.class] = append(h.buffers[p.class], p.buf)
		h.spare += n
	}
}

// newPage returns an empty page with room for n values.
func (h *heap) newPage(n int) *Page {
	var p *Page
	if last := len(h.pages) - 1; last >= 0 {
		p, h.pages = h.pages[last], h.pages[:last]
	} else {
		p = new(Page)
	}
	p.class = classFor(n)
	p.buf = h.take(p.class)
	p.Data = p.buf
	return p
}

func (h *heap) freePage(p *Page) {
	h.give(p)
	*p = Page{}
	h.pages = append(h.pages, p)
}

// resize moves p's values to offset off in a buffer of the given class.
func (h *heap) resize(p *Page, class, off int) {
	t := h.typ
	if class == p.class {
		t.move(p.buf, off, p.buf, p.off, p.N)
		t.forget(p.buf, 0, off)
		t.forget(p.buf, off+p.N, p.off-off)
	} else {
		buf := h.take(class)
		t.move(buf, off, p.buf, p.off, p.N)
		h.give(p)
		p.buf, p.class = buf, class
	}
	p.off, p.Data = off, t.At(p.buf, off)
}

// trim shrinks a buffer that has become much too large. The slack left over
// keeps a page from changing size back and forth.
func (h *heap) trim(p *Page) {
	if p.N*3 < capacities[p.class] && p.class > 1 {
		if class := classFor(p.N + p.N/4); class < p.class {
			h.resize(p, class, 0)
		}
	}
}

// assign makes dst a deep copy of src.
func (h *heap) assign(dst, src *Page) {
	if room := capacities[dst.class]; room < src.N || room > 3*src.N+8 {
		h.give(dst)
		dst.class = classFor(src.N)
		dst.buf = h.take(dst.class)
	} else {
		h.typ.forget(dst.buf, dst.off, dst.N)
	}
	dst.off, dst.Data = 0, dst.buf
	dst.N, dst.stamp, dst.before, dst.Mask, dst.leaf = src.N, src.stamp, src.before, src.Mask, src.leaf
	h.typ.clone(dst.Data, src.Data, src.N)
}

// insert opens a place for a slot that is absent, and returns its address.
func (h *heap) insert(p *Page, slot uint32) unsafe.Pointer {
	t, r := h.typ, p.Rank(slot)
	if p.N == capacities[p.class] {
		h.resize(p, p.class+1, 0)
	}
	free := capacities[p.class] - p.N
	// If the nearer end has no room, share the room out again: a run of
	// insertions at that end then moves the page only a few times.
	if r == p.N && p.off == free {
		h.resize(p, p.class, free/4)
	} else if r < p.N/8 && p.off == 0 {
		h.resize(p, p.class, free-free/4)
	}
	if p.off == free || p.off > 0 && r < p.N/2 {
		t.move(p.buf, p.off-1, p.buf, p.off, r)
		p.off--
		p.Data = t.At(p.buf, p.off)
	} else {
		t.move(p.Data, r+1, p.Data, r, p.N-r)
	}
	p.Mask.set(slot)
	p.tally(slot, 1)
	return t.At(p.Data, r)
}

// remove closes the place of a slot that is present and not the only one.
func (h *heap) remove(p *Page, slot uint32) {
	t, r := h.typ, p.Rank(slot)
	if r < p.N/2 {
		t.move(p.Data, 1, p.Data, 0, r)
		t.forget(p.Data, 0, 1)
		p.off++
		p.Data = t.At(p.Data, 1)
	} else {
		t.move(p.Data, r, p.Data, r+1, p.N-r-1)
		t.forget(p.Data, p.N-1, 1)
	}
	p.Mask.unset(slot)
	p.tally(slot, -1)
	h.trim(p)
}
