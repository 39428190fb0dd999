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
	before [4]uint64 // 16 bits per word of Mask: how many values precede it
	Mask   Mask

	buf unsafe.Pointer
	off int // of Data in buf, in values
	cap int

	gained int // values that the store's Len does not count yet
	leaf   Hash
	saved  *Page // the checkpoints' copy, if its version is still this page's
	refs   int   // of such a copy: how many checkpoints hold it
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

// later has, for each word of a mask, a 1 in the lane of every word after it.
var later = func() (table [maskWords][maskWords / 4]uint64) {
	for w := range table {
		for after := w + 1; after < maskWords; after++ {
			table[w][after/4] |= 1 << (after % 4 * 16)
		}
	}
	return table
}()

// mark adds an absent slot to the mask and the counts.
func (p *Page) mark(slot uint32) {
	p.Mask.set(slot)
	b, d := &p.before, &later[slot>>6%maskWords]
	b[0], b[1], b[2], b[3], p.N = b[0]+d[0], b[1]+d[1], b[2]+d[2], b[3]+d[3], p.N+1
}

// unmark undoes mark.
func (p *Page) unmark(slot uint32) {
	p.Mask.unset(slot)
	b, d := &p.before, &later[slot>>6%maskWords]
	b[0], b[1], b[2], b[3], p.N = b[0]-d[0], b[1]-d[1], b[2]-d[2], b[3]-d[3], p.N-1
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

// insert opens a place for a slot that is absent, and returns its address.
func (h *heap) insert(p *Page, slot uint32) unsafe.Pointer {
	t, r := h.typ, p.Rank(slot)
	if p.N == p.cap {
		h.resize(p, roomFor(p.N+1), 0)
	}
	free := p.cap - p.N
	// If the nearer end has no room, share the room out again: a run of
	// insertions at that end then moves the page only a few times.
	if r == p.N && p.off == free {
		h.resize(p, p.cap, free/4)
	} else if r < p.N/8 && p.off == 0 {
		h.resize(p, p.cap, free-free/4)
	}
	if p.off == free || p.off > 0 && r < p.N/2 {
		t.move(p.buf, p.off-1, p.buf, p.off, r)
		p.off--
		p.Data = t.At(p.buf, p.off)
	} else {
		t.move(p.Data, r+1, p.Data, r, p.N-r)
	}
	p.mark(slot)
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
	p.unmark(slot)
	h.trim(p)
}
