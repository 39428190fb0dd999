package cli

import (
	"testing"

	"github.com/stretchr/testify/assert"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/rng"
)

func TestASlipOnTheCommandLineGetsAHint(t *testing.T) {
	r := newCLIRig(t)
	r.run("run game --ticks 1 --save a.snap").ok()
	r.run("run a.snap").fails("a.snap is a file, not a simulation", "run --load")
	r.run("run game --tick 3").fails("unknown flag: --tick; see sim run --help")
}

func TestARunWithPlayersAndNoBotSaysSo(t *testing.T) {
	r := newCLIRig(t)
	assert.Contains(t, r.run("run game --ticks 1 --set bot=false").stderr, "no bot, so this run gets no input")
	assert.NotContains(t, r.run("run game --ticks 1").stderr, "no bot")
	assert.NotContains(t, r.run("run desync --ticks 1").stderr, "no bot")
}

func TestAProgramNamedAfterItsSimulation(t *testing.T) {
	r := newCLIRig(t)
	r.sims = []reprise.Sim{&reprise.Definition[reprise.None, reprise.None]{
		Name: "sim", Rate: 1,
		Declare: func(*reprise.Setup[reprise.None, reprise.None]) error { return assert.AnError },
	}}
	assert.Equal(t, "sim: "+assert.AnError.Error()+"\n", r.run("run").stderr)
	assert.Equal(t, "sim has no parameters\n", r.run("params").stderr)
}

func TestAMetricOrABotThatWritesIsRefused(t *testing.T) {
	r := newCLIRig(t, func(s *testgame.Setup) {
		s.Metric("nosy", func() float64 { return float64(s.Spawn(testgame.Rock{}).Index()) })
	})
	for _, line := range []string{"run game --metrics m.csv", "synctest game", "sweep game --in-process"} {
		r.run(line + " --ticks 2").fails(`metric "nosy": it changed the world`)
	}
	r = r.with(func(s *testgame.Setup) {
		chat := ecs.WriteResource[testgame.Chat](s)
		s.Bot(func(int, *rng.Rand) testgame.Input { chat.Get().Last += "!"; return testgame.Input{} })
	})
	r.run("synctest game --set bot=false").fails("tick 1, bot: it changed the world")
}

func TestAReplayOfOtherTypesIsNotToldToMigrate(t *testing.T) {
	type gem struct{ Carats int8 }
	r := newCLIRig(t, func(s *testgame.Setup) {
		ecs.Register[gem](s, "gem")
		s.Populate(func(*rng.Rand) { s.Spawn(gem{}) })
	})
	r.run("run game --ticks 1 --record a.replay --save a.snap").ok()
	r.with().run("run --load a.snap").fails(`no component "gem"; rename or drop it in a migration`)
	got := r.with().run("replay a.replay")
	got.fails("has changed since the replay was recorded", `no component "gem"; play it with the program that recorded it`)
	assert.NotContains(t, got.stderr, "migration")
}
