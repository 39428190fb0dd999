package systems

import (
	"bytes"
	"math/bits"
	"sync/atomic"
	"unsafe"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/engine"
	"example.com/reprise/internal/grid"
	"example.com/reprise/internal/simd"
	"example.com/reprise/kernel"
)

// A tracker keeps a grid equal to the positions that a query matches. It holds a
// copy of those that it indexed last, and updates the grid from the difference
// while that is small. The grid ends up the same either way, and after any
// restore, so nothing of the past can show.
type tracker[F kernel.Float] struct {
	grid        *grid.Grid[F]
	world       *engine.World
	tick, epoch uint64 // of the last update

	pages   []trackedPage[F]
	changes []grid.Change[F]
	changed atomic.Int64 // past len(changes), the grid is built anew

	shared bool     // with later systems, by when an index may have a new entity
	gens   []uint32 // then, the generations as they were

	task          func(int)
	run, numbered func(worker, i int)
	spread        grid.Runner
}

type trackedPage[F kernel.Float] struct {
	mask          engine.Mask
	points, spare []grid.Point[F]
	ids           []uint32 // of the points, or empty until a build needs them
	seen          bool
}

func newTracker[F kernel.Float](g *grid.Grid[F], w *engine.World) *tracker[F] {
	t := &tracker[F]{grid: g, world: w}
	t.run = func(_, i int) { t.task(i) }
	t.numbered = func(_, n int) { t.pages[n].number(uint32(n)) }
	t.spread = func(n int, task func(int)) {
		t.task = task //reprise:allow it lasts for this call only
		w.Pool.Run(n, t.run)
	}
	return t
}

func points[F kernel.Float](span []Position[F]) []grid.Point[F] {
	return unsafe.Slice((*grid.Point[F])(unsafe.Pointer(unsafe.SliceData(span))), len(span))
}

func (t *tracker[F]) entity(index uint32) ecs.Entity {
	if t.shared {
		return bridge.Entity(engine.ID{Index: index, Gen: t.gens[index]})
	}
	return bridge.Entity(t.world.At(index))
}

// begin starts an update that will visit count entities.
func (t *tracker[F]) begin(count int) {
	for len(t.pages) < t.world.PageCount() {
		t.pages = append(t.pages, trackedPage[F]{})
	}
	limit := count / 8 // about where building anew is as quick
	if limit > cap(t.changes) {
		t.changes = make([]grid.Change[F], limit+limit/4)
	}
	t.changes = t.changes[:limit]
	t.changed.Store(0)
}

// visit notes how one page has changed. Workers call it side by side.
func (t *tracker[F]) visit(page ecs.Page, pos ecs.Reader[Position[F]]) {
	c := bridge.Cursor(page)
	p := &t.pages[c.Page()]
	var now []grid.Point[F]
	for span := range page.Spans() {
		if part := points(pos.Span(span)); len(part) == c.N {
			now = part
		} else {
			p.spare = append(p.spare[:len(now)], part...)
			now = p.spare
		}
	}
	p.seen = true
	t.replace(c.Page(), c.Mask(), now)
}

func (t *tracker[F]) replace(n uint32, mask *engine.Mask, now []grid.Point[F]) {
	p := &t.pages[n]
	if p.mask != *mask {
		p.ids = p.ids[:0]
	} else if bytes.Equal(raw(p.points), raw(now)) {
		return
	}
	t.compare(n, p, mask, now)
	if len(now) > cap(p.points) {
		p.points = make([]grid.Point[F], min(4*len(now), ecs.PageSize))
	}
	p.mask, p.points = *mask, append(p.points[:0], now...)
}

func raw[T any](s []T) []byte {
	return unsafe.Slice((*byte)(unsafe.Pointer(unsafe.SliceData(s))), uintptr(len(s))*unsafe.Sizeof(s[0]))
}

// mismatch returns the first index from i on at which b differs from a, or len(a).
// It compares bits, which tells -0 from 0 and makes a NaN equal to itself.
func mismatch[F kernel.Float](a, b []grid.Point[F], i int) int {
	return i + simd.CommonPrefix(raw(a[i:]), raw(b[i:len(a)]))/int(unsafe.Sizeof(a[0]))
}

// compare lists the changes from p to the points that it has now. Between the
// slots that have come or gone, the two lists of points run in step.
func (t *tracker[F]) compare(n uint32, p *trackedPage[F], mask *engine.Mask, now []grid.Point[F]) {
	if t.changed.Load() > int64(len(t.changes)) {
		return
	}
	var buf [64]grid.Change[F]
	var slotBuf simd.BitList
	list, old, base := buf[:0], p.points, n*ecs.PageSize
	slots := simd.ListBits(&slotBuf, (*[len(mask)]uint64)(mask))
	note := func(point grid.Point[F], slot uint32, add bool) {
		if list = append(list, grid.Change[F]{Point: point, ID: base + slot, Add: add}); len(list) == len(buf) {
			t.report(list)
			list = list[:0]
		}
	}
	inStep := func(count int) {
		for i := mismatch(old[:count], now, 0); i < count; i = mismatch(old[:count], now, i+1) {
			note(old[i], uint32(slots[i]), false)
			note(now[i], uint32(slots[i]), true)
		}
		old, now, slots = old[count:], now[count:], slots[count:]
	}
	done, total := 0, len(now) // of the present points, those in earlier words
	for w, is := range mask {
		for flipped := is ^ p.mask[w]; flipped != 0; flipped &= flipped - 1 {
			bit, slot := flipped&-flipped, uint32(w*64+bits.TrailingZeros64(flipped))
			inStep(done + bits.OnesCount64(is&(bit-1)) - (total - len(now)))
			if is&bit != 0 {
				note(now[0], slot, true)
				now, slots = now[1:], slots[1:]
			} else {
				note(old[0], slot, false)
				old = old[1:]
			}
		}
		done += bits.OnesCount64(is)
	}
	inStep(len(now))
	t.report(list)
}

// report adds to the changes, if they still fit.
func (t *tracker[F]) report(list []grid.Change[F]) {
	if end := t.changed.Add(int64(len(list))); end <= int64(len(t.changes)) {
		copy(t.changes[int(end)-len(list):], list)
	}
}

func (t *tracker[F]) finish() {
	w := t.world
	for n := range t.pages {
		if p := &t.pages[n]; !p.seen && len(p.points) > 0 {
			t.replace(uint32(n), &engine.Mask{}, nil)
		}
		t.pages[n].seen = false
	}
	if changed := t.changed.Load(); changed <= int64(len(t.changes)) {
		t.grid.Update(t.changes[:changed], t.spread)
	} else {
		t.build()
	}
	if t.shared {
		t.gens = t.gens[:0]
		for n := range uint32(w.PageCount()) {
			t.gens = append(t.gens, w.Gens(n)[:]...)
		}
	}
	t.tick, t.epoch = w.Tick, w.Epoch
}

func (t *tracker[F]) build() {
	const worthWorkers = 32 // pages
	if len(t.pages) >= worthWorkers {
		t.world.Pool.Run(len(t.pages), t.numbered)
	}
	for n := range t.pages {
		p := &t.pages[n]
		p.number(uint32(n))
		t.grid.Add(p.ids, p.points)
	}
	t.grid.Build(t.world.Pool.Size(), t.spread)
}

func (p *trackedPage[F]) number(n uint32) {
	if len(p.ids) == len(p.points) {
		return
	}
	if cap(p.ids) < len(p.points) {
		p.ids = make([]uint32, 0, cap(p.points))
	}
	for slot := range p.mask.Slots() {
		p.ids = append(p.ids, n*ecs.PageSize+slot)
	}
}
