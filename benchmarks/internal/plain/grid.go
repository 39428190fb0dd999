package plain

import (
	"math"
	"slices"
)

// A grid holds the food, counting-sorted by cell every tick. The sorted array is
// the only copy, so it is nearly in order already and the sort streams through
// memory. (The library cannot do that: its entities stay in ID order.)
type grid struct {
	points, spare []point
	bids          []float32
	eaten         int
	cellOf        []int32
	starts        []int32
	cols          int
	side, scale   float32
}

// group is how many points a search reads at once, without a branch.
const group = 4

var gone = point{-1e9, -1e9}

func (g *grid) init(side, cell float32) {
	g.cols = max(int(side/cell), 3)
	g.side, g.scale = side, float32(g.cols)/side
	g.starts = make([]int32, g.cols*g.cols+2)
}

func (g *grid) remove(i int32) { g.points[i], g.eaten = gone, g.eaten+1 }

func (g *grid) cell(x float32) int { return min(int(x*g.scale), g.cols-1) }

func (g *grid) build() {
	points := g.points
	g.cellOf = slices.Grow(g.cellOf[:0], len(points))[:len(points)]
	cellOf, counts := g.cellOf, g.starts[2:]
	clear(g.starts)
	for i, p := range points {
		c := -1
		if p.x >= 0 {
			c = g.cell(p.y)*g.cols + g.cell(p.x)
			counts[c]++
		}
		cellOf[i] = int32(c)
	}
	var total int32
	for c, n := range counts {
		total += n
		counts[c] = total
	}
	sorted, next := slices.Grow(g.spare[:0], int(total)+group)[:int(total)+group], g.starts[1:]
	for i, c := range cellOf {
		if c >= 0 {
			sorted[next[c]] = points[i]
			next[c]++
		}
	}
	for i := range group {
		sorted[int(total)+i] = gone
	}
	g.points, g.spare, g.eaten = sorted[:total], points, 0
	g.bids = slices.Grow(g.bids[:0], int(total))[:total]
}

// search finds the nearest food in reach of each creature. It works in batches,
// looking up all the cells before reading any food, so that cache misses overlap.
func (g *grid) search(meals []meal, creatures []point, reach float32) []meal {
	const batch = 256
	var runs [batch][4]int32
	none := uint64(math.Float32bits(reach*reach))<<32 | math.MaxUint32
	points := g.points[:len(g.points)+group]
	for first := 0; first < len(creatures); first += batch {
		some := creatures[first:min(first+batch, len(creatures))]
		for i, p := range some {
			if min(p.x, p.y) < reach || max(p.x, p.y)+reach >= g.side {
				runs[i][0] = -1
				continue
			}
			left, right := g.cell(p.x-reach), g.cell(p.x+reach)+1
			top, bottom := g.cell(p.y-reach)*g.cols, g.cell(p.y+reach)*g.cols
			runs[i] = [4]int32{g.starts[top+left], g.starts[top+right], g.starts[bottom+left], g.starts[bottom+right]}
		}
		for i, p := range some {
			best := none
			if r := &runs[i]; r[0] < 0 {
				best = g.acrossEdge(p, reach, best)
			} else {
				for lo, hi := r[0], r[2]; ; lo, hi = lo+group, hi+group {
					a, b := (*[group]point)(points[lo:]), (*[group]point)(points[hi:])
					best = min(best,
						min(key(p, a[0], lo), key(p, a[1], lo+1)), min(key(p, a[2], lo+2), key(p, a[3], lo+3)),
						min(key(p, b[0], hi), key(p, b[1], hi+1)), min(key(p, b[2], hi+2), key(p, b[3], hi+3)))
					if max(r[1]-lo, r[3]-hi) <= group {
						break
					}
					if hi+group > int32(len(g.points)) {
						hi -= group
					}
				}
			}
			if best != none {
				meals = append(meals, meal{int32(first + i), int32(best), math.Float32frombits(uint32(best >> 32))})
			}
		}
	}
	return meals
}

// key orders food by distance, then by index.
func key(p, food point, i int32) uint64 {
	dx, dy := food.x-p.x, food.y-p.y
	return uint64(math.Float32bits(dx*dx+dy*dy))<<32 | uint64(uint32(i))
}

// acrossEdge searches from each image of p that is in reach of the square.
func (g *grid) acrossEdge(p point, reach float32, best uint64) uint64 {
	for _, y := range [...]float32{p.y - g.side, p.y, p.y + g.side} {
		for _, x := range [...]float32{p.x - g.side, p.x, p.x + g.side} {
			if min(x, y) < -reach || max(x, y) > g.side+reach {
				continue
			}
			left, right := g.cell(max(x-reach, 0)), g.cell(x+reach)+1
			for row := g.cell(max(y-reach, 0)); row <= g.cell(y+reach); row++ {
				for i := g.starts[row*g.cols+left]; i < g.starts[row*g.cols+right]; i++ {
					best = min(best, key(point{x, y}, g.points[i], i))
				}
			}
		}
	}
	return best
}
