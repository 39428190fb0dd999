package netplay

import (
	"fmt"
	"reflect"
	"slices"
	"unsafe"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/codec"
)

// A Status says how sure a client is of an event.
type Status int

// A predicted event is reported once more, as confirmed or cancelled. One that
// nobody foresaw is reported once, as confirmed.
const (
	Predicted Status = iota + 1
	Confirmed
	Cancelled
)

// String returns "predicted", "confirmed" or "cancelled".
func (s Status) String() string {
	if s < Predicted || s > Cancelled {
		return fmt.Sprintf("Status(%d)", int(s))
	}
	return [...]string{Predicted: "predicted", Confirmed: "confirmed", Cancelled: "cancelled"}[s]
}

// An Event is a report of one of the simulation's events.
type Event[T any] struct {
	Tick   uint64
	Value  T
	Status Status
	// First marks the first report of the event, however often its tick is run.
	// Play a sound on First; award a medal on Confirmed.
	First bool
}

// OnEvent makes c.Update end with a call of fn for each new report of an event of
// type T, which the definition must have registered. Two events are the same if
// their ticks and values are. The events of ticks that a snapshot skips are lost.
func OnEvent[T, I any](c *Client[I], fn func(Event[T])) {
	events := ecs.Receive[T](c.Instance())
	t, _ := codec.Of(reflect.TypeFor[T]()) // it is registered, so it has an encoding
	c.watchers = append(c.watchers, &watch[T]{events: events, codec: t, fn: fn})
}

type watcher interface {
	step(tick uint64, final bool)
	confirm(tick uint64)
	cancel()
	deliver()
}

type watch[T any] struct {
	events  ecs.Receiver[T]
	codec   *codec.Type
	fn      func(Event[T])
	open    []*openTick[T] // the unconfirmed ticks that have had events, in order
	reports []Event[T]
	scratch []byte
}

type openTick[T any] struct {
	tick   uint64
	events []sighting[T]
	byKey  map[string][]int // the events with an encoding
}

type sighting[T any] struct {
	value     T
	current   bool // the latest run of the tick had it
	predicted bool
}

func (w *watch[T]) step(tick uint64, final bool) {
	i := slices.IndexFunc(w.open, func(o *openTick[T]) bool { return o.tick >= tick })
	if i < 0 {
		i = len(w.open)
	}
	if i == len(w.open) || w.open[i].tick != tick {
		if w.events.Len() == 0 {
			return
		}
		w.open = slices.Insert(w.open, i, &openTick[T]{tick: tick, byKey: map[string][]int{}})
	}
	o := w.open[i]
	for i := range o.events {
		o.events[i].current = false
	}
	for value := range w.events.All() {
		p := unsafe.Pointer(&value)
		w.scratch = w.codec.Append(w.scratch[:0], p, 1)
		equal := o.byKey[string(w.scratch)]
		if i := slices.IndexFunc(equal, func(i int) bool { return !o.events[i].current }); i >= 0 {
			o.events[equal[i]].current = true
			continue
		}
		w.codec.Copy(p, p, 1) // the world will reuse what it refers to
		o.byKey[string(w.scratch)] = append(equal, len(o.events))
		o.events = append(o.events, sighting[T]{value, true, !final})
		if !final {
			w.reports = append(w.reports, Event[T]{tick, value, Predicted, true})
		}
	}
}

func (w *watch[T]) confirm(tick uint64) {
	if len(w.open) == 0 || w.open[0].tick != tick {
		return
	}
	for _, e := range w.open[0].events {
		status := Cancelled
		if e.current {
			status = Confirmed
		}
		w.reports = append(w.reports, Event[T]{tick, e.value, status, !e.predicted})
	}
	w.open = slices.Delete(w.open, 0, 1)
}

func (w *watch[T]) cancel() {
	for _, o := range w.open {
		for _, e := range o.events {
			if e.predicted {
				w.reports = append(w.reports, Event[T]{o.tick, e.value, Cancelled, false})
			}
		}
	}
	w.open = nil
}

func (w *watch[T]) deliver() {
	for _, e := range w.reports {
		w.fn(e)
	}
	clear(w.reports)
	w.reports = w.reports[:0]
}
