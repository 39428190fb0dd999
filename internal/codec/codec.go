// Package codec gives every state type its one canonical encoding, which the hash, files and the
// network share. docs/encoding.md specifies it.
//
// A [Type], made by [Of], works on Go values in memory: it encodes, decodes, copies and inspects them.
// A [Schema] works on encoded values without their Go type: it splits, formats and compares them, and
// a [Converter] rewrites them from one schema to another.
//
// All three are immutable once made, and safe for concurrent use.
package codec

import (
	"fmt"
	"reflect"
	"unsafe"

	"github.com/zeebo/xxh3"
)

// Limits of the encoding. They are the same on every target.
const (
	// MaxDepth is how deep slices and collections that are not empty may nest in one value.
	MaxDepth = 1000
	// MaxNesting is how deep a type may nest, recursion aside.
	MaxNesting = 64
	// MaxNodes is how many types a schema may list, counting each use.
	MaxNodes = 1 << 16
	// MaxName is the longest field name, in bytes.
	MaxName = 255
	// MaxSize is the most bytes that a value may take, not counting the contents of its strings,
	// slices and collections.
	MaxSize = 1 << 30
	// MaxLen is the greatest length of a string, array, slice or collection.
	MaxLen = 1<<31 - 1
)

// A Type is the compiled plan for one Go type. In its methods, p points to n consecutive values of
// that type, and may be nil if n is 0.
//
// A method that reads Go values panics if one nests deeper than [MaxDepth], as a slice that contains
// itself does.
type Type struct {
	Go     reflect.Type
	Schema *Schema
	Plain  bool    // no pointers: a memory copy is a deep copy
	Size   uintptr // in memory

	root *node
}

// Of compiles the plan for t. It takes microseconds and caches nothing, so keep the result. The error
// names the field that has no encoding and what to store instead.
func Of(t reflect.Type) (*Type, error) { return compile(t, bestTuning()) }

// Untuned is [Of] without the tables that speed up many values: the cheaper way to encode just one.
func Untuned(t reflect.Type) (*Type, error) { return compile(t, walkOnly) }

// Append appends the encoding of n values to dst.
func (t *Type) Append(dst []byte, p unsafe.Pointer, n int) []byte {
	return t.root.append(dst, p, n, 0)
}

// Bytes returns the encoding of n values: a view of their own memory where that equals it, else built
// in *scratch, which grows as needed. The caller must not write to the result, which is good until the
// values or *scratch change.
func (t *Type) Bytes(scratch *[]byte, p unsafe.Pointer, n int) []byte {
	if t.root.dense && !t.root.hasNaN(p, n) {
		return memory(p, n*t.root.size)
	}
	*scratch = t.root.append((*scratch)[:0], p, n, 0)
	return *scratch
}

// Sum returns the XXH3-128 of the encoding of n values. It hashes their memory before it looks for
// NaNs, since hashing hides the wait for memory and the search does not. With a NaN, it hashes twice.
func (t *Type) Sum(scratch *[]byte, p unsafe.Pointer, n int) (sum xxh3.Uint128) {
	if t.root.dense {
		var suspect, ok bool
		if t.root.layout != nil {
			sum, suspect, ok = t.root.layout.fusedSum(p, n)
		}
		if !ok {
			sum, suspect = xxh3.Hash128(memory(p, n*t.root.size)), true
		}
		if !suspect || !t.root.hasNaN(p, n) {
			return sum
		}
	}
	*scratch = t.root.append((*scratch)[:0], p, n, 0)
	return xxh3.Hash128(*scratch)
}

// Decode overwrites n values with those at the start of src, and returns the rest of src. The values
// share no memory with src, nor with what they referred to before.
//
// src may be anything: Decode accepts only what Append can produce, and allocates in proportion to
// len(src). After an error the values are valid but unspecified. If src is too short the error wraps
// [io.ErrUnexpectedEOF].
func (t *Type) Decode(src []byte, p unsafe.Pointer, n int) (rest []byte, err error) {
	d := decoder{src: src, budget: len(src)}
	if err := d.claim(n, int64(t.Schema.min)); err != nil {
		return nil, err
	}
	if err := d.values(t.root, p, n); err != nil {
		return nil, err
	}
	return d.src, nil
}

// Copy overwrites n values at dst with deep copies of those at src, never reusing memory that dst
// referred to. A nil slice stays nil and an empty one empty; capacity is not kept; strings are shared.
// dst and src must be equal or not overlap.
func (t *Type) Copy(dst, src unsafe.Pointer, n int) { t.root.copy(dst, src, n, 0) }

// FirstNaN finds the first of n values that holds a NaN, and the NaN's path in it, such as
// "Path[2].X". The path of a value that is itself a float is empty.
func (t *Type) FirstNaN(p unsafe.Pointer, n int) (i int, path string, ok bool) {
	return t.root.firstNaN(p, n, 0)
}

// Regions calls fn for each block of mutable heap memory that the value at p refers to: the array of
// each slice up to its capacity, and the storage of each collection less its search index. No block is
// empty, and two overlap only if memory is shared.
func (t *Type) Regions(p unsafe.Pointer, fn func(start, size uintptr, path string)) {
	t.root.regions(p, "", 0, fn)
}

// sliceHeader is the layout of any slice. Its pointer is typed, so stores to it are seen by the collector.
type sliceHeader struct {
	data     unsafe.Pointer
	len, cap int
}

func memory(p unsafe.Pointer, size int) []byte { return unsafe.Slice((*byte)(p), size) }

// deeper returns the depth of the contents of a slice or collection that lies at depth.
func (nd *node) deeper(depth int) int {
	if depth >= MaxDepth {
		panic(fmt.Sprintf("codec: a value of type %v nests more than %d deep, or contains itself; keep the items in one slice and link them by index", nd.typ, MaxDepth))
	}
	return depth + 1
}
