package ecs

import (
	"errors"
	"fmt"
	"iter"

	"example.com/reprise/internal/engine"
)

// A Term is part of a query: a [Reader], a [Writer], or the result of [With],
// [Without], [Optional] or [AnyOf].
type Term interface{ term(sc *engine.Scope) term }

type term struct {
	role   role
	store  *engine.Store
	handle *engine.Handle // nil for a mere filter
	group  []Term
}

type role int

const (
	required role = iota
	excluded
	optional
	anyOf
)

type termFunc func(sc *engine.Scope) term

func (f termFunc) term(sc *engine.Scope) term { return f(sc) }

func (r Reader[T]) term(*engine.Scope) term { return term{store: r.h.Store, handle: r.h} }
func (w Writer[T]) term(*engine.Scope) term { return term{store: w.h.Store, handle: w.h} }

func filter[T any](r role) Term {
	return termFunc(func(sc *engine.Scope) term {
		return term{role: r, store: section[T](sc, engine.Component).Store}
	})
}

// With requires component T without giving access to it.
func With[T any]() Term { return filter[T](required) }

// Without excludes the entities that have component T.
func Without[T any]() Term { return filter[T](excluded) }

// Optional gives access through a Reader or Writer without requiring its
// component. Use the handle's Maybe method on rows.
func Optional(handle Term) Term {
	return termFunc(func(sc *engine.Scope) term {
		t := handle.term(sc)
		if t.handle == nil {
			panic(errors.New("ecs: Optional takes a Reader or a Writer"))
		}
		t.role = optional
		return t
	})
}

// AnyOf requires at least one of its terms, each a [With], Reader or Writer.
// The handles among them are optional.
func AnyOf(terms ...Term) Term {
	return termFunc(func(*engine.Scope) term { return term{role: anyOf, group: terms} })
}

// A Query selects entities by their components. Make it once and keep it: it
// stays valid across ticks and restores. Loops over it may nest. A panic out of
// a host's loop leaves the loop open and the world unusable; one in a system does not.
type Query struct{ q engine.Query }

// NewQuery returns the query of s that matches all the terms, of which there
// may be any number. With none it matches every entity.
func NewQuery(s Scope, terms ...Term) *Query {
	q := &Query{engine.Query{Scope: s.scope()}}
	for _, t := range terms {
		switch t := t.term(q.q.Scope); {
		case t.handle != nil:
			q.q.Column(t.handle, t.role == optional)
		case t.role == required:
			q.q.With(t.store)
		case t.role == excluded:
			q.q.Without(t.store)
		default:
			q.anyOf(t.group)
		}
	}
	return q
}

func (q *Query) anyOf(group []Term) {
	var stores []*engine.Store
	for _, t := range group {
		t := t.term(q.q.Scope)
		if t.role != required {
			panic(errors.New("ecs: AnyOf takes With terms, Readers and Writers"))
		}
		if stores = append(stores, t.store); t.handle != nil {
			q.q.Column(t.handle, true)
		}
	}
	q.q.AnyOf(stores)
}

// Rows yields each matching entity, in ID order.
func (q *Query) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		c := q.q.Open()
		columns := c.Columns()
	pages:
		for c.Next() {
			for i := range c.N {
				if !yield(Row{c, columns, i}) {
					break pages
				}
			}
		}
		c.Close()
	}
}

// Spans yields the matching entities in runs whose components are parallel
// slices. Entities spawned with the same components make spans of a whole page.
func (q *Query) Spans() iter.Seq[Span] {
	return func(yield func(Span) bool) {
		c := q.q.Open()
		for lo, hi := 0, 0; ; lo = hi {
			if lo == c.N {
				if lo = 0; !c.Next() {
					break
				}
			}
			if hi = c.SpanEnd(lo); !yield(Span{c, lo, hi}) {
				break
			}
		}
		c.Close()
	}
}

// Count returns the number of matching entities, at a cost per page.
func (q *Query) Count() int {
	total := 0
	q.q.Matches(func(_ uint32, _ engine.Mask, count int) bool {
		total += count
		return true
	})
	return total
}

// First returns the matching entity with the lowest ID, if any.
func (q *Query) First() (e Entity, ok bool) {
	if !q.q.Scope.Running() {
		panic(q.q.Scope.Refusal(&q.q, engine.ID{}))
	}
	e = entity(q.q.First())
	return e, !e.IsZero()
}

// Single returns the one matching entity. It panics if there is not exactly one.
func (q *Query) Single() Entity {
	if n := q.Count(); n != 1 {
		panic(fmt.Errorf("ecs: Single: %v matches %d entities; use First if that can happen", &q.q, n))
	}
	return entity(q.q.First())
}

// A Row is one entity of a loop. Pass it to the At method of the query's
// handles. It is valid until the loop moves on.
type Row struct {
	c       *engine.Cursor
	columns engine.Columns
	i       int
}

// Entity returns the row's entity.
func (r Row) Entity() Entity { return entity(r.c.Entity(r.i)) }

// A Span is a run of entities. Pass it to the Span method of the query's
// handles. It is valid until the loop moves on.
type Span struct {
	c      *engine.Cursor
	lo, hi int
}

// Len returns the number of entities, from 1 to [PageSize].
func (s Span) Len() int { return s.hi - s.lo }

// Entity returns the entity of element i of the span's slices.
func (s Span) Entity(i int) Entity {
	if uint(i) >= uint(s.hi-s.lo) {
		panic(errSpanIndex)
	}
	return entity(s.c.Entity(s.lo + i))
}

var errSpanIndex = errors.New("ecs: Span.Entity: index out of range")

// PageSize is the number of entity indices in a page.
const PageSize = 1024

// A Page is one task of a parallel loop: the matching entities among
// [PageSize] neighbouring indices. Which they are never depends on the workers.
type Page struct{ c *engine.Cursor }

// Rows yields the page's entities in ID order.
func (p Page) Rows() iter.Seq[Row] {
	return func(yield func(Row) bool) {
		columns := p.c.Columns()
		for i := range p.c.N {
			if !yield(Row{p.c, columns, i}) {
				return
			}
		}
	}
}

// Spans yields the page's entities as [Query.Spans] does.
func (p Page) Spans() iter.Seq[Span] {
	return func(yield func(Span) bool) {
		for lo, hi := 0, 0; lo < p.c.N; lo = hi {
			if hi = p.c.SpanEnd(lo); !yield(Span{p.c, lo, hi}) {
				return
			}
		}
	}
}

// task returns the page's log, for a handle of scope sc.
func (p Page) task(sc *engine.Scope, what fmt.Stringer) *engine.Task {
	if p.c.Scope() != sc {
		panic(sc.Refusal(what, engine.ID{}))
	}
	return p.c.Task
}
