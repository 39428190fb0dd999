package codec

import (
	"errors"
	"fmt"
	"reflect"
	"strings"
	"time"

	"example.com/reprise/internal/collection"
)

// A node is the plan for one Go type. The nodes of a recursive type form a cycle.
type node struct {
	typ    reflect.Type
	kind   reflect.Kind // reflect.Map stands for any ordered collection
	size   int          // in memory
	schema *Schema

	fields []field // of a struct, without the blank ones
	elem   *node   // of an array, slice or map
	len    int     // of an array
	key    *node   // of a collection
	hook   collection.Hook
	step   collection.Step

	plain  bool    // holds no pointers
	dense  bool    // its memory is its encoding, NaNs apart
	floats bool    // may hold a float, at any depth
	heap   bool    // holds a slice or a collection
	layout *layout // the fast path, if there is one
}

type field struct {
	name   string
	offset int
	*node
}

type compiler struct {
	nodes map[reflect.Type]*node
	order []*node
}

func compile(t reflect.Type, tune tuning) (*Type, error) {
	if t == nil {
		return nil, errors.New("the type is nil; pass a concrete type")
	}
	c := compiler{nodes: map[reflect.Type]*node{}}
	root, err := c.node(t, "", 0)
	if err != nil {
		return nil, err
	}
	if _, err := root.schema.AppendBinary(nil); err != nil {
		return nil, err
	}
	for _, nd := range c.order {
		if err := nd.schema.measure(0); err != nil {
			return nil, err
		}
	}
	c.classify()
	for _, nd := range c.order {
		// Otherwise four bytes of input could claim gigabytes.
		if nd.kind == reflect.Slice && nd.elem.schema.min == 0 && nd.elem.size > 0 {
			return nil, fmt.Errorf("the elements of %v have only blank fields, so there is nothing to save; store a count instead", nd.typ)
		}
		if tune != walkOnly {
			nd.tune(tune)
		}
	}
	return &Type{Go: t, Schema: root.schema, Plain: root.plain, Size: t.Size(), root: root}, nil
}

func (c *compiler) node(t reflect.Type, path string, nesting int) (*node, error) {
	if nd := c.nodes[t]; nd != nil {
		return nd, nil
	}
	if nesting >= MaxNesting {
		return nil, errNesting()
	}
	if what, instead := refusal(t); what != "" {
		return nil, fmt.Errorf("%s is %s, which cannot be hashed or saved; %s", subject(path), what, instead)
	}
	nd := &node{typ: t, kind: t.Kind(), size: int(t.Size()), schema: &Schema{Kind: scalarKind(t.Kind())}}
	c.nodes[t] = nd
	var err error
	switch nd.hook = collection.Find(t); {
	case nd.hook != nil:
		err = c.collection(nd, path, nesting)
	case nd.kind == reflect.Struct:
		err = c.fields(nd, path, nesting)
	case nd.kind == reflect.Array, nd.kind == reflect.Slice:
		if nd.elem, err = c.node(t.Elem(), path+"[]", nesting+1); err != nil {
			break
		}
		*nd.schema = Schema{Kind: Slice, Elem: nd.elem.schema}
		if nd.kind == reflect.Array {
			nd.len = t.Len()
			nd.schema.Kind, nd.schema.Len = Array, nd.len
		}
	}
	if err != nil {
		return nil, err
	}
	if s, ok := hinted(t); ok {
		*nd.schema = s
	}
	c.order = append(c.order, nd)
	return nd, nil
}

func (c *compiler) fields(nd *node, path string, nesting int) error {
	nd.schema.Kind = Struct
	for i := range nd.typ.NumField() {
		f := nd.typ.Field(i)
		if f.Name == "_" {
			continue
		}
		child, err := c.node(f.Type, join(path, f.Name), nesting+1)
		if err != nil {
			return err
		}
		nd.fields = append(nd.fields, field{f.Name, int(f.Offset), child})
		nd.schema.Fields = append(nd.schema.Fields, Field{f.Name, child.schema})
	}
	return nil
}

func (c *compiler) collection(nd *node, path string, nesting int) (err error) {
	info := nd.hook.Info()
	nd.kind, nd.step = reflect.Map, nd.appendEntry
	if nd.key, err = c.node(info.Key, path+"[key]", nesting+1); err != nil {
		return err
	}
	*nd.schema = Schema{Kind: Set, Key: nd.key.schema, Sorted: info.Sorted}
	if info.Value != nil {
		if nd.elem, err = c.node(info.Value, path+"[]", nesting+1); err != nil {
			return err
		}
		nd.schema.Kind, nd.schema.Elem = Map, nd.elem.schema
	}
	return nil
}

// classify works out what each node holds. In a recursive type a node may be finished before a node
// that it contains, so the facts, which only ever turn true, are spread until nothing changes.
func (c *compiler) classify() {
	for changed := true; changed; {
		changed = false
		for _, nd := range c.order {
			heap := nd.kind == reflect.Slice || nd.kind == reflect.Map
			plain := !heap && nd.kind != reflect.String
			floats := nd.kind >= reflect.Float32 && nd.kind <= reflect.Complex128
			add := func(child *node) {
				if child != nil {
					plain, heap, floats = plain && child.plain, heap || child.heap, floats || child.floats
				}
			}
			if nd.size > 0 {
				add(nd.key)
				add(nd.elem)
				for _, f := range nd.fields {
					add(f.node)
				}
			}
			changed = changed || plain != nd.plain || heap != nd.heap || floats != nd.floats
			nd.plain, nd.heap, nd.floats = plain, heap, floats
		}
	}
}

// refusal says what t is and what to do instead, if it has no encoding.
func refusal(t reflect.Type) (what, instead string) {
	switch t.Kind() {
	case reflect.Pointer:
		return "a pointer", "store an ecs.Entity instead, or the value itself"
	case reflect.Map:
		return "a Go map", "use an ordered.Map or an ordered.IndexMap instead"
	case reflect.Func:
		return "a func", "store a constant that names the behaviour instead, and switch on it in a system"
	case reflect.Chan:
		return "a channel", "send events instead, or store a slice"
	case reflect.Interface:
		return "an interface", "use a concrete type instead, or one component for each variant"
	case reflect.Uintptr:
		return "a uintptr", "store a uint64 or an ecs.Entity instead"
	case reflect.UnsafePointer:
		return "an unsafe.Pointer", "store an ecs.Entity or an index instead"
	case reflect.Struct:
		if t.ConvertibleTo(reflect.TypeFor[time.Time]()) {
			return "a time.Time", "store a tick number or a time.Duration instead"
		}
	}
	return "", ""
}

// hinted returns the leaf schema of a type that has a notation of its own.
func hinted(t reflect.Type) (Schema, bool) {
	if t == reflect.TypeFor[time.Duration]() {
		return Schema{Kind: Duration}, true
	}
	if t.Kind() == reflect.Struct && t.NumField() == 2 && t.Field(0).Tag.Get("codec") == "entity" &&
		t.Field(0).Type.Kind() == reflect.Uint32 && t.Field(1).Type.Kind() == reflect.Uint32 && t.Field(1).Name != "_" && t.Field(0).Name != "_" {
		return Schema{Kind: Entity}, true
	}
	// Matched by name, so that a program without fixed point does not link it.
	module := strings.TrimSuffix(reflect.TypeFor[Type]().PkgPath(), "internal/codec")
	if pkg, ok := strings.CutPrefix(t.PkgPath(), module); ok && pkg == "fixed" {
		switch t.Name() {
		case "Q8":
			return Schema{Kind: Fixed16, Frac: 8}, true
		case "Q16":
			return Schema{Kind: Fixed32, Frac: 16}, true
		case "Q20":
			return Schema{Kind: Fixed32, Frac: 12}, true
		case "Q32":
			return Schema{Kind: Fixed64, Frac: 32}, true
		}
	}
	return Schema{}, false
}

func scalarKind(k reflect.Kind) Kind {
	return [reflect.UnsafePointer + 1]Kind{
		reflect.Bool: Bool, reflect.String: String,
		reflect.Int8: Int8, reflect.Int16: Int16, reflect.Int32: Int32, reflect.Int64: Int64, reflect.Int: Int64,
		reflect.Uint8: Uint8, reflect.Uint16: Uint16, reflect.Uint32: Uint32, reflect.Uint64: Uint64, reflect.Uint: Uint64,
		reflect.Float32: Float32, reflect.Float64: Float64, reflect.Complex64: Complex64, reflect.Complex128: Complex128,
	}[k]
}
