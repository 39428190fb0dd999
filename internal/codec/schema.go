package codec

import (
	"fmt"
	"slices"
	"strconv"
)

// A Kind is the sort of type that a schema describes. The numbers are part of the file format.
type Kind uint8

// The kinds. Go's int and uint are Int64 and Uint64.
const (
	Bool Kind = iota + 1
	Int8
	Int16
	Int32
	Int64
	Uint8
	Uint16
	Uint32
	Uint64
	Float32
	Float64
	Complex64
	Complex128
	Duration // an Int64 of nanoseconds
	Fixed16  // an Int16 with Frac fraction bits
	Fixed32  // an Int32 with Frac fraction bits
	Fixed64  // an Int64 with Frac fraction bits
	Entity   // a Uint32 index and a Uint32 generation
	String
	Array  // Len values of Elem
	Slice  // of Elem
	Struct // of Fields
	Set    // of Key
	Map    // from Key to Elem
)

// String returns the kind's name, spelt as in Go where Go has it.
func (k Kind) String() string {
	if k < Bool || k > Map {
		return "kind " + strconv.Itoa(int(k))
	}
	return [...]string{
		"bool", "int8", "int16", "int32", "int64", "uint8", "uint16", "uint32", "uint64", "float32", "float64",
		"complex64", "complex128", "duration", "fixed16", "fixed32", "fixed64", "entity", "string", "array", "slice", "struct", "set", "map",
	}[k-1]
}

// width is the encoded size of a scalar kind, and 0 for any other.
func (k Kind) width() int {
	switch k {
	case Bool, Int8, Uint8:
		return 1
	case Int16, Uint16, Fixed16:
		return 2
	case Int32, Uint32, Float32, Fixed32:
		return 4
	case Int64, Uint64, Float64, Complex64, Duration, Fixed64, Entity:
		return 8
	case Complex128:
		return 16
	}
	return 0
}

// A Schema describes the encoding of a type without its Go code, and holds no Go type's name. Get one
// from [Of] or [ParseSchema], and never change it. That of a recursive type has a cycle, which always
// passes through a slice or a map.
type Schema struct {
	Kind   Kind
	Fields []Field // Struct
	Elem   *Schema // Array, Slice, Map
	Key    *Schema // Set, Map
	Len    int     // Array
	Frac   int     // Fixed16, Fixed32, Fixed64
	Sorted bool    // Set, Map: in order of key rather than of insertion

	min      int  // size of the zero value's encoding, which is all zero bytes and the shortest
	variable bool // values differ in size
	strict   bool // holds a bool or a float, so not all bytes are a value
	height   int  // levels down to the deepest scalar, slice or collection; 0 until measured
}

// A Field is one named part of a struct.
type Field struct {
	Name   string
	Schema *Schema
}

// FixedSize returns the encoded size of a value, if all values have the same.
func (s *Schema) FixedSize() (size int, ok bool) {
	if s.variable {
		return 0, false
	}
	return s.min, true
}

// MinSize returns the least encoded size of a value; use it to check a claimed count of values before
// allocating for them. That many zero bytes encode the zero value.
func (s *Schema) MinSize() int { return s.min }

// measure sets the unexported fields. It stops at slices and collections, so it meets no cycle.
func (s *Schema) measure(nesting int) error {
	if s.height > 0 {
		return nil
	}
	if nesting >= MaxNesting {
		return errNesting()
	}
	size, height := int64(s.Kind.width()), 0
	add := func(part *Schema, count int) error {
		err := part.measure(nesting + 1)
		size += int64(part.min) * int64(count)
		height = max(height, part.height)
		s.variable = s.variable || part.variable && count > 0
		s.strict = s.strict || part.strict && count > 0
		return err
	}
	switch s.Kind {
	case Bool, Float32, Float64, Complex64, Complex128:
		s.strict = true
	case String, Slice, Set, Map:
		size, s.variable = 4, true
	case Array:
		if err := add(s.Elem, s.Len); err != nil {
			return err
		}
	case Struct:
		for _, f := range s.Fields {
			if err := add(f.Schema, 1); err != nil {
				return err
			}
		}
	}
	if height >= MaxNesting {
		return errNesting()
	}
	if size > MaxSize {
		return fmt.Errorf("a value takes %d bytes, over the limit of %d; split it up", size, MaxSize)
	}
	s.min, s.height = int(size), height+1
	return nil
}

// entrySize is the least encoded size of one element of an array, slice or collection.
func (s *Schema) entrySize() (size int64) {
	if s.Key != nil {
		size = int64(s.Key.min)
	}
	if s.Elem != nil {
		size += int64(s.Elem.min)
	}
	return size
}

// Equal reports whether s and o have the same kinds, names and lengths at every depth.
func (s *Schema) Equal(o *Schema) bool { return equivalence{}.equal(s, o) }

// An equivalence merges the schemas taken to be equal so far, which ends cycles and keeps a comparison
// near linear. It is of no use after a mismatch.
type equivalence map[*Schema]*Schema

func (e equivalence) find(s *Schema) *Schema {
	for e[s] != nil {
		if up := e[e[s]]; up != nil {
			e[s] = up
		}
		s = e[s]
	}
	return s
}

func (e equivalence) equal(a, b *Schema) bool {
	if a == nil || b == nil {
		return a == b
	}
	ra, rb := e.find(a), e.find(b)
	if ra == rb {
		return true
	}
	e[ra] = rb
	return a.Kind == b.Kind && a.Len == b.Len && a.Frac == b.Frac && a.Sorted == b.Sorted &&
		e.equal(a.Key, b.Key) && e.equal(a.Elem, b.Elem) &&
		slices.EqualFunc(a.Fields, b.Fields, func(x, y Field) bool { return x.Name == y.Name && e.equal(x.Schema, y.Schema) })
}

// String describes s on one line, much as Go would: "struct{HP int32; Path [][2]float32}". In a
// recursive type, ^N stands for the type N levels out. Past 4 KB the text is cut, and ends in "…".
func (s *Schema) String() string {
	const limit = 4096
	return string(cut(s.describe(nil, nil, limit), limit))
}

func (s *Schema) describe(b []byte, outer []*Schema, limit int) []byte {
	if len(b) > limit {
		return b
	}
	if i := slices.Index(outer, s); i >= 0 {
		return fmt.Appendf(b, "^%d", len(outer)-i)
	}
	outer = append(outer, s)
	switch s.Kind {
	case Fixed16, Fixed32, Fixed64:
		b = fmt.Appendf(b, "q%d.%d", 8*s.Kind.width()-s.Frac, s.Frac)
	case Array:
		b = fmt.Appendf(b, "[%d]", s.Len)
	case Slice:
		b = append(b, "[]"...)
	case Set, Map:
		if !s.Sorted {
			b = append(b, "index"...)
		}
		b = append(s.Key.describe(fmt.Appendf(b, "%v[", s.Kind), outer, limit), ']')
	case Struct:
		b = append(b, "struct{"...)
		for i := 0; i < len(s.Fields) && len(b) <= limit; i++ {
			if i > 0 {
				b = append(b, "; "...)
			}
			b = s.Fields[i].Schema.describe(append(b, s.Fields[i].Name+" "...), outer, limit)
		}
		b = append(b, '}')
	default:
		b = append(b, s.Kind.String()...)
	}
	if s.Elem != nil {
		b = s.Elem.describe(b, outer, limit)
	}
	return b
}

// cut shortens text to at most limit bytes of whole characters, and marks it if it did.
func cut(text []byte, limit int) []byte {
	if len(text) <= limit {
		return text
	}
	for limit > 0 && text[limit]&0xc0 == 0x80 {
		limit--
	}
	return append(text[:limit], "…"...)
}
