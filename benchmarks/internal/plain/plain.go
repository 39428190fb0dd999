// Package plain is the ecosystem example's rules over plain slices, on one
// thread and with no hash. It shares no code with the library: it is the
// baseline of the headline benchmark, and an independent check of the example.
package plain

import (
	"math"
	"math/rand/v2"
)

// Rules are the example's parameters.
type Rules struct {
	Entities   int
	FoodRate   float64
	FoodEnergy float32
	Speed      float32
	Reach      float32
	Burn       float32
	SplitAbove float32
}

const dt = 1.0 / 30

type point struct{ x, y float32 }

type meal struct {
	creature, food int32
	dist2          float32
}

// A World is the model's state.
type World struct {
	Rules
	Energy         float64
	Births, Deaths int

	rand *rand.Rand
	side float32
	tick uint32

	pos, vel []point
	energy   []float32
	birth    []uint32
	food     grid

	meals           []meal
	splits, starves []int32
}

// New returns a populated world.
func New(rules Rules, seed uint64) *World {
	w := &World{Rules: rules, rand: rand.New(rand.NewPCG(seed, 0)), side: float32(math.Sqrt(float64(rules.Entities) / 0.4))}
	w.food.init(w.side, max(2, 2*rules.Reach))
	foods := rules.Entities * 3 / 5
	for range foods {
		w.food.points = append(w.food.points, w.anywhere())
	}
	for range rules.Entities - foods {
		w.spawn(w.anywhere(), w.rand.Float32()*rules.SplitAbove)
	}
	return w
}

// Creatures returns their number.
func (w *World) Creatures() int { return len(w.pos) }

// Food returns the number of pieces.
func (w *World) Food() int { return len(w.food.points) - len(w.food.edits) }

func (w *World) anywhere() point {
	return point{w.wrap(w.rand.Float32() * w.side), w.wrap(w.rand.Float32() * w.side)}
}

func (w *World) wrap(x float32) float32 {
	if x < 0 {
		x += w.side
	}
	if x >= w.side {
		x -= w.side
	}
	return x
}

func (w *World) spawn(at point, energy float32) {
	sin, cos := math.Sincos(w.rand.Float64() * 2 * math.Pi)
	w.pos, w.vel = append(w.pos, at), append(w.vel, point{float32(cos) * w.Speed, float32(sin) * w.Speed})
	w.energy, w.birth = append(w.energy, energy), append(w.birth, w.tick)
}

// Step runs one tick.
func (w *World) Step() {
	w.tick++
	mean := w.FoodRate * float64(w.side) * float64(w.side) * dt
	for t := w.rand.ExpFloat64(); t < mean; t += w.rand.ExpFloat64() {
		w.food.points = append(w.food.points, w.anywhere())
	}
	w.move()
	w.food.build()
	w.meals = w.food.search(w.meals[:0], w.pos, w.Reach)
	w.eat()
	for _, i := range w.splits {
		w.energy[i] /= 2
		w.spawn(w.pos[i], w.energy[i])
	}
	for k := len(w.starves) - 1; k >= 0; k-- {
		i, last := w.starves[k], len(w.pos)-1
		w.pos[i], w.vel[i], w.energy[i], w.birth[i] = w.pos[last], w.vel[last], w.energy[last], w.birth[last]
		w.pos, w.vel, w.energy, w.birth = w.pos[:last], w.vel[:last], w.energy[:last], w.birth[:last]
	}
	w.Births += len(w.splits)
	w.Deaths += len(w.starves)
	var even, odd float64
	for i := 1; i < len(w.energy); i += 2 {
		even, odd = even+float64(w.energy[i-1]), odd+float64(w.energy[i])
	}
	if w.Energy = even + odd; len(w.energy)%2 == 1 {
		w.Energy += float64(w.energy[len(w.energy)-1])
	}
}

// move also burns energy and notes who splits or starves, in the same pass.
func (w *World) move() {
	pos, burn, plenty := w.pos, w.Burn*dt, w.SplitAbove
	vel, energy := w.vel[:len(pos)], w.energy[:len(pos)]
	w.splits, w.starves = w.splits[:0], w.starves[:0]
	for i := range pos {
		pos[i] = point{w.wrap(pos[i].x + vel[i].x*dt), w.wrap(pos[i].y + vel[i].y*dt)}
		e := energy[i] - burn
		if energy[i] = e; e <= 0 {
			w.starves = append(w.starves, int32(i))
		} else if e > plenty {
			w.splits = append(w.splits, int32(i))
		}
	}
}

func (w *World) eat() {
	bids, meals := w.food.bids, w.meals[:0]
	for _, m := range w.meals {
		if e := w.energy[m.creature]; e > 0 && e <= w.SplitAbove {
			meals, bids[m.food] = append(meals, m), math.MaxFloat32
		}
	}
	for _, m := range meals {
		bids[m.food] = min(bids[m.food], m.dist2)
	}
	for _, m := range meals {
		if bids[m.food] == m.dist2 {
			bids[m.food] = -1
			w.energy[m.creature] += w.FoodEnergy
			w.food.remove(m.food)
		}
	}
}
