package grid

import (
	"fmt"
	"math"
	"math/bits"
	"slices"

	"example.com/reprise/internal/simd"
)

// A build is a stable counting sort by cell. A large one first spreads the
// points over bands of rows, then sorts each band on its own, so that the random
// writes of both steps stay in the cache. None of these figures affects the outcome.
const (
	directPoints = 1 << 16 // up to here, sorting without bands beats two workers with them
	bandPoints   = 1 << 12 // the least that a band should hold
	maxBands     = 256
	taskPoints   = 1 << 13 // the least that is worth a task
	maxTasks     = 64
	spreadAhead  = 20 // entries
)

// Runner calls task(0) to task(n-1), in any order and on any goroutines, and
// returns when all have returned.
type Runner = func(n int, task func(i int))

type builder[F Float] struct {
	chunks    []chunk[F]
	added     int
	bandShift uint
	bands     []uint32 // band b holds the entries from bands[b] up to bands[b+1]
	tasks     []task[F]
	// Method values allocate, so they are made once.
	countTask, spreadTask, sortTask func(int)
}

type chunk[F Float] struct {
	ids    []uint32
	points []Point[F]
}

// task is the private memory of one share of a build.
type task[F Float] struct {
	chunks  [2]int // its range of builder.chunks
	next    [maxBands]uint32
	staging []staged[F]
}

type staged[F Float] struct {
	entry[F]
	cell uint32
}

// Add queues points and their IDs, which must ascend, for the next Build. Both
// slices must stay unchanged until Build returns, and are not used afterwards.
func (g *Grid[F]) Add(ids []uint32, points []Point[F]) {
	if len(ids) != len(points) {
		panic(fmt.Sprintf("grid: %d ids for %d points", len(ids), len(points)))
	}
	if len(points) > MaxPoints-g.added {
		panic(fmt.Sprintf("grid: more than the limit of %d points", MaxPoints))
	}
	// Tasks take whole chunks, so a long one is cut up.
	for len(points) > 0 {
		n := min(len(points), taskPoints/4)
		g.chunks = append(g.chunks, chunk[F]{ids[:n], points[:n]})
		ids, points, g.added = ids[n:], points[n:], g.added+n
	}
}

// Build replaces the grid's content with the points added since the last Build,
// in time linear in the points and the cells. A large build is shared
// between the given number of workers through run, which may be nil. Build
// allocates only when the grid outgrows its memory.
func (g *Grid[F]) Build(workers int, run Runner) {
	if run == nil {
		workers = 1
	}
	if g.added <= directPoints/2 || g.added <= directPoints && workers <= 2 {
		g.buildDirect()
	} else {
		g.buildInBands(max(1, min(workers, maxTasks, g.added/taskPoints)), run)
	}
	g.pad()
	clear(g.chunks)
	g.chunks, g.added = g.chunks[:0], 0
}

// pad makes the last entries match nothing.
func (g *Grid[F]) pad() {
	nan := F(math.NaN())
	for i := range scanWidth {
		g.set(uint32(g.count()+i), entry[F]{x: nan, y: nan})
	}
}

func (g *Grid[F]) buildDirect() {
	g.tasks = resize(g.tasks, 1)
	t := &g.tasks[0]
	t.staging = resize(t.staging, g.added)
	ends := g.starts[1:]
	clear(ends)
	n := 0
	for _, c := range g.chunks {
		n += g.stagePoints(t.staging[n:], c.points, c.ids, ends)
	}
	g.setCount(n)
	place(g.entries, t.staging[:n], ends, 0)
}

func (g *Grid[F]) buildInBands(tasks int, run Runner) {
	wanted := min(maxBands, g.added/bandPoints)
	g.bandShift = uint(bits.Len(uint((g.y.cells - 1) / wanted)))
	g.bands = resize(g.bands, (g.y.cells-1)>>g.bandShift+2)
	g.tasks = resize(g.tasks, tasks)
	for i := range g.tasks {
		g.tasks[i].chunks = [2]int{i * len(g.chunks) / tasks, (i + 1) * len(g.chunks) / tasks}
	}
	if tasks == 1 {
		run = runInTurn
	}
	run(tasks, g.countTask)

	// Within a band, the tasks write one after another: that keeps the sort stable.
	var total uint32
	for b := range len(g.bands) - 1 {
		for i := range g.tasks {
			next := &g.tasks[i].next[b]
			*next, total = total, total+*next
		}
		g.bands[b+1] = total
	}
	g.setCount(int(total))
	run(tasks, g.spreadTask)
	run(tasks, g.sortTask)
}

func runInTurn(n int, task func(int)) {
	for i := range n {
		task(i)
	}
}

func (g *Grid[F]) countBands(i int) {
	t := &g.tasks[i]
	clear(t.next[:])
	for _, c := range g.chunks[t.chunks[0]:t.chunks[1]] {
		g.countPoints(c.points, &t.next, g.bandShift)
	}
}

func (g *Grid[F]) spreadToBands(i int) {
	t, bands := &g.tasks[i], len(g.bands)-1
	step := max(4*bands, 128)
	for _, c := range g.chunks[t.chunks[0]:t.chunks[1]] {
		// There are too many streams of writes for the CPU to follow, so each is
		// prefetched ahead about once for every cache line that it fills.
		for at := 0; at < len(c.points); at += step {
			simd.Prefetch(g.points, t.next[:bands], spreadAhead)
			simd.Prefetch(g.ids, t.next[:bands], spreadAhead)
			g.spreadPoints(g.entries, c.points[at:min(at+step, len(c.points))], c.ids[at:], &t.next, g.bandShift)
		}
	}
}

func (g *Grid[F]) sortBands(i int) {
	t := &g.tasks[i]
	bands := len(g.bands) - 1
	for b := g.firstBand(i); b < bands && b < g.firstBand(i+1); b++ {
		lo, hi := g.bands[b], g.bands[b+1]
		first, last := b<<g.bandShift*g.x.cells, min((b+1)<<g.bandShift, g.y.cells)*g.x.cells
		ends := g.starts[1+first : 1+last]
		clear(ends)
		t.staging = resize(t.staging, int(hi-lo))
		g.stageEntries(t.staging, g.points[lo:hi], g.ids[lo:hi], ends, first)
		place(g.entries, t.staging, ends, lo)
	}
}

// firstBand shares out the bands so that each task gets about as many points.
func (g *Grid[F]) firstBand(task int) int {
	if task == len(g.tasks) {
		return len(g.bands)
	}
	total := uint64(g.bands[len(g.bands)-1])
	b, _ := slices.BinarySearch(g.bands, uint32(total*uint64(task)/uint64(len(g.tasks))))
	return b
}

// resize sets the length of s. It leaves room when it grows, so that a length
// that drifts from build to build soon stops allocating.
func resize[T any](s []T, n int) []T {
	if n > cap(s) {
		old := s
		s = make([]T, n, n+n/4)
		simd.AdviseHuge(s)
		copy(s, old)
	}
	return s[:n]
}
