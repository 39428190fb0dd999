//go:build !amd64 || purego

package simd

import "unsafe"

// CanSearch reports whether this CPU runs Screen and FrameQueries.
func CanSearch() bool { return false }

const noSearch = "simd: this target has no search kernels"

func screen(points, starts, at, first, last, cols, near unsafe.Pointer, n int, stride uint32, limit float32) {
	panic(noSearch)
}

func frameQueries(f *Frame, points unsafe.Pointer, n int, at, first, last, cols unsafe.Pointer) {
	panic(noSearch)
}
