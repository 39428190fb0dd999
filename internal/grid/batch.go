package grid

import (
	"encoding/binary"
	"math"
	"math/bits"
	"unsafe"

	"example.com/reprise/internal/simd"
)

const (
	batchSize = 512 // the most queries that are screened together
	batchRows = 5   // the most rows of cells that a screened query may span
	scanWidth = 4   // entries that a scan examines without a branch

	// MaxMatches is the most matches that NearestEach reports at once.
	MaxMatches = 32
)

// A batch screens queries: it finds those that have any point within the radius.
// One query at a time waits for memory twice and mispredicts the length of every
// row. So each stage here is a loop over many queries, with hardly a branch on
// loaded data, and what it will read is prefetched.
type batch[F Float] struct {
	// For each query, its position and its window: cols cells from first, and the
	// same in each later row, up to the one that starts at last. A query with no
	// cols is left to the general search.
	at          [batchSize]Point[F]
	first, last [batchSize + simd.ScreenAhead]uint32
	cols        [batchSize]uint32
	near        [batchSize]byte // 1 if the query has a point in reach, or no window
}

// A Match is what Nearest finds for one of several points.
type Match[F Float] struct {
	Query int
	Hit[F]
}

// NearestEach yields what Nearest finds for each of the points that has a result,
// in order and n at a time, until yield returns false. For a radius of up to two
// cells it rules out the other points several times faster than Nearest would.
func (g *Grid[F]) NearestEach(points []Point[F], radius F, yield func(matches [MaxMatches]Match[F], n int) bool) {
	var matches [MaxMatches]Match[F]
	var b batch[F]
	count := 0
	for first := 0; first < len(points); first += batchSize {
		some := points[first:min(first+batchSize, len(points))]
		g.screen(&b, some, radius)
		for i := range b.passed(len(some)) {
			hit, ok := g.Nearest(some[i].X, some[i].Y, radius)
			if !ok {
				continue
			}
			if matches[count], count = (Match[F]{first + i, hit}), count+1; count == MaxMatches {
				if !yield(matches, count) {
					return
				}
				count = 0
			}
		}
	}
	if count > 0 {
		yield(matches, count)
	}
}

// screen sets b.near for the points.
func (g *Grid[F]) screen(b *batch[F], points []Point[F], radius F) {
	n, across := len(points), F(F(radius*2)*g.y.perCell)
	clear(b.near[:])
	if !(radius >= 0 && across <= batchRows-1) { //nolint:staticcheck // negated to catch NaN
		for i := range n {
			b.near[i] = 1
		}
		return
	}
	rows := int(math.Ceil(float64(across))) + 1 //reprise:allow at most batchRows
	limit, reach, stride := F(radius*radius), g.reach(radius), uint32(g.x.cells)
	vector, framed := is32[F]() && simd.CanSearch(), 0
	if vector {
		framed = b.frameVector(&g.layout, points, reach, rows)
	}
	b.frame(&g.layout, points, framed, reach, rows)
	for ; rows > 0; rows -= 2 {
		if vector {
			simd.Screen(g.points, g.starts, b.at[:n], b.first[:], b.last[:], b.cols[:], stride, float32(limit), b.near[:])
		} else {
			b.screenRows(g, n, stride, limit)
		}
		for i := 0; i < n && rows > 2; i++ {
			b.first[i] = min(b.first[i]+2*stride, b.last[i])
		}
	}
	for i := range b.passed(n) { // Nearest will want their IDs
		simd.Prefetch(g.ids, []uint32{g.starts[b.first[i]], g.starts[b.last[i]]}, scanWidth)
	}
}

// passed yields those of the first n queries whose near is set.
func (b *batch[F]) passed(n int) func(yield func(int) bool) {
	return func(yield func(int) bool) {
		for i := 0; i < n; i += 8 {
			for near := binary.LittleEndian.Uint64(b.near[i:]); near != 0; near &= near - 1 {
				if !yield(i + bits.TrailingZeros64(near)/8) {
					return
				}
			}
		}
	}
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
				b.first[i], b.last[i], b.cols[i] = uint32(row0*ax.cells+col0), uint32(row1*ax.cells+col0), uint32(col1-col0+1)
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

// screenRows screens n queries against the first two rows of their windows. It
// examines whole groups of entries, as scanInside does. It may ignore the torus:
// what is near across the border is out of a framed query's reach.
func (b *batch[F]) screenRows(g *Grid[F], n int, stride uint32, limit F) {
	const step = 64
	starts, points, most := g.starts, g.points, order(limit)
	for from := 0; from < n; from += step {
		var lo, hi [2 * step]uint32
		count := min(step, n-from)
		for i := range count {
			top := b.first[from+i]
			bottom, cols := min(top+stride, b.last[from+i]), b.cols[from+i]
			lo[2*i], hi[2*i], lo[2*i+1], hi[2*i+1] = starts[top], starts[top+cols], starts[bottom], starts[bottom+cols]
		}
		simd.Prefetch(points, lo[:2*count], scanWidth)
		for i := range count {
			p, least := b.at[from+i], uint64(math.MaxUint64)
			for run := 2 * i; run < 2*i+2; run++ {
				for at := lo[run]; ; {
					e := (*[scanWidth]Point[F])(points[at:])
					least = min(least, min(p.apart(e[0]), p.apart(e[1])), min(p.apart(e[2]), p.apart(e[3])))
					if at += scanWidth; at >= hi[run] {
						break
					}
				}
			}
			if least <= most || b.cols[from+i] == 0 {
				b.near[from+i] = 1
			}
		}
	}
}

// apart returns the order of the squared distance to q.
func (p Point[F]) apart(q Point[F]) uint64 {
	dx, dy := q.X-p.X, q.Y-p.Y
	return order(F(dx*dx) + F(dy*dy))
}

// order returns the bits of a number that is not negative. They order like the
// number, and those of a NaN come last.
func order[F Float](x F) uint64 {
	if unsafe.Sizeof(x) == 4 {
		return uint64(math.Float32bits(float32(x)))
	}
	return math.Float64bits(float64(x))
}
