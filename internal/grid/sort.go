package grid

// The inner loops of a build. Each handles a point inside the area in line, and
// leaves the rare others to stored and cellOf, which give the same cells.

// countPoints counts the points in each band.
func (l *layout[F]) countPoints(points []Point[F], counts *[maxBands]uint32, shift uint) {
	for {
		points = points[l.countInside(points, counts, shift):]
		if len(points) == 0 {
			return
		}
		if _, y, ok := l.stored(points[0].X, points[0].Y); ok {
			counts[l.y.cellOf(y)>>shift]++
		}
		points = points[1:]
	}
}

// countInside stops at the first point outside the area, and returns its index.
// With no call in it, the loop keeps everything in registers.
func (l *layout[F]) countInside(points []Point[F], counts *[maxBands]uint32, shift uint) int {
	minX, minY := l.x.shift+l.x.origin, l.y.shift+l.y.origin
	width, height, perCell := l.x.size, l.y.size, l.y.perCell
	for i, p := range points {
		u, v := p.X-minX, p.Y-minY
		if !(u >= 0 && u < width && v >= 0 && v < height) { //nolint:staticcheck // negated to catch NaN
			return i
		}
		counts[uint32(int32(F(v*perCell)))>>(shift&31)%maxBands]++ //reprise:allow within the grid
	}
	return len(points)
}

// spreadPoints appends each point to its band, whose next free slot is in next.
func (l *layout[F]) spreadPoints(dst entries[F], points []Point[F], ids []uint32, next *[maxBands]uint32, shift uint) {
	for {
		n := l.spreadInside(dst, points, ids, next, shift)
		if n == len(points) {
			return
		}
		if x, y, ok := l.stored(points[n].X, points[n].Y); ok {
			slot := &next[l.y.cellOf(y)>>shift]
			dst.set(*slot, entry[F]{x, y, ids[n]})
			*slot++
		}
		points, ids = points[n+1:], ids[n+1:]
	}
}

func (l *layout[F]) spreadInside(dst entries[F], points []Point[F], ids []uint32, next *[maxBands]uint32, shift uint) int {
	ax, ay := l.x, l.y
	for i, p := range points {
		x, y := p.X-ax.shift, p.Y-ay.shift
		u, v := x-ax.origin, y-ay.origin
		if !(u >= 0 && u < ax.size && v >= 0 && v < ay.size) { //nolint:staticcheck // negated to catch NaN
			return i
		}
		band := uint32(int32(F(v*ay.perCell))) >> (shift & 31) % maxBands //reprise:allow within the grid
		slot := next[band]
		next[band] = slot + 1
		dst.points[slot], dst.ids[slot] = Point[F]{x, y}, ids[i]
	}
	return len(points)
}

// stagePoints copies the finite points to dst with their cells, counts them by
// cell, and returns how many there were.
func (l *layout[F]) stagePoints(dst []staged[F], points []Point[F], ids []uint32, counts []uint32) (n int) {
	for i, p := range points {
		x, y := p.X-l.x.shift, p.Y-l.y.shift
		u, v := x-l.x.origin, y-l.y.origin
		var cell int
		if u >= 0 && u < l.x.size && v >= 0 && v < l.y.size {
			cell = int(F(v*l.y.perCell))*l.x.cells + int(F(u*l.x.perCell)) //reprise:allow within the grid
		} else {
			var ok bool
			if x, y, ok = l.stored(p.X, p.Y); !ok {
				continue
			}
			cell = l.y.cellOf(y)*l.x.cells + l.x.cellOf(x)
		}
		counts[cell]++
		s := &dst[n]
		s.x, s.y, s.id, s.cell = x, y, ids[i], uint32(cell)
		n++
	}
	return n
}

// stageEntries does the same for the entries of a band, with cells counted from first.
func (l *layout[F]) stageEntries(dst []staged[F], points []Point[F], ids, counts []uint32, first int) {
	dst, ids = dst[:len(points)], ids[:len(points)]
	for i, p := range points {
		cell := l.y.cellOf(p.Y)*l.x.cells + l.x.cellOf(p.X) - first
		counts[cell]++
		s := &dst[i]
		s.x, s.y, s.id, s.cell = p.X, p.Y, ids[i], uint32(cell)
	}
}

// place writes src to dst from slot on, sorted by cell, and turns the count of
// each cell into the slot at which it ends.
func place[F Float](dst entries[F], src []staged[F], counts []uint32, slot uint32) {
	for c, n := range counts {
		counts[c] = slot
		slot += n
	}
	for i := range src {
		s := &src[i]
		at := counts[s.cell]
		counts[s.cell] = at + 1
		dst.points[at], dst.ids[at] = Point[F]{s.x, s.y}, s.id
	}
}
