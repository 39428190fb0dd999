package simtest

import (
	"flag"
	"fmt"
	"os"
	"runtime"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/bridge"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/schedule"
)

// A spy is a test whose failure is kept rather than reported.
type spy struct {
	testing.TB
	failure string
}

func (s *spy) Name() string { return "TestGame/a+b" }

func (s *spy) Fatalf(format string, args ...any) {
	s.failure = fmt.Sprintf(format, args...)
	runtime.Goexit()
}

type helper = func(testing.TB, *testgame.Definition, testgame.Params, Options)

func failureOf(t *testing.T, fn helper, game *testgame.Definition, opts Options) string {
	s, done := &spy{TB: t}, make(chan struct{})
	go func() {
		defer close(done)
		fn(s, game, game.Params, opts)
	}()
	<-done
	return s.failure
}

func setFlag(t *testing.T, name, value string) {
	old := flagValue(name)
	require.NoError(t, flag.Set(name, value))
	t.Cleanup(func() { assert.NoError(t, flag.Set(name, old)) })
}

func TestCheckNamesTheFaultAndHowToReproduceIt(t *testing.T) {
	game := testgame.New(func(s *testgame.Setup) {
		var count int64
		testgame.At(5, func() int64 { count += int64(s.Seed() / 3); return count })(s)
	})
	assert.Empty(t, failureOf(t, Check, game, Options{Ticks: 9, Seeds: 2}))
	text := failureOf(t, Check, game, Options{Ticks: 9})
	assert.Contains(t, text, "tick 5, system \"planted\"\n  component \"rock\", entity 0v1, Spare: 1 != ")
	assert.Contains(t, text, `go test . -run '^TestGame$/^a\+b$' -simtest.seed=3`)

	setFlag(t, seedFlag, "3")
	assert.Equal(t, text, failureOf(t, Check, game, Options{Ticks: 9, Seeds: 1}))
	setFlag(t, seedFlag, "2")
	assert.Empty(t, failureOf(t, Check, game, Options{Ticks: 9}))
}

func TestCheckSendsRandomInputsWithoutABot(t *testing.T) {
	game := testgame.New(func(s *testgame.Setup) {
		s.System("fragile").Run(func(*schedule.Tick) {
			for _, in := range s.Inputs() {
				_ = make([]byte, 50+int(in.Value.Push))
			}
		})
	})
	assert.Empty(t, failureOf(t, Check, game, Options{Ticks: 30}), "the bot pushes gently")
	game.Params.Bot = false
	text := failureOf(t, Check, game, Options{Ticks: 30})
	assert.Contains(t, text, `system "fragile"`)
	assert.Contains(t, text, "simtest_test.go", "the panic's stack")
}

func TestBadOptionsFail(t *testing.T) {
	for _, opts := range []Options{{Ticks: -1}, {Seeds: -1}, {Workers: []int{0}}, {Workers: []int{5000}}} {
		assert.NotEmpty(t, failureOf(t, Check, testgame.New(), opts))
	}
}

func TestPinning(t *testing.T) {
	t.Chdir(t.TempDir())
	setFlag(t, updateFlag, "false")
	game, path := testgame.New(), "testdata/TestGame/a+b.golden"
	assert.Contains(t, failureOf(t, Golden, game, Options{}), "-simtest.update")
	assert.Contains(t, failureOf(t, Golden, game, Options{}), "no hashes are pinned yet")

	setFlag(t, updateFlag, "true")
	require.Empty(t, failureOf(t, Golden, game, Options{}))
	byWorkers := testgame.New(func(s *testgame.Setup) {
		testgame.At(1, func() int64 { return int64(bridge.World(s.World).Pool.Size()) })(s)
	})
	assert.Contains(t, failureOf(t, Golden, byWorkers, Options{}), "nothing to pin")
	setFlag(t, updateFlag, "false")

	data, err := os.ReadFile(path)
	require.NoError(t, err)
	assert.Less(t, len(data), 1000)
	require.NoError(t, os.WriteFile(path, []byte(strings.ReplaceAll(string(data), "\n", "\r\n")), 0o666))
	assert.Empty(t, failureOf(t, Golden, game, Options{}))
	assert.Contains(t, failureOf(t, Golden, testgame.New(testgame.At(35, func() int64 { return 1 })), Options{}), "want  tick 40 hash")

	// This change is undone, and the rocks spawned meanwhile are gone, before tick 40.
	blip := testgame.New(testgame.Plant(func(t *schedule.Tick) int64 { return map[uint64]int64{31: 1, 32: -1}[t.Tick] }))
	assert.Contains(t, failureOf(t, Golden, blip, Options{}), "want  all ticks")
}

// This pins the random inputs, on which users' golden files depend.
func TestGoldenRandomInputs(t *testing.T) {
	Golden(t, testgame.New(), testgame.Params{Rocks: 3, Gain: 1}, Options{Ticks: 300})
}
