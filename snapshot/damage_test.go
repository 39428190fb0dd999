package snapshot_test

import (
	"bytes"
	"encoding/binary"
	"io"
	"math"
	"runtime"
	"slices"
	"testing"

	"github.com/klauspost/compress/zstd"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"github.com/zeebo/xxh3"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

var le = binary.LittleEndian

// parts is an uncompressed snapshot with its frames taken off, as
// docs/snapshot-format.md describes them.
type parts struct{ preamble, header, body []byte }

const (
	maskBytes  = ecs.PageSize / 8
	blockBytes = maskBytes + 8 + 4*ecs.PageSize
)

func split(data []byte) (p parts) {
	p.preamble, data = slices.Clone(data[:14]), data[14:]
	for into := &p.header; len(data) > 0; into = &p.body {
		size := le.Uint32(data)
		*into, data = append(*into, data[8:8+size]...), data[16+size:]
	}
	return p
}

// frame appends a frame with a true checksum, whatever it holds.
func frame(data []byte, size int, stored []byte) []byte {
	previous := xxh3.Hash(data)
	if len(data) > 14 {
		previous = le.Uint64(data[len(data)-8:])
	}
	b := append(le.AppendUint32(le.AppendUint32(le.AppendUint64(nil, previous), uint32(size)), uint32(len(stored))), stored...)
	return le.AppendUint64(append(data, b[8:]...), xxh3.Hash(b))
}

func (p parts) join() []byte {
	data := frame(slices.Clone(p.preamble), len(p.header), p.header)
	for chunk := range slices.Chunk(p.body, 128<<10) {
		data = frame(data, len(chunk), chunk)
	}
	return data
}

func TestEveryCutAndEveryChangedByteIsAnError(t *testing.T) {
	source, in := newZoo(t, 12, 1, 8), newZoo(t, 12, 2, 3)
	before := encode(t, in.World, false)
	refused := func(data []byte) error {
		_, err := snapshot.Read(bytes.NewReader(data))
		require.Error(t, err)
		err = load(in.World, data)
		require.Error(t, err)
		return err
	}
	for _, compress := range []bool{false, true} {
		data := encode(t, source.World, compress)
		for i := range data {
			require.ErrorIs(t, refused(data[:i]), io.ErrUnexpectedEOF)
			data[i] ^= 1 << (i % 8)
			_ = refused(data)
			data[i] ^= 1 << (i % 8)
		}
	}
	assert.Equal(t, before, encode(t, in.World, false))
	assert.Equal(t, step(t, newZoo(t, 12, 2, 3), 20), step(t, in, 20))
}

func TestFramesCannotBeSwapped(t *testing.T) {
	w := bare()
	spawn(w, 60_000, Pos{})
	data := encode(t, w, false)
	const size = 128<<10 + 16
	a := 14 + 16 + len(split(data).header)
	swapped := slices.Concat(data[:a], data[a+size:a+2*size], data[a:a+size], data[a+2*size:])
	assert.ErrorContains(t, load(bare(), swapped), "wrong checksum")
}

func TestOtherFiles(t *testing.T) {
	assert.ErrorContains(t, load(bare(), []byte("seed = 1")), "not a snapshot")
	for at, want := range map[int]string{8: "is in format 2", 12: "has pages of", 13: "unknown flags"} {
		p := split(encode(t, bare(), false))
		p.preamble[at] = 2
		assert.ErrorContains(t, load(bare(), p.join()), want)
	}
}

func allocated(fn func()) uint64 {
	var before, after runtime.MemStats
	runtime.ReadMemStats(&before)
	fn()
	runtime.ReadMemStats(&after)
	return after.TotalAlloc - before.TotalAlloc
}

// Each run of four bytes in turn claims a huge number, under true checksums.
func TestHugeClaimsTakeLittleMemory(t *testing.T) {
	in := newZoo(t, 12, 1, 8)
	want := in.Hash()
	p := split(encode(t, in.World, false))
	require.Equal(t, encode(t, in.World, false), p.join())
	attempt := func(b []byte, claim uint32) {
		old := le.Uint32(b)
		le.PutUint32(b, claim)
		data := p.join()
		le.PutUint32(b, old)
		_, _ = snapshot.Read(bytes.NewReader(data))
		if load(in.World, data) == nil {
			require.Equal(t, want, in.Hash())
		}
	}
	for _, region := range [][]byte{p.header, p.body[len(p.body)/blockBytes*blockBytes:]} {
		for i := 0; i+4 <= len(region); i += 16 {
			require.Less(t, allocated(func() {
				for k := i; k < i+16 && k+4 <= len(region); k++ {
					attempt(region[k:], []uint32{1 << 18, 1 << 25, 1 << 26, 1 << 28, math.MaxInt32}[k%5])
					attempt(region[k:], 1<<24)
				}
			}), uint64(16<<20))
		}
	}
}

func TestCompressionBombs(t *testing.T) {
	p := split(encode(t, bare(), false))
	p.preamble[13] = 1
	start := frame(p.preamble, len(p.header), p.header)
	enc, err := zstd.NewWriter(nil)
	require.NoError(t, err)
	bomb := enc.EncodeAll(make([]byte, 64<<20), nil)
	for want, data := range map[string][]byte{
		"claims 67108864 bytes":       frame(slices.Clone(start), 64<<20, bomb),
		"claims 131072 bytes":         frame(slices.Clone(start), 128<<10, enc.EncodeAll(make([]byte, 128<<10), nil)),
		"the frame at byte 14 claims": frame(slices.Clone(p.preamble), len(p.header), enc.EncodeAll(p.header, nil)),
		"the frame at byte":           frame(slices.Clone(start), 128<<10, bomb),
	} {
		assert.Less(t, allocated(func() { assert.ErrorContains(t, load(bare(), data), want) }), uint64(4<<20))
	}
}

type Extra struct{ N int }

// replace changes the one place that holds old.
func replace(t *testing.T, b []byte, old, with []byte) {
	require.Equal(t, 1, bytes.Count(b, old))
	copy(b[bytes.Index(b, old):], with)
}

func words(values ...uint32) (b []byte) {
	for _, v := range values {
		b = le.AppendUint32(b, v)
	}
	return b
}

// These files have true checksums, and load into a world with an added resource,
// where the hash cannot vouch for them either.
func TestImpossibleStates(t *testing.T) {
	build := func(extra bool) (*ecs.World, *schedule.Schedule) {
		w := bare()
		if extra {
			ecs.RegisterResource[Extra](w, "extra")
		}
		sched, err := schedule.New(w, 60, schedule.Options{Workers: 1})
		require.NoError(t, err)
		ecs.Receive[Ping](sched.System("reader"))
		return w, sched
	}
	w, sched := build(false)
	e, links := spawn(w, 4), ecs.Write[ecs.ChildOf](w)
	links.Add(e[1], ecs.ChildOf{Target: e[2]})
	links.Add(e[2], ecs.ChildOf{Target: e[3]})
	require.NoError(t, sched.Step())
	ecs.Send[Ping](w).Send(Ping{})
	ecs.Send[Ping](w).After(776, Ping{})
	const gens, page = maskBytes + 8, blockBytes
	for _, c := range []struct {
		want string
		edit func(body []byte)
	}{
		{"", func([]byte) {}},
		{"alive with generation 0", func(b []byte) { b[gens] = 0 }},
		{"and the kind 0x0", func(b []byte) { b[maskBytes] = 0 }},
		{"3 entities are alive, not 4", func(b []byte) { b[0] = 0b1110 }},
		{"values of dead entities", func(b []byte) { b[page+4] = 0b10010 }},
		{"a page's number is 1", func(b []byte) { b[page] = 1 }},
		{"3 values cannot take 16 bytes", func(b []byte) { b[page+4] = 0b111 }},
		{"entity 1v1 is linked to 2v2, which is not alive", func(b []byte) { replace(t, b, words(2, 1, 3, 1), words(2, 2)) }},
		{"linked to 4000000000v1", func(b []byte) { replace(t, b, words(2, 1, 3, 1), words(4_000_000_000)) }},
		{"is its own ancestor", func(b []byte) { replace(t, b, words(2, 1, 3, 1), words(2, 1, 1)) }},
		{"is its own ancestor", func(b []byte) { replace(t, b, words(2, 1, 3, 1), words(1)) }},
		{"unread events is 2", func(b []byte) { replace(t, b, []byte("reader"), []byte("reader\x02")) }},
		{"due at tick 1, is out of range", func(b []byte) { replace(t, b, words(777, 0, 1), words(1)) }},
		{"timer 2, due at tick 777", func(b []byte) { replace(t, b, words(777, 0, 1), words(777, 0, 2)) }},
	} {
		p := split(encode(t, w, false))
		c.edit(p.body)
		into, _ := build(true)
		before := into.Hash()
		if err := load(into, p.join()); c.want == "" {
			require.NoError(t, err)
		} else {
			assert.ErrorContains(t, err, c.want)
			assert.Equal(t, before, into.Hash())
		}
	}
}

func TestStoredHashIsChecked(t *testing.T) {
	w := bare()
	w.Spawn(Pos{X: math.Float32frombits(0x12345678)})
	p := split(encode(t, w, false))
	replace(t, p.body, words(0x12345678), words(0x12345679))
	assert.ErrorContains(t, load(bare(), p.join()), "its header says "+w.Hash().String())
}

func TestRetiredSlotsStayRetired(t *testing.T) {
	w, into := ecs.NewWorld(1), bare()
	w.Despawn(spawn(w, 2)[0])
	p := split(encode(t, w, false))
	copy(p.body[maskBytes+8:], words(math.MaxUint32, math.MaxUint32))
	require.NoError(t, load(into, p.join()))
	assert.Equal(t, "2v1", into.Spawn().String())
	into.Despawn(ecs.EntityFromBits(1<<32 | math.MaxUint32))
	again := bare()
	require.NoError(t, load(again, encode(t, into, true)))
	assert.Equal(t, "3v1", again.Spawn().String())
}

func FuzzFrames(f *testing.F) {
	w := bare()
	w.Spawn(Pos{}, Bag{Name: "a"})
	f.Add(encode(f, w, true))
	f.Add(encode(f, bare(), false))
	f.Fuzz(func(t *testing.T, data []byte) {
		file, err := snapshot.Read(bytes.NewReader(data))
		if w := bare(); load(w, data) == nil {
			require.NoError(t, err)
			require.Equal(t, file.Hash, w.Hash())
		}
	})
}

// FuzzContent gets past the checksums, and past the hash by migrating. Whatever
// loads must be a world that runs, saves and loads again.
func FuzzContent(f *testing.F) {
	source := newZoo(f, 8, 1, 8)
	original := read(f, encode(f, source.World, false))
	seed := split(encode(f, source.World, false))
	def := zoo()
	def.Version = 2
	def.Migrations = []snapshot.Migration{{Version: 2, Steps: []snapshot.Step{snapshot.Component("bag").DropField("Flag")}}}
	in, err := def.New(zooParams{8, "test"}, 1, reprise.Options{Workers: 1})
	require.NoError(f, err)
	// The input is a list of edits, as the fuzzer is slow with a whole file.
	f.Add([]byte{})
	f.Add([]byte{0, 1, 1, 200, 2, 7})
	f.Fuzz(func(t *testing.T, edits []byte) {
		all := slices.Concat(seed.header, seed.body)
		for ; len(edits) >= 3; edits = edits[3:] {
			all[int(le.Uint16(edits))%len(all)] = edits[2]
		}
		data := parts{seed.preamble, all[:len(seed.header)], all[len(seed.header):]}.join()
		if file, err := snapshot.Read(bytes.NewReader(data)); err == nil {
			require.True(t, bytes.Equal(data, encode(t, file, false)))
			_ = snapshot.Diff(original, file, snapshot.DiffOptions{}).String()
			describe(file)
		}
		if snapshot.ReadInto(in.World, bytes.NewReader(data), snapshot.ReadOptions{Migrations: def.Migrations}) == nil {
			step(t, in, 6)
			require.NoError(t, load(in.World, encode(t, in.World, false)))
		}
	})
}
