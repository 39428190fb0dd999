//go:build !linux

package simd

// AdviseHuge does nothing on this system.
func AdviseHuge[T any]([]T) {}
