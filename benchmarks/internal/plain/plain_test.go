package plain

import (
	"maps"
	"math"
	"math/rand/v2"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/ecosystem"
)

const (
	seeds = 12
	ticks = 1500
)

// A census is what is compared of a run: means over its ticks, then totals.
type census [5]float64

var censusNames = [...]string{"creatures", "food", "energy", "births", "deaths"}

func (c *census) add(creatures, food, energy float64) {
	c[0], c[1], c[2] = c[0]+creatures/ticks, c[1]+food/ticks, c[2]+energy/ticks
}

func ofPlain(p ecosystem.Params) (all []census) {
	for seed := range uint64(seeds) {
		var c census
		w := New(Rules(p), seed)
		for range ticks {
			w.Step()
			c.add(float64(w.Creatures()), float64(w.Food()), w.Energy)
		}
		c[3], c[4] = float64(w.Births), float64(w.Deaths)
		all = append(all, c)
	}
	return all
}

func ofExample(t *testing.T, p ecosystem.Params) (all []census) {
	for seed := range uint64(seeds) {
		var c census
		in, err := ecosystem.Definition.New(p, seed, reprise.Options{Workers: 1})
		require.NoError(t, err)
		for range ticks {
			require.NoError(t, in.Step())
			m := maps.Collect(in.Metrics())
			c.add(m["creatures"], m["food"], m["energy"])
		}
		books := ecs.ReadResource[ecosystem.Ledger](in).Get()
		c[3], c[4] = float64(books.Births), float64(books.Deaths)
		all = append(all, c)
	}
	return all
}

// welch returns how many standard errors apart the means of one figure are.
func welch(a, b []census, figure int) float64 {
	moments := func(runs []census) (mean, variance float64) {
		for _, c := range runs {
			mean += c[figure] / seeds
		}
		for _, c := range runs {
			variance += (c[figure] - mean) * (c[figure] - mean) / (seeds - 1)
		}
		return mean, variance
	}
	meanA, varianceA := moments(a)
	meanB, varianceB := moments(b)
	return math.Abs(meanA-meanB) / math.Sqrt((varianceA+varianceB)/seeds)
}

func TestPopulationsAgreeWithTheExample(t *testing.T) {
	const limit = 4 // chance passes it less than once in a thousand
	p := ecosystem.Definition.Params
	p.Entities = 2000
	example, plain := ofExample(t, p), ofPlain(p)
	for figure, name := range censusNames {
		assert.Less(t, welch(example, plain, figure), float64(limit), name)
	}
	p.Burn *= 1.03
	assert.Greater(t, welch(example, ofPlain(p), 0), float64(limit), "the comparison must notice a rule that is 3% off")
}

// Coordinates are multiples of an eighth, so distances are exact and often tie.
func TestSearchAgreesWithBruteForce(t *testing.T) {
	r, found := rand.New(rand.NewPCG(1, 2)), 0
	for range 300 {
		reach := []float32{0, 0.5, 1, 2.5, 10}[r.IntN(5)]
		side := max(16, 6*reach) + float32(r.IntN(20)) // the grid needs three cells of twice the reach
		patch := []float32{side, side, 3}[r.IntN(3)]   // sometimes all crowd into a few cells
		shift := float32(r.IntN(int(side)))
		anywhere := func(n int) (points []point) {
			coordinate := func() float32 {
				return float32(math.Mod(float64(shift)+float64(r.IntN(int(8*patch)))/8, float64(side)))
			}
			for range n {
				points = append(points, point{coordinate(), coordinate()})
			}
			return points
		}
		var g grid
		g.init(side, max(2, 2*reach))
		var food []point
		for range 2 {
			fresh := anywhere([]int{0, 3, 40, 300}[r.IntN(4)])
			g.points, food = append(g.points, fresh...), append(food, fresh...)
			g.build()
			require.Equal(t, tally(food), tally(g.points))

			creatures := anywhere(300)
			want := bruteForce(g.points, creatures, side, reach)
			require.Equal(t, want, g.search(nil, creatures, reach), "side %v, reach %v", side, reach)
			found += len(want)

			food = food[:0]
			for i, p := range g.points {
				if r.IntN(3) == 0 {
					g.remove(int32(i))
				} else {
					food = append(food, p)
				}
			}
		}
	}
	assert.Greater(t, found, 10_000)
}

func tally(points []point) map[point]int {
	counts := map[point]int{}
	for _, p := range points {
		counts[p]++
	}
	return counts
}

func bruteForce(food, creatures []point, side, reach float32) (meals []meal) {
	gap := func(a, b float32) float32 { return min(max(a-b, b-a), side-max(a-b, b-a)) }
	for c, p := range creatures {
		best := meal{int32(c), -1, math.MaxFloat32}
		for f, q := range food {
			dx, dy := gap(p.x, q.x), gap(p.y, q.y)
			if d2 := dx*dx + dy*dy; d2 < best.dist2 {
				best.food, best.dist2 = int32(f), d2
			}
		}
		if best.dist2 <= reach*reach {
			meals = append(meals, best)
		}
	}
	return meals
}
