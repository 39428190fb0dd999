package vet

import (
	"go/ast"
	"go/token"
	"go/types"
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
		if x.slot >= 0 && depth > 0 && !c.isScratch(place) {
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
	if fn != nil && (c.factOf(fn) != nil || isAbstract(fn) && len(c.implementations(fn)) > 0) {
		return c.jointConduct(c.implementations(fn))
	}
	if changesFirstArgument(c.calleeName(call), fn) {
		return false, func(i int) int { return max(1-i, 0) }
	}
	return !c.isBuiltin(call) && !isPure(fn), none
}

// jointConduct is the worst conduct of any of fns.
func (c *checker) jointConduct(fns []*types.Func) (effects bool, depth func(slot int) int) {
	for _, fn := range fns {
		u, f := c.byObj[fn], c.factOf(fn)
		effects = effects || u != nil && u.effects || f != nil && f.Effects
	}
	return effects, func(i int) (depth int) {
		for _, fn := range fns {
			if u := c.byObj[fn]; u != nil {
				depth = max(depth, u.mutates[i])
			} else if f := c.factOf(fn); f != nil && !isRuntime(fn) {
				depth = max(depth, f.slot(i).Depth)
			}
		}
		return depth
	}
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
