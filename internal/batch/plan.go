// Package batch is the core of a sweep: the plan of its runs, the running of one
// job, the ledger of results, and the reports. Packages isolate and queue carry
// its jobs to other processes and machines, and package journal keeps the results.
package batch

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strconv"
	"time"

	"example.com/reprise/internal/config"
	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sim"
)

// Limits of a sweep.
const (
	MaxRuns  = 10_000_000
	MaxSets  = 100_000 // combinations of varied values
	MaxSlots = 4096    // runs at once in one process
)

// maxSpelledOut is the most bytes of fixed parameters that each row's command repeats.
const maxSpelledOut = 4096

// An Axis is a parameter and the values that it takes.
type Axis struct {
	Key    string
	Values []string
}

// A Spec is what a user asks for.
type Spec struct {
	Def      *sim.Definition
	Base     any      // points to the parameters before Vary
	BaseArgs []string // the flags of the run command that give Base
	Vary     []Axis
	Seeds    []uint64
	Ticks    uint64
	Timeout  time.Duration // of one run; 0 for none
	Verify   float64       // the share of runs to repeat
}

// A Plan is a checked Spec. Its runs are numbered from 0 by parameter set, the
// first axis changing slowest, and within a set by seed.
type Plan struct {
	Spec
	Identity Identity
	Sets     int
	Runs     int
	Checks   int // how many runs are to be repeated

	params string // a digest of every set
}

// NewPlan checks every parameter set, so that no mistake waits for its run.
func NewPlan(spec Spec) (*Plan, error) {
	p := &Plan{Spec: spec, Sets: 1}
	switch {
	case len(p.Seeds) == 0:
		return nil, errors.New("a sweep needs at least one seed")
	case p.Timeout < 0:
		return nil, fmt.Errorf("the time limit must not be negative, as %v is", p.Timeout)
	case !(p.Verify >= 0 && p.Verify <= 1):
		return nil, fmt.Errorf("the share of runs to verify must be from 0 to 1, not %v", p.Verify)
	}
	for _, axis := range p.Vary {
		if len(axis.Values) == 0 {
			return nil, fmt.Errorf("parameter %q is varied over no values", axis.Key)
		}
		if len(axis.Values) > MaxSets/p.Sets {
			return nil, fmt.Errorf("the varied values make more than the limit of %d parameter sets; split the sweep", MaxSets)
		}
		p.Sets *= len(axis.Values)
	}
	if len(p.Seeds) > MaxRuns/p.Sets {
		return nil, fmt.Errorf("%d seeds for %d parameter sets make more than the limit of %d runs; split the sweep", len(p.Seeds), p.Sets, MaxRuns)
	}
	p.Runs = p.Sets * len(p.Seeds)
	if p.Verify > 0 {
		p.Checks = max(1, int(math.Round(p.Verify*float64(p.Runs))))
	}
	sorted := slices.Sorted(slices.Values(p.Seeds))
	for i := 1; i < len(sorted); i++ {
		if sorted[i] == sorted[i-1] {
			return nil, fmt.Errorf("seed %d is given twice, which would count its runs twice", sorted[i])
		}
	}
	if err := p.checkSets(); err != nil {
		return nil, err
	}
	p.Identity = Identify(p.Def)
	p.spellOutBase()
	return p, nil
}

func (p *Plan) checkSets() error {
	seen := make(map[string]int, p.Sets)
	var all []byte
	for set := range p.Sets {
		encoded, err := p.encodeSet(set)
		if err != nil {
			return err
		}
		sum := Digest(encoded)
		if earlier, ok := seen[sum]; ok {
			return fmt.Errorf("%q and %q are the same parameters; give each key and each value once", p.Label(earlier), p.Label(set))
		}
		seen[sum], all = set, append(all, sum...)
	}
	p.params = Digest(all)
	return nil
}

func (p *Plan) encodeSet(set int) ([]byte, error) {
	params := p.Def.CopyParams(p.Base)
	for _, assignment := range p.assignments(set) {
		if err := config.Set(params, assignment); err != nil {
			return nil, err
		}
	}
	return encode(p.Def, params), nil
}

func encode(def *sim.Definition, params any) []byte {
	return def.Params.Append(nil, reflect.ValueOf(params).UnsafePointer(), 1)
}

// spellOutBase rewrites BaseArgs as assignments, where those are short and exact,
// so that a row's command outlives the file that its parameters came from.
func (p *Plan) spellOutBase() {
	if config.Check(p.Def.Params.Go) != nil {
		return
	}
	params := p.Def.NewParams()
	defaults := config.List(params)
	var args []string
	size := 0
	for i, param := range config.List(p.Base) {
		if param == defaults[i] {
			continue
		}
		assignment := param.Key + "=" + param.Value
		if size += len(assignment); size > maxSpelledOut || config.Set(params, assignment) != nil {
			return
		}
		args = append(args, "--set", assignment)
	}
	if slices.Equal(encode(p.Def, params), encode(p.Def, p.Base)) {
		p.BaseArgs = args
	}
}

// Seed returns a run's seed.
func (p *Plan) Seed(run int) uint64 { return p.Seeds[run%len(p.Seeds)] }

// Set returns the number of a run's parameter set.
func (p *Plan) Set(run int) int { return run / len(p.Seeds) }

// Values returns the value of each axis in a parameter set.
func (p *Plan) Values(set int) []string {
	values := make([]string, len(p.Vary))
	for i, axis := range slices.Backward(p.Vary) {
		values[i] = axis.Values[set%len(axis.Values)]
		set /= len(axis.Values)
	}
	return values
}

func (p *Plan) assignments(set int) []string {
	words := p.Values(set)
	for i, axis := range p.Vary {
		words[i] = axis.Key + "=" + words[i]
	}
	return words
}

// Label names a parameter set for a person.
func (p *Plan) Label(set int) (label string) {
	for i, assignment := range p.assignments(set) {
		if i > 0 {
			label += " "
		}
		label += shell.Quote(assignment)
	}
	return label
}

// Command returns the arguments that repeat a run alone, quoted for a shell.
func (p *Plan) Command(run int) string {
	words := []string{"run", p.Def.Name, "--seed", strconv.FormatUint(p.Seed(run), 10), "--ticks", strconv.FormatUint(p.Ticks, 10)}
	words = append(words, p.BaseArgs...)
	for _, assignment := range p.assignments(p.Set(run)) {
		words = append(words, "--set", assignment)
	}
	return shell.Join(words...)
}

// Job returns the job that makes a run.
func (p *Plan) Job(run int) Job {
	params, _ := p.encodeSet(p.Set(run)) // NewPlan has seen it succeed
	return Job{Task: Task{Run: run}, Sim: p.Def.Name, Params: params, Seed: p.Seed(run), Ticks: p.Ticks, Timeout: p.Timeout}
}

// wantsCheck picks p.Checks runs, evenly spread.
func (p *Plan) wantsCheck(run int) bool {
	return int64(run)*int64(p.Checks)%int64(p.Runs) < int64(p.Checks)
}

// A Key tells one sweep from another. It leaves out what may change when a sweep
// is resumed: the time limit, the share to verify and where the runs happen.
type Key struct {
	Identity
	Ticks  uint64 `json:"ticks"`
	Seeds  string `json:"seeds"`
	Params string `json:"params"`
}

// Key returns the plan's key.
func (p *Plan) Key() Key {
	seeds, _ := binary.Append(nil, binary.LittleEndian, p.Seeds) // cannot fail for this type
	return Key{Identity: p.Identity, Ticks: p.Ticks, Seeds: Digest(seeds), Params: p.params}
}

// Unlike says how k differs from want, or returns "" if it does not.
func (k Key) Unlike(want Key) string {
	switch {
	case k.Identity != want.Identity:
		return k.Identity.Unlike(want.Identity)
	case k.Ticks != want.Ticks:
		return fmt.Sprintf("it runs to tick %d, not %d", k.Ticks, want.Ticks)
	case k.Seeds != want.Seeds:
		return "it has other seeds"
	case k.Params != want.Params:
		return "it has other parameters"
	}
	return ""
}
