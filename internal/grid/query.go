package grid

import (
	"iter"
	"math"
)

// Hit is a point that a query found.
type Hit[F Float] struct {
	ID     uint32
	DX, DY F // from the query to the point
	Dist2  F // the squared distance
}

// Pair is two points near each other. A is the lower ID.
type Pair[F Float] struct {
	A, B   uint32
	DX, DY F // from A to B
	Dist2  F
}

// Nearest returns the nearest point within radius of (x, y); of several equally
// near, the one with the lowest ID. The radius may be infinite.
func (g *Grid[F]) Nearest(x, y, radius F) (Hit[F], bool) {
	return g.NearestFunc(x, y, radius, nil)
}

// NearestFunc is Nearest among the points whose IDs keep accepts. It asks
// keep about some points only, and may ask more than once.
func (g *Grid[F]) NearestFunc(x, y, radius F, keep func(uint32) bool) (Hit[F], bool) {
	x, y, ok := g.stored(x, y)
	if !ok || !(radius >= 0) { //nolint:staticcheck // negated to catch NaN
		return Hit[F]{}, false
	}
	// A wide search starts narrow, because whatever that finds is the answer.
	for r := g.cell; r < radius/2 && r < max(g.x.size, g.y.size); r *= 2 {
		if hit, ok := g.nearest(x, y, r, keep); ok {
			return hit, true
		}
	}
	return g.nearest(x, y, radius, keep)
}

func (g *Grid[F]) nearest(x, y, radius F, keep func(uint32) bool) (Hit[F], bool) {
	limit, reach := F(radius*radius), g.reach(radius)
	if is32[F]() && keep == nil {
		if slot, inside := g.scanInside(&g.entries, g.starts, Point[F]{x, y}, limit, reach); inside {
			if slot < 0 {
				return Hit[F]{}, false
			}
			e := g.get(uint32(slot))
			dx, dy := e.x-x, e.y-y
			return Hit[F]{e.id, dx, dy, F(dx*dx) + F(dy*dy)}, true
		}
	}
	best := Hit[F]{ID: math.MaxInt32, Dist2: limit}
	for lo, hi := range g.runs(x, y, reach) {
		for i, p := range g.points[lo:hi] {
			dx, dy := g.x.offset(x, p.X), g.y.offset(y, p.Y)
			d2 := F(dx*dx) + F(dy*dy)
			if d2 > best.Dist2 {
				continue
			}
			if id := g.ids[int(lo)+i]; (d2 < best.Dist2 || id < best.ID) && (keep == nil || keep(id)) {
				best.ID, best.DX, best.DY, best.Dist2 = id, dx, dy, d2
			}
		}
	}
	if best.ID == math.MaxInt32 {
		return Hit[F]{}, false
	}
	return best, true
}

// scanInside finds the slot of the nearest entry, or -1, for a float32 query that
// stays clear of the border. It examines whole groups of entries, with no
// branch. Those past the end of a run are real points, or NaNs whose bits exceed
// any distance, so they do no harm.
func (l *layout[F]) scanInside(t *entries[F], starts []uint32, p Point[F], limit, reach F) (slot int, inside bool) {
	ax, ay := &l.x, &l.y
	u0, u1, v0, v1 := p.X-reach-ax.origin, p.X+reach-ax.origin, p.Y-reach-ay.origin, p.Y+reach-ay.origin
	if !(u0 >= 0 && u1 < ax.size && v0 >= 0 && v1 < ay.size) { //nolint:staticcheck // negated to catch NaN
		return 0, false
	}
	col0, col1 := int(F(u0*ax.perCell)), int(F(u1*ax.perCell)) //reprise:allow within the grid
	last := int(F(v1*ay.perCell)) * ax.cells                   //reprise:allow within the grid
	best := uint64(math.Float32bits(float32(limit)))<<32 | math.MaxUint32
	slot = -1
	for row := int(F(v0*ay.perCell)) * ax.cells; row <= last; row += ax.cells { //reprise:allow within the grid
		// The first group is scanned even if the run is empty: that is cheaper than guessing wrong.
		for lo, hi := int(starts[row+col0]), int(starts[row+col1+1]); ; {
			e, ids := (*[scanWidth]Point[F])(t.points[lo:]), (*[scanWidth]uint32)(t.ids[lo:])
			best, slot = lower(best, slot, p.apart(e[0])<<32|uint64(ids[0]), lo)
			best, slot = lower(best, slot, p.apart(e[1])<<32|uint64(ids[1]), lo+1)
			best, slot = lower(best, slot, p.apart(e[2])<<32|uint64(ids[2]), lo+2)
			best, slot = lower(best, slot, p.apart(e[3])<<32|uint64(ids[3]), lo+3)
			if lo += scanWidth; lo >= hi {
				break
			}
		}
	}
	return slot, true
}

func lower(best uint64, bestSlot int, key uint64, slot int) (uint64, int) {
	if key < best {
		best, bestSlot = key, slot
	}
	return best, bestSlot
}

// EachWithin yields each point within radius of (x, y) once, in grid order. It
// stops when yield returns false.
func (g *Grid[F]) EachWithin(x, y, radius F, yield func(Hit[F]) bool) {
	x, y, ok := g.stored(x, y)
	if !ok || !(radius >= 0) { //nolint:staticcheck // negated to catch NaN
		return
	}
	limit := F(radius * radius)
	for lo, hi := range g.runs(x, y, g.reach(radius)) {
		for i, p := range g.points[lo:hi] {
			dx, dy := g.x.offset(x, p.X), g.y.offset(y, p.Y)
			d2 := F(dx*dx) + F(dy*dy)
			if d2 <= limit && !yield(Hit[F]{g.ids[int(lo)+i], dx, dy, d2}) {
				return
			}
		}
	}
}

// EachPair yields each pair of points within distance of each other once, until
// yield returns false. Pairs are sorted by whichever of their points is first in
// grid order, then by the other.
func (g *Grid[F]) EachPair(distance F, yield func(Pair[F]) bool) {
	if !(distance >= 0) { //nolint:staticcheck // negated to catch NaN
		return
	}
	limit, reach := F(distance*distance), g.reach(distance)
	for slot := range uint32(g.count()) {
		e := g.get(slot)
		for lo, hi := range g.runs(e.x, e.y, reach) {
			for other := max(lo, slot+1); other < hi; other++ {
				a, b := e, g.get(other)
				dx, dy := g.x.offset(a.x, b.x), g.y.offset(a.y, b.y)
				d2 := F(dx*dx) + F(dy*dy)
				if d2 > limit {
					continue
				}
				if a.id > b.id {
					a, b = b, a
					dx, dy = g.x.offset(a.x, b.x), g.y.offset(a.y, b.y)
				}
				if !yield(Pair[F]{a.id, b.id, dx, dy, d2}) {
					return
				}
			}
		}
	}
}

// runs yields, in grid order, the ranges of entries in the cells within reach of a stored position.
func (g *Grid[F]) runs(x, y, reach F) iter.Seq2[uint32, uint32] {
	return func(yield func(lo, hi uint32) bool) {
		cols, rows := g.x.around(x, reach, g.wrap), g.y.around(y, reach, g.wrap)
		lo, hi := cols.lo, cols.gapLo
		// One call of yield, so that the compiler inlines the caller's loop body.
		for row := rows.lo; row < rows.hi; {
			first := row * g.x.cells
			if !yield(g.starts[first+lo], g.starts[first+hi]) {
				return
			}
			if hi < cols.hi {
				lo, hi = cols.gapHi, cols.hi
				continue
			}
			lo, hi = cols.lo, cols.gapLo
			if row++; row == rows.gapLo {
				row = rows.gapHi
			}
		}
	}
}
