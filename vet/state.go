package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"

	"golang.org/x/tools/go/ast/inspector"
)

// maxDepth is where counting indirections stops.
const maxDepth = 3

const stateAdvice = "it is not hashed, saved or rolled back; keep the value in a resource or a component"

// A write changes a variable, or something that the variable leads to.
type write struct {
	v     *types.Var
	depth int      // indirections between v and what changes
	place ast.Expr // as written
	via   string   // the callee that does it, if any
}

func (w write) describe(what string) string {
	if w.via != "" {
		return w.via + " writes to " + what
	}
	return "write to " + what
}

func (c *checker) findWrites(u *unit, n ast.Node) {
	switch n := n.(type) {
	case *ast.AssignStmt:
		if n.Tok != token.DEFINE {
			for _, l := range n.Lhs {
				c.addWrite(u, l, 0, "")
			}
		}
	case *ast.IncDecStmt:
		c.addWrite(u, n.X, 0, "")
	case *ast.RangeStmt:
		if n.Tok == token.ASSIGN {
			c.addWrite(u, n.Key, 0, "")
			c.addWrite(u, n.Value, 0, "")
		}
	case *ast.SendStmt, *ast.GoStmt:
		u.effects = true
	case *ast.UnaryExpr:
		u.effects = u.effects || n.Op == token.ARROW
	}
}

// addWrite records that u changes what lies depth indirections beyond place.
func (c *checker) addWrite(u *unit, place ast.Expr, depth int, via string) {
	c.bases(place, depth, func(v *types.Var, depth int) {
		x := c.variable(v)
		if x.slot >= 0 && depth > 0 {
			x.owner.mutates[x.slot] = max(x.owner.mutates[x.slot], min(depth, maxDepth))
		}
		if x.owner != u || x.slot >= 0 && depth > 0 {
			u.writes = append(u.writes, write{v, depth, place, via})
		}
		if isGlobal(v) {
			u.effects = true
			// Whoever reads the variable depends on how it was filled.
			if decl := c.byObj[v]; decl != nil && u.init && decl != u {
				decl.edges = append(decl.edges, edge{pos: place.Pos(), to: u, init: true})
			}
		}
	})
}

// bases visits the variables through which a write beyond e is seen.
func (c *checker) bases(e ast.Expr, depth int, visit func(*types.Var, int)) {
	beyond := func(x ast.Expr) int {
		if is[*types.Array](c.info.TypeOf(x)) {
			return 0
		}
		return 1
	}
	switch e := ast.Unparen(e).(type) {
	case *ast.Ident:
		v := c.varOf(e)
		if v == nil || e.Name == "_" {
			return
		}
		visit(v, depth)
		if x := c.variable(v); depth == 0 || x.owner == nil {
			return
		} else if def := c.definition(e); def != nil {
			c.bases(def, depth, visit)
		} else if x.assigns == 1 && len(x.ranges) == 1 && x.ranges[0].End() <= e.Pos() {
			c.bases(x.ranges[0], depth+beyond(x.ranges[0]), visit)
		}
	case *ast.SelectorExpr:
		switch s := c.info.Selections[e]; {
		case s == nil:
			c.bases(e.Sel, depth, visit)
		case isRuntime(s.Obj()):
		case s.Indirect():
			c.bases(e.X, depth+1, visit)
		default:
			c.bases(e.X, depth, visit)
		}
	case *ast.IndexExpr:
		c.bases(e.X, depth+beyond(e.X), visit)
	case *ast.SliceExpr:
		c.bases(e.X, max(depth-1+beyond(e.X), 0), visit)
	case *ast.StarExpr:
		c.bases(e.X, depth+1, visit)
	case *ast.UnaryExpr:
		if e.Op == token.AND {
			c.bases(e.X, max(depth-1, 0), visit)
		}
	case *ast.TypeAssertExpr:
		c.bases(e.X, depth, visit)
	case *ast.CallExpr:
		if c.isConversion(e) && !isBasic(c.info.TypeOf(e.Args[0]), types.IsString) {
			c.bases(e.Args[0], depth, visit)
		}
	}
}

// conduct returns whether call may change more than its arguments, and the
// depth to which it writes through each of them.
func (c *checker) conduct(call *ast.CallExpr) (effects bool, depth func(slot int) int) {
	none := func(int) int { return 0 }
	fn := c.callee(call)
	if fn != nil && isRuntime(fn) {
		return !onlyReads(fn), none
	}
	if u := c.calledUnit(call); u != nil {
		return u.effects, func(i int) int { return u.mutates[i] }
	}
	if fn != nil {
		if f := c.factOf(fn); f != nil {
			return f.Effects, func(i int) int { return f.slot(i).Depth }
		}
	}
	if changesFirstArgument(c.calleeName(call), fn) {
		return false, func(i int) int { return max(1-i, 0) }
	}
	return !c.isBuiltin(call) && !isPure(fn), none
}

// changedArguments visits the arguments that call writes through.
func (c *checker) changedArguments(call *ast.CallExpr, visit func(slot int, arg ast.Expr, depth int)) {
	_, depthOf := c.conduct(call)
	for i, arg := range c.arguments(call) {
		depth := depthOf(i)
		if depth == 0 {
			continue
		}
		if fn := c.callee(call); i == 0 && fn != nil && c.receiver(call.Fun) != nil {
			if is[*types.Pointer](fn.Signature().Recv().Type()) && !is[*types.Pointer](c.info.TypeOf(arg)) {
				depth-- // the call takes the address
			}
		}
		visit(i, arg, depth)
	}
}

// spreadWrites charges callers with what their callees change.
func (c *checker) spreadWrites() {
	type key struct {
		call        *ast.CallExpr
		slot, depth int
	}
	done := map[key]bool{}
	for changed := true; changed; {
		changed = false
		for _, u := range c.units {
			before := u.effects
			for _, call := range u.calls {
				effects, _ := c.conduct(call)
				u.effects = u.effects || effects
				c.changedArguments(call, func(slot int, arg ast.Expr, depth int) {
					if k := (key{call, slot, depth}); !done[k] {
						done[k], changed = true, true
						c.addWrite(u, arg, depth, brief(call.Fun))
					}
				})
			}
			if u.effects && u.parent != nil && !u.parent.effects {
				u.parent.effects, changed = true, true
			}
			changed = changed || u.effects != before
		}
	}
}

func (c *checker) checkGlobalWrites(u *unit) {
	for _, w := range u.writes {
		if isGlobal(w.v) && !u.init {
			c.find(u, kindState, w.place.Pos(), w.describe("package-level variable "+w.v.Name())+": worlds share it, and "+stateAdvice, nil)
		}
	}
}

// hiddenState reports the writes, by code that roots reach, to variables that
// were made before the tick began.
func (c *checker) hiddenState(roots []root, report func(finding, []string)) {
	if len(roots) == 0 {
		return
	}
	tick := reach(roots)
	keepsReceiver := map[*unit]bool{}
	for _, r := range roots {
		switch {
		case tick.has(r.in): // made during the tick
		case r.to != nil:
			keepsReceiver[r.to] = keepsReceiver[r.to] || r.bound
		case r.factory:
			for _, t := range c.factOf(r.foreign).Kept {
				report(t.finding(r.pos), t.Chain)
			}
		case r.bound && !isRuntime(r.foreign) && c.factOf(r.foreign).slot(0).Depth > 0:
			report(finding{kind: kindState, pos: r.pos, msg: shortName(r.foreign) + " writes to its receiver, which outlives the tick: " + stateAdvice}, nil)
		}
	}
	for _, s := range tick.order {
		for _, w := range s.unit.writes {
			x, what := c.variable(w.v), "captured variable "
			switch {
			case s.init || x.owner == nil:
				continue
			case x.slot == 0 && keepsReceiver[x.owner] && w.depth > 0:
				what = "receiver "
			case tick.has(x.owner):
				continue
			}
			if !c.isScratch(w.place) {
				msg := w.describe(what+w.v.Name()) + ", which outlives the tick: " + stateAdvice
				report(finding{kind: kindState, pos: w.place.Pos(), msg: msg}, s.chain())
			}
		}
	}
}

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
	return len(x.uses) > 0 && !slices.ContainsFunc(x.uses, func(use inspector.Cursor) bool {
		return !c.emptiedBefore(use, v)
	})
}

func (c *checker) emptiedBefore(use inspector.Cursor, v *types.Var) bool {
	if kv, ok := use.Parent().Node().(*ast.KeyValueExpr); ok && v.IsField() && kv.Key == use.Node() {
		return true
	}
	inner := true // no literal has been left yet
	for cur := range use.Enclosing() {
		switch n := cur.Node().(type) {
		case *ast.FuncLit, *ast.FuncDecl:
			if c.byNode[n] == c.variable(v).owner {
				return inner // the declaring function may do as it likes
			}
			inner = false
		case ast.Stmt:
			if _, ok := cur.Parent().Node().(*ast.BlockStmt); !ok || c.unitOf(cur) == c.variable(v).owner {
				continue
			}
			for s, ok := cur, true; ok; s, ok = s.PrevSibling() {
				if c.empties(s.Node(), v) {
					return true
				}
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
