//go:build !purego

package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// CanSearch reports whether this CPU runs Screen and FrameQueries.
func CanSearch() bool { return cpu.X86.HasAVX2 }

//go:noescape
func screen(points, starts, at, first, last, cols, near unsafe.Pointer, n int, stride uint32, limit float32)

//go:noescape
func frameQueries(f *Frame, points unsafe.Pointer, n int, at, first, last, cols unsafe.Pointer)
