package simd

import (
	"encoding/binary"
	"math/bits"
	"unsafe"
)

// A BitList has room for the numbers of 1,024 bits, and for ListBits to write
// past the last.
type BitList [1024 + 32]uint16

// ListBits returns the numbers of the set bits in ascending order, in buf.
func ListBits(buf *BitList, words *[16]uint64) []uint16 { return buf[:listBits(buf, words)] }

// byteBits lists the set bits of each byte.
var byteBits = func() (table [256][8]uint16) {
	for b := range table {
		for n, rest := 0, uint(b); rest != 0; n, rest = n+1, rest&(rest-1) {
			table[b][n] = uint16(bits.TrailingZeros(rest))
		}
	}
	return table
}()

// listBitsGo takes a byte at a time, with no branch to mispredict.
func listBitsGo(buf *BitList, words *[16]uint64) (n int) {
	const lanes = 0x0001_0001_0001_0001
	ne := binary.NativeEndian
	for i, word := range words {
		if word == 0 {
			continue
		}
		// Each byte of ends counts the bits up to and in that byte of word.
		ends := word - word>>1&0x5555555555555555
		ends = ends&0x3333333333333333 + ends>>2&0x3333333333333333
		ends = (ends + ends>>4) & 0x0f0f0f0f0f0f0f0f * 0x0101010101010101
		at, offsets, first := unsafe.Pointer(&buf[n]), ends<<9, uint64(i)*64*lanes
		for range 8 {
			src, dst := (*[16]byte)(unsafe.Pointer(&byteBits[uint8(word)])), (*[16]byte)(unsafe.Add(at, uint8(offsets)))
			ne.PutUint64(dst[:], ne.Uint64(src[:])+first)
			ne.PutUint64(dst[8:], ne.Uint64(src[8:])+first)
			word, offsets, first = word>>8, offsets>>8, first+8*lanes
		}
		n += int(ends >> 56)
	}
	return n
}

// CommonPrefix returns how many leading bytes a shares with b, which is as long.
func CommonPrefix(a, b []byte) int { return commonPrefix(a, b[:len(a)]) }

func commonPrefixGo(a, b []byte) (n int) {
	for le := binary.LittleEndian; n+8 <= len(a); n += 8 {
		if diff := le.Uint64(a[n:]) ^ le.Uint64(b[n:]); diff != 0 {
			return n + bits.TrailingZeros64(diff)/8
		}
	}
	for n < len(a) && a[n] == b[n] {
		n++
	}
	return n
}

// Offset adds delta to every element.
func Offset(s []uint32, delta uint32) { offset(s, delta) }

func offsetGo(s []uint32, delta uint32) {
	for ; len(s) >= 4; s = s[4:] {
		s[0], s[1], s[2], s[3] = s[0]+delta, s[1]+delta, s[2]+delta, s[3]+delta
	}
	for i := range s {
		s[i] += delta
	}
}
