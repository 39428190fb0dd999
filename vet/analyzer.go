package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"os"
	"path/filepath"
	"strings"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/ast/inspector"
)

// Analyzer reports code that can make a simulation differ between machines,
// runs or restores. It uses facts, so a driver must also run it on the
// dependencies of the packages that it checks.
var Analyzer = &analysis.Analyzer{
	Name: "reprise",
	Doc: `report nondeterminism in simulation code

Simulation code is every function handed to Reprise, every function of a
package that has a //reprise:deterministic comment, and whatever those call.

The reports cover float products that may fuse with an add, math functions
that differ between CPUs, unchecked float-to-integer conversions, map order,
unstable sorts, clocks, global randomness, the environment, goroutines, state
kept outside the world, and component types that registration would refuse.

"//reprise:allow REASON" silences one line.`,
	Run:       run,
	FactTypes: []analysis.Fact{new(fact)},
}

// A checker holds the analysis of one package.
type checker struct {
	pass *analysis.Pass
	info *types.Info

	deterministic bool
	allowed       map[line]bool

	units    []*unit
	byNode   map[ast.Node]*unit
	byObj    map[types.Object]*unit
	vars     map[*types.Var]*variable
	parens   map[ast.Expr]*ast.ParenExpr // by content
	handoffs []handoff

	facts    map[types.Object]*fact
	methods  map[string][]*types.Func // concrete methods in sight, by name
	carriers map[carrier]bool
	impls    map[*types.Func][]*types.Func
}

func run(pass *analysis.Pass) (any, error) {
	var files []*ast.File
	for _, f := range pass.Files {
		// Tests plant faults and count calls on purpose.
		if !strings.HasSuffix(pass.Fset.File(f.Pos()).Name(), "_test.go") {
			files = append(files, f)
		}
	}
	if len(files) == 0 || inGOROOT(pass, files[0]) {
		return nil, nil
	}
	c := &checker{
		pass:     pass,
		info:     pass.TypesInfo,
		allowed:  map[line]bool{},
		byNode:   map[ast.Node]*unit{},
		byObj:    map[types.Object]*unit{},
		vars:     map[*types.Var]*variable{},
		parens:   map[ast.Expr]*ast.ParenExpr{},
		facts:    map[types.Object]*fact{},
		carriers: map[carrier]bool{},
		impls:    map[*types.Func][]*types.Func{},
	}
	c.readDirectives(files)
	c.index(inspector.New(files))
	for _, u := range c.units {
		c.link(u)
	}
	c.spreadWrites()
	for _, u := range c.units {
		c.inspect(u)
		c.summarize(u)
	}
	c.report(c.roots())
	c.export()
	return nil, nil
}

// inGOROOT reports whether the package is part of the standard library, which
// is judged by tables and never analysed. The import path cannot tell: a
// user's module may be called "game".
func inGOROOT(pass *analysis.Pass, f *ast.File) bool {
	if m := pass.Module; m != nil && m.Path != "" && m.Path != "std" {
		return false
	}
	dir := filepath.ToSlash(filepath.Dir(pass.Fset.File(f.Pos()).Name()))
	src, ok := strings.CutSuffix(dir, "/"+pass.Pkg.Path())
	if !ok {
		return false
	}
	_, err := os.Stat(filepath.Join(src, "unsafe", "unsafe.go"))
	return err == nil
}

// A kind classifies findings. It is the Category of their diagnostics.
type kind string

const (
	kindFuse      kind = "fuse"
	kindMath      kind = "math"
	kindConvert   kind = "convert"
	kindMapOrder  kind = "maporder"
	kindSort      kind = "sort"
	kindClock     kind = "clock"
	kindRandom    kind = "random"
	kindHost      kind = "host"
	kindAddress   kind = "address"
	kindGoroutine kind = "goroutine"
	kindState     kind = "state"
	kindComponent kind = "component"
	kindDirective kind = "directive"
)

// A finding is a fault that is reported if its unit proves to be simulation code.
type finding struct {
	kind kind
	pos  token.Pos
	msg  string
	fix  *fix

	subject string // if set, stands for msg in telling faults at one position apart
}

func (c *checker) find(u *unit, k kind, pos token.Pos, msg string, fix *fix) {
	if !c.isAllowed(pos) {
		u.findings = append(u.findings, finding{kind: k, pos: pos, msg: msg, fix: fix})
	}
}

// inspect records the findings of u that need no data flow.
func (c *checker) inspect(u *unit) {
	u.walk(func(cur inspector.Cursor) {
		switch n := cur.Node().(type) {
		case *ast.Ident:
			c.checkUse(u, cur, n)
			c.checkRegistration(n)
		case *ast.CallExpr:
			c.checkConversion(u, cur, n)
			c.checkAddress(u, cur, n)
			c.checkMapCall(u, cur, n)
			c.checkSort(u, n)
		case *ast.RangeStmt:
			c.checkMapRange(u, cur, n)
		case *ast.GoStmt:
			c.find(u, kindGoroutine, n.Pos(), "go statement: "+goroutineAdvice, nil)
		case *ast.SelectStmt:
			c.find(u, kindGoroutine, n.Pos(), "select statement: the case that runs depends on timing and chance; pass data through events or the tick's inputs", nil)
		}
	})
	c.checkGlobalWrites(u)
}
