package ecs

import (
	"fmt"
	"iter"

	"example.com/reprise/internal/engine"
)

// A Link is the shape of a relation. Define a type from it and register that:
//
//	type Aims ecs.Link
//	ecs.RegisterRelation[Aims](w, "aims", ecs.DropLink)
//
// A relation is a component whose target is always alive. Spawn with it, add,
// remove, query and watch it like any other, but set it with Add, not in place.
// Adding a link to a dead entity acts as if the target had just died; adding one
// to the zero Entity removes the link.
type Link struct{ Target Entity }

// ChildOf is the hierarchy, which every world has, under the name "child_of". A
// child dies with its parent. A link that would make a cycle is not made, and
// panics.
type ChildOf Link

// OnDeath says what happens to a link when its target dies.
type OnDeath int

// The choices of OnDeath.
const (
	DropLink      OnDeath = iota // the source loses the component
	DespawnSource                // the source is despawned too
)

// RegisterRelation declares R as a relation.
func RegisterRelation[R ~struct{ Target Entity }](s Scope, name string, onDeath OnDeath) {
	if onDeath != DropLink && onDeath != DespawnSource {
		panic(fmt.Errorf("ecs: relation %q: choose DropLink or DespawnSource", name))
	}
	s.scope().World.NewRelation(name, typeOf[R](engine.Component, name), onDeath == DespawnSource, false)
}

// Sources yields the entities whose link R points at target, in ID order: with
// [ChildOf], its children. Each costs a search of a tree.
func Sources[R ~struct{ Target Entity }](r Reader[R], target Entity) iter.Seq[Entity] {
	return func(yield func(Entity) bool) {
		for source, ok := r.h.Source(target.id(), 0); ok && yield(entity(source)); {
			source, ok = r.h.Source(target.id(), source.Index+1)
		}
	}
}
