package ecs

import (
	"errors"
	"iter"
	"unsafe"

	"example.com/reprise/internal/engine"
)

// RegisterEvent declares T as an event type. The rules for T and the name are
// those of [Register].
func RegisterEvent[T any](s Scope, name string) {
	s.scope().World.NewStream(name, typeOf[T](engine.Event, name))
}

// A Sender sends events of type T, now or at a later tick.
type Sender[T any] struct {
	scope  *engine.Scope
	stream *engine.Stream
	task   *engine.Task
}

// Send declares that s sends events of type T.
func Send[T any](s Scope) Sender[T] {
	st := section[T](s.scope(), engine.Event).Stream
	s.scope().UseStream(st)
	return Sender[T]{scope: s.scope(), stream: st}
}

// Send sends a deep copy of event. Later systems see it in this tick; earlier
// ones, and the sender, in the next.
func (s Sender[T]) Send(event T) { s.scope.Send(s.task, s.stream, engine.Borrow(&event)) }

// After sends a deep copy of event at the start of the tick that is delay ticks
// from now, delay being at least 1. Events due together arrive in the order in
// which their timers were set. A timer costs nothing while it waits.
func (s Sender[T]) After(delay int, event T) Timer {
	id := s.scope.After(s.task, s.stream, delay, engine.Borrow(&event))
	return Timer{id.Due, id.Serial}
}

// Cancel drops a timer that was set for events of type T. It does nothing if
// the timer is zero, delivered or cancelled.
func (s Sender[T]) Cancel(t Timer) {
	s.scope.Cancel(s.task, s.stream, engine.TimerID{Due: t.due, Serial: t.serial})
}

// In returns the Sender that a parallel loop uses. Events arrive in page order,
// whichever worker sent them.
func (s Sender[T]) In(p Page) Sender[T] {
	s.task = p.task(s.scope, &s.stream.Section)
	return s
}

// A Timer is the handle of an event to come. It may be stored in a component.
// The zero value is no timer.
type Timer struct{ due, serial uint64 }

// Due returns the tick at whose start the event is sent.
func (t Timer) Due() uint64 { return t.due }

// A Receiver reads events of type T.
//
// A system's Receiver holds everything sent since the system last ran, however
// long ago, so it sees each event exactly once. The host's Receiver holds the
// events of the latest tick.
type Receiver[T any] struct{ r *engine.Reader }

// Receive declares that s reads events of type T.
func Receive[T any](s Scope) Receiver[T] {
	return Receiver[T]{s.scope().Reader(section[T](s.scope(), engine.Event).Stream)}
}

// All yields the events in the order sent. Do not write to slices inside them.
func (r Receiver[T]) All() iter.Seq[T] {
	return func(yield func(T) bool) {
		first, n := r.r.Unread()
		for _, event := range unsafe.Slice((*T)(first), n) {
			if !yield(event) {
				return
			}
		}
	}
}

// Len returns the number of events that All yields.
func (r Receiver[T]) Len() int {
	_, n := r.r.Unread()
	return n
}

// A Change says that an entity gained or lost component T, by a spawn, an add,
// a remove or a despawn. Replacing a value is neither.
type Change[T any] struct {
	Entity Entity
	Added  bool
	Value  T // as it was when gained or lost
}

// Watch declares that system s reacts to gains and losses of component T. It
// sees each exactly once, in the order in which they were applied.
func Watch[T any](s Scope) Receiver[Change[T]] {
	sc := s.scope()
	if sc.IsHost() {
		panic(errors.New("ecs: Watch takes a system, since unread changes are state; a host finds changes by comparing checkpoints, with package snapshot"))
	}
	store := section[T](sc, engine.Component).Store
	sc.Use(&store.Section, false)
	if store.Changes == nil {
		store.Watch(typeOf[Change[T]](engine.Change, store.Name), func(dst unsafe.Pointer, id engine.ID, value unsafe.Pointer, added bool) {
			*(*Change[T])(dst) = Change[T]{entity(id), added, *(*T)(value)}
		})
	}
	return Receiver[Change[T]]{sc.Reader(store.Changes)}
}
