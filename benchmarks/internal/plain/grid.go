package plain

import (
	"math"
	"slices"
)

// A grid holds the food, sorted by cell. Like the library's index, it merges a
// tick's few changes in place rather than sorting again. Unlike it, the sorted
// array is the only copy, so it need not find the changes first.
type grid struct {
	points       []point // the sorted ones, then those added since
	sorted       int
	starts       []int32
	bids         []float32
	edits, spare []edit
	cols         int
	side, scale  float32
}

// An edit removes the point at a slot, or inserts one before it.
type edit struct {
	point
	cell, at, step int32
}

// group is how many points a search reads at once, without a branch.
const group = 4

var gone = point{-1e9, -1e9}

func (g *grid) init(side, cell float32) {
	g.cols = max(int(side/cell), 3)
	g.side, g.scale = side, float32(g.cols)/side
	g.starts = make([]int32, g.cols*g.cols+1)
}

func (g *grid) cell(x float32) int { return min(int(x*g.scale), g.cols-1) }

func (g *grid) cellOf(p point) int32 { return int32(g.cell(p.y)*g.cols + g.cell(p.x)) }

func (g *grid) remove(i int32) {
	g.edits = append(g.edits, edit{cell: g.cellOf(g.points[i]), at: i, step: -1})
}

func (g *grid) build() {
	total := int32(len(g.points) - g.sorted - len(g.edits))
	for _, p := range g.points[g.sorted:] {
		g.edits = append(g.edits, edit{point: p, cell: g.cellOf(p), step: 1})
	}
	edits := g.sortEdits()
	for i := range edits {
		if edits[i].step > 0 {
			edits[i].at = g.starts[edits[i].cell+1]
		}
	}
	points := slices.Grow(g.points, group)
	points = points[:len(points)+group]
	move := func(i int, shift int32) {
		lo, hi := edits[i].at+(1-edits[i].step)/2, int32(g.sorted)
		if i+1 < len(edits) {
			hi = edits[i+1].at
		}
		copy(points[lo+shift:], points[lo:hi])
	}
	for i, shift := 0, int32(0); i < len(edits); i++ {
		if shift += edits[i].step; shift < 0 {
			move(i, shift)
		}
	}
	for i, shift := len(edits)-1, total; i >= 0; i, shift = i-1, shift-edits[i].step {
		if shift > 0 {
			move(i, shift)
		}
	}
	var shift int32
	for i, e := range edits {
		if e.step > 0 {
			points[e.at+shift] = e.point
		}
		s := g.starts[e.cell+1:]
		if i+1 < len(edits) {
			s = s[:edits[i+1].cell-e.cell]
		}
		for shift += e.step; len(s) >= 4; s = s[4:] {
			s[0], s[1], s[2], s[3] = s[0]+shift, s[1]+shift, s[2]+shift, s[3]+shift
		}
		for k := range s {
			s[k] += shift
		}
	}
	g.sorted += int(total)
	for i := range group {
		points[g.sorted+i] = gone
	}
	g.points, g.edits = points[:g.sorted], g.edits[:0]
	g.bids = slices.Grow(g.bids[:0], g.sorted)[:g.sorted]
}

// sortEdits orders the edits by cell, and in a cell the removals first, by slot.
func (g *grid) sortEdits() []edit {
	edits, spare := g.edits, slices.Grow(g.spare[:0], len(g.edits))[:len(g.edits)]
	for low := 0; len(g.starts)>>low > 0; low += 8 {
		var next [256]int32
		for i := range edits {
			next[uint8(edits[i].cell>>low)]++
		}
		var sum int32
		for d, n := range next {
			next[d], sum = sum, sum+n
		}
		for i := range edits {
			d := uint8(edits[i].cell >> low)
			spare[next[d]] = edits[i]
			next[d]++
		}
		edits, spare = spare, edits
	}
	for i := range edits {
		for k := i; k > 0 && edits[k].step < 0 && edits[k].cell == edits[k-1].cell && edits[k].at < edits[k-1].at; k-- {
			edits[k], edits[k-1] = edits[k-1], edits[k]
		}
	}
	g.edits, g.spare = edits, spare
	return edits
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
			} else if inReach(p, points, r, uint32(none>>32)) {
				for _, run := range [...][]int32{r[:2], r[2:]} {
					for k := run[0]; k < run[1]; k++ {
						best = min(best, key(p, points[k], k))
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

// inReach rules out most creatures with no branch. It passes any whose runs are long.
func inReach(p point, points []point, runs *[4]int32, limit uint32) bool {
	a, b := (*[group]point)(points[runs[0]:]), (*[group]point)(points[runs[2]:])
	least := min(min(apart(p, a[0]), apart(p, a[1])), min(apart(p, a[2]), apart(p, a[3])),
		min(apart(p, b[0]), apart(p, b[1])), min(apart(p, b[2]), apart(p, b[3])))
	return least <= limit || max(runs[1]-runs[0], runs[3]-runs[2]) > group
}

// apart returns the bits of the squared distance, which order like the number.
func apart(p, food point) uint32 {
	dx, dy := food.x-p.x, food.y-p.y
	return math.Float32bits(dx*dx + dy*dy)
}

// key orders food by distance, then by index.
func key(p, food point, i int32) uint64 { return uint64(apart(p, food))<<32 | uint64(uint32(i)) }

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
