package replay_test

import (
	"bytes"
	"io"
	"os"
	"path/filepath"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/replay"
	"example.com/reprise/schedule"
)

type input = reprise.Input[testgame.Input]

func inputsOf(tick uint64) []input {
	return []input{
		{Player: 0, Joined: tick == 1, Value: testgame.Input{Push: int8(tick), Say: "abc"[:tick%4]}},
		{Player: 2, Left: tick == 9, Value: testgame.Input{Push: -1}},
	}
}

func start(t testing.TB, game *testgame.Definition) *reprise.Instance[testgame.Input] {
	in, err := game.New(game.Params, 3, reprise.Options{})
	require.NoError(t, err)
	t.Cleanup(in.Close)
	return in
}

// record returns the replay of ten ticks, or of those up to the error.
func record(t *testing.T, game *testgame.Definition) (data []byte, err error) {
	var file bytes.Buffer
	in := start(t, game)
	rec, err := replay.Record(&file, in, replay.Options{KeyframeEvery: 4})
	require.NoError(t, err)
	for err == nil && in.Tick() < 10 {
		err = rec.Step(inputsOf(in.Tick() + 1)...)
	}
	require.NoError(t, rec.Close())
	return file.Bytes(), err
}

func play(t *testing.T, game *testgame.Definition, data []byte) *replay.Player[testgame.Input] {
	p, err := replay.Play(game, bytes.NewReader(data), int64(len(data)), reprise.Options{})
	require.NoError(t, err)
	t.Cleanup(func() { assert.NoError(t, p.Close()) })
	return p
}

func TestRecordFromAnyTickAndPlay(t *testing.T) {
	game, path := testgame.New(), filepath.Join(t.TempDir(), "a.replay")
	in, plain, hashes := start(t, game), start(t, game), map[uint64]ecs.Hash{}
	var rec *replay.Recorder[testgame.Input]
	var err error
	step := in.Step
	for tick := uint64(1); tick <= 20; tick++ {
		require.NoError(t, step(inputsOf(tick)...))
		require.NoError(t, plain.Step(inputsOf(tick)...))
		if hashes[tick] = plain.Hash(); tick == 5 {
			rec, err = replay.Create(path, in, replay.Options{KeyframeEvery: 6})
			require.NoError(t, err)
			step = rec.Step
		}
	}
	require.NoError(t, rec.Close())
	assert.ErrorContains(t, rec.Step(), "has ended")

	p, err := replay.Open(game, path, reprise.Options{})
	require.NoError(t, err)
	defer p.Close()
	info := p.Info()
	assert.Equal(t, replay.Info{First: 5, Last: 20, Build: info.Build}, info)
	rocks := ecs.NewQuery(p.Instance(), ecs.With[testgame.Rock]())
	require.NoError(t, p.Verify())
	assert.Equal(t, io.EOF, p.Step())
	for tick := uint64(20); tick >= 5; tick-- {
		require.NoError(t, p.Seek(tick))
		assert.Equal(t, hashes[tick], p.Instance().Hash())
		assert.Equal(t, p.Instance().Len(), rocks.Count())
	}
	assert.ErrorContains(t, p.Seek(4), "starts from tick 5")
	got, err := p.Inputs(9)
	require.NoError(t, err)
	assert.Equal(t, inputsOf(9), got)
}

func TestAPanicIsReproduced(t *testing.T) {
	game := testgame.New(func(s *testgame.Setup) {
		s.System("fragile").Run(func(*schedule.Tick) {
			if s.Inputs()[0].Value.Push == 7 {
				panic(io.EOF) // which must not pass for the end of the replay
			}
		})
	})
	data, recorded := record(t, game)
	require.Error(t, recorded)
	p := play(t, game, data)
	assert.Equal(t, recorded.Error(), p.Info().Failure)
	var failure *schedule.Error
	require.ErrorAs(t, p.Verify(), &failure)
	assert.Equal(t, recorded.Error(), failure.Error())
	require.NoError(t, p.Seek(6))

	var mismatch *replay.MismatchError
	require.ErrorAs(t, play(t, testgame.New(), data).Verify(), &mismatch)
	assert.Equal(t, recorded.Error(), mismatch.Failure)
}

func TestChangedCodeIsAMismatch(t *testing.T) {
	data, err := record(t, testgame.New())
	require.NoError(t, err)
	p := play(t, testgame.New(testgame.At(6, func() int64 { return 1 })), data)
	var mismatch *replay.MismatchError
	require.ErrorAs(t, p.Verify(), &mismatch)
	assert.EqualValues(t, 6, mismatch.Tick)
	assert.Equal(t, p.Instance().Hash(), mismatch.Got)
	assert.NoError(t, p.Seek(10), "the keyframe of tick 8 is past the fault")
}

func TestCutAndDamagedFiles(t *testing.T) {
	game := testgame.New()
	data, err := record(t, game)
	require.NoError(t, err)
	p := play(t, game, data[:len(data)-20])
	assert.True(t, p.Info().Cut)
	assert.NoError(t, p.Verify())
	assert.EqualValues(t, 9, p.Instance().Tick())

	data[len(data)-20] ^= 1
	assert.ErrorContains(t, play(t, game, data).Verify(), "damaged after tick 9")
}

func TestWhatCouldNotBeReplayedIsRefused(t *testing.T) {
	game, file := testgame.New(), new(bytes.Buffer)
	in := start(t, game)
	rec, err := replay.Record(file, in, replay.Options{})
	require.NoError(t, err)
	require.ErrorContains(t, rec.Step(input{Player: 3}), "player 3")
	require.NoError(t, rec.Step(), "refused inputs leave the recording going")
	in.Spawn(testgame.Rock{})
	require.ErrorContains(t, rec.Step(), "changed outside the recording after tick 1")
	assert.NoError(t, play(t, game, file.Bytes()).Verify())
}

// The file was recorded once, and must play on every target and in every later release.
func TestGoldenFormat1(t *testing.T) {
	data, err := os.ReadFile("testdata/format1.replay")
	require.NoError(t, err)
	p := play(t, testgame.New(), data)
	require.NoError(t, p.Verify())
	require.EqualValues(t, 10, p.Instance().Tick())
	require.NoError(t, p.Seek(5))
}
