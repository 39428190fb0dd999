// Package kernel does arithmetic on whole spans of floats with vector
// instructions, and gives the same bits on every CPU.
//
// [Floats] views a span of components as plain floats, and the other functions
// work on such views in place. They use AVX2 on amd64 and NEON on arm64, chosen
// at run time, and plain Go elsewhere or under the build tag purego. A product
// is always rounded before it is added, and sums have one fixed order, so a
// result depends on neither the CPU nor the alignment of the data. Only the
// sign and payload of a NaN may differ, which the state hash ignores.
//
// Nothing here allocates, and calls on separate spans may run side by side.
//
//reprise:deterministic
package kernel

import "example.com/reprise/internal/simd"

// Float is the set of element types that the kernels take.
type Float interface{ ~float32 | ~float64 }

// Floats returns the floats of span in field order, without copying them: a
// write to the result is a write to span. T must be made only of F, in structs
// and arrays of any depth, such as struct{ X, Y float32 }; any other T panics.
// The check costs a few nanoseconds per field of T, whatever the span's length.
func Floats[F Float, T any](span []T) []F { return simd.Floats[F](span) }

// AddScaled adds src[i]*k to dst[i]. It panics if the lengths differ, or if the
// slices overlap without being the same slice.
func AddScaled[F Float](dst, src []F, k F) { simd.AddScaled(dst, src, k) }

// Add adds src[i] to dst[i]. It panics as [AddScaled] does.
func Add[F Float](dst, src []F) { simd.Add(dst, src) }

// Scale multiplies every element of dst by k.
func Scale[F Float](dst []F, k F) { simd.Scale(dst, k) }

// Clamp replaces the elements below lo with lo and those above hi with hi. A
// NaN stays a NaN. It panics unless lo <= hi.
func Clamp[F Float](dst []F, lo, hi F) { simd.Clamp(dst, lo, hi) }

// Wrap replaces every element with its remainder modulo size, rounded once, so
// that all lie in [0, size). The result is +0 for -0, NaN, the infinities, and
// a negative number so small that its remainder rounds to size. Elements more
// than one size outside the range take a slower path. Wrap panics unless size
// is positive and finite.
func Wrap[F Float](dst []F, size F) { simd.Wrap(dst, size) }

// Sum returns the sum of src, added in this order. There are L lanes, 32 for
// float32 and 16 for float64, which start at +0. Element i is added to lane
// i mod L, in ascending order of i. Then lane j+L/2 is added to lane j for
// every j below L/2, and L is halved, until one lane is left.
func Sum[F Float](src []F) F { return simd.Sum(src) }

// Dot returns the [Sum] of the rounded products a[i]*b[i]. It panics if the
// lengths differ.
func Dot[F Float](a, b []F) F { return simd.Dot(a, b) }
