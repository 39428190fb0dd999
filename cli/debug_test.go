package cli

import (
	"context"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise/internal/bisect"
	"example.com/reprise/internal/testgame"
)

func TestSynctestNamesEachPlantedFault(t *testing.T) {
	r := newCLIRig(t)
	assert.Contains(t, r.run("synctest desync --ticks 50").ok(), "no differences in 50 ticks of seeds 1 to 4")
	r.run("synctest desync --ticks 50 --set fault=fma").ok()
	for fault, want := range map[string]string{
		"globalrand": "system \"fish\"\n  component \"hold\", entity ",
		"maporder":   "system \"share\"\n  component \"hold\", entity ",
		"hidden":     "system \"ticket\"\n  component \"hold\", entity 0v1, Ticket: 1 != 41",
		"clock":      "system \"rest\"\n  component \"crew\", entity ",
	} {
		got := r.run("synctest desync --seed 5 --seeds 2", "--set", `fault="`+fault+`"`)
		got.differs("seed 5", want)
		_, line, _ := strings.Cut(got.stdout, "Reproduce it with:\n")
		again, err := bisect.Parse(line)
		assert.NoError(t, err)
		r.run("", again.Args[1:]...).differs("seed 5", want)
	}
}

func TestSynctestErrors(t *testing.T) {
	r := newCLIRig(t, panicsAt(9))
	r.run("synctest game").fails("boom", "./sim synctest game --seed 1")
	r.run("synctest game --seeds 0").fails("at least 1")
	r.run("synctest game --workers 0").fails("--workers")
	r.run("synctest game --workers " + strings.Repeat("1,", 16) + "1").fails("1 to 16")
	r.run("synctest desync --set fault=other").fails("fault must be")
}

func TestBisectTwoBuilds(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 40 --keyframes 10 --record r").ok()
	r.with(panicsAt(25)).run("run game --record crash").fails("boom")
	run := func(line, a, b string) cliResult {
		return r.run("bisect "+line, "--a", childLine(t, a), "--b", childLine(t, b))
	}
	const place = "part at tick 25, system \"planted\"\n  component \"rock\", entity 0v1, Spare: "

	got := run("r", "plain", "chats")
	assert.Contains(t, got.ok(), "agree from tick 0 to tick 40")
	assert.Contains(t, got.stderr, "debugging")
	run("r", "plain", "strays").differs(place+"0 != 1", "recording at tick 25\nthe builds")
	run("r", "pid", "pid").differs(place)
	run("r", "strays", "strays").differs("agree", "Neither repeats the recording")
	run("r", "panics", "plain").differs(`system "planted": the first failed`, "boom")
	run("r", "plain", "populates").differs("tick 0: Populate made different worlds")
	assert.Contains(t, run("r --from 35", "strays", "populates").ok(), "agree from tick 30 to tick 40")
	assert.Contains(t, run("crash", "panics", "panics").ok(), "both fail there")

	run("r", "plain", "exits").fails("tick 25: build b", "exit status 7")
	run("r", "newer", "plain").fails("build a", "version 3")
	run("r --from 41", "plain", "plain").fails("ends at tick 40")
	plain := childLine(t, "plain")
	r.run("bisect r --b ./missing --a", plain).fails("build b (./missing)")
	r.run("bisect r --a", plain).fails("--b: it names no program")
	r.run("bisect r --a", plain, "--b", plain+" run").fails("with no subcommand")
}

func TestDebugCommandsCanBeInterrupted(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 40 --record r").ok()
	for line, want := range map[string]string{"synctest game": "interrupted in seed 1", "replay r": "interrupted after tick 5 of 40"} {
		ctx, cancel := context.WithCancel(t.Context())
		r = r.with(testgame.At(5, func() int64 { cancel(); return 0 }))
		r.ctx = ctx
		r.run(line).fails(want)
	}
	r.run("bisect r", "--a", childLine(t, "plain"), "--b", childLine(t, "plain")).fails("interrupted")
}
