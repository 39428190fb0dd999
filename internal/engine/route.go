package engine

import (
	"math/bits"
	"unsafe"
)

// stopsAhead is how many pages a cursor looks up in one go. A look-up between
// every two pages upsets the CPU's prefetcher, and makes a loop over a store
// that outgrows the cache a third slower.
const stopsAhead = 32

// A route is the pages that a cursor has yet to visit. The stops come first: they
// are looked up, and whole, so that every column is a plain slice.
type route struct {
	next, count int
	most        int // stops to list next time: few at first, as a loop may end early
	stops       [stopsAhead]stop
	data        []unsafe.Pointer // by stop, then by listed column

	todo  []uint32 // candidates
	word  int      // of the bitmap of candidates, from which more will come
	words int
	buf   [64]uint32
}

type stop struct {
	page, rows uint32
	mask       *Mask
}

// start makes the route the given pages, and then those in so many words of the bitmap.
func (r *route) start(pages []uint32, words int) {
	r.next, r.count, r.most, r.todo, r.word, r.words = 0, 0, len(pages), pages, 0, words
}

// Next moves to the next page with a match.
func (c *Cursor) Next() bool {
	for c.next == c.count {
		if c.lookAhead(); c.count > 0 {
			break
		}
		if len(c.todo) == 0 {
			return false
		}
		if c.page, c.todo = c.todo[0], c.todo[1:]; c.load() {
			return true
		}
	}
	s, listed := &c.stops[uint(c.next)%stopsAhead], c.listed
	rows := identity[:s.rows]
	for i, data := range c.data[c.next*len(listed):][:len(listed)] {
		col := listed[i].Column
		if col.Data = data; col.Direct != uint(len(rows)) {
			col.Direct, col.Index, col.Maybe = uint(len(rows)), rows, rows
		}
	}
	c.N, c.page, c.mask, c.slots, c.gens, c.ragged = len(rows), s.page, s.mask, nil, nil, c.ragged[:0]
	c.next++
	return true
}

// lookAhead lists stops up to the first page that is not whole, which it leaves
// in todo. It opens their columns for writing, as the loop is about to.
func (c *Cursor) lookAhead() {
	q := c.query
	c.next, c.count, c.most, c.data = 0, 0, min(4*c.most+1, stopsAhead), c.data[:0]
	for ; c.count < c.most; c.todo = c.todo[1:] {
		for ; len(c.todo) == 0; c.word++ {
			if c.word == c.words {
				return
			}
			c.todo = q.appendCandidates(c.buf[:0], c.word)
		}
		n := c.todo[0]
		b := q.Scope.World.blocks[n]
		if q.optional || b.live == 0 || !q.whole(n, b) {
			return
		}
		for i := range q.columns {
			p := q.columns[i].Store.Pages[n]
			if q.columns[i].Write {
				p.Touch()
			}
			c.data = append(c.data, p.Data)
		}
		c.stops[c.count] = stop{n, uint32(b.live), &b.Alive}
		c.count++
	}
}

// appendCandidates appends the pages in word i of the bitmap of candidates.
func (q *Query) appendCandidates(pages []uint32, i int) []uint32 {
	for word := q.candidates(i); word != 0; word &= word - 1 {
		pages = append(pages, uint32(i<<6+bits.TrailingZeros64(word)))
	}
	return pages
}
