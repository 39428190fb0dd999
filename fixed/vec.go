package fixed

import "math/bits"

// Vec2 is a 2D vector. Add, Sub, Neg, Scale and Lerp wrap on overflow, like the
// arithmetic that they stand for. The rest saturate, so a distance too large
// for T still compares as large. Each result is rounded once.
type Vec2[T Number] struct{ X, Y T }

// Add returns v + w.
func (v Vec2[T]) Add(w Vec2[T]) Vec2[T] { return Vec2[T]{v.X + w.X, v.Y + w.Y} }

// Sub returns v - w.
func (v Vec2[T]) Sub(w Vec2[T]) Vec2[T] { return Vec2[T]{v.X - w.X, v.Y - w.Y} }

// Neg returns -v.
func (v Vec2[T]) Neg() Vec2[T] { return Vec2[T]{-v.X, -v.Y} }

// Scale returns v times s.
func (v Vec2[T]) Scale(s T) Vec2[T] {
	frac := fracBits[T]()
	x, _ := mulChecked(v.X, s, frac)
	y, _ := mulChecked(v.Y, s, frac)
	return Vec2[T]{x, y}
}

// Dot returns the dot product of v and w.
func (v Vec2[T]) Dot(w Vec2[T]) T {
	sum := mul128(int64(v.X), int64(w.X)).add(mul128(int64(v.Y), int64(w.Y)))
	if sum == (int128{hi: 1 << 63}) { // four times the least Q32: +2^127
		return limit[T](false)
	}
	return narrow[T](sum, fracBits[T]())
}

// Cross returns v.X×w.Y - v.Y×w.X, which is positive if w is anticlockwise
// from v.
func (v Vec2[T]) Cross(w Vec2[T]) T {
	return narrow[T](mul128(int64(v.X), int64(w.Y)).sub(mul128(int64(v.Y), int64(w.X))), fracBits[T]())
}

// LengthSquared returns v.Dot(v). It saturates early: for Q16, from a length
// of about 181.
func (v Vec2[T]) LengthSquared() T { return v.Dot(v) }

// Length returns the length of v, correctly rounded even if its square is out
// of range.
func (v Vec2[T]) Length() T {
	if length, ok := withSign[T](hypot(int64(v.X), int64(v.Y)), false); ok {
		return length
	}
	return limit[T](false)
}

func hypot(x, y int64) uint64 {
	return sqrtRound(mul128(x, x).add(mul128(y, y)))
}

// Normalize returns v at length 1, each coordinate within 0.501 units. The zero
// vector stays zero.
func (v Vec2[T]) Normalize() Vec2[T] {
	if v == (Vec2[T]{}) {
		return v
	}
	// Scaled up, even the shortest vector has a length good to 62 bits.
	x, y := int64(v.X), int64(v.Y)
	shift := max(bits.LeadingZeros64(magnitude(x)|magnitude(y))-1, 0)
	x, y = x<<shift, y<<shift
	length, frac := hypot(x, y), fracBits[T]()
	unit := func(c int64) T {
		q, _ := divRound(magnitude(c), length, frac)
		result, _ := withSign[T](q, c < 0)
		return result
	}
	return Vec2[T]{unit(x), unit(y)}
}

// Rotate returns v turned anticlockwise by an angle in radians. Each coordinate
// is within 0.501 units plus 2^-60 of v's length.
func (v Vec2[T]) Rotate(angle T) Vec2[T] {
	phase := turns(int64(angle), fracBits[T]())
	sin, cos := sine62(phase), sine62(phase+quarterTurn)
	x, y := int64(v.X), int64(v.Y)
	return Vec2[T]{
		narrow[T](mul128(x, cos).sub(mul128(y, sin)), 62),
		narrow[T](mul128(x, sin).add(mul128(y, cos)), 62),
	}
}

// Lerp returns v + (w-v)×t: exactly v at 0 and w at 1, and right between them
// even if w-v is out of range.
func (v Vec2[T]) Lerp(w Vec2[T], t T) Vec2[T] {
	frac := fracBits[T]()
	lerp := func(a, b int64) T {
		units, _ := mul128(a, 1<<frac).add(mul128(b, int64(t))).sub(mul128(a, int64(t))).round(frac)
		return T(units)
	}
	return Vec2[T]{lerp(int64(v.X), int64(w.X)), lerp(int64(v.Y), int64(w.Y))}
}
