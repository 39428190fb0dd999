package fmath

import "math"

// Mathematical constants, as in package math.
const (
	E       = math.E
	Pi      = math.Pi
	Phi     = math.Phi
	Sqrt2   = math.Sqrt2
	SqrtE   = math.SqrtE
	SqrtPi  = math.SqrtPi
	SqrtPhi = math.SqrtPhi
	Ln2     = math.Ln2
	Log2E   = math.Log2E
	Ln10    = math.Ln10
	Log10E  = math.Log10E
)

// Limits of the floating-point types, as in package math.
const (
	MaxFloat32             = math.MaxFloat32
	SmallestNonzeroFloat32 = math.SmallestNonzeroFloat32
	MaxFloat64             = math.MaxFloat64
	SmallestNonzeroFloat64 = math.SmallestNonzeroFloat64
)

// Limits of the integer types, as in package math. MaxInt, MinInt and MaxUint
// depend on the target's word size: keep them out of a world's state.
const (
	MaxInt    = math.MaxInt
	MinInt    = math.MinInt
	MaxInt8   = math.MaxInt8
	MinInt8   = math.MinInt8
	MaxInt16  = math.MaxInt16
	MinInt16  = math.MinInt16
	MaxInt32  = math.MaxInt32
	MinInt32  = math.MinInt32
	MaxInt64  = math.MaxInt64
	MinInt64  = math.MinInt64
	MaxUint   = math.MaxUint
	MaxUint8  = math.MaxUint8
	MaxUint16 = math.MaxUint16
	MaxUint32 = math.MaxUint32
	MaxUint64 = math.MaxUint64
)

// The layout of a float64.
const (
	signMask = 1 << 63
	fracMask = 1<<52 - 1
	infBits  = 0x7ff << 52
	nanBits  = infBits | 1<<51
	oneBits  = 0x3ff << 52
)

// A sum of squares below these may have lost digits to underflow.
const (
	minSquare   = 0x1p-960
	minSquare32 = 0x1p-96
)
