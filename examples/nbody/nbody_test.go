package nbody

import (
	"fmt"
	"maps"
	"math"
	"os"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/internal/config"
	"example.com/reprise/simtest"
)

func run(t *testing.T, p Params, opts reprise.Options, ticks int) *reprise.Instance[reprise.None] {
	in, err := Definition.New(p, 1, opts)
	require.NoError(t, err)
	t.Cleanup(in.Close)
	for range ticks {
		require.NoError(t, in.Step())
	}
	return in
}

func energyAt(t *testing.T, p Params, tick int) float64 {
	return maps.Collect(run(t, p, reprise.Options{}, tick).Metrics())["energy"]
}

// The figures are those of the Computer Language Benchmarks Game.
func TestGoldenPublishedEnergies(t *testing.T) {
	assert.Equal(t, "-0.169075164", fmt.Sprintf("%.9f", energyAt(t, Definition.Params, 0)))
	assert.Equal(t, "-0.169087605", fmt.Sprintf("%.9f", energyAt(t, Definition.Params, 1000)))
}

func TestTheConfigFileHoldsTheDefaults(t *testing.T) {
	data, err := os.ReadFile("outer-planets.toml")
	require.NoError(t, err)
	var p Params
	require.NoError(t, config.Load(&p, "outer-planets.toml", data))
	assert.Equal(t, Definition.Params, p)
}

func TestRandomBodiesKeepEnergyAndMomentum(t *testing.T) {
	p := Params{Random: 50}
	assert.InEpsilon(t, energyAt(t, p, 0), energyAt(t, p, 300), 1e-3)

	// Over several pages, so that a pull missed on one side of a pair would show.
	in := run(t, Params{Random: ecs.PageSize + 100}, reprise.Options{}, 3)
	vel, m := ecs.Read[velocity](in), ecs.Read[mass](in)
	var momentum fmath.Vec3
	for row := range ecs.NewQuery(in, vel, m).Rows() {
		momentum = momentum.Add(fmath.Vec3(vel.At(row)).Scale(float64(m.At(row))))
	}
	assert.Equal(t, ecs.PageSize+100, in.Len())
	assert.Less(t, momentum.Length(), 1e-13)
}

func TestCheckedModeGivesTheSameHash(t *testing.T) {
	onePoint := Params{Bodies: []Body{{Mass: 1}, {Mass: 1}}} // a NaN would fail the check
	for _, p := range []Params{Definition.Params, {Random: 40}, {Random: 1}, onePoint} {
		assert.Equal(t, run(t, p, reprise.Options{}, 50).Hash(), run(t, p, reprise.Options{Check: true}, 50).Hash())
	}
}

func TestASteadyTickAllocatesNothing(t *testing.T) {
	in := run(t, Definition.Params, reprise.Options{}, 1)
	var err error
	assert.Zero(t, testing.AllocsPerRun(100, func() {
		err = in.Step()
		in.Hash()
	}))
	assert.NoError(t, err)
}

func TestRefusesBadParameters(t *testing.T) {
	sun := Body{Mass: 1}
	for _, c := range []struct {
		want   string
		params Params
	}{
		{"the number of bodies must be from 1 to 1048576", Params{Random: -1}},
		{"the number of bodies must be from 1 to 1048576", Params{Random: 1<<20 + 1}},
		{"start with one that has a mass", Params{}},
		{"start with one that has a mass", Params{Bodies: []Body{{}, sun}}},
		{`body 1 ("x")`, Params{Bodies: []Body{sun, {Name: "x", Mass: -1}}}},
		{`body 1 ("y")`, Params{Bodies: []Body{sun, {Name: "y", Position: [3]float64{2: math.NaN()}}}}},
		{`body 1 ("z")`, Params{Bodies: []Body{sun, {Name: "z", Velocity: [3]float64{math.Inf(-1)}}}}},
	} {
		_, err := Definition.New(c.params, 1, reprise.Options{})
		assert.ErrorContains(t, err, c.want)
	}
}

func TestRepeatsAcrossRollbackAndSaves(t *testing.T) {
	simtest.Check(t, &Definition, Params{Random: 30}, simtest.Options{Seeds: 2})
}
