// Package ordered has maps and sets that iterate in the same order in every run. Unlike Go's maps, they
// may be fields of components, resources, events and inputs, where they are hashed, saved and rolled
// back like any other field.
//
//   - [Map] and [Set] are sorted by key, and scan ranges of keys.
//   - [IndexMap] and [IndexSet] keep the order of insertion, and give access by position.
//   - [Sorted] and [SortedKeys] range over a plain Go map in order of key.
//   - [Hash] is a 64-bit hash of a value that is the same on every target.
//
// The zero value of each collection is empty and ready to use. As with a Go map, a copy made after the
// first insertion shares its entries with the original; Clone makes a separate one. Any number of
// goroutines may read a collection while none changes it.
//
// # Order of keys
//
// Numbers sort by value, strings by their bytes, and false before true. Structs and arrays sort by
// their first part, then their second, and so on, so an ecs.Entity or a grid cell makes a good key.
// Pointers, channels and interfaces have no stable order: sorting by them panics.
//
// Among floats, every NaN is the same key and sorts first, and -0 is the same key as +0. A collection
// keeps whichever it was given first.
//
//reprise:deterministic
package ordered
