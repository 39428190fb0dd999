package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
)

// A mapLoop decides whether the iterations of a loop can run in any order.
type mapLoop struct {
	*checker
	cur   inspector.Cursor // the loop's statement
	scope ast.Node         // what is declared in it lasts one iteration
	key   *types.Var
	body  *ast.BlockStmt

	totals  []ast.Expr        // hold partial results while the loop runs
	filled  []ast.Expr        // maps that it writes to
	ways    map[string]string // in which it changes each total
	exits   []ast.Stmt
	read    []ast.Expr
	changes bool
}

func (l *mapLoop) commutes(body *ast.BlockStmt) bool {
	l.body, l.ways = body, map[string]string{}
	if !l.stmt(body, false) {
		return false
	}
	// Leaving early is harmless in a search that can only say yes or no.
	if len(l.exits) > 0 && l.changes {
		return false
	}
	for _, e := range l.read {
		if slices.ContainsFunc(l.totals, func(total ast.Expr) bool { return mentions(e, total) }) {
			return false
		}
		for n := range ast.Preorder(e) {
			if call, ok := n.(*ast.CallExpr); ok && l.calleeName(call) == "len" &&
				slices.ContainsFunc(l.filled, func(m ast.Expr) bool { return same(m, call.Args[0]) }) {
				return false
			}
		}
	}
	return true
}

func (l *mapLoop) stmts(list []ast.Stmt, nested bool) bool {
	return !slices.ContainsFunc(list, func(s ast.Stmt) bool { return !l.stmt(s, nested) })
}

// stmt reports whether s may run in any order. If nested, a plain break stays in the loop.
func (l *mapLoop) stmt(s ast.Stmt, nested bool) bool {
	switch s := s.(type) {
	case nil, *ast.EmptyStmt:
		return true
	case *ast.BlockStmt:
		return l.stmts(s.List, nested)
	case *ast.LabeledStmt:
		return l.stmt(s.Stmt, nested)
	case *ast.DeclStmt:
		for _, spec := range s.Decl.(*ast.GenDecl).Specs {
			if spec, ok := spec.(*ast.ValueSpec); ok && !l.pure(spec.Values...) {
				return false
			}
		}
		return true
	case *ast.ExprStmt:
		return l.pure(s.X)
	case *ast.IncDecStmt:
		return l.update(s.X, l.always(s.X, "+"))
	case *ast.AssignStmt:
		return l.assignment(s)
	case *ast.IfStmt:
		return l.stmt(s.Init, nested) && (l.extremum(s) || l.pure(s.Cond) && l.stmt(s.Body, nested) && l.stmt(s.Else, nested))
	case *ast.ForStmt:
		return l.stmt(s.Init, true) && l.pure(s.Cond) && l.stmt(s.Post, true) && l.stmt(s.Body, true)
	case *ast.RangeStmt:
		return s.Tok != token.ASSIGN && l.pure(s.X) && l.stmt(s.Body, true)
	case *ast.SwitchStmt:
		return l.stmt(s.Init, true) && l.pure(s.Tag) && l.stmt(s.Body, true)
	case *ast.TypeSwitchStmt:
		return l.stmt(s.Init, true) && l.stmt(s.Assign, true) && l.stmt(s.Body, true)
	case *ast.CaseClause:
		return l.pure(s.List...) && l.stmts(s.Body, true)
	case *ast.BranchStmt:
		if s.Label == nil && (nested || s.Tok != token.BREAK) || s.Label != nil && l.isOwnLabel(s) {
			return true
		}
		return l.exit(s, nil)
	case *ast.ReturnStmt:
		if _, callback := l.scope.(*ast.FuncLit); callback && types.ExprString(s.Results[0]) == "true" {
			return true
		}
		return l.exit(s, s.Results)
	}
	return false
}

func (l *mapLoop) isOwnLabel(s *ast.BranchStmt) bool {
	labeled, ok := l.cur.Parent().Node().(*ast.LabeledStmt)
	return encloses(l.scope, l.info.Uses[s.Label].Pos()) || ok && s.Tok == token.CONTINUE && labeled.Label.Name == s.Label.Name
}

// exit accepts a way out of the loop if all of them give the same results.
func (l *mapLoop) exit(s ast.Stmt, results []ast.Expr) bool {
	if n := len(results); n > 0 && types.Identical(l.info.TypeOf(results[n-1]), types.Universe.Lookup("error").Type()) {
		return true // which of several errors is met first does not reach the world
	}
	if len(l.exits) > 0 {
		first, _ := l.exits[0].(*ast.ReturnStmt)
		_, returns := s.(*ast.ReturnStmt)
		if (first != nil) != returns || returns && !slices.EqualFunc(first.Results, results, same) {
			return false
		}
	}
	l.exits = append(l.exits, s)
	return l.pure(results...) && !slices.ContainsFunc(results, l.varies)
}

// varies reports whether e uses a variable of the iteration.
func (l *mapLoop) varies(e ast.Expr) bool {
	for n := range ast.Preorder(e) {
		if id, ok := n.(*ast.Ident); ok && l.isLocal(l.varOf(id)) {
			return true
		}
	}
	return false
}

func (l *mapLoop) isLocal(v *types.Var) bool {
	return v != nil && v.Pkg() == l.pass.Pkg && encloses(l.scope, v.Pos())
}

// pure reports whether exprs change nothing that another iteration can see.
func (l *mapLoop) pure(exprs ...ast.Expr) bool {
	ok := true
	for _, e := range exprs {
		if e == nil {
			continue
		}
		l.read = append(l.read, e)
		ast.Inspect(e, func(n ast.Node) bool {
			switch n := n.(type) {
			case *ast.UnaryExpr:
				ok = ok && n.Op != token.ARROW
			case *ast.FuncLit:
				ok = ok && l.harmless(l.byNode[n])
				return false
			case *ast.CallExpr:
				ok = ok && (l.isConversion(n) || l.pureCall(n))
			}
			return ok
		})
	}
	return ok
}

func (l *mapLoop) harmless(u *unit) bool {
	return !u.effects && !slices.ContainsFunc(u.writes, func(w write) bool {
		return l.variable(w.v).owner != u && !l.isLocal(w.v)
	})
}

func (l *mapLoop) pureCall(call *ast.CallExpr) bool {
	if l.calleeName(call) == "delete" || l.fills(l.callee(call)) {
		l.changes, l.filled = true, append(l.filled, l.arguments(call)[0])
		return true
	}
	effects, _ := l.conduct(call)
	if u := l.calledUnit(call); effects || u != nil && u.parent != nil && !l.harmless(u) {
		return false
	}
	ok := true
	l.changedArguments(call, func(_ int, arg ast.Expr, depth int) { ok = ok && l.isOwn(arg, depth) })
	return ok
}

// fills reports whether fn only adds to or deletes from a map or a set.
func (l *mapLoop) fills(fn *types.Func) bool {
	if fn == nil || len(slots(fn.Signature())) == 0 {
		return false
	}
	if u := l.byObj[fn]; u != nil {
		return l.onlyFills(u)
	}
	f := l.factOf(fn)
	return ignoresCallOrder(fn) || f != nil && f.Fills
}

// onlyFills reports whether u's whole body is one assignment to, or deletion
// from, a map.
func (c *checker) onlyFills(u *unit) bool {
	if u.body == nil || len(u.body.List) != 1 || u.effects {
		return false
	}
	switch s := u.body.List[0].(type) {
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && c.calleeName(call) == "delete"
	case *ast.AssignStmt:
		ix, ok := s.Lhs[0].(*ast.IndexExpr)
		return ok && s.Tok == token.ASSIGN && len(u.writes) == 1 && is[*types.Map](c.info.TypeOf(ix.X)) &&
			!mentions(s.Rhs[0], ix.X) && !mentions(ix.Index, ix.X)
	}
	return false
}

// isOwn reports whether what lies depth indirections beyond place belongs to
// this iteration: its variables, the map's element, or an element at its key.
func (l *mapLoop) isOwn(place ast.Expr, depth int) bool {
	for n := range ast.Preorder(place) {
		if ix, ok := n.(*ast.IndexExpr); ok && l.isKey(ix.Index) {
			l.changes = true
			return true
		}
	}
	own, settled := false, false
	l.bases(place, depth, func(v *types.Var, depth int) {
		if !settled {
			own = l.isLocal(v)
			// Beyond the loop's own key and value lies only the map itself.
			settled = !own || !encloses(l.body, v.Pos())
			l.changes = l.changes || own && depth > 0
		}
	})
	return own
}

func (l *mapLoop) isKey(e ast.Expr) bool {
	e = l.origin(e)
	if call, ok := e.(*ast.CallExpr); ok && l.isConversion(call) {
		e = call.Args[0]
	}
	return l.key != nil && l.varOf(e) == l.key
}

// update accepts a change to place that is the iteration's own, or commutative.
func (l *mapLoop) update(place ast.Expr, commutative bool) bool {
	if isBlank(place) || l.isOwn(place, 0) {
		return l.pure(place)
	}
	l.changes = true
	if ix, ok := ast.Unparen(place).(*ast.IndexExpr); ok {
		l.totals = append(l.totals, ix.X)
		return commutative && l.pure(ix.Index)
	}
	l.totals = append(l.totals, place)
	return commutative
}

func (l *mapLoop) assignment(s *ast.AssignStmt) bool {
	x, y := s.Lhs[0], ast.Unparen(s.Rhs[0])
	switch s.Tok {
	case token.DEFINE:
		return l.pure(s.Rhs...)
	case token.ASSIGN:
	default:
		return l.pure(y) && l.update(x, l.accumulates(s.Tok-token.ADD_ASSIGN+token.ADD, x, y))
	}
	if len(s.Lhs) == 1 && !isBlank(x) && !l.isOwn(x, 0) {
		if call, ok := y.(*ast.CallExpr); ok && len(call.Args) > 0 {
			i := slices.IndexFunc(call.Args, func(arg ast.Expr) bool { return same(arg, x) })
			others := slices.DeleteFunc(slices.Clone(call.Args), func(arg ast.Expr) bool { return same(arg, x) })
			switch name := l.calleeName(call); {
			case name == "append" && i == 0:
				return l.pure(others...) && l.update(x, l.sortedNext(l.unitOf(l.cur), l.cur, x))
			case i >= 0 && among(name, "min max math.Min math.Max"):
				return l.pure(others...) && l.update(x, l.always(x, strings.ToLower(name[len(name)-3:])))
			}
		}
		if sum, ok := y.(*ast.BinaryExpr); ok && same(sum.X, x) {
			return l.pure(sum.Y) && l.update(x, l.accumulates(sum.Op, x, sum.Y))
		}
	}
	for i, x := range s.Lhs {
		if !l.store(x, s.Rhs[min(i, len(s.Rhs)-1)]) {
			return false
		}
	}
	return l.pure(s.Rhs...)
}

// always reports whether the loop has changed x in no other way than how. Two
// ways that each commute, such as the steps of a hash, need not do so together.
func (l *mapLoop) always(x ast.Expr, how string) bool {
	name := types.ExprString(x)
	prev, ok := l.ways[name]
	l.ways[name] = how
	return !ok || prev == how
}

// accumulates reports whether x = x op y gives the same in any order of ys.
func (l *mapLoop) accumulates(op token.Token, x, y ast.Expr) bool {
	t := l.info.TypeOf(x)
	switch op {
	case token.LAND, token.LOR:
		return l.always(x, op.String())
	case token.ADD, token.SUB, token.MUL, token.AND, token.OR, token.XOR, token.AND_NOT:
		if !isBasic(t, types.IsInteger) || isInexact(t) {
			return l.isConstant(y) && l.always(x, op.String()+types.ExprString(y))
		}
		if op == token.SUB {
			op = token.ADD
		}
		return l.always(x, op.String())
	}
	return false
}

func (l *mapLoop) store(x, y ast.Expr) bool {
	if isBlank(x) || l.isOwn(x, 0) {
		if ix, ok := ast.Unparen(x).(*ast.IndexExpr); ok {
			l.filled = append(l.filled, ix.X)
		}
		return l.pure(x)
	}
	if ix, ok := ast.Unparen(x).(*ast.IndexExpr); ok {
		l.changes = true
		if is[*types.Map](l.info.TypeOf(ix.X)) || !l.varies(y) && l.varies(ix.Index) {
			l.filled = append(l.filled, ix.X)
			return l.pure(ix.Index)
		}
		return l.sortedNext(l.unitOf(l.cur), l.cur, ix.X) // list[i] = key; i++
	}
	// A flag may be raised any number of times, but only to one value.
	l.totals = append(l.totals, x)
	return l.always(x, "="+types.ExprString(y)) && l.pure(y) && !l.varies(y)
}

// extremum accepts "if v > best { best = v }".
func (l *mapLoop) extremum(s *ast.IfStmt) bool {
	cond, ok := ast.Unparen(s.Cond).(*ast.BinaryExpr)
	if !ok || s.Else != nil || len(s.Body.List) != 1 || !among(cond.Op.String(), "< <= > >=") {
		return false
	}
	set, ok := s.Body.List[0].(*ast.AssignStmt)
	if !ok || set.Tok != token.ASSIGN || len(set.Lhs) != 1 {
		return false
	}
	best, v := set.Lhs[0], set.Rhs[0]
	how := "max"
	if same(cond.X, v) == (cond.Op == token.LSS || cond.Op == token.LEQ) {
		how = "min"
	}
	return (same(cond.X, best) && same(cond.Y, v) || same(cond.X, v) && same(cond.Y, best)) &&
		l.pure(v) && l.update(best, l.always(best, how))
}
