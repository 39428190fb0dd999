package engine

import (
	"encoding/binary"
	"fmt"
	"iter"
	"math/bits"
)

const (
	// PageBits is part of the hash and file formats.
	PageBits = 10
	// PageSize is the number of entity indices in a page.
	PageSize  = 1 << PageBits
	slotMask  = PageSize - 1
	maskWords = PageSize / 64
)

// ID is an entity. It has the memory layout of ecs.Entity. Generation 0 is
// never alive.
type ID struct{ Index, Gen uint32 }

func (id ID) String() string {
	if id == (ID{}) {
		return "none"
	}
	return fmt.Sprintf("%dv%d", id.Index, id.Gen)
}

func (id ID) page() uint32 { return id.Index >> PageBits }
func (id ID) slot() uint32 { return id.Index & slotMask }

// A Mask has one bit per slot of a page.
type Mask [maskWords]uint64

// Has reports whether the slot's bit is set.
func (m *Mask) Has(slot uint32) bool { return m[slot>>6%maskWords]&(1<<(slot&63)) != 0 }

func (m *Mask) set(slot uint32)   { m[slot>>6%maskWords] |= 1 << (slot & 63) }
func (m *Mask) unset(slot uint32) { m[slot>>6%maskWords] &^= 1 << (slot & 63) }

// Count returns the number of set bits.
func (m *Mask) Count() int {
	n := 0
	for _, w := range m {
		n += bits.OnesCount64(w)
	}
	return n
}

// Slots yields the set bits in ascending order.
func (m *Mask) Slots() iter.Seq[uint32] { return ones(m[:]) }

// Append appends the mask in little-endian order.
func (m *Mask) Append(dst []byte) []byte {
	for _, w := range m {
		dst = binary.LittleEndian.AppendUint64(dst, w)
	}
	return dst
}

// ones yields the set bits of a mask or a bitmap in ascending order. The loop
// may clear the bit that it has just been given.
func ones(words []uint64) iter.Seq[uint32] {
	return func(yield func(uint32) bool) {
		for i, w := range words {
			for ; w != 0; w &= w - 1 {
				if !yield(uint32(i<<6 + bits.TrailingZeros64(w))) {
					return
				}
			}
		}
	}
}
