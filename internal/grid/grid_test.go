package grid

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"sync"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/internal/simd"
)

func parallel(n int, task func(int)) {
	var wg sync.WaitGroup
	for i := 1; i < n; i++ {
		wg.Go(func() { task(i) })
	}
	task(0)
	wg.Wait()
}

func backwards(n int, task func(int)) {
	for i := n - 1; i >= 0; i-- {
		task(i)
	}
}

// handle is the ID of point i: ascending, but unlike the index.
func handle(i int) uint32 { return uint32(i)*3 + 7 }

func indexOf(id uint32) int32 { return int32(id-7) / 3 }

func handles(n int) []uint32 {
	s := make([]uint32, n)
	for i := range s {
		s[i] = handle(i)
	}
	return s
}

func add[F Float](g *Grid[F], ids []uint32, points []Point[F], chunk int) {
	for i := 0; i < len(points); i += chunk {
		end := min(i+chunk, len(points))
		g.Add(ids[i:end], points[i:end])
	}
}

// brute answers queries by looking at every point.
type brute[F Float] struct {
	Config[F]
	points []Point[F]
}

func (b brute[F]) along(from, to, corner, size F) F {
	if !b.Wrap {
		return to - from
	}
	d := simd.WrapOne(to-corner, size) - simd.WrapOne(from-corner, size)
	if math.Abs(float64(d)) > float64(size/2) {
		d -= F(math.Copysign(float64(size), float64(d)))
	}
	return d
}

// within returns the hits in order of insertion.
func (b brute[F]) within(q Point[F], radius F) (hits []Hit[F]) {
	for i, p := range b.points {
		dx, dy := b.along(q.X, p.X, b.MinX, b.Width), b.along(q.Y, p.Y, b.MinY, b.Height)
		if d2 := F(dx*dx) + F(dy*dy); d2 <= F(radius*radius) && radius >= 0 && finite(p.X, p.Y) && finite(q.X, q.Y) {
			hits = append(hits, Hit[F]{handle(i), dx, dy, d2})
		}
	}
	return hits
}

func nearestOf[F Float](hits []Hit[F]) (best Hit[F], ok bool) {
	for _, h := range hits {
		if !ok || h.Dist2 < best.Dist2 {
			best, ok = h, true
		}
	}
	return best, ok
}

// scatter mixes random points with ties, cell borders, outliers and non-finite ones.
func scatter[F Float](r *rand.Rand, c Config[F], n int) []Point[F] {
	odd := []float64{math.NaN(), math.Inf(1), math.Inf(-1), 1e30, -1e30, 3e38, -3e38, 1e-30, -1e-30, 0}
	lattice := r.IntN(3)
	coordinate := func(corner, size F) F {
		v := F(F(r.Float64()) * size)
		switch k := r.IntN(40); {
		case k == 0:
			return F(odd[r.IntN(len(odd))])
		case k < 3:
			v = F(v*5) - F(size*2)
		case k < 5:
			v = F(F(r.IntN(2))*size) + F(F(r.IntN(9)-4)*F(size*0x1p-24))
		case k < 20*lattice:
			v = F(F(math.Floor(float64(v/c.Cell*2))) * F(c.Cell/2))
		}
		return corner + v
	}
	points := make([]Point[F], n)
	for i := range points {
		points[i] = Point[F]{coordinate(c.MinX, c.Width), coordinate(c.MinY, c.Height)}
	}
	return points
}

func gridOrder[F Float](g *Grid[F], points []Point[F]) func(a, b int32) int {
	cell := func(i int32) int {
		x, y, _ := g.stored(points[i].X, points[i].Y)
		return g.y.cellOf(y)*g.x.cells + g.x.cellOf(x)
	}
	return func(a, b int32) int { return cmp.Or(cell(a)-cell(b), int(a-b)) }
}

func checkQueries[F Float](t require.TestingT, g *Grid[F], model brute[F], queries []Point[F], radius F) {
	order := gridOrder(g, model.points)
	even := func(h uint32) bool { return h%2 == 0 }
	matches := map[int]Hit[F]{}
	g.NearestEach(queries, radius, func(some [MaxMatches]Match[F], n int) bool {
		for _, m := range some[:n] {
			matches[m.Query] = m.Hit
		}
		return true
	})
	for i, q := range queries {
		hits := model.within(q, radius)
		want, found := nearestOf(hits)
		got, ok := g.Nearest(q.X, q.Y, radius)
		require.True(t, got == want && ok == found, "Nearest %v: got %v, want %v", q, got, want)
		got, ok = matches[i]
		require.True(t, got == want && ok == found, "NearestEach %v: got %v, want %v", q, got, want)

		want, found = nearestOf(slices.DeleteFunc(slices.Clone(hits), func(h Hit[F]) bool { return !even(h.ID) }))
		got, ok = g.NearestFunc(q.X, q.Y, radius, even)
		require.True(t, got == want && ok == found, "NearestFunc %v: got %v, want %v", q, got, want)

		slices.SortFunc(hits, func(a, b Hit[F]) int { return order(indexOf(a.ID), indexOf(b.ID)) })
		require.True(t, slices.Equal(hits, slices.Collect(g.Within(q.X, q.Y, radius))), "Within %v", q)
	}
}

func checkPairs[F Float](t require.TestingT, g *Grid[F], model brute[F], distance F) {
	order := gridOrder(g, model.points)
	type sortable struct {
		first, second int32
		pair          Pair[F]
	}
	var want []sortable
	for i, p := range model.points {
		for _, h := range model.within(p, distance) {
			if s := (sortable{int32(i), indexOf(h.ID), Pair[F]{handle(i), h.ID, h.DX, h.DY, h.Dist2}}); s.first < s.second {
				if order(s.first, s.second) > 0 {
					s.first, s.second = s.second, s.first
				}
				want = append(want, s)
			}
		}
	}
	slices.SortFunc(want, func(a, b sortable) int { return cmp.Or(order(a.first, b.first), order(a.second, b.second)) })
	require.True(t, slices.EqualFunc(want, slices.Collect(g.Pairs(distance)),
		func(s sortable, p Pair[F]) bool { return s.pair == p }), "Pairs")
}

func randomCase[F Float](t require.TestingT, seed uint64) {
	r := rand.New(rand.NewPCG(seed, 1))
	pick := func(from ...float64) F { return F(from[r.IntN(len(from))]) }
	unit := pick(1, 1, 1, 0.1, 1e-22, 1e19)
	c := Config[F]{
		MinX: F(unit * pick(0, 0, -7.3, 1e6)), MinY: F(unit * pick(0, 0, 2)),
		Width: F(unit * pick(0.7, 4, 10, 15.9)), Height: F(unit * pick(1, 6, 10, 12.1)),
		Cell: F(unit * pick(0.3, 1, 2, 2, 50)), Wrap: r.IntN(2) == 0,
	}
	g, err := New[F](c)
	require.NoError(t, err)
	for range 2 {
		model := brute[F]{c, scatter(r, c, r.IntN(90))}
		add(g, handles(90), model.points, 1+r.IntN(50))
		g.Build(1, nil)
		radius := F(unit * pick(0, 0.15, 0.5, 0.5, 1, 1, 1, 2, 3, 5, 7.5, 100, 1e30, math.Inf(1), -1, math.NaN()))
		checkQueries(t, g, model, scatter(r, c, r.IntN(150)), radius)
		checkPairs(t, g, model, radius)
	}
}

func TestMatchesBruteForce(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		seed := rapid.Uint64().Draw(t, "seed")
		for i := range uint64(3) {
			randomCase[float32](t, seed+i)
			randomCase[float64](t, seed+i)
		}
	})
}

func TestGoldenMatchesBruteForce(t *testing.T) {
	for seed := range uint64(40) {
		randomCase[float32](t, seed)
		randomCase[float64](t, seed)
	}
}

func TestGoldenOrder(t *testing.T) {
	g, err := New[float32](Config[float32]{Width: 10, Height: 10, Cell: 2, Wrap: true})
	require.NoError(t, err)
	g.Add([]uint32{0, 1, 2, 3, 4, 5}, []Point[float32]{
		{-1, -1}, {9, 1}, {1, 1}, {0.5, 1.5}, {1, 19}, {5, 5}})
	g.Build(1, nil)
	var order string
	for hit := range g.Within(0, 0, 2) {
		order += "ecabd?"[hit.ID:][:1]
	}
	assert.Equal(t, "abcde", order)
	hit, _ := g.Nearest(0, 0, 2)
	assert.Equal(t, Hit[float32]{0, -1, -1, 2}, hit)
}

func TestLargeBuildsAgree(t *testing.T) {
	r := rand.New(rand.NewPCG(5, 6))
	for k, c := range []Config[float32]{
		{Width: 500, Height: 411, Cell: 2, Wrap: true},
		{MinX: -30, MinY: 9, Width: 100, Height: 2000, Cell: 1.5},
		{MinX: 3, MinY: -1, Width: 50000, Height: 1, Cell: 2, Wrap: true},
	} {
		// At the smaller size, some of the builds use bands and some do not.
		model := brute[float32]{c, scatter(r, c, []int{70000, 50000}[k%2])}
		g, err := New[float32](c)
		require.NoError(t, err)
		var first entries[float32]
		var starts []uint32
		for i, run := range []Runner{nil, parallel, backwards, parallel} {
			add(g, handles(70000), model.points, []int{70000, 1024, 77, 5000}[i])
			g.Build([]int{1, 2, 3, 64}[i], run)
			points := g.points[:g.count()]
			if i == 0 {
				first.points, first.ids, starts = slices.Clone(points), slices.Clone(g.ids), slices.Clone(g.starts)
			}
			require.True(t, slices.Equal(first.points, points) && slices.Equal(first.ids, g.ids) && slices.Equal(starts, g.starts), "build %d", i)
		}
		queries := scatter(r, c, 60)
		parallel(2, func(i int) { checkQueries(t, g, model, queries[i*30:][:30], 1) })
	}
}

func TestManyPointsOnOneSpot(t *testing.T) {
	g, err := New[float64](Config[float64]{Width: 100, Height: 100, Cell: 1})
	require.NoError(t, err)
	g.Add(handles(100000), slices.Repeat([]Point[float64]{{5, 5}}, 100000))
	g.Build(4, parallel)
	hit, _ := g.Nearest(5, 5, 1)
	assert.Equal(t, handle(0), hit.ID)
	assert.Len(t, slices.Collect(g.Within(5, 5, 0)), 100000)
	for pair := range g.Pairs(1) {
		assert.Equal(t, Pair[float64]{A: handle(0), B: handle(1)}, pair)
		break
	}
}

func TestSteadyStateAllocatesNothing(t *testing.T) {
	for _, n := range []int{100, 120000} {
		w := newWorkload(n)
		found := 0
		assert.Zero(t, testing.AllocsPerRun(3, func() {
			w.build(2, backwards)
			w.NearestEach(w.queries[:40], 1, keepGoing)
			w.NearestFunc(1, 1, 9, func(h uint32) bool { return h != uint32(n) })
			for range w.Within(1, 1, 9) {
				found++
			}
			for range w.Pairs(1) {
				found++
			}
		}))
		assert.Positive(t, found)
	}
}

func TestRefusals(t *testing.T) {
	for want, c := range map[string]Config[float64]{
		"width is 0":       {Height: 1, Cell: 1},
		"height is NaN":    {Width: 1, Height: math.NaN(), Cell: 1},
		"cell size is -1":  {Width: 1, Height: 1, Cell: -1},
		"is not finite":    {MinX: math.Inf(1), Width: 1, Height: 1, Cell: 1},
		"10000 by 10000":   {Width: 1e4, Height: 1e4, Cell: 1},
		"use larger cells": {Width: 1e300, Height: 1, Cell: 1e-300},
	} {
		_, err := New[float64](c)
		assert.ErrorContains(t, err, want)
	}
	w := newWorkload(100)
	assert.Panics(t, func() { w.Add(nil, w.points) })
	w.added = MaxPoints
	assert.Panics(t, func() { w.Add(w.ids, w.points) })
}

func TestVectorStagesMatchTwins(t *testing.T) {
	if !simd.CanSearch() {
		t.Skip("the twins are all that this CPU runs")
	}
	r := rand.New(rand.NewPCG(7, 8))
	for n := range batchSize + 1 {
		c := Config[float32]{MinX: -3, MinY: 5, Width: 30, Height: 21, Cell: 2, Wrap: n%2 == 0}
		g, err := New[float32](c)
		require.NoError(t, err)
		count := []int{40, 400, 2000}[n%3]
		g.Add(handles(count), scatter(r, c, count))
		g.Build(1, nil)
		queries, reach := scatter(r, c, n), 1.2*r.Float32()

		var twin, vector batch[float32]
		twin.frame(&g.layout, queries, 0, reach, 2)
		vector.frame(&g.layout, queries, vector.frameVector(&g.layout, queries, reach, 2), reach, 2)
		require.True(t, twin.first == vector.first && twin.last == vector.last && twin.cols == vector.cols, "windows of %d", n)
		limit := reach * reach
		twin.screenRows(g, n, uint32(g.x.cells), limit*0.99)
		simd.Screen(g.points, g.starts, vector.at[:n], vector.first[:], vector.last[:], vector.cols[:], uint32(g.x.cells), limit*0.99, vector.near[:])
		require.Equal(t, twin.near, vector.near)
	}
}
