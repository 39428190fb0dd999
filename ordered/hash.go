package ordered

import (
	"fmt"
	"reflect"
	"unsafe"

	"example.com/reprise/internal/codec"
)

// Hash returns the 64-bit FNV-1a hash of v's canonical encoding, which docs/encoding.md specifies. It
// is the same on every target and in every run, and does not depend on the names of types or fields.
// It is no defence against keys chosen to collide.
//
// T may be any type that a component may be; for any other, Hash panics. It examines T on each call, so
// use [Hasher] for many values.
func Hash[T any](v T) uint64 { return Hasher[T]()(v) }

// Hasher returns a faster [Hash] for one type, which is safe for concurrent use. It panics at once if
// Hash would.
func Hasher[T any]() func(T) uint64 {
	t, err := codec.Untuned(reflect.TypeFor[T]())
	if err != nil {
		panic(fmt.Sprintf("ordered: hash of %v: %v", reflect.TypeFor[T](), err))
	}
	return func(v T) uint64 {
		const offsetBasis, prime = 0xcbf29ce484222325, 0x100000001b3
		// Both escape, so they share one allocation.
		work := &struct {
			value  T
			buffer [64]byte
		}{value: v}
		h := uint64(offsetBasis)
		for _, b := range t.Append(work.buffer[:0], unsafe.Pointer(&work.value), 1) {
			h = (h ^ uint64(b)) * prime
		}
		return h
	}
}
