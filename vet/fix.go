package vet

import (
	"go/ast"
	"go/token"
	"go/types"
	"slices"
	"strconv"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// A fix is a remedy that can be applied without judgement.
type fix struct {
	result string // what the code becomes, for messages
	edits  []analysis.TextEdit
	wrap   *wrap
}

// A wrap puts text on both sides of an expression.
type wrap struct {
	pos, end    token.Pos
	open, close string
}

func replace(n ast.Node, text string) analysis.TextEdit {
	return analysis.TextEdit{Pos: n.Pos(), End: n.End(), NewText: []byte(text)}
}

func insert(pos token.Pos, text string) analysis.TextEdit {
	return analysis.TextEdit{Pos: pos, End: pos, NewText: []byte(text)}
}

// suggest returns the suggested fixes of each finding. Drivers merge equal
// insertions at one offset into one, which would unbalance the parentheses of
// nested conversions; so conversions that share an end are offered together.
func (c *checker) suggest(findings []finding) [][]analysis.SuggestedFix {
	touching := map[token.Pos][]*fix{}
	for _, f := range findings {
		if f.fix != nil && f.fix.wrap != nil {
			w := *f.fix.wrap
			if !slices.ContainsFunc(touching[w.pos], func(o *fix) bool { return *o.wrap == w }) {
				touching[w.pos] = append(touching[w.pos], f.fix)
				touching[w.end] = append(touching[w.end], f.fix)
			}
		}
	}
	out := make([][]analysis.SuggestedFix, len(findings))
	for i, f := range findings {
		if f.fix == nil {
			continue
		}
		edits := f.fix.edits
		if f.fix.wrap != nil {
			edits = jointEdits(f.fix.wrap.pos, touching)
		}
		out[i] = []analysis.SuggestedFix{{Message: "Write " + f.fix.result, TextEdits: edits}}
	}
	return out
}

func jointEdits(start token.Pos, touching map[token.Pos][]*fix) []analysis.TextEdit {
	group := slices.Clone(touching[start])
	for i := 0; i < len(group); i++ {
		group = union(union(group, touching[group[i].wrap.pos]), touching[group[i].wrap.end])
	}
	// Outermost first.
	slices.SortStableFunc(group, func(a, b *fix) int { return int(b.wrap.end-b.wrap.pos) - int(a.wrap.end-a.wrap.pos) })
	var edits []analysis.TextEdit
	texts := map[token.Pos]string{}
	for _, f := range group {
		edits = append(edits, f.edits...)
		texts[f.wrap.pos] += f.wrap.open
		texts[f.wrap.end] += f.wrap.close
	}
	for pos, text := range texts {
		if text != "" {
			edits = append(edits, insert(pos, text))
		}
	}
	slices.SortFunc(edits, func(a, b analysis.TextEdit) int { return int(a.Pos - b.Pos) })
	return edits
}

// convert returns the fix that converts the float e to its own type, or nil.
func (c *checker) convert(e ast.Expr) *fix {
	name := c.spell(c.info.TypeOf(e), e.Pos())
	if name == "" {
		return nil
	}
	f := &fix{result: name + "(" + brief(ast.Unparen(e)) + ")", wrap: &wrap{e.Pos(), e.End(), name + "(", ")"}}
	if p := c.parens[e]; p != nil {
		// Reuse the parentheses, unless the name would join a keyword.
		if before := c.textBefore(p.Pos()); len(before) == 0 || strings.IndexByte(" \t(,+-*/=[{", before[len(before)-1]) >= 0 {
			f.wrap = &wrap{p.Pos(), p.End(), name, ""}
		}
	}
	return f
}

// convertAssignment returns the fix that turns x *= y into x = T(x * y), or nil.
func (c *checker) convertAssignment(s *ast.AssignStmt) *fix {
	x, y := s.Lhs[0], s.Rhs[0]
	name := c.spell(c.info.TypeOf(x), s.Pos())
	for n := range ast.Preorder(x) {
		switch n := n.(type) {
		case *ast.CallExpr:
			if !c.isConversion(n) && c.calleeName(n) != "len" {
				return nil // x must not be evaluated twice
			}
		case *ast.UnaryExpr:
			if n.Op == token.ARROW {
				return nil
			}
		case *ast.CompositeLit:
			return nil
		}
	}
	if name == "" {
		return nil
	}
	head := "= " + name + "(" + types.ExprString(x) + " " + s.Tok.String()[:1] + " "
	w := &wrap{y.Pos(), y.End(), "", ")"}
	if _, binary := y.(*ast.BinaryExpr); binary {
		w.open, w.close = "(", "))"
	}
	// The wrap starts early, so that it sorts outside a conversion of y itself.
	head += w.open
	w.pos, w.open = s.TokPos, ""
	return &fix{
		result: brief(x) + " " + head + brief(y) + w.close,
		edits:  []analysis.TextEdit{{Pos: s.TokPos, End: y.Pos(), NewText: []byte(head)}},
		wrap:   w,
	}
}

// spell returns a name for the float type t that is valid at pos, or "".
func (c *checker) spell(t types.Type, pos token.Pos) string {
	if !isBasic(t, types.IsFloat) {
		return ""
	}
	var obj types.Object
	switch t := t.(type) {
	case *types.Basic:
		obj = types.Universe.Lookup(t.Name())
	case *types.TypeParam:
		obj = t.Obj()
	case *types.Alias:
		if t.TypeArgs().Len() == 0 {
			if name := c.spellObject(t.Obj(), pos); name != "" {
				return name
			}
		}
		return c.spell(t.Rhs(), pos)
	case *types.Named:
		if t.TypeArgs().Len() == 0 {
			obj = t.Obj()
		}
	}
	if obj == nil {
		return ""
	}
	return c.spellObject(obj, pos)
}

func (c *checker) spellObject(obj types.Object, pos token.Pos) string {
	if c.lookup(obj.Name(), pos) == obj {
		return obj.Name()
	}
	if name := c.importedAs(pkgPath(obj), pos); name != "" && obj.Exported() {
		return name + "." + obj.Name()
	}
	return ""
}

func (c *checker) lookup(name string, pos token.Pos) types.Object {
	scope := c.pass.Pkg.Scope().Innermost(pos)
	if scope == nil {
		return nil
	}
	_, obj := scope.LookupParent(name, pos)
	return obj
}

func (c *checker) fileOf(pos token.Pos) *ast.File {
	i := slices.IndexFunc(c.pass.Files, func(f *ast.File) bool { return f.FileStart <= pos && pos <= f.FileEnd })
	return c.pass.Files[i]
}

// importedAs returns the name that a package has at pos, or "".
func (c *checker) importedAs(path string, pos token.Pos) string {
	for _, spec := range c.fileOf(pos).Imports {
		if name := c.info.PkgNameOf(spec); name != nil && name.Imported().Path() == path && c.lookup(name.Name(), pos) == name {
			return name.Name()
		}
	}
	return ""
}

// useFmath returns the fix that turns math.F into fmath.F, or nil. Drivers
// drop the import of math if that was its last use.
func (c *checker) useFmath(sel *ast.SelectorExpr) *fix {
	path := modulePath() + "/fmath"
	if name := c.importedAs(path, sel.Pos()); name != "" {
		return &fix{result: name + "." + sel.Sel.Name, edits: []analysis.TextEdit{replace(sel.X, name)}}
	}
	if c.lookup("fmath", sel.Pos()) != nil || strings.HasPrefix(c.pass.Pkg.Path(), path) {
		return nil
	}
	var last *ast.GenDecl
	for _, decl := range c.fileOf(sel.Pos()).Decls {
		if decl, ok := decl.(*ast.GenDecl); ok && decl.Tok == token.IMPORT {
			last = decl
		}
	}
	add := insert(last.Pos(), "import "+strconv.Quote(path)+"\n")
	if last.Rparen.IsValid() {
		add = insert(last.Rparen, "\n\t"+strconv.Quote(path)+"\n")
		if n := len(last.Specs); n > 0 && strings.Contains(last.Specs[n-1].(*ast.ImportSpec).Path.Value, ".") && len(c.textBefore(last.Rparen)) == 0 {
			add.NewText = add.NewText[1:] // it joins the other modules
		}
	}
	return &fix{result: "fmath." + sel.Sel.Name, edits: []analysis.TextEdit{add, replace(sel.X, "fmath")}}
}
