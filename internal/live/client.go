package live

import (
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
)

const (
	// patience is how long a client goes on trying to get back into a match.
	patience = 30 * time.Second
	redial   = 500 * time.Millisecond
)

// A Client is netplay.Client.
type Client struct {
	*match.Client
	// Up and Down are the bytes of messages per second, over the latest second.
	Up, Down float64

	dial    func(context.Context) (Conn, error)
	ctx     context.Context // of later dials
	cancel  func()
	epoch   time.Time
	link    *link
	dialled chan dialled // nil unless a dial is under way
	lastTry time.Duration
	played  time.Duration
	counted time.Duration
	tasks   sync.WaitGroup
}

type dialled struct {
	conn Conn
	err  error
}

// Join connects, and returns when the client has the match's state.
func Join(ctx context.Context, def *sim.Definition, dial func(context.Context) (Conn, error), cfg match.ClientConfig) (*Client, error) {
	core, err := match.NewClient(def, cfg)
	if err != nil {
		return nil, err
	}
	conn, err := dial(ctx)
	if err != nil {
		return nil, err
	}
	c := &Client{Client: core, dial: dial, epoch: time.Now()}
	c.ctx, c.cancel = context.WithCancel(context.Background())
	c.attach(conn)
	poll := time.NewTicker(5 * time.Millisecond)
	defer poll.Stop()
	// No tick may run before the host has had the chance to watch events.
	for c.receive(); c.Instance() == nil; c.receive() {
		if err = c.Advance(time.Since(c.epoch), nil); err == nil && !c.Online() {
			err = c.Lost()
		}
		if err == nil {
			select {
			case <-poll.C:
				continue
			case <-ctx.Done():
				err = ctx.Err()
			}
		}
		c.Close()
		return nil, err
	}
	c.played = time.Since(c.epoch)
	return c, nil
}

func (c *Client) attach(conn Conn) {
	c.link = newLink(conn, 1024)
	c.tasks.Go(c.link.run)
	c.Connect(time.Since(c.epoch), c.link)
}

func (c *Client) receive() {
	if !c.Online() {
		return
	}
	if err := c.link.drain(func(at time.Time, msg []byte) { c.Receive(at.Sub(c.epoch), msg) }); err != nil {
		c.Disconnect(err)
	}
}

// Update takes what has arrived, sends inputs and runs the ticks that are due.
func (c *Client) Update(input func() ([]byte, error)) error {
	c.receive()
	now := time.Since(c.epoch)
	if elapsed := (now - c.counted).Seconds(); elapsed >= 1 {
		c.Up, c.Down = float64(c.link.sent)/elapsed, float64(c.link.received)/elapsed
		c.link.sent, c.link.received, c.counted = 0, 0, now
	}
	if c.Playing() {
		c.played = now
	} else if !c.Online() && !c.Done() {
		c.reconnect(now)
	}
	return c.Advance(now, input)
}

func (c *Client) reconnect(now time.Duration) {
	select {
	case d := <-c.dialled:
		if c.dialled = nil; d.err == nil {
			c.attach(d.conn)
		}
	default:
		if c.dialled != nil || now-c.lastTry < redial {
			return
		}
		if now-c.played > patience && c.lastTry > c.played {
			c.Leave(fmt.Errorf("no way back into the match for %v: %w", patience, c.Lost()))
			return
		}
		result := make(chan dialled, 1)
		c.dialled, c.lastTry = result, now
		c.tasks.Go(func() {
			ctx, cancel := context.WithTimeout(c.ctx, match.Timeout)
			defer cancel()
			conn, err := c.dial(ctx)
			result <- dialled{conn, err}
		})
	}
}

// BotInput is what the definition's bot would do, or the zero input without one.
func (c *Client) BotInput() ([]byte, error) {
	in := c.Instance()
	if in.Bot == nil {
		return make([]byte, in.Def.Input.Schema.MinSize()), nil
	}
	return in.BotInput(c.Player())
}

// Close leaves the match, and waits for the connection to close.
func (c *Client) Close() {
	c.Leave(errors.New("the player has left"))
	c.cancel()
	c.tasks.Wait()
	select {
	case d := <-c.dialled:
		if d.err == nil {
			d.conn.Close()
		}
	default:
	}
	if in := c.Instance(); in != nil {
		in.Close()
	}
}
