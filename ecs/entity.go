package ecs

import (
	"cmp"

	"example.com/reprise/internal/engine"
)

// An Entity is a handle: an index, and a generation that tells apart the
// entities that have used the index. The zero value is no entity. A handle may
// be stored in components and kept after its entity has died.
type Entity struct {
	index uint32 `codec:"entity"`
	gen   uint32
}

func entity(id engine.ID) Entity { return Entity{id.Index, id.Gen} }
func (e Entity) id() engine.ID   { return engine.ID{Index: e.index, Gen: e.gen} }

// EntityFromBits is the inverse of [Entity.Bits].
func EntityFromBits(bits uint64) Entity { return Entity{uint32(bits >> 32), uint32(bits)} }

// Bits returns the index in the high half and the generation in the low half.
// It sorts in ID order, and so serves as the key of an ordered map.
func (e Entity) Bits() uint64 { return uint64(e.index)<<32 | uint64(e.gen) }

// Index returns the entity's index, which no other living entity has. Indices
// are reused, lowest first, so they suit as subscripts of a host's own arrays.
func (e Entity) Index() uint32 { return e.index }

// IsZero reports whether e is no entity.
func (e Entity) IsZero() bool { return e == Entity{} }

// Compare orders entities by ID: by index, then by generation.
func (e Entity) Compare(other Entity) int { return cmp.Compare(e.Bits(), other.Bits()) }

// String returns the index and the generation, as in "12v3", or "none".
func (e Entity) String() string { return e.id().String() }
