package trace

import (
	"bytes"
	"cmp"
	"fmt"
	"strings"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/snapshot"
)

// A Report says where two traces first differ.
type Report struct {
	Tick uint64
	// System is the first that did something else. It is empty if the traces
	// differ before any system ran, in their states or their inputs.
	System string
	// What says how they differ, where Diff alone would not.
	What string
	// Diff compares the two states at that point. It is nil if they did not differ.
	Diff *snapshot.Report
}

// String returns a line that names the tick and the system, and then an indented
// one for each difference, with the first trace's value on the left.
func (r *Report) String() string {
	text := fmt.Sprintf("tick %d", r.Tick)
	if r.System != "" {
		text += fmt.Sprintf(", system %q", r.System)
	}
	if r.What != "" {
		text += ": " + r.What
	}
	if r.Diff != nil {
		text += "\n  " + strings.ReplaceAll(r.Diff.String(), "\n", "\n  ")
	}
	return text
}

// Compare returns where two traces of one tick first differ, listing up to limit
// values, or nil if they are the same. The traces may be recorded or decoded.
func Compare(a, b *Trace, limit int) (*Report, error) {
	if a.Name != b.Name || a.Tick != b.Tick {
		return nil, fmt.Errorf("one trace is of tick %d of %q, and the other of tick %d of %q", a.Tick, a.Name, b.Tick, b.Name)
	}
	r := &Report{Tick: a.Tick}
	if a.Stages[0].Hash != b.Stages[0].Hash {
		r.What = "the states differ before the first system"
		return r.diff(&a.Stages[0], &b.Stages[0], limit)
	}
	if r.What = compareInputs(a, b); r.What != "" {
		return r, nil
	}
	for i := 1; i < max(len(a.Stages), len(b.Stages)); i++ {
		x, y := a.system(i), b.system(i)
		if r.System = cmp.Or(x, y); x != y {
			r.What = fmt.Sprintf("the first %s, and the second %s", a.action(i), b.action(i))
			return r, nil
		}
		if a.Stages[i].Hash != b.Stages[i].Hash {
			return r.diff(&a.Stages[i], &b.Stages[i], limit)
		}
	}
	if end := len(a.Stages); a.Failure != b.Failure {
		r.System, r.What = "", fmt.Sprintf("the first %s, and the second %s", a.action(end), b.action(end))
		return r, nil
	}
	return nil, nil
}

func (t *Trace) system(i int) string {
	if i < len(t.Stages) {
		return t.Stages[i].System
	}
	return ""
}

func (t *Trace) action(i int) string {
	switch {
	case i < len(t.Stages):
		return fmt.Sprintf("ran %q", t.Stages[i].System)
	case t.Failure != "":
		return "failed (" + t.Failure + ")"
	}
	return "ended the tick"
}

func (r *Report) diff(a, b *Stage, limit int) (*Report, error) {
	opts := snapshot.DiffOptions{Limit: limit}
	if a.live != nil && b.live != nil {
		r.Diff = snapshot.Diff(a.live, b.live, opts)
		return r, nil
	}
	x, errA := a.File()
	y, errB := b.File()
	if err := cmp.Or(errA, errB); err != nil {
		return nil, fmt.Errorf("a state in the trace of tick %d: %w", r.Tick, err)
	}
	r.Diff = snapshot.Diff(x, y, opts)
	return r, nil
}

func compareInputs(a, b *Trace) string { return CompareInputs(a.Inputs, b.Inputs, a.Input, b.Input) }

// CompareInputs describes the first player whose inputs differ, if there is one.
func CompareInputs(a, b []sim.Input, schemaA, schemaB *codec.Schema) string {
	lowest, found := 0, false
	for _, inputs := range [][]sim.Input{a, b} {
		for _, in := range inputs {
			x, y := find(a, in.Player), find(b, in.Player)
			same := x != nil && y != nil && x.Joined == y.Joined && x.Left == y.Left && bytes.Equal(x.Value, y.Value)
			if !same && (!found || in.Player < lowest) {
				lowest, found = in.Player, true
			}
		}
	}
	if !found {
		return ""
	}
	return fmt.Sprintf("the inputs of player %d differ: %s != %s", lowest, FormatInput(find(a, lowest), schemaA), FormatInput(find(b, lowest), schemaB))
}

func find(inputs []sim.Input, player int) *sim.Input {
	if player < len(inputs) && player >= 0 && inputs[player].Player == player {
		return &inputs[player]
	}
	for i := range inputs {
		if inputs[i].Player == player {
			return &inputs[i]
		}
	}
	return nil
}

// FormatInput returns an input, which may be nil, as a line that is safe to print.
func FormatInput(in *sim.Input, schema *codec.Schema) string {
	if in == nil {
		return codec.Absent
	}
	text, err := schema.Format(in.Value, 200)
	if err != nil {
		text = "(" + err.Error() + ")"
	}
	if in.Joined {
		text += " (joins)"
	}
	if in.Left {
		text += " (leaves)"
	}
	return text
}

// Writers returns the systems that changed a part of the state, named as in a
// snapshot.Difference. The trace must be one that Record made.
func (t *Trace) Writers(class, name string) (systems []string) {
	for i := 1; i < len(t.Stages); i++ {
		for _, s := range snapshot.Diff(t.Stages[i-1].live, t.Stages[i].live, snapshot.DiffOptions{Limit: 1}).Summaries {
			if s.First.Class == class && s.First.Name == name {
				systems = append(systems, t.Stages[i].System)
			}
		}
	}
	return systems
}
