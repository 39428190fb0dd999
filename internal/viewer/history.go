package viewer

import (
	"math"
	"slices"
	"sort"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/snapshot"
)

const (
	maxMarks = 1024
	// minWork is the least simulating that a checkpoint must save.
	minWork = 5 * time.Millisecond
)

// A history is the checkpoints that fit a budget. Each is charged its world's
// full size, though it shares the pages that did not change.
type history struct {
	world  *ecs.World
	budget int64
	marks  []*mark // in order of tick; the first is never dropped
	held   int64   // by the marks
	size   int64   // of the latest one

	work time.Duration // spent on ticks since the world was at a mark
	cost time.Duration // of taking the latest one
}

type mark struct {
	snapshot.Checkpoint
	hash ecs.Hash
	size int64
}

// used counts the timeline's checkpoint of the previous tick too.
func (h *history) used() int64 { return h.held + h.size }

func (h *history) after(tick uint64) int {
	return sort.Search(len(h.marks), func(i int) bool { return h.marks[i].Tick() > tick })
}

// before returns the last mark that is not after tick.
func (h *history) before(tick uint64) *mark { return h.marks[h.after(tick)-1] }

// offer is called after each tick. It spaces checkpoints by the time that ticks
// take, so that they cost about a tenth of it.
func (h *history) offer(hash ecs.Hash, work time.Duration, focus uint64) {
	if h.work += work; h.before(h.world.Tick()).Tick() == h.world.Tick() {
		h.work = 0
	} else if h.work >= max(minWork, 10*h.cost) {
		h.take(hash, focus)
	}
}

// take adds a checkpoint if the budget can hold it, at the expense of those that
// matter least to someone who is looking at the tick focus.
func (h *history) take(hash ecs.Hash, focus uint64) {
	start := time.Now()
	// One stall must not leave a long stretch without checkpoints.
	defer func() { h.work, h.cost = 0, min(time.Since(start), 2*h.cost+time.Millisecond) }()
	h.size = 0
	for _, s := range h.world.Stats() {
		h.size += s.Bytes + 128 // and the checkpoint's own record of the part
	}
	m := new(mark)
	if len(h.marks) > 0 && h.marks[0].size+2*h.size > h.budget {
		h.dropFrom(h.marks[0].Tick() + 1)
		return
	}
	for len(h.marks) > 1 && (h.used()+h.size > h.budget || len(h.marks) == maxMarks) {
		i := h.leastNeeded(focus)
		m.Release()
		m = h.marks[i] // Take reuses its memory
		h.marks, h.held = slices.Delete(h.marks, i, i+1), h.held-m.size
	}
	m.Take(h.world)
	m.hash, m.size = hash, h.size
	h.marks, h.held = slices.Insert(h.marks, h.after(m.Tick()), m), h.held+m.size
}

// leastNeeded lets gaps grow with the square root of their distance from focus:
// a step back is quick, and no part of the run is left bare.
func (h *history) leastNeeded(focus uint64) (least int) {
	lowest := math.Inf(1)
	for i := 1; i < len(h.marks); i++ {
		previous, tick := float64(h.marks[i-1].Tick()), float64(h.marks[i].Tick())
		next := max(float64(h.world.Tick()), tick+(tick-previous))
		if i+1 < len(h.marks) {
			next = float64(h.marks[i+1].Tick())
		}
		if need := (next - previous) / math.Sqrt(1+math.Abs(tick-float64(focus))); need < lowest {
			least, lowest = i, need
		}
	}
	return least
}

// dropFrom releases the checkpoints of a tick and all later ones.
func (h *history) dropFrom(tick uint64) {
	keep := h.after(tick - 1)
	for _, m := range h.marks[keep:] {
		h.held -= m.size
		m.Release()
	}
	h.marks = slices.Delete(h.marks, keep, len(h.marks))
}
