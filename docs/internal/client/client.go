// Package client is the game client of docs/client.md: skirmish, with the window
// and the speakers behind an interface.
package client

import (
	"fmt"
	"time"

	"example.com/reprise"
	"example.com/reprise/clock"
	"example.com/reprise/ecs"
	"example.com/reprise/examples/skirmish"
	"example.com/reprise/fmath"
	"example.com/reprise/snapshot"
)

// history is how many ticks late an input may be.
const history = 16

// doc:types
type input = reprise.Input[skirmish.Order]

// A Screen stands for the graphics and sound library.
type Screen interface {
	Soldier(at fmath.Vec2, team skirmish.Team)
	Sound(name string, at fmath.Vec2)
}

// A sprite is what the client keeps of a soldier. It is not simulation state.
type sprite struct {
	team     skirmish.Team
	from, to fmath.Vec2 // before and after the latest tick
}

// doc:end

// A Client plays skirmish as player 0.
type Client struct {
	game   *reprise.Instance[skirmish.Order]
	screen Screen
	pacer  *clock.Pacer
	orders []skirmish.Order // given, and not yet in a tick

	pos      ecs.Reader[skirmish.Position]
	teams    ecs.Reader[skirmish.Team]
	health   ecs.Reader[skirmish.Health]
	shots    ecs.Receiver[skirmish.Shot]
	sprites  map[ecs.Entity]*sprite
	shown    snapshot.Checkpoint // the state that the sprites show
	past     *snapshot.Ring
	inputLog map[uint64][2]skirmish.Order // by tick, then by player
}

// New returns a client that owns game from now on.
func New(game *reprise.Instance[skirmish.Order], screen Screen) (*Client, error) {
	// doc:new
	pacer, err := clock.NewPacer(game.Time().Rate, clock.PacerOptions{})
	if err != nil {
		return nil, err
	}
	c := &Client{
		game: game, screen: screen, pacer: pacer,
		pos:      ecs.Read[skirmish.Position](game),
		teams:    ecs.Read[skirmish.Team](game),
		health:   ecs.Read[skirmish.Health](game),
		shots:    ecs.Receive[skirmish.Shot](game),
		sprites:  map[ecs.Entity]*sprite{},
		past:     snapshot.NewRing(game.World, history+1),
		inputLog: map[uint64][2]skirmish.Order{},
	}
	for row := range ecs.NewQuery(game, c.health).Rows() {
		c.refresh(row.Entity())
	}
	c.shown.Take(game.World)
	c.past.Take()
	// doc:end
	return c, nil
}

// doc:frame
// Frame runs the ticks that are due, and draws.
func (c *Client) Frame(now time.Time) error {
	for range c.pacer.Advance(now) {
		if err := c.tick(); err != nil {
			return err
		}
	}
	for _, s := range c.sprites {
		c.screen.Soldier(s.from.Lerp(s.to, c.pacer.Alpha()), s.team)
	}
	return nil
}

// doc:end

// doc:input
// Command is called when the player clicks.
func (c *Client) Command(order skirmish.Order) { c.orders = append(c.orders, order) }

func (c *Client) tick() error {
	tick := c.game.Tick() + 1
	if len(c.orders) > 0 {
		c.inputLog[tick], c.orders = [2]skirmish.Order{c.orders[0]}, c.orders[1:]
	}
	delete(c.inputLog, tick-history)
	if err := c.step(); err != nil {
		return err
	}
	c.playSounds()
	for _, s := range c.sprites {
		s.from = s.to
	}
	c.syncSprites()
	return nil
}

func (c *Client) step() error {
	orders := c.inputLog[c.game.Tick()+1]
	if err := c.game.Step(input{Player: 0, Value: orders[0]}, input{Player: 1, Value: orders[1]}); err != nil {
		return err
	}
	c.past.Take()
	return nil
}

// doc:end

// doc:sounds
func (c *Client) playSounds() {
	for shot := range c.shots.All() {
		if shot.Damage > 0 {
			c.screen.Sound("hit", vec(shot.To))
		}
	}
}

// doc:end

// doc:sprites
func (c *Client) syncSprites() {
	for e := range snapshot.Changes(&c.shown, c.game.World) {
		c.refresh(e)
	}
	c.shown.Take(c.game.World)
}

// refresh assumes nothing about what e was before.
func (c *Client) refresh(e ecs.Entity) {
	if !c.health.Has(e) { // it is dead, or not a soldier
		delete(c.sprites, e)
		return
	}
	pos, _ := c.pos.Get(e)
	team, _ := c.teams.Get(e)
	at := vec(skirmish.Point(pos))
	if s := c.sprites[e]; s != nil && s.team == team {
		s.to = at
	} else {
		c.sprites[e] = &sprite{team: team, from: at, to: at}
	}
}

// doc:end

// doc:rollback
// Late applies the other player's order for a tick that has already run.
func (c *Client) Late(tick uint64, order skirmish.Order) error {
	now := c.game.Tick()
	if tick > now || !c.past.Restore(tick-1) {
		return fmt.Errorf("cannot take an order for tick %d at tick %d", tick, now)
	}
	c.inputLog[tick] = [2]skirmish.Order{c.inputLog[tick][0], order}
	for c.game.Tick() < now {
		if err := c.step(); err != nil { // with no sounds
			return err
		}
	}
	c.syncSprites()
	return nil
}

// doc:end

func vec(p skirmish.Point) fmath.Vec2 { return fmath.Vec2{X: p.X.Float64(), Y: p.Y.Float64()} }
