package sim_test

import (
	"errors"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

type (
	rules struct{ Weights []int32 }
	score struct{ Points, Joins int32 }
)

// game scores each player's input. Its bot and its metric panic at tick 5.
func game() *reprise.Definition[rules, int16] {
	return &reprise.Definition[rules, int16]{
		Name: "game", Rate: 10, Players: 2, Params: rules{[]int32{1, 100}},
		Declare: func(s *reprise.Setup[rules, int16]) error {
			ecs.RegisterResource[score](s, "score")
			s.Populate(func(*rng.Rand) { s.Spawn() })
			sys := s.System("score")
			total, shown := ecs.WriteResource[score](sys), ecs.ReadResource[score](s)
			sys.Run(func(*schedule.Tick) {
				for _, input := range s.Inputs() {
					if total.Get().Points += s.Params.Weights[input.Player] * int32(input.Value); input.Joined {
						total.Get().Joins++
					}
				}
			})
			tire := func() {
				if s.Tick() == 5 {
					panic(errors.New("tired"))
				}
			}
			s.Metric("points", func() float64 { tire(); return float64(shown.Get().Points) })
			s.Bot(func(_ int, r *rng.Rand) int16 { tire(); return int16(r.IntN(30_000)) })
			return nil
		},
	}
}

func start(t *testing.T) *sim.Instance {
	def, err := sim.DefinitionOf(game())
	require.NoError(t, err)
	in, err := def.New(def.NewParams(), 3, schedule.Options{})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func TestEncodedInputsMatchTypedOnes(t *testing.T) {
	typed, err := game().New(game().Params, 3, reprise.Options{})
	require.NoError(t, err)
	assert.Same(t, typed, sim.InstanceOf(typed).Public)
	require.NoError(t, typed.Step(reprise.Input[int16]{Player: 1, Value: 258}, reprise.Input[int16]{Joined: true, Value: -1}))

	in := start(t)
	require.NoError(t, in.Step([]sim.Input{{Player: 1, Value: []byte{2, 1}}, {Joined: true, Value: []byte{255, 255}}}))
	assert.Equal(t, typed.Hash(), in.World.Hash())
	values, err := in.Measure(nil)
	require.NoError(t, err)
	assert.Equal(t, []float64{25799}, values)
}

func TestBadEncodedInputsChangeNothing(t *testing.T) {
	in := start(t)
	before := in.World.Hash()
	assert.ErrorContains(t, in.Step([]sim.Input{{Player: 1, Value: []byte{1}}}), "tick 1, input of player 1")
	assert.ErrorContains(t, in.Step([]sim.Input{{Value: make([]byte, 5)}}), "3 bytes too long")
	assert.ErrorContains(t, in.Step([]sim.Input{{Player: 2, Value: make([]byte, 2)}}), "player 2")
	assert.Equal(t, before, in.World.Hash())
}

func TestBotsDependOnTheWorldAlone(t *testing.T) {
	in := start(t)
	play := func(ticks int) (played []string) {
		for range ticks {
			inputs, err := in.BotInputs()
			require.NoError(t, err)
			require.NoError(t, in.Step(inputs))
			played = append(played, string(inputs[0].Value), string(inputs[1].Value))
		}
		return played
	}
	play(2)
	var c snapshot.Checkpoint
	c.Take(in.World)
	first := play(3)
	c.Restore()
	assert.Equal(t, first, play(3))
	assert.NotContains(t, first[1:], first[0])
	assert.EqualValues(t, 2, ecs.ReadResource[score](in.World).Get().Joins)

	_, err := in.BotInputs()
	assert.ErrorContains(t, err, "tick 6, bot of player 0: tired\n")
	_, err = in.Measure(nil)
	assert.ErrorContains(t, err, `tick 5, metric "points": tired`+"\n")
}

func TestEmptyDoesNotPopulateAndParametersAreCopies(t *testing.T) {
	def := start(t).Def
	def.NewParams().(*rules).Weights[0] = 7
	in, err := def.Empty(def.NewParams(), 1, schedule.Options{})
	require.NoError(t, err)
	assert.Zero(t, in.World.Len())
	assert.Equal(t, &rules{[]int32{1, 100}}, in.Params)
}
