package snapshot_test

import (
	"bytes"
	"fmt"
	"maps"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"pgregory.net/rapid"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

func TestRestoreUndoesWritesInsideSlices(t *testing.T) {
	w := bare()
	e, bags := w.Spawn(Bag{Items: []int16{7}}), ecs.Write[Bag](w)
	var c snapshot.Checkpoint
	c.Take(w)
	for range 2 {
		bags.Get(e).Items[0] = 99
		c.Restore()
		assert.Equal(t, []int16{7}, bags.Get(e).Items)
	}
}

func TestRollbackRepeatsAnUnbrokenRun(t *testing.T) {
	want := step(t, newZoo(t, 60, 3, 0), 60)
	in := newZoo(t, 60, 3, 0)
	ring := snapshot.NewRing(in.World, 9)
	ring.Take()
	for tick := uint64(1); tick <= 60; tick++ {
		require.True(t, ring.Restore(tick-min(tick, 1+tick%8)))
		for in.Tick() < tick {
			require.NoError(t, in.Step())
			c := ring.Take() // before the world is hashed, so that it has to hash its own pages
			require.Equal(t, want[in.Tick()-1], c.Hash())
			require.Equal(t, want[in.Tick()-1], in.Hash())
		}
	}
}

// Steps, restores and loads in any order agree with one plain run.
func TestAnyHistoryOfRestoresAndLoads(t *testing.T) {
	const ticks, size = 30, ecs.PageSize + 100
	plain := newZoo(t, size, 5, 0)
	want, files := []ecs.Hash{plain.Hash()}, [][]byte{encode(t, plain.World, false)}
	for range ticks {
		want, files = append(want, step(t, plain, 1)...), append(files, encode(t, plain.World, false))
	}
	rapid.Check(t, func(t *rapid.T) {
		in, err := zoo().Read(bytes.NewReader(files[0]), reprise.Options{Workers: 1})
		require.NoError(t, err)
		var held [3]snapshot.Checkpoint
		for i := range held {
			held[i].Take(in.World)
		}
		for range 12 {
			switch c := &held[rapid.IntRange(0, 2).Draw(t, "slot")]; rapid.IntRange(0, 5).Draw(t, "op") {
			case 0:
				c.Take(in.World)
			case 1:
				c.Restore()
			case 2:
				require.NoError(t, load(in.World, files[rapid.IntRange(0, ticks).Draw(t, "tick")]))
			case 3:
				file := files[rapid.IntRange(0, ticks).Draw(t, "tick")]
				require.Error(t, load(in.World, file[:len(file)-1]))
			case 4:
				require.True(t, bytes.Equal(files[c.Tick()], encode(t, c, false)))
			default:
				if in.Tick() < ticks {
					step(t, in, 1)
				}
			}
			require.Equal(t, want[in.Tick()], in.Hash())
		}
	})
}

func TestRingKeepsTheLatest(t *testing.T) {
	in := newZoo(t, 5, 1, 0)
	ring := snapshot.NewRing(in.World, 3)
	ticks := func() string { return fmt.Sprint(ring.Ticks()) }
	assert.Equal(t, "0 0 false", ticks())
	for range 5 {
		step(t, in, 2)
		ring.Take()
	}
	assert.Equal(t, "6 10 true", ticks())
	assert.Nil(t, ring.At(7))
	assert.False(t, ring.Restore(4))
	assert.EqualValues(t, 10, in.Tick())

	assert.True(t, ring.Restore(6))
	assert.Equal(t, "6 10 true", ticks())
	step(t, in, 1)
	assert.Same(t, ring.Take(), ring.Take())
	assert.Equal(t, "6 7 true", ticks())
	ring.Release()
	assert.Equal(t, "0 0 false", ticks())
	assert.Panics(t, func() { snapshot.NewRing(in.World, 0) })
	assert.Panics(t, func() { snapshot.NewRing(in.World, 1<<20+1) })
}

func TestSteadyRollbackAllocatesNothing(t *testing.T) {
	w := bare()
	entities, pos := spawn(w, 40*ecs.PageSize, Pos{}), ecs.Write[Pos](w)
	sched, err := schedule.New(w, 60, schedule.Options{Workers: 1})
	require.NoError(t, err)
	ring := snapshot.NewRing(w, 8)
	advance := func() {
		err = sched.Step()
		pos.Get(entities[int(w.Tick())*ecs.PageSize%len(entities)]).X++
		ring.Take()
	}
	frame := func() {
		ring.Restore(w.Tick() - 2)
		advance()
		advance()
		advance()
	}
	for range 100 {
		frame()
	}
	assert.Zero(t, testing.AllocsPerRun(100, frame))
	assert.NoError(t, err)
}

func TestFailedTick(t *testing.T) {
	w := bare()
	sched, err := schedule.New(w, 60, schedule.Options{Workers: 1})
	require.NoError(t, err)
	sys := sched.System("faulty")
	cmd := ecs.NewCommands(sys)
	sys.Run(func(*schedule.Tick) {
		cmd.Spawn(Pos{})
		panic("boom")
	})
	w.Spawn(Pos{})
	var c snapshot.Checkpoint
	c.Take(w)
	file := encode(t, w, false)
	for _, recovery := range []func(){c.Restore, func() { require.NoError(t, load(w, file)) }} {
		require.Error(t, sched.Step())
		assert.ErrorContains(t, snapshot.Write(new(bytes.Buffer), w, snapshot.Options{}), "part-way")
		assert.Panics(t, func() { new(snapshot.Checkpoint).Take(w) })
		assert.False(t, snapshot.Diff(w, &c, snapshot.DiffOptions{}).Equal())
		recovery()
		assert.Equal(t, file, encode(t, w, false))
		assert.Equal(t, "1v1", w.Spawn(Pos{}).String())
		c.Restore()
	}
}

func TestMisuseOfCheckpoints(t *testing.T) {
	var c snapshot.Checkpoint
	assert.PanicsWithError(t, "snapshot: Restore: the checkpoint is empty; call Take first", c.Restore)
	assert.ErrorContains(t, snapshot.Write(new(bytes.Buffer), &c, snapshot.Options{}), "empty")
	w := bare()
	w.Spawn(Pos{})
	c.Take(w)
	for range ecs.NewQuery(w).Rows() {
		assert.Panics(t, func() { c.Take(w) })
		assert.Panics(t, c.Restore)
		assert.ErrorContains(t, load(w, encode(t, &c, false)), "loop")
	}
	c.Release()
	assert.Panics(t, func() { c.Hash() })
}

// Run with the race detector, this shows that writing only reads.
func TestWriteCheckpointWhileTheWorldRuns(t *testing.T) {
	in := newZoo(t, 300, 1, 7)
	want := encode(t, in.World, false)
	var c snapshot.Checkpoint
	c.Take(in.World)
	done := make(chan []byte)
	go func() {
		var buf bytes.Buffer
		assert.NoError(t, snapshot.Write(&buf, &c, snapshot.Options{}))
		done <- buf.Bytes()
	}()
	ring := snapshot.NewRing(in.World, 4)
	for range 10 {
		ring.Take()
		step(t, in, 2)
		ring.Restore(in.Tick() - 2)
		step(t, in, 1)
	}
	assert.Equal(t, want, <-done)
}

// describe is a naive model of a world: each entity's components as text.
func describe(f *snapshot.File) map[ecs.Entity]string {
	all := map[ecs.Entity]string{}
	for e := range f.Entities() {
		all[e] = fmt.Sprint(maps.Collect(snapshot.Components(f, e)))
	}
	return all
}

func TestChangesMatchANaiveComparison(t *testing.T) {
	in := newZoo(t, ecs.PageSize, 2, 0)
	ring := snapshot.NewRing(in.World, 10)
	for range 10 {
		ring.Take()
		step(t, in, 1)
	}
	for _, ticks := range [][2]uint64{{0, 1}, {2, 3}, {9, 0}, {4, 8}, {5, 5}} {
		a, b := ring.At(ticks[0]), ring.At(ticks[1])
		before, after := describe(read(t, encode(t, a, false))), describe(read(t, encode(t, b, false)))
		want := map[ecs.Entity]snapshot.Change{}
		for e, text := range before {
			if now, ok := after[e]; !ok {
				want[e] = snapshot.Despawned
			} else if now != text {
				want[e] = snapshot.Changed
			}
		}
		for e := range after {
			if _, ok := before[e]; !ok {
				want[e] = snapshot.Spawned
			}
		}
		assert.Equal(t, want, maps.Collect(snapshot.Changes(a, b)))
		b.Restore()
		assert.Equal(t, want, maps.Collect(snapshot.Changes(read(t, encode(t, a, true)), in.World)))
	}
}
