package codec

import (
	"bytes"
	"encoding/binary"
	"fmt"
)

// Skip checks the n encoded values at the start of src, and returns the rest. src may be anything: Skip
// refuses just what [Type.Decode] refuses on a 64-bit target, in time that is linear in what it reads.
func (s *Schema) Skip(src []byte, n int) (rest []byte, err error) {
	d := decoder{src: src, budget: len(src)}
	if err := d.claim(n, int64(s.min)); err != nil {
		return nil, err
	}
	if i, err := d.skipMany(s, n); err != nil {
		return nil, inValue(i, n, err)
	}
	return d.src, nil
}

// Split is Skip for one value that also returns the value's bytes.
func (s *Schema) Split(src []byte) (value, rest []byte, err error) {
	if rest, err = s.Skip(src, 1); err != nil {
		return nil, nil, err
	}
	return src[:len(src)-len(rest)], rest, nil
}

// check requires value to be one whole value.
func (s *Schema) check(value []byte) error {
	rest, err := s.Skip(value, 1)
	if len(rest) > 0 {
		return fmt.Errorf("%d bytes follow the value", len(rest))
	}
	return err
}

func (d *decoder) skipMany(s *Schema, n int) (failed int, err error) {
	if !s.variable && !s.strict {
		d.take(n * s.min)
		return 0, nil
	}
	for i := range n {
		if err := d.skip(s); err != nil {
			return i, err
		}
	}
	return 0, nil
}

func (d *decoder) skip(s *Schema) error {
	switch s.Kind {
	case String:
		n, _, err := d.length(String, 1)
		if err == nil {
			d.take(n)
		}
		return err
	case Array:
		return d.skipElements(s.Elem, s.Len)
	case Slice, Set, Map:
		n, _, err := d.length(s.Kind, s.entrySize())
		if err != nil {
			return err
		}
		if d.depth++; s.Kind == Slice {
			err = d.skipElements(s.Elem, n)
		} else {
			err = d.skipEntries(s, n)
		}
		d.depth--
		return err
	case Struct:
		for _, f := range s.Fields {
			if _, err := d.skipMany(f.Schema, 1); err != nil {
				return within(f.Name, err)
			}
		}
		return nil
	}
	return checkScalar(s.Kind, d.take(s.min))
}

func (d *decoder) skipElements(elem *Schema, n int) error {
	if i, err := d.skipMany(elem, n); err != nil {
		return within(index(i), err)
	}
	return nil
}

func (d *decoder) skipEntries(s *Schema, n int) error {
	var key, previous []byte
	seen := map[string]bool{}
	for i := range n {
		start := d.src
		_, err := d.skipMany(s.Key, 1)
		if err == nil && s.Elem != nil {
			_, err = d.skipMany(s.Elem, 1)
		}
		if err != nil {
			return within(entry(i), err)
		}
		key, _ = s.Key.sortKey(key[:0], start)
		if seen[string(key)] || s.Sorted && i > 0 && bytes.Compare(previous, key) >= 0 {
			return within(entry(i), errKeyOrder())
		}
		if !s.Sorted {
			seen[string(key)] = true
		}
		key, previous = previous, key
	}
	return nil
}

// What follows, like the walks that format, diff and convert, trusts its input to have passed Skip.

// count reads how many elements or bytes an array, string, slice or collection has.
func (s *Schema) count(b []byte) (n int, isNil bool, rest []byte) {
	if s.Kind == Array {
		return s.Len, false, b
	}
	x := binary.LittleEndian.Uint32(b)
	if s.Kind == Slice && x > 0 {
		return int(x - 1), false, b[4:]
	}
	return int(x), s.Kind == Slice, b[4:]
}

// next splits off the first value. A nil schema, as of a set's values, takes no bytes.
func (s *Schema) next(b []byte) (value, rest []byte) {
	if s == nil {
		return nil, b
	}
	rest = s.after(b, 1)
	return b[:len(b)-len(rest)], rest
}

// after returns what follows n values.
func (s *Schema) after(b []byte, n int) []byte {
	if s == nil {
		return b
	}
	if !s.variable {
		return b[n*s.min:]
	}
	for range n {
		if s.Kind == Struct {
			for _, f := range s.Fields {
				b = f.Schema.after(b, 1)
			}
			continue
		}
		var count int
		switch count, _, b = s.count(b); s.Kind {
		case String:
			b = b[count:]
		case Array, Slice:
			b = s.Elem.after(b, count)
		default:
			for range count {
				b = s.Elem.after(s.Key.after(b, 1), 1)
			}
		}
	}
	return b
}

// sortKey rewrites the key at the start of b as bytes that compare as keys do in package ordered.
func (s *Schema) sortKey(dst, b []byte) (out, rest []byte) {
	switch {
	case s.min == 0:
		return dst, b
	case s.Kind == Struct:
		for _, f := range s.Fields {
			dst, b = f.Schema.sortKey(dst, b)
		}
		return dst, b
	case s.Kind == Array:
		for range s.Len {
			dst, b = s.Elem.sortKey(dst, b)
		}
		return dst, b
	case s.Kind == String:
		n, _, b := s.count(b)
		for _, c := range b[:n] {
			if dst = append(dst, c); c == 0 {
				dst = append(dst, 1) // after the end mark, 0 0
			}
		}
		return append(dst, 0, 0), b[n:]
	}
	kind := s.Kind.part()
	for at, width := 0, kind.width(); at < s.min; at += width {
		part := b[at : at+width]
		x := unsigned(part)
		if kind.isFloat() {
			x = floatRank(x, kind)
		} else if kind.isSigned() {
			x = uint64(signed(part)) ^ 1<<63
		}
		dst = binary.BigEndian.AppendUint64(dst, x)
	}
	return dst, b[s.min:]
}
