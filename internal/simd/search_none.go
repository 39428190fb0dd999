//go:build !amd64 || purego

package simd

import "unsafe"

// CanSearch reports whether this CPU runs ScanRuns and FrameQueries.
func CanSearch() bool { return false }

const noSearch = "simd: this target has no search kernels"

func scanRuns(entries, lo, hi, query unsafe.Pointer, n int, at, best unsafe.Pointer) { panic(noSearch) }

func frameQueries(f *Frame, points unsafe.Pointer, n int, at, first, last, cols unsafe.Pointer) {
	panic(noSearch)
}
