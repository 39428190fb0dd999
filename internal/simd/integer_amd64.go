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

func offset(s []uint32, delta uint32) {
	if cpu.X86.HasAVX2 && len(s) >= 8 {
		offsetAVX2(&s[0], len(s), delta)
	} else {
		offsetGo(s, delta)
	}
}

//go:noescape
func offsetAVX2(s *uint32, n int, delta uint32)
