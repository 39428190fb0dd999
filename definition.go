package reprise

import (
	"errors"
	"fmt"
	"reflect"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/image"
	"example.com/reprise/internal/sim"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// None is the type of the parameters or the input of a simulation that has none.
type None struct{}

// A Definition describes a simulation with parameters P, a struct, and a
// per-player input I. Both follow the rules for a component's type.
type Definition[P, I any] struct {
	// Name identifies the simulation in files and on the command line.
	Name string
	// Summary is one line for the command line's help.
	Summary string
	// Version is 0 or more. Raise it whenever the rules or the types change.
	Version int
	// Rate is the number of ticks per simulated second, from 1 to 1,000,000. Where
	// a tick is a turn or a day, it only sets the pace of a viewer or a match.
	Rate int
	// Players is the most players that may give input, up to 256.
	Players int
	// Params holds the default parameters. A field's help tag describes it.
	Params P
	// Declare registers state and adds systems. It runs for every instance, new
	// or loaded, and may return an error to refuse the parameters.
	Declare func(s *Setup[P, I]) error
	// Migrations keep the snapshots of earlier versions loading, where something
	// has been renamed, dropped or converted.
	Migrations []snapshot.Migration
}

// A Sim is a pointer to any [Definition]. The tools take one.
type Sim interface {
	definition() (*sim.Definition, error)
}

func init() {
	sim.DefinitionOf = func(s any) (*sim.Definition, error) {
		def, err := s.(Sim).definition()
		if err == nil {
			def.Source = s
		}
		return def, err
	}
	sim.InstanceOf = func(in any) *sim.Instance { return in.(interface{ core() *sim.Instance }).core() }
}

func (d *Definition[P, I]) definition() (*sim.Definition, error) {
	if err := engine.CheckName(d.Name); err != nil {
		return nil, fmt.Errorf("reprise: definition %q: %w", d.Name, err)
	}
	def := &sim.Definition{
		Name: d.Name, Summary: d.Summary, Version: d.Version, Rate: d.Rate, Players: d.Players,
		Defaults: &d.Params,
		Declare:  func(in *sim.Instance) error { return d.Declare(newSetup[P, I](in)) },
	}
	if err := d.check(def); err != nil {
		return nil, fmt.Errorf("reprise: definition %q: %w", d.Name, err)
	}
	return def, nil
}

func (d *Definition[P, I]) check(def *sim.Definition) (err error) {
	switch {
	case d.Declare == nil:
		return errors.New("the Declare function is missing")
	case d.Rate == 0:
		return errors.New("the Rate is missing; set the ticks per second, or 1 if a tick is a turn or a day")
	case d.Version < 0 || d.Version > 1<<31-1:
		return fmt.Errorf("the version must be from 0 to 2^31-1, not %d", d.Version)
	case d.Players < 0 || d.Players > sim.MaxPlayers:
		return fmt.Errorf("the number of players must be from 0 to %d, not %d", sim.MaxPlayers, d.Players)
	case reflect.TypeFor[P]().Kind() != reflect.Struct:
		return errors.New("the parameters must be a struct; use reprise.None if there are none")
	}
	def.Migrations = image.Unwrap(d.Migrations)
	if _, err := image.Steps(def.Migrations, d.Version, d.Version); err != nil {
		return err
	}
	if def.Params, err = codec.Of(reflect.TypeFor[P]()); err != nil {
		return fmt.Errorf("parameters: %w", err)
	}
	if def.Input, err = codec.Of(reflect.TypeFor[I]()); err != nil {
		return fmt.Errorf("input: %w", err)
	}
	return nil
}

// Options say how an instance runs: Workers, Check for checked mode, and Profile.
// None of them changes a result. The zero value uses every CPU.
type Options = schedule.Options

// New returns an instance at tick 0, declared and populated. To change some
// parameters, start from a copy of d.Params.
func (d *Definition[P, I]) New(params P, seed uint64, opts Options) (*Instance[I], error) {
	def, err := d.definition()
	if err != nil {
		return nil, err
	}
	in, err := def.New(&params, seed, opts)
	if err != nil {
		return nil, err
	}
	return in.Public.(*Instance[I]), nil
}
