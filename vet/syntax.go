package vet

import (
	"fmt"
	"go/ast"
	"go/token"
	"go/types"
	"path/filepath"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
	"golang.org/x/tools/go/types/typeutil"
)

// anyUnder reports whether t's underlying type satisfies pred or, for a type
// parameter, whether that of some type in its constraint does.
func anyUnder(t types.Type, pred func(types.Type) bool) bool {
	switch t := types.Unalias(t).(type) {
	case nil:
		return false
	case *types.TypeParam:
		return anyTerm(t.Constraint(), pred)
	default:
		return pred(t.Underlying())
	}
}

func anyTerm(t types.Type, pred func(types.Type) bool) bool {
	switch t := t.Underlying().(type) {
	case *types.Interface:
		for e := range t.EmbeddedTypes() {
			if anyTerm(e, pred) {
				return true
			}
		}
		return false
	case *types.Union:
		for term := range t.Terms() {
			if anyTerm(term.Type(), pred) {
				return true
			}
		}
		return false
	default:
		return pred(t)
	}
}

func isBasic(t types.Type, info types.BasicInfo) bool {
	return anyUnder(t, func(t types.Type) bool {
		b, ok := t.(*types.Basic)
		return ok && b.Info()&info != 0
	})
}

func isKind(t types.Type, k types.BasicKind) bool {
	return anyUnder(t, func(t types.Type) bool { return t == types.Typ[k] })
}

func is[T types.Type](t types.Type) bool {
	return anyUnder(t, func(t types.Type) bool { _, ok := t.(T); return ok })
}

func isInexact(t types.Type) bool { return isBasic(t, types.IsFloat|types.IsComplex) }

func deref(t types.Type) types.Type {
	if t != nil {
		if p, ok := t.Underlying().(*types.Pointer); ok {
			return p.Elem()
		}
	}
	return t
}

// typeName returns the declaration of t, or of what t points to, or nil.
func typeName(t types.Type) *types.TypeName {
	if n, ok := types.Unalias(deref(t)).(*types.Named); ok {
		return n.Obj()
	}
	return nil
}

func pkgPath(obj types.Object) string {
	if obj == nil || obj.Pkg() == nil {
		return ""
	}
	return obj.Pkg().Path()
}

// memberName returns "Name", or "Type.Name" for a method.
func memberName(obj types.Object) string {
	if fn, ok := obj.(*types.Func); ok && fn.Signature().Recv() != nil {
		if t := typeName(fn.Signature().Recv().Type()); t != nil {
			return t.Name() + "." + fn.Name()
		}
	}
	return obj.Name()
}

func shortName(obj types.Object) string {
	if obj.Pkg() == nil {
		return memberName(obj)
	}
	return obj.Pkg().Name() + "." + memberName(obj)
}

func isGlobal(v *types.Var) bool { return v.Pkg() != nil && v.Parent() == v.Pkg().Scope() }

// generic maps a member of an instantiated type or function to its declaration.
func generic(obj types.Object) types.Object {
	switch obj := obj.(type) {
	case *types.Func:
		return obj.Origin()
	case *types.Var:
		return obj.Origin()
	}
	return obj
}

// object returns what a name or a selector refers to, or nil.
func (c *checker) object(e ast.Expr) types.Object {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return generic(c.info.ObjectOf(e))
	case *ast.SelectorExpr:
		return generic(c.info.ObjectOf(e.Sel))
	}
	return nil
}

func (c *checker) varOf(e ast.Expr) *types.Var {
	v, _ := c.object(e).(*types.Var)
	return v
}

// callee returns the function or method that call names, or nil.
func (c *checker) callee(call *ast.CallExpr) *types.Func {
	if fn, ok := typeutil.Callee(c.info, call).(*types.Func); ok {
		return fn.Origin()
	}
	return nil
}

// calleeName returns "import/path.Type.Name" for a function or method, the
// bare name for a built-in, and "" for anything else.
func (c *checker) calleeName(call *ast.CallExpr) string {
	if b, ok := c.object(call.Fun).(*types.Builtin); ok {
		return b.Name()
	}
	if fn := c.callee(call); fn != nil {
		return pkgPath(fn) + "." + memberName(fn)
	}
	return ""
}

func (c *checker) isBuiltin(call *ast.CallExpr) bool { return c.info.Types[call.Fun].IsBuiltin() }

func (c *checker) isConversion(call *ast.CallExpr) bool {
	return len(call.Args) == 1 && c.info.Types[call.Fun].IsType()
}

func (c *checker) isConstant(e ast.Expr) bool { return c.info.Types[e].Value != nil }

// receiver returns x if e is the method value x.f, else nil.
func (c *checker) receiver(e ast.Expr) ast.Expr {
	if sel, ok := ast.Unparen(e).(*ast.SelectorExpr); ok {
		if s := c.info.Selections[sel]; s != nil && s.Kind() == types.MethodVal {
			return sel.X
		}
	}
	return nil
}

// arguments returns a call's receiver, if any, and then its arguments.
func (c *checker) arguments(call *ast.CallExpr) []ast.Expr {
	if recv := c.receiver(call.Fun); recv != nil {
		return append([]ast.Expr{recv}, call.Args...)
	}
	return call.Args
}

// slots returns a function's receiver, if any, and then its parameters.
func slots(sig *types.Signature) []*types.Var {
	params := slices.Collect(sig.Params().Variables())
	if sig.Recv() != nil {
		return slices.Insert(params, 0, sig.Recv())
	}
	return params
}

// outer returns the outermost parenthesis around cur, or cur.
func outer(cur inspector.Cursor) inspector.Cursor {
	for {
		if _, ok := cur.Parent().Node().(*ast.ParenExpr); !ok {
			return cur
		}
		cur = cur.Parent()
	}
}

func same(a, b ast.Expr) bool {
	return types.ExprString(ast.Unparen(a)) == types.ExprString(ast.Unparen(b))
}

func encloses(n ast.Node, pos token.Pos) bool { return n.Pos() <= pos && pos < n.End() }

// mentions reports whether n holds an expression spelled like e.
func mentions(n ast.Node, e ast.Expr) bool {
	e = ast.Unparen(e)
	for m := range ast.Preorder(n) {
		if x, ok := m.(ast.Expr); ok && x.End()-x.Pos() == e.End()-e.Pos() && same(x, e) {
			return true
		}
	}
	return false
}

// brief returns e's source, shortened to suit a message.
func brief(e ast.Expr) string {
	const limit = 48
	s := []rune(types.ExprString(e))
	if len(s) > limit {
		return string(s[:limit]) + "…"
	}
	return string(s)
}

func (c *checker) where(pos token.Pos) string {
	p := c.pass.Fset.Position(pos)
	return fmt.Sprintf("%s:%d", filepath.Base(p.Filename), p.Line)
}
