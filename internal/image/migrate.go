package image

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"unsafe"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
)

// A Migration takes saves of earlier versions to Version.
type Migration struct {
	Version int
	Steps   []Step
}

// A TargetKind is the sort of thing that a step acts on.
type TargetKind uint8

// The kinds of target. A component's steps also act on its watched changes.
const (
	Component TargetKind = iota + 1
	Resource
	Event
	System
	Params
)

func targetOf(c engine.Class) TargetKind {
	return [...]TargetKind{engine.Component: Component, engine.Resource: Resource, engine.Event: Event, engine.Change: Component}[c]
}

// A Target is what a step acts on.
type Target struct {
	Kind TargetKind
	Name string
}

// An Op is what a step does.
type Op uint8

// The ops.
const (
	Rename Op = iota + 1
	Drop
	RenameField
	DropField
	Convert
)

// ErrMigrate ends the advice, after a semicolon, of an error that a migration would cure.
var ErrMigrate = errors.New("in a migration")

// A Step is one change within a migration.
type Step struct {
	Op       Op
	Target   Target
	Path     string // of a field
	To       string // a new name
	Old, New *codec.Schema
	Func     Stage // from Old to New
	Err      error // why the step could not be made
}

// A Stage appends the new form of the value at the start of src.
type Stage func(dst, src []byte) (out, rest []byte, err error)

func (s *Step) check() error {
	switch kind := s.Target.Kind; {
	case s.Err != nil:
		return s.Err
	case s.Op == 0 || kind == 0:
		return errors.New("the step or its target is the zero value")
	case kind == System && s.Op > Drop:
		return errors.New("a system can only be renamed or dropped")
	case kind == Params && s.Op == Rename:
		return errors.New("the parameters have no name to change; use RenameField")
	case s.Op == Rename:
		return engine.CheckName(s.To)
	case (s.Op == RenameField || s.Op == DropField) && (s.Path == "" || strings.HasSuffix(s.Path, "]")):
		return fmt.Errorf("the path %q must end in the name of a field", s.Path)
	case s.Op == RenameField && (s.To == "" || strings.ContainsAny(s.To, ".[]")):
		return fmt.Errorf("%q must be the name of a field, without a path", s.To)
	}
	return nil
}

// Steps checks all the migrations, and returns the steps that take a save from
// one version to another.
func Steps(migrations []Migration, from, to int) ([]Step, error) {
	var steps []Step
	last := 0
	for _, m := range slices.SortedStableFunc(slices.Values(migrations), func(a, b Migration) int { return cmp.Compare(a.Version, b.Version) }) {
		if m.Version < 1 || m.Version > to {
			return nil, fmt.Errorf("a migration leads to version %d, which is not from 1 to the definition's Version, %d", m.Version, to)
		}
		if m.Version == last {
			return nil, fmt.Errorf("two migrations lead to version %d; join them", m.Version)
		}
		for i := range m.Steps {
			if err := m.Steps[i].check(); err != nil {
				return nil, fmt.Errorf("migration to version %d, step %d: %w", m.Version, i+1, err)
			}
		}
		if last = m.Version; m.Version > from {
			steps = append(steps, m.Steps...)
		}
	}
	return steps, nil
}

// rename returns what the steps call t in the end, unless they drop it.
func rename(steps []Step, t Target) (name string, kept bool) {
	for _, s := range steps {
		if s.Target == t && s.Op == Drop {
			return "", false
		}
		if s.Target == t && s.Op == Rename {
			t.Name = s.To
		}
	}
	return t.Name, true
}

// maxGrown bounds how many values of no size a pipeline may give a size, as no
// bytes of the file stand behind their count.
const maxGrown = 1 << 20

// A pipeline takes saved values through the steps to the present type.
type pipeline struct {
	schema *codec.Schema // after the steps so far; build leaves it as it was before the last stage
	prefix int           // bytes before each value that carry over
	stages []Stage
	out    []byte
	temp   [2][]byte
}

// build plans the way. A step on a field that is not there does nothing, since
// the field may have been added after the save was made.
func (p *pipeline) build(steps []Step, t Target, want *codec.Schema) (err error) {
	for _, s := range steps {
		if s.Target != t {
			continue
		}
		switch s.Op {
		case Rename:
			t.Name = s.To
		case RenameField, DropField:
			err = p.editField(s)
		case Convert:
			err = p.adapt(s.Old, codec.Rules{})
			p.stages, p.schema = append(p.stages, s.Func), s.New
		}
		if err != nil {
			return err
		}
	}
	return p.adapt(want, codec.Rules{})
}

func (p *pipeline) adapt(to *codec.Schema, rules codec.Rules) error {
	c, err := codec.NewConverter(p.schema, to, rules)
	if err != nil {
		return advise(err)
	}
	if !c.Identity() {
		p.stages = append(p.stages, func(dst, src []byte) ([]byte, []byte, error) {
			out, rest, err := c.Convert(dst, src, 1)
			return out, rest, advise(err)
		})
	}
	return nil
}

func advise(err error) error {
	if _, ok := errors.AsType[*codec.MismatchError](err); ok {
		return fmt.Errorf("%w; rename, drop or convert it %w", err, ErrMigrate)
	}
	return err
}

func (p *pipeline) editField(step Step) error {
	edited, err := rebuild(p.schema)
	if err != nil {
		return err
	}
	owner, i := findField(edited, step.Path)
	switch {
	case owner == nil:
		return nil
	case step.Op == DropField:
		owner.Fields = slices.Delete(owner.Fields, i, i+1)
	case fieldIndex(owner, step.To) >= 0:
		return fmt.Errorf("field %s cannot be renamed to %s, which is taken; rename or drop that first", step.Path, step.To)
	default:
		owner.Fields[i].Name = step.To
	}
	if edited, err = rebuild(edited); err != nil {
		return fmt.Errorf("field %s: %w", step.Path, err)
	}
	if step.Op == DropField {
		err = p.adapt(edited, codec.Rules{Drop: []string{step.Path}})
	}
	p.schema = edited
	return err
}

// rebuild returns a checked copy of s, with sizes worked out afresh.
func rebuild(s *codec.Schema) (*codec.Schema, error) {
	b, err := s.AppendBinary(nil)
	if err == nil {
		s, _, err = codec.ParseSchema(b)
	}
	return s, err
}

// findField returns the struct that has the field at path, or nil.
func findField(s *codec.Schema, path string) (owner *codec.Schema, i int) {
	for s != nil {
		if rest, ok := strings.CutPrefix(path, "[]"); ok {
			s, path = s.Elem, rest
		} else if rest, ok := strings.CutPrefix(path, "[key]"); ok {
			s, path = s.Key, rest
		} else {
			path = strings.TrimPrefix(path, ".")
			end := strings.IndexAny(path, ".[")
			if end < 0 {
				end = len(path)
			}
			if i = fieldIndex(s, path[:end]); i < 0 {
				break
			} else if end == len(path) {
				return s, i
			}
			s, path = s.Fields[i].Schema, path[end:]
		}
	}
	return nil, 0
}

func fieldIndex(s *codec.Schema, name string) int {
	return slices.IndexFunc(s.Fields, func(f codec.Field) bool { return f.Name == name })
}

// run converts n values. The result is good until the next call. With an error,
// at is the value that caused it.
func (p *pipeline) run(src []byte, n int) (out []byte, at int, err error) {
	if len(p.stages) == 0 {
		return src, 0, nil
	}
	if len(src) == 0 && n > maxGrown {
		return nil, 0, fmt.Errorf("%d empty values would be given fields; the limit is %d", n, maxGrown)
	}
	p.out = p.out[:0]
	for at = range n {
		if len(src) < p.prefix {
			return nil, at, errors.New("the snapshot is damaged: a change is cut short")
		}
		p.out = append(p.out, src[:p.prefix]...)
		value := src[p.prefix:]
		for i, stage := range p.stages {
			var rest []byte
			if value, rest, err = stage(p.temp[i%2][:0], value); err != nil {
				return nil, at, err
			}
			if p.temp[i%2] = value; i == 0 {
				src = rest
			}
		}
		p.out = append(p.out, value...)
	}
	if len(src) > 0 {
		return nil, at, fmt.Errorf("the snapshot is damaged: %d bytes follow the last value", len(src))
	}
	return p.out, 0, nil
}

// Unwrap takes a []snapshot.Migration, which has the layout of a []Migration. It
// lets package sim reach the steps without package snapshot exporting a way in.
func Unwrap[M any](public []M) []Migration {
	return unsafe.Slice((*Migration)(unsafe.Pointer(unsafe.SliceData(public))), len(public))
}
