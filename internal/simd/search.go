package simd

import "unsafe"

// Prefetch starts to load the cache lines that hold the first and the last of
// count elements from table[i], for each i in indices. It is only a hint, so an
// index may be out of range.
func Prefetch[T any](table []T, indices []uint32, count int) {
	if size := int(unsafe.Sizeof(table[0])); len(indices) > 0 && size > 0 {
		prefetch(base(table), size, count*size-1, base(indices), len(indices))
	}
}

// PrefetchRows starts to load the cache line at which each of the given rows
// of a table begins. A row may be out of range.
func PrefetchRows(table unsafe.Pointer, size uintptr, rows []uint16) {
	if len(rows) > 0 {
		prefetchRows(table, int(size), base(rows), len(rows))
	}
}

// The rest of this file serves package grid, which holds the Go twins and may
// call these only with float32 coordinates, and only if CanSearch is true.

// ScreenAhead is how far past the last query Screen reads first and last, to
// prefetch. Those elements must be cells too.
const ScreenAhead = 32

// Screen sets near[i] to 1 if cols[i] is 0, or if a point in the first two rows of
// query i's window is at a squared distance of at most limit from at[i]. Rows are
// stride cells apart, and cell c holds points[starts[c]:starts[c+1]]. The caller
// vouches for the windows, and that four more points follow those of the last cell.
func Screen[P any](points []P, starts []uint32, at []P, first, last, cols []uint32, stride uint32, limit float32, near []byte) {
	if unsafe.Sizeof(at[0]) != 8 {
		panic("simd: Screen takes float32 coordinates")
	}
	if n := len(at); n > 0 {
		screen(base(points), base(starts), base(at), base(first[:n+ScreenAhead]), base(last[:n+ScreenAhead]), base(cols[:n]), base(near[:n]), n, stride, limit)
	}
}

// Frame holds the constants of FrameQueries. Each pair is for X and Y.
type Frame struct {
	Shift, Origin, Size [2]float32
	PerCell, Reach      float32
	Cols, Rows          int32 // of the grid, and the most that a window may span
}

// FrameQueries finds the window of cells of each point in the leading groups of
// eight, and returns how many points that was. It stores the shifted point in
// at, the first cells of the window's first and last rows in first and last, and
// its width in cols. All three are 0 if the window does not fit the frame.
func FrameQueries[P any](f *Frame, points, at []P, first, last, cols []uint32) int {
	if unsafe.Sizeof(at[0]) != 8 {
		panic("simd: FrameQueries takes float32 coordinates")
	}
	n := len(points) &^ 7
	if n > 0 {
		frameQueries(f, base(points), n, base(at[:n]), base(first[:n]), base(last[:n]), base(cols[:n]))
	}
	return n
}
