package schedule_test

import (
	"fmt"
	"math"
	"math/big"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/ecs"
	"example.com/reprise/fmath"
	"example.com/reprise/schedule"
)

func TestTheShapeOfTheReductionTree(t *testing.T) {
	for _, workers := range workerCounts {
		r := newRig(t, 9*ecs.PageSize, schedule.Options{Workers: workers})
		sys := r.System("tree")
		tree := schedule.NewReducer(sys, func(a, b string) string { return "(" + a + " " + b + ")" })
		var got []string
		result := func(*schedule.Tick) { got = append(got, tree.Result()) }
		sys.Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) {
			switch n := firstOf(p).Index() / ecs.PageSize; n {
			case 1, 5:
			case 2:
				tree.Add(p, "a")
				tree.Add(p, "b")
				tree.Add(p, "c")
			default:
				tree.Add(p, fmt.Sprint(n))
			}
		}).Run(result).Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) {
			if n := firstOf(p).Index() / ecs.PageSize; n < 2 {
				tree.Add(p, "xy"[n:n+1])
			}
		}).Run(result)
		r.run(t, 2)
		const first = "(((0 ((a b) c)) (3 4)) ((6 7) 8))"
		const both = "(" + first + " (x y))"
		assert.Equal(t, []string{first, both, first, both}, got, "%d workers", workers)
	}
}

func TestReducersDoNotDependOnTheWorkers(t *testing.T) {
	type results struct{ sum, low, high, compensated, exact float64 }
	var all []results
	var serial, low, high float64
	exact := new(big.Float).SetPrec(4096)
	for _, workers := range workerCounts {
		r := newRig(t, 70*ecs.PageSize, schedule.Options{Workers: workers})
		write := ecs.Write[mass](r)
		for i, e := range r.entities {
			v := math.Ldexp(float64(i*7919%1999-999)/7, i%41)
			if write.Get(e).Value = v; workers == 1 {
				serial, low, high = serial+v, min(low, v), max(high, v)
				exact.Add(exact, big.NewFloat(v))
			}
		}
		sys := r.System("reduce")
		masses := ecs.Read[mass](sys)
		sum, least, most := schedule.Sum[float64](sys), schedule.Min[float64](sys), schedule.Max[float64](sys)
		compensated, whole := schedule.CompensatedSum(sys), schedule.ExactSum(sys)
		sys.Parallel(ecs.NewQuery(sys, masses), func(_ *schedule.Tick, p ecs.Page) {
			var c fmath.CompensatedSum
			var x fmath.ExactSum
			for row := range p.Rows() {
				v := masses.At(row).Value
				sum.Add(p, v)
				least.Add(p, v)
				most.Add(p, v)
				c.Add(v)
				x.Add(v)
			}
			compensated.Add(p, c)
			whole.Add(p, x)
		}).Run(func(*schedule.Tick) {
			c, x := compensated.Result(), whole.Result()
			all = append(all, results{sum.Result(), least.Result(), most.Result(), c.Sum(), x.Sum()})
		})
		r.run(t, 1)
	}
	want, _ := exact.Float64()
	assert.NotEqual(t, serial, all[0].sum, "the data must show a change of order")
	assert.InEpsilon(t, want, all[0].sum, 1e-9)
	assert.InEpsilon(t, want, all[0].compensated, 1e-15)
	for _, got := range all {
		assert.Equal(t, results{all[0].sum, low, high, all[0].compensated, want}, got)
	}
}

// A result left from an earlier tick would be state that no checkpoint holds.
func TestAReducerIsEmptyWhenItsSystemStarts(t *testing.T) {
	r := newRig(t, 1, schedule.Options{})
	sys := r.System("least")
	least := schedule.Min[int](sys)
	var seen []bool
	look := func(*schedule.Tick) { seen = append(seen, least.Empty()) }
	sys.When(func(t *schedule.Tick) bool { look(t); return true }).Run(look).
		Parallel(ecs.NewQuery(sys), func(_ *schedule.Tick, p ecs.Page) { least.Add(p, 0) }).Run(look)
	r.run(t, 2)
	assert.Equal(t, []bool{true, true, false, true, true, false}, seen)
}
