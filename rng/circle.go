package rng

import "example.com/reprise/fmath"

// InDisc returns a uniform point of the disc with the given radius about the
// origin.
func (r *Rand) InDisc(radius float64) fmath.Vec2 {
	x, y, _ := r.inUnitDisc()
	return fmath.Vec2{X: x, Y: y}.Scale(radius)
}

// OnCircle returns a uniform point of the circle with the given radius about
// the origin. OnCircle(1) is a random direction.
func (r *Rand) OnCircle(radius float64) fmath.Vec2 {
	x, y, square := r.inUnitDisc()
	length := fmath.Sqrt(square)
	return fmath.Vec2{X: x / length, Y: y / length}.Scale(radius)
}

// inUnitDisc draws from the square until it hits the disc, which is quicker
// than a sine and a cosine. It leaves out the centre, which has no direction.
func (r *Rand) inUnitDisc() (x, y, square float64) {
	for {
		x = float64(2*r.Float64()) - 1
		y = float64(2*r.Float64()) - 1
		if square = float64(x*x) + float64(y*y); square < 1 && square > 0 {
			return x, y, square
		}
	}
}
