//go:build !purego

package simd

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

// CanSearch reports whether this CPU runs ScanRuns and FrameQueries.
func CanSearch() bool { return cpu.X86.HasAVX2 }

//go:noescape
func scanRuns(entries, lo, hi, query unsafe.Pointer, n int, at, best unsafe.Pointer)

//go:noescape
func frameQueries(f *Frame, points unsafe.Pointer, n int, at, first, last, cols unsafe.Pointer)
