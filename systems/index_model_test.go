package systems_test

import (
	"cmp"
	"math"
	"slices"

	"example.com/reprise/ecs"
	"example.com/reprise/kernel"
	"example.com/reprise/systems"
)

// A model answers the index's queries by brute force, from its documentation.
// Tests keep coordinates to multiples of a quarter and cells to powers of two, so
// that ties are common and no rounding decides a cell.
type model[F kernel.Float] struct {
	systems.Grid[F]
	points []point[F] // the finite ones, in grid order
}

type point[F kernel.Float] struct {
	entity ecs.Entity
	at     systems.Position[F]
}

type pair[F kernel.Float] struct {
	low  ecs.Entity
	high systems.Neighbor[F]
}

func finite[F kernel.Float](p systems.Position[F]) bool { return p.X*0 == 0 && p.Y*0 == 0 }

func newModel[F kernel.Float](layout systems.Grid[F], points []point[F]) model[F] {
	m := model[F]{layout, slices.DeleteFunc(slices.Clone(points), func(p point[F]) bool { return !finite(p.at) })}
	cell := func(v, size F) float64 {
		return max(0, min(math.Floor(float64(v/m.Cell)), math.Ceil(float64(size/m.Cell))-1))
	}
	slices.SortFunc(m.points, func(a, b point[F]) int {
		p, q := m.local(a.at), m.local(b.at)
		return cmp.Or(
			cmp.Compare(cell(p.Y, m.Height), cell(q.Y, m.Height)),
			cmp.Compare(cell(p.X, m.Width), cell(q.X, m.Width)),
			a.entity.Compare(b.entity))
	})
	return m
}

func (m model[F]) local(p systems.Position[F]) systems.Position[F] {
	if p.X, p.Y = p.X-m.MinX, p.Y-m.MinY; m.Wrap {
		p.X, p.Y = wrap(p.X, m.Width), wrap(p.Y, m.Height)
	}
	return p
}

func (m model[F]) see(from systems.Position[F], to point[F]) systems.Neighbor[F] {
	shorter := func(d, size F) F {
		if m.Wrap && 2*max(d, -d) > size {
			return d - F(math.Copysign(float64(size), float64(d)))
		}
		return d
	}
	p, q := m.local(from), m.local(to.at)
	dx, dy := shorter(q.X-p.X, m.Width), shorter(q.Y-p.Y, m.Height)
	return systems.Neighbor[F]{Entity: to.entity, DX: dx, DY: dy, Dist2: F(dx*dx) + F(dy*dy)}
}

func (m model[F]) within(from systems.Position[F], radius F) (found []systems.Neighbor[F]) {
	if !finite(from) {
		return nil
	}
	for _, p := range m.points {
		if n := m.see(from, p); radius >= 0 && n.Dist2 <= radius*radius {
			found = append(found, n)
		}
	}
	return found
}

// nearest returns the zero Neighbor if there is none.
func nearest[F kernel.Float](found []systems.Neighbor[F], keep func(ecs.Entity) bool) (best systems.Neighbor[F]) {
	for _, n := range found {
		if (keep == nil || keep(n.Entity)) && (best.Entity.IsZero() || cmp.Or(cmp.Compare(n.Dist2, best.Dist2), n.Entity.Compare(best.Entity)) < 0) {
			best = n
		}
	}
	return best
}

func (m model[F]) pairs(distance F) (found []pair[F]) {
	for i, first := range m.points {
		for _, high := range m.points[i+1:] {
			low := first
			if low.entity.Compare(high.entity) > 0 {
				low, high = high, low
			}
			if n := m.see(low.at, high); distance >= 0 && n.Dist2 <= distance*distance {
				found = append(found, pair[F]{low.entity, n})
			}
		}
	}
	return found
}

// answers holds the result of every kind of query, from each of some points.
type answers[F kernel.Float] struct {
	within             [][]systems.Neighbor[F]
	nearest, odd, each []systems.Neighbor[F]
}

func odd(e ecs.Entity) bool { return e.Index()%2 == 1 }

func (m model[F]) ask(from []systems.Position[F], radius F) (a answers[F]) {
	for _, p := range from {
		found := m.within(p, radius)
		a.within, a.nearest, a.odd = append(a.within, found), append(a.nearest, nearest(found, nil)), append(a.odd, nearest(found, odd))
	}
	a.each = a.nearest
	return a
}

func ask[F kernel.Float](ix systems.Index[F], from []systems.Position[F], radius F) (a answers[F]) {
	checked := func(n systems.Neighbor[F], ok bool) systems.Neighbor[F] {
		if ok == n.Entity.IsZero() {
			panic("Nearest's two results disagree")
		}
		return n
	}
	for _, p := range from {
		a.within = append(a.within, slices.Collect(ix.Within(p, radius)))
		a.nearest, a.odd = append(a.nearest, checked(ix.Nearest(p, radius, nil))), append(a.odd, checked(ix.Nearest(p, radius, odd)))
	}
	a.each = make([]systems.Neighbor[F], len(from))
	last := -1
	for i, n := range ix.NearestEach(from, radius) {
		if i <= last {
			panic("NearestEach is out of order")
		}
		a.each[i], last = checked(n, true), i
	}
	return a
}

func pairs[F kernel.Float](ix systems.Index[F], distance F) (found []pair[F]) {
	for low, high := range ix.Pairs(distance) {
		found = append(found, pair[F]{low, high})
	}
	return found
}
