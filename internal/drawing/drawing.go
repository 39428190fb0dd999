// Package drawing collects the shapes that a definition draws. It keeps those in
// view and, if they are too many, a sample that holds still from tick to tick.
package drawing

import (
	"math"
	"slices"
	"strings"
)

// A Kind says what a shape's A and B mean.
type Kind uint8

// The kinds. The viewer's shapes.js has the same numbers.
const (
	Dot    Kind = iota
	Circle      // A is the radius
	Rect        // A and B are the opposite corner
	Line        // A and B are the other end
	Text
)

// The limits of one sheet, besides its number of shapes.
const (
	MaxTexts   = 2000
	MaxTextLen = 200 // bytes
)

// A Shape is in world units.
type Shape struct {
	X, Y, A, B float64
	Entity     uint64 // its bits, or 0
	Color      uint32 // transparency, red, green, blue
	Kind       Kind

	lot uint32 // it is kept while this is at most its class's cutoff
}

// A Box has Min <= Max, unless it is empty.
type Box struct{ MinX, MinY, MaxX, MaxY float64 }

// Everywhere is the view that leaves nothing out.
func Everywhere() Box {
	return Box{-math.MaxFloat64, -math.MaxFloat64, math.MaxFloat64, math.MaxFloat64}
}

// A Label is a shape of kind Text.
type Label struct {
	Shape
	Text string
}

// A Sheet is one picture. Reset it before each use.
type Sheet struct {
	Shapes []Shape // in the order drawn
	Labels []Label
	InView int // shapes and labels, kept or not

	Bounds    [4]float64 // left, top, right, bottom
	HasBounds bool

	// Found tells whether the selected entity has a shape, in view or not, and
	// Focus is the first.
	Found bool
	Focus Shape

	view     Box
	limit    int
	selected uint64
	// Each kind is sampled on its own, with entities and without, so that a
	// million dots do not crowd out the four walls around them.
	classes [2 * Text]class
}

type class struct {
	seen, kept int
	cutoff     uint32
	entity     uint64 // of the latest shape
	run        int    // how many shapes in a row that entity has had
}

// maxRun is how many shapes in a row stay or go with their entity. The rest draw
// lots one by one, or a tile map with one owner would vanish whole.
const maxRun = 64

// Reset empties the sheet. It will keep at most limit shapes that touch view,
// among them those of the selected entity.
func (s *Sheet) Reset(view Box, limit int, selected uint64) {
	*s = Sheet{Shapes: s.Shapes[:0], Labels: s.Labels[:0], view: view, limit: limit, selected: selected}
	for i := range s.classes {
		s.classes[i].cutoff = math.MaxUint32
	}
}

// SetBounds ignores bounds that are not finite or have no area.
func (s *Sheet) SetBounds(left, top, right, bottom float64) {
	if w, h := right-left, bottom-top; w != 0 && h != 0 && finite(w) && finite(h) {
		s.Bounds, s.HasBounds = [4]float64{left, top, right, bottom}, true
	}
}

func finite(x float64) bool { return math.Abs(x) <= math.MaxFloat64 }

// Add draws a shape. One with a NaN or an infinity is left out.
func (s *Sheet) Add(kind Kind, entity uint64, x, y, a, b float64, color uint32) {
	chosen := entity == s.selected && entity != 0
	if chosen && !s.Found && finite(x) && finite(y) && finite(a) && finite(b) {
		s.Found, s.Focus = true, Shape{X: x, Y: y, A: a, B: b, Entity: entity, Kind: kind}
	}
	if !s.sees(kind, x, y, a, b) {
		return
	}
	s.InView++
	c := s.class(kind, entity)
	c.seen++
	if c.run++; entity != c.entity {
		c.entity, c.run = entity, 1
	}
	lot := scramble(entity)
	if entity == 0 || c.run > maxRun {
		lot = scramble(uint64(c.seen))
	} else if chosen {
		lot = 0
	}
	if lot > c.cutoff {
		return
	}
	c.kept++
	s.Shapes = append(s.Shapes, Shape{x, y, a, b, entity, color, kind, lot})
	if len(s.Shapes) > s.limit {
		s.thin()
	}
}

// AddText draws a label, unless the sheet already has MaxTexts in view.
func (s *Sheet) AddText(entity uint64, x, y float64, text string, color uint32) {
	if !s.sees(Text, x, y, 0, 0) {
		return
	}
	if s.InView++; len(s.Labels) < MaxTexts {
		if len(text) > MaxTextLen {
			text = strings.ToValidUTF8(text[:MaxTextLen], "") + "…"
		}
		s.Labels = append(s.Labels, Label{Shape{X: x, Y: y, Entity: entity, Color: color, Kind: Text}, text})
	}
}

func (s *Sheet) sees(kind Kind, x, y, a, b float64) bool {
	v := &s.view
	if kind == Dot || kind == Text {
		return x >= v.MinX && x <= v.MaxX && y >= v.MinY && y <= v.MaxY
	}
	box := Shape{X: x, Y: y, A: a, B: b, Kind: kind}.Box()
	return box.MaxX >= v.MinX && box.MinX <= v.MaxX && box.MaxY >= v.MinY && box.MinY <= v.MaxY &&
		finite(box.MaxX-box.MinX) && finite(box.MaxY-box.MinY)
}

// Box returns the smallest box around the shape.
func (s Shape) Box() Box {
	switch s.Kind {
	case Circle:
		r := math.Abs(s.A)
		return Box{s.X - r, s.Y - r, s.X + r, s.Y + r}
	case Rect, Line:
		return Box{min(s.X, s.A), min(s.Y, s.B), max(s.X, s.A), max(s.Y, s.B)}
	}
	return Box{s.X, s.Y, s.X, s.Y}
}

func (s *Sheet) class(kind Kind, entity uint64) *class {
	if entity == 0 {
		return &s.classes[2*kind]
	}
	return &s.classes[2*kind+1]
}

// thin drops about a quarter of the largest class. Lots depend on the entity
// alone, so the same entities survive in each frame, with all their shapes.
func (s *Sheet) thin() {
	largest := &s.classes[0]
	for i := range s.classes {
		if s.classes[i].kept > largest.kept {
			largest = &s.classes[i]
		}
	}
	// Lots cannot part the shapes of the selected entity.
	if s.drop(largest) == 0 && len(s.Shapes) > s.limit {
		last := s.Shapes[len(s.Shapes)-1]
		s.class(last.Kind, last.Entity).kept--
		s.Shapes = s.Shapes[:len(s.Shapes)-1]
	}
}

func (s *Sheet) drop(c *class) (dropped int) {
	for dropped == 0 && c.cutoff > math.MaxUint32>>20 {
		c.cutoff -= c.cutoff / 4
		before := len(s.Shapes)
		s.Shapes = slices.DeleteFunc(s.Shapes, func(shape Shape) bool {
			return shape.lot > c.cutoff && s.class(shape.Kind, shape.Entity) == c
		})
		dropped = before - len(s.Shapes)
	}
	c.kept -= dropped
	return dropped
}

func scramble(x uint64) uint32 {
	x = (x ^ x>>32) * 0x9e3779b97f4a7c15
	return uint32((x ^ x>>29) * 0xbf58476d1ce4e5b9 >> 32)
}
