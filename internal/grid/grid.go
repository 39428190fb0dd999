// Package grid is a uniform-grid index of points in the plane or on a torus.
//
// A grid is filled with Add and Build, and may then be kept current with Update.
// In between, any number of goroutines may query it.
//
// The offset from a query to a point is their difference, on a torus the shorter
// way round. A point is within a radius if dx*dx + dy*dy <= radius*radius, each
// operation rounded to F. Cells only narrow the search: they never decide what
// is found. A point with a NaN or infinite coordinate is never found, and a query
// from one, or with a negative or NaN radius, finds nothing.
//
// Grid order is by row of cells (ascending Y), then by column (ascending X), then
// by ID. Like every result, it depends on the points and the
// Config alone.
//
//reprise:deterministic
package grid

import (
	"fmt"
	"math"
	"unsafe"

	"example.com/reprise/internal/simd"
)

// Limits on a grid. A cell takes 4 bytes.
const (
	MaxCells  = 1 << 26
	MaxPoints = 1 << 30
	maxSide   = 1 << 22 // cells along an axis, few enough for a float32 to tell apart
)

// Float is the set of coordinate types.
type Float = simd.Float

// Point is a position.
type Point[F Float] struct{ X, Y F }

// Config describes the area that a grid covers.
type Config[F Float] struct {
	MinX, MinY    F
	Width, Height F
	// Cell is the side of a cell. Twice the usual query radius, or about one
	// point per cell if that is larger, is fastest.
	Cell F
	// Wrap makes the area a torus. Otherwise points outside it go to the
	// nearest edge cell, where they are still found.
	Wrap bool
}

// Grid indexes points, each with an ID of its own below 2^31 - 1.
type Grid[F Float] struct {
	layout[F]
	entries[F]          // in grid order, then scanWidth that match nothing
	starts     []uint32 // cell c holds the entries from starts[c] up to starts[c+1]
	builder[F]
	updater[F]
}

type entry[F Float] struct {
	x, y F
	id   uint32
}

// entries keeps the IDs apart, as most searches need none.
type entries[F Float] struct {
	points []Point[F]
	ids    []uint32
}

func (t *entries[F]) get(slot uint32) entry[F] {
	return entry[F]{t.points[slot].X, t.points[slot].Y, t.ids[slot]}
}

func (t *entries[F]) set(slot uint32, e entry[F]) {
	t.points[slot], t.ids[slot] = Point[F]{e.x, e.y}, e.id
}

// count leaves out the entries that match nothing.
func (t *entries[F]) count() int { return len(t.ids) - scanWidth }

// setCount keeps as many of the entries as fit.
func (t *entries[F]) setCount(n int) {
	t.points, t.ids = resize(t.points, n+scanWidth), resize(t.ids, n+scanWidth)
}

// New returns an empty grid.
func New[F Float](c Config[F]) (*Grid[F], error) {
	for _, side := range []struct {
		name  string
		value F
	}{{"width", c.Width}, {"height", c.Height}, {"cell size", c.Cell}} {
		if !(side.value > 0 && finite(side.value, 1/side.value)) { //nolint:staticcheck // negated to catch NaN
			return nil, fmt.Errorf("the grid's %s is %v; it must be positive and finite", side.name, side.value)
		}
	}
	if !finite(c.MinX+c.Width, c.MinY+c.Height) {
		return nil, fmt.Errorf("the grid's area from (%v, %v) is not finite", c.MinX, c.MinY)
	}
	cols, rows := math.Ceil(float64(c.Width/c.Cell)), math.Ceil(float64(c.Height/c.Cell))
	if cols > maxSide || rows > maxSide || cols*rows > MaxCells {
		return nil, fmt.Errorf("the grid would have %g by %g cells, and the limit is %d in all and %d along a side; use larger cells",
			cols, rows, MaxCells, maxSide)
	}
	g := &Grid[F]{layout: layout[F]{
		x:    newAxis(c.MinX, c.Width, c.Cell, c.Wrap),
		y:    newAxis(c.MinY, c.Height, c.Cell, c.Wrap),
		cell: c.Cell,
		wrap: c.Wrap,
	}}
	g.starts = make([]uint32, g.x.cells*g.y.cells+1)
	simd.AdviseHuge(g.starts)
	g.countTask, g.spreadTask, g.sortTask = g.countBands, g.spreadToBands, g.sortBands
	g.shiftTask = g.shift
	g.Build(1, nil)
	return g, nil
}

func finite[F Float](x, y F) bool { return x-x == y-y }

func is32[F Float]() bool { return unsafe.Sizeof(F(0)) == 4 }
