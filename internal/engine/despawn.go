package engine

import "slices"

// Despawn ends id, now or when the scope ends.
func (sc *Scope) Despawn(t *Task, id ID) {
	w := sc.World
	switch {
	case t != nil:
		t.log(opDespawn, nil, id, nil)
	case sc.state != active && sc.state != behind:
		panic(sc.Refusal(Spawning{}, id))
	case sc.deferred():
		sc.despawns = append(sc.despawns, id)
	case sc.state == active && w.observed():
		w.doomed = append(w.doomed, id)
		w.settle()
	case w.Alive(id):
		// The values go when the host next looks, so that a run of despawns
		// changes each page once.
		w.kill(id)
		if w.fallen = (ID{}); sc.state == active {
			w.fallen, sc.state = id, behind
		}
	}
}

// CatchUp removes the values of the entities that the host has despawned. All
// that reads stores on the host's behalf calls it first.
func (sc *Scope) CatchUp() {
	if sc.state == behind {
		sc.catchUp()
	}
}

func (sc *Scope) catchUp() {
	w := sc.World
	if sc.state = active; w.fallen != (ID{}) {
		tenants := w.blocks[w.fallen.page()].tenants
		for i := len(tenants) - 1; i >= 0; i-- { // backwards, as remove may drop a tenant
			tenants[i].remove(w.fallen)
		}
	}
	w.sweep()
}

// observed reports whether a despawn can have consequences for others.
func (w *World) observed() bool {
	for _, r := range w.relations {
		if r.store.Len > 0 {
			return true
		}
	}
	return w.watched > 0
}

// settle finishes a round of changes: it despawns the doomed, and only then,
// with the world whole, reports a link that was refused.
func (w *World) settle() {
	if len(w.doomed) > 0 {
		w.bury()
	}
	if err := w.refused; err != nil {
		w.refused = nil
		panic(err)
	}
}

// bury despawns the doomed in order, and after them those that die with them.
// The list is its own work queue, so a chain of any depth needs no stack.
func (w *World) bury() {
	if w.observed() {
		for i := 0; i < len(w.doomed); i++ {
			if id := w.doomed[i]; w.Alive(id) {
				w.notify(id)
				w.kill(id)
			}
		}
	} else {
		w.killAll(w.doomed)
	}
	w.doomed = w.doomed[:0]
	w.sweep()
}

func (w *World) notify(id ID) {
	tenants := w.blocks[id.page()].tenants
	for i := len(tenants) - 1; i >= 0; i-- {
		if s := tenants[i]; s.observed() {
			s.remove(id)
		}
	}
	for _, r := range w.relations {
		r.targetDied(id)
	}
}

// sweep frees the slots of despawned entities and removes their values, in one
// pass per page.
func (w *World) sweep() {
	slices.Sort(w.graves) // so that each worker meets the same pages as in other loops
	if w.fallen == (ID{}) {
		w.eachPage(len(w.graves), w.merger.sweepPage)
	}
	for _, n := range w.graves {
		b := w.blocks[n]
		for k := len(b.tenants) - 1; k >= 0; k-- { // backwards, as account may drop a tenant
			b.tenants[k].account(n)
		}
		b.stamp = stamp{}
		w.recount(n)
	}
	if len(w.graves) > 1 {
		for _, s := range w.Stores {
			s.tidy()
		}
	}
	w.graves, w.fallen = w.graves[:0], ID{}
}

func (w *World) sweepPage(n uint32) {
	b := w.blocks[n]
	var dead Mask
	for k := range dead {
		dead[k] = ^b.Alive[k]
	}
	for _, s := range b.tenants {
		s.cut(s.Pages[n], &dead)
	}
}
