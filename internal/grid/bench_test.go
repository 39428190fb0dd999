package grid

import (
	"fmt"
	"math"
	"math/rand/v2"
	"testing"
)

// workload has 0.4 entities per unit area on a torus: 60% points and 40% queries.
type workload struct {
	*Grid[float32]
	ids             []uint32
	points, queries []Point[float32]
}

func newWorkload(entities int) *workload {
	side := float32(math.Sqrt(float64(entities) / 0.4))
	g, err := New[float32](Config[float32]{Width: side, Height: side, Cell: 2, Wrap: true})
	if err != nil {
		panic(err)
	}
	r := rand.New(rand.NewPCG(1, 2))
	all := make([]Point[float32], entities)
	for i := range all {
		all[i] = Point[float32]{r.Float32() * side, r.Float32() * side}
	}
	n := entities * 6 / 10
	w := &workload{g, handles(n), all[:n], all[n:]}
	w.build(1, nil)
	return w
}

func (w *workload) build(workers int, run Runner) {
	add(w.Grid, w.ids, w.points, 1024)
	w.Build(workers, run)
}

func BenchmarkGrid(b *testing.B) {
	for _, entities := range []int{100, 10_000, 100_000, 1_000_000, 10_000_000} {
		b.Run(fmt.Sprint(entities), func(b *testing.B) {
			w := newWorkload(entities)
			measure := func(name string, items int, f func()) {
				b.Run(name, func(b *testing.B) {
					for b.Loop() {
						f()
					}
					b.ReportMetric(float64(b.Elapsed())/float64(b.N)/float64(items), "ns/item")
				})
			}
			measure("build", len(w.points), func() { w.build(1, nil) })
			measure("build2", len(w.points), func() { w.build(2, parallel) })
			for _, radius := range []float32{0.5, 1} {
				measure(fmt.Sprint("each", radius), len(w.queries), func() {
					for i := 0; i < len(w.queries); i += 1024 {
						w.NearestEach(w.queries[i:min(i+1024, len(w.queries))], radius, keepGoing)
					}
				})
			}
			measure("single1", len(w.queries), func() {
				for _, q := range w.queries {
					w.Nearest(q.X, q.Y, 1)
				}
			})
		})
	}
}

func keepGoing([MaxMatches]Match[float32], int) bool { return true }
