//go:build !purego

package simd

import "golang.org/x/sys/cpu"

func listBits(buf *BitList, words *[16]uint64) int {
	if cpu.X86.HasAVX512VBMI2 && cpu.X86.HasAVX512BW {
		return listBitsAVX512(buf, words)
	}
	return listBitsGo(buf, words)
}

//go:noescape
func listBitsAVX512(buf *BitList, words *[16]uint64) int

func commonPrefix(a, b []byte) int {
	if cpu.X86.HasAVX2 && len(a) >= 64 {
		return commonPrefixAVX2(&a[0], &b[0], len(a))
	}
	return commonPrefixGo(a, b)
}

//go:noescape
func commonPrefixAVX2(a, b *byte, n int) int
