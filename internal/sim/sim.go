// Package sim is a definition and its instance without their type parameters,
// for the tools that work on any simulation. Parameters are pointers to the
// user's struct, and inputs are encoded.
package sim

import (
	"errors"
	"fmt"
	"reflect"
	"runtime"
	"runtime/debug"
	"strings"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/drawing"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/image"
	"example.com/reprise/internal/stack"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

// MaxPlayers bounds a definition's players.
const MaxPlayers = 256

// The root package sets these when it is initialised, as the only way in to
// what its types wrap.
var (
	// DefinitionOf takes a reprise.Sim, and checks it.
	DefinitionOf func(sim any) (*Definition, error)
	// InstanceOf takes a *reprise.Instance.
	InstanceOf func(instance any) *Instance
)

// A Definition is a checked reprise.Definition.
type Definition struct {
	Name    string
	Summary string
	Version int
	Rate    int
	Players int
	Params  *codec.Type
	Input   *codec.Type

	Defaults any // points to the default parameters; do not change them
	Declare  func(in *Instance) error

	Migrations []image.Migration
	// Source is the reprise.Sim that was given, which may wrap the definition in more.
	Source any
}

// NewParams returns a pointer to a deep copy of the default parameters.
func (d *Definition) NewParams() any { return d.CopyParams(d.Defaults) }

// CopyParams returns a pointer to a deep copy of *params.
func (d *Definition) CopyParams(params any) any {
	dst := reflect.New(d.Params.Go)
	d.Params.Copy(dst.UnsafePointer(), reflect.ValueOf(params).UnsafePointer(), 1)
	return dst.Interface()
}

// An Input is one player's input to one tick.
type Input struct {
	Player       int
	Joined, Left bool
	Value        []byte // encoded
}

// A Metric is a named number that the host reads between ticks.
type Metric struct {
	Name  string
	Value func() float64
}

// An Instance is a running simulation.
type Instance struct {
	Def      *Definition
	World    *ecs.World
	Core     *engine.World
	Schedule *schedule.Schedule
	Params   any // do not change them
	Public   any // the *reprise.Instance that wraps this one

	// Declare fills these in.
	Metrics    []Metric
	Populators []func(*rng.Rand)
	Drawers    []func(*drawing.Sheet)
	SetInputs  func([]Input) error
	Bot        func(player int, r *rng.Rand) []byte // nil if the definition has none
}

// Empty returns an instance that is declared but not populated, ready to be
// loaded into. It copies *params.
func (d *Definition) Empty(params any, seed uint64, opts schedule.Options) (*Instance, error) {
	in := &Instance{Def: d, World: ecs.NewWorld(seed), Params: d.CopyParams(params)}
	in.Core = bridge.World(in.World)
	var err error
	if in.Schedule, err = schedule.New(in.World, d.Rate, opts); err != nil {
		return nil, fmt.Errorf("%s: %w", d.Name, err)
	}
	meta := &in.Core.Meta
	meta.Name, meta.Version, meta.ParamsSchema = d.Name, d.Version, d.Params.Schema
	if err := Guard(func() error {
		meta.Params = d.Params.Append(nil, reflect.ValueOf(in.Params).UnsafePointer(), 1)
		return d.Declare(in)
	}); err != nil {
		return nil, fmt.Errorf("%s: %w", d.Name, err)
	}
	if name := bridge.Stepless(in.Schedule); name != "" {
		return nil, fmt.Errorf("%s: system %q has no steps; give it one with Run or Parallel", d.Name, name)
	}
	in.Core.Seal()
	return in, nil
}

// New returns a populated instance at tick 0.
func (d *Definition) New(params any, seed uint64, opts schedule.Options) (*Instance, error) {
	in, err := d.Empty(params, seed, opts)
	if err != nil {
		return nil, err
	}
	// No system can share this stream: systems start at tick 1.
	r := rng.Stream(seed, "populate", 0)
	if err := Guard(func() error {
		for _, populate := range in.Populators {
			populate(&r)
		}
		return nil
	}); err != nil {
		return nil, fmt.Errorf("%s: populating: %w", d.Name, err)
	}
	return in, nil
}

// A Panic is a panic in the user's code outside a system.
type Panic struct {
	Err   error
	Stack string
}

func (p *Panic) Error() string { return p.Err.Error() + "\n\n" + strings.TrimSuffix(p.Stack, "\n") }

func (p *Panic) Unwrap() error { return p.Err }

// Guard turns a panic in the user's code into a *Panic.
func Guard(fn func() error) (err error) {
	defer func() {
		value := recover()
		switch v := value.(type) {
		case nil:
			return
		case runtime.Error:
			err = fmt.Errorf("panic: %w", v)
		case error:
			err = v
		default:
			err = fmt.Errorf("panic: %v", v)
		}
		err = &Panic{err, stack.Trim(debug.Stack(), value)}
	}()
	return fn()
}

// guard is Guard for code that reads the world between ticks. It ends the loops
// that a panic leaves open, so that the world can still be saved.
func (in *Instance) guard(fn func()) error {
	err := Guard(func() error { fn(); return nil })
	if err != nil {
		in.Core.Abort()
	}
	return err
}

// Step runs one tick.
func (in *Instance) Step(inputs []Input) error { return in.Trace(inputs, nil) }

// Trace is Step with a call of after when each system has ended.
func (in *Instance) Trace(inputs []Input, after func(system string)) error {
	if err := in.SetInputs(inputs); err != nil {
		return err
	}
	return in.Schedule.Trace(after)
}

// BotInput returns what the definition's bot does for a player in the next
// tick. It depends on the world alone, so a resumed run plays on as before.
func (in *Instance) BotInput(player int) (value []byte, err error) {
	// The name cannot be a system's, as it holds a control character.
	r := rng.Stream(in.Core.Seed, "\x00bot", in.Core.Tick+1).Derive(uint64(player))
	if err := in.guard(func() { value = in.Bot(player, &r) }); err != nil {
		return nil, fmt.Errorf("tick %d, bot of player %d: %w", in.Core.Tick+1, player, err)
	}
	return value, nil
}

// BotInputs returns the next tick's inputs for a run in which bots play every
// player and join in the first tick. Without a bot there are none.
func (in *Instance) BotInputs() ([]Input, error) {
	if in.Bot == nil {
		return nil, nil
	}
	inputs := make([]Input, in.Def.Players)
	for player := range inputs {
		value, err := in.BotInput(player)
		if err != nil {
			return nil, err
		}
		inputs[player] = Input{Player: player, Joined: in.Core.Tick == 0, Value: value}
	}
	return inputs, nil
}

// ErrWrote is the fault of a metric or a bot that changes the world.
var ErrWrote = errors.New("it changed the world, but must only read; make the change in a system")

// Measure appends the value of each metric to dst. It refuses one that changes the
// world, as a run would then depend on whether it is measured.
func (in *Instance) Measure(dst []float64) ([]float64, error) {
	if len(in.Metrics) == 0 {
		return dst, nil
	}
	before := in.World.Hash()
	for _, m := range in.Metrics {
		err := in.guard(func() { dst = append(dst, m.Value()) })
		if err == nil && in.World.Hash() != before {
			err = ErrWrote
		}
		if err != nil {
			return nil, fmt.Errorf("tick %d, metric %q: %w", in.Core.Tick, m.Name, err)
		}
	}
	return dst, nil
}

// Close waits until no worker is left.
func (in *Instance) Close() { in.Schedule.Close() }
