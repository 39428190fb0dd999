package engine

import "math"

// A Checkpoint is a copy of one world's state. Its pages never change, and are
// shared with every other checkpoint in which they are the same.
type Checkpoint struct {
	World   *World // nil while the checkpoint is empty
	Tick    uint64
	Seed    uint64
	Blocks  []*SavedBlock
	Pages   [][]*Page // as World.Stores, then by page number
	Streams []SavedStream
}

// A SavedBlock is a checkpoint's copy of one page of the allocator.
type SavedBlock struct {
	Slots
	Gens    [PageSize]uint32
	retired Mask
	refs    int
}

// A SavedStream is a checkpoint's copy of a stream.
type SavedStream struct {
	Log     List
	Fresh   int
	Next    []int // as Stream.Readers
	Timers  Timers
	version uint64
}

// name gives changed content a version of its own.
func (w *World) name(version *uint64) uint64 {
	if *version == 0 {
		w.versions++
		*version = w.versions
	}
	return *version
}

// Capture makes c a copy of w, reusing c's memory. It copies only the pages
// that no checkpoint holds yet.
func (c *Checkpoint) Capture(w *World) {
	if c.World != w {
		c.Release()
		w.Seal()
		*c = Checkpoint{World: w, Pages: make([][]*Page, len(w.Stores)), Streams: make([]SavedStream, len(w.Streams))}
	}
	w.Host.CatchUp()
	c.Tick, c.Seed = w.Tick, w.Seed
	c.captureBlocks(len(w.blocks))
	for i, s := range w.Stores {
		c.Pages[i] = s.capture(c.Pages[i])
	}
	for i, st := range w.Streams {
		if saved := &c.Streams[i]; saved.version != w.name(&st.version) {
			w.name(&st.Timers.version)
			saved.Log.assign(st.Type, &st.Log)
			saved.Timers.assign(&st.Timers)
			saved.Fresh, saved.version, saved.Next = st.Fresh, st.version, saved.Next[:0]
			for _, r := range st.Readers {
				saved.Next = append(saved.Next, r.Next)
			}
		}
	}
}

// Release empties c, and gives the pages that only it held back to the world.
func (c *Checkpoint) Release() {
	if c.World != nil {
		c.captureBlocks(0)
		for i, pages := range c.Pages {
			for _, p := range pages {
				c.World.Stores[i].unref(p)
			}
		}
	}
	*c = Checkpoint{}
}

func (c *Checkpoint) captureBlocks(count int) {
	w := c.World
	for len(c.Blocks) < count {
		c.Blocks = append(c.Blocks, nil)
	}
	for n, old := range c.Blocks {
		if old != nil {
			if n < count && old.version == w.blocks[n].version {
				continue
			}
			if old.refs--; old.refs == 0 {
				old.version = 0
				w.spares = append(w.spares, old)
			}
		}
		if c.Blocks[n] = nil; n < count {
			c.Blocks[n] = w.saveBlock(uint32(n))
		}
	}
	c.Blocks = c.Blocks[:count]
}

func (w *World) saveBlock(n uint32) *SavedBlock {
	b := w.blocks[n]
	if version := w.name(&b.version); b.saved == nil || b.saved.version != version {
		if last := len(w.spares) - 1; last >= 0 {
			b.saved, w.spares = w.spares[last], w.spares[:last]
		} else {
			b.saved = new(SavedBlock)
		}
		b.saved.Slots, b.saved.Gens, b.saved.retired = b.Slots, *w.Gens(n), b.retired
	}
	b.saved.refs++
	return b.saved
}

func (s *Store) capture(saved []*Page) []*Page {
	for len(saved) < len(s.Pages) {
		saved = append(saved, nil)
	}
	for n, p := range s.Pages {
		old := saved[n]
		switch {
		case p == nil:
			if old != nil {
				s.unref(old)
				saved[n] = nil
			}
			continue
		case old != nil && old.version == p.version:
			continue
		case p.version != 0 && p.saved.version == p.version:
			s.unref(old)
		case old != nil && old.refs == 1:
			old.refs, p.saved = 0, old
			s.save(p)
		default:
			s.unref(old)
			p.saved = s.heap.newPage(p.N)
			s.save(p)
		}
		p.saved.refs++
		saved[n] = p.saved
	}
	return saved
}

func (s *Store) save(p *Page) {
	s.world.name(&p.version)
	s.heap.assign(p.saved, p)
}

func (s *Store) unref(p *Page) {
	if p != nil {
		if p.refs--; p.refs == 0 {
			s.heap.freePage(p)
		}
	}
}

// Restore puts c's world back in the state that c holds, copying only the pages
// that differ.
func (c *Checkpoint) Restore() {
	w := c.World
	w.Host.CatchUp()
	if w.Failed != nil || w.loops > 0 {
		w.Abort()
	}
	w.Tick, w.Seed, w.Failed = c.Tick, c.Seed, nil
	w.Epoch++
	for len(w.blocks) < len(c.Blocks) {
		w.grow()
	}
	for i, s := range w.Stores {
		s.restore(c.Pages[i])
	}
	for n, b := range w.blocks {
		if n >= len(c.Blocks) {
			w.delist(uint32(n))
			w.Len -= b.live
			*b = block{tenants: b.tenants}
			w.hasher.section.summed = false
		} else if b.version != c.Blocks[n].version {
			w.restoreBlock(uint32(n), c.Blocks[n])
		}
	}
	w.blocks, w.gens = w.blocks[:len(c.Blocks)], w.gens[:len(c.Blocks)*PageSize]
	for i, st := range w.Streams {
		if saved := &c.Streams[i]; saved.version != st.version || st.Log.Len != st.Published {
			st.Log.assign(st.Type, &saved.Log)
			st.Timers.assign(&saved.Timers)
			st.Published, st.Fresh, st.version, st.summed = st.Log.Len, saved.Fresh, saved.version, false
			for k, r := range st.Readers {
				r.Next = saved.Next[k]
			}
		}
	}
}

func (w *World) restoreBlock(n uint32, saved *SavedBlock) {
	b := w.blocks[n]
	w.delist(n)
	w.Len -= b.live
	b.Slots, b.saved, *w.Gens(n), b.retired, b.kind = saved.Slots, saved, saved.Gens, saved.retired, nil
	if b.Kind != 0 {
		b.kind = w.kindOf(b.Kind)
	}
	w.recount(n)
	w.Len += b.live
	w.hasher.section.summed = false
}

// FindRetired derives the retired slots of a block that was not captured from
// a world.
func (b *SavedBlock) FindRetired() {
	b.retired = Mask{}
	for slot, gen := range &b.Gens {
		if gen == math.MaxUint32 && !b.Alive.Has(uint32(slot)) {
			b.retired.set(uint32(slot))
		}
	}
}

func (s *Store) restore(saved []*Page) {
	for n := range uint32(max(len(saved), len(s.Pages))) {
		p := s.Page(n)
		var want *Page
		if int(n) < len(saved) {
			want = saved[n]
		}
		if p == want || p != nil && want != nil && p.version == want.version {
			continue
		}
		if s.Relation != nil {
			s.Relation.reindex(n, p, want)
		}
		if want == nil {
			s.detach(n)
			continue
		}
		if p == nil {
			p = s.attach(n, want.N)
		}
		s.Len += want.N - p.N
		s.heap.assign(p, want)
		p.saved, s.summed = want, false
	}
}
