package systems_test

import (
	"math"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
	"example.com/reprise/systems"
)

// place returns a point that is mostly in or near the grid, and now and then far
// outside it or not finite.
func place[F kernel.Float](r *rng.Rand, g systems.Grid[F]) systems.Position[F] {
	coordinate := func(from, size F) F {
		switch r.IntN(40) {
		case 0:
			return F([]float64{math.NaN(), math.Inf(1), math.Inf(-1)}[r.IntN(3)])
		case 1:
			return F(r.IntRange(-500, 500))
		}
		return from + F(F(r.IntRange(-8, int(4*size)+8))/4)
	}
	return systems.Position[F]{X: coordinate(g.MinX, g.Width), Y: coordinate(g.MinY, g.Height)}
}

func places[F kernel.Float](r *rng.Rand, g systems.Grid[F], n int) (ps []systems.Position[F]) {
	for range n {
		ps = append(ps, place(r, g))
	}
	return ps
}

// churn spawns n entities of several kinds, then despawns, moves, tags and strips
// some of all that there are. It returns those with a position and no tag.
func churn[F kernel.Float](w *ecs.World, r *rng.Rand, g systems.Grid[F], n int) (points []point[F]) {
	for range n {
		w.Spawn([]ecs.Prefab{{}, {other{}}, {marked{}}, {}}[r.IntN(4)], place(r, g))
	}
	pos, tag := ecs.Write[systems.Position[F]](w), ecs.Write[marked](w)
	for row := range ecs.NewQuery(w).Rows() {
		switch e := row.Entity(); r.IntN(20) {
		case 0:
			w.Despawn(e)
		case 1:
			pos.Remove(e)
		case 2:
			tag.Add(e, marked{})
		case 3:
			tag.Remove(e)
		case 4, 5:
			pos.Add(e, place(r, g))
		}
	}
	for row := range ecs.NewQuery(w, pos, ecs.Without[marked]()).Rows() {
		points = append(points, point[F]{row.Entity(), *pos.At(row)})
	}
	return points
}

func TestIndexMatchesBruteForce(t *testing.T) {
	bothFloats(t, indexMatches[float32], indexMatches[float64])
}

func indexMatches[F kernel.Float](t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		quarters := func(name string, lo, hi int) F { return F(F(rapid.IntRange(lo, hi).Draw(t, name)) / 4) }
		layout := systems.Grid[F]{
			MinX: quarters("x", -40, 40), MinY: quarters("y", -40, 40),
			Width: quarters("width", 1, 80), Height: quarters("height", 1, 80),
			Cell: rapid.SampledFrom([]F{1, 2, 0.5, 8, 32}).Draw(t, "cell"), Wrap: rapid.Bool().Draw(t, "wrap"),
		}
		r := rng.New(rapid.Uint64().Draw(t, "seed"), 0)
		var (
			from     []systems.Position[F]
			radius   F
			got      answers[F]
			gotPairs []pair[F]
		)
		w, s := newWorld[F](t, 1)
		sys := s.System("index")
		ix := systems.NewIndex(sys, layout, ecs.Without[marked]())
		sys.Run(func(*schedule.Tick) { got, gotPairs = ask(ix, from, radius), pairs(ix, radius) })
		for range 3 {
			m := newModel(layout, churn(w, &r, layout, rapid.IntRange(0, 60).Draw(t, "spawns")))
			from = places(&r, layout, 20)
			radius = rapid.SampledFrom([]F{1.25, 0.5, 2, 5, 0, 30, F(math.Inf(1)), -1, F(math.NaN())}).Draw(t, "radius")
			require.NoError(t, s.Step())
			require.Equal(t, m.ask(from, radius), got)
			require.Equal(t, m.pairs(radius), gotPairs)
		}
	})
}

func TestSharedIndexInAParallelLoop(t *testing.T) {
	bothFloats(t, sharedIndex[float32], sharedIndex[float64])
}

func sharedIndex[F kernel.Float](t *testing.T) {
	const radius, sampled = 1.25, 97
	for _, torus := range []bool{false, true} {
		layout := systems.Grid[F]{MinX: -20, MinY: 3, Width: 90.5, Height: 70, Cell: 2, Wrap: torus}
		var first []answers[F]
		for _, workers := range []int{1, 2, 8} {
			w, s := newWorld[F](t, workers)
			ix := systems.NewIndex(s.System("index"), layout, ecs.Without[marked]())
			sys := s.System("user")
			ix = ix.Share(sys)
			pos := ecs.Read[systems.Position[F]](sys)
			got, from := make([]answers[F], 4*crowd), make([][]systems.Position[F], 4*crowd)
			sys.Parallel(ecs.NewQuery(sys, pos), func(_ *schedule.Tick, page ecs.Page) {
				for span := range page.Spans() {
					i := span.Entity(0).Index()
					got[i], from[i] = ask(ix, pos.Span(span), radius), slices.Clone(pos.Span(span))
				}
			})
			r := rng.New(3, 4)
			m := newModel(layout, churn(w, &r, layout, crowd))
			require.NoError(t, s.Step())
			if first != nil {
				require.True(t, assert.ObjectsAreEqual(first, got), "%d workers give other answers than 1", workers)
				continue
			}
			first = got
			n := 0
			for i, a := range got {
				require.Equal(t, a.nearest, a.each)
				for k, p := range from[i] {
					if n++; n%sampled == 0 {
						want := m.within(p, radius)
						require.Equal(t, want, a.within[k])
						require.Equal(t, nearest(want, nil), a.nearest[k])
					}
				}
			}
			require.Greater(t, n, crowd/2)
		}
	}
}

// A build of this many points is itself spread over the workers, and the batch is
// longer than a page.
func TestLargeIndex(t *testing.T) {
	layout := systems.Grid[float32]{Width: 400, Height: 300, Cell: 1, Wrap: true}
	for _, workers := range []int{1, 3} {
		w, s := newWorld[float32](t, workers)
		r := rng.New(5, 6)
		from := places(&r, layout, 2*ecs.PageSize+5)
		var got answers[float32]
		sys := s.System("index")
		ix := systems.NewIndex(sys, layout, ecs.Without[marked]())
		sys.Run(func(*schedule.Tick) { got = ask(ix, from, 1.5) })
		m := newModel(layout, churn(w, &r, layout, 130_000))
		require.NoError(t, s.Step())
		require.Equal(t, got.nearest, got.each)
		require.Equal(t, m.ask(from[:20], 1.5).within, got.within[:20])
	}
}

var square = systems.Grid[float32]{Width: 16, Height: 16, Cell: 2}

type spot = systems.Position[float32]

func TestATieGoesToTheLowerID(t *testing.T) {
	around := []spot{{X: 11, Y: 12}, {X: 3, Y: 8}, {X: 8, Y: 3}, {X: 12, Y: 5}, {X: 8, Y: 13}} // all 5 from the centre
	for first := range around {
		w, s := newWorld[float32](t, 1)
		var got answers[float32]
		sys := s.System("index")
		ix := systems.NewIndex(sys, square)
		sys.Run(func(*schedule.Tick) { got = ask(ix, []spot{{X: 8, Y: 8}}, 5) })
		lowest := w.Spawn(spot{})
		for _, p := range around {
			w.Spawn(p)
		}
		w.Despawn(lowest)
		youngest := w.Spawn(around[first])
		require.Equal(t, lowest.Index(), youngest.Index())
		require.NoError(t, s.Step())
		assert.Len(t, got.within[0], len(around)+1, "the radius is inclusive")
		assert.Equal(t, youngest, got.nearest[0].Entity)
		assert.Equal(t, youngest, got.each[0].Entity)
	}
}

func TestManyEntitiesOnOnePoint(t *testing.T) {
	for _, workers := range []int{1, 4} {
		w, s := newWorld[float32](t, workers)
		var (
			got   answers[float32]
			found []ecs.Entity
		)
		sys := s.System("index")
		ix := systems.NewIndex(sys, square)
		sys.Run(func(*schedule.Tick) {
			got, found = ask(ix, []spot{{X: 5, Y: 5}, {X: 5, Y: 5.5}}, 0.25), nil
			for _, high := range ix.Pairs(0) {
				if found = append(found, high.Entity); len(found) == 10 {
					break
				}
			}
		})
		pile := make([]ecs.Entity, 100_000)
		w.SpawnAll(pile, spot{X: 5, Y: 5})
		for range 2 {
			require.NoError(t, s.Step())
			require.True(t, slices.EqualFunc(pile, got.within[0], func(e ecs.Entity, n systems.Neighbor[float32]) bool { return e == n.Entity }))
			require.Equal(t, []systems.Neighbor[float32]{{Entity: pile[0]}, {}}, got.nearest)
			require.Equal(t, got.nearest, got.each)
			require.Equal(t, pile[1:11], found)
		}
	}
}

func TestQueriesStopWhenTheLoopDoes(t *testing.T) {
	w, s := newWorld[float32](t, 1)
	sys, visits := s.System("index"), 0
	ix := systems.NewIndex(sys, square)
	sys.Run(func(*schedule.Tick) {
		for range ix.Within(spot{}, 1) {
			visits++
			break
		}
		for range ix.NearestEach(make([]spot, 3), 1) {
			visits++
			break
		}
	})
	w.SpawnAll(make([]ecs.Entity, 3), spot{})
	require.NoError(t, s.Step())
	assert.Equal(t, 2, visits)
}

func TestSharedIndexShowsTheWorldAsItWasBuilt(t *testing.T) {
	w, s := newWorld[float32](t, 1)
	ix := systems.NewIndex(s.System("index"), square)
	systems.Move[float32](s.System("motion"))
	systems.Expire(s.System("expire"))
	var got []systems.Neighbor[float32]
	sys := s.System("user")
	ix = ix.Share(sys)
	sys.Run(func(*schedule.Tick) { got = slices.Collect(ix.Within(spot{}, 100)) })
	e := w.Spawn(spot{X: 1}, systems.Velocity[float32]{X: rate}, systems.Lifetime{Ticks: 2})

	var start snapshot.Checkpoint
	start.Take(w)
	for range 2 {
		for _, want := range [][]systems.Neighbor[float32]{{{Entity: e, DX: 1, Dist2: 1}}, {{Entity: e, DX: 2, Dist2: 4}}, nil} {
			require.NoError(t, s.Step())
			require.Equal(t, want, got, "tick %d", w.Tick())
		}
		start.Restore()
	}
}

func TestStaleIndexIsRefused(t *testing.T) {
	const stale = "the index has not been built in this tick"
	use := func(sys *schedule.System, ix systems.Index[float32]) {
		ix = ix.Share(sys)
		sys.Run(func(*schedule.Tick) { ix.Nearest(spot{}, 1, nil) })
	}
	t.Run("in an earlier stage", func(t *testing.T) {
		_, s := newWorld[float32](t, 1)
		use(s.System("user").In(schedule.PreUpdate), systems.NewIndex(s.System("index"), square))
		assert.ErrorContains(t, s.Step(), `tick 1, system "user": systems: `+stale)
	})
	t.Run("in a tick that its system skips", func(t *testing.T) {
		_, s := newWorld[float32](t, 1)
		ix := systems.NewIndex(s.System("index").When(func(t *schedule.Tick) bool { return t.Tick == 1 }), square)
		use(s.System("user"), ix)
		require.NoError(t, s.Step())
		assert.ErrorContains(t, s.Step(), stale)
	})
	t.Run("when built only before a rollback", func(t *testing.T) {
		w, s := newWorld[float32](t, 1)
		sys := s.System("index")
		switches := ecs.NewQuery(sys, ecs.With[marked]())
		ix := systems.NewIndex(sys.When(func(*schedule.Tick) bool { return switches.Count() > 0 }), square)
		use(s.System("user"), ix)
		var start snapshot.Checkpoint
		start.Take(w)
		w.Spawn(marked{})
		require.NoError(t, s.Step())
		start.Restore()
		assert.ErrorContains(t, s.Step(), stale)
	})
}

func TestIndexRefusesMisuse(t *testing.T) {
	const undeclared = `undeclared access: the index is for system "index"; get one for another with Share`
	_, s := newWorld[float32](t, 1)
	ix := systems.NewIndex(s.System("index"), square)
	s.System("user").Run(func(*schedule.Tick) { pairs(ix, 1) })
	assert.ErrorContains(t, refusal(func() { ix.Nearest(spot{}, 1, nil) }), undeclared)
	assert.ErrorContains(t, s.Step(), undeclared)

	for _, c := range []struct {
		layout systems.Grid[float32]
		want   string
	}{
		{systems.Grid[float32]{Height: 1, Cell: 1}, "width is 0; it must be positive and finite"},
		{systems.Grid[float32]{Width: 1, Height: -1, Cell: 1}, "height is -1"},
		{systems.Grid[float32]{Width: 1, Height: 1, Cell: float32(math.NaN())}, "cell size is NaN"},
		{systems.Grid[float32]{MinX: float32(math.Inf(-1)), Width: 1, Height: 1, Cell: 1}, "is not finite"},
		{systems.Grid[float32]{Width: 1e5, Height: 1e5, Cell: 1}, "use larger cells"},
	} {
		_, s := newWorld[float32](t, 1)
		assert.ErrorContains(t, refusal(func() { systems.NewIndex(s.System("index"), c.layout) }), c.want)
	}
}
