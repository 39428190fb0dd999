package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"maps"
	"slices"
	"strconv"
	"strings"
)

// A product can cross a call only if the compiler inlines it. Sizes are in
// expressions, as a rough measure of the compiler's own costs.
const (
	smallFunction = 240  // three times what a plain build inlines
	inlineBudget  = 2000 // what a profile-guided build inlines, callees included
)

// A fuser follows unrounded products through one function, in the order of its
// statements. It works on syntax because SSA form drops the very conversion,
// float64(x) of a float64, that prevents fusion.
//
// It goes through a loop once: no compiler fuses a product with an add of a
// later iteration.
type fuser struct {
	*checker
	u       *unit
	sum     *summary
	env     env
	jumps   env // at the branch statements that have not landed yet
	foreign map[site]*site
	size    int
}

// summarize finds the products that may fuse in u, and returns what its
// callers need to know. A recursive call sees an empty summary.
func (c *checker) summarize(u *unit) *summary {
	if u.flows != nil {
		return u.flows
	}
	u.flows = new(summary)
	f := &fuser{checker: c, u: u, sum: new(summary), env: env{}, jumps: env{}, foreign: map[site]*site{}}
	if spec, ok := u.cur.Node().(*ast.ValueSpec); ok {
		f.evalAll(spec.Values)
	} else if u.body != nil {
		for i, v := range slots(u.sig) {
			f.env[v] = value{{From: source{Kind: input, Slot: i}}}
		}
		f.stmt(u.body)
	}
	f.sum.Cost += f.size
	if decl, ok := u.cur.Node().(*ast.FuncDecl); !ok || !noInline(decl) && (f.size <= smallFunction || f.sum.Cost <= inlineBudget) {
		f.sum.Cost = min(f.sum.Cost, inlineBudget)
		u.flows = f.sum
	}
	return u.flows
}

func noInline(decl *ast.FuncDecl) bool {
	return decl.Doc != nil && slices.ContainsFunc(decl.Doc.List, func(c *ast.Comment) bool {
		return strings.HasPrefix(c.Text, "//go:noinline")
	})
}

func (f *fuser) stmts(list []ast.Stmt) {
	for _, s := range list {
		f.stmt(s)
	}
}

func (f *fuser) stmt(s ast.Stmt) {
	switch s := s.(type) {
	case *ast.BlockStmt:
		f.stmts(s.List)
	case *ast.ExprStmt:
		f.eval(s.X)
	case *ast.SendStmt:
		f.eval(s.Value)
	case *ast.GoStmt:
		f.eval(s.Call)
	case *ast.DeferStmt:
		f.eval(s.Call)
	case *ast.DeclStmt:
		for _, spec := range s.Decl.(*ast.GenDecl).Specs {
			if spec, ok := spec.(*ast.ValueSpec); ok && len(spec.Values) > 0 {
				f.assignAll(names(spec), spec.Values)
			}
		}
	case *ast.AssignStmt:
		if s.Tok == token.ASSIGN || s.Tok == token.DEFINE {
			f.assignAll(s.Lhs, s.Rhs)
		} else {
			// The operators and their assignments are numbered in the same order.
			op := s.Tok - token.ADD_ASSIGN + token.ADD
			f.set(s.Lhs[0], f.arithmetic(s, op, s.Lhs[0], s.Rhs[0]))
		}
	case *ast.IncDecStmt:
		if val := f.eval(s.X); isInexact(f.info.TypeOf(s.X)) {
			f.add(val, s, nil)
			f.set(s.X, nil)
		}
	case *ast.ReturnStmt:
		f.ret(s)
	case *ast.BranchStmt:
		if s.Tok != token.FALLTHROUGH {
			f.jumps.join(f.env)
			f.env = env{}
		}
	case *ast.LabeledStmt:
		f.env.join(f.jumps)
		f.stmt(s.Stmt)
	case *ast.IfStmt:
		f.stmt(s.Init)
		f.eval(s.Cond)
		other := maps.Clone(f.env)
		f.stmt(s.Body)
		f.env, other = other, f.env
		f.stmt(s.Else)
		f.env.join(other)
	case *ast.ForStmt:
		f.stmt(s.Init)
		f.eval(s.Cond)
		f.loop(s.Body, s.Post)
	case *ast.RangeStmt:
		f.rangeLoop(s)
	case *ast.SwitchStmt:
		f.stmt(s.Init)
		f.eval(s.Tag)
		f.cases(s.Body, nil)
	case *ast.TypeSwitchStmt:
		f.stmt(s.Init)
		if a, ok := s.Assign.(*ast.AssignStmt); ok {
			f.cases(s.Body, f.eval(a.Rhs[0]))
		} else {
			f.stmt(s.Assign)
			f.cases(s.Body, nil)
		}
	case *ast.SelectStmt:
		f.cases(s.Body, nil)
	}
}

func (f *fuser) rangeLoop(s *ast.RangeStmt) {
	over := f.eval(s.X)
	if is[*types.Signature](f.info.TypeOf(s.X)) {
		f.set(s.Key, over.at(yieldStep(0)))
		f.set(s.Value, over.at(yieldStep(1)))
	} else if !is[*types.Map](f.info.TypeOf(s.X)) {
		f.set(s.Value, over.at(anyIndex))
	}
	f.loop(s.Body, nil)
}

func (f *fuser) loop(body *ast.BlockStmt, post ast.Stmt) {
	before, outerJumps, stores := maps.Clone(f.env), f.jumps, len(f.sum.Stores)
	f.jumps = env{}
	f.stmt(body)
	f.env.join(f.jumps)
	f.stmt(post)
	// What a loop has written to the elements of a slice is read back from memory.
	for v, val := range f.env {
		f.env[v] = slices.DeleteFunc(slices.Clone(val), func(x flow) bool { return strings.Contains(x.Path, anyIndex) })
	}
	kept := slices.DeleteFunc(slices.Clone(f.sum.Stores[stores:]), func(s store) bool { return strings.Contains(s.To.Path, anyIndex) })
	f.sum.Stores = append(f.sum.Stores[:stores], kept...)
	f.env.join(before)
	outerJumps.join(f.jumps) // some may be labelled
	f.jumps = outerJumps
}

func (f *fuser) cases(body *ast.BlockStmt, subject value) {
	before, after, fallen := f.env, env{}, env{}
	exhaustive := false
	for _, clause := range body.List {
		f.env = maps.Clone(before)
		f.env.join(fallen)
		fallen = nil
		switch clause := clause.(type) {
		case *ast.CaseClause:
			if v, ok := f.info.Implicits[clause].(*types.Var); ok {
				f.env[v] = subject
			}
			exhaustive = exhaustive || clause.List == nil
			f.evalAll(clause.List)
			f.stmts(clause.Body)
			if n := len(clause.Body); n > 0 {
				if b, ok := clause.Body[n-1].(*ast.BranchStmt); ok && b.Tok == token.FALLTHROUGH {
					fallen = f.env
				}
			}
		case *ast.CommClause:
			f.stmt(clause.Comm)
			f.stmts(clause.Body)
		}
		after.join(f.env)
	}
	if !exhaustive {
		after.join(before)
	}
	after.join(f.jumps)
	f.env = after
}

func resultStep(i int) string { return "(" + strconv.Itoa(i) + ")/" }
func yieldStep(i int) string  { return "yield" + resultStep(i) }

// spread evaluates the expressions that supply n values.
func (f *fuser) spread(exprs []ast.Expr, n int) []value {
	vals := f.evalAll(exprs)
	if len(vals) != 1 || n < 2 {
		return vals
	}
	tuple := vals[0]
	vals = make([]value, n)
	if _, ok := ast.Unparen(exprs[0]).(*ast.CallExpr); !ok {
		vals[0] = tuple // the comma-ok forms
		return vals
	}
	for i := range vals {
		vals[i] = tuple.at(resultStep(i))
	}
	return vals
}

func (f *fuser) assignAll(lhs, rhs []ast.Expr) {
	for i, val := range f.spread(rhs, len(lhs)) {
		f.set(lhs[i], val)
	}
}

func (f *fuser) ret(s *ast.ReturnStmt) {
	results := f.u.sig.Results()
	vals := f.spread(s.Results, results.Len())
	if len(s.Results) == 0 {
		for v := range results.Variables() {
			vals = append(vals, f.env[v])
		}
	}
	for i, val := range vals {
		if i < results.Len() && f.carries(results.At(i).Type(), 1) {
			f.sum.Results = union(f.sum.Results, val.under(resultStep(i)))
		}
	}
	f.env = env{}
}

// A place is a part of a variable.
type place struct {
	v    *types.Var // nil if unknown
	path string
}

// place resolves e, looking through local pointers and slices to what they
// were made from.
func (f *fuser) place(e ast.Expr) place {
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		return place{v: f.varOf(e)}
	case *ast.SelectorExpr:
		sel := f.info.Selections[e]
		if sel == nil {
			return f.place(e.Sel)
		}
		p := f.referent(e.X)
		return place{p.v, p.path + selectionPath(sel)}
	case *ast.IndexExpr:
		if !is[*types.Map](f.info.TypeOf(e.X)) {
			p := f.referent(e.X)
			return place{p.v, p.path + f.indexStep(e.Index)}
		}
	case *ast.StarExpr:
		return f.referent(e.X)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			return f.place(e.X)
		}
	case *ast.SliceExpr:
		return f.referent(e.X)
	}
	return place{}
}

func (f *fuser) referent(e ast.Expr) place {
	if t := f.info.TypeOf(e); is[*types.Pointer](t) || is[*types.Slice](t) {
		if def := f.definition(e); def != nil {
			if p := f.referent(def); p.v != nil {
				return p
			}
		}
	}
	return f.place(e)
}

func (f *fuser) read(p place) value {
	val := f.env[p.v]
	if f.variable(p.v).owner != f.u {
		val = union(val, value{{From: source{Kind: input, free: p.v}}})
	}
	return val.at(p.path)
}

func (f *fuser) set(lhs ast.Expr, val value) {
	if lhs == nil {
		return
	}
	if _, ok := lhs.(*ast.Ident); !ok {
		f.eval(lhs) // its indices may hold arithmetic
	}
	p := f.place(lhs)
	if p.v == nil || p.v.Name() == "_" {
		return
	}
	t := f.info.TypeOf(lhs)
	if !f.carries(t, 2) {
		return
	}
	f.env[p.v] = f.env[p.v].with(p.path, val)
	if _, whole := lhs.(*ast.Ident); (!whole || f.variable(p.v).owner != f.u) && f.carries(t, 0) {
		f.publish(p, val)
	}
}

// publish adds a write to the summary, if a caller can see it.
func (f *fuser) publish(p place, val value) {
	to := source{Kind: input}
	switch x := f.variable(p.v); {
	case x.owner != f.u:
		to.free = p.v
	case x.slot >= 0 && f.u.mutates[x.slot] > 0:
		to.Slot = x.slot
	default:
		return
	}
	for _, part := range val.under(p.path) {
		to.Path = part.Path
		f.sum.Stores = union(f.sum.Stores, []store{{to, part.From}})
	}
}

// selectionPath returns the fields that a selector passes through.
func selectionPath(sel *types.Selection) string {
	index := sel.Index()
	if sel.Kind() != types.FieldVal {
		index = index[:len(index)-1]
	}
	var path strings.Builder
	t := sel.Recv()
	for _, i := range index {
		st, ok := deref(t).Underlying().(*types.Struct)
		if !ok {
			break
		}
		path.WriteString(st.Field(i).Name() + "/")
		t = st.Field(i).Type()
	}
	return path.String()
}

func (f *fuser) indexStep(index ast.Expr) string {
	if n, ok := f.number(f.origin(index)); ok {
		return strconv.FormatFloat(n, 'f', -1, 64) + "/"
	}
	return anyIndex
}
