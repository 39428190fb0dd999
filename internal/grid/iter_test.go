package grid

import "iter"

func (g *Grid[F]) Within(x, y, radius F) iter.Seq[Hit[F]] {
	return func(yield func(Hit[F]) bool) { g.EachWithin(x, y, radius, yield) }
}

func (g *Grid[F]) Pairs(distance F) iter.Seq[Pair[F]] {
	return func(yield func(Pair[F]) bool) { g.EachPair(distance, yield) }
}
