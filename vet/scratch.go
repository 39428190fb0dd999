package vet

import (
	"go/ast"
	"go/types"

	"golang.org/x/tools/go/ast/inspector"
)

// isScratch reports whether place is, or lies in, a slice or map that is
// emptied before every use, so that only its capacity survives a tick.
func (c *checker) isScratch(place ast.Expr) bool {
	switch e := ast.Unparen(place).(type) {
	case *ast.IndexExpr:
		return c.isScratch(e.X)
	case *ast.SliceExpr:
		return c.isScratch(e.X)
	case *ast.StarExpr:
		return c.isScratch(e.X)
	case *ast.UnaryExpr:
		return c.isScratch(e.X)
	case *ast.SelectorExpr:
		return c.alwaysEmptied(c.varOf(e)) || c.isScratch(e.X)
	case *ast.Ident:
		if def := c.definition(e); def != nil && c.isScratch(def) {
			return true
		}
		return c.alwaysEmptied(c.varOf(e))
	}
	return false
}

func (c *checker) alwaysEmptied(v *types.Var) bool {
	if v == nil {
		return false
	}
	x := c.variable(v)
	if x.scratch == nil {
		x.scratch = new(false)
		for _, use := range x.uses {
			if c.prepares(use, v) {
				continue
			}
			if *x.scratch = c.emptiedBefore(use, v); !*x.scratch {
				break
			}
		}
	}
	return *x.scratch
}

// prepares reports whether a use of v belongs to making it, or reads only its capacity.
func (c *checker) prepares(use inspector.Cursor, v *types.Var) bool {
	if owner := c.variable(v).owner; owner != nil && c.unitOf(use) == owner {
		return true
	}
	if _, ok := use.Parent().Node().(*ast.SelectorExpr); ok {
		use = use.Parent()
	}
	switch parent := use.Parent().Node().(type) {
	case *ast.KeyValueExpr:
		return parent.Key == use.Node()
	case *ast.CallExpr:
		return c.calleeName(parent) == "cap"
	case *ast.AssignStmt:
		call, ok := parent.Rhs[0].(*ast.CallExpr)
		return ok && c.calleeName(call) == "make"
	}
	return false
}

func (c *checker) emptiedBefore(use inspector.Cursor, v *types.Var) bool {
	for cur := range use.Enclosing() {
		if _, ok := cur.Parent().Node().(*ast.BlockStmt); !ok {
			continue
		}
		if c.unitOf(cur) == c.variable(v).owner {
			break // what the declaring function empties, it empties only once
		}
		for s, ok := cur, true; ok; s, ok = s.PrevSibling() {
			if c.empties(s.Node(), v) {
				return true
			}
		}
	}
	return false
}

// empties reports whether stmt is clear(v), or an assignment that reads v only as v[:0].
func (c *checker) empties(stmt ast.Node, v *types.Var) bool {
	switch s := stmt.(type) {
	case *ast.ExprStmt:
		call, ok := s.X.(*ast.CallExpr)
		return ok && c.calleeName(call) == "clear" && c.varOf(call.Args[0]) == v
	case *ast.AssignStmt:
		cuts, reads := 0, 0
		for _, r := range s.Rhs {
			for n := range ast.Preorder(r) {
				switch n := n.(type) {
				case *ast.SliceExpr:
					if high, ok := c.number(n.High); ok && high == 0 && c.varOf(n.X) == v {
						cuts++
					}
				case *ast.Ident:
					if c.varOf(n) == v {
						reads++
					}
				}
			}
		}
		return cuts > 0 && cuts == reads
	}
	return false
}

func (c *checker) unitOf(cur inspector.Cursor) *unit {
	for cur := range cur.Enclosing((*ast.FuncLit)(nil), (*ast.FuncDecl)(nil)) {
		return c.byNode[cur.Node()]
	}
	return nil
}
