package ecosystem

import (
	"fmt"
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

func sized(entities int) Params {
	p := Definition.Params
	p.Entities = entities
	return p
}

func start(t *testing.T, p Params, seed uint64, opts reprise.Options) *instance {
	in, err := Definition.New(p, seed, opts)
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func step(t *testing.T, in *instance, ticks int) {
	for range ticks {
		require.NoError(t, in.Step())
	}
}

func TestStartsAsDescribed(t *testing.T) {
	in := start(t, sized(1000), 1, reprise.Options{})
	metrics := maps.Collect(in.Metrics())
	assert.Equal(t, 600.0, metrics["food"])
	assert.Equal(t, 400.0, metrics["creatures"])
	assert.Equal(t, float32(50), sized(1000).side())
	var order []string
	require.NoError(t, in.Trace(func(system string) { order = append(order, system) }))
	assert.Equal(t, []string{"food_spawn", "motion", "next_event", "apply_eat", "apply_reproduce", "apply_starve", "inspect"}, order)
}

// The test keeps books of its own, from what it sees between the systems.
func TestEnergyBalances(t *testing.T) {
	p := sized(6000)
	in := start(t, p, 7, reprise.Options{Workers: 3})
	held, ledger := ecs.Read[energy](in), ecs.ReadResource[Ledger](in)
	creatures, foods := ecs.NewQuery(in, held), ecs.NewQuery(in, ecs.With[food]())
	total := func() (sum, debts float64) {
		for row := range creatures.Rows() {
			sum, debts = sum+float64(held.At(row)), debts+min(0, float64(held.At(row)))
		}
		return sum, debts
	}
	initial, _ := total()
	var eaten, burned, lost float64
	for range 400 {
		require.NoError(t, in.Trace(func(system string) {
			switch system {
			case "motion":
				_, debts := total()
				burned += float64(creatures.Count()) * float64(p.Burn) / 30
				eaten, lost = eaten+float64(foods.Count())*float64(p.FoodEnergy), lost+debts
			case "apply_eat":
				eaten -= float64(foods.Count()) * float64(p.FoodEnergy)
			}
		}))
		// Each subtraction from a float32 under 16 is off by at most 2^-21.
		slack := burned * 30 / float64(p.Burn) * 0x1p-21
		now, _ := total()
		require.InDelta(t, eaten-burned-lost, now-initial, slack, "tick %d", in.Tick())
		require.InEpsilon(t, now, maps.Collect(in.Metrics())["energy"], 1e-6)
	}
	books := ledger.Get()
	assert.Equal(t, eaten, books.Eaten)
	assert.InEpsilon(t, burned, books.Burned, 1e-6)
	assert.InEpsilon(t, lost, books.Lost, 1e-6)
	assert.Positive(t, books.Births)
	assert.Equal(t, int64(creatures.Count()), 2400+books.Births-books.Deaths)
}

// stage returns a world of side 50 that is empty, and in which no food appears
// and no energy is burned.
func stage(t *testing.T) (in *instance, creature func(x, y float32, held energy) ecs.Entity) {
	p := sized(1000)
	p.FoodRate, p.Burn = 0, 0
	in = start(t, p, 1, reprise.Options{})
	in.DespawnAll(ecs.NewQuery(in))
	return in, func(x, y float32, held energy) ecs.Entity {
		return in.Spawn(position{X: x, Y: y}, velocity{}, held, birth(0))
	}
}

func TestWhoEats(t *testing.T) {
	for name, c := range map[string]struct {
		creatures, food []float32 // where they are on a line
		eat             []bool
		left            []bool
	}{
		"the nearer":                 {[]float32{9.625, 10.25}, []float32{10}, []bool{false, true}, []bool{false}},
		"then the lower ID":          {[]float32{10.375, 10.25, 9.75}, []float32{10}, []bool{false, true, false}, []bool{false}},
		"the lower ID, either side":  {[]float32{9.75, 10.25}, []float32{10}, []bool{true, false}, []bool{false}},
		"only the nearest food":      {[]float32{10}, []float32{10.25, 9.875}, []bool{true}, []bool{true, false}},
		"of equal food the lower ID": {[]float32{10}, []float32{10.25, 9.75}, []bool{true}, []bool{false, true}},
		"the loser gets no other":    {[]float32{10, 10.125}, []float32{10, 10.5}, []bool{true, false}, []bool{false, true}},
		"at the end of its reach":    {[]float32{10, 20}, []float32{10.5, 20.625}, []bool{true, false}, []bool{false, true}},
		"across the edge":            {[]float32{0.5, 49.875}, []float32{0.125}, []bool{false, true}, []bool{false}},
	} {
		t.Run(name, func(t *testing.T) {
			in, creature := stage(t)
			var creatures, foods []ecs.Entity
			for _, x := range c.creatures {
				creatures = append(creatures, creature(x, 5, 5))
			}
			for _, x := range c.food {
				foods = append(foods, in.Spawn(position{X: x, Y: 5}, fresh))
			}
			step(t, in, 1)
			for i, e := range creatures {
				held, _ := ecs.Read[energy](in).Get(e)
				assert.Equal(t, map[bool]energy{false: 5, true: 7}[c.eat[i]], held, "creature %d", i)
			}
			for i, e := range foods {
				assert.Equal(t, c.left[i], in.Alive(e), "food %d", i)
			}
		})
	}
}

func TestSplittingAndStarving(t *testing.T) {
	in, creature := stage(t)
	full, fat, starved := creature(10, 10, 12), creature(20, 20, 13), creature(30, 30, 0)
	step(t, in, 1)
	assert.False(t, in.Alive(starved))
	pos, held, born := ecs.Read[position](in), ecs.Read[energy](in), ecs.Read[birth](in)
	var got []string
	for row := range ecs.NewQuery(in, pos, held, born).Rows() {
		got = append(got, fmt.Sprint(row.Entity() == full || row.Entity() == fat, pos.At(row), held.At(row), born.At(row)))
	}
	assert.Equal(t, []string{"true {10 10} 12 0", "true {20 20} 6.5 0", "false {20 20} 6.5 1"}, got)
}

func TestPopulationLasts(t *testing.T) {
	in := start(t, sized(10_000), 42, reprise.Options{Workers: 1})
	creatures, ledger := ecs.NewQuery(in, ecs.With[energy]()), ecs.ReadResource[Ledger](in)
	initial := creatures.Count()
	for range 100 {
		before := ledger.Get()
		for range 100 {
			step(t, in, 1)
			n := creatures.Count()
			require.True(t, 4*n >= initial && n <= 4*initial, "%d creatures at tick %d", n, in.Tick())
		}
		require.Greater(t, ledger.Get().Births, before.Births, "tick %d", in.Tick())
		require.Greater(t, ledger.Get().Deaths, before.Deaths, "tick %d", in.Tick())
	}
}

func hashes(t *testing.T, in *instance, ticks int) (all []ecs.Hash) {
	for range ticks {
		step(t, in, 1)
		all = append(all, in.Hash())
	}
	return all
}

func TestSeedsRepeatAndDiffer(t *testing.T) {
	// The seed is itself hashed, so compare a part of the state that it shaped.
	positions := map[ecs.Hash]bool{}
	for seed := range uint64(100) {
		a, b := start(t, sized(500), seed, reprise.Options{}), start(t, sized(500), seed, reprise.Options{})
		require.Equal(t, hashes(t, a, 50), hashes(t, b, 50), "seed %d", seed)
		for _, part := range a.Stats() {
			if part.Name == "position" {
				positions[part.Hash] = true
			}
		}
	}
	assert.Len(t, positions, 100)
}

func TestASteadyTickAllocatesNothing(t *testing.T) {
	for _, workers := range []int{1, 3} {
		in := start(t, sized(10_000), 1, reprise.Options{Workers: workers})
		hashes(t, in, 600)
		var failure error
		allocations := testing.AllocsPerRun(300, func() {
			if err := in.Step(); err != nil {
				failure = err
			}
			in.Hash()
		})
		require.NoError(t, failure)
		assert.Zero(t, allocations, "%d workers", workers)
	}
}

func TestCheckedModeGivesTheSameHashes(t *testing.T) {
	plain, checked := start(t, sized(6000), 3, reprise.Options{Workers: 3}), start(t, sized(6000), 3, reprise.Options{Workers: 3, Check: true})
	assert.Equal(t, hashes(t, plain, 60), hashes(t, checked, 60))
}

func TestRefusesBadParameters(t *testing.T) {
	nan := float32(math.NaN())
	for _, c := range []struct {
		want   string
		change func(*Params)
	}{
		{"entities must be from 100 to 10000000, not 99", func(p *Params) { p.Entities = 99 }},
		{"entities must be from 100 to 10000000, not 10000001", func(p *Params) { p.Entities = 10_000_001 }},
		{"food_rate", func(p *Params) { p.FoodRate = -1 }},
		{"food_rate", func(p *Params) { p.FoodRate = math.NaN() }},
		{"reach", func(p *Params) { p.Reach = 11 }},
		{"reach", func(p *Params) { p.Reach = nan }},
		{"food_energy", func(p *Params) { p.FoodEnergy = -1 }},
		{"speed", func(p *Params) { p.Speed = float32(math.Inf(1)) }},
		{"burn", func(p *Params) { p.Burn = nan }},
		{"split_above", func(p *Params) { p.SplitAbove = 0 }},
	} {
		p := Definition.Params
		c.change(&p)
		_, err := Definition.New(p, 1, reprise.Options{})
		assert.ErrorContains(t, err, c.want)
	}
	step(t, start(t, sized(100), 1, reprise.Options{}), 100)
}

func TestRepeatsAcrossWorkersRollbackAndSaves(t *testing.T) {
	simtest.Check(t, &Definition, sized(6000), simtest.Options{Ticks: 60, Seeds: 2})
}
