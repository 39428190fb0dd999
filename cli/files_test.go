package cli

import (
	"encoding/json"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/testgame"
	"example.com/reprise/rng"
)

func TestReplayEndsAsRunDid(t *testing.T) {
	r := newCLIRig(t)
	want := r.run("run game --ticks 50 --record r --keyframes 20 --metrics m0").ok()
	assert.Equal(t, want, r.run("replay r --metrics m").ok())
	assert.Equal(t, r.read("m0"), r.read("m"))
	for _, to := range []string{"0", "20", "33"} {
		assert.Equal(t, r.run("run game --save s0 --ticks "+to).ok(), r.run("replay r --save s --to "+to).ok())
		assert.Equal(t, r.read("s0"), r.read("s"))
	}
	assert.Regexp(t, `^45 \w+\n46 \w+\ntick 46`, r.run("replay r --from 45 --to 46 --hashes -").ok())

	changed := r.with(straysAt(15))
	changed.run("replay r").differs("tick 15 has hash", "./sim bisect r")
	assert.Equal(t, want, changed.run("replay r --from 20").ok())
	r.with(panicsAt(15)).run("replay r").differs("tick 15 ran through when it was recorded")
}

func TestReplayRefusals(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 50 --record r --save s").ok()
	r.write("text", "not a replay at all")
	r.write("empty", "")
	for line, want := range map[string]string{
		"replay none":                "none",
		"replay .":                   "regular file",
		"replay text":                "not a replay",
		"replay empty":               "cut off",
		"replay s":                   "is a snapshot",
		"replay r --to 51":           "ends at tick 50",
		"replay r --from 9 --to 8":   "--from must be",
		"replay r --save ./r":        "the same file",
		"replay r --to 0 --trace t":  "needs a tick",
		"inspect text":               "not a snapshot, a replay or a trace",
		"inspect empty":              "empty",
		"inspect s --tick 3":         "for replays",
		"inspect r --tick 51":        "ends at tick 50",
		"inspect s --entity 0v2":     "no entity",
		"diff s text":                "not a snapshot",
		"diff s s --limit 0":         "--limit",
		"diff s s --limit 100000000": "--limit",
	} {
		r.run(line).fails(want)
	}
	r.sims[0].(*testgame.Definition).Version = 3
	r.run("replay r").fails("version 2", "version 3")
	r.sims = r.sims[1:]
	r.run("replay r").fails(`no simulation is named "game"`)
}

func TestReplayOfACutOrDamagedFile(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 50 --record r").ok()
	data, want := r.read("r"), r.run("run game --ticks 49").ok()
	r.write("cut", data[:len(data)-20])
	got := r.run("replay cut")
	assert.Equal(t, want, got.ok())
	assert.Contains(t, got.stderr, "cut off after tick 49")

	r.write("bad", data[:len(data)-25]+"12345678"+data[len(data)-17:])
	got = r.run("replay bad")
	got.fails("damaged after tick 49")
	assert.Equal(t, want, got.stdout)
	r.run("replay bad --to 49").ok()
	r.run("inspect bad").fails("damaged after tick 49")
	r.run("diff r bad").fails("damaged after tick 49")
}

func TestInspectNeedsNoCode(t *testing.T) {
	r := newCLIRig(t)
	last := r.run("run game --seed 9 --ticks 50 --record r --keyframes 20 --save s").ok()
	r.run("replay r --trace t").ok()
	r.sims = nil
	text := r.run("inspect s --entity 0").ok()
	for _, want := range []string{"game, version 2", "Rocks: 5", last, "struct{X float64; Spare int64}", "timers", "entity 0v1\n  rock: {X: "} {
		assert.Contains(t, text, want)
	}
	assert.Contains(t, r.run("inspect r --tick 1").ok(), "(joins)")
	assert.Regexp(t, `after +\w{32} push\nafter +\w{32} erode`, r.run("inspect t").ok())

	for _, line := range []string{"s", "t", "r --tick 45"} {
		var got struct {
			Kind, Name, Hash     string
			Seed, Tick, Entities int
			Params               testgame.Params
			Selected             []struct{ Components struct{ Rock testgame.Rock } }
			Replay               *struct {
				Last      int
				Keyframes []int
				Ending    string
				At        struct {
					Inputs []struct{ Value testgame.Input }
				}
			}
		}
		require.NoError(t, json.Unmarshal([]byte(r.run("inspect --json --entity all "+line).ok()), &got))
		assert.Equal(t, []any{"game", 9, testgame.New().Params}, []any{got.Name, got.Seed, got.Params})
		require.Len(t, got.Selected, got.Entities)
		assert.NotZero(t, got.Selected[0].Components.Rock.X)
		if got.Kind != "replay" {
			assert.Equal(t, strings.Fields(last)[3], got.Hash)
			continue
		}
		assert.Equal(t, []any{40, 50, []int{0, 20, 40}, "closed"}, []any{got.Tick, got.Replay.Last, got.Replay.Keyframes, got.Replay.Ending})
		assert.Len(t, got.Replay.At.Inputs, 3)
	}
}

func TestDiffOfEachKindOfFile(t *testing.T) {
	r := newCLIRig(t, straysAt(0))
	r.run("run game --ticks 40 --keyframes 20 --record a.r --save a.s").ok()
	r.run("run game --ticks 40 --keyframes 7 --record same.r --save same.s --compress=false").ok()
	r.run("run game --ticks 30 --record short.r --save short.s").ok()
	r.run("run game --ticks 40 --seed 2 --record seed.r").ok()
	other := r.with(straysAt(15))
	other.run("run game --ticks 40 --keyframes 20 --record b.r --save b.s").ok()
	other.run("replay a.r --trace b.t").differs("tick 15")
	r.run("replay a.r --from 15 --to 15 --trace a.t").ok()
	r.run("replay a.r --from 20 --to 20 --trace late.t").ok()
	for _, say := range []string{"x", "y"} {
		r.with(func(s *testgame.Setup) {
			s.Bot(func(p int, _ *rng.Rand) testgame.Input { return testgame.Input{Say: say[:p%2]} })
		}).run("run game --set bot=false --ticks 3 --record " + say).ok()
	}
	r.sims = nil

	for _, pair := range []string{"a.s same.s", "a.r same.r", "a.t a.t", "a.s a.r", "a.r short.s"} {
		assert.Equal(t, "no differences\n", r.run("diff "+pair).ok(), pair)
	}
	const field = `component "rock", entity 0v1, Spare: 0 != 1`
	r.run("diff a.s b.s --limit 1").differs(field, "and more")
	r.run("diff a.t b.t").differs(`tick 15, system "planted"`, field)
	r.run("diff a.r b.r").differs("tick 15: hash", "keyframe of tick 20", field)
	r.run("diff a.r b.s").differs(field)
	r.run("diff a.s b.r").differs(field)
	r.run("diff short.s b.r").differs("tick 30: the hashes differ")
	r.run("diff a.r short.r").differs("the same from tick 0 to 30")
	r.run("diff a.r seed.r").differs("tick 0", "seed: 1 != 2")
	r.run("diff x y").differs(`tick 1: the inputs of player 1 differ: {Push: 0, Say: "x"} (joins) != {Push: 0, Say: "y"}`)
	r.run("diff a.t late.t").fails("tick 15", "tick 20")
	r.run("diff a.t a.s").fails("cannot compare")
	r.run("diff a.s short.r").fails("ticks 0 to 30")
}
