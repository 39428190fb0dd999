package engine

import (
	"fmt"
	"math"
	"math/bits"
	"unsafe"

	"github.com/kelindar/bitmap"

	"example.com/reprise/internal/simd"
)

// MaxEntities bounds the index space, and so the entities alive at once.
const MaxEntities = 1 << 28

// Slots is the allocator's state for one page, apart from the generations.
type Slots struct {
	Alive Mask
	Kind  uint64 // of the entities that the page takes; 0 while it is unclaimed
	stamp
	leaf Hash
}

// A block is a page of the allocator with what is derived from it.
type block struct {
	Slots
	taken   Mask // alive, reserved by a queued spawn, or retired
	retired Mask
	grave   bool // it is in graves
	live    int
	free    int
	full    int // words of taken that are known to be full
	kind    *kind
	tenants []*Store // that have values in this page, in no order
	saved   *SavedBlock
}

// A kind is a set of components that entities were spawned with. Entities of
// one kind share pages, which keeps the masks of their stores equal.
type kind struct {
	id   uint64
	room bitmap.Bitmap // its pages with a free slot
	low  int           // the lowest of them, or -1 if that is not known
}

// allocator hands out IDs. Its choices depend on its hashed state alone.
type allocator struct {
	gens      []uint32 // of each slot's present or last entity; 0 if it never had one
	blocks    []*block // those past len are blank, and kept for reuse
	Len       int      // living entities
	MaxPages  int
	kinds     map[uint64]*kind
	lastKind  *kind
	unclaimed bitmap.Bitmap
	graves    []uint32 // pages with despawned entities that have not been swept
}

// Alive reports whether id is a living entity.
func (a *allocator) Alive(id ID) bool {
	return uint(id.Index) < uint(len(a.gens)) && a.gens[id.Index] == id.Gen && a.blocks[id.page()].Alive.Has(id.Index)
}

// At returns the present or last entity with that index.
func (a *allocator) At(index uint32) ID { return ID{index, a.gens[index]} }

// PageCount returns the number of pages that have ever been claimed.
func (a *allocator) PageCount() int { return len(a.blocks) }

// Slots returns the state of page n.
func (a *allocator) Slots(n uint32) *Slots { return &a.blocks[n].Slots }

// Gens returns the generations of page n.
func (a *allocator) Gens(n uint32) *[PageSize]uint32 {
	return (*[PageSize]uint32)(a.gens[n<<PageBits:])
}

func (a *allocator) kindOf(id uint64) *kind {
	if a.lastKind == nil || a.lastKind.id != id {
		k := a.kinds[id]
		if k == nil {
			k = &kind{id: id, low: -1}
			a.kinds[id] = k
		}
		a.lastKind = k
	}
	return a.lastKind
}

// grow adds a blank page.
func (a *allocator) grow() {
	n := len(a.blocks)
	if n < cap(a.blocks) && a.blocks[:n+1][n] != nil {
		a.blocks = a.blocks[:n+1]
	} else {
		a.blocks = append(a.blocks, new(block))
	}
	a.blocks[n].free = PageSize
	moves := len(a.gens)+PageSize > cap(a.gens)
	if a.gens = append(a.gens, make([]uint32, PageSize)...); moves {
		simd.AdviseHuge(a.gens)
	}
}

// pageFor returns the lowest page of kind k with a free slot. If there is none
// it claims the lowest unclaimed page.
func (a *allocator) pageFor(k *kind) uint32 {
	if k.low >= 0 {
		return uint32(k.low)
	}
	n, ok := k.room.Min()
	if !ok {
		if n, ok = a.unclaimed.Min(); ok {
			a.unclaimed.Remove(n)
		} else if n = uint32(len(a.blocks)); int(n) < a.MaxPages {
			a.grow()
		} else {
			panic(fmt.Errorf("ecs: all %d entity indices are in use", a.MaxPages*PageSize))
		}
		a.blocks[n].kind, a.blocks[n].Kind = k, k.id
		k.room.Set(n)
	}
	k.low = int(n)
	return n
}

// reserve takes the next ID of kind k. It is not alive until activate.
func (a *allocator) reserve(k *kind) ID {
	n := uint32(k.low)
	if k.low < 0 {
		n = a.pageFor(k)
		a.prefetchFree(n)
	}
	b := a.blocks[n]
	for b.taken[b.full] == math.MaxUint64 {
		b.full++
	}
	slot := uint32(b.full<<6 + bits.TrailingZeros64(^b.taken[b.full]))
	b.taken.set(slot)
	b.spend(n, 1)
	index := n<<PageBits | slot
	a.gens[index]++
	return a.At(index)
}

// cachedPages is the most pages for which the generations are likely to be in the cache.
const cachedPages = 64

// prefetchFree asks for the generations of page n's first few free slots, for
// each of which a run of spawns would wait in turn.
func (a *allocator) prefetchFree(n uint32) {
	if len(a.blocks) <= cachedPages {
		return
	}
	var buf [16]uint16
	slots := buf[:0]
	for w, taken := range &a.blocks[n].taken {
		for free := ^taken; free != 0 && len(slots) < len(buf); free &= free - 1 {
			slots = append(slots, uint16(w<<6+bits.TrailingZeros64(free)))
		}
	}
	simd.PrefetchRows(unsafe.Pointer(a.Gens(n)), unsafe.Sizeof(a.gens[0]), slots)
}

// reserveMany fills as much of ids as one page allows. It returns how many
// that was, with their slots in got.
func (a *allocator) reserveMany(k *kind, ids []ID, got *Mask) int {
	n := a.pageFor(k)
	b, gens := a.blocks[n], a.Gens(n)
	ids = ids[:min(len(ids), b.free)]
	i := 0
	for w := b.full; i < len(ids); w++ {
		free := ^b.taken[w]
		for ; free != 0 && i < len(ids); free, i = free&(free-1), i+1 {
			slot := uint32(w<<6+bits.TrailingZeros64(free)) & slotMask
			gens[slot]++
			ids[i] = ID{n<<PageBits | slot, gens[slot]}
		}
		got[w] = ^b.taken[w] &^ free
		b.taken[w] |= got[w]
	}
	b.spend(n, len(ids))
	return len(ids)
}

func (b *block) spend(n uint32, slots int) {
	b.stamp = stamp{}
	if b.free -= slots; b.free == 0 {
		b.kind.room.Remove(n)
		b.kind.low = -1
	}
}

func (a *allocator) activate(id ID) {
	b := a.blocks[id.page()]
	b.Alive.set(id.Index)
	b.live++
	a.Len++
}

// kill ends a living entity. Its slot and its values wait for the sweep.
func (a *allocator) kill(id ID) {
	b := a.blocks[id.page()]
	b.Alive.unset(id.Index)
	a.Len--
	a.mourn(b, id)
}

// killAll is kill for each of ids that is alive.
func (a *allocator) killAll(ids []ID) {
	gens, blocks, dead := a.gens, a.blocks, 0
	for _, id := range ids {
		if uint(id.Index) < uint(len(gens)) && gens[id.Index] == id.Gen {
			if b := blocks[id.page()]; b.Alive.Has(id.Index) {
				b.Alive.unset(id.Index)
				dead++
				a.mourn(b, id)
			}
		}
	}
	a.Len -= dead
}

// mourn lists the page of a dead entity for the sweep. A slot whose generation
// cannot grow is retired, so that no old handle comes back to life.
func (a *allocator) mourn(b *block, id ID) {
	if id.Gen == math.MaxUint32 {
		b.retired.set(id.Index)
	}
	if !b.grave {
		b.grave, a.graves = true, append(a.graves, id.page())
	}
}

// recount derives the rest of page n from its living and retired slots, and
// offers those that are free.
func (a *allocator) recount(n uint32) {
	b := a.blocks[n]
	for i := range b.taken {
		b.taken[i] = b.Alive[i] | b.retired[i]
	}
	b.live, b.full, b.grave = b.Alive.Count(), 0, false
	if b.free = PageSize - b.live; b.retired != (Mask{}) {
		b.free -= b.retired.Count()
	}
	if b.live == 0 && b.kind != nil {
		a.delist(n)
		b.kind, b.Kind = nil, 0
	}
	a.list(n)
}

// list offers page n's free slots, to its kind or to all.
func (a *allocator) list(n uint32) {
	switch b := a.blocks[n]; {
	case b.free == 0:
	case b.kind == nil:
		a.unclaimed.Set(n)
	default:
		b.kind.room.Set(n)
		b.kind.low = min(b.kind.low, int(n))
	}
}

func (a *allocator) delist(n uint32) {
	if k := a.blocks[n].kind; k != nil {
		k.room.Remove(n)
		k.low = -1
	} else {
		a.unclaimed.Remove(n)
	}
}
