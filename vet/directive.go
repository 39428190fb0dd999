package vet

import (
	"bytes"
	"go/ast"
	"go/token"
	"strings"

	"golang.org/x/tools/go/analysis"
)

type line struct {
	file *token.File
	n    int
}

func (c *checker) lineOf(pos token.Pos) line {
	f := c.pass.Fset.File(pos)
	return line{f, f.PositionFor(pos, false).Line}
}

func (c *checker) isAllowed(pos token.Pos) bool {
	return len(c.allowed) > 0 && c.allowed[c.lineOf(pos)]
}

func (c *checker) readDirectives(files []*ast.File) {
	for _, f := range files {
		for _, group := range f.Comments {
			for _, comment := range group.List {
				if text, ok := strings.CutPrefix(comment.Text, "//reprise:"); ok {
					c.readDirective(comment.Pos(), text)
				}
			}
		}
	}
}

func (c *checker) readDirective(pos token.Pos, text string) {
	text, _, _ = strings.Cut(text, "//") // a further comment is no reason
	words := append(strings.Fields(text), "")
	problem := ""
	switch {
	case words[0] == "deterministic":
		c.deterministic = true
	case words[0] != "allow":
		problem = "unknown directive //reprise:" + words[0] + "; write //reprise:deterministic or //reprise:allow REASON"
	case words[1] == "":
		problem = "//reprise:allow needs a reason; say why this line cannot change the simulation"
	default:
		l := c.lineOf(pos)
		if len(bytes.TrimSpace(c.textBefore(pos))) == 0 {
			l.n++
		}
		c.allowed[l] = true
	}
	if problem != "" {
		c.pass.Report(analysis.Diagnostic{Pos: pos, Category: string(kindDirective), Message: problem})
	}
}

// textBefore returns the source of pos's line up to pos, or "?" if the driver
// cannot supply it.
func (c *checker) textBefore(pos token.Pos) []byte {
	l := c.lineOf(pos)
	if c.pass.ReadFile != nil {
		if src, err := c.pass.ReadFile(l.file.Name()); err == nil && len(src) == l.file.Size() {
			return src[l.file.Offset(l.file.LineStart(l.n)):l.file.Offset(pos)]
		}
	}
	return []byte("?")
}
