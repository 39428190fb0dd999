//go:build (!amd64 && !arm64) || purego

package simd

import "unsafe"

func vectorized() bool { return false }

const noVectors = "simd: this target has no vector kernels"

func addScaled32(dst, src unsafe.Pointer, n int, k float32) { panic(noVectors) }
func addScaled64(dst, src unsafe.Pointer, n int, k float64) { panic(noVectors) }
func add32(dst, src unsafe.Pointer, n int)                  { panic(noVectors) }
func add64(dst, src unsafe.Pointer, n int)                  { panic(noVectors) }
func scale32(dst unsafe.Pointer, n int, k float32)          { panic(noVectors) }
func scale64(dst unsafe.Pointer, n int, k float64)          { panic(noVectors) }
func clamp32(dst unsafe.Pointer, n int, lo, hi float32)     { panic(noVectors) }
func clamp64(dst unsafe.Pointer, n int, lo, hi float64)     { panic(noVectors) }
func wrap32(dst unsafe.Pointer, n int, size float32) int    { panic(noVectors) }
func wrap64(dst unsafe.Pointer, n int, size float64) int    { panic(noVectors) }
func moveWrap32(pos, vel unsafe.Pointer, n int, size unsafe.Pointer, dt float32) int {
	panic(noVectors)
}
func moveWrap64(pos, vel unsafe.Pointer, n int, size unsafe.Pointer, dt float64) int {
	panic(noVectors)
}
func sum32(lanes, src unsafe.Pointer, n int)  { panic(noVectors) }
func sum64(lanes, src unsafe.Pointer, n int)  { panic(noVectors) }
func dot32(lanes, a, b unsafe.Pointer, n int) { panic(noVectors) }
func dot64(lanes, a, b unsafe.Pointer, n int) { panic(noVectors) }

func prefetch(table unsafe.Pointer, size, last int, indices unsafe.Pointer, n int) {}

func prefetchRows(table unsafe.Pointer, size int, rows unsafe.Pointer, n int) {}

// Pause is one turn of a loop that waits, in which the core rests.
func Pause() {}
