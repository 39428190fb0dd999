package trace

import (
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/schedule"
)

func plant(tick uint64, n int64) *testgame.Definition {
	return testgame.New(testgame.At(tick, func() int64 { return n }))
}

// third traces tick 3, after edit has had its way with the inputs.
func third(t testing.TB, d *testgame.Definition, edit func([]sim.Input) []sim.Input) *Trace {
	in, err := testgame.Core(d).New(&d.Params, 1, schedule.Options{})
	require.NoError(t, err)
	trace := new(Trace)
	for tick := 1; tick <= 3; tick++ {
		inputs, err := in.BotInputs()
		require.NoError(t, err)
		if tick == 3 && edit != nil {
			inputs = edit(inputs)
		}
		err = trace.Record(in, inputs)
		require.Equal(t, err != nil, trace.Failure != "")
	}
	return trace
}

func encode(t testing.TB, trace *Trace) []byte {
	data, err := trace.Encode()
	require.NoError(t, err)
	return data
}

func TestCompare(t *testing.T) {
	base := third(t, plant(0, 0), nil)
	for want, other := range map[string]*Trace{
		"tick 3, system \"planted\"\n  component \"rock\", entity 0v1, Spare: 0 != 9":                          third(t, plant(3, 9), nil),
		"tick 3: the states differ before the first system\n  component \"rock\", entity 0v1, Spare: 0 != 4":   third(t, plant(2, 4), nil),
		`tick 3, system "planted": the first ran "planted", and the second ran "erode"`:                        third(t, testgame.New(), nil),
		`system "planted": the first ran "planted", and the second failed (tick 3, system "planted": panic: ?`: third(t, testgame.New(testgame.At(3, func() int64 { panic("?") })), nil),
		"tick 3: the inputs of player 2 differ: {Push: ":                                                       third(t, plant(0, 0), func(in []sim.Input) []sim.Input { return in[:2] }),
	} {
		decoded, err := Decode(encode(t, other))
		require.NoError(t, err)
		for _, b := range []*Trace{other, decoded} {
			report, err := Compare(base, b, 1)
			require.NoError(t, err)
			require.NotNil(t, report, want)
			assert.Contains(t, report.String(), want)
		}
	}
	same, err := Decode(encode(t, third(t, plant(0, 0), func(in []sim.Input) []sim.Input { slices.Reverse(in); return in })))
	require.NoError(t, err)
	report, err := Compare(base, same, 1)
	require.NoError(t, err)
	assert.Nil(t, report, "the order of inputs is no difference")

	same.Tick++
	_, err = Compare(base, same, 1)
	assert.ErrorContains(t, err, "tick 4")
}

func TestStepMatchesAPlainStep(t *testing.T) {
	def := testgame.Core(testgame.New())
	traced, err := def.New(def.Defaults, 1, schedule.Options{})
	require.NoError(t, err)
	plain, err := def.New(def.Defaults, 1, schedule.Options{})
	require.NoError(t, err)
	for range 10 {
		before := plain.World.Hash()
		data, err := Step(traced, nil)
		require.NoError(t, err)
		require.NoError(t, plain.Step(nil))
		require.Equal(t, plain.World.Hash(), traced.World.Hash())
		trace, err := Decode(data)
		require.NoError(t, err)
		require.Equal(t, before, trace.Stages[0].Hash)
		for _, stage := range trace.Stages {
			file, err := stage.File()
			require.NoError(t, err)
			require.Equal(t, stage.Hash, file.Hash)
		}
	}
	_, err = Step(traced, []sim.Input{{Player: 9}})
	assert.Error(t, err, "refused inputs make no trace")
}

func TestDamageIsRefused(t *testing.T) {
	data := encode(t, third(t, testgame.New(), nil))
	for i := range data {
		_, err := Decode(data[:i])
		require.Error(t, err)
		data[i] ^= 1
		_, err = Decode(data)
		require.Error(t, err)
		data[i] ^= 1
	}
}

func FuzzDecode(f *testing.F) {
	data := encode(f, third(f, plant(3, 1), nil))
	f.Add(data[:len(data)-8])
	base := third(f, plant(0, 0), nil)
	f.Fuzz(func(t *testing.T, body []byte) {
		trace, err := Decode(le.AppendUint64(slices.Clone(body), xxh3.Hash(body)))
		if err != nil {
			return
		}
		report, err := Compare(trace, trace, 3)
		require.NoError(t, err)
		require.Nil(t, report)
		if report, _ := Compare(base, trace, 3); report != nil {
			require.NotEmpty(t, report.String())
		}
	})
}
