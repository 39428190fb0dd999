package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strconv"
)

func (f *fuser) evalAll(exprs []ast.Expr) []value {
	vals := make([]value, len(exprs))
	for i, e := range exprs {
		vals[i] = f.eval(e)
	}
	return vals
}

// eval returns the unrounded parts of e, and reports those that fuse within it.
func (f *fuser) eval(e ast.Expr) value {
	if e == nil || f.isConstant(e) || f.info.Types[e].IsType() {
		return nil
	}
	f.size++
	val := f.operand(e)
	if t := f.info.TypeOf(e); t != nil {
		if b, ok := t.Underlying().(*types.Basic); ok && b.Info()&(types.IsFloat|types.IsComplex) == 0 {
			return nil
		}
	}
	return val
}

func (f *fuser) operand(e ast.Expr) value {
	switch e := e.(type) {
	case *ast.ParenExpr:
		return f.eval(e.X)
	case *ast.Ident:
		return f.name(e, f.object(e))
	case *ast.SelectorExpr:
		sel := f.info.Selections[e]
		if sel == nil || sel.Kind() != types.FieldVal {
			if sel != nil {
				f.eval(e.X)
			}
			return f.name(e, f.object(e))
		}
		return f.eval(e.X).at(selectionPath(sel))
	case *ast.IndexExpr:
		x := f.eval(e.X)
		f.eval(e.Index)
		switch t := f.info.TypeOf(e.X); {
		case is[*types.Signature](t):
			return x
		case !is[*types.Map](t):
			return x.at(f.indexStep(e.Index))
		}
	case *ast.IndexListExpr:
		return f.eval(e.X)
	case *ast.SliceExpr:
		f.evalAll([]ast.Expr{e.Low, e.High, e.Max})
		if x := f.eval(e.X); e.Low == nil {
			return x
		} else {
			return x.at(anyIndex).under(anyIndex)
		}
	case *ast.StarExpr:
		return f.eval(e.X)
	case *ast.TypeAssertExpr:
		return f.eval(e.X)
	case *ast.UnaryExpr:
		return f.eval(e.X)
	case *ast.BinaryExpr:
		return f.arithmetic(e, e.Op, e.X, e.Y)
	case *ast.CompositeLit:
		return f.composite(e)
	case *ast.FuncLit:
		return f.function(e, f.summarize(f.byNode[e]))
	case *ast.CallExpr:
		return f.call(e)
	}
	return nil
}

func (f *fuser) name(e ast.Expr, obj types.Object) value {
	switch obj := obj.(type) {
	case *types.Var:
		val := f.read(place{v: obj})
		if p := f.referent(e); p.v != nil && p.v != obj {
			val = union(val, f.read(p))
		}
		return val
	case *types.Func:
		if sum := f.summaryOf(obj); sum != nil {
			return f.function(e, sum)
		}
	}
	return nil
}

// function returns the value of a function that is not called here: what it
// may return to whoever does call it.
func (f *fuser) function(e ast.Expr, sum *summary) value {
	return (&application{fuser: f, node: e}).substitute(sum.Results)
}

func (f *fuser) summaryOf(fn *types.Func) *summary {
	if u := f.byObj[fn]; u != nil {
		return f.summarize(u)
	}
	if fact := f.factOf(fn); fact != nil {
		return &fact.Flows
	}
	return nil
}

func (f *fuser) composite(lit *ast.CompositeLit) value {
	var val value
	t := deref(f.info.TypeOf(lit))
	if _, ok := t.Underlying().(*types.Struct); ok {
		f.fields(lit, func(field *types.Var, e ast.Expr) { val = union(val, f.eval(e).under(field.Name()+"/")) })
		return val
	}
	keyed := false
	for i, e := range lit.Elts {
		if kv, ok := e.(*ast.KeyValueExpr); ok {
			f.eval(kv.Key)
			e, keyed = kv.Value, true
		}
		step := strconv.Itoa(i) + "/"
		if keyed {
			step = anyIndex
		}
		if part := f.eval(e); !is[*types.Map](t) {
			val = union(val, part.under(step))
		}
	}
	return val
}

// arithmetic evaluates x op y, where n is that expression or x op= y.
func (f *fuser) arithmetic(n ast.Node, op token.Token, x, y ast.Expr) value {
	xv, yv := f.eval(x), f.eval(y)
	t := f.info.TypeOf(x)
	if !isInexact(t) {
		return nil
	}
	made := value{{From: source{Kind: product, site: &site{node: n}}}}
	switch {
	case op == token.ADD || op == token.SUB:
		if _, assigns := n.(*ast.AssignStmt); assigns {
			x = nil // the left side cannot be converted
		}
		f.add(xv, n, x)
		f.add(yv, n, y)
	case op != token.MUL && op != token.QUO:
	case isBasic(t, types.IsComplex):
		f.find(f.u, kindFuse, n.Pos(), "complex "+op.String()+" fuses its multiplies and adds on some CPUs; "+
			"work on the real and imaginary parts, and convert each product with float64()", nil)
	case op == token.MUL:
		// The compiler rewrites 2*v as v + v.
		if f.isFactor(y, 2) {
			f.add(xv, n, nil)
		}
		if f.isFactor(x, 2) {
			f.add(yv, n, nil)
		}
		return made
	case f.isPowerOfTwo(y):
		// Only then is the reciprocal exact, so that a multiply may stand in.
		if f.isFactor(y, 0.5) {
			f.add(xv, n, nil)
		}
		return made
	default:
		if v := f.varOf(f.unconverted(y)); v != nil {
			if d := f.variable(v); d.owner == f.u && d.slot >= 0 && d.assigns == 1 {
				made[0].From.Kind, made[0].From.Slot = quotient, d.slot
				return made
			}
		}
	}
	return nil
}

func (f *fuser) isFactor(e ast.Expr, want float64) bool {
	n, ok := f.number(f.unconverted(e))
	return ok && n == want
}

func (f *fuser) isPowerOfTwo(e ast.Expr) bool {
	n, ok := f.number(f.unconverted(e))
	frac, _ := math.Frexp(math.Abs(n))
	return ok && frac == 0.5
}

// add notes that val meets an add or a subtract in n. If operand is not nil,
// converting it would round val.
func (f *fuser) add(val value, n ast.Node, operand ast.Expr) {
	for _, part := range val {
		switch s := part.From; {
		case part.Path != "" || s.Kind == power:
		case s.Kind == product:
			f.fused(s.site, n, operand)
		default:
			f.sum.Adds = union(f.sum.Adds, []source{s})
		}
	}
}

const fuseReason = " on some CPUs (arm64, amd64 v3), which skips a rounding; "

func (f *fuser) fused(s *site, add ast.Node, operand ast.Expr) {
	pos, what := s.node.Pos(), ""
	var remedy *fix
	switch n := s.node.(type) {
	case *ast.BinaryExpr:
		what, remedy = brief(n), f.convert(n)
	case *ast.AssignStmt:
		what, remedy = brief(n.Lhs[0])+" "+n.Tok.String()+" "+brief(n.Rhs[0]), f.convertAssignment(n)
	case ast.Expr:
		what = "the product at " + s.foreign
		if call, ok := n.(*ast.CallExpr); ok && isInexact(f.info.TypeOf(call)) && !f.mayStore(call) {
			what, remedy = "the product that "+brief(call.Fun)+" returns ("+s.foreign+")", f.convert(call)
		}
	}
	if remedy == nil && operand != nil {
		if remedy = f.convert(operand); remedy != nil && !f.isAllowed(pos) {
			pos = operand.Pos()
		}
	}
	advice := "round it with a float conversion"
	if remedy != nil {
		advice = "write " + remedy.result
	} else if s.foreign != "" {
		advice += " there, or use fmath's vectors"
	}
	with := "an add or subtract"
	if call, ok := add.(*ast.CallExpr); ok {
		with += " in " + brief(call.Fun)
	} else if f.lineOf(add.Pos()) != f.lineOf(pos) && !encloses(add, pos) {
		with = "the add or subtract at " + f.where(add.Pos())
	}
	if !slices.ContainsFunc(f.u.findings, func(o finding) bool { return o.subject == what && o.pos == pos }) && !f.isAllowed(pos) {
		f.u.findings = append(f.u.findings, finding{kindFuse, pos, what + " may fuse with " + with + fuseReason + advice, remedy, what})
	}
}

// mayStore reports whether call can leave a product elsewhere than in its result.
func (f *fuser) mayStore(call *ast.CallExpr) bool {
	if fn := f.callee(call); fn != nil {
		if sum := f.summaryOf(fn); sum != nil {
			return len(sum.Stores) > 0
		}
	}
	return false
}
