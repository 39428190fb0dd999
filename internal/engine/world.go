package engine

import (
	"cmp"
	"errors"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"unicode"
	"unicode/utf8"
	"unsafe"

	"github.com/zeebo/xxh3"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/pool"
)

// Limits on what a world may declare.
const (
	MaxSections = 4096 // components, resources, event types and watched components together
	MaxName     = 128  // bytes
)

// A Class says what a section of the state holds. The numbers are part of the
// hash and file formats.
type Class uint8

// The classes, in the order in which they are hashed.
const (
	Allocator Class = iota
	Component
	Resource
	Event
	Change // the gains and losses of a watched component
)

func (c Class) String() string {
	return [...]string{"allocator", "component", "resource", "event", "changes of"}[c]
}

// A Section is a named part of the state: what stores and streams have in common.
type Section struct {
	Class Class
	Name  string
	Type  *Type

	Store  *Store // one of these two is the section's owner
	Stream *Stream

	number int // in order of registration
	digest Hash
	summed bool // digest is current, unless a page says otherwise
}

func (s *Section) String() string { return fmt.Sprintf("%v %q", s.Class, s.Name) }

// Meta says which simulation a world belongs to.
type Meta struct {
	Name         string
	Version      int
	Rate         int
	Params       []byte // encoded
	ParamsSchema *codec.Schema
}

// A World is all of a simulation's state.
type World struct {
	allocator
	Tick uint64
	Seed uint64
	Meta Meta
	// Failed is the error that left the world part-way through a tick.
	// Restore clears it.
	Failed error
	// After names the system that has just ended, while a trace reports it.
	After string
	// Epoch counts restores, so that derived data can tell when it is stale.
	Epoch uint64

	Host     *Scope
	Pool     *pool.Pool
	Stores   []*Store // components and resources, in order of registration
	Streams  []*Stream
	Sections []*Section // by class, then name
	Prefab   any        // a value of the slice type that Spawn flattens

	scopes    []*Scope
	relations []*Relation
	watched   int
	types     typeTable
	sealed    bool
	loops     int // host query loops under way
	versions  uint64

	tasks   []*Task // one per worker
	merger  merger
	doomed  []ID
	fallen  ID // the only unswept entity, if the host has despawned just one
	refused error
	hasher  hasher
	spares  []*SavedBlock
}

// NewWorld returns an empty world with one worker.
func NewWorld(seed uint64) *World {
	w := &World{Seed: seed}
	w.kinds = map[uint64]*kind{}
	w.MaxPages = MaxEntities / PageSize
	w.Host = w.NewScope("")
	w.Host.state = active
	w.hasher.init(w)
	w.merger.init(w)
	w.SetWorkers(1)
	return w
}

// SetWorkers replaces the world's pool.
func (w *World) SetWorkers(n int) {
	w.Pool = pool.New(n)
	w.hasher.scratch = make([]hashScratch, n)
	w.tasks = make([]*Task, n)
	for i := range w.tasks {
		w.tasks[i] = new(Task)
	}
}

// Seal ends the declaring of state.
func (w *World) Seal() { w.sealed = true }

// Declaring panics if the world is sealed. what names the thing being declared.
func (w *World) Declaring(what string) {
	if w.sealed {
		panic(fmt.Errorf("ecs: %s is declared after set-up; declare it in the definition's Declare function, outside Run, Parallel and Populate", what))
	}
}

// CheckName says what is wrong with the name of a section, system or metric.
func CheckName(name string) error {
	switch {
	case name == "":
		return errors.New("the name is empty")
	case len(name) > MaxName:
		return fmt.Errorf("the name has %d bytes; the limit is %d", len(name), MaxName)
	case !utf8.ValidString(name) || strings.ContainsFunc(name, unicode.IsControl):
		return errors.New("the name must be UTF-8 without control characters")
	}
	return nil
}

// Section returns the section with that class and name, or nil.
func (w *World) Section(class Class, name string) *Section {
	if i, ok := w.search(class, name); ok {
		return w.Sections[i]
	}
	return nil
}

func (w *World) search(class Class, name string) (int, bool) {
	return slices.BinarySearchFunc(w.Sections, name, func(s *Section, name string) int {
		return cmp.Or(cmp.Compare(s.Class, class), strings.Compare(s.Name, name))
	})
}

// SectionOf returns the section of that class whose values have type t, or nil.
func (w *World) SectionOf(class Class, t reflect.Type) *Section {
	for _, s := range w.Sections {
		if s.Class == class && s.Type.Go == t {
			return s
		}
	}
	return nil
}

func (w *World) register(s *Section) {
	w.Declaring(s.String())
	i, taken := w.search(s.Class, s.Name)
	err := CheckName(s.Name)
	switch other := w.SectionOf(s.Class, s.Type.Go); {
	case taken:
		err = errors.New("the name is taken; choose another")
	case other != nil:
		err = fmt.Errorf("type %v is already %v; give each its own Go type", s.Type.Go, other)
	case len(w.Sections) == MaxSections:
		err = fmt.Errorf("a world has at most %d components, resources and event types", MaxSections)
	}
	if err != nil {
		panic(fmt.Errorf("ecs: %v: %w", s, err))
	}
	s.number = len(w.Sections)
	w.Sections = slices.Insert(w.Sections, i, s)
}

// NewStore registers a component, or a resource with its zero value.
func (w *World) NewStore(class Class, name string, t *Type) *Store {
	s := &Store{world: w, id: len(w.Stores), kind: xxh3.HashString(name), heap: heap{typ: t}}
	s.Section = Section{Class: class, Name: name, Type: t, Store: s}
	w.register(&s.Section)
	w.Stores = append(w.Stores, s)
	if class == Resource {
		s.place(ID{})
	} else {
		w.types.add(s)
	}
	return s
}

// A typeTable finds a component's store from a boxed value. Spawn does that for
// every value, and a Go map would double its cost.
type typeTable struct {
	entries []typeEntry // open addressing, at most a quarter full
	n       int
}

type typeEntry struct {
	word  unsafe.Pointer
	store *Store
}

func (t *typeTable) find(word unsafe.Pointer) *typeEntry {
	for i := uint32(uintptr(word)) * 0x9e3779b1 >> 16; ; i++ {
		if e := &t.entries[int(i)&(len(t.entries)-1)]; e.word == word || e.word == nil {
			return e
		}
	}
}

func (t *typeTable) add(s *Store) {
	if t.n++; t.n*4 > len(t.entries) {
		old := t.entries
		t.entries = make([]typeEntry, max(32, 2*len(old)))
		for _, e := range old {
			if e.word != nil {
				*t.find(e.word) = e
			}
		}
	}
	*t.find(s.Type.word) = typeEntry{s.Type.word, s}
}
