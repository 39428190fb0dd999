package snapshot

import (
	"bytes"
	"iter"
	"math/bits"
	"slices"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/image"
)

// A Change says how an entity differs between two states.
type Change uint8

// The changes.
const (
	Spawned   Change = iota + 1 // it is alive only in the second
	Despawned                   // it is alive only in the first
	Changed                     // a component was gained, lost or given another value
)

func (c Change) String() string {
	if c < Spawned || c > Changed {
		return "unchanged"
	}
	return [...]string{"spawned", "despawned", "changed"}[c-1]
}

// Changes yields the entities that differ between two states of a simulation, by
// index; where an index has a new entity, the despawn comes first. Either state may
// be the earlier. It does not read the pages that the two share. The loop may read
// a world, but must not change either state.
//
// After a rollback, one ID may stand for another thing than before. It then shows
// as Changed.
func Changes[A, B State](from A, to B) iter.Seq2[ecs.Entity, Change] {
	return func(yield func(ecs.Entity, Change) bool) {
		c := comparer{a: mustImage("Changes", from), b: mustImage("Changes", to)}
		pairs := c.sections()
		for n := range uint32(max(len(c.a.Blocks), len(c.b.Blocks))) {
			var changed engine.Mask
			for _, pair := range pairs {
				if pair.Class == engine.Component {
					or(&changed, c.differing(pair, n))
				}
			}
			or(&changed, c.reborn(n))
			for slot := range changed.Slots() {
				a, b := c.a.At(n<<engine.PageBits|slot), c.b.At(n<<engine.PageBits|slot)
				if a == b && a.Gen != 0 && !yield(bridge.Entity(a), Changed) ||
					a != b && a.Gen != 0 && !yield(bridge.Entity(a), Despawned) ||
					a != b && b.Gen != 0 && !yield(bridge.Entity(b), Spawned) {
					return
				}
			}
		}
	}
}

// A comparer finds the places at which two images differ.
type comparer struct {
	a, b               *image.Image
	scratchA, scratchB []byte
}

// A pair is one section on both sides. A side that lacks it has an empty one.
type pair struct {
	image.Key
	a, b     *image.Section
	sameType bool
}

func (c *comparer) sections() []pair {
	var keys []image.Key
	for _, s := range slices.Concat(c.a.Sections, c.b.Sections) {
		keys = append(keys, s.Key)
	}
	slices.SortFunc(keys, image.Key.Compare)
	var pairs []pair
	for _, k := range slices.Compact(keys) {
		a, b := c.a.Section(k), c.b.Section(k)
		if a == nil {
			a = &image.Section{Schema: b.Schema}
		} else if b == nil {
			b = &image.Section{Schema: a.Schema}
		}
		pairs = append(pairs, pair{k, a, b, a.Schema == b.Schema || a.Schema.Equal(b.Schema)})
	}
	return pairs
}

// differing returns the slots of page n at which a store's two sides differ. If
// their types do, that is every slot with a value.
func (c *comparer) differing(s pair, n uint32) (slots engine.Mask) {
	p, q := s.a.Page(n), s.b.Page(n)
	switch {
	case p == nil && q == nil:
		return slots
	case p == nil:
		return *q.Mask
	case q == nil:
		return *p.Mask
	case c.a.Shares(p, c.b, q):
		return slots
	}
	a, b := p.Bytes(&c.scratchA), q.Bytes(&c.scratchB)
	if s.sameType && *p.Mask == *q.Mask && bytes.Equal(a, b) {
		return slots
	}
	slots = *p.Mask
	if or(&slots, *q.Mask); !s.sameType {
		return slots
	}
	size, fixed := s.a.Schema.FixedSize()
	next := func(src []byte) (value, rest []byte) {
		if fixed {
			return src[:size], src[size:]
		}
		value, rest, _ = s.a.Schema.Split(src) // an image holds only whole values
		return value, rest
	}
	for slot := range slots.Slots() {
		var x, y []byte
		inA, inB := p.Mask.Has(slot), q.Mask.Has(slot)
		if inA {
			x, a = next(a)
		}
		if inB {
			y, b = next(b)
		}
		if inA && inB && bytes.Equal(x, y) {
			slots[slot/64] &^= 1 << (slot % 64)
		}
	}
	return slots
}

// blocks returns the allocator's page n on both sides, blank where there is none.
func (c *comparer) blocks(n uint32) (a, b image.Block) {
	get := func(im *image.Image) image.Block {
		if int(n) < len(im.Blocks) {
			return im.Blocks[n]
		}
		return image.Block{Alive: new(engine.Mask), Gens: new([engine.PageSize]uint32)}
	}
	return get(c.a), get(c.b)
}

// reborn returns the slots of page n whose entity, living or last, differs.
func (c *comparer) reborn(n uint32) (slots engine.Mask) {
	a, b := c.blocks(n)
	for i := range slots {
		slots[i] = a.Alive[i] ^ b.Alive[i]
	}
	if a.Gens != b.Gens && *a.Gens != *b.Gens {
		for slot := range a.Gens {
			if a.Gens[slot] != b.Gens[slot] {
				slots[slot/64] |= 1 << (slot % 64)
			}
		}
	}
	return slots
}

func or(dst *engine.Mask, src engine.Mask) {
	for i := range dst {
		dst[i] |= src[i]
	}
}

// rank returns how many of the mask's slots lie below that of index.
func rank(m *engine.Mask, index uint32) int {
	slot := index % engine.PageSize
	n := bits.OnesCount64(m[slot/64] & (1<<(slot%64) - 1))
	for _, word := range m[:slot/64] {
		n += bits.OnesCount64(word)
	}
	return n
}
