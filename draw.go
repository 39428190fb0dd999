package reprise

import (
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/internal/drawing"
)

// Draw adds a function that draws the world for the view command, over what
// earlier ones drew. fn runs between ticks, and must only read. It should draw
// everything: the viewer leaves out what is off screen, and samples the rest if
// there is too much. Without Draw, each systems.Position is a dot.
func (s *Setup[P, I]) Draw(fn func(c *Canvas)) {
	core := s.in.sim
	core.Core.Declaring("Draw")
	core.Drawers = append(core.Drawers, func(sheet *drawing.Sheet) { fn(&Canvas{sheet}) })
}

// A Canvas takes shapes in world units, on a dark background. Later shapes cover
// earlier ones, and text covers all. A click on a shape selects its entity; pass
// the zero entity for scenery. A Canvas is valid until the Draw function returns.
type Canvas struct{ sheet *drawing.Sheet }

// Bounds says which part of the plane the viewer frames at first. Y grows
// downwards, unless top is greater than bottom. Without Bounds the viewer frames
// what is drawn.
func (c *Canvas) Bounds(left, top, right, bottom float64) {
	c.sheet.SetBounds(left, top, right, bottom)
}

// Dot draws a point, a few pixels wide at any zoom.
func (c *Canvas) Dot(e ecs.Entity, x, y float64, color Color) {
	c.sheet.Add(drawing.Dot, e.Bits(), x, y, 0, 0, uint32(color))
}

// Circle draws a filled circle around (x, y).
func (c *Canvas) Circle(e ecs.Entity, x, y, radius float64, color Color) {
	c.sheet.Add(drawing.Circle, e.Bits(), x, y, radius, 0, uint32(color))
}

// Rect draws a filled rectangle from (x, y) to (x+width, y+height).
func (c *Canvas) Rect(e ecs.Entity, x, y, width, height float64, color Color) {
	c.sheet.Add(drawing.Rect, e.Bits(), x, y, x+width, y+height, uint32(color))
}

// Line draws a thin line from (x0, y0) to (x1, y1).
func (c *Canvas) Line(e ecs.Entity, x0, y0, x1, y1 float64, color Color) {
	c.sheet.Add(drawing.Line, e.Bits(), x0, y0, x1, y1, uint32(color))
}

// Text writes one line centred on (x, y), the same size at any zoom. The viewer
// shows the first 200 bytes of the first 2,000 texts on screen.
func (c *Canvas) Text(e ecs.Entity, x, y float64, text string, color Color) {
	c.sheet.AddText(e.Bits(), x, y, text, uint32(color))
}

// A Color is written 0xRRGGBB. The byte above those is its transparency, from 0
// for opaque to 0xff for invisible.
type Color uint32

// Mix returns the colour that lies t of the way from c to other. It clamps t to
// [0, 1], and takes NaN as 0.
func (c Color) Mix(other Color, t float64) Color {
	const lanes = 0x00ff00ff // two channels at a time
	w := Color(min(fmath.ToUint32(t*256), 256))
	mix := func(a, b Color) Color { return (a&lanes*(256-w) + b&lanes*w) >> 8 & lanes }
	return mix(c, other) | mix(c>>8, other>>8)<<8
}
