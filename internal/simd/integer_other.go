//go:build !amd64 || purego

package simd

func listBits(buf *BitList, words *[16]uint64) int { return listBitsGo(buf, words) }

func commonPrefix(a, b []byte) int { return commonPrefixGo(a, b) }

func offset(s []uint32, delta uint32) { offsetGo(s, delta) }
