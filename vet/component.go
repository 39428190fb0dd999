package vet

import (
	"go/ast"
	"go/types"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// checkRegistration reports, wherever it is, the registration of a type that
// internal/codec would refuse.
func (c *checker) checkRegistration(id *ast.Ident) {
	inst, ok := c.info.Instances[id]
	fn := c.info.Uses[id]
	if !ok || !registers(fn) || c.isAllowed(id.Pos()) {
		return
	}
	for t := range inst.TypeArgs.Types() {
		if why := refusal(t, "", map[types.Type]bool{}); why != "" {
			c.pass.Report(analysis.Diagnostic{
				Pos:      id.Pos(),
				Category: string(kindComponent),
				Message:  shortName(fn) + " will refuse " + types.TypeString(t, (*types.Package).Name) + ": " + why,
			})
		}
	}
}

// refusal says why the part of a type at path has no encoding, or returns "".
func refusal(t types.Type, path string, seen map[types.Type]bool) string {
	t = types.Unalias(t)
	if _, unknown := t.(*types.TypeParam); unknown || seen[t] {
		return ""
	}
	seen[t] = true
	if what, instead := unencodable(t); what != "" {
		subject := "the value"
		if path != "" {
			subject = "field " + strings.TrimPrefix(path, ".")
		}
		return subject + " is " + what + ", which cannot be hashed or saved; " + instead
	}
	switch t := t.Underlying().(type) {
	case *types.Array:
		return refusal(t.Elem(), path+"[]", seen)
	case *types.Slice:
		if st, ok := t.Elem().Underlying().(*types.Struct); ok && onlyPadding(st) {
			return "the elements of " + t.String() + " have only blank fields, so there is nothing to save; store a count instead"
		}
		return refusal(t.Elem(), path+"[]", seen)
	case *types.Struct:
		if args := collectionArguments(t); args != nil {
			for i := range min(args.Len(), 2) {
				if why := refusal(args.At(i), path+[]string{"[key]", "[]"}[i], seen); why != "" {
					return why
				}
			}
			return ""
		}
		for f := range t.Fields() {
			if f.Name() == "_" {
				continue
			}
			if why := refusal(f.Type(), path+"."+f.Name(), seen); why != "" {
				return why
			}
		}
	}
	return ""
}

func unencodable(t types.Type) (what, instead string) {
	switch t := t.Underlying().(type) {
	case *types.Pointer:
		return "a pointer", "store an ecs.Entity instead, or the value itself"
	case *types.Map:
		return "a Go map", "use an ordered.Map or an ordered.IndexMap instead"
	case *types.Signature:
		return "a func", "store a constant that names the behaviour instead, and switch on it in a system"
	case *types.Chan:
		return "a channel", "send events instead, or store a slice"
	case *types.Interface:
		return "an interface", "use a concrete type instead, or one component for each variant"
	case *types.Basic:
		switch t.Kind() {
		case types.Uintptr:
			return "a uintptr", "store a uint64 or an ecs.Entity instead"
		case types.UnsafePointer:
			return "an unsafe.Pointer", "store an ecs.Entity or an index instead"
		}
	case *types.Struct:
		if t.NumFields() > 0 && pkgPath(t.Field(0)) == "time" && t.Field(0).Name() == "wall" {
			return "a time.Time", "store a tick number or a time.Duration instead"
		}
	}
	return "", ""
}

// onlyPadding reports whether st takes memory but has no named field.
func onlyPadding(st *types.Struct) bool {
	padded := false
	for f := range st.Fields() {
		if f.Name() != "_" {
			return false
		}
		padded = padded || isBasic(f.Type(), types.IsNumeric|types.IsBoolean)
		if a, ok := f.Type().Underlying().(*types.Array); ok {
			padded = padded || a.Len() > 0 && isBasic(a.Elem(), types.IsNumeric|types.IsBoolean)
		}
	}
	return padded
}

// collectionArguments returns the key and value types of a collection of
// package ordered, which starts with a blank field that names them, or nil.
func collectionArguments(st *types.Struct) *types.TypeList {
	if st.NumFields() == 0 || st.Field(0).Name() != "_" || libraryPackage(pkgPath(st.Field(0))) != "ordered" {
		return nil
	}
	if marker, ok := st.Field(0).Type().(*types.Array); ok {
		if hook, ok := types.Unalias(deref(marker.Elem())).(*types.Named); ok {
			return hook.TypeArgs()
		}
	}
	return nil
}
