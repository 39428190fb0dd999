package arena_test

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/arena"
	"example.com/reprise/fmath"
	"example.com/reprise/rng"
	"example.com/reprise/simtest"
)

func TestGolden(t *testing.T) {
	simtest.Golden(t, &arena.Definition, arena.Params{Goal: 2, Bounces: 1}, simtest.Options{Ticks: 600})
}

func TestRepeats(t *testing.T) {
	simtest.Check(t, &arena.Definition, arena.Definition.Params, simtest.Options{Ticks: 200, Seeds: 1})
}

type input = reprise.Input[arena.Input]

func TestThreeHitsDownAShipAndWinTheRound(t *testing.T) {
	w, err := arena.Definition.New(arena.Params{Goal: 1}, 1, reprise.Options{})
	require.NoError(t, err)
	require.NoError(t, w.Step(input{Player: 2, Joined: true}, input{Player: 5, Joined: true}))
	ships, bodies, hits := ecs.Write[arena.Ship](w), ecs.Write[arena.Body](w), ecs.Receive[arena.Hit](w)
	all := ecs.NewQuery(w, ships, bodies)
	of := map[uint8]ecs.Entity{}
	for row := range all.Rows() {
		ship := ships.At(row)
		of[ship.Player], ship.Facing = row.Entity(), fmath.Vec2{X: 1}
		bodies.At(row).Pos = fmath.Vec2{X: 40 * float64(ship.Player), Y: 30}
	}
	var seen []arena.Hit
	for len(seen) < 3 && w.Tick() < 300 {
		require.NoError(t, w.Step(input{Player: 2, Value: arena.Input{Fire: true}}))
		for hit := range hits.All() {
			require.Greater(t, w.Tick(), uint64(90), "a new ship has a shield")
			seen = append(seen, hit)
		}
	}
	assert.Equal(t, []arena.Hit{{Player: 5, By: 2}, {Player: 5, By: 2}, {Player: 5, By: 2, Fatal: true}}, seen)
	assert.EqualValues(t, 1, ships.Get(of[2]).Score)
	assert.EqualValues(t, 2, ecs.ReadResource[arena.Field](w).Get().Winner)
	for range 240 {
		require.NoError(t, w.Step())
	}
	assert.Zero(t, ships.Get(of[2]).Score)
	assert.EqualValues(t, arena.MaxHealth, ships.Get(of[5]).Health)
	require.NoError(t, w.Step(input{Player: 5, Left: true}))
	assert.Equal(t, 1, all.Count())
}

func TestNoInputTakesAShipOutOfTheArena(t *testing.T) {
	w, err := arena.Definition.New(arena.Definition.Params, 1, reprise.Options{})
	require.NoError(t, err)
	bodies, r := ecs.Read[arena.Body](w), rng.New(1, 2)
	ships := ecs.NewQuery(w, bodies, ecs.With[arena.Ship]())
	inputs := make([]input, 8)
	for tick := range 3000 {
		for i := range inputs {
			if inputs[i].Player, inputs[i].Joined = i, tick == 0; r.Chance(0.02) {
				inputs[i].Value = arena.Input{X: int8(r.Uint32()), Y: int8(r.Uint32()), Fire: r.Chance(0.5), Dash: true}
			}
		}
		require.NoError(t, w.Step(inputs...))
		for row := range ships.Rows() {
			if b := bodies.At(row); !(b.Pos.X > 0 && b.Pos.X < arena.Width && b.Pos.Y > 0 && b.Pos.Y < arena.Height && b.Vel.Length() < 30) {
				t.Fatalf("tick %d: %+v", tick, b)
			}
		}
	}
}
