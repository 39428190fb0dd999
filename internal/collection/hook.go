// Package collection connects the collections of package ordered to the codec, so that they can be
// hashed, saved and copied without exporting a method for it, and defines the order of their keys.
package collection

import (
	"reflect"
	"unsafe"
)

// Info describes a collection type.
type Info struct {
	Key    reflect.Type
	Value  reflect.Type // nil for a set
	Sorted bool         // by key, rather than by insertion
}

// A Step appends the encoding of one entry, found at the given depth, to dst.
type Step func(dst []byte, key, value unsafe.Pointer, depth int) []byte

// A Hook works on one collection type; c always points to a value of that type. A collection is a
// struct whose first field is `_ [0]H`, where the zero H is its Hook.
type Hook interface {
	Info() Info
	Len(c unsafe.Pointer) int
	// Each calls fn on the entries in order, until it returns false.
	Each(c unsafe.Pointer, fn func(key, value unsafe.Pointer) bool)
	// Fold threads dst through step for each entry in order. Unlike Each it needs no closure,
	// which would cost an allocation per collection in every tick's hash.
	Fold(c unsafe.Pointer, dst []byte, depth int, step Step) []byte
	// Append adds a shallow copy of an entry at the end. If the key is present already, or does not
	// belong at the end, it reports false and the collection is of no more use.
	Append(c, key, value unsafe.Pointer) bool
	// Regions reports the heap blocks that hold the entries, but not what those refer to.
	Regions(c unsafe.Pointer, fn func(start, size uintptr))
}

// Find returns the hook of t, or nil if t is not a collection.
func Find(t reflect.Type) Hook {
	if t.Kind() != reflect.Struct || t.NumField() == 0 {
		return nil
	}
	f := t.Field(0)
	if f.Name != "_" || f.Type.Kind() != reflect.Array || f.Type.Len() != 0 || !f.Type.Elem().Implements(reflect.TypeFor[Hook]()) {
		return nil
	}
	h, _ := reflect.Zero(f.Type.Elem()).Interface().(Hook)
	return h
}
