package ecs_test

import (
	"bytes"
	"fmt"
	"iter"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/engine"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// A loopable is a Query or a Page.
type loopable interface {
	Rows() iter.Seq[ecs.Row]
	Spans() iter.Seq[ecs.Span]
}

func randomQuery(r *rand.Rand, spec *scopeSpec) (q querySpec) {
	for range r.IntN(7) {
		shape, role := r.IntN(shapeCount), role(1+r.IntN(int(anyColumn)))
		if (role == with || role == required || role == anyColumn) && r.IntN(4) > 0 {
			shape = r.IntN(isBook) // those that most entities have
		}
		if role < required || spec.Stores[shape] != none {
			q.Roles[shape] = role
			q.Write[shape] = role >= required && spec.Stores[shape] == writes && !isLink(shape) && r.IntN(3) > 0
		}
	}
	return q
}

// randomSystem makes some systems modest, so that they run side by side.
func randomSystem(r *rand.Rand, name string) *scopeSpec {
	spec := &scopeSpec{Name: name, Stage: r.IntN(3) / 2, Every: 1 + r.IntN(5)/3*r.IntN(4), Conditional: r.IntN(4) == 0}
	modest := r.IntN(2) == 0
	some := func() bool { return !modest && r.IntN(3) > 0 || r.IntN(8) == 0 }
	spec.Spawns = !modest && some()
	for shape := range shapeCount {
		if spec.Watches[shape] = r.IntN(16) == 0; some() {
			spec.Stores[shape] = min(writes, access(1+r.IntN(3)))
		}
	}
	for _, shape := range loose {
		if spec.Sends[shape], spec.Receives[shape] = some(), some(); some() {
			spec.Resources[shape] = access(1 + r.IntN(2))
		}
	}
	spec.Queries = []querySpec{randomQuery(r, spec), {}}
	if !modest {
		spec.Queries[1] = randomQuery(r, spec)
	}
	for range 1 + r.IntN(3) {
		if modest {
			spec.Steps = append(spec.Steps, -1)
		} else {
			spec.Steps = append(spec.Steps, r.IntN(3)-1)
		}
	}
	return spec
}

func randomHost(r *rand.Rand) *scopeSpec {
	spec := &scopeSpec{Spawns: true}
	for shape := range shapeCount {
		spec.Stores[shape] = writes
	}
	for _, shape := range loose {
		spec.Resources[shape], spec.Sends[shape], spec.Receives[shape] = writes, true, true
	}
	for range 6 {
		spec.Queries = append(spec.Queries, randomQuery(r, spec))
	}
	return spec
}

// A subject is a real world under test.
type subject struct {
	opts        schedule.Options
	world       *ecs.World
	schedule    *schedule.Schedule
	host        *worldActor
	scene       *scene
	checkpoints [4]snapshot.Checkpoint
}

func newSubject(t require.TestingT, r *rand.Rand, seed uint64, host *scopeSpec, systems []*scopeSpec, opts schedule.Options) *subject {
	s := &subject{opts: opts, world: ecs.NewWorld(seed)}
	register := registrations(s.world)
	for _, i := range r.Perm(len(register)) {
		register[i]()
	}
	var err error
	s.schedule, err = schedule.New(s.world, 30, opts)
	require.NoError(t, err)
	s.host = newWorldActor(s.world, s.world, host)
	for _, spec := range systems {
		sys := s.schedule.System(spec.Name).In(schedule.Stage(spec.Stage)).Every(spec.Every)
		a := newWorldActor(s.world, sys, spec)
		if spec.Conditional {
			sys.When(func(t *schedule.Tick) bool { return s.scene.condition(a, t.Tick) })
		}
		for step, query := range spec.Steps {
			if query < 0 {
				sys.Run(func(*schedule.Tick) { s.scene.step(a, spec, step) })
				continue
			}
			sys.Parallel(a.queries[query], func(_ *schedule.Tick, page ecs.Page) {
				a := a.in(page)
				s.scene.page(a, spec, step, pageNumber(page), func(bySpan bool, visit visitor) {
					a.walk(&spec.Queries[query], page, bySpan, visit)
				})
			})
		}
	}
	return s
}

func pageNumber(page ecs.Page) uint32 {
	for row := range page.Rows() {
		return row.Entity().Index() / ecs.PageSize
	}
	panic("a parallel loop was given an empty page")
}

// A trial takes the model and several worlds through the same steps.
type trial struct {
	t        require.TestingT
	host     *scopeSpec
	systems  []*scopeSpec
	model    *model
	saved    [4]*model
	subjects []*subject
	known    []ecs.Entity
	size     int
	bare     bool // no links and no watchers, which opens the engine's fast paths
}

func newTrial(t require.TestingT, seed uint64, size int, options ...schedule.Options) *trial {
	r := rand.New(rand.NewPCG(seed, 0))
	tr := &trial{t: t, host: randomHost(r), size: size, known: make([]ecs.Entity, 24)}
	for _, i := range r.Perm(1 + r.IntN(7)) {
		tr.systems = append(tr.systems, randomSystem(r, fmt.Sprint("system", i)))
	}
	if tr.bare = r.IntN(3) == 0; tr.bare {
		for _, sys := range tr.systems {
			sys.Watches = [shapeCount]bool{}
		}
	}
	tr.model = newModel(seed, tr.systems)
	for _, opts := range options {
		tr.subjects = append(tr.subjects, newSubject(t, r, seed, tr.host, tr.systems, opts))
	}
	tr.save(0)
	return tr
}

func (tr *trial) close() {
	for _, s := range tr.subjects {
		s.schedule.Close()
	}
}

// cast replaces some of the entities that scripts know. They are few, so that
// operations meet, and they outlive deaths and restores.
func (tr *trial) cast(r *rand.Rand) {
	m := tr.model
	var living []ecs.Entity
	for i := range m.slots {
		if m.slots[i].alive {
			living = append(living, m.entity(i))
		}
	}
	for i, e := range tr.known[1:] {
		if len(living) > 0 && (r.IntN(8) == 0 || m.find(e) == nil && r.IntN(4) > 0) {
			tr.known[i+1] = living[r.IntN(len(living))]
		}
	}
	tr.known[1+r.IntN(len(tr.known)-1)] = entityOf(len(m.slots)+r.IntN(2), 1)
}

func (tr *trial) scene(seed uint64) *scene {
	sc := &scene{seed: seed, bare: tr.bare, entities: tr.known, seen: map[string][]string{}}
	for _, shape := range loose {
		pending := tr.model.events[shape].pending()
		sc.timers[shape] = pending[:min(len(pending), 8)]
	}
	return sc
}

// compare runs a step on the model and on each world, and compares what their
// scripts saw. It returns the system that failed, if the step was a tick.
func (tr *trial) compare(seed uint64, onModel func(*scene) string, onWorld func(*subject) string) string {
	tr.cast(rand.New(rand.NewPCG(seed, 1)))
	for _, s := range tr.subjects {
		s.scene = tr.scene(seed)
	}
	want := tr.scene(seed)
	failed := onModel(want)
	for _, s := range tr.subjects {
		require.Equal(tr.t, failed, onWorld(s), "the system that failed, with %+v", s.opts)
		if failed == "" {
			require.Equal(tr.t, want.seen, s.scene.seen, "with %+v", s.opts)
		}
	}
	return failed
}

func (tr *trial) asHost(seed uint64, fn func(*scene, actor)) {
	tr.compare(seed,
		func(sc *scene) string { fn(sc, &modelActor{m: tr.model, spec: tr.host}); return "" },
		func(s *subject) string { fn(s.scene, s.host); return "" })
}

func (tr *trial) act(seed uint64) {
	tr.asHost(seed, func(sc *scene, a actor) { sc.step(a, tr.host, 0) })
}

// cull despawns a share of the entities one by one, and looks at nothing after.
func (tr *trial) cull(seed uint64) {
	r := rand.New(rand.NewPCG(seed, 2))
	var doomed []ecs.Entity
	for i, share := 0, 2+r.IntN(4); i < len(tr.model.slots); i++ {
		if tr.model.slots[i].alive && r.IntN(share) == 0 {
			doomed = append(doomed, tr.model.entity(i))
		}
	}
	if !tr.bare || r.IntN(3) == 0 {
		doomed = doomed[:min(len(doomed), 1+r.IntN(3))]
	}
	for _, s := range tr.subjects {
		for _, e := range doomed {
			s.world.Despawn(e)
		}
	}
	for _, e := range doomed {
		if tr.model.queue.doomed = append(tr.model.queue.doomed, e); !tr.bare {
			tr.model.apply()
		}
	}
	tr.model.apply()
}

// fill brings the world back up to its size.
func (tr *trial) fill(seed uint64) {
	missing := tr.size - tr.model.living
	tr.asHost(seed, func(sc *scene, a actor) {
		sc.play(a, tr.host, 0, 0, func(s *script) {
			for left := missing; left > 0; {
				n := 1 + s.IntN(left)
				values := slices.DeleteFunc(s.values(), func(v value) bool { return isLink(v.shape) })
				s.keep(s.spawnAll(n, values)...)
				left -= n
			}
		})
	})
}

func (tr *trial) tick(seed uint64) {
	failed := tr.compare(seed, func(sc *scene) string { return tr.model.step(sc, tr.systems) }, func(s *subject) string {
		err := s.schedule.Step()
		if err == nil {
			return ""
		}
		var fault *schedule.Error
		require.ErrorAs(tr.t, err, &fault)
		require.Regexp(tr.t, "planted|cycle", err.Error(), fault.Stack)
		return fault.System
	})
	if failed != "" {
		tr.restore(seed)
	}
}

func (tr *trial) save(seed uint64) {
	i := seed % 4
	tr.saved[i] = tr.model.copy()
	for _, s := range tr.subjects {
		if seed&4 != 0 {
			s.checkpoints[i].Release()
		}
		s.checkpoints[i].Take(s.world)
	}
}

// restore goes to an earlier or a later state, at times by way of a file.
func (tr *trial) restore(seed uint64) {
	i := seed % 4
	for tr.saved[i] == nil {
		i = (i + 1) % 4
	}
	tr.model = tr.saved[i].copy()
	for _, s := range tr.subjects {
		require.Equal(tr.t, tr.model.hash(), s.checkpoints[i].Hash())
		if seed&12 != 0 {
			s.checkpoints[i].Restore()
			continue
		}
		var file bytes.Buffer
		require.NoError(tr.t, snapshot.Write(&file, &s.checkpoints[i], snapshot.Options{}))
		require.NoError(tr.t, snapshot.ReadInto(s.world, &file, snapshot.ReadOptions{}))
	}
}

// check compares hashes. The first world is often left out, so that it takes
// and restores checkpoints of pages that have not been hashed.
func (tr *trial) check(all bool) {
	want := tr.model.hash()
	for i, s := range tr.subjects {
		if all || i > 0 {
			require.Equal(tr.t, want.String(), s.world.Hash().String(), "with %+v", s.opts)
		}
	}
}

// run takes one step, chosen by the seed.
func (tr *trial) run(seed uint64) {
	r := rand.New(rand.NewPCG(seed, tr.model.tick+uint64(tr.model.living)))
	steps := []func(uint64){tr.tick, tr.tick, tr.tick, tr.tick, tr.act, tr.act, tr.act, tr.cull, tr.save, tr.save, tr.restore}
	if tr.model.living < tr.size*3/4 {
		steps = append(steps, slices.Repeat([]func(uint64){tr.fill}, 8)...)
	}
	steps[r.IntN(len(steps))](r.Uint64())
	tr.check(r.IntN(6) == 0)
}

func TestWorldsMatchTheModel(t *testing.T) {
	large := max(engine.MinParallelRows, 2*ecs.PageSize) * 3 / 2
	rapid.Check(t, func(t *rapid.T) {
		size := rapid.SampledFrom([]int{8, 150, large}).Draw(t, "size")
		tr := newTrial(t, rapid.Uint64().Draw(t, "seed"), size,
			schedule.Options{Workers: 1}, schedule.Options{Workers: 3}, schedule.Options{Workers: 2, Check: true})
		defer tr.close()
		for _, seed := range rapid.SliceOfN(rapid.Uint64(), 24, 48).Draw(t, "steps") {
			tr.run(seed)
		}
		tr.check(true)
	})
}

// The hash at the end of a run of the model must match on every target, whatever
// its word size, byte order and padding.
func TestGoldenHashMatchesTheModel(t *testing.T) {
	tr := newTrial(t, 7, 150, schedule.Options{Workers: 2})
	defer tr.close()
	for seed := range uint64(30) {
		tr.run(seed)
		tr.check(true)
	}
}
