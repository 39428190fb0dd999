package viewer

import (
	"fmt"
	"strconv"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/rng"
	"example.com/reprise/systems"
)

func TestAnEntityShowsWhatChangedAndWhoDidIt(t *testing.T) {
	v := paused(t, walkers(nil))
	f := at(t, v, 3, "1")
	require.NotNil(t, f.Entity)
	assert.Equal(t, "1v1", f.Entity.ID)
	assert.Equal(t, group{Name: "walker", Change: "changed", By: []string{"walk"}, Fields: []field{
		{Path: "Name", Value: strconv.Quote(markup)},
		{Path: "Steps", Value: "9223372036854775811", Before: "9223372036854775810"},
		{Path: "Friend", Value: "0v1", Link: true},
		{Path: "Trail", Value: "[7, -3]"},
		{Path: "Trail[1]", Value: "-3", Before: "-2"},
	}}, f.Entity.Components[1])
	assert.Equal(t, f.Inputs[0].Fields[0].Value, f.Entity.Components[0].Fields[1].Value)
	assert.Equal(t, 10.0, f.Picture.Focus[0])
	assert.Equal(t, []string{"9"}, f.Metrics)
	assert.Equal(t, []number{0, 1, 4, 9}, f.Plots.High[0])

	for tick, want := range map[int]string{0: "alive ", 4: "alive ", 5: "despawned reap", 6: "absent "} {
		e := at(t, v, tick, "2v1").Entity
		assert.Equal(t, want, e.Status+" "+e.By)
	}
	assert.Equal(t, "removed", at(t, v, 5, "2v1").Entity.Components[0].Change)
	assert.Equal(t, "absent", at(t, v, 5, "4000000000v7").Entity.Status)
}

func TestTextThatNamesNoEntity(t *testing.T) {
	v := paused(t, walkers(nil))
	for text, want := range map[string]string{
		"3": "no living entity", "4000000000": "no living entity", "1v0": "no living entity",
		"-1": "not an entity", "1v": "not an entity", "v1": "not an entity", "99999999999": "not an entity", markup: "not an entity",
	} {
		f := at(t, v, 1, text)
		assert.Nil(t, f.Entity)
		assert.Contains(t, f.NoEntity, want, text)
	}
}

func TestLargeValuesAreCut(t *testing.T) {
	type small struct{ Cells []int64 }
	type large struct{ Cells []int64 }
	f := at(t, paused(t, walkers(func(s *setup) {
		ecs.RegisterResource[small](s, "small")
		ecs.RegisterResource[large](s, "large")
		s.Populate(func(*rng.Rand) {
			ecs.WriteResource[small](s).Get().Cells = make([]int64, 10_000)
			ecs.WriteResource[large](s).Get().Cells = make([]int64, maxResource/8+1)
		})
		for i := range maxPlots + 1 {
			s.Metric(fmt.Sprint(i), func() float64 { return 0 })
		}
	})), 1, "")
	assert.Contains(t, f.Resources[0].Fields[0].Value, "not shown")
	assert.Less(t, len(f.Resources[1].Fields[0].Value), maxValueText+10)
	assert.Len(t, f.Plots.Low, maxPlots)
}

func TestPositionsOfAnyFloatTypeAreDots(t *testing.T) {
	type metres float32
	v := paused(t, walkers(func(s *setup) {
		ecs.Register[systems.Position[metres]](s, "place")
		s.Populate(func(*rng.Rand) { s.Spawn(systems.Position[metres]{X: 5, Y: 6}) })
	}))
	assert.Equal(t, 4, at(t, v, 0, "").shapes)
	assert.Equal(t, 1, ask(t, v, request{View: &[4]float64{4, 5, 6, 7}}).shapes)
}

func TestACrowdIsSampledUntilTheViewIsNarrow(t *testing.T) {
	v := paused(t, walkers(func(s *setup) {
		s.Draw(func(c *reprise.Canvas) {
			for i := range 4 * maxShapes {
				c.Dot(ecs.EntityFromBits(uint64(i)<<32|1), float64(i), 0, 0)
			}
		})
	}))
	f := at(t, v, 0, "")
	assert.Equal(t, 4*maxShapes, f.Picture.InView)
	assert.LessOrEqual(t, f.shapes, maxShapes)
	assert.Equal(t, 1000, ask(t, v, request{View: &[4]float64{1, 0, 1000, 0}}).shapes)
}

// BenchmarkFrame sets the viewer's work on the ecosystem beside a plain tick's.
func BenchmarkFrame(b *testing.B) {
	for _, entities := range []int{10_000, 1_000_000} {
		v := paused(b, ecosystemOf(entities))
		at(b, v, 10, "")
		whole, near := &request{}, &request{View: &[4]float64{0, 0, 100, 100}}
		for name, r := range map[string]*request{"whole": whole, "near": near, "step": {Commands: []command{{"step", 1}}}} {
			b.Run(fmt.Sprint(entities, "/", name), func(b *testing.B) {
				for b.Loop() {
					_, err := v.answer(r)
					require.NoError(b, err)
				}
			})
		}
		b.Run(fmt.Sprint(entities, "/unwatched"), func(b *testing.B) {
			for b.Loop() {
				require.NoError(b, v.line.in.Step(nil))
				v.line.in.World.Hash()
			}
		})
	}
}
