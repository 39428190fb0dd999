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

// unconverted strips e of conversions and of variables that only name a value.
func (f *fuser) unconverted(e ast.Expr) ast.Expr {
	for {
		e = f.origin(e)
		call, ok := e.(*ast.CallExpr)
		if !ok || f.isConstant(e) || !f.isConversion(call) {
			return e
		}
		e = call.Args[0]
	}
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

func (f *fuser) call(call *ast.CallExpr) value {
	if f.isConversion(call) {
		val := f.eval(call.Args[0])
		if isBasic(f.info.TypeOf(call), types.IsFloat) {
			return nil // rounds
		}
		return val
	}
	if f.isBuiltin(call) {
		args := f.evalAll(call.Args)
		switch f.calleeName(call) {
		case "real", "imag", "new":
			return args[0]
		case "complex":
			return union(args[0], args[len(args)-1])
		}
		return nil
	}
	sig, ok := f.info.TypeOf(call.Fun).Underlying().(*types.Signature)
	a := &application{fuser: f, node: call, exprs: f.arguments(call)}
	var results value
	if recv := f.receiver(call.Fun); recv != nil {
		a.embedded = selectionPath(f.info.Selections[ast.Unparen(call.Fun).(*ast.SelectorExpr)])
		a.args = []value{f.eval(recv).at(a.embedded)}
	} else if f.callee(call) == nil {
		results = f.eval(call.Fun)
	}
	args := f.argumentValues(call, sig)
	a.args = append(a.args, args...)
	if !ok {
		return nil
	}
	if u := f.calledUnit(call); u != nil {
		results = a.apply(f.summarize(u))
	} else if fn := f.callee(call); fn != nil {
		for _, fn := range f.implementations(fn) {
			if sum := f.summaryOf(fn); sum != nil {
				results = union(results, a.apply(sum))
			}
		}
	} else {
		results = union(results, a.dynamic(call))
	}
	if fn := f.callee(call); fn == nil || !isRuntime(fn) {
		// A literal may be inlined into the function that it is passed to.
		for _, arg := range call.Args {
			if lit, ok := f.origin(arg).(*ast.FuncLit); ok {
				(&application{fuser: f, node: call}).apply(f.summarize(f.byNode[lit]))
			}
		}
	}
	if sig.Results().Len() == 1 {
		return results.at(resultStep(0))
	}
	return results
}

// argumentValues returns one value for each parameter.
func (f *fuser) argumentValues(call *ast.CallExpr, sig *types.Signature) []value {
	n := len(call.Args)
	if n == 1 {
		if tuple, ok := f.info.TypeOf(call.Args[0]).(*types.Tuple); ok {
			n = tuple.Len()
		}
	}
	args := f.spread(call.Args, n)
	for i, arg := range call.Args {
		if f.isPowerOfTwo(arg) {
			args[i] = value{{From: source{Kind: power}}}
		}
	}
	if sig == nil || !sig.Variadic() || call.Ellipsis.IsValid() || n < sig.Params().Len() {
		return args
	}
	last := sig.Params().Len() - 1
	var rest value
	for i, arg := range args[last:] {
		rest = union(rest, arg.under(strconv.Itoa(i)+"/"))
	}
	return append(args[:last], rest)
}

// An application restates a callee's summary in terms of its caller.
type application struct {
	*fuser
	node     ast.Expr
	exprs    []ast.Expr
	args     []value
	embedded string // the path from the first of exprs to the receiver
}

// dynamic applies the functions that a variable or a field may hold.
func (a *application) dynamic(call *ast.CallExpr) value {
	if v := a.varOf(call.Fun); v != nil && a.variable(v).owner == a.u && a.variable(v).slot >= 0 && len(slots(a.u.sig)) == 1 {
		// An iterator passes its yield function what a range statement receives.
		for i, arg := range a.args {
			a.sum.Results = union(a.sum.Results, a.unpowered(arg).under(yieldStep(i)))
		}
	}
	r := resolver{checker: a.checker, ownCallers: true}
	r.expr(call.Fun)
	var results value
	for _, t := range r.targets {
		b := *a
		if t.bound {
			b.args, b.exprs = append([]value{nil}, a.args...), append([]ast.Expr{nil}, a.exprs...)
		}
		if t.to != nil {
			results = union(results, b.apply(a.summarize(t.to)))
		} else if !t.factory {
			results = union(results, b.apply(&a.factOf(t.foreign).Flows))
		}
	}
	return results
}

func (a *application) unpowered(val value) value {
	return slices.DeleteFunc(slices.Clone(val), func(f flow) bool { return f.From.Kind == power })
}

func (a *application) apply(sum *summary) value {
	for _, s := range sum.Adds {
		var operand ast.Expr
		if s.Kind == input && s.free == nil && s.Path == "" && s.Slot < len(a.exprs) {
			operand = a.exprs[s.Slot]
		}
		a.add(a.resolve(s), a.node, operand)
	}
	// Every source is read before any store lands.
	results := a.substitute(sum.Results)
	stored := make([]value, len(sum.Stores))
	for i, s := range sum.Stores {
		stored[i] = a.resolve(s.From)
	}
	for i, s := range sum.Stores {
		p := place{v: s.To.free}
		if p.v == nil && s.To.Slot < len(a.exprs) {
			if p = a.referent(a.exprs[s.To.Slot]); s.To.Slot == 0 {
				p.path += a.embedded
			}
		}
		if p.path += s.To.Path; p.v != nil && len(stored[i]) > 0 {
			a.env[p.v] = union(a.env[p.v], stored[i].under(p.path))
			a.publish(p, stored[i])
		}
	}
	return results
}

func (a *application) substitute(val value) value {
	var out value
	for _, f := range val {
		out = union(out, a.resolve(f.From).under(f.Path))
	}
	return out
}

// resolve returns what one of the callee's sources is to the caller.
func (a *application) resolve(s source) value {
	if s.Where != "" {
		key := site{a.node, s.Where}
		if a.foreign[key] == nil {
			a.foreign[key] = &key
		}
		s.site, s.Where = a.foreign[key], ""
	}
	switch {
	case s.Kind == product:
		return value{{From: s}}
	case s.free != nil:
		return a.read(place{s.free, s.Path})
	case s.Slot >= len(a.args):
		return nil
	case s.Kind == input:
		return a.unpowered(a.args[s.Slot].at(s.Path))
	}
	if divisor := a.args[s.Slot]; len(divisor) == 1 && divisor[0].Path == "" {
		switch d := divisor[0].From; {
		case d.Kind == power:
			return value{{From: source{Kind: product, site: s.site}}}
		case d.Kind == input && d.free == nil && d.Path == "":
			return value{{From: source{Kind: quotient, Slot: d.Slot, site: s.site}}}
		}
	}
	return nil
}
