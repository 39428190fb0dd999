package ecs

import (
	"cmp"
	"encoding/hex"
	"fmt"
	"reflect"
	"unsafe"

	"example.com/reprise/internal/engine"
)

// A Scope is where handles come from: a system, or a [World] for the host.
type Scope interface{ scope() *engine.Scope }

// A World is all of a simulation's state, as the host sees it.
type World struct{ s engine.Scope }

func (w *World) scope() *engine.Scope { return &w.s }

// NewWorld returns an empty world at tick 0. A definition makes its own; this is
// for tests and for programs that use package schedule directly.
func NewWorld(seed uint64) *World {
	core := engine.NewWorld(seed)
	core.Prefab = Prefab(nil)
	core.NewRelation("child_of", typeOf[ChildOf](engine.Component, "child_of"), true, true)
	return (*World)(unsafe.Pointer(core.Host))
}

// Tick returns the number of the latest tick: 0 before the first.
func (w *World) Tick() uint64 { return w.s.World.Tick }

// Seed returns the seed from which all random streams derive.
func (w *World) Seed() uint64 { return w.s.World.Seed }

// Len returns the number of living entities. Systems may call it.
func (w *World) Len() int { return w.s.World.Len }

// Alive reports whether e is living. Systems may call it.
func (w *World) Alive(e Entity) bool { return w.s.World.Alive(e.id()) }

// Spawn is [Commands.Spawn] for the host and for Populate. A system spawns and
// despawns through [NewCommands].
func (w *World) Spawn(components ...any) Entity {
	return entity(w.s.Spawn(nil, engine.BorrowAll(components)))
}

// SpawnAll is [Commands.SpawnAll] for the host.
func (w *World) SpawnAll(out []Entity, components ...any) {
	Commands{scope: &w.s}.SpawnAll(out, components...)
}

// Clone is [Commands.Clone] for the host.
func (w *World) Clone(e Entity) Entity { return Commands{scope: &w.s}.Clone(e) }

// Despawn is [Commands.Despawn] for the host.
func (w *World) Despawn(e Entity) { w.s.Despawn(nil, e.id()) }

// DespawnAll is [Commands.DespawnAll] for the host.
func (w *World) DespawnAll(q *Query) { Commands{scope: &w.s}.DespawnAll(q) }

// A Hash is a 128-bit digest of state, the same on every machine. It detects
// accidents, not forgeries.
type Hash [16]byte

// String returns 32 hex digits.
func (h Hash) String() string { return hex.EncodeToString(h[:]) }

// Hash returns the hash of the whole state. It reads only the pages that have
// been open for writing since the last call.
func (w *World) Hash() Hash { return w.quiet("Hash").Hash() }

func (w *World) quiet(call string) *engine.World {
	if err := w.s.World.Quiet(); err != nil {
		panic(fmt.Errorf("ecs: %s: %w", call, err))
	}
	return w.s.World
}

// Stats describes one part of the state.
type Stats struct {
	Class string // "allocator", "component", "resource", "event" or "changes of"
	Name  string
	Len   int // entities, or waiting events and timers
	Pages int
	Bytes int64
	Hash  Hash // zero if the part holds nothing
}

// Stats describes the ID allocator and then each part of the state, in the
// order in which they are hashed.
func (w *World) Stats() []Stats {
	core := w.quiet("Stats")
	stats := []Stats{{Class: engine.Allocator.String(), Len: core.Len, Pages: core.PageCount(), Bytes: core.Bytes()}}
	digests := map[*engine.Section]Hash{}
	core.Digests(func(s *engine.Section, digest engine.Hash) {
		if digests[s] = digest; s.Class == engine.Allocator {
			stats[0].Hash = digest
		}
	})
	for _, s := range core.Sections {
		n, pages, bytes := s.Usage()
		stats = append(stats, Stats{s.Class.String(), s.Name, n, pages, bytes, digests[s]})
	}
	return stats
}

func typeOf[T any](class engine.Class, name string) *engine.Type {
	t, err := engine.TypeOf[T]()
	if err != nil {
		panic(fmt.Errorf("ecs: %v %q: %w", class, name, err))
	}
	return t
}

func section[T any](sc *engine.Scope, class engine.Class) *engine.Section {
	t := reflect.TypeFor[T]()
	s := sc.World.SectionOf(class, t)
	if s == nil {
		panic(fmt.Errorf("ecs: %v is not a registered %v; %s", t, class, remedy(sc.World, class, t)))
	}
	return s
}

// remedy says what to do about asking for t in a class that does not have it.
func remedy(w *engine.World, class engine.Class, t reflect.Type) string {
	if t.Kind() == reflect.Pointer {
		return fmt.Sprintf("name the type without the pointer, as %v", t.Elem())
	}
	var register, instead string
	for _, c := range []struct {
		class             engine.Class
		register, handles string
	}{
		{engine.Component, "Register", "ecs.Read or ecs.Write"},
		{engine.Resource, "RegisterResource", "ecs.ReadResource or ecs.WriteResource"},
		{engine.Event, "RegisterEvent", "ecs.Receive or ecs.Send"},
	} {
		if c.class == class {
			register = c.register
		} else if other := w.SectionOf(c.class, t); other != nil {
			instead = fmt.Sprintf(", or reach %v with %s", other, c.handles)
		}
	}
	return fmt.Sprintf("call ecs.%s[%s] first%s", register, cmp.Or(t.Name(), t.String()), instead)
}
