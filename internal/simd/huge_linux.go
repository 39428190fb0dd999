package simd

import (
	"syscall"
	"unsafe"
)

// AdviseHuge asks the system to back s with huge pages, as far as whole ones fit.
// Random reads from a large table then miss the TLB far less. It is only a hint.
func AdviseHuge[T any](s []T) {
	const (
		page     = 2 << 20
		collapse = 25 // MADV_COLLAPSE, for memory that the heap has used before
	)
	bytes := unsafe.Slice((*byte)(base(s)), uintptr(cap(s))*unsafe.Sizeof(s[0]))
	skip := int(-uintptr(base(s)) % page) //reprise:allow a hint changes no value
	if len(bytes) < skip+page {
		return
	}
	bytes = bytes[skip:][:(len(bytes)-skip)&^(page-1)]
	if syscall.Madvise(bytes, syscall.MADV_HUGEPAGE) == nil { //reprise:allow a hint changes no value
		_ = syscall.Madvise(bytes, collapse) //reprise:allow a hint changes no value
	}
}
