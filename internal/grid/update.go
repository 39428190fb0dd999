package grid

import (
	"cmp"
	"math/bits"
	"slices"

	"example.com/reprise/internal/simd"
)

// A Change adds a point, or removes one that the grid holds at that position.
// A point that moves is a removal and an addition.
type Change[F Float] struct {
	Point[F]
	ID  uint32
	Add bool
}

type updater[F Float] struct {
	edits, spare  []edit[F]
	before, after int // the count of entries
	shiftTask     func(int)
}

type edit[F Float] struct {
	entry[F]
	cell uint32
	at   uint32 // the slot, before the update, of the entry that goes or that it precedes
	step int32  // 1 or -1
}

// sharedUpdate is the count of entries from which the arrays are too large for
// one core's cache, and so lose nothing by going to other workers.
const sharedUpdate = 1 << 17

// Update applies changes, given in any order, and leaves the grid exactly as a
// Build would. It moves the entries in bulk, so for a few changes it is several
// times faster. run is as for Build.
func (g *Grid[F]) Update(changes []Change[F], run Runner) {
	if g.sortEdits(changes); len(g.edits) == 0 {
		return
	}
	g.before, g.after = g.count(), g.count()
	for i := range g.edits {
		e := &g.edits[i]
		if e.at = g.seat(e.cell, e.id); i > 0 && g.edits[i-1].step < 0 {
			e.at = max(e.at, g.edits[i-1].at+1) // it has moved within its cell
		}
		g.after += int(e.step)
	}
	g.setCount(max(g.before, g.after))
	if run == nil || g.before < sharedUpdate {
		run = runInTurn
	}
	run(2, g.shiftTask)
	g.setCount(g.after)
	g.pad()
}

// seat returns the first slot of a cell whose ID is not below id, or the cell's
// end. For a cell of the usual size it has no branch, so that cache misses overlap.
func (g *Grid[F]) seat(cell, id uint32) uint32 {
	lo, hi := g.starts[cell], g.starts[cell+1]
	if hi-lo > scanWidth {
		k, _ := slices.BinarySearch(g.ids[lo:hi], id)
		return lo + uint32(k)
	}
	ids := (*[scanWidth]uint32)(g.ids[lo:])
	below := (ids[0]-id)>>31 | (ids[1]-id)>>31<<1 | (ids[2]-id)>>31<<2 | (ids[3]-id)>>31<<3
	return min(lo+uint32(bits.TrailingZeros32(^below)), hi)
}

// shift does one half of the moving: the points, or the IDs and the starts.
func (g *Grid[F]) shift(half int) {
	if half == 0 {
		shiftEntries(g.points, &g.updater)
	} else {
		shiftEntries(g.ids, &g.updater)
	}
	var shift int32
	for i := range g.edits {
		e := &g.edits[i]
		at := e.at + uint32(shift)
		if shift += e.step; half == 0 {
			if e.step > 0 {
				g.points[at] = Point[F]{e.x, e.y}
			}
			continue
		}
		if e.step > 0 {
			g.ids[at] = e.id
		}
		end := len(g.starts)
		if i+1 < len(g.edits) {
			end = int(g.edits[i+1].cell) + 1
		}
		simd.Offset(g.starts[e.cell+1:end], uint32(shift))
	}
}

// shiftEntries moves the entries between each edit and the next to their new
// slots. Those that go down move first, from the front, and then those that go
// up, from the back, so that none is overwritten before it has moved.
func shiftEntries[T any, F Float](s []T, u *updater[F]) {
	edits := u.edits
	move := func(i int, shift int32) {
		lo, hi := edits[i].at+uint32(edits[i].step)>>31, uint32(u.before)
		if i+1 < len(edits) {
			hi = edits[i+1].at
		}
		copy(s[lo+uint32(shift):], s[lo:hi])
	}
	var shift int32
	for i := range edits {
		if shift += edits[i].step; shift < 0 {
			move(i, shift)
		}
	}
	for i := len(edits) - 1; i >= 0; i, shift = i-1, shift-edits[i].step {
		if shift > 0 {
			move(i, shift)
		}
	}
}

// sortEdits makes g.edits the changes of finite points by cell and ID, a removal
// before an addition.
func (g *Grid[F]) sortEdits(changes []Change[F]) {
	g.edits, g.spare = resize(g.edits, cap(changes)), resize(g.spare, cap(changes))
	edits := g.edits[:0]
	for _, c := range changes {
		if x, y, ok := g.stored(c.X, c.Y); ok {
			e := edit[F]{entry: entry[F]{x, y, c.ID}, cell: uint32(g.y.cellOf(y)*g.x.cells + g.x.cellOf(x)), step: -1}
			if c.Add {
				e.step = 1
			}
			edits = append(edits, e)
		}
	}
	const digit = 8
	spare := g.spare[:len(edits)]
	for low := 0; low < bits.Len(uint(len(g.starts)-2)); low += digit {
		var next [1 << digit]uint32
		for i := range edits {
			next[uint8(edits[i].cell>>low)]++
		}
		var sum uint32
		for d, n := range next {
			next[d], sum = sum, sum+n
		}
		for i := range edits {
			d := uint8(edits[i].cell >> low)
			spare[next[d]] = edits[i]
			next[d]++
		}
		edits, spare = spare, edits
	}
	for lo, hi := 0, 0; lo < len(edits); lo = hi {
		for hi++; hi < len(edits) && edits[hi].cell == edits[lo].cell; hi++ {
		}
		if hi-lo > 1 {
			slices.SortFunc(edits[lo:hi], func(a, b edit[F]) int { return cmp.Or(cmp.Compare(a.id, b.id), int(a.step-b.step)) })
		}
	}
	g.edits, g.spare = edits, spare
}
