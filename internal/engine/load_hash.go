package engine

import "unsafe"

// Hash returns what the world's Hash would give after Restore. It reads the
// pages that had not been hashed when they were captured, and changes nothing.
func (c *Checkpoint) Hash() Hash {
	w := c.World
	var sc hashScratch
	var buf []byte
	params := sum(w.Meta.Params)
	root := append(le.AppendUint64(le.AppendUint64(nil, c.Tick), c.Seed), params[:]...)
	add := func(class Class, name string) {
		if len(buf) > 0 {
			digest := sum(buf)
			root, buf = append(appendName(append(root, byte(class)), name), digest[:]...), buf[:0]
		}
	}
	for n, b := range c.Blocks {
		leaf := b.leaf
		if !b.hashed {
			leaf = sc.blockLeaf(w, uint32(n), b)
		}
		buf = append(buf, leaf[:]...)
	}
	add(Allocator, "")
	for _, s := range w.Sections {
		if s.Store != nil {
			buf = sc.appendLeaves(buf, s.Type, c.Pages[s.Store.id])
		} else {
			buf = View{w, c}.Stream(s.Stream).appendState(buf, s.Stream)
		}
		add(s.Class, s.Name)
	}
	return sum(root)
}

func (sc *hashScratch) blockLeaf(w *World, n uint32, b *SavedBlock) Hash {
	return sc.hashPage(n, &b.Alive, b.Kind, w.hasher.gens, unsafe.Pointer(&b.Gens), PageSize)
}

func (sc *hashScratch) appendLeaves(buf []byte, t *Type, pages []*Page) []byte {
	for n, p := range pages {
		if p != nil {
			leaf := p.leaf
			if !p.hashed {
				leaf = sc.hashPage(uint32(n), &p.Mask, 0, t, p.Data, p.N)
			}
			buf = append(buf, leaf[:]...)
		}
	}
	return buf
}

func (s *SavedStream) appendState(buf []byte, of *Stream) []byte {
	st := Stream{Log: s.Log, Published: s.Log.Len, Fresh: s.Fresh, Timers: s.Timers}
	st.Type, st.Stream = of.Type, &st
	if st.Empty() {
		return buf
	}
	for i, r := range of.Readers {
		st.Readers = append(st.Readers, &Reader{Scope: r.Scope, Next: s.Next[i]})
	}
	return st.appendState(buf)
}
