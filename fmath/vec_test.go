package fmath_test

import (
	"flag"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/fmath"
)

func v2(x, y float64) fmath.Vec2    { return fmath.Vec2{X: x, Y: y} }
func v3(x, y, z float64) fmath.Vec3 { return fmath.Vec3{X: x, Y: y, Z: z} }

func TestVec2(t *testing.T) {
	v, w := v2(3, 4), v2(-5, 2)
	assert.Equal(t, v2(-2, 6), v.Add(w))
	assert.Equal(t, v2(8, 2), v.Sub(w))
	assert.Equal(t, v2(-3, -4), v.Neg())
	assert.Equal(t, v2(6, 8), v.Scale(2))
	assert.Equal(t, -7.0, v.Dot(w))
	assert.Equal(t, 26.0, v.Cross(w))
	assert.Equal(t, 25.0, v.LengthSquared())
	assert.Equal(t, 5.0, v.Length())
	assert.Equal(t, v2(0.6, 0.8), v.Normalize())
	assert.Equal(t, v2(1, 3.5), v.Lerp(w, 0.25))
	assert.Equal(t, 0.75*math.Pi, v2(-2, 2).Angle())
	assert.InDelta(t, 0, v.Rotate(math.Pi/2).Sub(v2(-4, 3)).Length(), 1e-15)
}

func TestVec3(t *testing.T) {
	v, w := v3(2, 3, 6), v3(-6, 1, 2)
	assert.Equal(t, v3(-4, 4, 8), v.Add(w))
	assert.Equal(t, v3(8, 2, 4), v.Sub(w))
	assert.Equal(t, v3(-2, -3, -6), v.Neg())
	assert.Equal(t, v3(4, 6, 12), v.Scale(2))
	assert.Equal(t, 3.0, v.Dot(w))
	assert.Equal(t, v3(0, -40, 20), v.Cross(w))
	assert.Equal(t, 49.0, v.LengthSquared())
	assert.Equal(t, 7.0, v.Length())
	assert.Equal(t, v3(2.0/7, 3.0/7, 6.0/7), v.Normalize())
	assert.Equal(t, v3(0, 2.5, 5), v.Lerp(w, 0.25))
	assert.Equal(t, v, v.Rotate(fmath.Vec3{}, 1))
	// A third of a turn about the diagonal takes each axis to the next.
	assert.InDelta(t, 0, v.Rotate(v3(5, 5, 5), 2*math.Pi/3).Sub(v3(6, 2, 3)).Length(), 1e-14)
}

func TestNormalizeAtEveryScale(t *testing.T) {
	assert.Zero(t, fmath.Vec2{}.Normalize())
	assert.Zero(t, fmath.Vec3f{}.Normalize())
	for e := -1074; e <= 1021; e++ {
		s := math.Ldexp(1, e)
		assert.Equal(t, v2(-0.6, 0.8), v2(-3, 4).Scale(s).Normalize(), e)
		assert.Equal(t, v3(0, -0.6, 0.8), v3(0, -3, 4).Scale(s).Normalize(), e)
		if -149 <= e && e <= 125 {
			assert.Equal(t, fmath.Vec2f{X: -0.6, Y: 0.8}, fmath.Vec2f{X: -3, Y: 4}.Scale(float32(s)).Normalize(), e)
			assert.Equal(t, fmath.Vec3f{X: -0.6, Z: 0.8}, fmath.Vec3f{X: -3, Z: 4}.Scale(float32(s)).Normalize(), e)
		}
	}
}

func TestRotationsAgreeAndUndo(t *testing.T) {
	require.NoError(t, flag.Set("rapid.seed", "1"))
	rapid.Check(t, func(t *rapid.T) {
		number := func() float64 { return rapid.Float64Range(-10, 10).Draw(t, "number") }
		v, axis, angle := v3(number(), number(), number()), v3(number(), number(), number()), number()
		assert.InDelta(t, 0, v.Rotate(axis, angle).Rotate(axis, -angle).Sub(v).Length(), 1e-13)
		flat := v2(v.X, v.Y).Rotate(angle)
		assert.InDelta(t, 0, v.Rotate(v3(0, 0, 1), angle).Sub(v3(flat.X, flat.Y, v.Z)).Length(), 1e-13)
	})
}
