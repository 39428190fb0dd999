package systems

import (
	"errors"
	"fmt"
	"iter"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/grid"
	"example.com/reprise/kernel"
	"example.com/reprise/schedule"
)

// A Grid lays out an [Index]: the rectangle that it covers, in at most 2^26
// square cells.
type Grid[F kernel.Float] struct {
	MinX, MinY    F
	Width, Height F
	// Cell is the side of a cell. Twice the usual radius, or room for about one
	// entity if that is larger, is fastest.
	Cell F
	// Wrap makes the rectangle a torus, on which distances go the shorter way
	// round. Otherwise entities outside it are still found, only more slowly.
	Wrap bool
}

// An Index finds entities near a point. It is not state: its system brings it
// up to date each time that it runs, which is quickest if few positions have
// changed. Parallel loops may query it.
//
// An entity is within a radius if DX² + DY² ≤ radius². One with a NaN or infinite
// coordinate is never found, and a query from such a point finds nothing. Grid
// order is by row of cells, then by column, then by ID.
type Index[F kernel.Float] struct {
	tracker *tracker[F]
	user    *engine.Scope
}

// NewIndex adds steps to sys that index the entities that have a position and
// match the filters. Later steps of sys may query it.
func NewIndex[F kernel.Float](sys *schedule.System, layout Grid[F], filters ...ecs.Term) Index[F] {
	g, err := grid.New(grid.Config[F](layout))
	if err != nil {
		panic(fmt.Errorf("systems: NewIndex: %w", err))
	}
	pos := ecs.Read[Position[F]](sys)
	q := query(sys, filters, pos)
	user := bridge.Query(q).Scope
	ix := Index[F]{newTracker(g, user.World), user}
	user.Use(ix.tracker, true)
	sys.Run(func(*schedule.Tick) { ix.tracker.begin(q.Count()) })
	sys.Parallel(q, func(_ *schedule.Tick, page ecs.Page) { ix.tracker.visit(page, pos) })
	sys.Run(func(*schedule.Tick) { ix.tracker.finish() })
	return ix
}

// Share returns the index for use by a later system, in the ticks in which its
// own system has run. It shows the positions as they were then.
func (ix Index[F]) Share(sys *schedule.System) Index[F] {
	ix.user = bridge.Query(ecs.NewQuery(sys)).Scope
	ix.user.Use(ix.tracker, false)
	ix.tracker.shared = true
	return ix
}

func (ix Index[F]) ready() *grid.Grid[F] {
	if !ix.user.Running() {
		panic(fmt.Errorf("systems: undeclared access: the index is for system %q; get one for another with Share", ix.user.Name))
	}
	if w := ix.user.World; ix.tracker.tick != w.Tick || ix.tracker.epoch != w.Epoch {
		panic(errors.New("systems: the index has not been built in this tick; use it only after NewIndex's steps have run"))
	}
	return ix.tracker.grid
}

// A Neighbor is an entity that a query found.
type Neighbor[F kernel.Float] struct {
	Entity ecs.Entity
	DX, DY F // from the query's point to the entity
	Dist2  F // the squared distance
}

func (ix Index[F]) neighbor(h grid.Hit[F]) Neighbor[F] {
	return Neighbor[F]{ix.tracker.entity(h.ID), h.DX, h.DY, h.Dist2}
}

// Within yields each entity within radius of p, in grid order.
func (ix Index[F]) Within(p Position[F], radius F) iter.Seq[Neighbor[F]] {
	return func(yield func(Neighbor[F]) bool) {
		ix.ready().EachWithin(p.X, p.Y, radius, func(h grid.Hit[F]) bool { return yield(ix.neighbor(h)) })
	}
}

// Nearest returns the nearest entity within radius of p, which may be infinite.
// A tie goes to the lower ID. If keep is not nil, only the entities that it
// accepts count; it is asked about some only, and maybe more than once.
func (ix Index[F]) Nearest(p Position[F], radius F, keep func(ecs.Entity) bool) (Neighbor[F], bool) {
	var hit grid.Hit[F]
	var ok bool
	if keep == nil {
		hit, ok = ix.ready().Nearest(p.X, p.Y, radius)
	} else {
		hit, ok = ix.ready().NearestFunc(p.X, p.Y, radius, func(id uint32) bool { return keep(ix.tracker.entity(id)) })
	}
	if !ok {
		return Neighbor[F]{}, false
	}
	return ix.neighbor(hit), true
}

// NearestEach yields i with Nearest(span[i], radius, nil) for each i that has a
// result, in ascending order. For a radius of up to two cells, and few results,
// it is several times faster than calling Nearest.
func (ix Index[F]) NearestEach(span []Position[F], radius F) iter.Seq2[int, Neighbor[F]] {
	return func(yield func(int, Neighbor[F]) bool) {
		ix.ready().NearestEach(points(span), radius, func(matches [grid.MaxMatches]grid.Match[F], n int) bool {
			var entities [grid.MaxMatches]ecs.Entity
			for k := range matches[:n] { // on their own, so that the cache misses overlap
				entities[k] = ix.tracker.entity(matches[k].ID)
			}
			for k, m := range matches[:n] {
				if !yield(m.Query, Neighbor[F]{entities[k], m.DX, m.DY, m.Dist2}) {
					return false
				}
			}
			return true
		})
	}
}

// Pairs yields each pair of entities within distance of each other once: the one
// with the lower ID, and the other as seen from it. Pairs are sorted by whichever
// of the two is first in grid order, then by the other.
func (ix Index[F]) Pairs(distance F) iter.Seq2[ecs.Entity, Neighbor[F]] {
	return func(yield func(ecs.Entity, Neighbor[F]) bool) {
		ix.ready().EachPair(distance, func(p grid.Pair[F]) bool {
			return yield(ix.tracker.entity(p.A), Neighbor[F]{ix.tracker.entity(p.B), p.DX, p.DY, p.Dist2})
		})
	}
}
