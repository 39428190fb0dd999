package boids

import (
	"maps"
	"math"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/simtest"
)

type instance = reprise.Instance[reprise.None]

func sized(boids, hawks int) Params {
	p := Definition.Params
	p.Boids, p.Hawks = boids, hawks
	return p
}

func run(t *testing.T, p Params, opts reprise.Options, ticks int) *instance {
	in, err := Definition.New(p, 1, opts)
	require.NoError(t, err)
	t.Cleanup(in.Close)
	step(t, in, ticks)
	return in
}

func step(t *testing.T, in *instance, ticks int) {
	for range ticks {
		require.NoError(t, in.Step())
	}
}

func aligned(in *instance) float64 { return maps.Collect(in.Metrics())["alignment"] }

func TestAFlockForms(t *testing.T) {
	p := sized(150, 0)
	assert.Less(t, aligned(run(t, p, reprise.Options{}, 0)), 0.2)
	assert.Greater(t, aligned(run(t, p, reprise.Options{}, 1500)), 0.9)
	p.Alignment, p.Cohesion = 0, 0
	assert.Less(t, aligned(run(t, p, reprise.Options{}, 1500)), 0.3)
}

func TestHawksKeepTheFlockFromSettling(t *testing.T) {
	in := run(t, sized(250, 1), reprise.Options{}, 2000)
	least, most := 1.0, 0.0
	for range 100 {
		step(t, in, 20)
		least, most = min(least, aligned(in)), max(most, aligned(in))
	}
	assert.Greater(t, most-least, 0.3)
}

func TestTurning(t *testing.T) {
	const most = 0.1 // the test birds' turn in one tick
	type bird struct {
		x, y, heading float64
		tag           any
	}
	for name, c := range map[string]struct {
		self, other bird
		want        float64 // the sign of the turn
	}{
		"away from one too near":    {bird{5, 5, 0, boid{}}, bird{5, 5.1, 0, boid{}}, -1},
		"towards one further off":   {bird{5, 5, 0, boid{}}, bird{5, 5.9, 0, boid{}}, 1},
		"also across the edge":      {bird{5, 0.4, 0, boid{}}, bird{5, 9.5, 0, boid{}}, -1},
		"the way that another goes": {bird{5, 5, 0, boid{}}, bird{5.9, 5, 1, boid{}}, 1},
		"the shorter way round":     {bird{5, 5, 3.1, boid{}}, bird{4.1, 5, -2, boid{}}, 1},
		"not for one out of sight":  {bird{5, 5, 0, boid{}}, bird{5, 6.1, 1, boid{}}, 0},
		"away from a hawk":          {bird{5, 5, 0, boid{}}, bird{5, 7, 0, hawk{}}, -1},
		"a hawk towards a boid":     {bird{5, 5, 0, hawk{}}, bird{5, 9, 0, boid{}}, 1},
	} {
		p := sized(1, 0)
		p.Noise = 0
		in := run(t, p, reprise.Options{}, 0)
		in.DespawnAll(ecs.NewQuery(in))
		spawn := func(b bird) ecs.Entity {
			f := flight{Heading: b.heading, Speed: 2, Agility: 30 * most}
			return in.Spawn(position{X: b.x, Y: b.y}, f, f.velocity(), b.tag)
		}
		self, _ := spawn(c.self), spawn(c.other)
		step(t, in, 1)
		want := math.Remainder(c.self.heading+c.want*most, 2*math.Pi)
		f, _ := ecs.Read[flight](in).Get(self)
		at, _ := ecs.Read[position](in).Get(self)
		assert.InDelta(t, want, f.Heading, 1e-12, name)
		assert.InDelta(t, c.self.x+math.Cos(want)*2/30, at.X, 1e-12, name)
		assert.InDelta(t, c.self.y+math.Sin(want)*2/30, at.Y, 1e-12, name)
	}
}

func TestCheckedModeGivesTheSameHash(t *testing.T) {
	for _, p := range []Params{sized(200, 2), sized(1, 0)} {
		assert.Equal(t, run(t, p, reprise.Options{}, 100).Hash(), run(t, p, reprise.Options{Check: true}, 100).Hash())
	}
}

func TestASteadyTickAllocatesNothing(t *testing.T) {
	in := run(t, sized(200, 2), reprise.Options{}, 10)
	var err error
	assert.Zero(t, testing.AllocsPerRun(50, func() { err = in.Step() }))
	assert.NoError(t, err)
}

func TestRefusesBadParameters(t *testing.T) {
	for want, p := range map[string]Params{
		"boids must be from 1 to 10000000, not 0":        {},
		"boids must be from 1 to 10000000, not 10000001": {Boids: 10_000_001},
		"hawks must be from 0 to 100000, not -1":         {Boids: 1, Hawks: -1},
		"separation must be from 0 to 1000, not NaN":     {Boids: 1, Separation: math.NaN()},
		"noise must be from 0 to 1000, not +Inf":         {Boids: 1, Noise: math.Inf(1)},
	} {
		_, err := Definition.New(p, 1, reprise.Options{})
		assert.ErrorContains(t, err, want)
	}
}

func TestRepeatsAcrossRollbackAndSaves(t *testing.T) {
	simtest.Check(t, &Definition, sized(200, 2), simtest.Options{Ticks: 60, Seeds: 2})
}
