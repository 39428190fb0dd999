package tape

import (
	"bytes"
	"errors"
	"io"
	"runtime"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/schedule"
)

// A take is a recording, with what was seen while it was made, by tick.
type take struct {
	data   []byte
	hashes []ecs.Hash
	ends   []int // the size of the file once the tick's record was in it
}

type writeLog struct {
	bytes.Buffer
	tickEnds []int
}

func (w *writeLog) Write(b []byte) (int, error) {
	if b[0] == kindTick || b[0] == kindKeyframe && len(w.tickEnds) == 0 {
		w.tickEnds = append(w.tickEnds, w.Len()+len(b))
	}
	return w.Buffer.Write(b)
}

func start(t testing.TB, d *testgame.Definition) *sim.Instance {
	in, err := testgame.Core(d).New(&d.Params, 7, schedule.Options{})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

func bots(t testing.TB, in *sim.Instance) []sim.Input {
	inputs, err := in.BotInputs()
	require.NoError(t, err)
	return inputs
}

func record(t testing.TB, d *testgame.Definition, ticks, keyframes int) take {
	in, file := start(t, d), new(writeLog)
	w, err := NewWriter(file, in, keyframes)
	require.NoError(t, err)
	hashes := []ecs.Hash{in.World.Hash()}
	for tick := range ticks {
		require.NoError(t, w.Step(bots(t, in)))
		require.Len(t, file.tickEnds, tick+2, "the tick must be in the file when Step returns")
		hashes = append(hashes, in.World.Hash())
	}
	require.NoError(t, w.Close())
	return take{file.Bytes(), hashes, file.tickEnds}
}

func open(data []byte) (*Tape, error) { return Open(bytes.NewReader(data), int64(len(data))) }

func player(t testing.TB, d *testgame.Definition, data []byte) *Player {
	tape, err := open(data)
	require.NoError(t, err)
	p, err := NewPlayer(tape, testgame.Core(d), schedule.Options{})
	require.NoError(t, err)
	t.Cleanup(p.Instance.Close)
	return p
}

// wholeTicks returns the last tick that lies in the first n bytes, or -1.
func (k take) wholeTicks(n int) int {
	i, _ := slices.BinarySearch(k.ends, n+1)
	return i - 1
}

func TestCutAtAnyByte(t *testing.T) {
	game := testgame.New()
	k := record(t, game, 9, 4)
	for n := range len(k.data) {
		tape, err := open(k.data[:n])
		want := k.wholeTicks(n)
		if want < 0 {
			require.ErrorContains(t, err, "cut off", "length %d", n)
			continue
		}
		require.NoError(t, err)
		require.Equal(t, []any{Cut, uint64(want)}, []any{tape.Ending, tape.Last}, "length %d", n)
		if n%7 == 0 || n == k.ends[want] {
			p := player(t, game, k.data[:n])
			require.NoError(t, p.Verify())
			require.Equal(t, k.hashes[want], p.Instance.World.Hash())
			require.Equal(t, io.EOF, p.Step())
		}
	}
}

func TestAnyChangedByteIsDamage(t *testing.T) {
	k := record(t, testgame.New(), 9, 4)
	for i := range k.data {
		for _, flip := range []byte{1, 0x80} {
			data := slices.Clone(k.data)
			data[i] ^= flip
			tape, err := open(data)
			if want := k.wholeTicks(i); want < 0 {
				require.Error(t, err, "byte %d", i)
			} else {
				require.NoError(t, err)
				require.Equal(t, []any{Damaged, uint64(want)}, []any{tape.Ending, tape.Last}, "byte %d", i)
			}
		}
	}
}

func TestMovedRecordsAndTrailingBytesAreDamage(t *testing.T) {
	k := record(t, testgame.New(), 5, -1)
	for name, data := range map[string][]byte{
		"dropped":  slices.Concat(k.data[:k.ends[2]], k.data[k.ends[3]:]),
		"repeated": slices.Concat(k.data[:k.ends[3]], k.data[k.ends[2]:]),
		"trailing": slices.Concat(k.data, []byte{0}),
	} {
		tape, err := open(data)
		require.NoError(t, err)
		assert.Equal(t, Damaged, tape.Ending, name)
	}
}

func TestHugeClaimsCostNothing(t *testing.T) {
	k := record(t, testgame.New(), 1, -1)
	for claim, want := range map[uint32]Ending{MaxRecord: Cut, MaxRecord + 1: Damaged, 1<<32 - 1: Damaged} {
		head := le.AppendUint32([]byte{kindTick}, claim)
		data := slices.Concat(k.data[:k.ends[1]], le.AppendUint32(head, headCheck(head, int64(k.ends[1]))))
		var before, after runtime.MemStats
		runtime.ReadMemStats(&before)
		tape, err := open(data)
		runtime.ReadMemStats(&after)
		require.NoError(t, err)
		assert.Equal(t, want, tape.Ending)
		assert.Less(t, after.TotalAlloc-before.TotalAlloc, uint64(1<<20))
	}
}

func TestOversizedTickIsRefused(t *testing.T) {
	w, err := NewWriter(io.Discard, start(t, testgame.New()), 0)
	require.NoError(t, err)
	assert.ErrorContains(t, w.Append([]sim.Input{{Value: make([]byte, MaxRecord)}}, ecs.Hash{}), "the limit is")
}

func TestSeekPlaysFromTheNearestKeyframe(t *testing.T) {
	steps := 0
	game := testgame.New(testgame.Plant(func(*schedule.Tick) int64 { steps++; return 0 }))
	k := record(t, game, 35, 10)
	p := player(t, game, k.data)
	for _, c := range [][2]int{{35, 5}, {0, 0}, {9, 9}, {10, 0}, {23, 3}, {27, 4}, {27, 0}, {26, 6}, {31, 1}} {
		steps = 0
		require.NoError(t, p.Seek(uint64(c[0])))
		assert.Equal(t, k.hashes[c[0]], p.Instance.World.Hash())
		assert.Equal(t, c[1], steps, "steps to tick %d", c[0])
	}
	p.Instance.World.Spawn(testgame.Rock{})
	require.NoError(t, p.Seek(32), "a changed world is no place to start from")
	assert.ErrorContains(t, p.Seek(36), "ends at tick 35")
}

func TestKeyframeOfManyParts(t *testing.T) {
	game := testgame.New()
	game.Params.Rocks = 200_000
	k := record(t, game, 2, 1)
	require.Greater(t, k.ends[0], partSize)
	p := player(t, game, k.data)
	require.NoError(t, p.Seek(2))
	assert.Equal(t, k.hashes[2], p.Instance.World.Hash())
}

func TestKeyframeWaitsForAnInstanceThatRunsAhead(t *testing.T) {
	game, file := testgame.New(), new(bytes.Buffer)
	in := start(t, game)
	w, err := NewWriter(file, in, 4)
	require.NoError(t, err)
	for range 3 {
		var inputs [3][]sim.Input
		var hashes [3]ecs.Hash
		for i := range inputs {
			inputs[i] = bots(t, in)
			require.NoError(t, in.Step(inputs[i]))
			hashes[i] = in.World.Hash()
			slices.Reverse(inputs[i])
		}
		for i := range inputs {
			require.NoError(t, w.Append(inputs[i], hashes[i]))
		}
	}
	p := player(t, game, file.Bytes())
	require.NoError(t, p.Verify())
	require.Len(t, p.Tape.Keyframes, 3)
	assert.Equal(t, []uint64{6, 9}, []uint64{p.Tape.Keyframes[1].Tick, p.Tape.Keyframes[2].Tick})
}

type fullDisk struct{ room int }

var errFull = errors.New("disk full")

func (d *fullDisk) Write(b []byte) (int, error) {
	if d.room -= len(b); d.room < 0 {
		return 0, errFull
	}
	return len(b), nil
}

func TestWriteErrorsAreNeverLost(t *testing.T) {
	game := testgame.New()
	for room := len(record(t, game, 4, 2).data) - 1; room >= 0; room -= 37 {
		in := start(t, game)
		w, err := NewWriter(&fullDisk{room}, in, 2)
		if err == nil {
			for range 4 {
				if err := w.Step(bots(t, in)); err != nil {
					require.ErrorIs(t, err, errFull)
				}
			}
			err = w.Close()
		}
		require.ErrorIs(t, err, errFull, "room for %d bytes", room)
	}
}

func TestOtherDefinitionsAreRefused(t *testing.T) {
	tape, err := open(record(t, testgame.New(), 1, 0).data)
	require.NoError(t, err)
	for want, change := range map[string]func(*sim.Definition){
		`the replay is of "game", not of "other"`:                   func(d *sim.Definition) { d.Name = "other" },
		`version 2 of "game", and this program has version 3`:       func(d *sim.Definition) { d.Version = 3 },
		"its Version is still 2: the replay has a rate of 60":       func(d *sim.Definition) { d.Rate = 30 },
		"its Version is still 2: the replay has inputs of type str": func(d *sim.Definition) { d.Input = d.Params },
		"its Version is still 2: the replay has other types": func(d *sim.Definition) {
			*d = *testgame.Core(testgame.New(func(s *testgame.Setup) { ecs.RegisterResource[int](s, "new") }))
		},
	} {
		def := testgame.Core(testgame.New())
		change(def)
		_, err := NewPlayer(tape, def, schedule.Options{})
		assert.ErrorContains(t, err, want)
	}
}

// reseal mends the checks of each record, so that the fuzzer gets past them.
func reseal(data []byte) []byte {
	out := slices.Clone(data[:min(len(data), preamble)])
	for rest := data[len(out):]; len(rest) >= headSize; {
		n := int(min(uint64(le.Uint32(rest[1:])), uint64(len(rest)-headSize)))
		out = append(out, seal(slices.Clone(rest[:headSize+n]), int64(len(out)))...)
		rest = rest[min(len(rest), headSize+n+sumSize):]
	}
	return out
}

func FuzzOpen(f *testing.F) {
	game := testgame.New()
	k := record(f, game, 3, 2)
	require.Equal(f, k.data, reseal(k.data))
	f.Add(k.data)
	def := testgame.Core(game)
	f.Fuzz(func(t *testing.T, data []byte) {
		tape, err := open(reseal(data))
		if err != nil {
			return
		}
		for n := tape.First + 1; n <= tape.End(); n++ {
			tick, err := tape.Tick(n)
			require.NoError(t, err)
			require.Equal(t, n, tick.Tick)
		}
		p, err := NewPlayer(tape, def, schedule.Options{Workers: 1})
		if err == nil && p.Seek(tape.Last) == nil {
			want, err := tape.Hash(tape.Last)
			require.NoError(t, err)
			require.Equal(t, want, p.Instance.World.Hash())
		}
	})
}
