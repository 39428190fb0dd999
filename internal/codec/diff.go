package codec

import (
	"bytes"
	"fmt"
	"math"
	"strconv"
)

// Absent stands in a [Difference] for an element or entry that one side lacks.
const Absent = "absent"

// diffText is the most bytes of text that a Difference keeps of each value.
const diffText = 200

// A Difference is one place at which two values differ.
type Difference struct {
	// Path leads to the place, as in `Path[2].X` or `Stock["iron"]`; it is empty for the value itself.
	// The parts of a complex number are called real and imag.
	Path string
	// A and B are the two values as by [Schema.Format], cut at 200 bytes, or [Absent]. Where only the
	// order of two collections differs, they are such as `"iron" at position 2`.
	A, B string
	// Float has the details if both are floats, and is nil otherwise.
	Float *FloatDifference
}

// A FloatDifference tells how far apart two floats are.
type FloatDifference struct {
	Width        int // 32 or 64
	BitsA, BitsB uint64
	ULPs         uint64 // steps from one to the other: 0 between -0 and +0, and math.MaxUint64 to a NaN
}

// String returns such as "Pos.X: 1 != 1.0000001 (0x3f800000 != 0x3f800001, 1 ULP)".
func (d Difference) String() string {
	text := d.A + " != " + d.B
	if d.Path != "" {
		text = d.Path + ": " + text
	}
	f := d.Float
	if f == nil {
		return text
	}
	text += fmt.Sprintf(" (0x%0*x != 0x%0*x", f.Width/4, f.BitsA, f.Width/4, f.BitsB)
	switch f.ULPs {
	case math.MaxUint64:
		return text + ")"
	case 1:
		return text + ", 1 ULP)"
	}
	return text + fmt.Sprintf(", %d ULPs)", f.ULPs)
}

// Diff compares two encoded values. It returns the first limit differences in the order of the
// encoding, and how many there are in all, which is 0 just if a and b are the same bytes. Elements
// match by position, and entries by key. It is an error if a or b is not one whole value of s.
//
// To compare values of two schemas, first bring one over with a [Converter].
func (s *Schema) Diff(a, b []byte, limit int) (first []Difference, total int, err error) {
	if err := s.check(a); err != nil {
		return nil, 0, fmt.Errorf("first value: %w", err)
	}
	if err := s.check(b); err != nil {
		return nil, 0, fmt.Errorf("second value: %w", err)
	}
	d := differ{limit: limit}
	d.value(s, a, b)
	return d.found, d.total, nil
}

type differ struct {
	found        []Difference
	total, limit int
	path         []pathStep // spelt out only for the differences that are kept
}

type pathStep struct {
	name  string  // of a field, or
	keys  *Schema // the schema of
	key   []byte  // a key, or
	index int
}

// add counts a difference, and returns it to be filled in if it is to be kept.
func (d *differ) add() *Difference {
	if d.total++; len(d.found) >= d.limit {
		return nil
	}
	path := ""
	for _, step := range d.path {
		switch {
		case step.name != "":
			path = join(path, step.name)
		case step.keys != nil:
			path += step.keys.keyStep(step.key)
		default:
			path += index(step.index)
		}
	}
	d.found = append(d.found, Difference{Path: path, A: Absent, B: Absent})
	return &d.found[len(d.found)-1]
}

func (d *differ) whole(s *Schema, a, b []byte) {
	if diff := d.add(); diff != nil {
		diff.A, diff.B = s.text(a, diffText), s.text(b, diffText)
	}
}

func (d *differ) push(step pathStep) { d.path = append(d.path, step) }
func (d *differ) pop()               { d.path = d.path[:len(d.path)-1] }

func (d *differ) inside(step pathStep, s *Schema, a, b []byte) (restA, restB []byte) {
	d.push(step)
	defer d.pop()
	return d.value(s, a, b)
}

// lone reports a value that only one side has. Its schema is nil for a member of a set.
func (d *differ) lone(step pathStep, s *Schema, value []byte, inA bool) {
	d.push(step)
	defer d.pop()
	diff := d.add()
	if diff == nil {
		return
	}
	text := "present"
	if s != nil {
		text = s.text(value, diffText)
	}
	if inA {
		diff.A = text
	} else {
		diff.B = text
	}
}

func (d *differ) value(s *Schema, a, b []byte) (restA, restB []byte) {
	if !s.variable && bytes.Equal(a[:s.min], b[:s.min]) {
		return a[s.min:], b[s.min:]
	}
	switch s.Kind {
	case Struct:
		for _, f := range s.Fields {
			a, b = d.inside(pathStep{name: f.Name}, f.Schema, a, b)
		}
		return a, b
	case Array, Slice:
		return d.elements(s, a, b)
	case Set, Map:
		return d.entries(s, a, b)
	}
	a, restA = s.next(a)
	b, restB = s.next(b)
	switch {
	case s.Kind.isComplex():
		part := &Schema{Kind: s.Kind.part(), min: s.min / 2}
		a, b = d.inside(pathStep{name: "real"}, part, a, b)
		d.inside(pathStep{name: "imag"}, part, a, b)
	case s.Kind.isFloat():
		d.floats(s, a, b)
	case !bytes.Equal(a, b):
		d.whole(s, a, b)
	}
	return restA, restB
}

func (d *differ) floats(s *Schema, a, b []byte) {
	diff := d.add()
	if diff == nil {
		return
	}
	f := &FloatDifference{Width: 8 * s.min, BitsA: unsigned(a), BitsB: unsigned(b), ULPs: math.MaxUint64}
	if x, y := floatRank(f.BitsA, s.Kind), floatRank(f.BitsB, s.Kind); x != 0 && y != 0 {
		f.ULPs = max(x, y) - min(x, y)
	}
	diff.A, diff.B, diff.Float = s.text(a, diffText), s.text(b, diffText), f
}

func (d *differ) elements(s *Schema, wholeA, wholeB []byte) (restA, restB []byte) {
	na, nilA, a := s.count(wholeA)
	nb, nilB, b := s.count(wholeB)
	if s.Elem.min == 0 || na == 0 && nb == 0 {
		if na == 0 && nb == 0 && nilA != nilB {
			d.whole(s, wholeA, wholeB)
		} else if na != nb {
			if diff := d.add(); diff != nil {
				diff.A, diff.B = "length "+strconv.Itoa(na), "length "+strconv.Itoa(nb)
			}
		}
		return a, b
	}
	for i := range max(na, nb) {
		switch step := (pathStep{index: i}); {
		case i >= nb:
			d.lone(step, s.Elem, a, true)
			a = s.Elem.after(a, 1)
		case i >= na:
			d.lone(step, s.Elem, b, false)
			b = s.Elem.after(b, 1)
		default:
			a, b = d.inside(step, s.Elem, a, b)
		}
	}
	return a, b
}

type encodedEntry struct{ key, value []byte }

// entries splits a set or map.
func (s *Schema) entries(b []byte) (list []encodedEntry, rest []byte) {
	n, _, b := s.count(b)
	list = make([]encodedEntry, n)
	for i := range list {
		list[i].key, b = s.Key.next(b)
		list[i].value, b = s.Elem.next(b)
	}
	return list, b
}

func (d *differ) entries(s *Schema, a, b []byte) (restA, restB []byte) {
	listA, restA := s.entries(a)
	listB, restB := s.entries(b)
	if bytes.Equal(a[:len(a)-len(restA)], b[:len(b)-len(restB)]) {
		return restA, restB
	}
	unmatched := make(map[string]int, len(listB))
	for j, e := range listB {
		unmatched[string(e.key)] = j
	}
	previous, inOrder := -1, true
	for i, e := range listA {
		step := pathStep{keys: s.Key, key: e.key}
		j, ok := unmatched[string(e.key)]
		if !ok {
			d.lone(step, s.Elem, e.value, true)
			continue
		}
		delete(unmatched, string(e.key))
		if j < previous && inOrder { // once: a single move can displace every entry
			inOrder = false
			if diff := d.add(); diff != nil {
				at := s.Key.text(e.key, diffText) + " at position "
				diff.A, diff.B = at+strconv.Itoa(i), at+strconv.Itoa(j)
			}
		}
		if previous = j; s.Elem != nil {
			d.inside(step, s.Elem, e.value, listB[j].value)
		}
	}
	for _, e := range listB {
		if _, ok := unmatched[string(e.key)]; ok {
			d.lone(pathStep{keys: s.Key, key: e.key}, s.Elem, e.value, false)
		}
	}
	return restA, restB
}
