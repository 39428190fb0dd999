// Package synctest checks that a definition repeats itself.
//
// It steps a reference instance, and in lock step a twin for each way in which a
// simulation may be run. These steps are traced, so the report is of the very
// step that went wrong, and holds for a fault that never repeats. The exception
// is the twin that runs systems side by side, which a trace would prevent.
package synctest

import (
	"bytes"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/autoplay"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/trace"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// MaxRollback is the most ticks that are rolled back.
const MaxRollback = 8

// limit is how many differing values a failure lists.
const limit = 3

// A Config says what to run.
type Config struct {
	Def     *sim.Definition
	Params  any
	Seed    uint64
	Ticks   uint64
	Workers []int  // the reference has the first
	Ticked  func() // if not nil, called after each tick
}

// A Failure is a difference between the reference and a twin.
type Failure struct {
	Check  string // what the twin had done
	Report *trace.Report
	Advice string
}

func (f *Failure) Error() string {
	return fmt.Sprintf("%s gives another result at %v\n%s", f.Check, f.Report, f.Advice)
}

const (
	adviceRepeat = "The system depends on something outside the world, such as the clock, a global random source or\n" +
		"variable, or the order of a Go map. Use the tick's time and random streams, and package ordered."
	adviceWorkers = "If repeated runs with one worker agree, a parallel loop writes something that other pages use.\n" +
		"Add up with a reducer, and run the test with -race."
	adviceSideBySide = "Two systems may share something that their handles do not declare, such as a variable: run the\n" +
		"test with -race. If the fault is merely rare, a longer test with one worker traces every step."
	adviceHidden = "Unless the system is simply random, it keeps state outside the world, such as a variable in a\n" +
		"closure, which is neither saved nor rolled back. Keep that in a resource or a component."
)

// Run tests one seed. The error is a *Failure if it finds a difference.
func Run(ctx context.Context, c Config) error {
	t := &test{Config: c}
	defer t.close()
	err := t.start()
	for err == nil && t.ref.Core.Tick < c.Ticks {
		if err = ctx.Err(); err == nil {
			err = t.tick()
		}
		if c.Ticked != nil {
			c.Ticked()
		}
	}
	if f := (*Failure)(nil); errors.As(err, &f) {
		t.explain(f)
	}
	return err
}

// A twin is an instance that must stay the same as the reference.
type twin struct {
	*sim.Instance
	check, advice string
	trace         trace.Trace
}

// A past is one tick of the reference.
type past struct {
	trace.Trace
	hash ecs.Hash
}

type test struct {
	Config
	ref     *sim.Instance
	player  *autoplay.Player
	history [MaxRollback]past // by tick
	all     []*sim.Instance

	twins    []*twin // the first is a plain repeat
	untraced *twin   // nil if every count of workers is 1
	loaded   *twin
	rolled   *twin
	before   [MaxRollback]snapshot.Checkpoint // of rolled, before each tick
}

func (t *test) past(tick uint64) *past { return &t.history[tick%MaxRollback] }

func (t *test) close() {
	for _, in := range t.all {
		in.Close()
	}
	if t.loaded != nil {
		t.loaded.Close()
	}
}

func (t *test) create(workers int) (*sim.Instance, error) {
	in, err := t.Def.New(t.Params, t.Seed, schedule.Options{Workers: workers})
	if err == nil {
		t.all = append(t.all, in)
	}
	return in, err
}

func (t *test) start() (err error) {
	if t.ref, err = t.create(t.Workers[0]); err != nil {
		return err
	}
	t.player = autoplay.New(t.ref)
	add := func(workers int, check, advice string) *twin {
		w := &twin{check: check, advice: advice}
		if err == nil {
			w.Instance, err = t.create(workers)
		}
		if err == nil && w.World.Hash() != t.ref.World.Hash() {
			report := &trace.Report{What: "Populate made another world", Diff: t.diff(w)}
			err = &Failure{Check: check, Report: report, Advice: strings.Replace(adviceRepeat, "The system", "Populate", 1)}
		}
		return w
	}
	t.twins = []*twin{add(t.Workers[0], "a second run", adviceRepeat)}
	for _, n := range t.Workers[1:] {
		t.twins = append(t.twins, add(n, fmt.Sprintf("a run with %d workers, not %d,", n, t.Workers[0]), adviceWorkers))
	}
	if most := slices.Max(t.Workers); most > 1 {
		t.untraced = add(most, fmt.Sprintf("another run with %d workers", most), adviceRepeat)
	}
	t.rolled = add(t.Workers[0], "a second run", adviceRepeat)
	if err != nil {
		return err
	}
	return t.reload()
}

func (t *test) diff(w *twin) *snapshot.Report {
	return snapshot.Diff(t.ref.World, w.World, snapshot.DiffOptions{Limit: limit})
}

// tick runs the checks from the plainest on, so that a failure has the plainest cause.
func (t *test) tick() error {
	tick := t.ref.Core.Tick + 1
	inputs, err := t.inputs()
	if err != nil {
		return err
	}
	now := t.past(tick)
	if err := now.Record(t.ref, inputs); err != nil {
		return err
	}
	now.hash = t.ref.World.Hash()
	for _, w := range t.twins {
		if err := t.follow(w); err != nil {
			return err
		}
	}
	if err := t.sideBySide(now); err != nil {
		return err
	}
	if err := t.rollBack(tick); err != nil {
		return err
	}
	if err := t.follow(t.loaded); err != nil {
		return err
	}
	if tick&(tick-1) == 0 || tick == t.Ticks { // 1, 2, 4, …: early saves, and long runs after one
		return t.reload()
	}
	return nil
}

// inputs does what a host does between ticks.
func (t *test) inputs() ([]sim.Input, error) {
	before := t.ref.World.Hash()
	if _, err := t.ref.Measure(nil); err != nil {
		return nil, err
	}
	inputs, err := t.player.Next()
	if err != nil || t.ref.Bot == nil {
		return inputs, err
	}
	if t.ref.World.Hash() != before {
		return nil, fmt.Errorf("tick %d, bot: %w", t.ref.Core.Tick+1, sim.ErrWrote)
	}
	again, err := t.twins[0].BotInputs()
	if err != nil {
		return nil, err
	}
	if what := trace.CompareInputs(inputs, again, t.Def.Input.Schema, t.Def.Input.Schema); what != "" {
		report := &trace.Report{Tick: t.ref.Core.Tick + 1, What: what}
		return nil, &Failure{Check: "a second run", Report: report, Advice: "The bot must depend only on the world and on the random stream that it is given."}
	}
	return inputs, nil
}

// follow runs the twin's next tick, which the reference has run.
func (t *test) follow(w *twin) error {
	want := t.past(w.Core.Tick + 1)
	err := w.trace.Record(w.Instance, want.Inputs)
	if err == nil && w.World.Hash() == want.hash {
		return nil
	}
	report, compareErr := trace.Compare(&want.Trace, &w.trace, limit)
	if report == nil {
		return errors.Join(fmt.Errorf("%s gives another result at tick %d", w.check, want.Tick), err, compareErr)
	}
	return &Failure{Check: w.check, Report: report, Advice: w.advice}
}

// sideBySide covers what a trace cannot, as that runs systems one at a time.
func (t *test) sideBySide(now *past) error {
	w := t.untraced
	if w == nil {
		return nil
	}
	if w.World.Len() < engine.MinParallelRows { // they would run one at a time anyway
		return t.follow(w)
	}
	report := &trace.Report{Tick: now.Tick}
	if err := w.Step(now.Inputs); err != nil {
		report.What = err.Error()
	} else if w.World.Hash() != now.hash {
		report.Diff = t.diff(w)
		first := report.Diff.Summaries[0].First
		// A system that wrote nothing in the reference may have here, so these are only suspects.
		report.What = fmt.Sprintf("this step had no trace; in the reference, %s %q was changed by %q", first.Class, first.Name, now.Writers(first.Class, first.Name))
	} else {
		return nil
	}
	return &Failure{Check: "a run with systems side by side", Report: report, Advice: adviceSideBySide}
}

// rollBack first runs the tick as a client that has yet to hear the inputs would,
// and then goes back by a number of ticks that cycles from 1 to MaxRollback.
func (t *test) rollBack(tick uint64) error {
	w := t.rolled
	w.check, w.advice = "a run that is rolled back at every tick", adviceHidden
	t.before[tick%MaxRollback].Take(w.World)
	if guess := t.predict(tick); guess != nil {
		if err := w.Step(guess); err != nil {
			return fmt.Errorf("with each player's previous input again, as rollback play predicts: %w", err)
		}
	} else if err := t.follow(w); err != nil {
		return err
	}
	// The cycle shifts each time round, so as not to keep step with a system's period.
	depth := min((tick*3+tick/MaxRollback)%MaxRollback+1, tick)
	w.check = fmt.Sprintf("rolling back from tick %d to tick %d and running again", tick, tick-depth)
	t.before[(tick-depth+1)%MaxRollback].Restore()
	for w.Core.Tick < tick {
		if err := t.follow(w); err != nil {
			return err
		}
	}
	return nil
}

// predict returns the tick's inputs with the values of the tick before, or nil
// if that would change nothing.
func (t *test) predict(tick uint64) []sim.Input {
	if tick == 1 {
		return nil
	}
	guess, wrong := slices.Clone(t.past(tick).Inputs), false
	for _, old := range t.past(tick - 1).Inputs {
		if i, ok := slices.BinarySearchFunc(guess, old.Player, func(in sim.Input, p int) int { return in.Player - p }); ok && !guess[i].Joined {
			wrong = wrong || !bytes.Equal(guess[i].Value, old.Value)
			guess[i].Value = old.Value
		}
	}
	if !wrong {
		return nil
	}
	return guess
}

// reload replaces the loaded twin with a fresh instance, by way of a snapshot.
func (t *test) reload() error {
	tick := t.ref.Core.Tick
	check := fmt.Sprintf("saving at tick %d and loading into a fresh instance", tick)
	var file bytes.Buffer
	if err := snapshot.Write(&file, t.ref.World, snapshot.Options{}); err != nil {
		return err
	}
	in, err := t.Def.Read(&file, schedule.Options{Workers: t.Workers[0]})
	if err == nil && in.World.Hash() != t.ref.World.Hash() {
		in.Close()
		err = errors.New("the loaded world has another hash")
	}
	if err != nil {
		return &Failure{Check: check, Report: &trace.Report{Tick: tick, What: err.Error()}, Advice: "A system may have written to memory that it had only read access to."}
	}
	if t.loaded != nil {
		t.loaded.Close()
	}
	t.loaded = &twin{Instance: in, check: check, advice: adviceHidden}
	return nil
}

// explain runs up to the failure in checked mode. A stray write escapes hashes
// and checkpoints alike, so it shows late, and in an innocent system.
func (t *test) explain(f *Failure) {
	in, err := t.Def.New(t.Params, t.Seed, schedule.Options{Workers: 1, Check: true})
	if err != nil {
		return
	}
	defer in.Close()
	for player := autoplay.New(in); err == nil && in.Core.Tick < t.ref.Core.Tick; {
		var inputs []sim.Input
		if inputs, err = player.Next(); err == nil {
			err = in.Step(inputs)
		}
	}
	if failure := (*schedule.Error)(nil); errors.As(err, &failure) && failure.Stack == "" {
		f.Advice += "\nChecked mode reports what may be the cause: " + err.Error()
	}
}
