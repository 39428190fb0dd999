package fmath

// Go leaves the conversion of an out-of-range float to the CPU. These functions
// convert only values that fit. The limits are powers of two, which both
// float types hold exactly.

// ToInt returns x truncated toward zero and clamped to the range of an int32,
// so that 32-bit and 64-bit targets agree. NaN gives 0.
func ToInt[F ~float32 | ~float64](x F) int { return int(ToInt32(x)) }

// ToInt8 returns x truncated toward zero and clamped to the range of an int8.
// NaN gives 0.
func ToInt8[F ~float32 | ~float64](x F) int8 {
	switch {
	case x >= 0x1p7:
		return MaxInt8
	case x > -0x1p7:
		return int8(x)
	case x < 0:
		return MinInt8
	}
	return 0
}

// ToInt16 returns x truncated toward zero and clamped to the range of an int16.
// NaN gives 0.
func ToInt16[F ~float32 | ~float64](x F) int16 {
	switch {
	case x >= 0x1p15:
		return MaxInt16
	case x > -0x1p15:
		return int16(x)
	case x < 0:
		return MinInt16
	}
	return 0
}

// ToInt32 returns x truncated toward zero and clamped to the range of an int32.
// NaN gives 0.
func ToInt32[F ~float32 | ~float64](x F) int32 {
	switch {
	case x >= 0x1p31:
		return MaxInt32
	case x > -0x1p31:
		return int32(x)
	case x < 0:
		return MinInt32
	}
	return 0
}

// ToInt64 returns x truncated toward zero and clamped to the range of an int64.
// NaN gives 0.
func ToInt64[F ~float32 | ~float64](x F) int64 {
	switch {
	case x >= 0x1p63:
		return MaxInt64
	case x > -0x1p63:
		return int64(x)
	case x < 0:
		return MinInt64
	}
	return 0
}

// ToUint8 returns x truncated toward zero and clamped to the range of a uint8.
// NaN gives 0.
func ToUint8[F ~float32 | ~float64](x F) uint8 {
	switch {
	case x >= 0x1p8:
		return MaxUint8
	case x > 0:
		return uint8(x)
	}
	return 0
}

// ToUint16 returns x truncated toward zero and clamped to the range of a uint16.
// NaN gives 0.
func ToUint16[F ~float32 | ~float64](x F) uint16 {
	switch {
	case x >= 0x1p16:
		return MaxUint16
	case x > 0:
		return uint16(x)
	}
	return 0
}

// ToUint32 returns x truncated toward zero and clamped to the range of a uint32.
// NaN gives 0.
func ToUint32[F ~float32 | ~float64](x F) uint32 {
	switch {
	case x >= 0x1p32:
		return MaxUint32
	case x > 0:
		return uint32(x)
	}
	return 0
}

// ToUint64 returns x truncated toward zero and clamped to the range of a uint64.
// NaN gives 0.
func ToUint64[F ~float32 | ~float64](x F) uint64 {
	switch {
	case x >= 0x1p64:
		return MaxUint64
	case x > 0:
		return uint64(x)
	}
	return 0
}
