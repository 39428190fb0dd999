package engine

import (
	"encoding/binary"
	"unsafe"

	"github.com/zeebo/xxh3"
	"golang.org/x/sys/cpu"
)

// Hash is an XXH3-128 value, high half first. docs/hash.md specifies what this
// file computes.
type Hash = [16]byte

// minParallelHash is the fewest bytes for which waking workers pays.
const minParallelHash = 256 << 10

type hasher struct {
	stale   []stalePage
	scratch []hashScratch // by worker
	buf     []byte
	root    []byte
	run     func(worker, i int)
	gens    *Type
	section Section // the allocator's
}

type hashScratch struct {
	values []byte
	_      [64]byte // keeps workers off each other's cache lines
}

// A stalePage needs a new leaf. A nil store stands for the allocator.
type stalePage struct {
	store *Store
	n     uint32
}

var le = binary.LittleEndian

func sum(b []byte) (h Hash) {
	v := xxh3.Hash128(b)
	binary.BigEndian.PutUint64(h[:], v.Hi)
	binary.BigEndian.PutUint64(h[8:], v.Lo)
	return h
}

func (h *hasher) init(w *World) {
	h.gens, _ = TypeOf[uint32]() // cannot fail
	h.run = func(worker, i int) {
		scratch, n := &h.scratch[worker], h.stale[i].n
		if s := h.stale[i].store; s != nil {
			p := s.Pages[n]
			p.leaf, p.hashed = scratch.hashPage(n, &p.Mask, 0, s.Type, p.Data, p.N), true
		} else {
			b := w.blocks[n]
			b.leaf, b.hashed = scratch.hashPage(n, &b.Alive, b.Kind, h.gens, unsafe.Pointer(w.Gens(n)), PageSize), true
		}
	}
}

func (sc *hashScratch) hashPage(n uint32, mask *Mask, kind uint64, t *Type, data unsafe.Pointer, count int) Hash {
	const size = PageSize / 8
	var leaf [size + 16 + 8 + 4]byte
	if cpu.IsBigEndian {
		mask.Append(leaf[:0])
	} else {
		*(*[size]byte)(leaf[:]) = *(*[size]byte)(unsafe.Pointer(mask))
	}
	le.PutUint64(leaf[size+16:], kind)
	le.PutUint32(leaf[size+24:], n)
	values := t.Sum(&sc.values, data, count)
	binary.BigEndian.PutUint64(leaf[size:], values.Hi)
	binary.BigEndian.PutUint64(leaf[size+8:], values.Lo)
	return sum(leaf[:])
}

// refresh brings every leaf up to date.
func (h *hasher) refresh(w *World) {
	h.stale = h.stale[:0]
	var bytes uint64
	for n, b := range w.blocks {
		if !b.hashed {
			h.stale, h.section.summed = append(h.stale, stalePage{nil, uint32(n)}), false
			bytes += 4 * PageSize
		}
	}
	for _, s := range w.Stores {
		for n := range ones(s.occupied) {
			if p := s.Pages[n]; !p.hashed {
				h.stale, s.summed = append(h.stale, stalePage{s, n}), false
				bytes += uint64(p.N) * uint64(s.Type.size)
			}
		}
	}
	if bytes >= minParallelHash {
		w.Pool.Run(len(h.stale), h.run)
		return
	}
	for i := range h.stale {
		h.run(0, i)
	}
}

// Digests calls fn with the hash of each section that holds anything, in order.
func (w *World) Digests(fn func(s *Section, digest Hash)) {
	h := &w.hasher
	w.Host.CatchUp()
	h.refresh(w)
	if s := &h.section; len(w.blocks) > 0 {
		if !s.summed {
			h.buf = h.buf[:0]
			for _, b := range w.blocks {
				h.buf = append(h.buf, b.leaf[:]...)
			}
			s.digest, s.summed = sum(h.buf), true
		}
		fn(s, s.digest)
	}
	for _, s := range w.Sections {
		if s.Empty() {
			continue
		}
		if !s.summed {
			if s.Store != nil {
				h.buf = s.Store.appendLeaves(h.buf[:0])
			} else {
				h.buf = s.Stream.appendState(h.buf[:0])
			}
			s.digest, s.summed = sum(h.buf), true
		}
		fn(s, s.digest)
	}
}

// Empty reports whether the section holds nothing. It then stays out of the
// hash, so that declaring a component or an event type changes no hash.
func (s *Section) Empty() bool {
	if s.Store != nil {
		return s.Store.Len == 0
	}
	return s.Stream.Published == 0 && s.Stream.Timers.Serial == 0
}

func (s *Store) appendLeaves(b []byte) []byte {
	for n := range ones(s.occupied) {
		b = append(b, s.Pages[n].leaf[:]...)
	}
	return b
}

func (st *Stream) appendState(b []byte) []byte {
	var events []byte
	if st.Published > 0 {
		events = st.Type.Bytes(&st.scratch, st.Log.Data, st.Published)
	}
	values, timers := sum(events), st.Timers.sum.Bytes()
	b = le.AppendUint32(le.AppendUint32(b, uint32(st.Published)), uint32(st.Fresh))
	b = append(b, values[:]...)
	b = le.AppendUint64(le.AppendUint64(b, st.Timers.Serial), uint64(st.Timers.Len()))
	b = append(b, timers[:]...)
	for _, r := range st.Readers {
		if unread := st.Published - r.Next; unread > 0 {
			b = le.AppendUint32(appendName(b, r.Scope.Name), uint32(unread))
		}
	}
	return b
}

func appendName(b []byte, name string) []byte {
	return append(le.AppendUint32(b, uint32(len(name))), name...)
}

// Hash returns the hash of the whole state.
func (w *World) Hash() Hash {
	h := &w.hasher
	params := sum(w.Meta.Params)
	h.root = append(le.AppendUint64(le.AppendUint64(h.root[:0], w.Tick), w.Seed), params[:]...)
	w.Digests(func(s *Section, digest Hash) {
		h.root = append(appendName(append(h.root, byte(s.Class)), s.Name), digest[:]...)
	})
	return sum(h.root)
}
