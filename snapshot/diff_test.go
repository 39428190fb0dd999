package snapshot_test

import (
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/snapshot"
)

func TestDiffNamesEachSortOfDifference(t *testing.T) {
	for _, c := range []struct {
		want   string
		change func(w *ecs.World, e ecs.Entity)
	}{
		{"no differences", func(w *ecs.World, e ecs.Entity) { ecs.Write[Pos](w).Get(e) }},
		{`component "pos", entity 1v1, X: 1 != 1.0000001 (0x3f800000 != 0x3f800001, 1 ULP)`,
			func(w *ecs.World, e ecs.Entity) { ecs.Write[Pos](w).Get(e).X = math.Nextafter32(1, 2) }},
		{`component "bag", entity 1v1, Items[1]: 2 != 5`, func(w *ecs.World, e ecs.Entity) { ecs.Write[Bag](w).Get(e).Items[1] = 5 }},
		{`component "pos", entity 1v1: {X: 1, Y: 0} != absent`, func(w *ecs.World, e ecs.Entity) { ecs.Write[Pos](w).Remove(e) }},
		{`resource "score", Sum: 0 != 3`, func(w *ecs.World, _ ecs.Entity) { ecs.WriteResource[Score](w).Get().Sum = 3 }},
		{`event "ping", events[0]: absent != {From: 1v1, Text: ""}`, func(w *ecs.World, e ecs.Entity) { ecs.Send[Ping](w).Send(Ping{From: e}) }},
		{`event "ping", timers[due 4, #1]: absent != {From: none, Text: ""}` + "\n" + `event "ping", latest timer: 0 != 1`,
			func(w *ecs.World, _ ecs.Entity) { ecs.Send[Ping](w).After(4, Ping{}) }},
		{`allocator, entity 2v1: never used != 2v1 dead`, func(w *ecs.World, e ecs.Entity) { w.Despawn(w.Clone(e)) }},
	} {
		w := bare()
		e := spawn(w, 2, Pos{X: 1}, Bag{Items: []int16{1, 2}})[1]
		var before snapshot.Checkpoint
		before.Take(w)
		c.change(w, e)
		assert.Equal(t, c.want, snapshot.Diff(&before, w, snapshot.DiffOptions{}).String())
		assert.Equal(t, c.want, snapshot.Diff(read(t, encode(t, &before, true)), read(t, encode(t, w, false)), snapshot.DiffOptions{}).String())
	}
}

func TestDiffOfEventsAndTimersReachesTheField(t *testing.T) {
	build := func(text string) *ecs.World {
		w := bare()
		ecs.Send[Ping](w).Send(Ping{})
		ecs.Send[Ping](w).Send(Ping{Text: text})
		ecs.Send[Ping](w).After(9, Ping{Text: text})
		return w
	}
	assert.Equal(t, `event "ping", events[1].Text: "a" != "b"`+"\n"+`event "ping", timers[due 9, #1].Text: "a" != "b"`,
		snapshot.Diff(build("a"), build("b"), snapshot.DiffOptions{}).String())
}

// Two worlds number their pages' versions alike, which must not pass for sharing.
func TestDiffOfTwoWorlds(t *testing.T) {
	var a, b snapshot.Checkpoint
	for i, c := range []*snapshot.Checkpoint{&a, &b} {
		w := bare()
		w.Spawn(Pos{Y: float32(math.Copysign(0, float64(-i)))})
		c.Take(w)
	}
	d := snapshot.Diff(&a, &b, snapshot.DiffOptions{}).Differences
	require.Len(t, d, 1)
	assert.Equal(t, &snapshot.FloatDifference{Width: 32, BitsB: 1 << 31}, d[0].Float)

	text := snapshot.Diff(newZoo(t, 3, 1, 0).World, newZoo(t, 4, 2, 1).World, snapshot.DiffOptions{}).String()
	assert.Contains(t, text, "world, tick: 0 != 1\nworld, seed: 1 != 2\nparameters, Size: 3 != 4\n")
	assert.Contains(t, snapshot.Diff(ecs.NewWorld(1), newZoo(t, 3, 1, 0).World, snapshot.DiffOptions{}).String(), "parameters: absent != {Size: 3")
}

func TestDiffSummarises(t *testing.T) {
	a, b := bare(), bare()
	spawn(a, 200_000, Pos{1, 1})
	spawn(b, 200_005, Pos{2, 2})
	ecs.WriteResource[Score](b).Get().Sum = 1
	r := snapshot.Diff(a, b, snapshot.DiffOptions{Limit: 3})
	assert.Len(t, r.Differences, 3)
	assert.True(t, r.More)
	require.Len(t, r.Summaries, 3)
	assert.Contains(t, r.String(), `  component "pos": 200005 differ, first entity 0v1, X: 1 != 2`)
	assert.Equal(t, `resource "score": 1 differs, first Sum: 0 != 1`, r.Summaries[1].String())
	assert.Equal(t, `allocator: 5 differ, first entity 200000v1: never used != 200000v1 alive`, r.Summaries[2].String())
}

func TestDiffAcrossTypes(t *testing.T) {
	type wide struct{ Y, X float64 }
	a, b, c := ecs.NewWorld(1), ecs.NewWorld(1), ecs.NewWorld(1)
	ecs.Register[Pos](a, "pos")
	ecs.Register[Tag](a, "unused")
	ecs.Register[wide](b, "pos")
	ecs.Register[Extra](c, "pos")
	spawn(a, 2, Pos{1, 2})
	ecs.Write[wide](b).Get(spawn(b, 2, wide{2, 1})[1]).Y = 0.1
	spawn(c, 2, Extra{1})
	d := snapshot.Diff(a, b, snapshot.DiffOptions{}).Differences
	require.Len(t, d, 2)
	assert.Equal(t, `component "pos", (type): struct{X float32; Y float32} != struct{Y float64; X float64}`, d[0].String())
	assert.Contains(t, d[1].String(), `entity 1v1, Y: 2 != 0.1`)
	assert.Contains(t, snapshot.Diff(a, c, snapshot.DiffOptions{}).String(), `entity 0v1: {X: 1, Y: 2} != {N: 1}`)
}

// The hash is an independent judge of which parts differ.
func TestDiffAgreesWithTheHash(t *testing.T) {
	a, b := newZoo(t, 4, 1, 0), newZoo(t, 4, 1, 1)
	for range 200 {
		var want, got []string
		other := b.Stats()
		for i, s := range a.Stats() {
			if s.Hash != other[i].Hash {
				want = append(want, s.Class+s.Name)
			}
		}
		for _, s := range snapshot.Diff(a.World, b.World, snapshot.DiffOptions{Limit: 1}).Summaries[1:] {
			got = append(got, s.First.Class+s.First.Name)
		}
		require.ElementsMatch(t, want, got)
		step(t, a, 1)
		require.True(t, snapshot.Diff(a.World, b.World, snapshot.DiffOptions{}).Equal())
		step(t, b, 1)
	}
}
