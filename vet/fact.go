package vet

import (
	"go/token"
	"go/types"
	"slices"
)

// Limits that keep facts small in large dependency trees.
const (
	maxFaultsPerKind = 4
	maxChain         = 12
)

// A fact tells other packages about an exported function, method or variable.
type fact struct {
	Faults  []trace // met by running it
	Kept    []trace // hidden state, if a function that it returns is run on every tick
	Slots   []slotFact
	Effects bool // it may change something beyond its arguments
	Sorts   bool // it sorts its first argument
	Fills   bool // all it does is add to or delete from a map
	Flows   summary
}

// A slotFact describes the receiver or a parameter.
type slotFact struct {
	Depth int  // indirections between it and the deepest write through it; 0 if none
	Role  role // if it is handed on to Reprise
}

// A trace is a finding as seen from another package.
type trace struct {
	Kind  kind
	Msg   string
	Where string
	Chain []string
}

func (*fact) AFact() {}

func (f *fact) slot(i int) slotFact {
	if i < 0 || i >= len(f.Slots) {
		return slotFact{}
	}
	return f.Slots[i]
}

func (t trace) finding(pos token.Pos) finding {
	return finding{kind: t.Kind, pos: pos, msg: t.Chain[0] + " reaches " + t.Where + ": " + t.Msg}
}

// factOf returns the fact of an object of another package, or nil.
func (c *checker) factOf(obj types.Object) *fact {
	f, ok := c.facts[obj]
	if !ok {
		f = new(fact)
		if obj.Pkg() == nil || obj.Pkg() == c.pass.Pkg || !c.pass.ImportObjectFact(obj, f) {
			f = nil
		}
		c.facts[obj] = f
	}
	return f
}

func (c *checker) export() {
	var faults map[*unit][]trace
	trusted := isTrusted(c.pass.Pkg)
	if !trusted {
		faults = c.spreadFaults()
	}
	for _, u := range c.units {
		for _, obj := range u.objs {
			if !obj.Exported() {
				continue
			}
			f := &fact{Faults: faults[u], Effects: u.effects, Sorts: c.sortsArgument(u), Fills: c.onlyFills(u), Flows: c.portable(u)}
			if !trusted {
				f.Kept = c.kept(u, obj)
			}
			if u.sig != nil {
				for i := range slots(u.sig) {
					f.Slots = append(f.Slots, slotFact{u.mutates[i], u.hands[i]})
				}
			}
			c.pass.ExportObjectFact(obj, f)
		}
	}
}

func (c *checker) trace(f finding, chain []string) trace {
	return trace{f.kind, f.msg, c.pass.Pkg.Name() + "/" + c.where(f.pos), chain}
}

// spreadFaults carries findings up the call graph, breadth first, so that each
// unit learns of the nearest few of each kind.
func (c *checker) spreadFaults() map[*unit][]trace {
	type item struct {
		at *unit
		trace
	}
	type caller struct {
		unit *unit
		init bool
	}
	faults := map[*unit][]trace{}
	callers := map[*unit][]caller{}
	var queue []item
	add := func(u *unit, t trace, init bool) {
		n := 0
		for _, o := range faults[u] {
			if o.Kind == t.Kind {
				if n++; o.Where == t.Where {
					return
				}
			}
		}
		if n == maxFaultsPerKind || init && t.Kind == kindState {
			return
		}
		if u.parent == nil {
			t.Chain = append([]string{u.name}, t.Chain...)
			if len(t.Chain) > maxChain {
				t.Chain = slices.Replace(t.Chain, 1, 3, "…")
			}
		}
		faults[u] = append(faults[u], t)
		queue = append(queue, item{u, t})
	}
	for _, u := range c.units {
		for _, f := range u.findings {
			add(u, c.trace(f, nil), false)
		}
		for _, e := range u.edges {
			if e.to != nil {
				callers[e.to] = append(callers[e.to], caller{u, e.init})
			} else if !c.isAllowed(e.pos) {
				for _, t := range c.factOf(e.foreign).Faults {
					add(u, t, e.init)
				}
			}
		}
	}
	for i := 0; i < len(queue); i++ {
		for _, from := range callers[queue[i].at] {
			add(from.unit, queue[i].trace, from.init)
		}
	}
	return faults
}

// kept returns the hidden state of the functions that obj returns or holds.
func (c *checker) kept(u *unit, obj types.Object) []trace {
	r := resolver{checker: c}
	if v, ok := obj.(*types.Var); ok {
		r.variable(v, v.Pos())
	} else {
		r.results(u)
	}
	var roots []root
	for _, t := range r.targets {
		// Only what u makes itself can keep u's variables.
		if t.to == nil || t.to.parent != nil || t.bound {
			roots = append(roots, root{target: t, role: roleTick, in: u})
		}
	}
	var traces []trace
	c.hiddenState(roots, func(f finding, chain []string) {
		if len(traces) < maxFaultsPerKind && !c.isAllowed(f.pos) {
			traces = append(traces, c.trace(f, append([]string{u.name}, chain...)))
		}
	})
	return traces
}
