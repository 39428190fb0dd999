package engine

import (
	"fmt"
	"math/bits"
	"unsafe"

	"example.com/reprise/internal/simd"
)

// Absent marks a row that lacks an optional component.
const Absent = 1<<16 - 1

// identity maps every row to itself. It is never written.
var identity = func() (table [PageSize]uint16) {
	for i := range table {
		table[i] = uint16(i)
	}
	return table
}()

// A Column locates one store's values for the rows of the cursor's page.
type Column struct {
	Data unsafe.Pointer
	// Index maps each row to its value. It is empty unless the query requires
	// the component, so one bounds check catches every misuse of At.
	Index []uint16
	// Maybe is the same for any component that the query lists, with Absent
	// for a row that lacks it.
	Maybe []uint16

	buf *[PageSize]uint16
}

// A Cursor walks a query page by page. A row is a number below N.
type Cursor struct {
	N       int
	Task    *Task // nil outside a parallel loop
	Ordinal int   // of the page among those of a parallel loop

	columns []Column
	query   *Query
	page    uint32
	word    int
	pending uint64
	mask    *Mask
	scratch Mask
	ragged  [][]uint16 // the indexes that are not the identity
	slots   []uint16   // by row; made on demand
	slotBuf *[PageSize]uint16
	gens    *[PageSize]uint32
}

func (q *Query) newCursor() *Cursor {
	return &Cursor{query: q, columns: make([]Column, 2*len(q.Scope.World.Stores))}
}

// Columns is a cursor's columns in a form that a loop over rows keeps in
// registers, and indexes without a multiplication.
type Columns struct {
	first unsafe.Pointer
	bytes uintptr
}

// Columns returns the cursor's columns.
func (c *Cursor) Columns() Columns {
	return Columns{unsafe.Pointer(unsafe.SliceData(c.columns)), uintptr(len(c.columns)) * unsafe.Sizeof(Column{})}
}

// At returns the column that Handle.Column names.
func (c Columns) At(column uintptr) *Column {
	if column >= c.bytes {
		panic("ecs: the row does not carry this handle; list it in NewQuery")
	}
	return (*Column)(unsafe.Add(c.first, column))
}

// Scope returns the scope whose query the cursor walks.
func (c *Cursor) Scope() *Scope { return c.query.Scope }

// Next moves to the next page with a match.
func (c *Cursor) Next() bool {
	for c.advance() {
		if c.load() {
			return true
		}
	}
	return false
}

func (c *Cursor) advance() bool {
	for c.pending == 0 {
		if c.word++; c.word >= c.query.words() {
			return false
		}
		c.pending = c.query.candidates(c.word)
	}
	c.page = uint32(c.word<<6 + bits.TrailingZeros64(c.pending))
	c.pending &= c.pending - 1
	return true
}

// load sets up the rows of c.page, and reports whether there are any.
func (c *Cursor) load() bool {
	if c.mask, c.N = c.query.match(c.page, &c.scratch); c.N == 0 {
		return false
	}
	c.slots, c.ragged = nil, c.ragged[:0]
	c.prefetch(c.page + 1)
	for i := range c.query.columns {
		term := &c.query.columns[i]
		col, p := &c.columns[term.at], term.Store.Page(c.page)
		if p != nil && term.Write {
			p.Touch()
		}
		switch {
		case p == nil:
			col.Data, col.Maybe = nil, col.buffer()[:c.N]
			for row := range col.Maybe {
				col.Maybe[row] = Absent
			}
		case p.N == c.N && (!term.optional || p.Mask == *c.mask):
			col.Data, col.Maybe = p.Data, identity[:c.N]
		default:
			col.Data, col.Maybe = p.Data, c.index(col, p, term.optional)
			c.ragged = append(c.ragged, col.Maybe)
		}
		if !term.optional {
			col.Index = col.Maybe
		}
	}
	return true
}

// prefetch asks for the headers that loading page n will read. In a large world
// they have left the cache since the last loop, and each would stall this one.
func (c *Cursor) prefetch(n uint32) {
	const fromPages = 128
	if blocks := c.query.Scope.World.blocks; len(blocks) > fromPages && int(n) < len(blocks) {
		simd.Hint(unsafe.Pointer(&blocks[n].live))
		for _, s := range c.query.all {
			simd.Hint(unsafe.Pointer(s.Page(n)))
		}
	}
}

func (c *Cursor) unload() {
	c.N, c.slots = 0, nil
	for _, term := range c.query.columns {
		col := &c.columns[term.at]
		*col = Column{buf: col.buf}
	}
}

func (col *Column) buffer() *[PageSize]uint16 {
	if col.buf == nil {
		col.buf = new([PageSize]uint16)
	}
	return col.buf
}

// index maps the rows to their values in a page whose mask is not the match.
func (c *Cursor) index(col *Column, p *Page, optional bool) []uint16 {
	slots := c.rowSlots()
	if p.N == PageSize {
		return slots
	}
	index := col.buffer()[:len(slots)]
	for row, slot := range slots {
		index[row] = uint16(p.Rank(uint32(slot)))
	}
	if optional {
		for row, slot := range slots {
			if !p.Mask.Has(uint32(slot)) {
				index[row] = Absent
			}
		}
	}
	return index
}

func (c *Cursor) rowSlots() []uint16 {
	if c.slots != nil {
		return c.slots
	}
	c.gens = c.query.Scope.World.Gens(c.page)
	if c.N == PageSize {
		c.slots = identity[:]
		return c.slots
	}
	if c.slotBuf == nil {
		c.slotBuf = new([PageSize]uint16)
	}
	buf, row := c.slotBuf, 0
	for i, word := range c.mask {
		for ; word != 0; word &= word - 1 {
			buf[row&slotMask] = uint16(i<<6 + bits.TrailingZeros64(word))
			row++
		}
	}
	c.slots = buf[:c.N]
	return c.slots
}

// Entity returns a row's entity.
func (c *Cursor) Entity(row int) ID {
	slots := c.slots
	if slots == nil {
		slots = c.rowSlots()
	}
	slot := uint32(slots[row]) & slotMask
	return ID{c.page<<PageBits | slot, c.gens[slot]}
}

// SpanEnd returns the end of the longest run of rows from lo over which every
// column is one slice, or absent throughout.
func (c *Cursor) SpanEnd(lo int) int {
	hi := c.N
	for _, index := range c.ragged {
		first, step := int(index[lo]), 1
		if first == Absent {
			step = 0
		}
		row := lo + 1
		for row < hi && int(index[row]) == first+step*(row-lo) {
			row++
		}
		hi = row
	}
	return hi
}

// NotListed is the panic for a handle used on a row that does not carry it.
type NotListed Handle

func (h *NotListed) Error() string {
	return fmt.Sprintf("ecs: %v: this row or span does not carry it; list this very handle in NewQuery, use Maybe if it is optional, and keep no row past its loop", &h.Store.Section)
}

// Mask returns the slots of the rows.
func (c *Cursor) Mask() *Mask { return c.mask }

// Page returns the number of the cursor's page.
func (c *Cursor) Page() uint32 { return c.page }
