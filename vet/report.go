package vet

import (
	"cmp"
	"go/token"
	"slices"
	"strings"

	"golang.org/x/tools/go/analysis"
)

// A reporter collects the diagnostics of a package, each fault once.
type reporter struct {
	*checker
	seen     map[faultKey]bool
	findings []finding
}

type faultKey struct {
	pos  token.Pos
	kind kind
	msg  string
}

func (c *checker) report(roots []root) {
	r := &reporter{checker: c, seen: map[faultKey]bool{}}
	c.hiddenState(withRole(roots, roleTick), r.add)
	r.tour(roots)
	if c.deterministic {
		r.tour(c.packageRoots())
	}
	slices.SortStableFunc(r.findings, func(a, b finding) int { return cmp.Compare(a.pos, b.pos) })
	fixes := c.suggest(r.findings)
	for i, f := range r.findings {
		c.pass.Report(analysis.Diagnostic{Pos: f.pos, Category: string(f.kind), Message: f.msg, SuggestedFixes: fixes[i]})
	}
}

func (r *reporter) tour(roots []root) {
	for _, root := range roots {
		r.foreign(root.edge, nil)
	}
	for _, s := range reach(roots).order {
		for _, f := range s.unit.findings {
			if !s.init || f.kind != kindState {
				r.add(f, s.chain())
			}
		}
		for _, e := range s.unit.edges {
			r.foreign(e, s)
		}
	}
}

func (r *reporter) add(f finding, chain []string) {
	key := faultKey{f.pos, f.kind, cmp.Or(f.subject, f.msg)}
	if r.seen[key] || r.isAllowed(f.pos) {
		return
	}
	r.seen[key] = true
	if len(chain) > 1 {
		f.msg += " (call chain: " + strings.Join(chain, " → ") + ")"
	}
	r.findings = append(r.findings, f)
}

// foreign reports, where e leaves the package, the faults that lie beyond it:
// one diagnostic for each kind.
func (r *reporter) foreign(e edge, from *step) {
	if e.foreign == nil {
		return
	}
	faults := r.factOf(e.foreign).Faults
	for i, t := range faults {
		sameKind := func(o trace) bool { return o.Kind == t.Kind }
		if slices.ContainsFunc(faults[:i], sameKind) || t.Kind == kindState && (e.init || from != nil && from.init) {
			continue
		}
		var others []string
		for _, o := range faults[i+1:] {
			if sameKind(o) {
				others = append(others, o.Where)
			}
		}
		f := t.finding(e.pos)
		f.subject = "beyond the call" // an interface's implementations share one report
		if len(others) > 0 {
			f.msg += "; see also " + strings.Join(others, ", ")
		}
		r.add(f, append(from.chain(), t.Chain...))
	}
}
