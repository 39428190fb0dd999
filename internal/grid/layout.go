package grid

import (
	"math"

	"example.com/reprise/internal/simd"
)

// layout maps positions to cells.
type layout[F Float] struct {
	x, y axis[F]
	cell F
	wrap bool
}

// axis is one dimension of a layout. A coordinate is stored less shift, and its
// cell counted from origin. On a torus the corner is the shift, so that stored
// coordinates lie in [0, size); in the plane it is the origin, so that they stay exact.
type axis[F Float] struct {
	shift, origin F
	size, perCell F
	half          F // the longest offset: half the size on a torus, else infinite
	cells         int
}

func newAxis[F Float](corner, size, cell F, wrap bool) axis[F] {
	a := axis[F]{origin: corner, size: size, perCell: 1 / cell, half: F(math.Inf(1))}
	if wrap {
		a.shift, a.origin, a.half = corner, 0, F(size/2)
	}
	last := F(math.Nextafter(float64(size), 0))
	if is32[F]() {
		last = F(math.Nextafter32(float32(size), 0))
	}
	a.cells = int(F(last*a.perCell)) + 1 //reprise:allow within the grid
	return a
}

// cellOf returns the cell of a stored coordinate. It never falls as v rises,
// and converts only numbers that fit an int, which all targets do alike.
func (a *axis[F]) cellOf(v F) int {
	v -= a.origin
	if v >= a.size {
		return a.cells - 1
	}
	if v > 0 {
		return int(F(v * a.perCell)) //reprise:allow within the grid
	}
	return 0
}

// offset returns the signed distance between two stored coordinates.
func (a *axis[F]) offset(from, to F) F {
	d := to - from
	if d > a.half {
		return d - a.size
	}
	if d < -a.half {
		return d + a.size
	}
	return d
}

// stored returns a position as the grid keeps it, and whether it is finite.
func (l *layout[F]) stored(x, y F) (F, F, bool) {
	if !finite(x, y) {
		return 0, 0, false
	}
	if l.wrap {
		x, y = x-l.x.shift, y-l.y.shift
		if !(x >= 0 && x < l.x.size && y >= 0 && y < l.y.size) { //nolint:staticcheck // negated to catch NaN
			x, y = simd.WrapOne(x, l.x.size), simd.WrapOne(y, l.y.size)
		}
	}
	return x, y, true
}

// reach bounds how far along an axis a point can be and still count as within
// radius, allowing for every rounding, underflow and overflow of the distance.
func (l *layout[F]) reach(radius F) F {
	if square := F(radius * radius); square-square != 0 {
		return square
	}
	slack, tiny := F(0x1p-50), 0x1p-510
	if is32[F]() {
		slack, tiny = 0x1p-21, 0x1p-62
	}
	scale := radius
	if l.wrap {
		scale += max(l.x.size, l.y.size)
	}
	return radius + F(scale*slack) + F(tiny)
}

// stretch is the cells from lo up to but not including hi. On a torus it may
// leave out a gap in the middle; if not, gapLo and gapHi equal hi.
type stretch struct{ lo, gapLo, gapHi, hi int }

// around returns the cells within reach of the stored coordinate v.
func (a *axis[F]) around(v, reach F, wrap bool) stretch {
	lo, hi := v-reach, v+reach
	switch {
	case !wrap || lo >= 0 && hi < a.size:
		end := a.cellOf(hi) + 1
		return stretch{a.cellOf(lo), end, end, end}
	case lo < 0:
		lo += a.size
	default:
		hi = (v - a.size) + reach
	}
	if gapLo, gapHi := a.cellOf(hi)+1, a.cellOf(lo); gapLo < gapHi {
		return stretch{0, gapLo, gapHi, a.cells}
	}
	return stretch{0, a.cells, a.cells, a.cells}
}
