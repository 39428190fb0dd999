package vet

import (
	"go/ast"
	"go/types"
	"slices"
	"strings"
)

// Limits on what is tracked of one value.
const (
	maxPath  = 6
	maxFlows = 256
)

// A value lists the parts of a Go value that may be unrounded products.
// Values are never changed in place.
type value []flow

// A flow says where the part of a value at Path comes from. A path is a run
// of steps, each ending in "/": a field's name, an index, "*" for any index,
// or "(0)" for a function's first result. Pointers take no step.
type flow struct {
	Path string
	From source
}

const anyIndex = "*/"

type sourceKind uint8

const (
	product  sourceKind = iota
	input               // whatever the caller passes
	quotient            // a product if the caller passes a power of two
	power               // a constant power of two, as an argument
)

// A source is a product, or a function's input that may turn out to be one.
type source struct {
	Kind  sourceKind
	Slot  int    // of an input, or of a quotient's divisor
	Path  string // within that slot
	Where string // of a product or a quotient, in a fact

	free *types.Var // in place of Slot, for a captured or package-level variable
	site *site      // in place of Where, inside the package
}

// A site is where a product enters the package: a multiply or a divide, or a
// call to another package that does one.
type site struct {
	node    ast.Node
	foreign string // where, in that other package
}

// A summary says what a function does with products, were it inlined.
type summary struct {
	Results value    // the first step is the result's number
	Adds    []source // those that meet an add or a subtract
	Stores  []store
	Cost    int // its size, with its callees inlined
}

// A store leaves a product where the caller can read it.
type store struct {
	To   source // an input
	From source
}

func union[T comparable](a, b []T) []T {
	if len(a) == 0 {
		return b
	}
	a = slices.Clip(a)
	for _, x := range b {
		if len(a) < maxFlows && !slices.Contains(a, x) {
			a = append(a, x)
		}
	}
	return a
}

func cutStep(path string) (step, rest string) {
	i := strings.IndexByte(path, '/') + 1
	return path[:i], path[i:]
}

// at returns the part of v at path.
func (v value) at(path string) value {
	for path != "" && len(v) > 0 {
		var step string
		step, path = cutStep(path)
		var part value
		for _, f := range v {
			first, rest := cutStep(f.Path)
			switch {
			case first == "":
				if f.From.Kind == input && strings.Count(f.From.Path, "/") < maxPath {
					f.From.Path += step
					part = append(part, f)
				}
			case first == step || first == anyIndex || step == anyIndex:
				part = append(part, flow{rest, f.From})
			}
		}
		v = part
	}
	return v
}

// under returns a value that has v at path.
func (v value) under(path string) value {
	var whole value
	for _, f := range v {
		if f.Path = path + f.Path; strings.Count(f.Path, "/") <= maxPath {
			whole = append(whole, f)
		}
	}
	return whole
}

// with returns v after part is assigned at path. An unknown index may or may
// not replace what was there.
func (v value) with(path string, part value) value {
	if !strings.Contains(path, anyIndex) {
		v = slices.DeleteFunc(slices.Clone(v), func(f flow) bool { return strings.HasPrefix(f.Path, path) })
	}
	return union(v, part.under(path))
}

// carries reports whether a value of type t may have a float within the given
// number of indirections. Following only such values keeps the large,
// pointer-rich programs among a simulation's dependencies cheap.
func (c *checker) carries(t types.Type, indirections int) bool {
	if t == nil || indirections < 0 {
		return false
	}
	key := carrier{t, indirections}
	yes, known := c.carriers[key]
	if known {
		return yes
	}
	switch u := t.Underlying().(type) {
	case *types.Basic:
		yes = isInexact(u)
	case *types.Interface:
		yes = u.NumMethods() == 0 || !u.IsMethodSet() // any, or a type parameter
	case *types.Signature:
		yes = indirections > 0
	case *types.Array:
		yes = c.carries(u.Elem(), indirections)
	case *types.Pointer:
		yes = c.carries(u.Elem(), indirections-1)
	case *types.Slice:
		yes = c.carries(u.Elem(), indirections-1)
	case *types.Struct:
		for f := range u.Fields() {
			yes = yes || c.carries(f.Type(), indirections)
		}
	}
	c.carriers[key] = yes
	return yes
}

type carrier struct {
	t            types.Type
	indirections int
}

// An env holds the values of variables at one point of a function.
type env map[*types.Var]value

func (e env) join(other env) {
	for v, val := range other {
		e[v] = union(e[v], val)
	}
}

// portable returns u's summary without what other packages cannot name.
func (c *checker) portable(u *unit) summary {
	out := summary{Cost: u.flows.Cost}
	export := func(s source) (source, bool) {
		if s.site != nil {
			if s.Where = s.site.foreign; s.Where == "" {
				s.Where = c.pass.Pkg.Name() + "/" + c.where(s.site.node.Pos())
			}
			s.site = nil
		}
		return s, s.free == nil
	}
	for _, f := range u.flows.Results {
		if from, ok := export(f.From); ok {
			out.Results = append(out.Results, flow{f.Path, from})
		}
	}
	for _, s := range u.flows.Adds {
		if s, ok := export(s); ok {
			out.Adds = append(out.Adds, s)
		}
	}
	for _, s := range u.flows.Stores {
		if from, ok := export(s.From); ok && s.To.free == nil {
			out.Stores = append(out.Stores, store{s.To, from})
		}
	}
	return out
}
