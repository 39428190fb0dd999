//go:build (amd64 || arm64) && !purego

package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

func vectorized() bool { return cpu.X86.HasAVX2 || cpu.ARM64.HasASIMD }

// In these, n counts bytes and is a positive multiple of the kernel's block.
// The wrapping kernels return how many bytes they finished.

//go:noescape
func addScaled32(dst, src unsafe.Pointer, n int, k float32)

//go:noescape
func addScaled64(dst, src unsafe.Pointer, n int, k float64)

//go:noescape
func add32(dst, src unsafe.Pointer, n int)

//go:noescape
func add64(dst, src unsafe.Pointer, n int)

//go:noescape
func scale32(dst unsafe.Pointer, n int, k float32)

//go:noescape
func scale64(dst unsafe.Pointer, n int, k float64)

//go:noescape
func clamp32(dst unsafe.Pointer, n int, lo, hi float32)

//go:noescape
func clamp64(dst unsafe.Pointer, n int, lo, hi float64)

//go:noescape
func wrap32(dst unsafe.Pointer, n int, size float32) int

//go:noescape
func wrap64(dst unsafe.Pointer, n int, size float64) int

//go:noescape
func moveWrap32(pos, vel unsafe.Pointer, n int, size unsafe.Pointer, dt float32) int

//go:noescape
func moveWrap64(pos, vel unsafe.Pointer, n int, size unsafe.Pointer, dt float64) int

//go:noescape
func sum32(lanes, src unsafe.Pointer, n int)

//go:noescape
func sum64(lanes, src unsafe.Pointer, n int)

//go:noescape
func dot32(lanes, a, b unsafe.Pointer, n int)

//go:noescape
func dot64(lanes, a, b unsafe.Pointer, n int)

// Pause is one turn of a loop that waits, in which the core rests.
func Pause()

// prefetch needs no vector unit.
//
//go:noescape
func prefetch(table unsafe.Pointer, size, last int, indices unsafe.Pointer, n int)

//go:noescape
func prefetchRows(table unsafe.Pointer, size int, rows unsafe.Pointer, n int)
