package vet

import (
	"go/ast"
	"go/types"
	"slices"
	"strconv"
)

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
				(&application{fuser: f, node: lit}).apply(f.summarize(f.byNode[lit]))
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
	a.sum.Cost += sum.Cost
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
