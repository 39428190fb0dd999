package ecs

import (
	"unsafe"

	"example.com/reprise/internal/engine"
)

// A Prefab is a list of component values that stands for them in Spawn. It may
// hold other prefabs. Spawn copies the values, so a prefab never changes.
type Prefab []any

// Commands spawn and despawn entities for a system. That touches every store,
// so a system that holds Commands runs beside no other.
type Commands struct {
	scope *engine.Scope
	task  *engine.Task
}

// NewCommands declares that s spawns or despawns.
func NewCommands(s Scope) Commands {
	s.scope().UseEntities()
	return Commands{scope: s.scope()}
}

// Spawn makes an entity with deep copies of the given components and prefabs.
// Of two values of one type, the later wins.
//
// The entity is alive when the system ends, but its handle is final at once, so
// it can be stored and linked to. In a parallel loop the result is a stand-in
// instead: the same page may pass it to Add, Remove and Despawn, or as the
// target of a link. Do not store it: it never becomes the entity.
func (c Commands) Spawn(components ...any) Entity {
	return entity(c.scope.Spawn(c.task, engine.BorrowAll(components)))
}

// SpawnAll fills out with new entities, as len(out) calls of Spawn would.
func (c Commands) SpawnAll(out []Entity, components ...any) {
	ids := unsafe.Slice((*engine.ID)(unsafe.Pointer(unsafe.SliceData(out))), len(out))
	c.scope.SpawnAll(c.task, ids, engine.BorrowAll(components))
}

// Clone spawns an entity with deep copies of e's components and links, but not
// of its children. It returns the zero Entity if e is not alive. In a parallel
// loop the values are those at the loop's end.
func (c Commands) Clone(e Entity) Entity { return entity(c.scope.Clone(c.task, e.id())) }

// Despawn ends e, and with it its children.
func (c Commands) Despawn(e Entity) { c.scope.Despawn(c.task, e.id()) }

// DespawnAll is Despawn for every entity that q matches.
func (c Commands) DespawnAll(q *Query) { c.scope.DespawnAll(c.task, &q.q) }

// In returns the Commands that a parallel loop uses. Changes take effect in
// page order, whichever worker made them.
func (c Commands) In(p Page) Commands {
	c.task = p.task(c.scope, engine.Spawning{})
	return c
}
