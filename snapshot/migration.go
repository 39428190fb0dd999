package snapshot

import (
	"errors"
	"fmt"
	"reflect"
	"unsafe"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/image"
)

// A Migration says what changed in one version of a definition, where a load
// cannot work that out: renames, drops and conversions. A snapshot goes through
// the migration of every version after its own, oldest first.
type Migration struct {
	// Version is the first version that has the changes.
	Version int
	// Steps apply in order, each to the names that those before it left. A step
	// does nothing to a snapshot that lacks its target or field.
	Steps []Step
}

// A Step is one change within a [Migration].
type Step struct{ step image.Step }

// A Target is what a [Step] acts on.
type Target struct{ target image.Target }

func target(kind image.TargetKind, name string) Target {
	return Target{image.Target{Kind: kind, Name: name}}
}

// Component is a component or a relation, with its unread changes.
func Component(name string) Target { return target(image.Component, name) }

// Resource is a resource.
func Resource(name string) Target { return target(image.Resource, name) }

// Event is an event type, with its waiting events and timers.
func Event(name string) Target { return target(image.Event, name) }

// System is a system's place among the events and changes that it has yet to read.
func System(name string) Target { return target(image.System, name) }

// Params is the parameters.
func Params() Target { return target(image.Params, "") }

// Rename gives t a new name.
func (t Target) Rename(to string) Step {
	return Step{image.Step{Op: image.Rename, Target: t.target, To: to}}
}

// Drop throws away what was saved of t. If the name is still declared, a
// component or an event type starts empty, a resource as its zero value, a system
// with nothing to read, and the parameters as their defaults.
func (t Target) Drop() Step { return Step{image.Step{Op: image.Drop, Target: t.target}} }

// RenameField gives a field a new name within its struct. The path is such as
// "Pos.X", "Items[].Weight" for each element or map value, or "Cells[key].X" for
// each key.
func (t Target) RenameField(path, to string) Step {
	return Step{image.Step{Op: image.RenameField, Target: t.target, Path: path, To: to}}
}

// DropField throws away a field's saved values.
func (t Target) DropField(path string) Step {
	return Step{image.Step{Op: image.DropField, Target: t.target, Path: path}}
}

// Convert passes each saved value of t through fn. Saved values become an Old,
// and a New becomes the declared type, by the usual matching of fields, so both
// may stay as they are while the declared type moves on. fn is simulation code:
// it must give the same bits on every machine.
func Convert[Old, New any](t Target, fn func(Old) (New, error)) Step {
	step := image.Step{Op: image.Convert, Target: t.target}
	from, errOld := codec.Untuned(reflect.TypeFor[Old]())
	to, errNew := codec.Untuned(reflect.TypeFor[New]())
	if step.Err = errors.Join(errOld, errNew); fn == nil {
		step.Err = errors.New("the function is nil")
	}
	if step.Err != nil {
		return Step{step}
	}
	step.Old, step.New = from.Schema, to.Schema
	step.Func = func(dst, src []byte) (out, rest []byte, err error) {
		var old Old
		if rest, err = from.Decode(src, unsafe.Pointer(&old), 1); err != nil {
			return nil, nil, err
		}
		defer func() {
			if v := recover(); v != nil {
				err = fmt.Errorf("the conversion from %v panicked: %v", from.Go, v)
			}
		}()
		value, err := fn(old)
		if err != nil {
			return nil, nil, err
		}
		return to.Append(dst, unsafe.Pointer(&value), 1), rest, nil
	}
	return Step{step}
}

// This fails to compile if a Migration stops matching what image.Unwrap takes it for.
var _ [unsafe.Sizeof(Migration{}) + unsafe.Sizeof(Step{})]byte = [unsafe.Sizeof(image.Migration{}) + unsafe.Sizeof(image.Step{})]byte{}
