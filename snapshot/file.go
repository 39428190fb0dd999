package snapshot

import (
	"bytes"
	"io"
	"iter"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/image"
)

// A Header is what a snapshot says of itself.
type Header struct {
	Format     int // the version of the file format
	Compressed bool
	Name       string // of the definition; empty for a world that has none
	Version    int
	Rate       int
	Params     Value
	Seed       uint64
	Tick       uint64
	After      string // the system that had just ended, if written part-way through the tick
	Hash       ecs.Hash
	Len        int    // living entities
	Parts      []Part // in the order in which they are hashed
}

// A Part describes one component, resource or stream of events.
type Part struct {
	Class  string // "component", "resource", "event" or "changes of"
	Name   string
	Type   string // much as Go would write it
	Len    int    // values, or waiting events
	Timers int
	Bytes  int64 // of the values, uncompressed; 0 from [ReadHeader]
}

// A File is a snapshot in memory. It needs none of the simulation's code, and is
// safe for concurrent use.
type File struct {
	Header
	Size int64 // in bytes, as stored

	image *image.Image
}

// ReadHeader reads and checks only the header of the snapshot at the start of src.
func ReadHeader(src io.Reader) (Header, error) {
	r, err := image.NewReader(src)
	if err != nil {
		return Header{}, wrap("ReadHeader", err)
	}
	return headerOf(&r.Header), nil
}

// Read reads and checks the snapshot at the start of src, and reads no further.
// If it is cut short, the error wraps [io.ErrUnexpectedEOF].
func Read(src io.Reader) (*File, error) {
	r, err := image.NewReader(src)
	if err != nil {
		return nil, wrap("Read", err)
	}
	f, err := read(r)
	return f, wrap("Read", err)
}

// Open is Read for a file that holds one snapshot and nothing else.
func Open(path string) (f *File, err error) {
	err = image.Open(path, func(r *image.Reader) (err error) {
		f, err = read(r)
		return err
	})
	return f, wrap("Open", err)
}

func read(r *image.Reader) (*File, error) {
	im, err := r.Image()
	if err != nil {
		return nil, err
	}
	return &File{Header: headerOf(&im.Header), Size: r.Offset(), image: im}, nil
}

func headerOf(h *image.Header) Header {
	out := Header{
		Format: image.Format, Compressed: h.Compressed, Name: h.Name, Version: h.Version, Rate: h.Rate,
		Params: Value{h.ParamsSchema, h.Params}, Seed: h.Seed, Tick: h.Tick, After: h.After, Hash: h.Hash, Len: h.Entities,
	}
	for _, s := range h.Sections {
		out.Parts = append(out.Parts, Part{s.Class.String(), s.Name, s.Schema.String(), s.Len, s.TimerCount, s.Size()})
	}
	return out
}

// Entities yields the living entities, in ID order.
func (f *File) Entities() iter.Seq[ecs.Entity] {
	im := mustImage("Entities", f)
	return func(yield func(ecs.Entity) bool) {
		for n, b := range im.Blocks {
			for slot := range b.Alive.Slots() {
				if !yield(bridge.Entity(im.At(uint32(n)<<engine.PageBits | slot))) {
					return
				}
			}
		}
	}
}

// Components yields the name and value of each of e's components, by name.
func Components[S State](s S, e ecs.Entity) iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) {
		if im := mustImage("Components", s); !e.IsZero() && im.At(e.Index()) == bridge.ID(e) {
			values(im, engine.Component, e.Index(), yield)
		}
	}
}

// Resources yields the name and value of each resource, by name.
func Resources[S State](s S) iter.Seq2[string, Value] {
	return func(yield func(string, Value) bool) { values(mustImage("Resources", s), engine.Resource, 0, yield) }
}

// values copies everything out before it yields, as the loop may change the world.
func values(im *image.Image, class engine.Class, index uint32, yield func(string, Value) bool) {
	var names []string
	var found []Value
	for _, s := range im.Sections {
		if s.Class != class {
			continue
		}
		if p := s.Page(index >> engine.PageBits); p != nil && p.Mask.Has(index) {
			names, found = append(names, s.Name), append(found, valueAt(s, &p.Values, rank(p.Mask, index)))
		}
	}
	for i, name := range names {
		if !yield(name, found[i]) {
			return
		}
	}
}

func valueAt(s *image.Section, v *image.Values, i int) Value {
	return Value{s.Schema, bytes.Clone(v.At(i, new([]byte)))}
}

// Events yields the waiting events of one type and then its timers, each with
// the tick at which it is due, or 0 if it has been sent.
func (f *File) Events(name string) iter.Seq2[uint64, Value] {
	s := mustImage("Events", f).Section(image.Key{Class: engine.Event, Name: name})
	return func(yield func(uint64, Value) bool) {
		for i := 0; s != nil && i < s.Len; i++ {
			if !yield(0, valueAt(s, &s.Stream.Log, i)) {
				return
			}
		}
		for i := 0; s != nil && i < s.TimerCount; i++ {
			if t := &s.Stream.Timers[i]; !yield(t.Due, valueAt(s, &t.Event, 0)) {
				return
			}
		}
	}
}
