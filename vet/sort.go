package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// stableTwin returns the stable form of an unstable sort that takes a
// comparison, or "".
func stableTwin(name string) string {
	switch name {
	case "sort.Slice":
		return "SliceStable"
	case "sort.Sort":
		return "Stable"
	case "slices.SortFunc":
		return "SortStableFunc"
	case "slices.SortedFunc":
		return "SortedStableFunc"
	}
	return ""
}

func (c *checker) checkSort(u *unit, call *ast.CallExpr) {
	twin := stableTwin(c.calleeName(call))
	if twin == "" || c.breaksTies(call) {
		return
	}
	fn := c.callee(call)
	stable := fn.Pkg().Name() + "." + twin
	var remedy *fix
	if sel, ok := call.Fun.(*ast.SelectorExpr); ok {
		remedy = &fix{result: stable, edits: []analysis.TextEdit{replace(sel.Sel, twin)}}
	}
	c.find(u, kindSort, call.Pos(), shortName(fn)+" may leave ties in any order, which can change with the Go release; "+
		"break ties by entity or ID, or use "+stable, remedy)
}

// imposesOrder reports whether call sorts its argument in such a way that the
// former order is lost, or else is reported as an unstable sort.
func (c *checker) imposesOrder(call *ast.CallExpr) bool {
	fn := c.callee(call)
	if fn == nil {
		return false
	}
	if u := c.byObj[fn]; u != nil {
		return c.sortsArgument(u)
	}
	f := c.factOf(fn)
	return f != nil && f.Sorts || c.isStandardSort(call)
}

// sortsArgument reports whether u passes its first argument to a standard sort.
func (c *checker) sortsArgument(u *unit) bool {
	return slices.ContainsFunc(u.calls, func(call *ast.CallExpr) bool {
		if !c.isStandardSort(call) {
			return false
		}
		v := c.varOf(c.unconverted(call.Args[0]))
		return v != nil && c.variable(v).slot == 0
	})
}

func (c *checker) isStandardSort(call *ast.CallExpr) bool {
	switch name := c.calleeName(call); name {
	case "slices.Sort", "slices.Sorted", "sort.Ints", "sort.Strings", "sort.Float64s":
		return true
	case "sort.SliceStable", "sort.Stable", "slices.SortStableFunc", "slices.SortedStableFunc":
		return c.breaksTies(call)
	default:
		return stableTwin(name) != ""
	}
}

// breaksTies reports whether the elements that a sort finds equal are alike.
func (c *checker) breaksTies(call *ast.CallExpr) bool {
	last := c.origin(call.Args[len(call.Args)-1])
	var elem types.Type
	var compare *unit
	if len(call.Args) == 1 {
		if inner, ok := last.(*ast.CallExpr); ok && c.calleeName(inner) == "sort.Reverse" {
			return c.breaksTies(inner)
		}
		less, _, _ := types.LookupFieldOrMethod(c.info.TypeOf(last), true, c.pass.Pkg, "Less")
		if pkgPath(less) == "sort" && !types.IsInterface(c.info.TypeOf(last)) {
			return true
		}
		compare = c.byObj[generic(less)]
	} else {
		if ix, ok := last.(*ast.IndexExpr); ok {
			last = ix.X
		}
		compare = c.byNode[last]
		if fn, ok := c.object(last).(*types.Func); ok {
			// A type's own comparison from another package is taken to be total.
			if compare = c.byObj[fn]; compare == nil {
				return among(fn.Name(), "Compare Cmp")
			}
		}
	}
	if compare == nil || compare.body == nil {
		return false
	}
	params := slots(compare.sig)
	if len(params) < 2 {
		return false
	}
	k := comparison{checker: c, params: params[len(params)-2:], byIndex: pkgPath(c.callee(call)) == "sort"}
	if elem = k.params[0].Type(); k.byIndex {
		elem = nil
	}
	k.read(compare, "", 0)
	if elem == nil {
		elem = k.elem
	}
	return k.unique || elem != nil && k.covers(elem, "", 0)
}

// A comparison collects the parts of two elements that a function compares.
type comparison struct {
	*checker
	params  []*types.Var
	byIndex bool // the parameters are indices of the elements
	elem    types.Type
	parts   []string
	unique  bool // one of the parts identifies an element
}

func (k *comparison) read(u *unit, prefix string, depth int) {
	for n := range ast.Preorder(u.body) {
		switch n := n.(type) {
		case *ast.BinaryExpr:
			// Equality alone orders nothing, unless there are only two values.
			equality := n.Op == token.EQL || n.Op == token.NEQ
			if equality && isBasic(k.info.TypeOf(n.X), types.IsBoolean) || among(n.Op.String(), "< <= > >= -") {
				k.pair(n.X, n.Y, prefix)
			}
		case *ast.CallExpr:
			args, fn := k.arguments(n), k.callee(n)
			if len(args) < 2 || fn == nil {
				continue
			}
			args = args[len(args)-2:]
			if _, ok := k.part(args[0]); !ok {
				continue // such as a distance from some fixed point
			}
			if to := k.byObj[fn]; to != nil && to.body != nil && depth < maxDepth {
				if path, ok := k.part(args[1]); ok {
					params := slots(to.sig)
					inner := comparison{checker: k.checker, params: params[max(len(params)-2, 0):]}
					inner.read(to, prefix+path, depth+1)
					k.parts, k.unique = append(k.parts, inner.parts...), k.unique || inner.unique
				}
			} else if among(strings.ToLower(fn.Name()), "compare cmp less before after") {
				// The first may stand for a field that it embeds.
				k.pair(args[1], args[1], prefix)
			}
		}
	}
}

func (k *comparison) pair(x, y ast.Expr, prefix string) {
	a, okA := k.part(x)
	b, okB := k.part(y)
	if okA && okB && a == b {
		k.parts = append(k.parts, prefix+a)
		name := strings.ToLower(a[strings.LastIndexByte(a, '.')+1:])
		if addr, ok := x.(*ast.UnaryExpr); ok {
			x = addr.X
		}
		v := k.varOf(k.origin(x))
		k.unique = k.unique || v != nil && k.variable(v).mapKey || isEntity(k.info.TypeOf(x)) || among(strings.TrimSuffix(name, "()"), "id index idx seq serial")
	}
}

// part returns the path from an element to e.
func (k *comparison) part(e ast.Expr) (string, bool) {
	switch e := k.origin(e).(type) {
	case *ast.Ident:
		return "", !k.byIndex && slices.Contains(k.params, k.varOf(e))
	case *ast.SelectorExpr:
		path, ok := k.part(e.X)
		if sel := k.info.Selections[e]; sel != nil && sel.Kind() == types.FieldVal {
			return path + "." + strings.ReplaceAll(strings.TrimSuffix(selectionPath(sel), "/"), "/", "."), ok
		}
		return path + "." + e.Sel.Name, ok
	case *ast.IndexExpr:
		if k.byIndex && slices.Contains(k.params, k.varOf(e.Index)) {
			k.elem = k.info.TypeOf(e)
			return "", true
		}
		path, ok := k.part(e.X)
		return path + "[" + types.ExprString(e.Index) + "]", ok
	case *ast.SliceExpr:
		if e.Low == nil && e.High == nil {
			return k.part(e.X)
		}
	case *ast.StarExpr:
		return k.part(e.X)
	case *ast.UnaryExpr:
		return k.part(e.X)
	case *ast.CallExpr:
		if k.isConversion(e) {
			return k.part(e.Args[0])
		}
		if recv := k.receiver(e.Fun); recv != nil && isEntity(k.info.TypeOf(recv)) {
			path, ok := k.part(recv) // an entity's bits or index identify it too
			return path + ".id", ok
		}
		if len(e.Args) == 0 {
			path, ok := k.part(e.Fun)
			return path + "()", ok
		}
	}
	return "", false
}

// covers reports whether every field of the part at path is compared.
func (k *comparison) covers(t types.Type, path string, depth int) bool {
	if slices.Contains(k.parts, path) {
		return true
	}
	if depth > maxPath {
		return false
	}
	switch t := deref(t).Underlying().(type) {
	case *types.Struct:
		for f := range t.Fields() {
			if f.Name() != "_" && !k.covers(f.Type(), path+"."+f.Name(), depth+1) {
				return false
			}
		}
		return true
	case *types.Array:
		for i := range t.Len() {
			if !k.covers(t.Elem(), path+"["+strconv.FormatInt(i, 10)+"]", depth+1) {
				return false
			}
		}
		return true
	}
	return false
}
