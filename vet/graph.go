package vet

import (
	"go/ast"
	"go/token"
	"go/types"

	"golang.org/x/tools/go/ast/inspector"
)

// An edge says that running one unit may run, or use the work of, a unit of
// this package or an object of another. Merely naming a function makes an
// edge, which covers callbacks without following them into their callers.
type edge struct {
	pos     token.Pos
	to      *unit
	foreign types.Object
	init    bool // the target runs once, to set up its package
}

// A target is a function that an expression may evaluate to.
type target struct {
	edge
	bound   bool // a method value, which keeps its receiver
	factory bool // not the foreign function itself, but one that it returns
}

func (c *checker) edgeTo(obj types.Object, pos token.Pos) (edge, bool) {
	if u := c.byObj[obj]; u != nil {
		return edge{pos: pos, to: u}, true
	}
	return edge{pos: pos, foreign: obj}, c.factOf(obj) != nil
}

// link finds the edges, handoffs and direct writes of u.
func (c *checker) link(u *unit) {
	skip := token.NoPos // the end of the host-side hook being walked
	hooks := map[ast.Node]bool{}
	u.walk(func(cur inspector.Cursor) {
		n := cur.Node()
		if hooks[n] {
			skip = n.End()
		}
		c.findHandoffs(u, n, hooks)
		c.findWrites(u, n)
		if n.Pos() < skip {
			return
		}
		switch n := n.(type) {
		case *ast.FuncLit:
			call, ok := outer(cur).Parent().Node().(*ast.CallExpr)
			once := ok && (u.init && ast.Unparen(call.Fun) == n || runsOnce(c.calleeName(call)))
			u.edges = append(u.edges, edge{pos: n.Pos(), to: c.byNode[n], init: once})
			c.byNode[n].init = once
		case *ast.Ident:
			c.linkName(u, cur, n)
		case *ast.CallExpr:
			c.interfaceArguments(n, func(arg ast.Expr, m *types.Func) {
				if e, ok := c.edgeTo(m, arg.Pos()); ok {
					u.edges = append(u.edges, e)
				}
			})
		}
	})
}

func runsOnce(callee string) bool {
	return callee == "sync.Once.Do" || callee == "sync.OnceFunc" || callee == "sync.OnceValue" || callee == "sync.OnceValues"
}

func (c *checker) linkName(u *unit, cur inspector.Cursor, id *ast.Ident) {
	if sel, ok := cur.Parent().Node().(*ast.SelectorExpr); ok && sel.Sel == id {
		cur = cur.Parent()
	}
	parent := outer(cur).Parent().Node()
	switch obj := generic(c.info.Uses[id]).(type) {
	case *types.Func:
		call, ok := parent.(*ast.CallExpr)
		once := ok && (u.init && c.callee(call) == obj || runsOnce(c.calleeName(call)))
		for _, fn := range c.implementations(obj) {
			if e, ok := c.edgeTo(fn, id.Pos()); ok {
				e.init = once
				u.edges = append(u.edges, e)
			}
		}
	case *types.Var:
		if isGlobal(obj) {
			if e, ok := c.edgeTo(obj, id.Pos()); ok {
				u.edges = append(u.edges, e)
			}
		}
		if kv, ok := parent.(*ast.KeyValueExpr); ok && kv.Key == id {
			return
		}
		// What u's own variables hold was named by u or by its callers.
		if !holdsFunc(obj.Type()) || c.variable(obj).owner == u || c.fieldRole(obj) == roleHost {
			return
		}
		r := resolver{checker: c, ownCallers: true}
		r.variable(obj, id.Pos())
		u.borrowed = append(u.borrowed, r.params...)
		for _, t := range r.targets {
			u.edges = append(u.edges, t.edge)
		}
	}
}

// interfaceArguments visits the methods that a call makes available to its
// callee by passing a concrete value as an interface.
func (c *checker) interfaceArguments(call *ast.CallExpr, visit func(ast.Expr, *types.Func)) {
	sig, ok := c.info.TypeOf(call.Fun).(*types.Signature)
	if !ok || c.isBuiltin(call) || sig.Params().Len() == 0 {
		return
	}
	for i, arg := range call.Args {
		iface, ok := sig.Params().At(min(i, sig.Params().Len()-1)).Type().Underlying().(*types.Interface)
		t := c.info.TypeOf(arg)
		if !ok || t == nil || types.IsInterface(t) {
			continue
		}
		for m := range iface.Methods() {
			obj, _, _ := types.LookupFieldOrMethod(t, true, m.Pkg(), m.Name())
			if fn, ok := obj.(*types.Func); ok {
				visit(arg, fn.Origin())
			}
		}
	}
}

func isAbstract(fn *types.Func) bool {
	recv := fn.Signature().Recv()
	return recv != nil && types.IsInterface(recv.Type())
}

// implementations returns fn or, if it belongs to an interface, the methods
// that implement it in this package and in those that it imports. Interfaces
// of the standard library match too many bystanders to be followed.
func (c *checker) implementations(fn *types.Func) []*types.Func {
	if !isAbstract(fn) {
		return []*types.Func{fn}
	}
	impls, done := c.impls[fn]
	if done || fn.Pkg() == nil || c.isStandard(fn.Pkg()) {
		return impls
	}
	iface := fn.Signature().Recv().Type().Underlying().(*types.Interface)
	for _, m := range c.methodsNamed(fn.Name()) {
		if implements(deref(m.Signature().Recv().Type()), iface, fn) {
			impls = append(impls, m)
		}
	}
	c.impls[fn] = impls
	return impls
}

func implements(t types.Type, iface *types.Interface, method *types.Func) bool {
	isGeneric := func(t types.Type) bool {
		n, ok := types.Unalias(t).(*types.Named)
		return ok && n.TypeParams().Len() > 0
	}
	if !isGeneric(t) && !isGeneric(method.Signature().Recv().Type()) {
		return types.Implements(types.NewPointer(t), iface) || types.Implements(t, iface)
	}
	// Signatures cannot be compared before instantiation, so go by names.
	for m := range iface.Methods() {
		if obj, _, _ := types.LookupFieldOrMethod(t, true, m.Pkg(), m.Name()); obj == nil {
			return false
		}
	}
	return true
}

func (c *checker) methodsNamed(name string) []*types.Func {
	if c.methods != nil {
		return c.methods[name]
	}
	c.methods = map[string][]*types.Func{}
	for _, pkg := range append([]*types.Package{c.pass.Pkg}, c.pass.Pkg.Imports()...) {
		if c.isStandard(pkg) {
			continue
		}
		for _, name := range pkg.Scope().Names() {
			// Drivers differ in which unexported types of an import they load.
			decl, ok := pkg.Scope().Lookup(name).(*types.TypeName)
			if !ok || pkg != c.pass.Pkg && !decl.Exported() {
				continue
			}
			if t, ok := decl.Type().(*types.Named); ok {
				for m := range t.Methods() {
					c.methods[m.Name()] = append(c.methods[m.Name()], m)
				}
			}
		}
	}
	return c.methods[name]
}

// A resolver finds the functions that expressions may evaluate to.
type resolver struct {
	*checker
	// ownCallers leaves out the arguments of a parameter that is named
	// directly: each caller has its own edge to what it passes.
	ownCallers bool
	seen       map[any]bool
	targets    []target
	params     []*variable // met on the way
	factories  []*unit     // likewise
}

func (r *resolver) first(key any) bool {
	if r.seen[key] {
		return false
	}
	if r.seen == nil {
		r.seen = map[any]bool{}
	}
	r.seen[key] = true
	return true
}

func (r *resolver) all(exprs []ast.Expr) {
	for _, e := range exprs {
		r.expr(e)
	}
}

func (r *resolver) expr(e ast.Expr) {
	if !holdsFunc(r.info.TypeOf(e)) {
		return
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.FuncLit:
		r.targets = append(r.targets, target{edge: edge{pos: e.Pos(), to: r.byNode[e]}})
	case *ast.Ident, *ast.SelectorExpr:
		pos := e.Pos()
		if sel, ok := e.(*ast.SelectorExpr); ok {
			pos = sel.Sel.Pos()
		}
		switch obj := r.object(e).(type) {
		case *types.Func:
			for _, fn := range r.implementations(obj) {
				if to, ok := r.edgeTo(fn, pos); ok {
					r.targets = append(r.targets, target{edge: to, bound: r.receiver(e) != nil})
				}
			}
		case *types.Var:
			r.variable(obj, pos)
		}
	case *ast.CallExpr:
		r.call(e)
	case *ast.CompositeLit:
		for _, elt := range e.Elts {
			if kv, ok := elt.(*ast.KeyValueExpr); ok {
				elt = kv.Value
			}
			r.expr(elt)
		}
	case *ast.IndexExpr:
		r.expr(e.X)
	case *ast.IndexListExpr:
		r.expr(e.X)
	case *ast.SliceExpr:
		r.expr(e.X)
	case *ast.StarExpr:
		r.expr(e.X)
	case *ast.UnaryExpr:
		r.expr(e.X)
	}
}

func (r *resolver) variable(v *types.Var, pos token.Pos) {
	if !r.first(v) {
		return
	}
	if isGlobal(v) && v.Pkg() != r.pass.Pkg && r.factOf(v) != nil {
		r.targets = append(r.targets, target{edge: edge{pos: pos, foreign: v}, factory: true})
	}
	x := r.checker.variable(v)
	r.all(x.values)
	r.all(x.ranges)
	if x.slot >= 0 && !r.seen[x.owner] {
		r.params = append(r.params, x)
		if !r.ownCallers || len(r.seen) > 1 {
			r.all(x.args)
		}
	}
}

func (r *resolver) call(call *ast.CallExpr) {
	r.all(call.Args) // a wrapper, a conversion or append
	if u := r.calledUnit(call); u != nil {
		r.results(u)
	} else if fn := r.callee(call); fn != nil {
		for _, fn := range r.implementations(fn) {
			if u := r.byObj[fn]; u != nil {
				r.results(u)
			} else if r.factOf(fn) != nil {
				r.targets = append(r.targets, target{edge: edge{pos: call.Pos(), foreign: fn}, factory: true})
			}
		}
	}
}

func (r *resolver) results(u *unit) {
	if r.first(u) {
		r.factories = append(r.factories, u)
		r.all(u.returns)
		for v := range u.sig.Results().Variables() {
			r.all(r.checker.variable(v).values)
		}
	}
}
