package client

import (
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/skirmish"
	"example.com/reprise/fmath"
	"example.com/reprise/rng"
)

type drawn struct {
	at   fmath.Vec2
	team skirmish.Team
}

type fakeScreen struct {
	soldiers map[drawn]int
	sounds   int
}

func (s *fakeScreen) Soldier(at fmath.Vec2, team skirmish.Team) { s.soldiers[drawn{at, team}]++ }
func (s *fakeScreen) Sound(string, fmath.Vec2)                  { s.sounds++ }

func newGame(t *testing.T) *reprise.Instance[skirmish.Order] {
	game, err := skirmish.Definition.New(skirmish.Definition.Params, 1, reprise.Options{})
	require.NoError(t, err)
	t.Cleanup(game.Close)
	return game
}

// newClient returns a client, and a function that runs a frame at a time given in ticks.
func newClient(t *testing.T) (*Client, *fakeScreen, func(ticks float64)) {
	screen := &fakeScreen{}
	c, err := New(newGame(t), screen)
	require.NoError(t, err)
	frame := func(ticks float64) {
		screen.soldiers = map[drawn]int{}
		require.NoError(t, c.Frame(time.Unix(0, int64(ticks*1e9/30))))
	}
	frame(0)
	return c, screen, frame
}

func soldiers(game *reprise.Instance[skirmish.Order]) map[ecs.Entity]drawn {
	all, pos, teams := map[ecs.Entity]drawn{}, ecs.Read[skirmish.Position](game), ecs.Read[skirmish.Team](game)
	for row := range ecs.NewQuery(game, pos, teams, ecs.With[skirmish.Health]()).Rows() {
		all[row.Entity()] = drawn{vec(skirmish.Point(pos.At(row))), teams.At(row)}
	}
	return all
}

// charge sends one of a player's squads to a random other one.
func charge(game *reprise.Instance[skirmish.Order], player skirmish.Team, r *rng.Rand) (order skirmish.Order) {
	pos, teams := ecs.Read[skirmish.Position](game), ecs.Read[skirmish.Team](game)
	for row := range ecs.NewQuery(game, pos, teams, ecs.With[skirmish.Squad]()).Rows() {
		switch {
		case r.Chance(0.6):
		case teams.At(row) == player:
			order.Squad = row.Entity()
		default:
			order.Route = []skirmish.Point{skirmish.Point(pos.At(row))}
		}
	}
	return order
}

func TestFramesBetweenTicksAreInterpolated(t *testing.T) {
	c, screen, frame := newClient(t)
	twin, r, hits := newGame(t), rng.New(1, 2), 0
	for tick := 1.0; tick < 300; tick += 2 { // two ticks in each frame
		first, second := charge(twin, 0, &r), charge(twin, 0, &r)
		c.Command(first)
		c.Command(second)
		frame(tick + 1.25)

		var before map[ecs.Entity]drawn
		for _, order := range []skirmish.Order{first, second} {
			before = soldiers(twin)
			require.NoError(t, twin.Step(input{Value: order}))
			for shot := range ecs.Receive[skirmish.Shot](twin).All() {
				hits += min(int(shot.Damage), 1)
			}
		}
		want := map[drawn]int{}
		for e, now := range soldiers(twin) {
			if was, ok := before[e]; ok {
				now.at = was.at.Lerp(now.at, c.pacer.Alpha())
			}
			want[now]++
		}
		require.InDelta(t, 0.25, c.pacer.Alpha(), 1e-6)
		require.Equal(t, want, screen.soldiers)
	}
	assert.Positive(t, hits)
	assert.Equal(t, hits, screen.sounds)
}

// mispredict makes a death, a birth and a change of sides for a rollback to undo.
func mispredict(game *reprise.Instance[skirmish.Order]) {
	living := ecs.NewQuery(game, ecs.With[skirmish.Health]())
	e, _ := living.First()
	game.Clone(e)
	game.Despawn(e)
	e, _ = living.First()
	*ecs.Write[skirmish.Team](game).Get(e) ^= 1
}

func TestSpritesFollowRollbacks(t *testing.T) {
	c, screen, frame := newClient(t)
	twin, r := newGame(t), rng.New(1, 2)
	for range 40 {
		first, late := twin.Tick()+1, charge(twin, 1, &r)
		for i := range history {
			ours, theirs := charge(twin, 0, &r), skirmish.Order{}
			switch i {
			case 0:
				theirs = late
			case history / 2:
				mispredict(c.game)
			}
			require.NoError(t, twin.Step(input{Player: 0, Value: ours}, input{Player: 1, Value: theirs}))
			c.Command(ours)
			frame(float64(twin.Tick()) + 0.5)
		}
		sounds := screen.sounds
		require.NoError(t, c.Late(first, late))
		require.Equal(t, twin.Hash(), c.game.Hash())
		require.Equal(t, sounds, screen.sounds)
		shown := map[ecs.Entity]drawn{}
		for e, s := range c.sprites {
			shown[e] = drawn{s.to, s.team}
		}
		require.Equal(t, soldiers(twin), shown)
	}
	for _, tick := range []uint64{0, twin.Tick() - history, twin.Tick() + 1} {
		assert.ErrorContains(t, c.Late(tick, skirmish.Order{}), "cannot take an order")
	}
	assert.Equal(t, twin.Hash(), c.game.Hash())
}
