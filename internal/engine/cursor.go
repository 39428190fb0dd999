package engine

import (
	"fmt"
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
	// Direct is the number of rows if the query requires the component and row i
	// has value i. Otherwise it is 0, and Index applies.
	Direct uint
	// Index maps each row to its value. It is empty unless the query requires
	// the component, so one bounds check catches every misuse of At.
	Index []uint16
	// Maybe is the same for any component that the query lists, with Absent
	// for a row that lacks it.
	Maybe []uint16
}

// A Cursor walks a query page by page. A row is a number below N.
type Cursor struct {
	N       int
	Task    *Task // nil outside a parallel loop
	Ordinal int   // of the page among those of a parallel loop

	columns []Column // by Handle.Column
	listed  []listed // as Query.columns
	page    uint32
	mask    *Mask
	slots   []uint16          // by row; made on demand
	gens    *[PageSize]uint32 // likewise
	ragged  [][]uint16        // the indexes that are not the identity
	route

	query   *Query
	scratch Mask
	slotBuf *simd.BitList
}

// A listed column is one that the cursor's query gives access to.
type listed struct {
	*Column
	buf *[PageSize]uint16
}

func (q *Query) newCursor() *Cursor {
	c := &Cursor{query: q, columns: make([]Column, 2*len(q.Scope.World.Stores))}
	c.data = make([]unsafe.Pointer, 0, stopsAhead*len(q.columns))
	for _, term := range q.columns {
		c.listed = append(c.listed, listed{Column: &c.columns[term.at]})
	}
	return c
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

// load sets up the rows of c.page, and reports whether there are any.
func (c *Cursor) load() bool {
	if c.mask, c.N = c.query.match(c.page, &c.scratch); c.N == 0 {
		return false
	}
	c.slots, c.gens, c.ragged = nil, nil, c.ragged[:0]
	for i := range c.query.columns {
		term := &c.query.columns[i]
		col, p := &c.listed[i], term.Store.Page(c.page)
		if p != nil && term.Write {
			p.Touch()
		}
		direct := 0
		switch {
		case p == nil:
			col.Data, col.Maybe = nil, col.buffer()[:c.N]
			for row := range col.Maybe {
				col.Maybe[row] = Absent
			}
		case p.N == c.N && (!term.optional || p.Mask == *c.mask):
			col.Data, col.Maybe, direct = p.Data, identity[:c.N], c.N
		default:
			col.Data, col.Maybe = p.Data, c.index(col, p, term.optional)
			c.ragged = append(c.ragged, col.Maybe)
			if int64(term.Store.Len)*int64(term.Store.Type.size) >= uncachedBytes {
				simd.PrefetchRows(p.Data, term.Store.Type.size, col.Maybe)
			}
		}
		if !term.optional {
			col.Direct, col.Index = uint(direct), col.Maybe
		}
	}
	return true
}

// uncachedBytes is the size from which a store is unlikely to be in the cache.
const uncachedBytes = 2 << 20

func (c *Cursor) unload() {
	c.N, c.slots, c.gens = 0, nil, nil
	for _, col := range c.listed {
		*col.Column = Column{}
	}
}

func (col *listed) buffer() *[PageSize]uint16 {
	if col.buf == nil {
		col.buf = new([PageSize]uint16)
	}
	return col.buf
}

// index maps the rows to their values in a page whose mask is not the match.
func (c *Cursor) index(col *listed, p *Page, optional bool) []uint16 {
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
	if c.N == PageSize {
		c.slots = identity[:]
		return c.slots
	}
	if c.slotBuf == nil {
		c.slotBuf = new(simd.BitList)
	}
	c.slots = simd.ListBits(c.slotBuf, (*[maskWords]uint64)(c.mask))
	return c.slots
}

// identify prepares the page for Entity, and returns its slots. A loop that asks
// for one entity tends to ask for more, and would wait for each in a large world.
func (c *Cursor) identify() []uint16 {
	const line = 64
	w := c.query.Scope.World
	if c.gens = w.Gens(c.page); len(w.blocks) > cachedPages {
		simd.PrefetchRows(unsafe.Pointer(c.gens), line, identity[:unsafe.Sizeof(*c.gens)/line])
	}
	return c.rowSlots()
}

// Entity returns a row's entity.
func (c *Cursor) Entity(row int) ID {
	slots := c.slots
	if c.gens == nil {
		slots = c.identify()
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
