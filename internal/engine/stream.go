package engine

import (
	"fmt"
	"slices"
	"strings"
	"unsafe"
)

// MaxEvents bounds the events of one type that wait to be read.
const MaxEvents = 1 << 26

// A Stream is the log of one event type, or of one component's changes. An
// event stays until the tick after the one in which it was sent, and until
// every reading system has run.
type Stream struct {
	Section
	Log       List
	Published int       // events past this wait for their system to end
	Fresh     int       // where the latest tick's events begin
	Readers   []*Reader // by system name
	Timers    Timers
	Limit     int

	world   *World
	version uint64
	scratch []byte
	// describe builds a change event in dst.
	describe func(dst unsafe.Pointer, id ID, value unsafe.Pointer, added bool)
}

// A Reader is one system's place in a stream.
type Reader struct {
	Stream *Stream
	Scope  *Scope
	Next   int // index of its first unread event
}

// NewStream registers an event type.
func (w *World) NewStream(name string, t *Type) *Stream { return w.newStream(Event, name, t) }

func (w *World) newStream(class Class, name string, t *Type) *Stream {
	st := &Stream{world: w, Limit: MaxEvents}
	st.Section = Section{Class: class, Name: name, Type: t, Stream: st}
	w.register(&st.Section)
	w.Streams = append(w.Streams, st)
	return st
}

// Watch starts a stream of the store's gains and losses, as values of type t.
func (s *Store) Watch(t *Type, describe func(dst unsafe.Pointer, id ID, value unsafe.Pointer, added bool)) {
	s.Changes = s.world.newStream(Change, s.Name, t)
	s.Changes.describe = describe
	s.world.watched++
}

// Reader declares that the scope reads the stream. The host's reader has no
// place in it: it sees the latest tick's events.
func (sc *Scope) Reader(st *Stream) *Reader {
	sc.Use(&st.Section, false)
	if sc.IsHost() {
		return &Reader{Stream: st, Scope: sc}
	}
	i, found := slices.BinarySearchFunc(st.Readers, sc.Name, func(r *Reader, name string) int {
		return strings.Compare(r.Scope.Name, name)
	})
	if !found {
		st.Readers = slices.Insert(st.Readers, i, &Reader{Stream: st, Scope: sc})
		sc.readers = append(sc.readers, st.Readers[i])
	}
	return st.Readers[i]
}

// Unread returns the events that the reader has yet to see.
func (r *Reader) Unread() (first unsafe.Pointer, n int) {
	st, from := r.Stream, r.Next
	if !r.Scope.Running() {
		panic(r.Scope.Refusal(&st.Section, ID{}))
	}
	if r.Scope.IsHost() {
		from = st.Fresh
	}
	if from == st.Published {
		return nil, 0
	}
	return st.Type.At(st.Log.Data, from), st.Published - from
}

func (r *Reader) catchUp() {
	if r.Next != r.Stream.Published {
		r.Next = r.Stream.Published
		r.Stream.touch()
	}
}

func (st *Stream) touch() { st.version, st.summed = 0, false }

func (st *Stream) push() unsafe.Pointer {
	if st.Log.Len >= st.Limit {
		panic(fmt.Errorf("ecs: %v: more than %d are waiting; send fewer, or let every system that reads them run", &st.Section, st.Limit))
	}
	return st.Log.push(st.Type)
}

func (st *Stream) publish() {
	if st.Published != st.Log.Len {
		st.Published = st.Log.Len
		st.touch()
	}
}

// Send appends a copy of *src, to be seen when the scope ends.
func (sc *Scope) Send(t *Task, st *Stream, src unsafe.Pointer) {
	if t != nil {
		t.log(opSend, &st.Section, ID{}, src)
		return
	}
	if !sc.Active() {
		panic(sc.Refusal(&st.Section, ID{}))
	}
	st.Type.adopt(st.push(), src)
	if sc.IsHost() {
		st.publish()
	}
}

func (st *Stream) record(id ID, value unsafe.Pointer, added bool) {
	dst := st.push()
	st.describe(dst, id, value, added)
	st.Type.adopt(dst, dst)
	st.publish()
}

func (st *Stream) beginTick(tick uint64) {
	if st.Log.Len > 0 {
		read := st.Log.Len
		for _, r := range st.Readers {
			read = min(read, r.Next)
		}
		for _, r := range st.Readers {
			r.Next -= read
		}
		if read > 0 {
			left := st.Log.Len - read
			st.Type.move(st.Log.Data, 0, st.Log.Data, read, left)
			st.Type.forget(st.Log.Data, left, read)
			st.Log.Len = left
		}
		if read > 0 || st.Fresh != st.Log.Len {
			st.Published, st.Fresh = st.Log.Len, st.Log.Len
			st.touch()
		}
	}
	if st.Timers.Len() > 0 && st.Timers.first <= tick {
		st.deliver(tick)
	}
}
