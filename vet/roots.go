package vet

import (
	"go/ast"
	"go/types"
	"slices"
)

// A handoff is a place where a function is given to Reprise.
type handoff struct {
	in     *unit
	role   role
	value  ast.Expr
	method *types.Func // if value is passed as an interface
}

// A root is where simulation code starts.
type root struct {
	target
	role role
	in   *unit // that hands it over, if any
}

func (c *checker) fieldRole(v *types.Var) role {
	if v == nil || !v.IsField() {
		return roleNone
	}
	return roleOf(v)
}

// findHandoffs records the handoffs of n, and adds those to the host to hooks.
func (c *checker) findHandoffs(u *unit, n ast.Node, hooks map[ast.Node]bool) {
	hand := func(r role, e ast.Expr) {
		if r != roleNone && holdsFunc(c.info.TypeOf(e)) {
			c.handoffs = append(c.handoffs, handoff{in: u, role: r, value: e})
			hooks[e] = r == roleHost
		}
	}
	switch n := n.(type) {
	case *ast.CompositeLit:
		c.fields(n, func(f *types.Var, e ast.Expr) { hand(c.fieldRole(f), e) })
	case *ast.AssignStmt:
		for i, l := range n.Lhs {
			if ix, ok := l.(*ast.IndexExpr); ok {
				l = ix.X
			}
			hand(c.fieldRole(c.varOf(l)), n.Rhs[min(i, len(n.Rhs)-1)])
		}
	case *ast.CallExpr:
		fn := c.callee(n)
		if fn == nil {
			return
		}
		if r := roleOf(fn); r != roleNone {
			for _, arg := range n.Args {
				hand(r, arg)
			}
			c.interfaceArguments(n, func(arg ast.Expr, m *types.Func) {
				if !isInputOutput(m) {
					c.handoffs = append(c.handoffs, handoff{in: u, role: r, value: arg, method: m})
				}
			})
		} else if f := c.factOf(fn); f != nil {
			last := len(slots(fn.Signature())) - 1
			for i, arg := range c.arguments(n) {
				hand(f.slot(min(i, last)).Role, arg)
			}
		}
	}
}

// isInputOutput reports whether m looks like a method of a file or a context,
// which a host passes to Reprise to save, load or cancel.
func isInputOutput(m *types.Func) bool {
	return slices.Contains([]string{"Read", "ReadAt", "Write", "Seek", "Close", "Error", "Deadline", "Done", "Err", "Value"}, m.Name())
}

func (c *checker) resolve(h handoff) *resolver {
	r := &resolver{checker: c}
	if h.method == nil {
		r.expr(h.value)
	} else if e, ok := c.edgeTo(h.method, h.value.Pos()); ok {
		r.targets = []target{{edge: e, bound: true}}
	}
	return r
}

// roots returns the functions that are handed to Reprise as simulation code.
func (c *checker) roots() []root {
	if isPlumbing(c.pass.Pkg) {
		return nil
	}
	var roots []root
	for _, h := range c.handoffs {
		r := c.resolve(h)
		r.markHanded(h.role)
		for _, t := range r.targets {
			if h.role != roleHost {
				roots = append(roots, root{t, h.role, h.in})
			} else if t.to != nil {
				t.to.host = true
			}
		}
		for _, u := range r.factories {
			u.host = u.host || h.role == roleHost
		}
	}
	// A callback that only a hook passes to Reprise is the hook's own work.
	hosted := reach(c.hooks())
	declared := reach(withRole(roots, roleSetup))
	roots = slices.DeleteFunc(roots, func(r root) bool { return r.role == roleTick && hosted.has(r.in) && !declared.has(r.in) })
	for _, u := range c.units {
		if r := u.roleByParameters(); r != roleNone && !hosted.has(u) {
			roots = append(roots, root{target: target{edge: edge{to: u}}, role: r})
		}
	}
	return c.addKept(c.addKept(roots, roleSetup), roleTick)
}

// hooks returns the host's functions, and cuts those that are literals loose
// from the functions that merely write them down.
func (c *checker) hooks() []root {
	var hooks []root
	for _, u := range c.units {
		if u.host = u.host || u.roleByParameters() == roleHost; !u.host {
			continue
		}
		hooks = append(hooks, root{target: target{edge: edge{to: u}}})
		if in := u.parent; in != nil {
			in.edges = slices.DeleteFunc(in.edges, func(e edge) bool { return e.to == u })
		}
	}
	return hooks
}

func (u *unit) roleByParameters() role {
	r := roleNone
	if u.sig != nil {
		for v := range u.sig.Params().Variables() {
			r = max(r, roleByParameter(v.Type()))
		}
	}
	return r
}

func withRole(roots []root, r role) []root {
	return slices.DeleteFunc(slices.Clone(roots), func(o root) bool { return o.role != r })
}

// addKept adds the functions that are passed to a wrapper or a constructor,
// for code of the given role to call after that has returned.
func (c *checker) addKept(roots []root, as role) []root {
	done := map[*variable]bool{}
	for n := -1; n < len(roots); {
		n = len(roots)
		t := reach(withRole(roots, as))
		for _, s := range t.order {
			for _, p := range s.unit.borrowed {
				if done[p] || t.has(p.owner) {
					continue
				}
				done[p] = true
				r := resolver{checker: c, params: []*variable{p}}
				r.all(p.args)
				r.markHanded(as)
				for _, target := range r.targets {
					roots = append(roots, root{target, as, p.owner})
				}
			}
		}
	}
	return roots
}

// markHanded notes, for other packages, that the parameters met are handed on.
func (r *resolver) markHanded(as role) {
	for _, p := range r.params {
		p.owner.hands[p.slot] = max(p.owner.hands[p.slot], as)
	}
}

// packageRoots returns the roots that //reprise:deterministic adds.
func (c *checker) packageRoots() []root {
	var inits, roots []root
	for _, u := range c.units {
		if u.init && u.parent == nil {
			inits = append(inits, root{target: target{edge: edge{to: u}}})
		}
	}
	// An unexported function that sets the package up may write its variables,
	// unless something else calls it too.
	setup := reach(inits)
	for _, u := range c.units {
		if u.parent != nil || u.init || u.host {
			continue
		}
		once := !u.objs[0].Exported() && setup.steps[visit{u, true}] != nil
		roots = append(roots, root{target: target{edge: edge{to: u, init: once}}})
	}
	return append(roots, inits...)
}

// A visit is a unit as reached at run time, or while its package is set up.
type visit struct {
	unit *unit
	init bool
}

type step struct {
	visit
	from *step
}

// A tour is all that some roots reach, each unit by a shortest chain of calls.
type tour struct {
	order []*step
	steps map[visit]*step
}

func reach(roots []root) *tour {
	t := &tour{steps: map[visit]*step{}}
	add := func(v visit, from *step) {
		if v.unit != nil && t.steps[v] == nil {
			t.steps[v] = &step{v, from}
			t.order = append(t.order, t.steps[v])
		}
	}
	for _, r := range roots {
		add(visit{r.to, r.init}, nil)
	}
	for i := 0; i < len(t.order); i++ {
		s := t.order[i]
		for _, e := range s.unit.edges {
			add(visit{e.to, s.init || e.init}, s)
		}
	}
	return t
}

// has reports whether u is reached at run time.
func (t *tour) has(u *unit) bool { return t.steps[visit{u, false}] != nil }

// chain names the calls that lead to s, leaving out literals inside the
// function before them.
func (s *step) chain() []string {
	var names []string
	for ; s != nil; s = s.from {
		if s.from == nil || s.unit.parent != s.from.unit {
			names = append(names, s.unit.name)
		}
	}
	slices.Reverse(names)
	return names
}
