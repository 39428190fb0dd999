// Package image is a world's state without its Go types, and the snapshot format
// that docs/snapshot-format.md specifies. It writes, reads, loads and migrates.
package image

import (
	"cmp"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

// A Header is what a snapshot says of itself before its content.
type Header struct {
	engine.Meta // ParamsSchema is nil if there are no parameters
	Tick, Seed  uint64
	Hash        engine.Hash
	After       string // the system that had just ended, if the tick had not
	Compressed  bool
	Entities    int
	BlockCount  int
	Sections    []*Section // by class, then name
}

// An Image is a whole state. One made by [Of] borrows the engine's memory, and
// has no Hash yet.
type Image struct {
	Header
	Blocks []Block
	view   engine.View // zero if the image was read
}

// A Block is one page of the allocator.
type Block struct {
	Alive *engine.Mask
	Kind  uint64
	Gens  *[engine.PageSize]uint32
}

// A Key names a section.
type Key struct {
	Class engine.Class
	Name  string
}

func (k Key) String() string { return fmt.Sprintf("%v %q", k.Class, k.Name) }

// Compare gives the order of sections.
func (k Key) Compare(o Key) int {
	return cmp.Or(cmp.Compare(k.Class, o.Class), strings.Compare(k.Name, o.Name))
}

// IsStore reports whether the section has pages, rather than a stream.
func (k Key) IsStore() bool { return k.Class <= engine.Resource }

// A Section is one component, resource or stream.
type Section struct {
	Key
	Schema     *codec.Schema
	Len        int // values, or events in the log
	PageCount  int
	TimerCount int

	// A header alone does not have these.
	Pages  []Page // those with values, in order
	Stream Stream
}

// A Page is a store's values for one page of entities.
type Page struct {
	Number uint32
	Mask   *engine.Mask
	Values
	version uint64
}

// A Stream is a log of events, the places of its readers, and its timers.
type Stream struct {
	Log    Values
	Fresh  int
	Unread []Unread // by system; none has a count of 0
	Serial uint64
	Timers []Timer
}

// Unread is how many events at the end of a log a system has yet to see.
type Unread struct {
	System string
	Count  int
}

// A Timer is an event to come.
type Timer struct {
	engine.TimerID
	Event Values
}

// Values are consecutive values, either encoded or in the engine's memory.
type Values struct {
	N       int
	encoded []byte
	ends    []uint32 // of each encoded value, if their sizes vary
	typ     *engine.Type
	data    unsafe.Pointer
}

// Bytes returns the encoding of all the values, which may be in *scratch.
func (v *Values) Bytes(scratch *[]byte) []byte {
	if v.typ == nil || v.N == 0 {
		return v.encoded
	}
	return v.typ.Bytes(scratch, v.data, v.N)
}

// At returns the encoding of value i, which may be in *scratch.
func (v *Values) At(i int, scratch *[]byte) []byte {
	switch {
	case v.typ != nil:
		return v.typ.Bytes(scratch, v.typ.At(v.data, i), 1)
	case v.ends == nil:
		size := len(v.encoded) / v.N
		return v.encoded[i*size:][:size]
	case i == 0:
		return v.encoded[:v.ends[0]]
	}
	return v.encoded[v.ends[i-1]:v.ends[i]]
}

// Of returns the image of a world or a checkpoint, good until that changes.
func Of(v engine.View, after string) *Image {
	im := &Image{view: v, Blocks: make([]Block, v.Blocks())}
	im.Meta, im.After, im.BlockCount = v.World.Meta, after, v.Blocks()
	im.Tick, im.Seed = v.Clock()
	for n := range im.Blocks {
		slots, gens := v.Block(uint32(n))
		im.Blocks[n] = Block{&slots.Alive, slots.Kind, gens}
		im.Entities += slots.Alive.Count()
	}
	for _, src := range v.World.Sections {
		s := &Section{Key: Key{src.Class, src.Name}, Schema: src.Type.Schema}
		if src.Store != nil {
			s.borrowPages(src.Type, v.Pages(src.Store))
		} else {
			s.borrowStream(src.Stream, v.Stream(src.Stream))
		}
		im.Sections = append(im.Sections, s)
	}
	return im
}

func (s *Section) borrowPages(t *engine.Type, pages []*engine.Page) {
	for _, p := range pages {
		if p != nil {
			s.PageCount++
		}
	}
	s.Pages = make([]Page, 0, s.PageCount)
	for n, p := range pages {
		if p != nil {
			s.Pages = append(s.Pages, Page{uint32(n), &p.Mask, Values{N: p.N, typ: t, data: p.Data}, p.Version()})
			s.Len += p.N
		}
	}
}

func (s *Section) borrowStream(st *engine.Stream, saved *engine.SavedStream) {
	s.Len, s.TimerCount = saved.Log.Len, saved.Timers.Len()
	s.Stream = Stream{Log: Values{N: s.Len, typ: st.Type, data: saved.Log.Data}, Fresh: saved.Fresh, Serial: saved.Timers.Serial}
	for i, next := range saved.Next {
		if next < s.Len {
			s.Stream.Unread = append(s.Stream.Unread, Unread{st.Readers[i].Scope.Name, s.Len - next})
		}
	}
	for id, event := range saved.Timers.All() {
		s.Stream.Timers = append(s.Stream.Timers, Timer{id, Values{N: 1, typ: st.Type, data: event}})
	}
}

// Section returns the section with that key, or nil.
func (h *Header) Section(k Key) *Section {
	if i, ok := slices.BinarySearchFunc(h.Sections, k, func(s *Section, k Key) int { return s.Compare(k) }); ok {
		return h.Sections[i]
	}
	return nil
}

// Page returns page n, or nil.
func (s *Section) Page(n uint32) *Page {
	lo, hi := 0, len(s.Pages)
	for lo < hi {
		if mid := (lo + hi) / 2; s.Pages[mid].Number < n {
			lo = mid + 1
		} else {
			hi = mid
		}
	}
	if lo < len(s.Pages) && s.Pages[lo].Number == n {
		return &s.Pages[lo]
	}
	return nil
}

// Size returns the bytes that the section's values take in a file's body.
func (s *Section) Size() int64 {
	var scratch []byte
	size := int64(len(s.Stream.Log.Bytes(&scratch)))
	for i := range s.Pages {
		size += int64(len(s.Pages[i].Bytes(&scratch)))
	}
	for i := range s.Stream.Timers {
		size += int64(len(s.Stream.Timers[i].Event.Bytes(&scratch)))
	}
	return size
}

// Shares reports whether im's page p and other's page q are known to be equal
// without a look at their values.
func (im *Image) Shares(p *Page, other *Image, q *Page) bool {
	return p.version != 0 && p.version == q.version && im.view.World == other.view.World
}

// At returns the entity that lives at an index, or the zero ID.
func (im *Image) At(index uint32) engine.ID {
	if n := index >> engine.PageBits; uint64(n) < uint64(len(im.Blocks)) && im.Blocks[n].Alive.Has(index) {
		return engine.ID{Index: index, Gen: im.Blocks[n].Gens[index%engine.PageSize]}
	}
	return engine.ID{}
}
