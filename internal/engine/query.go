package engine

import (
	"errors"
	"fmt"
	"math"
	"math/bits"
	"slices"
	"sync"
)

// A Query selects entities by the stores that hold them. With only its Scope
// set, it matches every entity.
type Query struct {
	Scope *Scope

	columns  []column
	optional bool // some column is
	all      []*Store
	none     []*Store
	any      [][]*Store

	mu   sync.Mutex // loops nest, also inside parallel loops
	idle []*Cursor
}

type column struct {
	*Handle
	at       int
	optional bool
}

// Column gives the query's rows and spans access through h.
func (q *Query) Column(h *Handle, optional bool) {
	var err error
	switch {
	case h.Scope != q.Scope:
		err = errors.New("the handle and the query belong to different systems; make both from the same one")
	case h.Write && h.Store.Relation != nil:
		err = errors.New("a link cannot be changed in place; query it with a Reader and set it with Add")
	case slices.ContainsFunc(q.columns, func(c column) bool { return c.Store == h.Store }):
		err = errors.New("the query lists it twice")
	}
	if err != nil {
		panic(fmt.Errorf("ecs: %v: %w", &h.Store.Section, err))
	}
	q.columns = append(q.columns, column{h, h.column(), optional})
	if q.optional = q.optional || optional; !optional {
		q.With(h.Store)
	}
}

// With keeps the entities that s holds.
func (q *Query) With(s *Store) { q.all = q.filter(q.all, s, q.none) }

// Without drops the entities that s holds.
func (q *Query) Without(s *Store) { q.none = q.filter(q.none, s, q.all) }

func (q *Query) filter(list []*Store, s *Store, opposite []*Store) []*Store {
	if slices.Contains(opposite, s) {
		panic(fmt.Errorf("ecs: %v: the query both requires and excludes it, so it can match nothing", &s.Section))
	}
	q.Scope.Use(&s.Section, false)
	return append(list, s)
}

// AnyOf keeps the entities that at least one of the stores holds.
func (q *Query) AnyOf(stores []*Store) {
	for _, s := range stores {
		q.Scope.Use(&s.Section, false)
	}
	q.any = append(q.any, stores)
}

func (q *Query) String() string {
	if len(q.all) == 0 {
		return "a query"
	}
	return "a query over " + q.all[0].String()
}

// candidates returns word i of the bitmap of pages that may hold a match.
func (q *Query) candidates(i int) uint64 {
	word := uint64(math.MaxUint64)
	if left := len(q.Scope.World.blocks) - i<<6; left < 64 {
		word = 1<<left - 1
	}
	for _, s := range q.all {
		if i >= len(s.occupied) {
			return 0
		}
		word &= s.occupied[i]
	}
	return word
}

func (q *Query) words() int { return (len(q.Scope.World.blocks) + 63) >> 6 }

// whole reports whether it is plain that every living entity of candidate page n matches.
func (q *Query) whole(n uint32, b *block) bool {
	whole := len(q.any) == 0
	for _, s := range q.all {
		whole = whole && s.Pages[n].N == b.live
	}
	for _, s := range q.none {
		whole = whole && s.Page(n) == nil
	}
	return whole
}

// match returns the matching slots of candidate page n and their count. It
// builds the mask in scratch only if some living entities fail to match.
func (q *Query) match(n uint32, scratch *Mask) (*Mask, int) {
	b := q.Scope.World.blocks[n]
	if q.whole(n, b) {
		return &b.Alive, b.live
	}
	*scratch = b.Alive
	for _, s := range q.all {
		for i, w := range &s.Pages[n].Mask {
			scratch[i] &= w
		}
	}
	for _, s := range q.none {
		if p := s.Page(n); p != nil {
			for i, w := range &p.Mask {
				scratch[i] &^= w
			}
		}
	}
	for _, group := range q.any {
		var some Mask
		for _, s := range group {
			if p := s.Page(n); p != nil {
				for i, w := range &p.Mask {
					some[i] |= w
				}
			}
		}
		for i, w := range &some {
			scratch[i] &= w
		}
	}
	return scratch, scratch.Count()
}

// Matches calls yield with the mask and count of each page that has a match.
// It marks nothing as written.
func (q *Query) Matches(yield func(page uint32, mask Mask, count int) bool) {
	if !q.Scope.Running() {
		panic(q.Scope.Refusal(q, q.First()))
	}
	q.matches(yield)
}

func (q *Query) matches(yield func(page uint32, mask Mask, count int) bool) {
	q.Scope.CatchUp()
	var scratch Mask
	for i := range q.words() {
		for bit := range ones([]uint64{q.candidates(i)}) {
			n := uint32(i<<6) + bit
			if mask, count := q.match(n, &scratch); count > 0 && !yield(n, *mask, count) {
				return
			}
		}
	}
}

// Open starts a loop over the query. The caller must Close the cursor.
func (q *Query) Open() *Cursor {
	sc := q.Scope
	if sc.CatchUp(); sc.state != active {
		for _, c := range q.columns {
			if sc.state == parallel && (c.Write || c.Store.Shared) {
				panic(fmt.Errorf("ecs: %v: a query inside a parallel loop may only read, and only components that the loop does not write", &c.Store.Section))
			}
		}
		if sc.state == idle {
			panic(sc.Refusal(q, q.First()))
		}
	}
	sc.beginLoop()
	c := q.cursor()
	c.start(nil, q.words())
	return c
}

// First returns the lowest entity that matches, or the zero ID.
func (q *Query) First() (id ID) {
	q.matches(func(n uint32, mask Mask, _ int) bool {
		// Not mask.Slots, whose closures go on the heap where this is inlined.
		for i, word := range mask {
			if word != 0 {
				id = q.Scope.World.At(n<<PageBits | uint32(i<<6+bits.TrailingZeros64(word)))
				break
			}
		}
		return false
	})
	return id
}

func (q *Query) cursor() *Cursor {
	q.mu.Lock()
	defer q.mu.Unlock()
	last := len(q.idle) - 1
	if last < 0 {
		return q.newCursor()
	}
	c := q.idle[last]
	q.idle = q.idle[:last]
	return c
}

// Close ends a loop.
func (c *Cursor) Close() {
	q := c.query
	c.unload()
	q.mu.Lock()
	q.idle = append(q.idle, c)
	q.mu.Unlock()
	q.Scope.endLoop()
}
