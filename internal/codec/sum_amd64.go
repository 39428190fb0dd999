//go:build !purego

package codec

import (
	"encoding/binary"
	"math/bits"
	"unsafe"

	"github.com/zeebo/xxh3"
)

// With AVX-512, XXH3 runs as fast as the cache can feed it, so a second pass to
// look for NaNs would cost half as much again. This file does both in one. Its
// twin is package xxh3 followed by hasNaN.

const (
	stripe = 64 // bytes that XXH3 takes in a step
	// minFused is above the sizes for which XXH3 has other formulas.
	minFused = 8 * stripe
)

// secret is XXH3's default secret.
var secret = [192]byte([]byte("\xb8\xfe\x6c\x39\x23\xa4\x4b\xbe\x7c\x01\x81\x2c\xf7\x21\xad\x1c\xde\xd4\x6d\xe9\x83\x90\x97\xdb" +
	"\x72\x40\xa4\xa4\xb7\xb3\x67\x1f\xcb\x79\xe6\x4e\xcc\xc0\xe5\x78\x82\x5a\xd0\x7d\xcc\xff\x72\x21" +
	"\xb8\x08\x46\x74\xf7\x43\x24\x8e\xe0\x35\x90\xe6\x81\x3a\x26\x4c\x3c\x28\x52\xbb\x91\xc3\x00\xcb" +
	"\x88\xd0\x65\x8b\x1b\x53\x2e\xa3\x71\x64\x48\x97\xa2\x0d\xf9\x4e\x38\x19\xef\x46\xa9\xde\xac\xd8" +
	"\xa8\xfa\x76\x3f\xe3\x9c\x34\x3f\xf9\xdc\xbb\xc7\xc7\x0b\x4f\x1d\x8a\x51\xe0\x4b\xcd\xb4\x59\x31" +
	"\xc8\x9f\x7e\xc9\xd9\x78\x73\x64\xea\xc5\xac\x83\x34\xd3\xeb\xc3\xc5\x81\xa0\xff\xfa\x13\x63\xeb" +
	"\x17\x0d\xdd\x51\xb7\xf0\xda\x49\xd3\x16\x55\x26\x29\xd4\x68\x9e\x2b\x16\xbe\x58\x7d\x47\xa1\xfc" +
	"\x8f\xf8\xb8\xd1\x7a\xd0\x31\xce\x45\xcb\x3a\x8f\x95\x16\x04\x28\xaf\xd7\xfb\xca\xbb\x4b\x40\x7e"))

// floatLanes marks the 32-bit lanes of a stripe that hold a float32 or the top of
// a float64. It is 0 unless they are the same in every stripe.
func (l *layout) floatLanes() (lanes uint16) {
	row := l.floatTops()
	for at := 0; at < multiple(l.size, stripe); at += 4 {
		bit := uint16(row[at%l.size]&1) << (at % stripe / 4)
		if at < stripe {
			lanes |= bit
		} else if lanes&(1<<(at%stripe/4)) != bit {
			return 0
		}
	}
	return lanes
}

// fusedSum returns the hash of the memory of n values, and whether it may hold a
// NaN. ok is false if it cannot take these values.
func (l *layout) fusedSum(p unsafe.Pointer, n int) (sum xxh3.Uint128, suspect, ok bool) {
	size, lanes := n*l.size, l.vector.lanes
	if lanes == 0 || size < minFused {
		return sum, false, false
	}
	const (
		prime32a, prime32b, prime32c = 0x9e3779b1, 0x85ebca77, 0xc2b2ae3d
		prime64a, prime64b, prime64c = 0x9e3779b185ebca87, 0xc2b2ae3d27d4eb4f, 0x165667b19e3779f9
		prime64d, prime64e           = 0x85ebca77c2b2ae63, 0x27d4eb2f165667c5
	)
	acc := [8]uint64{prime32c, prime64a, prime64b, prime64c, prime64d, prime32b, prime64e, prime32a}
	// The last stripe ends with the values, so its lanes are turned.
	suspect = sumAVX512(&acc, p, size, &secret, lanes, bits.RotateLeft16(lanes, -size%stripe/4))
	sum.Lo = converge(&acc, (*[64]byte)(secret[11:]), uint64(size)*prime64a)
	sum.Hi = converge(&acc, (*[64]byte)(secret[117:]), ^(uint64(size) * prime64b))
	return sum, suspect, true
}

// converge folds the accumulators into half of the hash.
func converge(acc *[8]uint64, key *[64]byte, h uint64) uint64 {
	for i := 0; i < len(acc); i += 2 {
		hi, lo := bits.Mul64(acc[i]^binary.LittleEndian.Uint64(key[8*i:]), acc[i+1]^binary.LittleEndian.Uint64(key[8*i+8:]))
		h += hi ^ lo
	}
	h = (h ^ h>>37) * 0x165667919e3779f9
	return h ^ h>>32
}

//go:noescape
func sumAVX512(acc *[8]uint64, p unsafe.Pointer, size int, secret *[192]byte, lanes, lastLanes uint16) bool
