package ecs_test

import "example.com/reprise/ecs"

// A modelActor runs a script on the model.
type modelActor struct {
	m    *model
	spec *scopeSpec

	// One page of a parallel loop puts its changes off until the loop's end.
	later    *[]func()
	page     uint64
	standIns int
	real     []ecs.Entity // by stand-in
	timers   uint64
}

func (a *modelActor) do(change func()) {
	if a.later != nil {
		*a.later = append(*a.later, change)
		return
	}
	change()
	a.settle()
}

func (a *modelActor) settle() {
	if a.spec.Name == "" && a.m.queue.loops == 0 {
		a.m.apply()
	}
}

func (a *modelActor) resolve(e ecs.Entity) ecs.Entity {
	if i := int(e.Index()); e == entityOf(i, 0) && i >= 1 && i <= len(a.real) {
		return a.real[i-1]
	}
	return e
}

func (a *modelActor) edit(e ecs.Entity, v value) edit {
	v.target = a.resolve(v.target)
	return edit{entity: a.resolve(e), shape: v.shape, value: v.encoded()}
}

func (a *modelActor) create(spawn func() ecs.Entity) (e ecs.Entity) {
	if a.later == nil {
		a.do(func() { e = spawn() })
		return e
	}
	a.do(func() { a.real = append(a.real, spawn()) })
	a.standIns++
	return entityOf(a.standIns, 0)
}

func (a *modelActor) spawn(values []value, _ bool) ecs.Entity {
	return a.create(func() ecs.Entity {
		var parts []edit
		for _, v := range values {
			parts = append(parts, a.edit(ecs.Entity{}, v))
		}
		return a.m.spawn(parts)
	})
}

func (a *modelActor) spawnAll(n int, values []value) (made []ecs.Entity) {
	for range n {
		made = append(made, a.spawn(values, false))
	}
	return made
}

func (a *modelActor) clone(e ecs.Entity) ecs.Entity {
	if a.m.find(e) == nil {
		return ecs.Entity{}
	}
	return a.create(func() ecs.Entity { return a.m.clone(e) })
}

func (a *modelActor) despawn(e ecs.Entity) {
	a.do(func() { a.m.queue.doomed = append(a.m.queue.doomed, a.resolve(e)) })
}

func (a *modelActor) add(e ecs.Entity, v value) { a.do(func() { a.m.edit(a.edit(e, v)) }) }

func (a *modelActor) remove(e ecs.Entity, shape int) {
	a.do(func() { a.m.edit(edit{entity: a.resolve(e), shape: shape, remove: true}) })
}

func (a *modelActor) loop(query int, _ bool, visit visitor) {
	a.m.queue.loops++
	a.m.each(&a.spec.Queries[query], 0, len(a.m.slots), visit)
	a.m.queue.loops--
	a.settle()
}

func (a *modelActor) all(query int, fn func(e ecs.Entity)) {
	a.loop(query, false, func(e ecs.Entity, _ func(int) (string, bool), _ func(value)) bool {
		fn(e)
		return true
	})
}

func (a *modelActor) despawnAll(query int) { a.all(query, a.despawn) }

func (a *modelActor) addAll(query int, v value) { a.all(query, func(e ecs.Entity) { a.add(e, v) }) }

func (a *modelActor) removeAll(query, shape int) {
	a.all(query, func(e ecs.Entity) { a.remove(e, shape) })
}

func (a *modelActor) count(query int) (n int, first ecs.Entity) {
	a.all(query, func(e ecs.Entity) {
		if n++; n == 1 {
			first = e
		}
	})
	return n, first
}

func (a *modelActor) get(e ecs.Entity, shape int) (string, bool) {
	if s := a.m.find(e); s != nil {
		return s.values[shape], s.has[shape]
	}
	return "", false
}

func (a *modelActor) set(e ecs.Entity, v value) bool {
	_, ok := a.get(e, v.shape)
	if ok {
		a.m.find(e).values[v.shape] = v.encoded()
	}
	return ok
}

func (a *modelActor) alive(e ecs.Entity) (bool, int) { return a.m.find(e) != nil, a.m.living }

func (a *modelActor) sources(shape int, target ecs.Entity) []ecs.Entity {
	return a.m.sources(shape)[target]
}

func (a *modelActor) resource(shape int) string { return a.m.resources[shape] }

func (a *modelActor) setResource(v value) { a.m.resources[v.shape] = v.encoded() }

func (a *modelActor) send(v value) {
	list := &a.m.queue.sent[v.shape]
	if a.spec.Name == "" {
		list = &a.m.events[v.shape].log
	}
	a.do(func() { *list = append(*list, v.encoded()) })
}

func (a *modelActor) after(delay int, v value) timerID {
	st := &a.m.events[v.shape]
	id := timerID{a.m.tick + uint64(delay), st.serial + 1}
	if a.later != nil {
		a.timers++
		id.serial = st.serial + a.page<<16 + a.timers
	}
	a.do(func() { st.timers[id], st.serial = v.encoded(), id.serial })
	return id
}

func (a *modelActor) cancel(shape int, id timerID) {
	a.do(func() { delete(a.m.events[shape].timers, id) })
}

func (a *modelActor) events(shape int) []string {
	st := &a.m.events[shape]
	if a.spec.Name == "" {
		return st.log[st.fresh:]
	}
	return st.log[st.next[a.spec.Name]:]
}

func (a *modelActor) changes(shape int) []string {
	st := &a.m.changes[shape]
	return st.log[st.next[a.spec.Name]:]
}
