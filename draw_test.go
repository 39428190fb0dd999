package reprise_test

import (
	"fmt"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/drawing"
	"example.com/reprise/internal/sim"
)

func ExampleSetup_Draw() {
	type Ship struct{ X, Y, Health float64 }
	declare := func(s *reprise.Setup[reprise.None, reprise.None]) error {
		ecs.Register[Ship](s, "ship")
		// doc:draw
		const red, green reprise.Color = 0xf0506e, 0x3fb27f
		ships := ecs.Read[Ship](s)
		fleet := ecs.NewQuery(s, ships)
		s.Draw(func(c *reprise.Canvas) {
			c.Bounds(0, 0, 160, 90)
			c.Rect(ecs.Entity{}, 0, 80, 160, 10, 0x30405a) // scenery has no entity
			for row := range fleet.Rows() {
				ship := ships.At(row)
				c.Circle(row.Entity(), ship.X, ship.Y, 2, red.Mix(green, ship.Health))
			}
		})
		// doc:end
		return nil
	}
	def := reprise.Definition[reprise.None, reprise.None]{Name: "ships", Rate: 60, Declare: declare}
	_, err := def.New(def.Params, 1, reprise.Options{}) // or cli.Main(&def), and the view command
	fmt.Println(err)
	// Output: <nil>
}

func TestDrawFunctionsFillASheetInOrder(t *testing.T) {
	e := ecs.EntityFromBits(7<<32 | 1)
	var late func(func(*reprise.Canvas))
	def := reprise.Definition[reprise.None, reprise.None]{Name: "shapes", Rate: 1, Declare: func(s *reprise.Setup[reprise.None, reprise.None]) error {
		s.Draw(func(c *reprise.Canvas) {
			c.Bounds(0, 9, 8, 0)
			c.Dot(e, 1, 2, 0x10)
			c.Circle(e, 1, 2, 3, 0x20)
		})
		s.Draw(func(c *reprise.Canvas) {
			c.Rect(ecs.Entity{}, 1, 2, 3, 4, 0x30)
			c.Line(e, 1, 2, 3, 4, 0x40)
			c.Text(e, 1, 2, "hello", 0x50)
		})
		late = s.Draw
		return nil
	}}
	in, err := def.New(def.Params, 1, reprise.Options{})
	require.NoError(t, err)
	defer in.Close()

	var sheet drawing.Sheet
	sheet.Reset(drawing.Everywhere(), 10, 0)
	for _, draw := range sim.InstanceOf(in).Drawers {
		draw(&sheet)
	}
	var got []string
	for _, s := range sheet.Shapes {
		got = append(got, fmt.Sprintf("%d %v %v %x", s.Kind, ecs.EntityFromBits(s.Entity), s.Box(), s.Color))
	}
	assert.Equal(t, []string{"0 7v1 {1 2 1 2} 10", "1 7v1 {-2 -1 4 5} 20", "2 none {1 2 4 6} 30", "3 7v1 {1 2 3 4} 40"}, got)
	assert.Equal(t, "hello", sheet.Labels[0].Text)
	assert.Equal(t, [4]float64{0, 9, 8, 0}, sheet.Bounds)
	assert.Panics(t, func() { late(func(*reprise.Canvas) {}) })
}

func TestColorMix(t *testing.T) {
	const a, b reprise.Color = 0x00_ff0020, 0xff_00ff40
	assert.Equal(t, reprise.Color(0x7f_7f7f30), a.Mix(b, 0.5))
	for _, t0 := range []float64{0, -1, math.Inf(-1), math.NaN()} {
		assert.Equal(t, a, a.Mix(b, t0))
	}
	for _, t1 := range []float64{1, 2, math.Inf(1)} {
		assert.Equal(t, b, a.Mix(b, t1))
	}
}
