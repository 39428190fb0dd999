package engine

import (
	"errors"
	"fmt"
	"slices"
)

// state says what a scope's handles may do now.
type state uint8

const (
	active   state = iota // anything
	parallel              // read, and queue changes through a Task
	behind                // the host only: anything, after CatchUp
	idle                  // nothing: another scope is running
)

// A Scope owns handles: it is the host or one system. The handles are its
// declared access, and work only while it runs.
type Scope struct {
	state state
	World *World
	Name  string // of the system; empty for the host
	// Exclusive is set if the scope spawns or despawns, which touches every store.
	Exclusive bool

	uses    map[any]bool // true for write access
	handles map[handleKey]*Handle

	readers  []*Reader
	sends    []*Stream
	edited   []*Store
	spawned  []ID
	despawns []ID
	parts    []*Store // scratch for Spawn
	layout   layout
}

// NewScope returns the scope of a new system.
func (w *World) NewScope(name string) *Scope {
	sc := &Scope{state: idle, World: w, Name: name, uses: map[any]bool{}, handles: map[handleKey]*Handle{}}
	w.scopes = append(w.scopes, sc)
	return sc
}

// IsHost reports whether the scope is the host's.
func (sc *Scope) IsHost() bool { return sc.Name == "" }

// Use declares access to a section, or to other data identified by key.
func (sc *Scope) Use(key any, write bool) {
	if !sc.IsHost() {
		sc.World.Declaring(fmt.Sprintf("a handle of system %q", sc.Name))
		sc.uses[key] = sc.uses[key] || write
	}
}

// UseEntities declares that the scope spawns or despawns.
func (sc *Scope) UseEntities() {
	sc.Use(sc, true)
	sc.Exclusive = true
}

// Conflicts reports whether two systems must not run side by side.
func (sc *Scope) Conflicts(other *Scope) bool {
	for key, write := range sc.uses {
		if theirs, ok := other.uses[key]; ok && (write || theirs) {
			return true
		}
	}
	return sc.Exclusive || other.Exclusive
}

// Active reports whether the scope is running, and not in a parallel loop.
func (sc *Scope) Active() bool { return sc.state == active || sc.state == behind }

// require panics unless the scope is active.
func (sc *Scope) require(what fmt.Stringer, id ID) {
	if sc.state != active {
		sc.activate(what, id)
	}
}

func (sc *Scope) activate(what fmt.Stringer, id ID) {
	if sc.state != behind {
		panic(sc.Refusal(what, id))
	}
	sc.catchUp()
}

// Running reports whether the scope is running.
func (sc *Scope) Running() bool { return sc.state != idle }

// Enter lets the scope's handles work.
func (sc *Scope) Enter() { sc.state = active }

// Leave undoes Enter.
func (sc *Scope) Leave() { sc.state = idle }

// deferred reports whether structural changes must wait in the queue.
func (sc *Scope) deferred() bool { return sc.Name != "" || sc.World.loops > 0 }

func (sc *Scope) beginLoop() {
	if sc.IsHost() {
		sc.World.loops++
	}
}

// endLoop applies the host's queued changes when its outermost loop ends.
func (sc *Scope) endLoop() {
	if w := sc.World; sc.IsHost() && w.loops > 0 {
		if w.loops--; w.loops == 0 {
			sc.Apply()
		}
	}
}

// Commit ends a system's run: it marks its events as read and applies what it
// queued. Nothing else may be running.
func (sc *Scope) Commit() {
	for _, r := range sc.readers {
		r.catchUp()
	}
	sc.Apply()
}

// Apply makes the queued changes: events, spawns, adds and removes, and last
// despawns.
func (sc *Scope) Apply() {
	w := sc.World
	for _, st := range sc.sends {
		st.publish()
	}
	for _, id := range sc.spawned {
		w.activate(id)
	}
	for _, s := range sc.edited {
		s.applyEdits()
	}
	if len(w.doomed) == 0 {
		w.doomed, sc.despawns = sc.despawns, w.doomed
	}
	w.doomed = append(w.doomed, sc.despawns...)
	sc.spawned, sc.edited, sc.despawns = sc.spawned[:0], sc.edited[:0], sc.despawns[:0]
	w.settle()
}

// Quiet returns an error if a system or a loop is under way.
func (w *World) Quiet() error {
	w.Host.CatchUp()
	switch {
	case !w.Host.Active():
		return errors.New("a system is running; call this between ticks")
	case w.loops > 0:
		return errors.New("a loop over a query is under way; call this after it")
	}
	return nil
}

// Ready returns an error unless the world is quiet and whole.
func (w *World) Ready() error {
	if w.Failed != nil {
		return fmt.Errorf("the world stopped part-way through a tick; restore a checkpoint or load a snapshot: %w", w.Failed)
	}
	return w.Quiet()
}

// CanStep is Ready, and also refuses to start a tick inside a trace's callback.
func (w *World) CanStep() error {
	if w.After != "" {
		return errors.New("a tick is being traced; call this after it")
	}
	return w.Ready()
}

// BeginTick advances the tick, drops old events and delivers due timers.
func (w *World) BeginTick() {
	w.Seal()
	w.Host.CatchUp()
	w.Tick++
	for _, st := range w.Streams {
		st.beginTick(w.Tick)
	}
}

// Abort discards whatever was queued when a panic struck, and hands the world
// back to the host.
func (w *World) Abort() {
	for _, sc := range w.scopes {
		sc.state = idle
		sc.spawned, sc.edited, sc.despawns = sc.spawned[:0], sc.edited[:0], sc.despawns[:0]
	}
	for _, s := range w.Stores {
		s.Shared, s.edits = false, s.edits[:0]
		s.queued.reset(s.Type)
	}
	for _, t := range w.tasks {
		t.reset()
	}
	w.After = ""
	w.doomed, w.refused, w.loops, w.Host.state = w.doomed[:0], nil, 0, active
	w.sweep()
}

// UseStream declares that the scope sends events.
func (sc *Scope) UseStream(st *Stream) {
	sc.Use(&st.Section, true)
	if !slices.Contains(sc.sends, st) {
		sc.sends = append(sc.sends, st)
	}
}
