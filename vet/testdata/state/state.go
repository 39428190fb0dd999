//reprise:deterministic
package state

import (
	"math/rand/v2"
	"slices"
	"sync"
	"sync/atomic"
)

type counter struct {
	n     int
	items []int
}

func (c *counter) bump()    { c.n++ }
func (c *counter) get() int { return c.n }
func (c counter) poke()     { c.items[0] = 1 }

var (
	total   int
	shared  counter
	seen    = map[int]bool{}
	calls   atomic.Int64
	dice    = rand.New(rand.NewPCG(1, 2))
	costs   = []int{3, 1, 2}
	squares [8]int
	cubes   []int
	once    sync.Once
	actions = map[string]func(){"count": func() { total++ }} // want `write to package-level variable total`
)

func init() {
	total = 1
	fill()
}

func fill() {
	for i := range squares {
		squares[i] = i * i
	}
}

func set(p *int) { *p = 1 }

func writes() {
	total++            // want `write to package-level variable total: .* keep the value in a resource`
	shared.n = 2       // want `variable shared`
	seen[1] = true     // want `variable seen`
	delete(seen, 1)    // want `delete writes to package-level variable seen`
	shared.bump()      // want `shared.bump writes to package-level variable shared`
	set(&total)        // want `set writes to`
	slices.Sort(costs) // want `variable costs`
	calls.Add(1)       // want `variable calls`
	_ = dice.IntN(6)   // want `variable dice`
	p := &shared
	p.n++ // want `variable shared`
	shallow := shared
	shallow.poke() // want `variable shared`
	actions["count"]()
}

func reads() int {
	once.Do(func() { cubes = []int{0, 1, 8} })
	mine := shared
	mine.bump()
	table := squares
	table[0] = 1
	list := slices.Clone(costs)
	slices.Sort(list)
	sum := 0
	add := func(n int) { sum += n }
	for _, c := range costs {
		c++
		add(c)
	}
	return sum + squares[2] + cubes[1] + shared.get() + int(calls.Load())
}
