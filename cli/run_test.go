package cli

import (
	"context"
	"encoding/csv"
	"fmt"
	"os"
	"strconv"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/internal/testgame"
)

func TestRunWritesWhatTheLibraryComputes(t *testing.T) {
	r := newCLIRig(t)
	got := r.run("run ecosystem --seed 42 --ticks 20 --workers 2 --set entities=500 --hashes h --metrics m.csv")
	got.ok()
	rows, err := csv.NewReader(strings.NewReader(r.read("m.csv"))).ReadAll()
	require.NoError(t, err)
	require.Len(t, rows, 22)
	assert.Equal(t, []string{"tick", "creatures", "food", "energy"}, rows[0])

	params := ecosystem.Definition.Params
	params.Entities = 500
	in, err := ecosystem.Definition.New(params, 42, reprise.Options{})
	require.NoError(t, err)
	defer in.Close()
	var hashes string
	for tick, row := range rows[1:] {
		if tick > 0 {
			require.NoError(t, in.Step())
		}
		hashes += fmt.Sprintln(tick, in.Hash())
		want := []float64{float64(tick)}
		for _, value := range in.Metrics() {
			want = append(want, value)
		}
		for i, cell := range row {
			value, err := strconv.ParseFloat(cell, 64)
			require.NoError(t, err)
			assert.Equal(t, want[i], value, "floats must be printed in full")
		}
	}
	assert.Equal(t, hashes, r.read("h"))
	assert.Equal(t, fmt.Sprintf("tick 20 hash %v\n", in.Hash()), got.stdout)
	assert.Regexp(t, `ticks/s[^\r\x1b]*food_spawn[^\r\x1b]*inspect[^\r\x1b]*$`, got.stderr, "a summary, and no bar off a terminal")
}

func TestRunToStandardOutput(t *testing.T) {
	r := newCLIRig(t)
	assert.Regexp(t, `^0 \w{32}\n1 \w{32}\ntick 1 hash [0-9a-f]{32}\n$`, r.run("run game --ticks 1 --hashes -").ok())
	assert.Regexp(t, `^tick,rocks,"first, x"\n0,5,0\.\d+\ntick 0 hash \w{32}\n$`, r.run("run game --ticks 0 --metrics -").ok())
	want := r.run("run game --ticks 9").ok()
	r.sims = r.sims[:1]
	assert.Equal(t, want, r.run("run --ticks 9 --check").ok(), "a lone simulation needs no name")
}

func TestRunReadsAConfig(t *testing.T) {
	r := newCLIRig(t)
	want := r.run("run game --ticks 5 --set rocks=7 --set gain=2.0").ok()
	require.NotEqual(t, want, r.run("run game --ticks 5").ok())
	for _, text := range []string{
		"rocks = 7\ngain = 2.0\n",
		"\ufeffROCKS = 7\r\nGain = 2\r\n",
		"\xff\xfe" + strings.Join(strings.Split("rocks=7\ngain=2\n", ""), "\x00") + "\x00",
	} {
		r.write("c.toml", text)
		assert.Equal(t, want, r.run("run game --ticks 5 --config c.toml").ok())
	}
	r.write("c.toml", "rocks = 1\ngain = 2\n")
	assert.Equal(t, want, r.run("run game --ticks 5 --set rocks=7 --config c.toml").ok(), "--set wins")
	r.write("c.toml", "gain = 2\n\nroks = 7\n")
	r.run("run game --config c.toml").fails("c.toml: line 3", "roks", "rocks")
	r.write("c.toml", "\nrocks = 'many'\n")
	r.run("run game --config c.toml").fails("c.toml: line 2", "rocks")
}

func TestRunRefusesBadFlagsAndTouchesNothing(t *testing.T) {
	r := newCLIRig(t)
	r.write("keep", "rocks = 1")
	for line, want := range map[string]string{
		"run":                                      "name a simulation",
		"run gaem":                                 "game, desync",
		"run game extra":                           "at most 1",
		"run game --tikcs 3":                       "--tikcs",
		"run game --ticks -1":                      "--ticks",
		"run game --seed x":                        "--seed",
		"run game --workers -1 --hashes keep":      "workers must be",
		"run game --set roks=1 --record keep":      "rocks",
		"run game --set rocks":                     "--set",
		"run game --config none.toml":              "none.toml",
		"run ecosystem --set entities=1":           "entities must be",
		"run game --hashes - --metrics -":          "cannot both",
		"run game --hashes keep --metrics ./keep":  "the same file",
		"run game --save new --record ./new":       "the same file",
		"run game --config keep --save keep":       "the same file",
		"run game --load keep --record keep":       "the same file",
		"run game --hashes keep --save no/such":    "--save: cannot write no/such",
		"run game --hashes keep --record .":        "it is a directory",
		"run game --record keep --metrics no/such": "--metrics: cannot write",
		"run game --save -":                        "needs a file",
		"run game --autosave 5":                    "needs --save",
		"run game --save keep --autosave 0":        "--autosave",
		"run game --keyframes 5":                   "needs --record",
		"run game --record keep --keyframes 0":     "at least 1",
		"run game --load keep --save keep":         "keep",
	} {
		got := r.run(line)
		got.fails(want)
		assert.Empty(t, got.stdout, line)
		assert.Equal(t, "rocks = 1", r.read("keep"), line)
	}
	files, err := os.ReadDir(".")
	require.NoError(t, err)
	assert.Len(t, files, 1)
}

func TestRunResumesToTheHashesOfAnUnbrokenRun(t *testing.T) {
	for _, sim := range []string{"game --set gain=3", "ecosystem --set entities=600"} {
		r := newCLIRig(t)
		whole := r.run("run " + sim + " --seed 9 --ticks 530 --hashes -").ok()
		r.run("run " + sim + " --seed 9 --ticks 30 --save s").ok()
		rest := r.run("run --load s --ticks 530 --hashes - --record r").ok()
		assert.True(t, strings.HasPrefix(rest, "30 ") && strings.HasSuffix(whole, rest))
		assert.Equal(t, rest, r.run("replay r --hashes -").ok())

		r.run("run " + sim + " --seed 9 --load s --save s --compress=false --ticks 100").ok()
		assert.True(t, strings.HasSuffix(whole, r.run("run --load s --ticks 530").ok()), "flags that agree are allowed")
	}
}

func TestRunRefusesFlagsThatContradictTheSnapshot(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --seed 9 --set rocks=2 --ticks 30 --save s --record r").ok()
	r.write("c.toml", "gain = 4")
	r.run("run game --load s --seed 1").fails("s has seed 9")
	r.run("run game --load s --set rocks=5").fails("rocks=5", "s has rocks=2")
	r.run("run game --load s --config c.toml").fails("gain=4")
	r.run("run game --load s --ticks 29").fails("already at tick 30")
	r.run("run desync --load s").fails("game", "desync")
	r.run("run game --load r").fails("is a replay", "./sim replay r --save")
	r.write("cut", r.read("s")[:100])
	r.run("run game --load cut").fails("cut")
}

func TestRunInterruptedEndsWithWholeFiles(t *testing.T) {
	r := newCLIRig(t)
	want := r.run("run game --ticks 12 --hashes h0 --metrics m0").ok()
	ctx, cancel := context.WithCancel(t.Context())
	defer cancel()
	cut := r.with(testgame.At(12, func() int64 { cancel(); return 0 }))
	cut.ctx = ctx
	got := cut.run("run game --hashes h --metrics m --save s --record r")
	got.fails("interrupted after tick 12 of 1000")
	assert.Equal(t, want, got.stdout)
	assert.Equal(t, r.read("h0"), r.read("h"))
	assert.Equal(t, r.read("m0"), r.read("m"))
	assert.Equal(t, want, r.run("run --load s --ticks 12").ok())
	assert.Equal(t, cliResult{t, 0, want, ""}, r.run("replay r"))
}

func TestRunThatPanicsLeavesAnAutosaveAndAReplay(t *testing.T) {
	r := newCLIRig(t, panicsAt(25))
	for period, tick := range map[string]string{"10": "20", "1ns": "24"} {
		got := r.run("run game --hashes h --save s --record r --autosave " + period)
		got.fails(`tick 25, system "planted": panic: boom`, "files_helpers_test.go")
		assert.Empty(t, got.stdout)
		assert.Equal(t, 25, strings.Count(r.read("h"), "\n"))
		assert.Contains(t, r.run("inspect s").ok(), r.run("run game --ticks "+tick).ok())
	}
	r.run("replay r").fails("the recorded failure happened again", "boom", "files_helpers_test.go")
	r.run("replay r --to 24").ok()
	r.with().run("replay r").differs("tick 25 ran through, but it failed when it was recorded")
}

func TestVersionListsTheFormats(t *testing.T) {
	assert.Contains(t, newCLIRig(t).run("--version").ok(), "snapshot 1, replay 1, trace 1")
}
