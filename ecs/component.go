package ecs

import (
	"unsafe"

	"example.com/reprise/internal/engine"
)

// Register declares T as a component. The name, not the Go type, identifies it
// in hashes and files. An empty struct makes a tag, which takes no memory.
//
// T may hold numbers, bools, strings, entities, arrays, slices, structs and the
// collections of package ordered. Register panics if it holds a pointer, Go map,
// func, channel or interface, and says what to use instead.
func Register[T any](s Scope, name string) {
	s.scope().World.NewStore(engine.Component, name, typeOf[T](engine.Component, name))
}

// A Reader reads component T. As a term of a query, it requires T.
type Reader[T any] struct {
	h      *engine.Handle
	column uintptr
}

// Read declares that s reads component T.
func Read[T any](s Scope) Reader[T] {
	h := s.scope().Handle(section[T](s.scope(), engine.Component).Store, false)
	return Reader[T]{h, h.Column()}
}

// At returns the row's value. The query must list r.
func (r Reader[T]) At(row Row) T {
	c, i := row.columns.At(r.column), uint(row.i)
	if i >= c.Direct {
		if i >= uint(len(c.Index)) {
			panic((*engine.NotListed)(r.h))
		}
		i = uint(c.Index[i])
	}
	return *(*T)(unsafe.Add(c.Data, uintptr(i)*unsafe.Sizeof(*(*T)(nil))))
}

// Maybe returns the row's value, if it has one. The query must list r, usually
// as [Optional] or in [AnyOf].
func (r Reader[T]) Maybe(row Row) (T, bool) { return load(maybe[T](r.h, r.column, row)) }

// Span returns the span's values, or nil if T is optional and absent. Do not
// write to them: checked mode reports that.
func (r Reader[T]) Span(s Span) []T { return spanOf[T](r.h, r.column, s) }

// Get returns e's value, if it is alive and has one. A parallel loop may call
// it for any entity, unless the loop writes T.
func (r Reader[T]) Get(e Entity) (v T, ok bool) {
	if p := r.h.Read(engine.ID{Index: e.index, Gen: e.gen}); p != nil {
		return *(*T)(p), true
	}
	return
}

// Has reports whether e is alive and has a T.
func (r Reader[T]) Has(e Entity) bool { return r.h.Has(e.id()) }

// A Writer reads, writes, adds and removes component T. As a term of a query,
// it requires T. The pointers and slices that it returns are valid until the
// system ends or, for the host, until the next structural change, hash,
// checkpoint or tick.
type Writer[T any] struct {
	h      *engine.Handle
	column uintptr
	task   *engine.Task
}

// Write declares that s writes component T.
func Write[T any](s Scope) Writer[T] {
	h := s.scope().Handle(section[T](s.scope(), engine.Component).Store, true)
	return Writer[T]{h: h, column: h.Column()}
}

// At returns the row's value. The query must list w.
func (w Writer[T]) At(row Row) *T {
	c, i := row.columns.At(w.column), uint(row.i)
	if i >= c.Direct {
		if i >= uint(len(c.Index)) {
			panic((*engine.NotListed)(w.h))
		}
		i = uint(c.Index[i])
	}
	return (*T)(unsafe.Add(c.Data, uintptr(i)*unsafe.Sizeof(*(*T)(nil))))
}

// Maybe returns the row's value, or nil. The query must list w, usually as
// [Optional] or in [AnyOf].
func (w Writer[T]) Maybe(row Row) *T { return maybe[T](w.h, w.column, row) }

// Span returns the span's values, or nil if T is optional and absent.
func (w Writer[T]) Span(s Span) []T { return spanOf[T](w.h, w.column, s) }

// Get returns e's value, or nil if it is dead or has none, so also if the
// running system has only just spawned it. A parallel loop may not call it.
func (w Writer[T]) Get(e Entity) *T { return (*T)(w.h.Edit(e.id())) }

// Has reports whether e is alive and has a T.
func (w Writer[T]) Has(e Entity) bool { return w.h.Has(e.id()) }

// Add gives e a deep copy of v, in place of any T that it has.
func (w Writer[T]) Add(e Entity, v T) { w.h.Add(w.task, e.id(), engine.Borrow(&v)) }

// Remove takes T from e, if it has one.
func (w Writer[T]) Remove(e Entity) { w.h.Remove(w.task, e.id()) }

// AddAll is Add for every entity that q matches, in one pass per page.
func (w Writer[T]) AddAll(q *Query, v T) { w.h.AddAll(w.task, &q.q, engine.Borrow(&v)) }

// RemoveAll is Remove for every entity that q matches, in one pass per page.
func (w Writer[T]) RemoveAll(q *Query) { w.h.AddAll(w.task, &q.q, nil) }

// In returns the Writer through which a parallel loop adds and removes.
func (w Writer[T]) In(p Page) Writer[T] {
	w.task = p.task(w.h.Scope, &w.h.Store.Section)
	return w
}

func at[T any](data unsafe.Pointer, i int) *T {
	return (*T)(unsafe.Add(data, uintptr(i)*unsafe.Sizeof(*(*T)(nil))))
}

func load[T any](p *T) (v T, ok bool) {
	if p != nil {
		return *p, true
	}
	return v, false
}

func maybe[T any](h *engine.Handle, column uintptr, row Row) *T {
	c := row.columns.At(column)
	if uint(row.i) >= uint(len(c.Maybe)) {
		panic((*engine.NotListed)(h))
	}
	if i := c.Maybe[row.i]; i != engine.Absent {
		return at[T](c.Data, int(i))
	}
	return nil
}

func spanOf[T any](h *engine.Handle, column uintptr, s Span) []T {
	c := s.c.Columns().At(column)
	if uint(s.hi-1) < c.Direct {
		return unsafe.Slice(at[T](c.Data, s.lo), s.hi-s.lo)
	}
	if s.hi <= len(c.Maybe) {
		first := int(c.Maybe[s.lo])
		if first == engine.Absent {
			return nil
		}
		if int(c.Maybe[s.hi-1])-first == s.hi-1-s.lo {
			return unsafe.Slice(at[T](c.Data, first), s.hi-s.lo)
		}
	}
	panic((*engine.NotListed)(h))
}
