package vet

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"math"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
)

// An interval bounds a number. NaN is left out of account, and int is taken to
// have 32 bits, as it has on some targets.
type interval struct{ lo, hi float64 }

// headroom is how far a wide integer is assumed to be from the limits of its
// type, so that int(float64(hp) * 1.5) passes.
const headroom = 128

func everything() interval { return interval{math.Inf(-1), math.Inf(1)} }

func hull(xs ...float64) interval {
	if slices.ContainsFunc(xs, math.IsNaN) {
		return everything()
	}
	return interval{slices.Min(xs), slices.Max(xs)}
}

// asLimit returns the bounds of a number that the code clamps or compares
// another to. A limit of unknown size is taken on trust: its author has thought
// of the range.
func (i interval) asLimit() interval {
	if i.lo == i.hi {
		return i
	}
	return interval{0, 1}
}

func integerRange(t types.Type) interval {
	b, ok := t.Underlying().(*types.Basic)
	if !ok {
		return interval{math.MinInt32, math.MaxInt32} // a type parameter
	}
	bits := 32
	switch b.Kind() {
	case types.Int8, types.Uint8:
		bits = 8
	case types.Int16, types.Uint16:
		bits = 16
	case types.Int64, types.Uint64:
		bits = 64
	}
	if b.Info()&types.IsUnsigned != 0 {
		return interval{0, math.Ldexp(1, bits) - 1}
	}
	return interval{-math.Ldexp(1, bits-1), math.Ldexp(1, bits-1) - 1}
}

// number returns the value of a numeric constant.
func (c *checker) number(e ast.Expr) (float64, bool) {
	v := c.info.Types[e].Value
	if v == nil || v.Kind() != constant.Int && v.Kind() != constant.Float {
		return 0, false
	}
	n, _ := constant.Float64Val(v)
	return n, true
}

func (c *checker) checkConversion(u *unit, cur inspector.Cursor, call *ast.CallExpr) {
	if !c.isConversion(call) || c.isConstant(call.Args[0]) {
		return
	}
	to, from := c.info.TypeOf(call), c.info.TypeOf(call.Args[0])
	if !isBasic(to, types.IsInteger) || !isBasic(from, types.IsFloat) {
		return
	}
	if isBasic(to, types.IsFloat) && isBasic(from, types.IsInteger) {
		return // generic over all numbers; which is which is unknown
	}
	got, want := (&bounder{checker: c, at: cur}).bounds(call.Args[0]), integerRange(to)
	if math.Trunc(got.lo) >= want.lo && math.Trunc(got.hi) <= want.hi {
		return
	}
	name := "Int64"
	if b, ok := to.Underlying().(*types.Basic); ok && b.Kind() != types.Uint && b.Kind() != types.Uintptr {
		name = types.Typ[b.Kind()].Name()
		name = strings.ToUpper(name[:1]) + name[1:]
	}
	c.find(u, kindConvert, call.Pos(), brief(call)+" differs between CPUs if the value is NaN or out of range; use fmath.To"+name+", or check the range first", nil)
}

// A bounder works out what is evident about numbers at one place.
type bounder struct {
	*checker
	at    inspector.Cursor
	steps int
}

func (b *bounder) bounds(e ast.Expr) interval {
	if n, ok := b.number(e); ok {
		return interval{n, n}
	}
	const budget = 2000 // definitions can be used many times over
	if b.steps++; b.steps > budget {
		return everything()
	}
	e = ast.Unparen(e)
	return b.guarded(e, b.computed(e))
}

func (b *bounder) computed(e ast.Expr) interval {
	if t := b.info.TypeOf(e); t != nil && isBasic(t, types.IsInteger) && !isBasic(t, types.IsFloat) {
		r := integerRange(t)
		if r.hi > math.MaxUint16 {
			r = interval{r.lo / headroom, r.hi / headroom}
		}
		if call, ok := e.(*ast.CallExpr); ok && among(b.calleeName(call), "len cap") {
			r.lo = 0
		}
		return r
	}
	switch e := e.(type) {
	case *ast.Ident:
		if def := b.definition(e); def != nil {
			return b.bounds(def)
		}
	case *ast.UnaryExpr:
		if x := b.bounds(e.X); e.Op == token.SUB {
			return interval{-x.hi, -x.lo}
		}
	case *ast.BinaryExpr:
		x, y := b.bounds(e.X), b.bounds(e.Y)
		switch {
		case e.Op == token.ADD:
			return hull(x.lo+y.lo, x.hi+y.hi)
		case e.Op == token.SUB:
			return hull(x.lo-y.hi, x.hi-y.lo)
		case e.Op == token.MUL:
			return hull(x.lo*y.lo, x.lo*y.hi, x.hi*y.lo, x.hi*y.hi)
		case e.Op == token.QUO && (y.lo > 0 || y.hi < 0):
			return hull(x.lo/y.lo, x.lo/y.hi, x.hi/y.lo, x.hi/y.hi)
		}
	case *ast.CallExpr:
		return b.call(e)
	}
	return everything()
}

func (b *bounder) call(call *ast.CallExpr) interval {
	if b.isConversion(call) {
		return b.bounds(call.Args[0])
	}
	arg := func(i int) interval { return b.bounds(call.Args[min(i, len(call.Args)-1)]) }
	name := b.calleeName(call)
	if fn := b.callee(call); fn != nil {
		switch lib := libraryPackage(pkgPath(fn)); {
		case lib == "rng" || strings.HasPrefix(pkgPath(fn), "math/rand"):
			if among(fn.Name(), "Float64 Float32") {
				return interval{0, math.Nextafter(1, 0)}
			}
			if strings.HasSuffix(fn.Name(), "Range") && len(call.Args) == 2 {
				return interval{arg(0).lo, arg(1).hi}
			}
		case strings.HasPrefix(strings.ToLower(fn.Name()), "clamp") && len(call.Args) == 3:
			if lo, hi := arg(1).asLimit(), arg(2).asLimit(); lo.lo <= hi.hi {
				return interval{lo.lo, hi.hi}
			}
		case lib == "fmath" || pkgPath(fn) == "math":
			name = strings.ToLower(strings.TrimSuffix(strings.TrimSuffix(memberName(fn), "32"), "_"))
		}
	}
	if len(call.Args) == 0 {
		return everything()
	}
	switch name {
	case "min", "max":
		return b.extreme(call.Args, name == "max")
	case "floor", "ceil", "round", "roundtoeven", "trunc":
		x := arg(0)
		if name == "floor" || name == "trunc" {
			return interval{math.Floor(x.lo), math.Floor(x.hi)}
		}
		return interval{math.Floor(x.lo), math.Ceil(x.hi)}
	case "abs":
		x := arg(0)
		return interval{0, max(-x.lo, x.hi)}
	case "sqrt":
		return interval{0, math.Sqrt(max(arg(0).hi, 0))}
	case "mod", "remainder":
		y := arg(1).asLimit()
		size := math.Nextafter(max(-y.lo, y.hi), 0)
		if name == "mod" && arg(0).lo >= 0 {
			return interval{0, size}
		}
		return interval{-size, size}
	case "sin", "cos", "tanh", "erf":
		return interval{-1, 1}
	case "asin", "acos", "atan", "atan2":
		return interval{-math.Pi, math.Pi}
	}
	return everything()
}

// extreme bounds min or max. The vaguest argument is the value, and the others
// are its limits.
func (b *bounder) extreme(args []ast.Expr, greatest bool) interval {
	all := make([]interval, len(args))
	vague := func(i interval) int {
		switch lo, hi := math.IsInf(i.lo, 0), math.IsInf(i.hi, 0); {
		case lo != hi:
			return 2 // already clamped on one side
		case lo:
			return 1
		}
		return 0
	}
	subject := 0
	for i, arg := range args {
		if all[i] = b.bounds(arg); vague(all[i]) > vague(all[subject]) {
			subject = i
		}
	}
	r := all[subject]
	for i, limit := range all {
		if i == subject {
			continue
		}
		if vague(limit) > 0 {
			limit = limit.asLimit()
		}
		if greatest {
			r = interval{max(r.lo, limit.lo), max(r.hi, limit.hi)}
		} else {
			r = interval{min(r.lo, limit.lo), min(r.hi, limit.hi)}
		}
	}
	return r
}
