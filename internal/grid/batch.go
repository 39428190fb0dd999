package grid

import (
	"math"
	"math/bits"

	"example.com/reprise/internal/simd"
)

const (
	batchSize = 256 // the most queries that go through the stages together
	batchRuns = 512 // room for their runs
	batchRows = 5   // the most rows of cells that a batched query may span
	scanWidth = 4   // entries that a scan examines without a branch

	prefetchFrom = 1 << 15 // entries or cells; a smaller grid stays in the cache
)

// batch is the working memory of NearestEach. One query at a time waits for
// memory three times and mispredicts the length of every row. So each stage here
// is a short loop over many queries, with no branch on loaded data, and what the
// next stage will read is prefetched all at once.
type batch[F Float] struct {
	// For each query, its position and its window: cols cells from first, and the
	// same in each later row, up to the one that starts at last. A query with no
	// cols is left to the general search.
	at                [batchSize]Point[F]
	first, last, cols [batchSize]int32
	// The best so far: the bits of its squared distance, which order like the
	// number, and its index. For float32, best holds both.
	best  [batchSize]uint64
	index [batchSize]uint32
	// A run is one row of a window: first as a range of cells, then of entries.
	lo, hi, query [batchRuns]uint32
}

// NearestEach yields i with what Nearest finds for points[i], for each i that has
// a result, until yield returns false. For a radius of up to two cells it rules
// out the other points several times faster than Nearest would.
func (g *Grid[F]) NearestEach(points []Point[F], radius F, yield func(int, Hit[F]) bool) {
	report := func(i int) bool {
		hit, ok := g.Nearest(points[i].X, points[i].Y, radius)
		return !ok || yield(i, hit)
	}
	across := F(F(radius*2) * g.y.perCell)
	if !(radius >= 0 && across <= batchRows-1) { //nolint:staticcheck // negated to catch NaN
		for i := 0; i < len(points) && report(i); i++ {
		}
		return
	}
	rows := int(math.Ceil(float64(across))) + 1 //reprise:allow less than batchRows
	limit, reach := F(radius*radius), g.reach(radius)
	large := max(len(g.entries), len(g.starts)) >= prefetchFrom
	vector := is32[F]() && simd.CanSearch()
	var b batch[F]
	for first, n := 0, 0; first < len(points); first += n {
		n = min(len(points)-first, batchSize, batchRuns/rows&^7)
		framed := 0
		if vector {
			framed = b.frameVector(&g.layout, points[first:][:n], reach, rows)
		}
		b.frame(&g.layout, points[first:][:n], framed, reach, rows)
		runs := b.listRuns(n, rows, int32(g.x.cells))
		if large {
			simd.Prefetch(g.starts, b.lo[:runs], 3)
		}
		b.start(n, limit)
		runs = b.lookUp(g.starts, runs)
		if large {
			simd.Prefetch(g.entries, b.lo[:runs], scanWidth)
		}
		switch {
		case vector:
			simd.ScanRuns(g.entries, b.lo[:runs], b.hi[:], b.query[:], b.at[:], b.best[:])
		case is32[F]():
			b.scan32(g.entries, runs)
		default:
			b.scan64(g.entries, runs)
		}
		for i := b.candidate(0, n); i < n; i = b.candidate(i+1, n) {
			if !report(first + i) {
				return
			}
		}
	}
}

// candidate returns the first query from i on that has a winner or no window, or n.
func (b *batch[F]) candidate(i, n int) int {
	for n = min(n, batchSize); i < n; i++ {
		id := b.index[i]
		if is32[F]() {
			id = uint32(b.best[i])
		}
		if id != math.MaxUint32 || b.cols[i] == 0 {
			break
		}
	}
	return i
}

// frame finds the windows of points[from:]. It gives none to a query that
// crosses the border of the area or spans too many rows.
func (b *batch[F]) frame(l *layout[F], points []Point[F], from int, reach F, rows int) {
	ax, ay := &l.x, &l.y
	for i := from; i < len(points); i++ {
		x, y := points[i].X-ax.shift, points[i].Y-ay.shift
		b.at[i] = Point[F]{x, y}
		u0, u1, v0, v1 := x-reach-ax.origin, x+reach-ax.origin, y-reach-ay.origin, y+reach-ay.origin
		if u0 >= 0 && u1 < ax.size && v0 >= 0 && v1 < ay.size {
			col0, col1 := int(F(u0*ax.perCell)), int(F(u1*ax.perCell)) //reprise:allow within the grid
			row0, row1 := int(F(v0*ay.perCell)), int(F(v1*ay.perCell)) //reprise:allow within the grid
			if row1-row0 < rows {
				b.first[i], b.last[i], b.cols[i] = int32(row0*ax.cells+col0), int32(row1*ax.cells+col0), int32(col1-col0+1)
				continue
			}
		}
		b.first[i], b.last[i], b.cols[i] = 0, 0, 0
	}
}

// frameVector is frame for the leading points, and returns their number.
func (b *batch[F]) frameVector(l *layout[F], points []Point[F], reach F, rows int) int {
	return simd.FrameQueries(&simd.Frame{
		Shift:   [2]float32{float32(l.x.shift), float32(l.y.shift)},
		Origin:  [2]float32{float32(l.x.origin), float32(l.y.origin)},
		Size:    [2]float32{float32(l.x.size), float32(l.y.size)},
		PerCell: float32(l.x.perCell), Reach: float32(reach),
		Cols: int32(l.x.cells), Rows: int32(rows),
	}, points, b.at[:], b.first[:], b.last[:], b.cols[:])
}

// listRuns lists the rows of the first n windows, and returns their number.
func (b *batch[F]) listRuns(n, rows int, stride int32) int {
	n = min(n, batchSize)
	for i := range n {
		b.lo[i], b.hi[i], b.query[i] = uint32(b.first[i]), uint32(b.first[i]+b.cols[i]), uint32(i)
	}
	count := uint32(n)
	for offset := stride; offset < int32(rows)*stride; offset += stride {
		for i := range n {
			// Always write, and move on only if the row is in the window.
			cell, r := b.first[i]+offset, count%batchRuns
			b.lo[r], b.hi[r], b.query[r] = uint32(cell), uint32(cell+b.cols[i]), uint32(i)
			count += uint32(cell-b.last[i]-1) >> 31
		}
	}
	return int(count)
}

// lookUp turns runs of cells into runs of entries, drops the empty ones, and returns how many are left.
func (b *batch[F]) lookUp(starts []uint32, runs int) int {
	var count uint32
	for i := range min(runs, batchRuns) {
		lo, hi, r := starts[b.lo[i]], starts[b.hi[i]], count%batchRuns
		b.lo[r], b.hi[r], b.query[r] = lo, hi, b.query[i]
		count += (lo - hi) >> 31
	}
	return int(count)
}

// start makes the radius the one to beat, with an index that loses every tie.
func (b *batch[F]) start(n int, limit F) {
	key := math.Float64bits(float64(limit))
	if is32[F]() {
		key = uint64(math.Float32bits(float32(limit)))<<32 | math.MaxUint32
	}
	for i := range min(n, batchSize) {
		b.best[i], b.index[i] = key, math.MaxUint32
	}
}

// scan32 examines whole groups of scanWidth entries. Those past the end of a run
// are real points, or NaNs whose bits exceed any distance, so they do no harm.
// Nor does ignoring the torus: what is near across the border is out of reach.
func (b *batch[F]) scan32(entries []entry[F], runs int) {
	for r := range min(runs, batchRuns) {
		q := b.query[r] % batchSize
		p, best := b.at[q], b.best[q]
		for lo := int(b.lo[r]); lo < int(b.hi[r]); lo += scanWidth {
			e := (*[scanWidth]entry[F])(entries[lo : lo+scanWidth])
			best = min(best, min(e[0].key(p), e[1].key(p)), min(e[2].key(p), e[3].key(p)))
		}
		b.best[q] = best
	}
}

func (e *entry[F]) key(p Point[F]) uint64 {
	dx, dy := e.x-p.X, e.y-p.Y
	return uint64(math.Float32bits(float32(F(dx*dx)+F(dy*dy))))<<32 | uint64(e.id)
}

// scan64 is scan32 with a key of two words.
func (b *batch[F]) scan64(entries []entry[F], runs int) {
	for r := range min(runs, batchRuns) {
		q := b.query[r] % batchSize
		p, best, index := b.at[q], b.best[q], uint64(b.index[q])
		for lo := int(b.lo[r]); lo < int(b.hi[r]); lo += scanWidth {
			group := (*[scanWidth]entry[F])(entries[lo : lo+scanWidth])
			for j := range group {
				e := &group[j]
				dx, dy := e.x-p.X, e.y-p.Y
				d2 := math.Float64bits(float64(F(dx*dx) + F(dy*dy)))
				_, less := bits.Sub64(uint64(e.id), index, 0)
				_, less = bits.Sub64(d2, best, less)
				best ^= (best ^ d2) & -less
				index ^= (index ^ uint64(e.id)) & -less
			}
		}
		b.best[q], b.index[q] = best, uint32(index)
	}
}
