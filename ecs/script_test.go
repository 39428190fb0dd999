package ecs_test

import (
	"errors"
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"sync"

	"github.com/zeebo/xxh3"

	"example.com/reprise/ecs"
)

// A script is a random program. It runs on the model and on real worlds, and
// writes down everything that it sees.

// An actor is what a script can do in one scope. Values come back encoded.
type actor interface {
	spawn(values []value, prefab bool) ecs.Entity
	spawnAll(n int, values []value) []ecs.Entity
	clone(e ecs.Entity) ecs.Entity
	despawn(e ecs.Entity)
	despawnAll(query int)
	add(e ecs.Entity, v value)
	addAll(query int, v value)
	remove(e ecs.Entity, shape int)
	removeAll(query, shape int)
	get(e ecs.Entity, shape int) (string, bool)
	set(e ecs.Entity, v value) bool
	alive(e ecs.Entity) (alive bool, total int)
	count(query int) (n int, first ecs.Entity)
	loop(query int, bySpan bool, visit visitor)
	sources(shape int, target ecs.Entity) []ecs.Entity
	resource(shape int) string
	setResource(v value)
	send(v value)
	after(delay int, v value) timerID
	cancel(shape int, id timerID)
	events(shape int) []string
	changes(shape int) []string
}

// A visitor gets a row: get and set work on the query's columns.
type visitor func(e ecs.Entity, get func(shape int) (string, bool), set func(v value)) bool

type timerID struct{ due, serial uint64 }

type access int

const (
	none access = iota
	reads
	writes
)

// scopeSpec is the declared access and the steps of a system, or of the host.
type scopeSpec struct {
	Name              string
	Stage, Every      int
	Conditional       bool
	Spawns            bool
	Stores, Resources [shapeCount]access
	Sends, Receives   [shapeCount]bool
	Watches           [shapeCount]bool
	Queries           []querySpec
	Steps             []int // the query of a parallel loop, or -1 for a plain step
}

type querySpec struct {
	Roles [shapeCount]role
	Write [shapeCount]bool
}

type role int

const (
	unlisted role = iota
	with
	without
	anyWith
	required // from here on, the query has a column
	optional
	anyColumn
)

func (q *querySpec) column(shape int) bool { return q.Roles[shape] >= required }

// A scene is what the scripts of one step share.
type scene struct {
	seed     uint64
	bare     bool         // links have no target
	entities []ecs.Entity // living, dead and never born
	timers   [shapeCount][]timerID

	mu   sync.Mutex
	seen map[string][]string
}

var errPlanted = errors.New("planted")

type script struct {
	*rand.Rand
	actor
	scene  *scene
	spec   *scopeSpec
	shared *querySpec // of the parallel loop, if this is one page of it
	depth  int
	made   []ecs.Entity
	timers [shapeCount][]timerID
	seen   []string
}

// play runs fn as the script of one step of a scope, or of one page of it.
func (sc *scene) play(a actor, spec *scopeSpec, step int, page uint32, fn func(s *script)) {
	key := fmt.Sprintf("%s step %d page %d", spec.Name, step, page)
	s := &script{Rand: rand.New(rand.NewPCG(sc.seed, xxh3.HashString(key))), actor: a, scene: sc, spec: spec}
	defer func() {
		sc.mu.Lock()
		defer sc.mu.Unlock()
		sc.seen[key] = s.seen
	}()
	fn(s)
}

func (sc *scene) condition(a actor, tick uint64) bool {
	n, _ := a.count(0)
	return (tick+uint64(n))%3 != 0
}

func (sc *scene) step(a actor, spec *scopeSpec, step int) {
	sc.play(a, spec, step, 0, func(s *script) {
		for shape := range shapeCount {
			if spec.Receives[shape] {
				s.see("events", shape, digest(s.events(shape)))
			}
			if spec.Watches[shape] {
				s.see("changes", shape, digest(s.changes(shape)))
			}
		}
		for range s.IntN(24) {
			s.guarded()
		}
	})
}

func (sc *scene) page(a actor, spec *scopeSpec, step int, page uint32, loop func(bySpan bool, visit visitor)) {
	sc.play(a, spec, step, page, func(s *script) {
		s.shared = &spec.Queries[spec.Steps[step]]
		s.walk(s.shared, 1<<30, loop)
	})
}

func digest(values []string) string {
	return fmt.Sprintf("%d:%x", len(values), xxh3.HashString(strings.Join(values, "|")))
}

func (s *script) see(what ...any) { s.seen = append(s.seen, fmt.Sprintln(what...)) }

// guarded lets the host go on after a cycle is refused.
func (s *script) guarded() {
	if s.spec.Name == "" {
		defer func() {
			if r := recover(); r != nil {
				if !strings.Contains(fmt.Sprint(r), "cycle") {
					panic(r)
				}
				s.see("cycle")
			}
		}()
	}
	s.act(s.entity())
}

func (s *script) entity() ecs.Entity {
	if len(s.made) > 0 && s.IntN(3) == 0 {
		return s.made[s.IntN(len(s.made))]
	}
	return s.scene.entities[s.IntN(len(s.scene.entities))]
}

func (s *script) value(shape int) value {
	if s.scene.bare {
		return value{shape: shape, n: uint8(s.IntN(256))}
	}
	return value{shape, uint8(s.IntN(256)), s.entity()}
}

// values mostly picks from a few kinds, so that entities share pages.
func (s *script) values() (values []value) {
	kinds := [][]int{{isPoint}, {isPoint, isPadded}, {isBag, isPoint, isMarked}, {isChildOf, isPoint}, {isPadded, isPoint, isPadded}}
	list := kinds[s.IntN(len(kinds))]
	if s.IntN(24) == 0 {
		list = s.Perm(shapeCount)[:s.IntN(5)]
	}
	for _, shape := range list {
		values = append(values, s.value(shape))
	}
	return values
}

func (s *script) keep(made ...ecs.Entity) {
	if s.made = append(s.made, made...); s.shared == nil { // stand-ins have no stated value
		s.see("made", len(made), xxh3.HashString(fmt.Sprint(made)), made[0])
	}
}

// act does one random thing to e, if the scope may.
func (s *script) act(e ecs.Entity) {
	spec, serial := s.spec, s.shared == nil
	shape, query, other := s.IntN(shapeCount), s.IntN(len(spec.Queries)), loose[s.IntN(len(loose))]
	canRead := spec.Stores[shape] != none && (serial || !s.shared.Write[shape])
	canWrite := spec.Stores[shape] == writes
	rare := s.depth == 0 && s.IntN(4) == 0 || s.IntN(200) == 0
	switch op := s.IntN(40); {
	case op < 4 && spec.Spawns:
		s.keep(s.spawn(s.values(), s.IntN(3) == 0))
	case op == 4 && spec.Spawns && rare:
		s.keep(s.spawnAll(1+s.IntN(200), s.values())...)
	case op == 5 && spec.Spawns:
		s.keep(s.clone(e))
	case op >= 6 && op < 9 && spec.Spawns:
		s.despawn(e)
	case op == 9 && spec.Spawns && rare && s.IntN(3) == 0:
		s.despawnAll(query)
	case op >= 10 && op < 18 && canWrite:
		s.add(e, s.value(shape))
	case op >= 18 && op < 21 && canWrite:
		s.remove(e, shape)
	case op == 21 && canWrite && rare:
		s.addAll(query, s.value(shape))
	case op == 22 && canWrite && rare:
		s.removeAll(query, shape)
	case op >= 23 && op < 25 && canWrite && serial && !isLink(shape):
		s.see("set", e, s.set(e, s.value(shape)))
	case op == 25 && rare:
		n, first := s.count(query)
		s.see("count", query, n, first)
	case op >= 26 && op < 29 && s.depth < 2 && s.mayLoop(&spec.Queries[query]):
		limit := 1 << 30
		if s.depth > 0 || s.IntN(4) == 0 {
			limit = 1 + s.IntN(20)
		}
		s.walk(&spec.Queries[query], limit, func(bySpan bool, visit visitor) { s.loop(query, bySpan, visit) })
	case op >= 29 && op < 31 && canRead && isLink(shape):
		s.see("sources", shape, e, s.sources(shape, e))
	case op == 31 && spec.Resources[other] != none:
		s.see("resource", other, []byte(s.resource(other)))
	case op == 32 && spec.Resources[other] == writes && serial:
		s.setResource(s.value(other))
	case op >= 33 && op < 35 && spec.Sends[other]:
		s.send(s.value(other))
	case op >= 35 && op < 37 && spec.Sends[other]:
		id := s.after(1+s.IntN(5), s.value(other))
		s.timers[other] = append(s.timers[other], id)
		s.see("timer", id)
	case op == 37 && spec.Sends[other]:
		timers := slices.Concat(s.scene.timers[other], s.timers[other], []timerID{{}})
		s.cancel(other, timers[s.IntN(len(timers))])
	case op == 38 && spec.Name != "" && rare && s.IntN(8) == 0:
		panic(errPlanted)
	case canRead:
		v, ok := s.get(e, shape)
		s.see("get", e, shape, []byte(v), ok)
	default:
		alive, total := s.alive(e)
		s.see("alive", alive, total)
	}
}

func (s *script) mayLoop(q *querySpec) bool {
	for shape := range shapeCount {
		if s.shared != nil && q.column(shape) && (q.Write[shape] || s.shared.Write[shape]) {
			return false
		}
	}
	return true
}

// walk reads every column of up to limit rows, writes some, and acts on a few.
func (s *script) walk(q *querySpec, limit int, loop func(bySpan bool, visit visitor)) {
	s.depth++
	defer func() { s.depth-- }()
	var rows []byte
	n, busy := 0, 4+s.IntN(100)
	loop(s.IntN(2) == 0, func(e ecs.Entity, get func(int) (string, bool), set func(value)) bool {
		rows = appendEntity(rows, e)
		for shape := range shapeCount {
			if q.column(shape) {
				v, ok := get(shape)
				rows = append(appendBool(rows, ok), v...)
				if ok && q.Write[shape] && s.IntN(8) == 0 {
					set(s.value(shape))
				}
			}
		}
		if n++; n < 4 || s.IntN(busy) == 0 {
			s.act(e)
			s.act(s.entity())
		}
		return n < limit
	})
	s.see("rows", n, xxh3.Hash(rows))
}
