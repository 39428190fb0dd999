// Package bridge converts between the types of package ecs and the engine's,
// which they wrap. It lets the packages above ecs reach the engine without ecs
// exporting a way in.
package bridge

import (
	"unsafe"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/engine"
)

// These fail to compile if a wrapper stops matching what it wraps.
var (
	_ [unsafe.Sizeof(ecs.World{})]byte  = [unsafe.Sizeof(engine.Scope{})]byte{}
	_ [unsafe.Sizeof(ecs.Query{})]byte  = [unsafe.Sizeof(engine.Query{})]byte{}
	_ [unsafe.Sizeof(ecs.Page{})]byte   = [unsafe.Sizeof(uintptr(0))]byte{}
	_ [unsafe.Sizeof(ecs.Entity{})]byte = [unsafe.Sizeof(engine.ID{})]byte{}
	_ [ecs.PageSize]byte                = [engine.PageSize]byte{}
)

// Stepless returns the name of a system without steps in a *schedule.Schedule, if it
// has one. Package schedule sets it when it is initialised.
var Stepless func(schedule any) string

// World returns the engine's side of w.
func World(w *ecs.World) *engine.World { return (*engine.Scope)(unsafe.Pointer(w)).World }

// Scope returns the ecs.Scope that makes handles for sc.
func Scope(sc *engine.Scope) ecs.Scope { return (*ecs.World)(unsafe.Pointer(sc)) }

// Query returns the engine's side of q.
func Query(q *ecs.Query) *engine.Query { return (*engine.Query)(unsafe.Pointer(q)) }

// Page wraps the cursor of a parallel loop.
func Page(c *engine.Cursor) ecs.Page { return *(*ecs.Page)(unsafe.Pointer(&c)) }

// Cursor is the inverse of Page.
func Cursor(p ecs.Page) *engine.Cursor { return *(**engine.Cursor)(unsafe.Pointer(&p)) }

// Entity wraps an ID.
func Entity(id engine.ID) ecs.Entity {
	return ecs.EntityFromBits(uint64(id.Index)<<32 | uint64(id.Gen))
}

// ID is the inverse of Entity.
func ID(e ecs.Entity) engine.ID { return engine.ID{Index: e.Index(), Gen: uint32(e.Bits())} }
