// Package simd holds the assembly and unsafe code behind packages kernel and grid.
//
// Each kernel gives whole blocks to the vector unit, if there is one, and the
// rest to its Go twin in twin.go, which defines the result. No product is ever
// fused with a sum, so the two agree in every bit but the payload of a NaN.
//
//reprise:deterministic
package simd

import (
	"fmt"
	"unsafe"
)

// Float is the set of element types that the kernels take.
type Float interface{ ~float32 | ~float64 }

// The bytes that one turn of each assembly loop consumes. sumBlock is also the
// width of the accumulator, so changing it changes results.
const (
	mapBlock  = 64
	wrapBlock = 32
	sumBlock  = 128
)

// AddScaled adds src[i]*k to dst[i].
func AddScaled[F Float](dst, src []F, k F) {
	checkOperands("AddScaled", dst, src)
	n := vectorLen(dst, mapBlock)
	switch {
	case n == 0:
	case is32[F]():
		addScaled32(base(dst), base(src), n*4, float32(k))
	default:
		addScaled64(base(dst), base(src), n*8, float64(k))
	}
	addScaledGo(dst[n:], src[n:], k)
}

// Add adds src[i] to dst[i].
func Add[F Float](dst, src []F) {
	checkOperands("Add", dst, src)
	n := vectorLen(dst, mapBlock)
	switch {
	case n == 0:
	case is32[F]():
		add32(base(dst), base(src), n*4)
	default:
		add64(base(dst), base(src), n*8)
	}
	addGo(dst[n:], src[n:])
}

// Scale multiplies every element by k.
func Scale[F Float](dst []F, k F) {
	n := vectorLen(dst, mapBlock)
	switch {
	case n == 0:
	case is32[F]():
		scale32(base(dst), n*4, float32(k))
	default:
		scale64(base(dst), n*8, float64(k))
	}
	scaleGo(dst[n:], k)
}

// Clamp limits every element to [lo, hi].
func Clamp[F Float](dst []F, lo, hi F) {
	if !(lo <= hi) { //nolint:staticcheck // negated to catch NaN
		panic(fmt.Sprintf("kernel: Clamp: the range [%v, %v] is empty; pass lo <= hi", lo, hi))
	}
	n := vectorLen(dst, mapBlock)
	switch {
	case n == 0:
	case is32[F]():
		clamp32(base(dst), n*4, float32(lo), float32(hi))
	default:
		clamp64(base(dst), n*8, float64(lo), float64(hi))
	}
	clampGo(dst[n:], lo, hi)
}

// Wrap applies [WrapOne] to every element.
func Wrap[F Float](dst []F, size F) {
	checkSize("Wrap", size)
	for len(dst) > 0 {
		n := vectorLen(dst, wrapBlock)
		switch {
		case n == 0:
			wrapGo(dst, size)
			return
		case is32[F]():
			n = wrap32(base(dst), n*4, float32(size)) / 4
		default:
			n = wrap64(base(dst), n*8, float64(size)) / 8
		}
		// The assembly stops at a block that one add or subtract cannot mend.
		end := min(n+perBlock[F](wrapBlock), len(dst))
		wrapGo(dst[n:end], size)
		dst = dst[end:]
	}
}

// MoveWrap is motion on a torus in one pass over X, Y pairs: it adds vel*dt to
// pos, then wraps each X to width and each Y to height as [WrapOne] does.
func MoveWrap[F Float](pos, vel []F, dt, width, height F) {
	checkOperands("MoveWrap", pos, vel)
	checkSize("MoveWrap", width)
	checkSize("MoveWrap", height)
	if len(pos)%2 != 0 {
		panic(fmt.Sprintf("kernel: MoveWrap: %d elements are not a whole number of X, Y pairs", len(pos)))
	}
	size := [4]F{width, height, width, height}
	for len(pos) > 0 {
		n := vectorLen(pos, wrapBlock)
		switch {
		case n == 0:
			moveWrapGo(pos, vel, dt, width, height)
			return
		case is32[F]():
			n = moveWrap32(base(pos), base(vel), n*4, base(size[:]), float32(dt)) / 4
		default:
			n = moveWrap64(base(pos), base(vel), n*8, base(size[:]), float64(dt)) / 8
		}
		end := min(n+perBlock[F](wrapBlock), len(pos))
		moveWrapGo(pos[n:end], vel[n:end], dt, width, height)
		pos, vel = pos[end:], vel[end:]
	}
}

// Sum adds the elements in the order that package kernel documents.
func Sum[F Float](src []F) F {
	var store [sumBlock / 4]F
	lanes := store[:perBlock[F](sumBlock)]
	n := vectorLen(src, sumBlock)
	switch {
	case n == 0:
	case is32[F]():
		sum32(base(lanes), base(src), n*4)
	default:
		sum64(base(lanes), base(src), n*8)
	}
	return sumGo(lanes, src[n:])
}

// Dot adds the rounded products a[i]*b[i] in the order of [Sum].
func Dot[F Float](a, b []F) F {
	checkLengths("Dot", len(a), len(b))
	var store [sumBlock / 4]F
	lanes := store[:perBlock[F](sumBlock)]
	n := vectorLen(a, sumBlock)
	switch {
	case n == 0:
	case is32[F]():
		dot32(base(lanes), base(a), base(b), n*4)
	default:
		dot64(base(lanes), base(a), base(b), n*8)
	}
	return dotGo(lanes, a[n:], b[n:])
}

func is32[F Float]() bool { return unsafe.Sizeof(F(0)) == 4 }

func perBlock[F Float](bytes int) int { return bytes / int(unsafe.Sizeof(F(0))) }

func base[T any](s []T) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(s)) }

// vectorLen returns how many leading elements of s the assembly can take.
func vectorLen[F Float](s []F, block int) int {
	if !vectorized() {
		return 0
	}
	return len(s) &^ (block/int(unsafe.Sizeof(s[0])) - 1)
}

func checkLengths(op string, a, b int) {
	if a != b {
		panic(fmt.Sprintf("kernel: %s: the operands have %d and %d elements; pass equal lengths", op, a, b))
	}
}

// checkOperands refuses a partial overlap, whose result would depend on the vector width.
func checkOperands[F Float](op string, dst, src []F) {
	checkLengths(op, len(dst), len(src))
	d, s := uintptr(base(dst)), uintptr(base(src)) //reprise:allow only to refuse an overlap
	if d != s && min(d-s, s-d) < uintptr(len(dst))*unsafe.Sizeof(dst[0]) {
		panic("kernel: " + op + ": the operands overlap in part; pass one slice twice or two separate slices")
	}
}

func checkSize[F Float](op string, size F) {
	if !(size > 0 && size-size == 0) { //nolint:staticcheck // negated to catch NaN
		panic(fmt.Sprintf("kernel: %s: the size is %v; pass a positive, finite size", op, size))
	}
}
