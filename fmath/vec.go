package fmath

// Every product is converted so that it cannot fuse with a sum here or in the
// caller, and so is every operand of a sum, which may be a caller's product.

// Vec2 is a 2D vector of float64.
type Vec2 struct{ X, Y float64 }

// Add returns v + w.
func (v Vec2) Add(w Vec2) Vec2 {
	return Vec2{float64(v.X) + float64(w.X), float64(v.Y) + float64(w.Y)}
}

// Sub returns v - w.
func (v Vec2) Sub(w Vec2) Vec2 {
	return Vec2{float64(v.X) - float64(w.X), float64(v.Y) - float64(w.Y)}
}

// Neg returns -v.
func (v Vec2) Neg() Vec2 { return Vec2{-float64(v.X), -float64(v.Y)} }

// Scale returns v times s.
func (v Vec2) Scale(s float64) Vec2 { return Vec2{float64(v.X * s), float64(v.Y * s)} }

// Dot returns the dot product of v and w.
func (v Vec2) Dot(w Vec2) float64 { return float64(v.X*w.X) + float64(v.Y*w.Y) }

// Cross returns the Z of the cross product of v and w, which is positive if w
// is counterclockwise from v.
func (v Vec2) Cross(w Vec2) float64 { return float64(v.X*w.Y) - float64(v.Y*w.X) }

// LengthSquared returns the square of the length of v.
func (v Vec2) LengthSquared() float64 { return v.Dot(v) }

// Length returns the square root of [Vec2.LengthSquared]. Where that square
// could overflow or underflow, use [Hypot].
func (v Vec2) Length() float64 { return Sqrt(v.Dot(v)) }

// Normalize returns the unit vector in the direction of v, however long or
// short v is. The zero vector gives itself.
func (v Vec2) Normalize() Vec2 {
	square := v.Dot(v)
	if square < minSquare || square > MaxFloat64 {
		longest := max(Abs(v.X), Abs(v.Y))
		if longest == 0 {
			return v
		}
		v = Vec2{v.X / longest, v.Y / longest}
		square = v.Dot(v)
	}
	length := Sqrt(square)
	return Vec2{float64(v.X / length), float64(v.Y / length)}
}

// Rotate returns v turned counterclockwise by angle radians.
func (v Vec2) Rotate(angle float64) Vec2 {
	sin, cos := Sincos(angle)
	return Vec2{float64(v.X*cos) - float64(v.Y*sin), float64(v.X*sin) + float64(v.Y*cos)}
}

// Angle returns the angle from the X axis to v, in [-Pi, Pi].
func (v Vec2) Angle() float64 { return Atan2(v.Y, v.X) }

// Lerp returns v + (w-v)*t: v at t = 0, and w up to rounding at t = 1.
func (v Vec2) Lerp(w Vec2, t float64) Vec2 {
	x, y := float64(v.X), float64(v.Y)
	return Vec2{x + float64((float64(w.X)-x)*t), y + float64((float64(w.Y)-y)*t)}
}

// Vec3 is a 3D vector of float64.
type Vec3 struct{ X, Y, Z float64 }

// Add returns v + w.
func (v Vec3) Add(w Vec3) Vec3 {
	return Vec3{float64(v.X) + float64(w.X), float64(v.Y) + float64(w.Y), float64(v.Z) + float64(w.Z)}
}

// Sub returns v - w.
func (v Vec3) Sub(w Vec3) Vec3 {
	return Vec3{float64(v.X) - float64(w.X), float64(v.Y) - float64(w.Y), float64(v.Z) - float64(w.Z)}
}

// Neg returns -v.
func (v Vec3) Neg() Vec3 { return Vec3{-float64(v.X), -float64(v.Y), -float64(v.Z)} }

// Scale returns v times s.
func (v Vec3) Scale(s float64) Vec3 {
	return Vec3{float64(v.X * s), float64(v.Y * s), float64(v.Z * s)}
}

// Dot returns the dot product of v and w.
func (v Vec3) Dot(w Vec3) float64 { return float64(v.X*w.X) + float64(v.Y*w.Y) + float64(v.Z*w.Z) }

// Cross returns the right-handed cross product of v and w.
func (v Vec3) Cross(w Vec3) Vec3 {
	return Vec3{
		float64(v.Y*w.Z) - float64(v.Z*w.Y),
		float64(v.Z*w.X) - float64(v.X*w.Z),
		float64(v.X*w.Y) - float64(v.Y*w.X),
	}
}

// LengthSquared returns the square of the length of v.
func (v Vec3) LengthSquared() float64 { return v.Dot(v) }

// Length returns the square root of [Vec3.LengthSquared]. Where that square
// could overflow or underflow, use [Hypot] twice.
func (v Vec3) Length() float64 { return Sqrt(v.Dot(v)) }

// Normalize returns the unit vector in the direction of v, however long or
// short v is. The zero vector gives itself.
func (v Vec3) Normalize() Vec3 {
	square := v.Dot(v)
	if square < minSquare || square > MaxFloat64 {
		longest := max(Abs(v.X), Abs(v.Y), Abs(v.Z))
		if longest == 0 {
			return v
		}
		v = Vec3{v.X / longest, v.Y / longest, v.Z / longest}
		square = v.Dot(v)
	}
	length := Sqrt(square)
	return Vec3{float64(v.X / length), float64(v.Y / length), float64(v.Z / length)}
}

// Rotate returns v turned by angle radians about axis, counterclockwise as seen
// from its tip. The axis may have any length; if it is zero, Rotate returns v.
func (v Vec3) Rotate(axis Vec3, angle float64) Vec3 {
	if axis == (Vec3{}) {
		return v
	}
	axis = axis.Normalize()
	sin, cos := Sincos(angle)
	along := axis.Scale(axis.Dot(v) * (1 - cos))
	return v.Scale(cos).Add(axis.Cross(v).Scale(sin)).Add(along)
}

// Lerp returns v + (w-v)*t: v at t = 0, and w up to rounding at t = 1.
func (v Vec3) Lerp(w Vec3, t float64) Vec3 {
	x, y, z := float64(v.X), float64(v.Y), float64(v.Z)
	return Vec3{
		x + float64((float64(w.X)-x)*t),
		y + float64((float64(w.Y)-y)*t),
		z + float64((float64(w.Z)-z)*t),
	}
}
