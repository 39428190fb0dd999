package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
)

// A unit is a node of the call graph: a function, a function literal, or the
// declaration of package-level variables.
type unit struct {
	name   string
	cur    inspector.Cursor
	body   *ast.BlockStmt   // nil for variables and assembly
	sig    *types.Signature // nil for variables
	objs   []types.Object   // what it declares; empty for a literal
	parent *unit            // of a literal
	init   bool             // runs once, to set up the package
	host   bool             // handed to Reprise as a host-side hook

	edges    []edge
	calls    []*ast.CallExpr
	returns  []ast.Expr
	borrowed []*variable // parameters of other functions, holding functions that it uses
	findings []finding

	writes  []write
	mutates map[int]int // slot -> indirections between it and the deepest write
	effects bool        // may change something beyond its arguments
	hands   map[int]role
	flows   *summary
}

// walk visits the nodes of u. It visits nested literals without entering them.
func (u *unit) walk(visit func(inspector.Cursor)) {
	u.cur.Inspect(nil, func(cur inspector.Cursor) bool {
		if cur == u.cur {
			return true
		}
		visit(cur)
		_, lit := cur.Node().(*ast.FuncLit)
		return !lit
	})
}

// A variable is what the package says of one variable or struct field,
// regardless of order.
type variable struct {
	owner   *unit              // nil for fields and package-level variables
	slot    int                // position among the owner's slots, or -1
	values  []ast.Expr         // assigned to it
	ranges  []ast.Expr         // it takes the elements of these
	args    []ast.Expr         // passed for it
	assigns int                // how often it is set; taking its address counts
	uses    []inspector.Cursor // of a slice or a map
	mapKey  bool               // it is, or is filled with, the key of a range over a map
	scratch *bool              // what alwaysEmptied found
}

func (c *checker) variable(v *types.Var) *variable {
	x := c.vars[v]
	if x == nil {
		x = &variable{slot: -1}
		c.vars[v] = x
	}
	return x
}

// definition returns the only value that the local variable e ever has, or nil.
func (c *checker) definition(e ast.Expr) ast.Expr {
	if v := c.varOf(e); v != nil {
		if x := c.variable(v); x.owner != nil && x.slot < 0 && x.assigns == 1 && len(x.values) == 1 {
			if def := x.values[0]; def.End() <= e.Pos() {
				return ast.Unparen(def)
			}
		}
	}
	return nil
}

// origin follows definitions from e as far as they go.
func (c *checker) origin(e ast.Expr) ast.Expr {
	for def := c.definition(e); def != nil; def = c.definition(e) {
		e = def
	}
	return ast.Unparen(e)
}

// unconverted strips e of conversions and of variables that only name a value.
func (c *checker) unconverted(e ast.Expr) ast.Expr {
	for {
		e = c.origin(e)
		call, ok := e.(*ast.CallExpr)
		if !ok || c.isConstant(e) || !c.isConversion(call) {
			return e
		}
		e = call.Args[0]
	}
}

func (c *checker) index(in *inspector.Inspector) {
	for file := range in.Root().Children() {
		for decl := range file.Children() {
			switch n := decl.Node().(type) {
			case *ast.FuncDecl:
				if fn, ok := c.info.Defs[n.Name].(*types.Func); ok {
					c.addUnit(&unit{name: shortName(fn), cur: decl, body: n.Body, sig: fn.Signature(),
						objs: []types.Object{fn}, init: n.Recv == nil && n.Name.Name == "init"})
				}
			case *ast.GenDecl:
				if n.Tok == token.VAR {
					c.addGlobals(decl)
				}
			}
		}
	}
	for _, u := range c.units {
		u.walk(func(cur inspector.Cursor) { c.indexNode(u, cur) })
	}
}

func (c *checker) addGlobals(decl inspector.Cursor) {
	for cur := range decl.Children() {
		spec, ok := cur.Node().(*ast.ValueSpec)
		if !ok {
			continue
		}
		u := &unit{cur: cur, init: true, name: c.pass.Pkg.Name() + "." + spec.Names[0].Name}
		for _, name := range spec.Names {
			if obj := c.info.Defs[name]; obj != nil {
				u.objs = append(u.objs, obj)
			}
		}
		c.assign(names(spec), spec.Values)
		c.addUnit(u)
	}
}

func (c *checker) addUnit(u *unit) {
	u.mutates, u.hands = map[int]int{}, map[int]role{}
	c.units = append(c.units, u)
	c.byNode[u.cur.Node()] = u
	for _, obj := range u.objs {
		c.byObj[obj] = u
	}
	if u.sig != nil {
		for i, v := range slots(u.sig) {
			x := c.variable(v)
			x.owner, x.slot, x.assigns = u, i, 1
		}
		for v := range u.sig.Results().Variables() {
			c.variable(v).assigns = 1
		}
	}
	u.walk(func(cur inspector.Cursor) {
		switch n := cur.Node().(type) {
		case *ast.FuncLit:
			if sig, ok := c.info.TypeOf(n).(*types.Signature); ok {
				c.addUnit(&unit{name: "func@" + c.where(n.Pos()), cur: cur, body: n.Body, sig: sig, parent: u})
			}
		case *ast.Ident:
			if v, ok := c.info.Defs[n].(*types.Var); ok && !v.IsField() && u.sig != nil {
				c.variable(v).owner = u
			}
		case *ast.CaseClause:
			if v, ok := c.info.Implicits[n].(*types.Var); ok {
				c.variable(v).owner = u
			}
		}
	})
}

func (c *checker) indexNode(u *unit, cur inspector.Cursor) {
	switch n := cur.Node().(type) {
	case *ast.Ident:
		if v, ok := c.info.Uses[n].(*types.Var); ok && (is[*types.Slice](v.Type()) || is[*types.Map](v.Type())) {
			x := c.variable(v.Origin())
			x.uses = append(x.uses, cur)
		}
	case *ast.AssignStmt:
		if n.Tok == token.ASSIGN || n.Tok == token.DEFINE {
			c.assign(n.Lhs, n.Rhs)
		} else {
			c.assign(n.Lhs, nil)
		}
	case *ast.ValueSpec:
		c.assign(names(n), n.Values)
	case *ast.ParenExpr:
		c.parens[n.X] = n
	case *ast.IncDecStmt:
		c.assign([]ast.Expr{n.X}, nil)
	case *ast.UnaryExpr:
		if n.Op == token.AND {
			c.assign([]ast.Expr{n.X}, nil)
		}
	case *ast.RangeStmt:
		c.assign([]ast.Expr{n.Key, n.Value}, nil)
		if v := c.varOf(n.Key); v != nil {
			c.variable(v).mapKey = is[*types.Map](c.info.TypeOf(n.X))
		}
		if v := c.varOf(n.Value); v != nil {
			c.variable(v).ranges = append(c.variable(v).ranges, n.X)
		}
	case *ast.CompositeLit:
		c.fields(n, func(f *types.Var, e ast.Expr) {
			if v := c.varOf(e); v != nil && !v.IsField() && c.variable(v).mapKey {
				c.variable(f).mapKey = true
			}
			if holdsFunc(f.Type()) {
				c.variable(f).values = append(c.variable(f).values, e)
			}
		})
	case *ast.ReturnStmt:
		u.returns = append(u.returns, n.Results...)
	case *ast.CallExpr:
		if c.isConversion(n) {
			return
		}
		u.calls = append(u.calls, n)
		if to := c.calledUnit(n); to != nil {
			params := slots(to.sig)
			for i, arg := range c.arguments(n) {
				if len(params) > 0 && holdsFunc(c.info.TypeOf(arg)) {
					x := c.variable(params[min(i, len(params)-1)])
					x.args = append(x.args, arg)
				}
			}
		}
	}
}

func (c *checker) assign(lhs, rhs []ast.Expr) {
	for i, l := range lhs {
		// A function stored in an element belongs to the whole table.
		for ix, ok := l.(*ast.IndexExpr); ok && holdsFunc(c.info.TypeOf(l)); ix, ok = l.(*ast.IndexExpr) {
			l = ix.X
		}
		v := c.varOf(l)
		if v == nil {
			continue
		}
		x := c.variable(v)
		x.assigns++
		switch {
		case len(rhs) == len(lhs):
			x.values = append(x.values, rhs[i])
		case len(rhs) == 1:
			x.values = append(x.values, rhs[0])
			x.assigns++ // one of several results: not a definition
		}
	}
}

// fields visits the fields that a struct literal sets.
func (c *checker) fields(lit *ast.CompositeLit, visit func(*types.Var, ast.Expr)) {
	t := deref(c.info.TypeOf(lit))
	if t == nil {
		return
	}
	st, ok := t.Underlying().(*types.Struct)
	if !ok {
		return
	}
	for i, e := range lit.Elts {
		if kv, ok := e.(*ast.KeyValueExpr); !ok {
			visit(st.Field(i).Origin(), e)
		} else if f := c.varOf(kv.Key); f != nil {
			visit(f, kv.Value)
		}
	}
}

// calledUnit returns the function of this package that call certainly runs, or nil.
func (c *checker) calledUnit(call *ast.CallExpr) *unit {
	if fn := c.callee(call); fn != nil {
		return c.byObj[fn]
	}
	if lit, ok := c.origin(call.Fun).(*ast.FuncLit); ok {
		return c.byNode[lit]
	}
	return nil
}

func names(spec *ast.ValueSpec) []ast.Expr {
	exprs := make([]ast.Expr, len(spec.Names))
	for i, name := range spec.Names {
		exprs[i] = name
	}
	return exprs
}

// holdsFunc reports whether t is a function, or a table of functions.
func holdsFunc(t types.Type) bool {
	for range 4 { // types can be recursive
		if t == nil {
			break
		}
		switch u := t.Underlying().(type) {
		case *types.Signature:
			return true
		case *types.Tuple:
			return slices.ContainsFunc(slices.Collect(u.Variables()), func(v *types.Var) bool { return holdsFunc(v.Type()) })
		case interface{ Elem() types.Type }:
			t = u.Elem()
		default:
			return is[*types.Signature](t)
		}
	}
	return false
}
