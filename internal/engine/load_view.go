package engine

import "slices"

// A View reads a world's state, or a checkpoint's, in one way. It copies
// nothing. Reading a checkpoint writes nothing either, so the world may run
// meanwhile.
type View struct {
	World *World
	Saved *Checkpoint // nil for the world as it is now
}

// Clock returns the tick and the seed.
func (v View) Clock() (tick, seed uint64) {
	if v.Saved != nil {
		return v.Saved.Tick, v.Saved.Seed
	}
	return v.World.Tick, v.World.Seed
}

// Blocks returns the number of the allocator's pages.
func (v View) Blocks() int {
	if v.Saved != nil {
		return len(v.Saved.Blocks)
	}
	return len(v.World.blocks)
}

// Block returns the allocator's page n.
func (v View) Block(n uint32) (*Slots, *[PageSize]uint32) {
	if v.Saved != nil {
		return &v.Saved.Blocks[n].Slots, &v.Saved.Blocks[n].Gens
	}
	v.World.Host.CatchUp()
	return v.World.Slots(n), v.World.Gens(n)
}

// Pages returns a store's pages by number, with nil where it has none.
func (v View) Pages(s *Store) []*Page {
	if v.Saved != nil {
		return v.Saved.Pages[s.id]
	}
	v.World.Host.CatchUp()
	return s.Pages
}

// Stream returns a stream's state.
func (v View) Stream(st *Stream) *SavedStream {
	if v.Saved != nil {
		return &v.Saved.Streams[slices.Index(v.World.Streams, st)]
	}
	s := &SavedStream{Log: List{Data: st.Log.Data, Len: st.Published}, Fresh: st.Fresh, Timers: st.Timers}
	for _, r := range st.Readers {
		s.Next = append(s.Next, r.Next)
	}
	return s
}

// Version identifies the content within one world, unless it is 0.
func (s *stamp) Version() uint64 { return s.version }

// Hash returns what the world's Hash gives in this state.
func (v View) Hash() Hash {
	if v.Saved != nil {
		return v.Saved.Hash()
	}
	return v.World.Hash()
}
