package engine

import (
	"cmp"
	"slices"
	"unsafe"
	"weak"
)

// capacities are the usual sizes of page buffers, in values.
var capacities = [...]int{2, 8, PageSize / 16, PageSize / 8, PageSize / 4, PageSize * 3 / 8, PageSize / 2, PageSize * 3 / 4, PageSize}

const (
	// A loop over a store that outgrows the cache runs over twice as fast if
	// each page's values directly follow the last one's, since the CPU then
	// prefetches across them. So full buffers are cut from slabs of up to this many.
	slabPages = 256
	// A store smaller than this stays in the cache, and is never repacked.
	repackBytes = 1 << 20
)

func classFor(n int) int {
	class := 0
	for capacities[class] < n {
		class++
	}
	return class
}

// roomFor returns the least usual capacity that holds n values.
func roomFor(n int) int { return capacities[classFor(n)] }

// A heap recycles one store's pages and buffers, so that a steady tick
// allocates nothing.
type heap struct {
	typ     *Type
	pages   []*Page
	buffers [len(capacities)][]unsafe.Pointer
	used    int // capacity of the buffers in use, in values
	spare   int // capacity of the spare buffers below the full size
	// dropped holds the full buffers that the last repacking let go, highest first.
	// A store that grows again before they are collected need not wait for new memory.
	dropped weak.Pointer[[]unsafe.Pointer]
}

// take returns a buffer of one of the usual capacities.
func (h *heap) take(capacity int) unsafe.Pointer {
	free := &h.buffers[classFor(capacity)]
	h.used += capacity
	switch {
	case len(*free) > 0:
		if capacity < PageSize {
			h.spare -= capacity
		}
	case capacity < PageSize:
		return h.typ.alloc(capacity)
	default:
		count := min(1+h.used/PageSize/4, slabPages)
		if old := h.dropped.Value(); old != nil && len(*old) >= count {
			rest := len(*old) - count
			*free, *old = append(*free, (*old)[rest:]...), (*old)[:rest]
			break
		}
		slab := h.typ.slab(count * PageSize)
		for i := count - 1; i >= 0; i-- {
			*free = append(*free, h.typ.At(slab, i*PageSize))
		}
	}
	last := len(*free) - 1
	buf := (*free)[last]
	(*free)[last], *free = nil, (*free)[:last]
	return buf
}

// give takes p's buffer back. It keeps a full one, whose slab would stay in
// memory anyway, and a bounded share of the others.
func (h *heap) give(p *Page) {
	h.typ.forget(p.buf, p.off, p.N)
	h.used -= p.cap
	free := &h.buffers[classFor(p.cap)]
	if p.cap == PageSize {
		*free = append(*free, p.buf)
	} else if p.cap == roomFor(p.cap) && (len(*free) < 2 || h.spare+p.cap <= h.used/8) {
		*free, h.spare = append(*free, p.buf), h.spare+p.cap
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
	p.cap = roomFor(n)
	p.buf = h.take(p.cap)
	p.Data = p.buf
	return p
}

func (h *heap) freePage(p *Page) {
	h.give(p)
	*p = Page{}
	h.pages = append(h.pages, p)
}

// resize moves p's values to offset off in a buffer of the given capacity.
func (h *heap) resize(p *Page, capacity, off int) {
	t := h.typ
	if capacity == p.cap {
		t.move(p.buf, off, p.buf, p.off, p.N)
		t.forget(p.buf, 0, off)
		t.forget(p.buf, off+p.N, p.off-off)
	} else {
		buf := h.take(capacity)
		t.move(buf, off, p.buf, p.off, p.N)
		h.give(p)
		p.buf, p.cap = buf, capacity
	}
	p.off, p.Data = off, t.At(p.buf, off)
}

// trim shrinks a buffer that has become much too large. The slack left over
// keeps a page from changing size back and forth.
func (h *heap) trim(p *Page) {
	if p.N*3 < p.cap && p.cap > capacities[1] {
		if capacity := roomFor(p.N + p.N/4); capacity < p.cap {
			h.resize(p, capacity, 0)
		}
	}
}

// assign makes dst a deep copy of src.
func (h *heap) assign(dst, src *Page) {
	if dst.cap < src.N || dst.cap > 3*src.N+8 && dst.cap > roomFor(src.N) {
		h.give(dst)
		dst.cap = roomFor(src.N)
		dst.buf = h.take(dst.cap)
	} else {
		h.typ.forget(dst.buf, dst.off, dst.N)
	}
	dst.off, dst.Data = 0, dst.buf
	dst.N, dst.stamp, dst.before, dst.Mask, dst.leaf = src.N, src.stamp, src.before, src.Mask, src.leaf
	h.typ.clone(dst.Data, src.Data, src.N)
}

// tidy repacks a large store that has lost a quarter of its values: it lays the
// pages end to end in new slabs, and lets the old ones go.
func (s *Store) tidy() {
	if s.Len*4 > s.peak*3 || int64(s.peak)*int64(s.Type.size) < repackBytes {
		return
	}
	h, t := &s.heap, s.Type
	s.peak, h.spare, h.pages = s.Len, 0, nil
	full := h.buffers[classFor(PageSize)]
	slices.SortFunc(full, func(a, b unsafe.Pointer) int { return cmp.Compare(uintptr(b), uintptr(a)) })
	h.dropped = weak.Make(&full)
	clear(h.buffers[:])
	for first := 0; first < len(s.Pages); {
		last, total := first, 0
		for ; last < len(s.Pages) && total < slabPages*PageSize; last++ {
			if p := s.Pages[last]; p != nil {
				total += p.N
			}
		}
		slab, at := t.slab(total), 0
		for _, p := range s.Pages[first:last] {
			if p != nil {
				t.move(slab, at, p.Data, 0, p.N)
				t.forget(p.Data, 0, p.N)
				h.used += p.N - p.cap
				p.buf, p.Data, p.off, p.cap, at = t.At(slab, at), t.At(slab, at), 0, p.N, at+p.N
			}
		}
		first = last
	}
}
