package snapshot

import (
	"fmt"
	"strings"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/codec"
)

// A Report is the result of [Diff].
type Report struct {
	// Differences are the first found: in the tick, seed and parameters, then in
	// components, resources, events and changes, each by name, and last in the
	// allocator.
	Differences []Difference
	// More is set if the limit left some out.
	More bool
	// Summaries has an entry for each part of the state that differs, in that order.
	Summaries []Summary
}

// A Summary counts the differences in one part of the state.
type Summary struct {
	// Count is how many entities, events, timers or other values differ, however
	// many fields of each do.
	Count int
	// First is the part's first difference, and so names the part.
	First Difference
}

// A Difference is one place at which two states differ.
type Difference struct {
	// Class is "world", "parameters", "component", "resource", "event",
	// "changes of" or "allocator".
	Class string
	// Name is that of the component, resource or event type.
	Name string
	// Entity is zero outside components and the allocator.
	Entity ecs.Entity
	// Path leads to the field, as in `Path[2].X`. It is empty for a whole value.
	Path string
	// A and B are the two values, cut at 200 bytes, or "absent".
	A, B string
	// Float is nil unless both are floats.
	Float *FloatDifference
}

// A FloatDifference tells how far apart two floats are.
type FloatDifference struct {
	Width        int // 32 or 64
	BitsA, BitsB uint64
	ULPs         uint64 // steps from one to the other: 0 between -0 and +0, and math.MaxUint64 to a NaN
}

// Equal reports whether the states are the same.
func (r *Report) Equal() bool { return len(r.Summaries) == 0 }

// String returns a line for each difference and, if some were left out, one for
// each summary.
func (r *Report) String() string {
	if r.Equal() {
		return "no differences"
	}
	var lines []string
	for _, d := range r.Differences {
		lines = append(lines, d.String())
	}
	if r.More {
		lines = append(lines, "and more; in all:")
		for _, s := range r.Summaries {
			lines = append(lines, "  "+s.String())
		}
	}
	return strings.Join(lines, "\n")
}

// String returns such as `component "pos": 12 differ, first entity 3v1, X: 1 != 2`.
func (s Summary) String() string {
	verb := "differ"
	if s.Count == 1 {
		verb = "differs"
	}
	return fmt.Sprintf("%s: %d %s, first %s", s.First.part(), s.Count, verb, s.First.place())
}

// String returns such as
// `component "pos", entity 3v1, X: 1 != 1.0000001 (0x3f800000 != 0x3f800001, 1 ULP)`.
func (d Difference) String() string {
	if d.Entity.IsZero() && d.Path == "" {
		return d.part() + ": " + d.place()
	}
	return d.part() + ", " + d.place()
}

func (d Difference) part() string {
	if d.Name == "" {
		return d.Class
	}
	return fmt.Sprintf("%s %q", d.Class, d.Name)
}

func (d Difference) place() string {
	path := d.Path
	if !d.Entity.IsZero() {
		path = strings.TrimSuffix(fmt.Sprintf("entity %v, %s", d.Entity, path), ", ")
	}
	return codec.Difference{Path: path, A: d.A, B: d.B, Float: (*codec.FloatDifference)(d.Float)}.String()
}
