package snapshot_test

import (
	"bytes"
	"crypto/sha256"
	"encoding/json"
	"errors"
	"flag"
	"fmt"
	"io"
	"maps"
	"math"
	"os"
	"path/filepath"
	"slices"
	"testing"
	"testing/iotest"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/snapshot"
)

var update = flag.Bool("update", false, "rewrite testdata/zoo.snapshot")

// Every target writes the same bytes, loads the file that amd64 wrote, and runs on alike.
func TestGoldenFile(t *testing.T) {
	const path = "testdata/zoo.snapshot"
	in := newZoo(t, 40, 1, 13)
	if *update {
		require.NoError(t, snapshot.Save(path, in.World, snapshot.Options{Compress: true}))
	}
	data := encode(t, in.World, false)
	assert.Equal(t, "51d6c61c994002351516c6a88bbc50a2cab6f69b35925527cf4557adb842942f", fmt.Sprintf("%x", sha256.Sum256(data)))
	f, err := snapshot.Open(path)
	require.NoError(t, err)
	assert.Equal(t, data, encode(t, f, false))
	assert.Equal(t, data, encode(t, read(t, encode(t, f, true)), false))

	loaded, err := zoo().Load(path, reprise.Options{})
	require.NoError(t, err)
	defer loaded.Close()
	assert.Equal(t, step(t, in, 40), step(t, loaded, 40))
	assert.Equal(t, "0a9ea7f99c9e0ea92e476041a8c920b3", loaded.Hash().String())
}

func TestResumeAtEveryTick(t *testing.T) {
	want := step(t, newZoo(t, 50, 9, 0), 40)
	in := newZoo(t, 50, 9, 0)
	for tick := range 30 {
		loaded, err := zoo().Read(bytes.NewReader(encode(t, in.World, tick%2 == 0)), reprise.Options{Check: tick%3 == 0})
		require.NoError(t, err)
		require.Equal(t, in.Hash(), loaded.Hash())
		require.Equal(t, want[tick:tick+10], step(t, loaded, 10))
		loaded.Close()
		step(t, in, 1)
	}
}

func TestLoadedWorldHandsOutTheSameIDs(t *testing.T) {
	a, b := bare(), bare()
	entities := spawn(a, 10, Pos{})
	for _, i := range []int{7, 2, 5} {
		a.Despawn(entities[i])
	}
	spawn(b, 3*ecs.PageSize, Bag{}) // none of which may show afterwards
	require.NoError(t, load(b, encode(t, a, false)))
	assert.Equal(t, "[2v2 5v2 7v2]", fmt.Sprint(spawn(a, 3, Pos{})))
	assert.Equal(t, "[2v2 5v2 7v2]", fmt.Sprint(spawn(b, 3, Pos{})))
	assert.Equal(t, spawn(a, 2*ecs.PageSize, Bag{}), spawn(b, 2*ecs.PageSize, Bag{}))
	assert.Equal(t, a.Hash(), b.Hash())
}

func TestLoadRebuildsLinks(t *testing.T) {
	a, b := bare(), bare()
	chain := []ecs.Entity{a.Spawn()}
	for i := range 50_000 {
		chain = append(chain, a.Spawn(ecs.ChildOf{Target: chain[i]}))
	}
	b.Spawn(ecs.ChildOf{Target: b.Spawn(ecs.ChildOf{Target: b.Spawn()})})
	require.NoError(t, load(b, encode(t, a, false)))
	assert.Equal(t, chain[1:2], slices.Collect(ecs.Sources(ecs.Read[ecs.ChildOf](b), chain[0])))
	b.Despawn(chain[10])
	assert.Equal(t, 10, b.Len())
}

func TestSnapshotsSitInsideAStream(t *testing.T) {
	in := newZoo(t, 20, 1, 3)
	first := in.Hash()
	stream := encode(t, in.World, true)
	step(t, in, 1)
	stream = append(append(stream, encode(t, in.World, false)...), "rest"...)
	src := bytes.NewReader(stream)
	require.NoError(t, snapshot.ReadInto(in.World, iotest.OneByteReader(src), snapshot.ReadOptions{}))
	assert.Equal(t, first, in.Hash())
	f, err := snapshot.Read(src)
	require.NoError(t, err)
	assert.EqualValues(t, 4, f.Tick)
	assert.Equal(t, len("rest"), src.Len())
}

func TestValuesLargerThanAFrame(t *testing.T) {
	w := bare()
	e := w.Spawn(Bag{Name: string(make([]byte, 3<<20)), Items: make([]int16, 1<<18)})
	for _, compress := range []bool{false, true} {
		into := bare()
		require.NoError(t, load(into, encode(t, w, compress)))
		assert.Len(t, ecs.Write[Bag](into).Get(e).Name, 3<<20)
	}
	assert.Less(t, len(encode(t, w, true)), 20<<10)
}

func TestBetweenSystems(t *testing.T) {
	in := newZoo(t, 20, 1, 4)
	start := encode(t, in.World, false)
	var c snapshot.Checkpoint
	var files [][]byte
	require.NoError(t, in.Trace(func(system string) {
		c.Take(in.World)
		files = append(files, encode(t, in.World, false))
		f := read(t, encode(t, &c, false))
		assert.Equal(t, system, f.After)
		assert.Equal(t, in.Hash(), f.Hash)
		assert.ErrorContains(t, load(in.World, start), "under way")
		assert.Panics(t, c.Restore)
	}))
	assert.Empty(t, read(t, encode(t, in.World, false)).After)
	assert.Contains(t, snapshot.Diff(read(t, files[0]), read(t, files[1]), snapshot.DiffOptions{}).String(), `unread by "listen"`)
	assert.ErrorContains(t, load(in.World, files[0]), `part-way through tick 5, after system "churn"`)
	c.Restore()
	assert.ErrorContains(t, in.Step(), `taken after system "listen"`)
}

type failing struct{ room int }

var errFull = errors.New("no space left")

func (f *failing) Write(b []byte) (int, error) {
	if f.room -= len(b); f.room < 0 {
		return 0, errFull
	}
	return len(b), nil
}

func TestStreamErrorsComeBack(t *testing.T) {
	in := newZoo(t, 20, 1, 3)
	data := encode(t, in.World, false)
	for _, room := range []int{0, 100, len(data) - 1} {
		assert.ErrorIs(t, snapshot.Write(&failing{room}, in.World, snapshot.Options{}), errFull)
		_, err := snapshot.Read(io.MultiReader(bytes.NewReader(data[:room]), iotest.ErrReader(errFull)))
		assert.ErrorIs(t, err, errFull)
	}
}

func TestPaths(t *testing.T) {
	path := filepath.Join(t.TempDir(), "a.snapshot")
	_, err := snapshot.Open(path)
	assert.ErrorIs(t, err, os.ErrNotExist)
	w := bare()
	require.NoError(t, snapshot.Save(path, w, snapshot.Options{}))
	assert.Error(t, snapshot.Save(path, new(snapshot.Checkpoint), snapshot.Options{}))
	f, err := snapshot.Open(path)
	require.NoError(t, err)
	assert.Equal(t, w.Hash(), f.Hash)

	require.NoError(t, os.WriteFile(path, append(encode(t, w, false), 0), 0o600))
	_, err = snapshot.Open(path)
	assert.ErrorContains(t, err, "a.snapshot: the snapshot is damaged: the file goes on past its end")
}

func TestLookingInside(t *testing.T) {
	w := bare()
	bag := Bag{Name: "a\x1b", Items: []int16{1, 2}}
	bag.Stock.Set("iron", 3)
	w.Spawn(Pos{}, Bag{})
	e := w.Spawn(Pos{1.5, float32(math.NaN())}, bag)
	dead := w.Spawn(Pos{}, Bag{})
	w.Despawn(dead)
	ecs.WriteResource[Score](w).Get().Sum = 4
	ecs.Send[Ping](w).Send(Ping{e, "now"})
	ecs.Send[Ping](w).After(3, Ping{Text: "later"})
	data := encode(t, w, true)
	f := read(t, data)

	assert.EqualValues(t, len(data), f.Size)
	assert.Equal(t, "1 true 2 {}", fmt.Sprint(f.Format, f.Compressed, f.Len, f.Params))
	assert.Contains(t, f.Parts, snapshot.Part{Class: "component", Name: "pos", Type: "struct{X float32; Y float32}", Len: 2, Bytes: 16})
	assert.Equal(t, "[0v1 1v1]", fmt.Sprint(slices.Collect(f.Entities())))
	for _, values := range []map[string]snapshot.Value{maps.Collect(snapshot.Components(f, e)), maps.Collect(snapshot.Components(w, e))} {
		text, err := json.Marshal(values)
		require.NoError(t, err)
		assert.JSONEq(t, `{"pos": {"X": 1.5, "Y": "NaN"},
			"bag": {"Flag": false, "Count": 0, "Name": "a\u001b", "Items": [1, 2], "Stock": [{"key": "iron", "value": 3}]}}`, string(text))
	}
	for _, absent := range []ecs.Entity{{}, dead, ecs.EntityFromBits(4_000_000_000<<32 | 1)} {
		assert.Empty(t, maps.Collect(snapshot.Components(f, absent)))
	}
	assert.Contains(t, maps.Collect(snapshot.Resources(f))["score"].String(), "Sum: 4")
	assert.Equal(t, `map[0:{From: 1v1, Text: "now"} 3:{From: none, Text: "later"}]`, fmt.Sprint(maps.Collect(f.Events("ping"))))
	assert.Empty(t, maps.Collect(f.Events("other")))

	h, err := snapshot.ReadHeader(bytes.NewReader(data[:len(data)-1]))
	require.NoError(t, err)
	assert.Equal(t, w.Hash(), h.Hash)
}
