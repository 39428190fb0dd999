package engine

import (
	"fmt"
	"slices"
	"unsafe"
)

// A Loader builds a state beside a world, which does not change until Commit.
//
// It checks values and links, which takes their Go types. The caller vouches for
// the shape, which package image checks for every file that it reads: masks
// within the living, generations and kinds, counts, cursors and timers.
type Loader struct {
	c       Checkpoint
	scratch hashScratch
	bytes   *Type
}

// NewLoader starts an empty state for w. The caller must Close the loader.
func NewLoader(w *World, tick, seed uint64) *Loader {
	l := &Loader{c: Checkpoint{World: w, Tick: tick, Seed: seed}}
	l.bytes, _ = TypeOf[byte]() // cannot fail
	l.c.Pages, l.c.Streams = make([][]*Page, len(w.Stores)), make([]SavedStream, len(w.Streams))
	for i, st := range w.Streams {
		l.c.Streams[i].Next = make([]int, len(st.Readers))
		w.name(&l.c.Streams[i].version)
	}
	return l
}

// Block adds the allocator's next page, with its generations encoded.
func (l *Loader) Block(alive *Mask, kind uint64, gens []byte) error {
	w := l.c.World
	if len(l.c.Blocks) >= w.MaxPages {
		return fmt.Errorf("the world has room for only %d entity indices", w.MaxPages*PageSize)
	}
	var b *SavedBlock
	if last := len(w.spares) - 1; last >= 0 {
		b, w.spares = w.spares[last], w.spares[:last]
	} else {
		b = new(SavedBlock)
	}
	b.Slots, b.refs = Slots{Alive: *alive, Kind: kind}, 1
	if err := decodeAll(w.hasher.gens, gens, unsafe.Pointer(&b.Gens), PageSize); err != nil {
		return err
	}
	if b.retired = (Mask{}); alive.Count() < PageSize {
		b.FindRetired()
	}
	b.leaf, b.hashed = l.scratch.blockLeaf(w, uint32(len(l.c.Blocks)), b), true
	w.name(&b.version)
	l.c.Blocks = append(l.c.Blocks, b)
	return nil
}

// Page adds a store's page n, which must be past its others, from encoded values.
func (l *Loader) Page(s *Store, n uint32, mask *Mask, values []byte) error {
	count := mask.Count()
	if err := holds(s.Type, values, count); err != nil {
		return err
	}
	p := l.newPage(s, n, mask)
	if err := decodeAll(s.Type, values, p.Data, count); err != nil {
		return err
	}
	// Decode accepts only what encodes back to the same bytes, and those are in the cache.
	p.leaf, p.hashed = l.scratch.hashPage(n, mask, 0, l.bytes, unsafe.Pointer(unsafe.SliceData(values)), len(values)), true
	return nil
}

func (l *Loader) newPage(s *Store, n uint32, mask *Mask) *Page {
	p := s.heap.newPage(mask.Count())
	p.Mask, p.refs = *mask, 1
	p.recount()
	pages := l.c.Pages[s.id]
	l.c.Pages[s.id] = append(append(pages, make([]*Page, int(n)-len(pages))...), p)
	return p
}

// Events sets a stream's log from encoded values. unread is in the order of
// st.Readers.
func (l *Loader) Events(st *Stream, values []byte, count, fresh int, unread []int, serial uint64) error {
	if count > st.Limit {
		return fmt.Errorf("%d events are waiting; the limit is %d", count, st.Limit)
	}
	if err := holds(st.Type, values, count); err != nil {
		return err
	}
	saved := l.view().Stream(st)
	saved.Log.reserve(st.Type, count)
	saved.Log.Len, saved.Fresh, saved.Timers.Serial = count, fresh, serial
	for i := range saved.Next {
		saved.Next[i] = count - unread[i]
	}
	return decodeAll(st.Type, values, saved.Log.Data, count)
}

// Timer adds a timer with its encoded event, after Events.
func (l *Loader) Timer(st *Stream, id TimerID, encoded []byte) error {
	if err := holds(st.Type, encoded, 1); err != nil {
		return err
	}
	value := st.Type.alloc(1)
	if err := decodeAll(st.Type, encoded, value, 1); err != nil {
		return err
	}
	l.view().Stream(st).Timers.insert(st.Type, id, value, &l.scratch.values)
	return nil
}

// holds refuses a count that the bytes cannot back, before memory is taken for it.
func holds(t *Type, values []byte, count int) error {
	if int64(len(values)) < int64(count)*int64(t.Schema.MinSize()) {
		return fmt.Errorf("%d bytes are too few for %d values", len(values), count)
	}
	return nil
}

func decodeAll(t *Type, src []byte, dst unsafe.Pointer, n int) error {
	rest, err := t.Decode(src, dst, n)
	if err == nil && len(rest) > 0 {
		err = fmt.Errorf("%d bytes follow the last value", len(rest))
	}
	return err
}

func (l *Loader) view() View { return View{l.c.World, &l.c} }

// Finish gives each resource that has no value its zero value, and checks the
// links. It returns the hash of the state.
func (l *Loader) Finish() (Hash, error) {
	for _, s := range l.c.World.Stores {
		if s.Class == Resource && len(l.c.Pages[s.id]) == 0 {
			s.Type.zero(l.newPage(s, 0, &Mask{1}).Data, 1)
		}
		if s.Relation != nil {
			if err := l.checkLinks(s); err != nil {
				return Hash{}, fmt.Errorf("%v: %w", &s.Section, err)
			}
		}
	}
	return l.c.Hash(), nil
}

func (l *Loader) checkLinks(s *Store) error {
	pages, blocks := l.c.Pages[s.id], l.c.Blocks
	for n, p := range pages {
		if p == nil {
			continue
		}
		for slot := range p.Mask.Slots() {
			to := *(*ID)(s.Type.At(p.Data, p.Rank(slot)))
			if int(to.page()) >= len(blocks) || !blocks[to.page()].Alive.Has(to.Index) || blocks[to.page()].Gens[to.slot()] != to.Gen {
				return fmt.Errorf("entity %v is linked to %v, which is not alive", ID{uint32(n)<<PageBits | slot, blocks[n].Gens[slot]}, to)
			}
		}
	}
	if s.Relation.Acyclic {
		return l.checkAcyclic(s)
	}
	return nil
}

// checkAcyclic follows each link twice at most.
func (l *Loader) checkAcyclic(s *Store) error {
	pages := l.c.Pages[s.id]
	up := func(id ID) (ID, bool) {
		if n := int(id.page()); n < len(pages) && pages[n] != nil && pages[n].Mask.Has(id.Index) {
			return *(*ID)(s.Type.At(pages[n].Data, pages[n].Rank(id.slot()))), true
		}
		return ID{}, false
	}
	seen, rooted := make([]Mask, len(l.c.Blocks)), make([]Mask, len(l.c.Blocks))
	for n, p := range pages {
		if p == nil {
			continue
		}
		for slot := range p.Mask.Slots() {
			start := ID{uint32(n)<<PageBits | slot, l.c.Blocks[n].Gens[slot]}
			for id, ok := start, true; ok && !rooted[id.page()].Has(id.Index); id, ok = up(id) {
				if seen[id.page()].Has(id.Index) {
					return fmt.Errorf("entity %v is its own ancestor", id)
				}
				seen[id.page()].set(id.Index)
			}
			for id, ok := start, true; ok && !rooted[id.page()].Has(id.Index); id, ok = up(id) {
				rooted[id.page()].set(id.Index)
			}
		}
	}
	return nil
}

// Commit puts the world in the state, after Finish. It restores all but the
// components, and then hands their pages over, which saves a copy of each.
func (l *Loader) Commit() {
	w := l.c.World
	w.Seal()
	components := make([][]*Page, len(w.Stores))
	for i, s := range w.Stores {
		if s.Class == Component {
			components[i], l.c.Pages[i] = l.c.Pages[i], nil
		} else {
			w.name(&l.c.Pages[i][0].version)
		}
	}
	w.gens = slices.Grow(w.gens, max(0, len(l.c.Blocks)*PageSize-len(w.gens))) // at once, not page by page
	l.c.Restore()
	for i, s := range w.Stores {
		for n, loaded := range components[i] {
			if loaded == nil {
				continue
			}
			if s.Relation != nil {
				s.Relation.reindex(uint32(n), nil, loaded)
			}
			p := s.attach(uint32(n), 0)
			*p, *loaded = *loaded, *p
			s.heap.freePage(loaded)
			s.Len, s.summed, p.refs = s.Len+p.N, false, 0
		}
	}
}

// Close frees whatever the world has not taken.
func (l *Loader) Close() {
	if w := l.c.World; w != nil {
		l.c.Blocks = l.c.Blocks[:min(len(l.c.Blocks), len(w.blocks))] // a refused file must not grow the spares
		l.c.Release()
	}
}

// At returns the present or last entity with that index, which must be in a block.
func (l *Loader) At(index uint32) ID {
	return ID{index, l.c.Blocks[index>>PageBits].Gens[index&slotMask]}
}
