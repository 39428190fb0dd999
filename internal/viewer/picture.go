package viewer

import (
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"reflect"
	"slices"
	"strings"

	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/drawing"
	"example.com/reprise/internal/engine"
	"example.com/reprise/systems"
)

const (
	maxShapes  = 60_000 // in one frame
	shapeBytes = 48
)

// A picture is the part of a frame that describes its shapes.
type picture struct {
	InView int         `json:"inView"`
	Bounds *[4]float64 `json:"bounds"` // left, top, right, bottom
	Focus  *[2]float64 `json:"focus"`  // where the selected entity is
	Labels []label     `json:"labels"`
}

type label struct {
	X      float64 `json:"x"`
	Y      float64 `json:"y"`
	Color  uint32  `json:"color"`
	Text   string  `json:"text"`
	Entity string  `json:"entity"` // empty for none
}

// draw fills the sheet. A Draw function that panics keeps what it had drawn, and
// one that writes is dropped.
func (v *Viewer) draw(view drawing.Box) {
	t := v.line
	v.sheet.Reset(view, maxShapes, bridge.Entity(t.watch).Bits())
	for i, draw := range v.drawers {
		err := t.observe(func() { draw(&v.sheet) })
		if errors.Is(err, errWrote) {
			t.problems.report("A Draw function is switched off", fmt.Errorf("tick %d: %w", t.tick(), err))
			if v.drawers = slices.Concat(v.drawers[:i], v.drawers[i+1:]); len(v.drawers) == 0 {
				v.drawers = positionDrawers(t.in.Core)
			}
			return
		} else if err != nil {
			t.problems.report("Draw failed", fmt.Errorf("tick %d: %w", t.tick(), err))
		}
	}
}

func pictureOf(s *drawing.Sheet) picture {
	p := picture{InView: s.InView}
	if s.HasBounds {
		p.Bounds = &s.Bounds
	}
	if s.Found {
		box := s.Focus.Box()
		if x, y := box.MinX/2+box.MaxX/2, box.MinY/2+box.MaxY/2; number(x).finite() && number(y).finite() {
			p.Focus = &[2]float64{x, y}
		}
	}
	for _, l := range s.Labels {
		out := label{X: l.X, Y: l.Y, Color: l.Color, Text: l.Text}
		if l.Entity != 0 {
			out.Entity = engine.ID{Index: uint32(l.Entity >> 32), Gen: uint32(l.Entity)}.String()
		}
		p.Labels = append(p.Labels, out)
	}
	return p
}

// appendShapes writes what the page's shapes.js reads.
func appendShapes(b []byte, shapes []drawing.Shape) []byte {
	le := binary.LittleEndian
	b = slices.Grow(b, len(shapes)*shapeBytes)
	for i := range shapes {
		s := &shapes[i]
		for _, x := range [...]float64{s.X, s.Y, s.A, s.B} {
			b = le.AppendUint64(b, math.Float64bits(x))
		}
		b = le.AppendUint64(le.AppendUint32(le.AppendUint32(b, uint32(s.Kind)), s.Color), s.Entity)
	}
	return b
}

// positionDrawers draw each systems.Position, of whichever float type, as a dot.
// Entities that were spawned with the same components share a colour.
func positionDrawers(w *engine.World) (drawers []func(*drawing.Sheet)) {
	position := reflect.TypeFor[systems.Position[float32]]()
	colors := map[uint64]uint32{}
	for _, s := range w.Sections {
		t := s.Type.Go
		if s.Class != engine.Component || t.PkgPath() != position.PkgPath() || !strings.HasPrefix(t.Name(), "Position[") {
			continue
		}
		draw := drawDots[float64]
		if t.Size() == position.Size() {
			draw = drawDots[float32]
		}
		drawers = append(drawers, func(sheet *drawing.Sheet) { draw(sheet, w, s.Store, colors) })
	}
	return drawers
}

func drawDots[F float32 | float64](sheet *drawing.Sheet, w *engine.World, s *engine.Store, colors map[uint64]uint32) {
	palette := [...]uint32{0x6cb2ff, 0xffc46b, 0x4cd4a0, 0xff7b93, 0xb79bff, 0x5fd7e6, 0xff9d5c, 0xc5d86d}
	for n, page := range s.Pages {
		if page == nil {
			continue
		}
		kind := w.Slots(uint32(n)).Kind
		color, ok := colors[kind]
		if !ok {
			color = palette[len(colors)%len(palette)]
			colors[kind] = color
		}
		i := 0
		for slot := range page.Mask.Slots() {
			p := (*systems.Position[F])(s.Type.At(page.Data, i))
			e := bridge.Entity(w.At(uint32(n)<<engine.PageBits | slot))
			sheet.Add(drawing.Dot, e.Bits(), float64(p.X), float64(p.Y), 0, 0, color)
			i++
		}
	}
}
