package ecs_test

import (
	"slices"
	"unsafe"

	"example.com/reprise/ecs"
)

// A shape hides one Go type from the property test.
type shape interface {
	zero() string
	encoded(v value) string
	// box returns the value, and a function that then overwrites its memory.
	box(v value) (boxed any, spoil func())
	declare(s ecs.Scope, spec *scopeSpec, shape int) port
}

// A port is one scope's handles for one shape.
type port interface {
	in(p ecs.Page) port
	term(r role, write bool) ecs.Term
	reader() any
	get(e ecs.Entity) (string, bool)
	set(e ecs.Entity, v value) bool
	add(e ecs.Entity, q *ecs.Query, v value)
	remove(e ecs.Entity, q *ecs.Query)
	at(p place, q *querySpec, v *value) (string, bool)
	resource() string
	setResource(v value)
	send(delay int, v value) timerID
	cancel(id timerID)
	events() []string
	changes() []string
}

// A place is a row, or element i of a span.
type place struct {
	row  ecs.Row
	span ecs.Span
	i    int // -1 for a row
}

type typed[T any] struct {
	set    func(p *T, v value)
	encode func(T) []byte
}

func (v value) encoded() string { return shapes[v.shape].encoded(v) }

func (t typed[T]) make(v value) (x T) {
	t.set(&x, v)
	return x
}

func (t typed[T]) zero() string           { return string(t.encode(*new(T))) }
func (t typed[T]) encoded(v value) string { return string(t.encode(t.make(v))) }
func (t typed[T]) spoil(x T)              { t.set(&x, value{n: 209}) }

func (t typed[T]) box(v value) (any, func()) {
	x := t.make(v)
	return x, func() { t.spoil(x) }
}

type handles[T any] struct {
	t        typed[T]
	spec     *scopeSpec
	shape    int
	read     ecs.Reader[T]
	write    ecs.Writer[T]
	readOne  ecs.ResourceReader[T]
	writeOne ecs.ResourceWriter[T]
	sender   ecs.Sender[T]
	receiver ecs.Receiver[T]
	watcher  ecs.Receiver[ecs.Change[T]]
}

func (t typed[T]) declare(s ecs.Scope, spec *scopeSpec, shape int) port {
	h := &handles[T]{t: t, spec: spec, shape: shape}
	if spec.Stores[shape] >= reads {
		h.read = ecs.Read[T](s)
	}
	if spec.Stores[shape] == writes {
		h.write = ecs.Write[T](s)
	}
	if spec.Resources[shape] >= reads {
		h.readOne = ecs.ReadResource[T](s)
	}
	if spec.Resources[shape] == writes {
		h.writeOne = ecs.WriteResource[T](s)
	}
	if spec.Sends[shape] {
		h.sender = ecs.Send[T](s)
	}
	if spec.Receives[shape] {
		h.receiver = ecs.Receive[T](s)
	}
	if spec.Watches[shape] {
		h.watcher = ecs.Watch[T](s)
	}
	return h
}

func (h handles[T]) in(p ecs.Page) port {
	if h.spec.Stores[h.shape] == writes {
		h.write = h.write.In(p)
	}
	if h.spec.Sends[h.shape] {
		h.sender = h.sender.In(p)
	}
	return &h
}

func (h *handles[T]) term(r role, write bool) ecs.Term {
	switch {
	case r == without:
		return ecs.Without[T]()
	case r < required:
		return ecs.With[T]()
	case write:
		return h.write
	}
	return h.read
}

func (h *handles[T]) reader() any { return h.read }

func (h *handles[T]) get(e ecs.Entity) (string, bool) {
	x, ok := h.read.Get(e)
	if ok != h.read.Has(e) || h.spec.Stores[h.shape] == writes && ok != h.write.Has(e) {
		panic("Has disagrees with Get")
	}
	if !ok {
		return "", false
	}
	return string(h.t.encode(x)), true
}

func (h *handles[T]) set(e ecs.Entity, v value) bool {
	p := h.write.Get(e)
	if p != nil {
		h.t.set(p, v)
	}
	return p != nil
}

func (h *handles[T]) add(e ecs.Entity, q *ecs.Query, v value) {
	x := h.t.make(v)
	defer h.t.spoil(x)
	if q != nil {
		h.write.AddAll(q, x)
	} else {
		h.write.Add(e, x)
	}
}

func (h *handles[T]) remove(e ecs.Entity, q *ecs.Query) {
	if q != nil {
		h.write.RemoveAll(q)
	} else {
		h.write.Remove(e)
	}
}

// at reads a column, after setting it to *v if that is given.
func (h *handles[T]) at(p place, q *querySpec, v *value) (string, bool) {
	var x *T
	switch write, must := q.Write[h.shape], q.Roles[h.shape] == required; {
	case p.i >= 0:
		span := h.read.Span
		if write {
			span = h.write.Span
		}
		if values := span(p.span); len(values) == p.span.Len() {
			x = &values[p.i]
		} else if values != nil {
			panic("a span's slice has the wrong length")
		}
	case write && must:
		x = h.write.At(p.row)
	case write:
		x = h.write.Maybe(p.row)
	case must:
		x = new(h.read.At(p.row))
	default:
		if got, ok := h.read.Maybe(p.row); ok {
			x = &got
		}
	}
	if x == nil {
		return "", false
	}
	if v != nil {
		h.t.set(x, *v)
	}
	return string(h.t.encode(*x)), true
}

func (h *handles[T]) resource() string    { return string(h.t.encode(h.readOne.Get())) }
func (h *handles[T]) setResource(v value) { h.t.set(h.writeOne.Get(), v) }
func (h *handles[T]) cancel(id timerID)   { h.sender.Cancel(*(*ecs.Timer)(unsafe.Pointer(&id))) }

func (h *handles[T]) send(delay int, v value) timerID {
	x := h.t.make(v)
	defer h.t.spoil(x)
	if delay == 0 {
		h.sender.Send(x)
		return timerID{}
	}
	timer := h.sender.After(delay, x)
	return timerID{timer.Due(), (*timerID)(unsafe.Pointer(&timer)).serial}
}

func (h *handles[T]) events() []string {
	all := make([]string, 0, h.receiver.Len())
	for event := range h.receiver.All() {
		all = append(all, string(h.t.encode(event)))
	}
	return all[:cap(all)] // so that a wrong Len shows
}

func (h *handles[T]) changes() (all []string) {
	for c := range h.watcher.All() {
		all = append(all, string(appendBool(appendEntity(nil, c.Entity), c.Added))+string(h.t.encode(c.Value)))
	}
	return all
}

// A spawner is a World or Commands.
type spawner interface {
	Spawn(components ...any) ecs.Entity
	SpawnAll(out []ecs.Entity, components ...any)
	Clone(e ecs.Entity) ecs.Entity
	Despawn(e ecs.Entity)
	DespawnAll(q *ecs.Query)
}

// A worldActor runs a script on a real world.
type worldActor struct {
	world   *ecs.World
	spec    *scopeSpec
	cmd     spawner
	ports   [shapeCount]port
	queries []*ecs.Query
}

func newWorldActor(w *ecs.World, s ecs.Scope, spec *scopeSpec) *worldActor {
	a := &worldActor{world: w, spec: spec, cmd: w}
	if spec.Spawns && spec.Name != "" {
		a.cmd = ecs.NewCommands(s)
	}
	for shape := range shapeCount {
		a.ports[shape] = shapes[shape].declare(s, spec, shape)
	}
	for _, q := range spec.Queries {
		var terms, group []ecs.Term
		for shape, role := range q.Roles {
			switch term := a.ports[shape].term(role, q.Write[shape]); role {
			case unlisted:
			case optional:
				terms = append(terms, ecs.Optional(term))
			case anyWith, anyColumn:
				group = append(group, term)
			default:
				terms = append(terms, term)
			}
		}
		if group != nil {
			terms = append(terms, ecs.AnyOf(group...))
		}
		a.queries = append(a.queries, ecs.NewQuery(s, terms...))
	}
	return a
}

func (a worldActor) in(p ecs.Page) *worldActor {
	if a.spec.Spawns {
		a.cmd = a.cmd.(ecs.Commands).In(p)
	}
	for shape, port := range a.ports {
		a.ports[shape] = port.in(p)
	}
	return &a
}

func boxed(values []value, use func(components []any)) {
	var components []any
	for _, v := range values {
		x, spoil := shapes[v.shape].box(v)
		defer spoil()
		components = append(components, x)
	}
	use(components)
}

func (a *worldActor) spawn(values []value, prefab bool) (e ecs.Entity) {
	boxed(values, func(c []any) {
		if half := len(c) / 2; prefab {
			c = []any{ecs.Prefab{ecs.Prefab(c[:half]), ecs.Prefab(nil)}, ecs.Prefab(c[half:])}
		}
		e = a.cmd.Spawn(c...)
	})
	return e
}

func (a *worldActor) spawnAll(n int, values []value) []ecs.Entity {
	made := make([]ecs.Entity, n)
	boxed(values, func(c []any) { a.cmd.SpawnAll(made, c...) })
	return made
}

func (a *worldActor) clone(e ecs.Entity) ecs.Entity { return a.cmd.Clone(e) }
func (a *worldActor) despawn(e ecs.Entity)          { a.cmd.Despawn(e) }
func (a *worldActor) despawnAll(query int)          { a.cmd.DespawnAll(a.queries[query]) }
func (a *worldActor) add(e ecs.Entity, v value)     { a.ports[v.shape].add(e, nil, v) }
func (a *worldActor) addAll(query int, v value) {
	a.ports[v.shape].add(ecs.Entity{}, a.queries[query], v)
}
func (a *worldActor) remove(e ecs.Entity, shape int) { a.ports[shape].remove(e, nil) }
func (a *worldActor) removeAll(query, shape int) {
	a.ports[shape].remove(ecs.Entity{}, a.queries[query])
}
func (a *worldActor) get(e ecs.Entity, shape int) (string, bool) { return a.ports[shape].get(e) }
func (a *worldActor) set(e ecs.Entity, v value) bool             { return a.ports[v.shape].set(e, v) }
func (a *worldActor) alive(e ecs.Entity) (bool, int)             { return a.world.Alive(e), a.world.Len() }
func (a *worldActor) resource(shape int) string                  { return a.ports[shape].resource() }
func (a *worldActor) setResource(v value)                        { a.ports[v.shape].setResource(v) }
func (a *worldActor) send(v value)                               { a.ports[v.shape].send(0, v) }
func (a *worldActor) after(delay int, v value) timerID           { return a.ports[v.shape].send(delay, v) }
func (a *worldActor) cancel(shape int, id timerID)               { a.ports[shape].cancel(id) }
func (a *worldActor) events(shape int) []string                  { return a.ports[shape].events() }
func (a *worldActor) changes(shape int) []string                 { return a.ports[shape].changes() }

func (a *worldActor) count(query int) (int, ecs.Entity) {
	q := a.queries[query]
	if q.Count() == 1 {
		return 1, q.Single()
	}
	first, _ := q.First()
	return q.Count(), first
}

func (a *worldActor) sources(shape int, target ecs.Entity) []ecs.Entity {
	switch r := a.ports[shape].reader().(type) {
	case ecs.Reader[aims]:
		return slices.Collect(ecs.Sources(r, target))
	case ecs.Reader[owns]:
		return slices.Collect(ecs.Sources(r, target))
	default:
		return slices.Collect(ecs.Sources(r.(ecs.Reader[ecs.ChildOf]), target))
	}
}

func (a *worldActor) loop(query int, bySpan bool, visit visitor) {
	a.walk(&a.spec.Queries[query], a.queries[query], bySpan, visit)
}

func (a *worldActor) walk(q *querySpec, over loopable, bySpan bool, visit visitor) {
	p := place{i: -1}
	get := func(shape int) (string, bool) { return a.ports[shape].at(p, q, nil) }
	set := func(v value) { a.ports[v.shape].at(p, q, &v) }
	if !bySpan {
		for p.row = range over.Rows() {
			if !visit(p.row.Entity(), get, set) {
				return
			}
		}
		return
	}
	for p.span = range over.Spans() {
		for p.i = range p.span.Len() {
			if !visit(p.span.Entity(p.i), get, set) {
				return
			}
		}
	}
}
