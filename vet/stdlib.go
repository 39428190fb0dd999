package vet

import (
	"go/ast"
	"go/constant"
	"go/token"
	"go/types"
	"regexp"
	"slices"
	"strings"

	"golang.org/x/tools/go/ast/inspector"
)

// This file holds what the analysis knows of the standard library.

const (
	goroutineAdvice = "the order in which goroutines run differs between runs; use the schedule's parallel loops and reductions"
	randomAdvice    = "; draw from the tick's rng stream"
	outsideAdvice   = ", which differs between machines; have the host pass it in as a parameter or an input"
	addressAdvice   = ": addresses differ between runs; use an ecs.Entity or an index"
)

func among(name, list string) bool {
	for word := range strings.FieldsSeq(list) {
		if word == name {
			return true
		}
	}
	return false
}

// inFmath reports whether name is a non-portable function of math that fmath replaces.
func inFmath(name string) bool {
	return among(name, `Sin Cos Sincos Tan Asin Acos Atan Atan2 Sinh Cosh Tanh Asinh Acosh Atanh
		Exp Exp2 Expm1 Log Log2 Log10 Log1p Pow Cbrt Hypot Erf Erfc Gamma Lgamma`)
}

// hazard says what is wrong with using obj, if anything.
func hazard(obj types.Object) (kind, string) {
	path, name := pkgPath(obj), memberName(obj)
	if _, ok := obj.(*types.Var); ok {
		switch path + "." + name {
		case "os.Args", "os.Stdin":
			return kindHost, "comes from outside the simulation" + outsideAdvice
		case "time.Local":
			return kindHost, "is the time zone" + outsideAdvice
		case "crypto/rand.Reader":
			return kindRandom, "differs on every run" + randomAdvice
		}
		return "", ""
	}
	method := strings.Contains(name, ".")
	switch path {
	case "math":
		if inFmath(name) {
			return kindMath, "gives different bits on different CPUs; use fmath." + name
		}
		if among(name, "Erfinv Erfcinv J0 J1 Jn Y0 Y1 Yn") {
			return kindMath, "gives different bits on different CPUs; compute it from fmath's functions, or use a table"
		}
	case "math/cmplx":
		if !among(name, "Conj Inf IsInf IsNaN NaN") {
			return kindMath, "gives different bits on different CPUs; apply fmath to the real and imaginary parts"
		}
	case "math/rand", "math/rand/v2", "golang.org/x/exp/rand":
		if !method && !strings.HasPrefix(name, "New") {
			return kindRandom, "uses the global generator, which differs on every run and is not rolled back" + randomAdvice
		}
		if among(name, "Rand.NormFloat64 Rand.ExpFloat64 Zipf.Uint64") {
			return kindMath, "gives different bits on different CPUs; use the distributions of rng"
		}
	case "crypto/rand":
		return kindRandom, "differs on every run" + randomAdvice
	case "hash/maphash":
		return kindRandom, "differs in every process; use a fixed hash, such as ordered's or hash/fnv"
	case "time":
		if among(name, "Now Since Until Sleep After AfterFunc Tick NewTimer NewTicker") {
			return kindClock, "depends on the wall clock; use the tick's time, or a timer of the world"
		}
		if among(name, "LoadLocation Time.Local") {
			return kindHost, "depends on time zone data" + outsideAdvice
		}
	case "context":
		if strings.HasPrefix(name, "WithTimeout") || strings.HasPrefix(name, "WithDeadline") {
			return kindClock, "depends on the wall clock; count ticks or steps instead"
		}
	case "sync":
		if name == "WaitGroup.Go" {
			return kindGoroutine, "starts a goroutine: " + goroutineAdvice
		}
	case "reflect":
		if among(name, "Value.Pointer Value.UnsafeAddr") {
			return kindAddress, "makes a number of a pointer" + addressAdvice
		}
	case "runtime":
		if among(name, "NumCPU GOMAXPROCS NumGoroutine NumCgoCall ReadMemStats MemProfile Version GOROOT SetFinalizer AddCleanup") {
			return kindHost, "depends on the machine or the process; results must not, so have the host pass in what is needed"
		}
	case "weak":
		return kindHost, "depends on the garbage collector; store an ecs.Entity"
	default:
		if readsOutside(path, name, method) {
			return kindHost, "depends on the environment, files or the network" + outsideAdvice
		}
	}
	return "", ""
}

func readsOutside(path, name string, method bool) bool {
	switch path {
	case "os":
		if method {
			return strings.HasPrefix(name, "File.Read") || strings.HasPrefix(name, "Root.") || name == "File.Stat"
		}
		return !strings.HasPrefix(name, "Is") && !among(name, "Exit Expand NewSyscallError")
	case "net":
		return strings.Contains(name, "Dial") || strings.Contains(name, "Listen") || strings.Contains(name, "Lookup") ||
			strings.HasPrefix(name, "Resolve") || strings.HasPrefix(name, "Interface") || strings.Contains(name, "Conn.Read")
	case "net/http":
		return among(strings.TrimPrefix(name, "Client."), "Get Head Post PostForm Do ListenAndServe ListenAndServeTLS Serve")
	case "io/ioutil":
		return among(name, "ReadFile ReadDir WriteFile TempFile TempDir")
	case "path/filepath":
		return among(name, "Abs EvalSymlinks Glob Walk WalkDir")
	case "fmt":
		return among(name, "Scan Scanf Scanln")
	case "runtime/debug":
		return among(name, "ReadBuildInfo ReadGCStats")
	case "runtime/metrics":
		return name == "Read"
	case "os/exec", "os/user", "os/signal", "syscall", "syscall/js", "database/sql", "plugin":
		return true
	}
	return false
}

func (c *checker) checkUse(u *unit, cur inspector.Cursor, id *ast.Ident) {
	obj := generic(c.info.Uses[id])
	switch obj := obj.(type) {
	case *types.Func:
	case *types.Var:
		if !isGlobal(obj) {
			return
		}
	default:
		return
	}
	k, why := hazard(obj)
	if k == "" {
		return
	}
	pos := id.Pos()
	var remedy *fix
	if sel, ok := cur.Parent().Node().(*ast.SelectorExpr); ok && sel.Sel == id && c.info.Selections[sel] == nil {
		if pos = sel.Pos(); pkgPath(obj) == "math" && inFmath(obj.Name()) {
			remedy = c.useFmath(sel)
		}
	}
	c.find(u, k, pos, shortName(obj)+" "+why, remedy)
}

var pointerVerb = regexp.MustCompile(`^(?:[^%]|%%|%[^a-zA-Z%]*[a-oq-zA-Z])*%[^a-zA-Z%]*p`)

func (c *checker) checkAddress(u *unit, cur inspector.Cursor, call *ast.CallExpr) {
	if among(c.calleeName(call), "fmt.Sprintf fmt.Appendf") {
		for _, arg := range call.Args[:min(2, len(call.Args))] {
			if v := c.info.Types[arg].Value; v != nil && v.Kind() == constant.String {
				if pointerVerb.MatchString(constant.StringVal(v)) {
					c.find(u, kindAddress, arg.Pos(), "%p makes text of a pointer"+addressAdvice, nil)
				}
				break
			}
		}
	}
	if !c.isAddress(call) {
		return
	}
	if diff, ok := outer(cur).Parent().Node().(*ast.BinaryExpr); ok && diff.Op == token.SUB && c.isAddress(diff.X) && c.isAddress(diff.Y) {
		return // an offset
	}
	for cur := range cur.Parent().Enclosing((*ast.CallExpr)(nil)) {
		if isKind(c.info.TypeOf(cur.Node().(ast.Expr)), types.UnsafePointer) {
			return // arithmetic that gives a pointer again
		}
	}
	c.find(u, kindAddress, call.Pos(), "conversion of a pointer to a number"+addressAdvice, nil)
}

func (c *checker) isAddress(e ast.Expr) bool {
	call, ok := ast.Unparen(e).(*ast.CallExpr)
	return ok && c.isConversion(call) && isKind(c.info.TypeOf(call), types.Uintptr) && isKind(c.info.TypeOf(call.Args[0]), types.UnsafePointer)
}

// changesFirstArgument reports whether a built-in or a standard function
// writes through its receiver or first argument.
func changesFirstArgument(name string, fn *types.Func) bool {
	if fn == nil {
		return among(name, "copy clear delete")
	}
	name = fn.Name()
	method := fn.Signature().Recv() != nil
	starts := func(list string) bool {
		return slices.ContainsFunc(strings.Fields(list), func(p string) bool { return strings.HasPrefix(name, p) })
	}
	switch pkgPath(fn) {
	case "sort":
		return among(name, "Sort Stable Slice SliceStable Ints Strings Float64s Swap")
	case "slices":
		return among(name, "Sort SortFunc SortStableFunc Reverse")
	case "maps":
		return among(name, "Copy Insert DeleteFunc")
	case "container/heap":
		return true
	case "container/list":
		return starts("Push Insert Move Remove Init")
	case "sync", "sync/atomic":
		return starts("Store Swap CompareAnd LoadOr LoadAnd Delete Clear And Or") || pkgPath(fn) != "sync" && starts("Add")
	case "bytes", "strings":
		return method && starts("Write Read Next Reset Truncate")
	case "math/rand", "math/rand/v2":
		return method
	}
	return false
}

// isPure reports whether fn is a standard function that changes nothing.
func isPure(fn *types.Func) bool {
	if fn == nil {
		return false
	}
	switch pkgPath(fn) {
	case "math", "math/bits", "math/cmplx", "strings", "bytes", "strconv", "unicode", "unicode/utf8",
		"cmp", "slices", "maps", "sort", "errors", "path", "time", "regexp", "image", "image/color", "sync", "sync/atomic":
		return true
	case "log", "log/slog":
		return true // as far as the simulation can tell
	case "fmt":
		return strings.HasPrefix(fn.Name(), "Sprint") || strings.HasPrefix(fn.Name(), "Print") || among(fn.Name(), "Errorf String")
	case "reflect":
		return !strings.HasPrefix(fn.Name(), "Set") && !strings.HasPrefix(fn.Name(), "Call")
	}
	return fn.Pkg() == nil // error.Error
}
