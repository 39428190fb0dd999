package codec

import (
	"fmt"
	"maps"
	"slices"
	"strings"
)

// Rules say what a [Converter] cannot work out by itself. Their paths are those of the old schema,
// without positions or keys: "Pos.X", "Items[].Weight" for each element or map value, and
// "Cells[key].X" for each key. In a recursive type, give the shortest path; it applies at every level.
type Rules struct {
	// Rename maps the path of an old field to its new name. The field stays in its struct.
	Rename map[string]string
	// Drop lists the paths whose old values may be thrown away. Where the new schema has the same
	// path, the value there is zero.
	Drop []string
}

// A MismatchError says that values of one schema cannot be converted to another without help.
type MismatchError struct {
	Path   string // as [Rules] spell it, so that dropping it would end this error
	Reason string // such as "is no longer there"
}

func (e *MismatchError) Error() string { return subject(e.Path) + " " + e.Reason }

// An UnusedRuleError says that a rule's path is not in the old schema, or lies inside a dropped one.
type UnusedRuleError struct{ Path string }

func (e *UnusedRuleError) Error() string {
	return fmt.Sprintf("a rule names %q, which the old type does not have", e.Path)
}

// NewConverter plans the conversion of values from one schema to another. Fields match by name at every
// depth. These changes need no rule:
//
//   - fields added, which are zero, and fields reordered;
//   - between integers, between floats, between fixed-point types, between complex types, and between
//     floats and integers or fixed point, as long as each value is kept exactly;
//   - between int64 and duration;
//   - between arrays and slices, and arrays of other lengths, as long as no element is lost other than
//     zeros at the end of an array;
//   - from a sorted collection to one in order of insertion.
//
// Any other change, such as a field that is gone, is a [*MismatchError]. That includes integer to fixed
// point, as the integer might count wholes or units. A rule that matches nothing is an [*UnusedRuleError].
func NewConverter(from, to *Schema, rules Rules) (*Converter, error) {
	if len(rules.Rename)+len(rules.Drop) == 0 && from.Equal(to) {
		return &Converter{&conversion{from: from, to: to, same: true}}, nil
	}
	p := planner{rules: rules, unused: map[string]bool{}}
	for _, path := range slices.Concat(rules.Drop, slices.Collect(maps.Keys(rules.Rename))) {
		p.unused[path] = true
	}
	root, err := p.plan(from, to, "")
	if err != nil {
		return nil, err
	}
	if len(p.unused) > 0 {
		return nil, &UnusedRuleError{slices.Min(slices.Collect(maps.Keys(p.unused)))}
	}
	return &Converter{root}, nil
}

// A conversion is the plan for one pair of types.
type conversion struct {
	from, to  *Schema
	path      string
	same      bool // the bytes carry over
	drop      bool // the result is zero
	key, elem *conversion
	fields    []fieldSource // for each new field
}

type fieldSource struct {
	old int         // index of the old field
	via *conversion // nil for an added field
}

type planner struct {
	rules  Rules
	unused map[string]bool
	outer  []*conversion
	nodes  int
}

func (p *planner) dropped(path string) bool {
	if !slices.Contains(p.rules.Drop, path) {
		return false
	}
	delete(p.unused, path)
	return true
}

func (p *planner) plan(from, to *Schema, path string) (c *conversion, err error) {
	c = &conversion{from: from, to: to, path: path}
	if c.drop = p.dropped(path); c.drop {
		return c, nil
	}
	if i := slices.IndexFunc(p.outer, func(o *conversion) bool { return o.from == from && o.to == to }); i >= 0 {
		return p.outer[i], nil
	}
	// Two recursive types whose cycles differ in length can unfold far past either's own limits.
	if p.nodes++; p.nodes > 2*MaxNodes || len(p.outer) >= 2*MaxNesting {
		return nil, &MismatchError{"", "has a recursive type that has changed too much to follow"}
	}
	p.outer = append(p.outer, c)
	defer func() { p.outer = p.outer[:len(p.outer)-1] }()

	isList := func(k Kind) bool { return k == Array || k == Slice }
	same := from.Kind == to.Kind && from.Len == to.Len && from.Frac == to.Frac
	switch {
	case from.Kind == Struct && to.Kind == Struct:
		return c, p.fields(c)
	case isList(from.Kind) && isList(to.Kind):
	case from.Key != nil && from.Kind == to.Kind && (from.Sorted || !to.Sorted):
		if c.key, err = p.plan(from.Key, to.Key, path+"[key]"); err != nil {
			return nil, err
		}
		same = c.key.same
	case from.Kind <= String && (same || numeric(from.Kind, to.Kind)):
	default:
		return nil, &MismatchError{path, fmt.Sprintf("was %s and is now %s", cut([]byte(from.String()), 80), cut([]byte(to.String()), 80))}
	}
	if from.Elem != nil {
		if c.elem, err = p.plan(from.Elem, to.Elem, path+"[]"); err != nil {
			return nil, err
		}
		same = same && c.elem.same
	}
	c.same = same
	return c, nil
}

// numeric reports whether a number of one kind has a clear meaning as the other.
func numeric(a, b Kind) bool {
	either := func(a, b Kind) bool {
		return a.isFloat() && (b.isFloat() || b.isInteger() || b.isFixed()) || a == Duration && b == Int64
	}
	return a.isInteger() && b.isInteger() || a.isFixed() && b.isFixed() || a.isComplex() && b.isComplex() || either(a, b) || either(b, a)
}

func (p *planner) fields(c *conversion) error {
	position := make(map[string]int, len(c.to.Fields))
	for j, f := range c.to.Fields {
		position[f.Name] = j
	}
	c.fields = make([]fieldSource, len(c.to.Fields))
	same := len(c.from.Fields) == len(c.to.Fields)
	for i, f := range c.from.Fields {
		path := join(c.path, f.Name)
		if p.dropped(path) {
			same = false
			continue
		}
		name, renamed := p.rules.Rename[path]
		if renamed {
			delete(p.unused, path)
			name = strings.TrimPrefix(name, c.path+".") // the whole new path is as clear as the name
		} else {
			name = f.Name
		}
		j, ok := position[name]
		switch {
		case !ok && renamed:
			return &MismatchError{path, fmt.Sprintf("is renamed to %q, which its struct does not have", name)}
		case !ok && f.Schema.min == 0: // it held nothing
			same = false
			continue
		case !ok:
			return &MismatchError{path, "is no longer there"}
		case c.fields[j].via != nil:
			return &MismatchError{path, fmt.Sprintf("and field %s would both become %s", join(c.path, c.from.Fields[c.fields[j].old].Name), name)}
		}
		via, err := p.plan(f.Schema, c.to.Fields[j].Schema, path)
		if err != nil {
			return err
		}
		c.fields[j] = fieldSource{i, via}
		same = same && i == j && via.same
	}
	c.same = same
	return nil
}
