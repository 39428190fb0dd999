// Package fixed provides fixed-point numbers, whose arithmetic uses integers
// only and so gives the same bits on every CPU.
//
// [Q8], [Q16], [Q20] and [Q32] are integers that count small units, as
// time.Duration counts nanoseconds. So +, -, comparisons, min, max, and * or /
// by a plain count all work as they are, and values can be constants:
//
//	const gravity = 981 * fixed.Q16One / 100
//
// For the same reason x*y, x/y, x+1, Q16(3) and float64(x) compile but act on
// the units. Write x.Mul(y), x.Div(y), x+Q16One, FromInt[Q16](3) and x.Float64().
//
// Results round to the nearest unit, ties to even. On overflow Add, Sub, Mul
// and Div wrap, their Sat forms stop at the nearest limit, and their Checked
// forms report it. Conversions and functions saturate.
//
//   - Make a number: [FromInt], [FromFloat], [Ratio], [Parse], [Convert].
//   - Round: [Floor], [Ceil], [Trunc], [Round].
//   - Compute: [Abs], [Sqrt], [Sin], [Cos], [Sincos], [Atan2], [Exp], [Log].
//   - Geometry: [Vec2].
//
// Every result is part of the replay format and will not change. docs/fixed.md
// has the error bounds.
//
//reprise:deterministic
package fixed

//go:generate go run ./internal/gen
