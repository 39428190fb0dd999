package snapshot

import (
	"fmt"
	"sort"

	"example.com/reprise/ecs"
)

const maxRing = 1 << 20

// A Ring holds the latest checkpoints of one world, in order of tick.
type Ring struct {
	world    *ecs.World
	slots    []Checkpoint
	first, n int
}

// NewRing returns an empty ring with room for size checkpoints, from 1 to 2^20.
// To roll back up to n ticks it needs n+1.
func NewRing(w *ecs.World, size int) *Ring {
	if size < 1 || size > maxRing {
		panic(fmt.Errorf("snapshot: a ring holds from 1 to %d checkpoints, not %d", maxRing, size))
	}
	return &Ring{world: w, slots: make([]Checkpoint, size)}
}

func (r *Ring) slot(i int) *Checkpoint { return &r.slots[(r.first+i)%len(r.slots)] }

// before returns how many checkpoints are of earlier ticks.
func (r *Ring) before(tick uint64) int {
	return sort.Search(r.n, func(i int) bool { return r.slot(i).Tick() >= tick })
}

// Take adds a checkpoint of the world and returns it. It drops those of this tick
// and later, which a rollback has undone, or else the oldest if the ring is full.
// The ring reuses a checkpoint that it has dropped.
func (r *Ring) Take() *Checkpoint {
	n := r.before(r.world.Tick())
	c := r.slot(n)
	c.Take(r.world)
	if r.n = n + 1; r.n > len(r.slots) {
		r.first, r.n = (r.first+1)%len(r.slots), len(r.slots)
	}
	return c
}

// At returns the checkpoint of a tick, or nil if the ring has none. It belongs to
// the ring: do not Take or Release it.
func (r *Ring) At(tick uint64) *Checkpoint {
	if i := r.before(tick); i < r.n && r.slot(i).Tick() == tick {
		return r.slot(i)
	}
	return nil
}

// Restore puts the world back at a tick, and reports whether the ring had it.
// Later checkpoints stay until the next Take.
func (r *Ring) Restore(tick uint64) bool {
	c := r.At(tick)
	if c != nil {
		c.Restore()
	}
	return c != nil
}

// Ticks returns the ticks of the oldest and newest checkpoints, if there are any.
func (r *Ring) Ticks() (oldest, newest uint64, ok bool) {
	if r.n == 0 {
		return 0, 0, false
	}
	return r.slot(0).Tick(), r.slot(r.n - 1).Tick(), true
}

// Release empties the ring, as is right after loading another state into its world.
func (r *Ring) Release() {
	for i := range r.slots {
		r.slots[i].Release()
	}
	r.n = 0
}
