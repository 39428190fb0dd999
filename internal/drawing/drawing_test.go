package drawing

import (
	"math"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func sheet(view Box, limit int, selected uint64) *Sheet {
	s := new(Sheet)
	s.Reset(view, limit, selected)
	return s
}

func id(i int) uint64 { return uint64(i)<<32 | 1 }

func TestOnlyWhatTouchesTheViewIsKept(t *testing.T) {
	nan, inf := math.NaN(), math.Inf(1)
	for _, c := range []struct {
		Shape
		kept bool
	}{
		{Shape{Kind: Dot, X: 10, Y: 0}, true},
		{Shape{Kind: Dot, X: 11, Y: 0}, false},
		{Shape{Kind: Circle, X: 12, Y: 5, A: 3}, true},
		{Shape{Kind: Circle, X: 12, Y: 5, A: -3}, true},
		{Shape{Kind: Circle, X: 12, Y: 5, A: 1}, false},
		{Shape{Kind: Rect, X: 50, Y: 50, A: -50, B: -50}, true},
		{Shape{Kind: Line, X: -5, Y: 5, A: 15, B: 5}, true},
		{Shape{Kind: Line, X: -5, Y: 11, A: 15, B: 11}, false},
		{Shape{Kind: Dot, X: nan}, false},
		{Shape{Kind: Circle, A: inf}, false},
		{Shape{Kind: Line, A: nan}, false},
	} {
		s := sheet(Box{0, 0, 10, 10}, 10, 0)
		s.Add(c.Kind, 0, c.X, c.Y, c.A, c.B, 0)
		assert.Equal(t, c.kept, len(s.Shapes) == 1, "%+v", c.Shape)
		assert.Equal(t, len(s.Shapes), s.InView)
	}
}

func TestASampleIsEvenAndHoldsStill(t *testing.T) {
	const n, limit = 100_000, 2000
	sample := func(from int) map[uint64]bool {
		s := sheet(Everywhere(), limit, id(777))
		for i := from; i < n; i++ {
			s.Add(Dot, id(i), float64(i), 0, 0, 0, 0)
		}
		s.Add(Line, 0, 0, 0, 1, 1, 0)
		require.Equal(t, n-from+1, s.InView)
		require.LessOrEqual(t, len(s.Shapes), limit)
		require.Greater(t, len(s.Shapes), limit*2/3)
		require.Equal(t, Line, s.Shapes[len(s.Shapes)-1].Kind, "scenery survives a crowd")
		kept, firstHalf := map[uint64]bool{}, 0
		for _, shape := range s.Shapes {
			if kept[shape.Entity] = true; shape.X < n/2 {
				firstHalf++
			}
		}
		assert.InDelta(t, 0.5, float64(firstHalf)/float64(len(kept)), 0.05)
		return kept
	}
	before, after := sample(0), sample(100)
	assert.True(t, after[id(777)], "the selected entity is always there")
	for e := range after {
		assert.True(t, before[e])
	}
}

func TestOneEntityWithTooManyShapes(t *testing.T) {
	for _, selected := range []uint64{0, id(1)} {
		for _, stride := range []int{1, 10} { // in one run, and in short ones
			s := sheet(Everywhere(), 1000, selected)
			for i := range 50_000 {
				if s.Add(Rect, id(1), float64(i), 0, 1, 1, 0); stride > 1 && i%stride == 0 {
					s.Add(Rect, id(i+2), 0, 0, 1, 1, 0)
				}
			}
			assert.LessOrEqual(t, len(s.Shapes), 1000)
			assert.Greater(t, len(s.Shapes), 300, "selected %d, stride %d", selected, stride)
		}
	}
}

func TestTheSelectedEntityIsFoundOutOfView(t *testing.T) {
	s := sheet(Box{0, 0, 1, 1}, 10, id(3))
	s.Add(Circle, id(3), 40, 50, 2, 0, 0)
	assert.Empty(t, s.Shapes)
	assert.True(t, s.Found)
	assert.Equal(t, Box{38, 48, 42, 52}, s.Focus.Box())
}

func TestLimitsOfTextAndBounds(t *testing.T) {
	s := sheet(Everywhere(), 10, 0)
	for range MaxTexts + 1 {
		s.AddText(0, 0, 0, "x"+strings.Repeat("é", MaxTextLen), 0)
	}
	assert.Len(t, s.Labels, MaxTexts)
	assert.Equal(t, MaxTexts+1, s.InView)
	assert.Equal(t, "x"+strings.Repeat("é", MaxTextLen/2-1)+"…", s.Labels[0].Text)

	s.SetBounds(0, 0, 0, 1)
	s.SetBounds(0, 0, math.NaN(), 1)
	assert.False(t, s.HasBounds)
}
