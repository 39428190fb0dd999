package fmath_test

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/fmath"
)

// opaque hides a value from the compiler.
//
//go:noinline
func opaque[T any](x T) T { return x }

// Each expression is 1 - 10 × 0.1 with the product on one side of a call and the
// sum on the other. That is 0, but -5.55e-17 where the two are fused.
func TestGoldenNothingFusesAcrossACall(t *testing.T) {
	// Fresh operands each time, or the compiler would share one product.
	ten := func() float64 { return opaque(10.0) }
	tenth, one := 1/ten(), opaque(1.0)
	var compensated fmath.CompensatedSum
	compensated.Add(-one)
	compensated.Add(ten() * tenth)
	_, fraction := fmath.Modf(ten() * tenth)
	for name, got := range map[string]float64{
		"MulAdd":         fmath.MulAdd(-ten(), tenth, one),
		"MulAdd addend":  fmath.MulAdd(-one, one, ten()*tenth),
		"Dim":            fmath.Dim(ten()*tenth, one),
		"Modf":           fraction,
		"CompensatedSum": compensated.Sum(),
		"Vec2.Add":       fmath.Vec2{X: -one}.Add(fmath.Vec2{X: ten() * tenth}).X,
		"Vec2.Sub":       fmath.Vec2{Y: ten() * tenth}.Sub(fmath.Vec2{Y: one}).Y,
		"Vec2.Neg":       one + fmath.Vec2{X: ten() * tenth}.Neg().X,
		"Vec2.Scale":     one + fmath.Vec2{X: -ten()}.Scale(tenth).X,
		"Vec2.Dot":       fmath.Vec2{X: ten(), Y: one}.Dot(fmath.Vec2{X: tenth, Y: -one}),
		"Vec2.Cross":     fmath.Vec2{X: ten(), Y: one}.Cross(fmath.Vec2{X: one, Y: tenth}),
		"Vec2.Lerp":      fmath.Vec2{X: one}.Lerp(fmath.Vec2{X: one - ten()}, tenth).X,
		"Vec3.Add":       fmath.Vec3{Z: ten() * tenth}.Add(fmath.Vec3{Z: -one}).Z,
		"Vec3.Sub":       fmath.Vec3{Z: one}.Sub(fmath.Vec3{Z: ten() * tenth}).Z,
		"Vec3.Scale":     one + fmath.Vec3{Z: -ten()}.Scale(tenth).Z,
		"Vec3.Dot":       fmath.Vec3{Y: one, Z: ten()}.Dot(fmath.Vec3{Y: -one, Z: tenth}),
		"Vec3.Cross":     fmath.Vec3{X: ten(), Y: one}.Cross(fmath.Vec3{X: one, Y: tenth}).Z,
		"Vec3.Lerp":      fmath.Vec3{Z: one}.Lerp(fmath.Vec3{Z: one - ten()}, tenth).Z,
	} {
		assert.Zero(t, got, name)
	}

	ten32 := func() float32 { return opaque[float32](10) }
	tenth32, one32 := 1/ten32(), opaque[float32](1)
	for name, got := range map[string]float32{
		"MulAdd":      fmath.MulAdd(-ten32(), tenth32, one32),
		"Dim32":       fmath.Dim32(ten32()*tenth32, one32),
		"Vec2f.Add":   fmath.Vec2f{X: -one32}.Add(fmath.Vec2f{X: ten32() * tenth32}).X,
		"Vec2f.Scale": one32 + fmath.Vec2f{X: -ten32()}.Scale(tenth32).X,
		"Vec3f.Sub":   fmath.Vec3f{Z: one32}.Sub(fmath.Vec3f{Z: ten32() * tenth32}).Z,
		"Vec3f.Scale": one32 + fmath.Vec3f{Z: -ten32()}.Scale(tenth32).Z,
	} {
		assert.Zero(t, got, name)
	}
}
