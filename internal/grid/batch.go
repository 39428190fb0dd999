package grid

import (
	"fmt"
	"math"
	"math/bits"
)

const (
	batchSize = 128 // queries that go through the stages together
	batchRows = 5   // the most rows of cells that a batched query may span
	scanWidth = 4   // entries that a scan examines without a branch
)

// Match is the result of one query of NearestEach.
type Match[F Float, H any] struct {
	Handle H
	Index  int32 // the point's place in the order of insertion, or -1 if none was found
	Dist2  F     // the squared distance
}

// batch is the working memory of NearestEach. One query at a time waits for
// memory twice and mispredicts the length of every row. So each stage here is a
// short loop over many queries, with no branch on loaded data, and the CPU keeps
// dozens of its loads in flight.
type batch[F Float] struct {
	at      [batchSize]Point[F]
	windows [batchSize]window
	runs    [batchSize]run
	// The best so far: the bits of its squared distance, which order like the
	// number, and its index. For float32, best holds both.
	best  [batchSize]uint64
	index [batchSize]uint32
	edge  [batchSize]uint8 // the queries that need the general search
	sink  uint32           // keeps the loads that warm the cache
}

// window is the cells that a query must search: cols of them from first, and
// the same in each later row, up to the one that starts at last.
type window struct{ first, last, cols int32 }

// run is the entries that one query must examine in one row.
type run struct{ lo, hi, query uint32 }

// NearestEach sets out[i] to what Nearest finds for points[i], or to
// Match{Index: -1}. It is several times faster than Nearest for a radius of up to
// two cells. It panics if out is shorter than points.
func (g *Grid[F, H]) NearestEach(points []Point[F], radius F, out []Match[F, H]) {
	if len(out) < len(points) {
		panic(fmt.Sprintf("grid: room for %d results of %d queries", len(out), len(points)))
	}
	across := F(F(radius*2) * g.y.perCell)
	if !(radius >= 0 && across <= batchRows-1) {
		for i, p := range points {
			out[i] = g.match(p, radius)
		}
		return
	}
	rows := int(math.Ceil(float64(across))) + 1
	limit, reach := F(radius*radius), g.reach(radius)
	var b batch[F]
	for len(points) > 0 {
		n := min(len(points), batchSize)
		edges := b.frame(&g.layout, points[:n], reach, rows)
		b.start(n, limit)
		for row := range rows {
			runs := b.findRuns(g.starts, n, int32(row*g.x.cells))
			b.warm(g.entries, runs)
			if is32[F]() {
				b.scan32(g.entries, runs)
			} else {
				b.scan64(g.entries, runs)
			}
		}
		report(&b, g.handles, out[:n])
		for _, i := range b.edge[:edges] {
			out[i] = g.match(points[i], radius)
		}
		points, out = points[n:], out[n:]
	}
}

func (g *Grid[F, H]) match(p Point[F], radius F) Match[F, H] {
	if hit, ok := g.Nearest(p.X, p.Y, radius); ok {
		return Match[F, H]{hit.Handle, hit.Index, hit.Dist2}
	}
	return Match[F, H]{Index: -1}
}

// frame finds each query's window. It lists in edge those that cross the border
// of the area or span too many rows, and returns their number.
func (b *batch[F]) frame(l *layout[F], points []Point[F], reach F, rows int) (edges int) {
	ax, ay := l.x, l.y
	for i, p := range points[:min(len(points), batchSize)] {
		x, y := p.X-ax.shift, p.Y-ay.shift
		b.at[i] = Point[F]{x, y}
		u0, u1, v0, v1 := x-reach-ax.origin, x+reach-ax.origin, y-reach-ay.origin, y+reach-ay.origin
		if u0 >= 0 && u1 < ax.size && v0 >= 0 && v1 < ay.size {
			col0, col1 := int(F(u0*ax.perCell)), int(F(u1*ax.perCell))
			row0, row1 := int(F(v0*ay.perCell)), int(F(v1*ay.perCell))
			if row1-row0 < rows {
				b.windows[i] = window{int32(row0*ax.cells + col0), int32(row1*ax.cells + col0), int32(col1 - col0 + 1)}
				continue
			}
		}
		b.windows[i] = window{}
		b.edge[edges] = uint8(i)
		edges++
	}
	return edges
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

// findRuns looks up one row of every window, and returns those that hold entries.
func (b *batch[F]) findRuns(starts []uint32, n int, rowOffset int32) []run {
	var count uint32
	for i := range min(n, batchSize) {
		w := &b.windows[i]
		// Past its last row, a window shrinks to nothing at cell 0.
		cell := w.first + rowOffset
		keep := ^((w.last - cell) >> 31)
		lo, hi := starts[cell&keep], starts[(cell+w.cols)&keep]
		b.runs[count%batchSize] = run{lo, hi, uint32(i)}
		count += (lo - hi) >> 31
	}
	return b.runs[:count]
}

// warm pulls in the cache lines that a scan will read.
func (b *batch[F]) warm(entries []entry[F], runs []run) {
	var sum uint32
	for i := range runs {
		lo := runs[i].lo
		sum += entries[lo].index + entries[lo+scanWidth-1].index
	}
	b.sink = sum
}

// scan32 examines whole groups of scanWidth entries. Those past the end of a run
// are real points, or NaNs whose bits exceed any distance, so they do no harm.
// Nor does ignoring the torus: what is near across the border is out of reach.
func (b *batch[F]) scan32(entries []entry[F], runs []run) {
	for i := range runs {
		r := &runs[i]
		q := r.query % batchSize
		p, best := b.at[q], b.best[q]
		for lo := int(r.lo); lo < int(r.hi); lo += scanWidth {
			e := (*[scanWidth]entry[F])(entries[lo : lo+scanWidth])
			best = min(best, min(e[0].key(p), e[1].key(p)), min(e[2].key(p), e[3].key(p)))
		}
		b.best[q] = best
	}
}

func (e *entry[F]) key(p Point[F]) uint64 {
	dx, dy := e.x-p.X, e.y-p.Y
	return uint64(math.Float32bits(float32(F(dx*dx)+F(dy*dy))))<<32 | uint64(e.index)
}

// scan64 is scan32 with a key of two words.
func (b *batch[F]) scan64(entries []entry[F], runs []run) {
	for i := range runs {
		r := &runs[i]
		q := r.query % batchSize
		p, best, index := b.at[q], b.best[q], uint64(b.index[q])
		for lo := int(r.lo); lo < int(r.hi); lo += scanWidth {
			group := (*[scanWidth]entry[F])(entries[lo : lo+scanWidth])
			for j := range group {
				e := &group[j]
				dx, dy := e.x-p.X, e.y-p.Y
				d2 := math.Float64bits(float64(F(dx*dx) + F(dy*dy)))
				_, less := bits.Sub64(uint64(e.index), index, 0)
				_, less = bits.Sub64(d2, best, less)
				best ^= (best ^ d2) & -less
				index ^= (index ^ uint64(e.index)) & -less
			}
		}
		b.best[q], b.index[q] = best, uint32(index)
	}
}

func report[F Float, H any](b *batch[F], handles []H, out []Match[F, H]) {
	for i := range out[:min(len(out), batchSize)] {
		m, best := &out[i], b.best[i]
		// With nothing found the index is -1, which selects the zero handle and masks the distance.
		var index int32
		if is32[F]() {
			index = int32(best)
			m.Dist2 = F(math.Float32frombits(uint32(best>>32) &^ uint32(index>>31)))
		} else {
			index = int32(b.index[i])
			m.Dist2 = F(math.Float64frombits(best &^ uint64(int64(index)>>63)))
		}
		m.Handle, m.Index = handles[index+1], index
	}
}
