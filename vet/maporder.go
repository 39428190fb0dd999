package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
)

const mapAdvice = "; Go orders a map at random, so sort the keys first, as slices.Sorted(maps.Keys(m)) does, or use an ordered.Map"

func (c *checker) checkMapRange(u *unit, cur inspector.Cursor, loop *ast.RangeStmt) {
	if is[*types.Map](c.info.TypeOf(loop.X)) {
		c.checkLoop(u, cur, loop.Key)
	}
}

// checkLoop reports the range statement at cur, whose order is random, unless
// that cannot matter. No two iterations have the same key.
func (c *checker) checkLoop(u *unit, cur inspector.Cursor, key ast.Expr) {
	loop := cur.Node().(*ast.RangeStmt)
	if isBlank(loop.Key) && isBlank(loop.Value) {
		return
	}
	l := &mapLoop{checker: c, cur: cur, scope: loop, key: c.varOf(key)}
	if loop.Tok == token.ASSIGN || !l.commutes(loop.Body) {
		c.find(u, kindMapOrder, loop.Pos(), "range over "+brief(loop.X)+" depends on map order"+mapAdvice, nil)
	}
}

func isBlank(e ast.Expr) bool {
	id, ok := e.(*ast.Ident)
	return e == nil || ok && id.Name == "_"
}

func (c *checker) checkMapCall(u *unit, cur inspector.Cursor, call *ast.CallExpr) {
	switch name := c.calleeName(call); name {
	case "maps.Keys", "maps.Values", "maps.All", "golang.org/x/exp/maps.Keys", "golang.org/x/exp/maps.Values", "reflect.Value.MapKeys":
		if c.orderIsDropped(u, cur, c.callee(call).Name() != "Values") {
			return
		}
	case "sync.Map.Range":
		if lit, ok := call.Args[len(call.Args)-1].(*ast.FuncLit); ok {
			l := &mapLoop{checker: c, cur: cur.Parent(), scope: lit, key: c.byNode[lit].sig.Params().At(0)}
			if l.commutes(lit.Body) {
				return
			}
		}
	case "reflect.Value.MapRange", "reflect.MapIter.Reset":
	default:
		return
	}
	c.find(u, kindMapOrder, call.Pos(), shortName(c.callee(call))+" depends on map order"+mapAdvice, nil)
}

// orderIsDropped reports whether the sequence or slice at cur, which is in map
// order, is put to a use that ignores the order or is reported by itself.
func (c *checker) orderIsDropped(u *unit, cur inspector.Cursor, unique bool) bool {
	cur = outer(cur)
	e := cur.Node().(ast.Expr)
	switch parent := cur.Parent().Node().(type) {
	case *ast.RangeStmt:
		key := parent.Key
		if is[*types.Slice](c.info.TypeOf(e)) {
			if key = parent.Value; !isBlank(parent.Key) {
				return false
			}
		}
		if !unique {
			key = nil
		}
		c.checkLoop(u, cur.Parent(), key)
		return true
	case *ast.CallExpr:
		switch c.calleeName(parent) {
		case "slices.Collect", "slices.AppendSeq", "slices.Values", "slices.Clone", "append":
			return c.orderIsDropped(u, cur.Parent(), unique)
		case "maps.Collect", "maps.Insert", "len", "slices.Contains", "slices.ContainsFunc", "slices.Min", "slices.Max":
			return true
		}
		return c.imposesOrder(parent)
	case *ast.AssignStmt:
		if i := slices.Index(parent.Rhs, e); i >= 0 {
			return c.sortedNext(u, cur.Parent(), parent.Lhs[i])
		}
	case *ast.ValueSpec:
		if i := slices.Index(parent.Values, e); i >= 0 && u.sig != nil {
			return c.sortedNext(u, cur.Parent().Parent().Parent(), parent.Names[i])
		}
	}
	return false
}

// sortedNext reports whether the first thing done with list, after the
// statement at cur, is to sort it.
func (c *checker) sortedNext(u *unit, cur inspector.Cursor, list ast.Expr) bool {
	for {
		for next, ok := cur.NextSibling(); ok; next, ok = next.NextSibling() {
			if _, other := next.Node().(*ast.CaseClause); other {
				break
			}
			for use := range next.Preorder() {
				e, ok := use.Node().(ast.Expr)
				if !ok || e.End()-e.Pos() != list.End()-list.Pos() || !same(e, list) {
					continue
				}
				switch c.useOfList(use) {
				case sorts:
					return true
				case reads:
					return is[*types.Signature](c.info.TypeOf(list)) && c.orderIsDropped(u, use, false)
				}
			}
		}
		switch cur = cur.Parent(); cur.Node().(type) {
		case nil, *ast.FuncDecl, *ast.FuncLit:
			return false
		}
	}
}

type listUse int

const (
	reads listUse = iota
	sorts
	ignoresOrder
)

func (c *checker) useOfList(use inspector.Cursor) listUse {
	switch parent := use.Parent().Node().(type) {
	case *ast.AssignStmt:
		if slices.Contains(parent.Lhs, use.Node().(ast.Expr)) {
			return ignoresOrder
		}
	case *ast.SliceExpr:
		if parent.Low == nil && c.useOfList(use.Parent()) == sorts {
			return sorts
		}
	case *ast.CallExpr:
		switch name := c.calleeName(parent); {
		case c.imposesOrder(parent):
			return sorts
		case c.isConversion(parent), name == "sort.Reverse", name == "slices.Values":
			return c.useOfList(use.Parent())
		case name == "len", name == "cap", name == "slices.Contains":
			return ignoresOrder
		case name == "append":
			if s, ok := use.Parent().Parent().Node().(*ast.AssignStmt); ok && same(s.Lhs[0], use.Node().(ast.Expr)) {
				return ignoresOrder
			}
		}
	}
	return reads
}
