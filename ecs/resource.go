package ecs

import "example.com/reprise/internal/engine"

// RegisterResource declares a T of which the world has exactly one, at first
// the zero value. The rules for T and the name are those of [Register].
func RegisterResource[T any](s Scope, name string) {
	s.scope().World.NewStore(engine.Resource, name, typeOf[T](engine.Resource, name))
}

// A ResourceReader reads resource T.
type ResourceReader[T any] struct{ h *engine.Handle }

// ReadResource declares that s reads resource T.
func ReadResource[T any](s Scope) ResourceReader[T] {
	return ResourceReader[T]{s.scope().Handle(section[T](s.scope(), engine.Resource).Store, false)}
}

// Get returns the value. A parallel loop may call it.
func (r ResourceReader[T]) Get() T {
	if !r.h.Scope.Running() {
		panic(r.h.Refusal(engine.ID{}))
	}
	return *(*T)(r.h.Store.Pages[0].Data)
}

// A ResourceWriter reads and writes resource T.
type ResourceWriter[T any] struct{ h *engine.Handle }

// WriteResource declares that s writes resource T.
func WriteResource[T any](s Scope) ResourceWriter[T] {
	return ResourceWriter[T]{s.scope().Handle(section[T](s.scope(), engine.Resource).Store, true)}
}

// Get returns the value, valid for as long as a pointer from a [Writer]. A
// parallel loop may not call it: use a reducer.
func (w ResourceWriter[T]) Get() *T {
	if !w.h.Scope.Active() {
		panic(w.h.Refusal(engine.ID{}))
	}
	p := w.h.Store.Pages[0]
	p.Touch()
	return (*T)(p.Data)
}
