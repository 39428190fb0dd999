package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"slices"
	"unicode"
)

// backReference takes the place of a kind where a type contains itself.
const backReference = 0xff

func errNodes() error { return fmt.Errorf("the type has more than %d parts; use arrays", MaxNodes) }

// AppendBinary appends the binary form of s, which delimits itself. It cannot fail for a schema that
// [Of] or [ParseSchema] returned, only for an inner part of a recursive one that unfolds past the limits.
func (s *Schema) AppendBinary(dst []byte) ([]byte, error) {
	w := schemaWriter{dst: dst}
	if err := w.write(s); err != nil {
		return dst, err
	}
	return w.dst, nil
}

type schemaWriter struct {
	dst   []byte
	outer []*Schema
	nodes int
}

func (w *schemaWriter) write(s *Schema) error {
	if w.nodes++; w.nodes > MaxNodes {
		return errNodes()
	}
	if i := slices.Index(w.outer, s); i >= 0 {
		w.dst = append(w.dst, backReference, byte(len(w.outer)-i))
		return nil
	}
	if len(w.outer) >= MaxNesting {
		return errNesting()
	}
	w.dst = append(w.dst, byte(s.Kind))
	switch s.Kind {
	case Fixed16, Fixed32, Fixed64:
		w.dst = append(w.dst, byte(s.Frac))
	case Array:
		if s.Len > MaxLen {
			return fmt.Errorf("an array has %d elements, over the limit of %d", s.Len, MaxLen)
		}
		w.dst = binary.LittleEndian.AppendUint32(w.dst, uint32(s.Len))
	case Struct:
		w.dst = binary.LittleEndian.AppendUint32(w.dst, uint32(len(s.Fields)))
	case Set, Map:
		w.dst = appendBool(w.dst, s.Sorted)
	}
	w.outer = append(w.outer, s)
	for _, f := range s.Fields {
		if len(f.Name) > MaxName {
			return fmt.Errorf("the name of field %.40s… is longer than %d bytes; shorten it", f.Name, MaxName)
		}
		w.dst = append(append(w.dst, byte(len(f.Name))), f.Name...)
		if err := w.write(f.Schema); err != nil {
			return err
		}
	}
	for _, part := range [...]*Schema{s.Key, s.Elem} {
		if part != nil {
			if err := w.write(part); err != nil {
				return err
			}
		}
	}
	w.outer = w.outer[:len(w.outer)-1]
	return nil
}

// ParseSchema reads the binary form of a schema from the start of src, which may be anything, and
// returns the rest of src. It takes time and memory in proportion to what it reads.
func ParseSchema(src []byte) (s *Schema, rest []byte, err error) {
	p := schemaParser{src: src}
	s, err = p.parse(false)
	for i := 0; err == nil && i < len(p.all); i++ {
		err = p.all[i].measure(0)
	}
	if p.short {
		err = errShort()
	}
	if err != nil {
		return nil, nil, fmt.Errorf("bad schema: %w", err)
	}
	return s, p.src, nil
}

type schemaParser struct {
	src        []byte
	short      bool // src ran out; from then on every number reads as 0, which is no kind
	outer, all []*Schema
	nodes      int
}

func (p *schemaParser) take(n int) []byte {
	if n > len(p.src) {
		p.short, p.src = true, nil
		return nil
	}
	b := p.src[:n]
	p.src = p.src[n:]
	return b
}

func (p *schemaParser) number(width int) uint64 { return unsigned(p.take(width)) }

func (p *schemaParser) parse(inKey bool) (s *Schema, err error) {
	if p.nodes++; p.nodes > MaxNodes {
		return nil, errNodes()
	}
	kind := Kind(p.number(1))
	switch {
	case inKey && (kind == Slice || kind > Struct):
		return nil, errors.New("a key holds a slice or a collection, or is recursive")
	case kind == backReference:
		return p.reference(int(p.number(1)))
	case kind < Bool || kind > Map:
		return nil, fmt.Errorf("unknown %v; the data may come from a newer version", kind)
	case len(p.outer) >= MaxNesting:
		return nil, errNesting()
	}
	s = &Schema{Kind: kind}
	p.all, p.outer = append(p.all, s), append(p.outer, s)
	switch kind {
	case Fixed16, Fixed32, Fixed64:
		if s.Frac = int(p.number(1)); s.Frac >= 8*kind.width() {
			err = fmt.Errorf("%v has %d fraction bits", kind, s.Frac)
		}
	case Array:
		n := p.number(4)
		if n > MaxLen {
			return nil, fmt.Errorf("an array has %d elements, over the limit of %d", n, MaxLen)
		}
		s.Len = int(n)
	case Struct:
		err = p.fields(s, inKey)
	case Set, Map:
		sorted := p.number(1)
		if sorted > 1 {
			return nil, fmt.Errorf("unknown order %d of a %v", sorted, kind)
		}
		s.Sorted = sorted == 1
		s.Key, err = p.parse(true)
	}
	if err == nil && (kind == Array || kind == Slice || kind == Map) {
		s.Elem, err = p.parse(inKey)
	}
	p.outer = p.outer[:len(p.outer)-1]
	return s, err
}

func (p *schemaParser) reference(up int) (*Schema, error) {
	if up < 1 || up > len(p.outer) {
		return nil, fmt.Errorf("a reference reaches %d levels out, from %d deep", up, len(p.outer))
	}
	cycle := p.outer[len(p.outer)-up:]
	if !slices.ContainsFunc(cycle, func(s *Schema) bool { return s.Kind == Slice || s.Kind == Map }) {
		return nil, errors.New("a type contains itself, other than through a slice or a map")
	}
	return cycle[0], nil
}

func (p *schemaParser) fields(s *Schema, inKey bool) error {
	seen := map[string]bool{}
	for range p.number(4) {
		name := string(p.take(int(p.number(1))))
		if !isFieldName(name) || seen[name] {
			return fmt.Errorf("field name %q is repeated, or not a Go identifier", name)
		}
		seen[name] = true
		child, err := p.parse(inKey)
		if err != nil {
			return err
		}
		s.Fields = append(s.Fields, Field{name, child})
	}
	return nil
}

// isFieldName keeps punctuation and control characters out of paths, terminals and JSON.
func isFieldName(name string) bool {
	for i, r := range name {
		if r != '_' && !unicode.IsLetter(r) && (i == 0 || !unicode.IsDigit(r)) {
			return false
		}
	}
	return name != "" && name != "_"
}
