package snapshot

import (
	"bytes"
	"cmp"
	"fmt"
	"slices"
	"strings"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/image"
)

const (
	defaultLimit = 100
	maxDiffText  = 200
)

// DiffOptions say how much [Diff] reports.
type DiffOptions struct {
	// Limit is the most differences to list; 0 means 100. The summaries count all.
	Limit int
}

// Diff compares all that the hash covers in two states, which may be of different
// worlds, machines or versions. It finds nothing if they are the same in all of
// that. Equal pages cost a comparison of memory, and shared ones nothing.
//
// Where a type differs between the two, the report says so, and compares the
// values too if one type would load as the other.
func Diff[A, B State](a A, b B, opts DiffOptions) *Report {
	d := differ{comparer: comparer{a: mustImage("Diff", a), b: mustImage("Diff", b)}, limit: cmp.Or(opts.Limit, defaultLimit)}
	d.begin("world", "")
	compare(&d, "tick", d.a.Tick, d.b.Tick)
	compare(&d, "seed", d.a.Seed, d.b.Seed)
	d.params()
	for _, s := range d.sections() {
		d.begin(s.Class.String(), s.Name)
		if s.a.Len+s.a.TimerCount > 0 && s.b.Len+s.b.TimerCount > 0 {
			d.types(s.a.Schema, s.b.Schema)
		} else {
			d.schemaA, d.schemaB = s.a.Schema, s.b.Schema
		}
		if s.IsStore() {
			d.store(s)
		} else {
			d.stream(&s.a.Stream, &s.b.Stream)
		}
	}
	d.allocator()
	return &d.report
}

type differ struct {
	comparer
	limit  int
	report Report

	// Of the part under way.
	class, name      string
	summary          *Summary
	schemaA, schemaB *codec.Schema
	sameType         bool
	aToB, bToA       *codec.Converter // nil unless the types differ and one would load as the other
}

func (d *differ) begin(class, name string) {
	d.class, d.name, d.summary, d.sameType, d.aToB, d.bToA = class, name, nil, false, nil, nil
}

// full reports whether the rest of this part's differences need only be counted.
func (d *differ) full() bool { return d.summary != nil && len(d.report.Differences) >= d.limit }

func (d *differ) count(n int) {
	d.summary.Count += n
	d.report.More = d.report.More || n > 0
}

// add records one value that differs, in one or more places.
func (d *differ) add(e ecs.Entity, prefix string, places ...codec.Difference) {
	for _, p := range places {
		if p.Path != "" && prefix != "" && !strings.HasPrefix(p.Path, "[") {
			p.Path = "." + p.Path
		}
		diff := Difference{d.class, d.name, e, prefix + p.Path, p.A, p.B, (*FloatDifference)(p.Float)}
		if d.summary == nil {
			d.report.Summaries = append(d.report.Summaries, Summary{First: diff})
			d.summary = &d.report.Summaries[len(d.report.Summaries)-1]
		}
		if len(d.report.Differences) < d.limit {
			d.report.Differences = append(d.report.Differences, diff)
		} else {
			d.report.More = true
		}
	}
	if len(places) > 0 {
		d.summary.Count++
	}
}

func compare[T comparable](d *differ, path string, a, b T) {
	if a != b {
		d.add(ecs.Entity{}, path, codec.Difference{A: fmt.Sprint(a), B: fmt.Sprint(b)})
	}
}

// types sets how the part's values are compared.
func (d *differ) types(a, b *codec.Schema) {
	if d.schemaA, d.schemaB, d.sameType = a, b, a.Equal(b); d.sameType {
		return
	}
	compare(d, "(type)", cut(a.String()), cut(b.String())+ambiguous(a, b))
	d.aToB, _ = codec.NewConverter(a, b, codec.Rules{})
	d.bToA, _ = codec.NewConverter(b, a, codec.Rules{})
}

// ambiguous marks a type whose difference from the other lies past the cut.
func ambiguous(a, b *codec.Schema) string {
	if cut(a.String()) == cut(b.String()) {
		return " (differs further on)"
	}
	return ""
}

func cut(s string) string {
	if len(s) > maxDiffText {
		return strings.ToValidUTF8(s[:maxDiffText], "") + "…"
	}
	return s
}

// A side is an encoded value, or its absence.
type side struct {
	value   []byte
	present bool
}

func (s side) text(schema *codec.Schema) string {
	if !s.present {
		return codec.Absent
	}
	text, _ := schema.Format(s.value, maxDiffText) // an image holds only whole values
	return text
}

// common returns both values in one schema, which is nil if there is none.
func (d *differ) common(a, b side) (schema *codec.Schema, x, y []byte) {
	if !a.present || !b.present {
		return nil, nil, nil
	}
	if d.sameType {
		return d.schemaA, a.value, b.value
	}
	if d.aToB != nil {
		if x, _, err := d.aToB.Convert(nil, a.value, 1); err == nil {
			return d.schemaB, x, b.value
		}
	}
	if d.bToA != nil {
		if y, _, err := d.bToA.Convert(nil, b.value, 1); err == nil {
			return d.schemaA, a.value, y
		}
	}
	return nil, nil, nil
}

// value compares one value of the part.
func (d *differ) value(e ecs.Entity, prefix func() string, a, b side) {
	schema, x, y := d.common(a, b)
	both := schema != nil
	switch {
	case both && bytes.Equal(x, y):
	case d.full():
		d.count(1)
	case both:
		// One past the limit, so that add sees when some are left out.
		places, _, _ := schema.Diff(x, y, max(0, min(d.limit-len(d.report.Differences), 1<<30))+1)
		d.add(e, prefix(), places...)
	default:
		d.add(e, prefix(), codec.Difference{A: a.text(d.schemaA), B: b.text(d.schemaB)})
	}
}

func noPrefix() string { return "" }

func (d *differ) params() {
	a, b := side{d.a.Params, len(d.a.Params) > 0}, side{d.b.Params, len(d.b.Params) > 0}
	d.begin("parameters", "")
	if d.schemaA, d.schemaB = d.a.ParamsSchema, d.b.ParamsSchema; a.present && b.present {
		d.types(d.schemaA, d.schemaB)
	}
	if a.present || b.present {
		d.value(ecs.Entity{}, noPrefix, a, b)
	}
}

func (d *differ) store(s pair) {
	var numbers []uint32
	for _, pages := range [][]image.Page{s.a.Pages, s.b.Pages} {
		for i := range pages {
			numbers = append(numbers, pages[i].Number)
		}
	}
	slices.Sort(numbers)
	for _, n := range slices.Compact(numbers) {
		slots := d.differing(s, n)
		if d.full() && s.sameType {
			d.count(slots.Count())
			continue
		}
		p, q := s.a.Page(n), s.b.Page(n)
		for slot := range slots.Slots() {
			a, b := sideOf(p, slot, &d.scratchA), sideOf(q, slot, &d.scratchB)
			var id engine.ID
			if index := n<<engine.PageBits | slot; s.Class == engine.Component && a.present {
				id = d.a.At(index)
			} else if s.Class == engine.Component {
				id = d.b.At(index)
			}
			d.value(bridge.Entity(id), noPrefix, a, b)
		}
	}
}

func sideOf(p *image.Page, slot uint32, scratch *[]byte) side {
	if p == nil || !p.Mask.Has(slot) {
		return side{}
	}
	return sideAt(&p.Values, rank(p.Mask, slot), scratch)
}

func sideAt(v *image.Values, i int, scratch *[]byte) side {
	if i >= v.N {
		return side{}
	}
	return side{v.At(i, scratch), true}
}

func (d *differ) stream(a, b *image.Stream) {
	d.log(&a.Log, &b.Log)
	for x, y := a.Timers, b.Timers; len(x)+len(y) > 0; {
		var id engine.TimerID
		var sideA, sideB side
		order := len(y) - len(x)
		if len(x) > 0 && len(y) > 0 {
			order = image.CompareTimers(x[0].TimerID, y[0].TimerID)
		}
		if order <= 0 {
			id, sideA, x = x[0].TimerID, sideAt(&x[0].Event, 0, &d.scratchA), x[1:]
		}
		if order >= 0 {
			id, sideB, y = y[0].TimerID, sideAt(&y[0].Event, 0, &d.scratchB), y[1:]
		}
		d.value(ecs.Entity{}, func() string { return fmt.Sprintf("timers[due %d, #%d]", id.Due, id.Serial) }, sideA, sideB)
	}
	compare(d, "latest timer", a.Serial, b.Serial)
	compare(d, "events from earlier ticks", a.Fresh, b.Fresh)
	unread := map[string][2]int{}
	var systems []string
	for i, st := range []*image.Stream{a, b} {
		for _, u := range st.Unread {
			counts := unread[u.System]
			counts[i] = u.Count
			unread[u.System], systems = counts, append(systems, u.System)
		}
	}
	slices.Sort(systems)
	for _, system := range slices.Compact(systems) {
		compare(d, fmt.Sprintf("unread by %q", system), unread[system][0], unread[system][1])
	}
}

func (d *differ) log(a, b *image.Values) {
	shared, longer, i := min(a.N, b.N), max(a.N, b.N), 0
	if d.sameType && bytes.Equal(a.Bytes(&d.scratchA), b.Bytes(&d.scratchB)) {
		i = shared
	}
	for ; i < longer; i++ {
		if d.full() && (i >= shared || !d.sameType && d.aToB == nil && d.bToA == nil) {
			d.count(longer - i)
			return
		}
		d.value(ecs.Entity{}, func() string { return fmt.Sprintf("events[%d]", i) }, sideAt(a, i, &d.scratchA), sideAt(b, i, &d.scratchB))
	}
}

func (d *differ) allocator() {
	d.begin(engine.Allocator.String(), "")
	for n := range uint32(max(len(d.a.Blocks), len(d.b.Blocks))) {
		a, b := d.blocks(n)
		slots := d.reborn(n)
		for slot := range slots.Slots() {
			if d.full() {
				d.count(1)
				continue
			}
			index := n<<engine.PageBits | slot
			id := cmp.Or(d.a.At(index), d.b.At(index), engine.ID{Index: index, Gen: max(a.Gens[slot], b.Gens[slot])})
			d.add(bridge.Entity(id), "", codec.Difference{A: describeSlot(a, index), B: describeSlot(b, index)})
		}
		if a.Kind != b.Kind {
			compare(d, fmt.Sprintf("kind of page %d", n), fmt.Sprintf("%#x", a.Kind), fmt.Sprintf("%#x", b.Kind))
		}
	}
	compare(d, "pages", len(d.a.Blocks), len(d.b.Blocks))
}

func describeSlot(b image.Block, index uint32) string {
	switch id := (engine.ID{Index: index, Gen: b.Gens[index%engine.PageSize]}); {
	case id.Gen == 0:
		return "never used"
	case b.Alive.Has(index):
		return id.String() + " alive"
	default:
		return id.String() + " dead"
	}
}
