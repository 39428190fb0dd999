package skirmish

import (
	"maps"
	"slices"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/fixed"
	"example.com/reprise/rng"
	"example.com/reprise/simtest"
)

// A game is an instance with its bot.
type game struct {
	*reprise.Instance[Order]
	t    *testing.T
	bot  func(int, *rng.Rand) Order
	rand rng.Rand
}

func start(t *testing.T, p Params, opts reprise.Options) *game {
	g, def := &game{t: t}, Definition
	def.Declare = func(s *setup) error {
		err := declare(s)
		g.bot = bot(s)
		return err
	}
	var err error
	g.Instance, err = def.New(p, 1, opts)
	require.NoError(t, err)
	t.Cleanup(g.Close)
	return g
}

// empty returns a game with nothing on its field, in which every shot hits.
func empty(t *testing.T) *game {
	g := start(t, Params{Squads: 4, Accuracy: one}, reprise.Options{Check: true})
	g.DespawnAll(ecs.NewQuery(g))
	return g
}

func (g *game) wait(ticks int) {
	for range ticks {
		require.NoError(g.t, g.Step())
	}
}

func (g *game) play(ticks int) {
	for range ticks {
		require.NoError(g.t, g.Step(
			reprise.Input[Order]{Player: 0, Value: g.bot(0, &g.rand)},
			reprise.Input[Order]{Player: 1, Value: g.bot(1, &g.rand)}))
	}
}

func (g *game) order(player int, squad ecs.Entity, route ...Point) {
	require.NoError(g.t, g.Step(reprise.Input[Order]{Player: player, Value: Order{squad, route}}))
}

// lone spawns a squad of one.
func (g *game) lone(kind ecs.Prefab, team Team, at Point) (squad, member ecs.Entity) {
	squad = g.Spawn(Squad{}, team, Position(at))
	return squad, g.Spawn(kind, team, Position(at), post{}, ecs.ChildOf{Target: squad})
}

func read[T any](g *game, e ecs.Entity) T {
	v, ok := ecs.Read[T](g).Get(e)
	require.True(g.t, ok, "tick %d: entity %v has no %T", g.Tick(), e, v)
	return v
}

func at(x, y fixed.Q16) Point { return Point{X: x * one, Y: y * one} }

func TestASquadFollowsItsRouteInFormation(t *testing.T) {
	g := empty(t)
	spawnSquad(ecs.NewCommands(g), 0, at(10, 10))
	squad := ecs.NewQuery(g, ecs.With[Squad]()).Single()
	g.order(0, squad, at(16, 10), at(16, 19))
	g.wait(2 * rate) // at 3 a second
	assert.Equal(t, Position(at(16, 10)), read[Position](g, squad))
	assert.Equal(t, []Point{at(16, 19)}, read[Squad](g, squad).Route)

	g.wait(4 * rate)
	assert.Empty(t, read[Squad](g, squad).Route)
	members := slices.Collect(ecs.Sources(ecs.Read[ecs.ChildOf](g), squad))
	assert.Len(t, members, 12)
	for _, e := range members {
		assert.Equal(t, Position(at(16, 19).Add(Point(read[post](g, e)))), read[Position](g, e))
	}
}

func TestOrdersAreNotTrusted(t *testing.T) {
	g := empty(t)
	squad, member := g.lone(archer, 0, at(10, 10))
	g.order(1, squad, at(20, 20))
	for _, e := range []ecs.Entity{member, {}, ecs.EntityFromBits(1<<64 - 1)} {
		g.order(0, e, at(20, 20))
	}
	assert.Equal(t, Position(at(10, 10)), read[Position](g, squad))

	g.order(0, squad, slices.Repeat([]Point{{X: fixed.Q16Min, Y: fixed.Q16Max}}, 1000)...)
	assert.Equal(t, slices.Repeat([]Point{at(0, 40)}, maxWaypoints), read[Squad](g, squad).Route)
	g.order(0, squad)
	assert.Empty(t, read[Squad](g, squad).Route)
}

func TestADuel(t *testing.T) {
	g := empty(t)
	_, winner := g.lone(archer, 0, at(10, 10))
	squad, loser := g.lone(ecs.Prefab{archer, Health{20, 20}}, 1, at(16, 10))
	g.wait(5)
	assert.Equal(t, loser, read[Target](g, winner).Target)

	shots, fired := ecs.Receive[Shot](g), []uint64{g.Tick()}
	for g.Alive(loser) {
		require.Less(t, g.Tick(), uint64(200))
		if g.wait(1); shots.Len() > 0 {
			assert.Equal(t, 2, shots.Len(), "the dying still shoot")
			fired = append(fired, g.Tick())
		}
	}
	assert.Equal(t, []uint64{5, 41, 77}, fired, "a bow takes 36 ticks to reload")
	assert.Equal(t, Health{60 - 3*8, 60}, read[Health](g, winner))
	assert.False(t, ecs.Read[Target](g).Has(winner))
	assert.Equal(t, Score{Kills: [teams]int{1, 0}}, ecs.ReadResource[Score](g).Get())

	g.wait(3)
	assert.False(t, g.Alive(squad))
	g.wait(36 - 3)
	assert.Equal(t, []reloaded{{winner}}, slices.Collect(ecs.Receive[reloaded](g).All()), "the loser's timer is cancelled")
	g.wait(80 + reliefDelay - 1 - int(g.Tick()))
	assert.Equal(t, 2, g.Len())
	g.wait(1)
	assert.Equal(t, 12.0, maps.Collect(g.Metrics())["blue_soldiers"])
}

func TestAFlagScoresUntilItIsTaken(t *testing.T) {
	g := empty(t)
	flag := g.Spawn(Flag{}, Position(at(30, 20)))
	g.wait(rate)
	assert.False(t, ecs.Read[Team](g).Has(flag))
	for team := range Team(teams) {
		squad, _ := g.lone(archer, team, at(33, 20))
		g.wait(rate)
		assert.Equal(t, team, read[Team](g, flag))
		g.Despawn(squad)
		g.wait(2 * rate)
	}
	assert.Equal(t, [teams]int{3, 2}, ecs.ReadResource[Score](g).Get().Points)
}

func TestTheBattleGoesOn(t *testing.T) {
	g := start(t, Definition.Params, reprise.Options{})
	score, squads := ecs.ReadResource[Score](g), ecs.NewQuery(g, ecs.With[Squad]())
	for range 10 {
		before := score.Get()
		g.play(1000)
		for team := range teams {
			require.Greater(t, score.Get().Kills[team], before.Kills[team], "tick %d", g.Tick())
			require.Greater(t, score.Get().Points[team], before.Points[team], "tick %d", g.Tick())
		}
		require.LessOrEqual(t, squads.Count(), teams*Definition.Params.Squads)
	}
}

func TestCheckedModeGivesTheSameHash(t *testing.T) {
	plain, checked := start(t, Definition.Params, reprise.Options{}), start(t, Definition.Params, reprise.Options{Check: true})
	plain.play(1000)
	checked.play(1000)
	assert.Equal(t, plain.Hash(), checked.Hash())
}

func TestParameters(t *testing.T) {
	for want, p := range map[string]Params{
		"squads must be from 1 to 10000, not 0":     {},
		"squads must be from 1 to 10000, not 10001": {Squads: maxSquads + 1},
		"accuracy must be from 0 to 1, not 1.5":     {Squads: 1, Accuracy: 3 * one / 2},
		"accuracy must be from 0 to 1, not -1":      {Squads: 1, Accuracy: -one},
	} {
		_, err := Definition.New(p, 1, reprise.Options{})
		assert.ErrorContains(t, err, want)
	}
	assert.Equal(t, at(3000, 2000), Params{Squads: maxSquads}.Field(), "the largest field fits Q16")
}

func TestRepeatsAcrossRollbackAndSaves(t *testing.T) {
	simtest.Check(t, &Definition, Definition.Params, simtest.Options{Ticks: 800, Seeds: 1})
}
