package ecs_test

import (
	"cmp"
	"errors"
	"maps"
	"slices"

	"github.com/zeebo/xxh3"

	"example.com/reprise/ecs"
)

// A model is a world made of plain slices and maps, in which every value is its
// encoding. It shares no code with the engine.
type model struct {
	tick, seed uint64
	params     []byte
	slots      []slot   // by entity index
	kinds      []uint64 // by page
	living     int
	resources  [shapeCount]string
	events     [shapeCount]stream
	changes    [shapeCount]stream

	queue queue
}

type slot struct {
	gen          uint32
	alive, taken bool
	has          [shapeCount]bool
	values       [shapeCount]string
}

type stream struct {
	log    []string
	fresh  int
	next   map[string]int // by reading system
	serial uint64
	timers map[timerID]string
}

// A queue holds what a system or a loop of the host has asked for.
type queue struct {
	loops  int
	sent   [shapeCount][]string
	born   []ecs.Entity
	edits  []edit
	doomed []ecs.Entity
}

type edit struct {
	entity ecs.Entity
	shape  int
	value  string
	remove bool
}

func newModel(seed uint64, systems []*scopeSpec) *model {
	m := &model{seed: seed}
	for shape := range shapeCount {
		m.resources[shape] = shapes[shape].zero()
		m.events[shape] = stream{next: map[string]int{}, timers: map[timerID]string{}}
		m.changes[shape] = stream{next: map[string]int{}}
		for _, sys := range systems {
			if sys.Receives[shape] {
				m.events[shape].next[sys.Name] = 0
			}
			if sys.Watches[shape] {
				m.changes[shape].next[sys.Name] = 0
			}
		}
	}
	return m
}

func (m *model) streams() (all []*stream) {
	for shape := range shapeCount {
		all = append(all, &m.events[shape], &m.changes[shape])
	}
	return all
}

func (m *model) copy() *model {
	c := *m
	c.slots, c.kinds, c.queue = slices.Clone(m.slots), slices.Clone(m.kinds), queue{}
	for _, st := range c.streams() {
		st.log, st.next, st.timers = slices.Clone(st.log), maps.Clone(st.next), maps.Clone(st.timers)
	}
	return &c
}

func entityOf(index int, gen uint32) ecs.Entity {
	return ecs.EntityFromBits(uint64(index)<<32 | uint64(gen))
}

func (m *model) entity(index int) ecs.Entity { return entityOf(index, m.slots[index].gen) }

// find returns the slot of a living entity, or nil.
func (m *model) find(e ecs.Entity) *slot {
	if i := e.Index(); i < uint32(len(m.slots)) && m.slots[i].alive && m.entity(int(i)) == e {
		return &m.slots[i]
	}
	return nil
}

func (m *model) page(n int) []slot { return m.slots[n*ecs.PageSize:][:ecs.PageSize] }

// reserve follows the allocation rule of docs/hash.md.
func (m *model) reserve(has [shapeCount]bool) ecs.Entity {
	var kind uint64
	for shape, name := range shapeNames {
		if has[shape] {
			kind += xxh3.HashString(name)
		}
	}
	kind |= 1
	for _, want := range []uint64{kind, 0} {
		for n := range m.kinds {
			for i := n * ecs.PageSize; m.kinds[n] == want && i < (n+1)*ecs.PageSize; i++ {
				if s := &m.slots[i]; !s.taken {
					s.taken, s.gen, m.kinds[n] = true, s.gen+1, kind
					return m.entity(i)
				}
			}
		}
	}
	m.slots, m.kinds = append(m.slots, make([]slot, ecs.PageSize)...), append(m.kinds, 0)
	return m.reserve(has)
}

func (m *model) spawn(parts []edit) ecs.Entity {
	var has [shapeCount]bool
	for _, p := range parts {
		has[p.shape] = true
	}
	e := m.reserve(has)
	m.queue.born = append(m.queue.born, e)
	for i, p := range parts {
		if !slices.ContainsFunc(parts[i+1:], func(later edit) bool { return later.shape == p.shape }) {
			m.edit(edit{entity: e, shape: p.shape, value: p.value})
		}
	}
	return e
}

func (m *model) clone(e ecs.Entity) ecs.Entity {
	var parts []edit
	for _, shape := range byName() {
		if s := m.find(e); s.has[shape] {
			parts = append(parts, edit{shape: shape, value: s.values[shape]})
		}
	}
	return m.spawn(parts)
}

func byName() []int {
	order := make([]int, shapeCount)
	for i := range order {
		order[i] = i
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(shapeNames[a], shapeNames[b]) })
	return order
}

func (m *model) edit(e edit) {
	if e.entity.Index() < uint32(len(m.slots)) {
		m.queue.edits = append(m.queue.edits, e)
	}
}

func targetOf(link string) ecs.Entity {
	return ecs.EntityFromBits(uint64(le.Uint32([]byte(link)))<<32 | uint64(le.Uint32([]byte(link[4:]))))
}

// change gives or takes a component, and tells those who watch it.
func (m *model) change(e ecs.Entity, shape int, has bool, value string) {
	s, st := m.find(e), &m.changes[shape]
	if s.has[shape] != has && len(st.next) > 0 {
		st.log = append(st.log, string(appendBool(appendEntity(nil, e), has))+cmp.Or(value, s.values[shape]))
	}
	s.has[shape], s.values[shape] = has, value
}

func (m *model) descends(e, ancestor ecs.Entity) bool {
	s := m.find(e)
	return e == ancestor || s.has[isChildOf] && m.descends(targetOf(s.values[isChildOf]), ancestor)
}

var errCycle = errors.New("cycle")

// apply empties the queue: events, spawns, edits store by store, despawns.
func (m *model) apply() {
	q := m.queue
	m.queue = queue{}
	for shape, sent := range q.sent {
		m.events[shape].log = append(m.events[shape].log, sent...)
	}
	for _, e := range q.born {
		m.slots[e.Index()].alive = true
		m.living++
	}
	var order []int
	for _, e := range q.edits {
		if !slices.Contains(order, e.shape) {
			order = append(order, e.shape)
		}
	}
	var orphans []ecs.Entity
	cycle := false
	for _, shape := range order {
		for _, e := range q.edits {
			dangling := isLink(e.shape) && !e.remove && m.find(targetOf(e.value)) == nil
			switch {
			case e.shape != shape || m.find(e.entity) == nil:
			case dangling && shape != isAims && !targetOf(e.value).IsZero():
				orphans = append(orphans, e.entity)
			case dangling || e.remove:
				m.change(e.entity, shape, false, "")
			case shape == isChildOf && m.descends(targetOf(e.value), e.entity):
				cycle = true
			default:
				m.change(e.entity, shape, true, e.value)
			}
		}
	}
	if doomed := append(orphans, q.doomed...); len(doomed) > 0 {
		m.bury(doomed)
	}
	if cycle {
		panic(errCycle)
	}
}

func (m *model) sources(shape int) map[ecs.Entity][]ecs.Entity {
	sources := map[ecs.Entity][]ecs.Entity{}
	for i := range m.slots {
		if s := &m.slots[i]; s.has[shape] {
			target := targetOf(s.values[shape])
			sources[target] = append(sources[target], m.entity(i))
		}
	}
	return sources
}

func (m *model) bury(doomed []ecs.Entity) {
	aimers, children, owned := m.sources(isAims), m.sources(isChildOf), m.sources(isOwns)
	for ; len(doomed) > 0; doomed = doomed[1:] {
		e := doomed[0]
		s := m.find(e)
		if s == nil {
			continue
		}
		for shape := range shapeCount {
			m.change(e, shape, false, "")
		}
		for _, source := range aimers[e] {
			if m.find(source) != nil {
				m.change(source, isAims, false, "")
			}
		}
		doomed = append(append(doomed, children[e]...), owned[e]...)
		s.alive, s.taken = false, s.gen == 1<<32-1
		m.living--
	}
	for n := range m.kinds {
		if !slices.ContainsFunc(m.page(n), func(s slot) bool { return s.alive }) {
			m.kinds[n] = 0
		}
	}
}

func (s *slot) matches(q *querySpec) bool {
	ok, wanted, found := s.alive, false, false
	for shape := 0; ok && shape < shapeCount; shape++ {
		switch q.Roles[shape] {
		case with, required:
			ok = s.has[shape]
		case without:
			ok = !s.has[shape]
		case anyWith, anyColumn:
			wanted, found = true, found || s.has[shape]
		}
	}
	return ok && wanted == found
}

// each visits the matching entities with indices in [from, to).
func (m *model) each(q *querySpec, from, to int, visit visitor) {
	var i int
	get := func(shape int) (string, bool) { return m.slots[i].values[shape], m.slots[i].has[shape] }
	set := func(v value) { m.slots[i].values[v.shape] = v.encoded() }
	for i = from; i < to; i++ {
		if m.slots[i].matches(q) && !visit(m.entity(i), get, set) {
			return
		}
	}
}

func (st *stream) pending() []timerID {
	return slices.SortedFunc(maps.Keys(st.timers), func(a, b timerID) int {
		return cmp.Or(cmp.Compare(a.due, b.due), cmp.Compare(a.serial, b.serial))
	})
}

func (st *stream) beginTick(tick uint64) {
	read := len(st.log)
	for _, next := range st.next {
		read = min(read, next)
	}
	for name := range st.next {
		st.next[name] -= read
	}
	st.log = st.log[read:]
	st.fresh = len(st.log)
	for _, id := range st.pending() {
		if id.due == tick {
			st.log = append(st.log, st.timers[id])
			delete(st.timers, id)
		}
	}
}

// step runs one tick, and returns the system that failed, if one did.
func (m *model) step(sc *scene, systems []*scopeSpec) (failed string) {
	m.tick++
	for _, st := range m.streams() {
		st.beginTick(m.tick)
	}
	defer func() {
		if r := recover(); r != nil && r != any(errPlanted) && r != any(errCycle) {
			panic(r)
		}
	}()
	for _, sys := range slices.SortedStableFunc(slices.Values(systems), func(a, b *scopeSpec) int { return a.Stage - b.Stage }) {
		a := &modelActor{m: m, spec: sys}
		if failed = sys.Name; m.tick%uint64(sys.Every) != 0 || sys.Conditional && !sc.condition(a, m.tick) {
			continue
		}
		for step, query := range sys.Steps {
			if query < 0 {
				sc.step(a, sys, step)
			} else {
				m.parallel(sc, sys, step)
			}
		}
		for _, st := range m.streams() {
			if _, ok := st.next[sys.Name]; ok {
				st.next[sys.Name] = len(st.log)
			}
		}
		m.apply()
	}
	return ""
}

func (m *model) parallel(sc *scene, sys *scopeSpec, step int) {
	q := &sys.Queries[sys.Steps[step]]
	var later []func()
	for n := range m.kinds {
		if slices.ContainsFunc(m.page(n), func(s slot) bool { return s.matches(q) }) {
			a := &modelActor{m: m, spec: sys, later: &later, page: uint64(n)}
			sc.page(a, sys, step, uint32(n), func(_ bool, visit visitor) { m.each(q, n*ecs.PageSize, (n+1)*ecs.PageSize, visit) })
		}
	}
	for _, do := range later {
		do()
	}
}
