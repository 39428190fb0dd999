// Package fmath is floating-point mathematics that gives the same bits on
// every CPU, operating system and build.
//
// It has the names, signatures and special cases of package math, so changing
// an import is enough. Float32 forms carry the suffix 32, or _32 after a digit.
// Results are within one unit in the last place of the true value, and they are
// part of the replay format: no release changes them. docs/fmath.md has the
// measured errors.
//
// The compiler may fuse a*b + c into one instruction on some CPUs. Nothing in
// this package fuses, inside or with the expression around a call. In your own
// code write float64(a*b) + c, or [MulAdd].
//
//   - Convert to an integer: [ToInt], [ToInt32], [ToInt64] and the like.
//   - Sort, or key a tree: [Compare].
//   - Add many terms: [PairwiseSum], [CompensatedSum], [ExactSum].
//   - Geometry: [Vec2], [Vec3], [Vec2f], [Vec3f].
//
// CPUs disagree on the sign and payload of a NaN, so this package treats all
// NaNs as one value: see [Signbit], [Copysign] and [Float64bits].
//
// Nothing here allocates, and all functions may run concurrently.
//
//reprise:deterministic
package fmath

//go:generate go run ./internal/gen
