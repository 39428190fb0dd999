package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
)

// guarded narrows r, the bounds of e, by the tests and clamps that lead to b.at.
func (b *bounder) guarded(e ast.Expr, r interval) interval {
	if !isBasic(b.info.TypeOf(e), types.IsFloat) {
		return r
	}
	for cur := b.at; ; cur = cur.Parent() {
		n := cur.Node()
		switch parent := cur.Parent().Node().(type) {
		case nil, *ast.FuncDecl, *ast.FuncLit:
			return r
		case *ast.IfStmt:
			if n == parent.Body || n == parent.Else {
				r = b.assume(parent.Cond, n == parent.Body, e, r)
			}
		case *ast.ForStmt:
			if n == parent.Body && parent.Cond != nil {
				r = b.assume(parent.Cond, true, e, r)
			}
		case *ast.BinaryExpr:
			if n == parent.Y && (parent.Op == token.LAND || parent.Op == token.LOR) {
				r = b.assume(parent.X, parent.Op == token.LAND, e, r)
			}
		case *ast.BlockStmt, *ast.CaseClause:
			for prev, ok := cur.PrevSibling(); ok; prev, ok = prev.PrevSibling() {
				var assigned bool
				if r, assigned = b.after(prev, e, r); assigned {
					return r
				}
			}
		}
	}
}

// after narrows r by a node that precedes b.at in a block or a case, and
// reports whether it gives e a new value, which voids what is known earlier.
func (b *bounder) after(prev inspector.Cursor, e ast.Expr, r interval) (interval, bool) {
	switch s := prev.Node().(type) {
	case ast.Expr: // the condition of the case that holds b.at
		if clause := prev.Parent().Node().(*ast.CaseClause); len(clause.List) == 1 {
			r = b.assume(s, true, e, r)
		}
	case *ast.CaseClause:
		for _, cond := range s.List {
			r = b.assume(cond, false, e, r)
		}
	case *ast.SwitchStmt:
		for _, clause := range s.Body.List {
			if clause := clause.(*ast.CaseClause); len(clause.List) == 1 && b.settles(clause.Body, e) {
				r = b.assume(clause.List[0], false, e, r)
			}
		}
	case *ast.IfStmt:
		for ; s != nil && b.settles(s.Body.List, e); s, _ = s.Else.(*ast.IfStmt) {
			r = b.assume(s.Cond, false, e, r)
		}
	case *ast.AssignStmt:
		i := slices.IndexFunc(s.Lhs, func(l ast.Expr) bool { return same(l, e) })
		if i < 0 {
			break
		}
		if len(s.Lhs) == len(s.Rhs) && (s.Tok == token.ASSIGN || s.Tok == token.DEFINE) {
			at := b.at
			b.at = prev
			v := b.bounds(s.Rhs[i])
			b.at, r = at, interval{max(r.lo, v.lo), min(r.hi, v.hi)}
		}
		return r, true
	}
	return r, false
}

// settles reports whether a branch leaves, or puts a new value in e.
func (b *bounder) settles(body []ast.Stmt, e ast.Expr) bool {
	if len(body) == 0 {
		return false
	}
	switch s := body[len(body)-1].(type) {
	case *ast.ReturnStmt, *ast.BranchStmt:
		return true
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && b.calleeName(call) == "panic"
	case *ast.AssignStmt:
		return s.Tok == token.ASSIGN && same(s.Lhs[0], e)
	}
	return false
}

// assume narrows r, the bounds of e, given that cond is truth.
func (b *bounder) assume(cond ast.Expr, truth bool, e ast.Expr, r interval) interval {
	switch cond := b.origin(cond).(type) {
	case *ast.UnaryExpr:
		if cond.Op == token.NOT {
			return b.assume(cond.X, !truth, e, r)
		}
	case *ast.BinaryExpr:
		x, y := cond.X, cond.Y
		switch cond.Op {
		case token.LAND, token.LOR:
			if truth == (cond.Op == token.LAND) {
				return b.assume(y, truth, e, b.assume(x, truth, e, r))
			}
		case token.LSS, token.LEQ, token.GTR, token.GEQ:
			if truth != (cond.Op == token.LSS || cond.Op == token.LEQ) {
				x, y = y, x
			}
			return b.below(x, y, truth == (cond.Op == token.LSS || cond.Op == token.GTR), e, r)
		}
	}
	return r
}

// below narrows r, the bounds of e, given that x < y, or x <= y if not strict.
func (b *bounder) below(x, y ast.Expr, strict bool, e ast.Expr, r interval) interval {
	limit := func(e ast.Expr, toward float64) float64 {
		n, _ := b.number(e) // 0 for a limit taken on trust
		if strict {
			n = math.Nextafter(n, math.Inf(int(toward)))
		}
		return n
	}
	abs, _ := b.origin(x).(*ast.CallExpr)
	switch {
	case same(x, e):
		r.hi = min(r.hi, limit(y, -1))
	case same(y, e):
		r.lo = max(r.lo, limit(x, 1))
	case abs != nil && strings.Contains(b.calleeName(abs), "math.Abs") && same(abs.Args[0], e):
		r = interval{max(r.lo, -limit(y, -1)), min(r.hi, limit(y, -1))}
	}
	return r
}
