package match

import (
	"bytes"
	"cmp"
	"errors"
	"fmt"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/image"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/wire"
	"example.com/reprise/schedule"
	"example.com/reprise/snapshot"
)

// ErrEnded is a client's error once it has run the last tick of a match.
var ErrEnded = errors.New("the match is over")

// ClientConfig configures a Client. The functions may be nil.
type ClientConfig struct {
	Token         string
	Secret        Secret
	Spectator     bool
	Delay, Window int
	SendEvery     int // 0 means 1
	Options       schedule.Options

	// OnStep follows each run of a tick, which is final if its inputs are confirmed.
	OnStep func(tick uint64, final bool)
	// OnConfirm says that the latest run of a tick stands. hash is good during the call.
	OnConfirm func(tick uint64, inputs []sim.Input, hash func() ecs.Hash)
	// OnLoad says that a snapshot has replaced the state, and all predictions.
	OnLoad   func()
	OnDesync func(*Desync)
}

// Stats count what a client has done.
type Stats struct {
	Rollbacks, Depth, MaxDepth int
	Late                       int // own inputs that the server replaced by another value
	Checked                    int // hashes that agreed
	Desyncs, Loads             int
}

type phase int

const (
	offline  phase = iota
	greeting       // waiting for the welcome
	loading        // waiting for a snapshot
	playing
	tracing // waiting for the server's trace
)

// A Client follows a match, over one connection after another.
type Client struct {
	Stats Stats

	channel
	welcome
	cfg   ClientConfig
	def   *sim.Definition
	in    *sim.Instance
	phase phase
	err   error // that has ended it for good
	final error // that will, when the ticks in hand have run
	lost  error // that ended the latest connection
	heard time.Duration

	frames       history
	have, newest uint64 // every frame up to the first has come, and none after the second
	pacer        pacer
	reported     time.Duration
	unsent       int // inputs made since then
	report       report

	timeline
}

// NewClient returns a client that has no connection yet.
func NewClient(def *sim.Definition, cfg ClientConfig) (*Client, error) {
	cfg.SendEvery = cmp.Or(cfg.SendEvery, 1)
	if err := cmp.Or(Check(def),
		within("the token's length", len(cfg.Token), 0, MaxToken),
		within("the input delay", cfg.Delay, 0, MaxWindow),
		within("the window", cfg.Window, 0, MaxWindow),
		within("the send interval", cfg.SendEvery, 1, MaxSendEvery),
	); err != nil {
		return nil, err
	}
	if cfg.Spectator {
		cfg.Window = 0
	}
	c := &Client{cfg: cfg, def: def, frames: make(history, historyLen(def)+MaxHashEvery)}
	c.player, c.secret = -1, cfg.Secret
	c.own, c.guessed = make([]timedInput, 4*MaxWindow), make([][]sim.Input, cfg.Window+1)
	c.hashOf = func() ecs.Hash { return c.ring.At(c.confirmed).Hash() }
	return c, nil
}

// Instance returns the instance, which is the same one from the first snapshot on.
func (c *Client) Instance() *sim.Instance { return c.in }

// Player returns the client's seat, or -1.
func (c *Client) Player() int { return c.player }

// Secret returns what gets the seat back.
func (c *Client) Secret() Secret { return c.secret }

// Online reports whether there is a connection.
func (c *Client) Online() bool { return c.phase != offline }

// Playing reports whether the client is following the match.
func (c *Client) Playing() bool { return c.phase == playing }

// Lost returns why the latest connection ended.
func (c *Client) Lost() error { return c.lost }

// Err returns what has ended the client for good, if anything has.
func (c *Client) Err() error { return c.err }

// RTT returns the smoothed round trip.
func (c *Client) RTT() time.Duration { return c.pacer.rtt.mean }

// Connect says hello on a new connection. The client must be offline.
func (c *Client) Connect(now time.Duration, link Link) {
	c.channel, c.phase, c.heard = channel{link: link}, greeting, now
	c.pacer, c.have, c.newest, c.made = pacer{every: c.cfg.SendEvery, copies: 3, changed: now}, 0, 0, 0
	clear(c.frames)
	clear(c.own)
	h := hello{[]byte(c.cfg.Token), c.secret, c.cfg.Spectator, uint64(c.cfg.SendEvery - 1), definitionParts(c.def)}
	c.send(h.encode())
}

// Disconnect ends the connection without giving up the seat.
func (c *Client) Disconnect(cause error) {
	if c.phase != offline {
		c.link.Close()
		c.channel, c.phase, c.lost = channel{}, offline, cause
	}
}

// Leave gives up the seat, and ends the client with an error.
func (c *Client) Leave(cause error) {
	if c.phase != offline {
		c.bye(ended, wire.Message(cause))
	}
	c.channel, c.phase, c.err = channel{}, offline, cmp.Or(c.err, cause)
}

// Receive takes a message, which may be anything, and may keep it.
func (c *Client) Receive(now time.Duration, msg []byte) {
	if c.phase == offline {
		return
	}
	c.heard = max(c.heard, now)
	msg, err := c.assemble(msg, MaxSnapshot)
	if err == nil && msg != nil {
		err = c.handle(now, msg)
	}
	if err != nil {
		c.Leave(err)
	}
}

func (c *Client) handle(now time.Duration, msg []byte) (err error) {
	switch kind, r := read(msg); {
	case kind == kindFrames || kind == kindTimedFrames:
		err = c.takeFrames(now, &r, kind == kindTimedFrames)
	case kind == kindBye:
		c.takeBye(reason(r.Uint(1)), r.Text())
	case kind == kindWelcome && c.phase == greeting:
		var w welcome
		if w, err = r.welcome(c.def); err == nil {
			c.welcome, c.phase = w, loading
		}
	case kind == kindState && c.phase == loading:
		return c.load(r.rest())
	case kind == kindTrace && c.phase == tracing:
		err = c.takeTrace(&r)
	default:
		err = fmt.Errorf("unexpected kind %d", kind)
	}
	if err != nil {
		return fmt.Errorf("malformed message from the server: %w", err)
	}
	return nil
}

func (c *Client) takeBye(why reason, text string) {
	err := fmt.Errorf("the server says: %s", text)
	if why == ended {
		err = ErrEnded
	}
	following := c.phase == playing
	c.Disconnect(err)
	switch {
	case why == dropped:
	case following:
		c.final = err
	default:
		c.err = err
	}
}

// Done reports whether the client will never want another connection.
func (c *Client) Done() bool { return c.err != nil || c.final != nil }

func (c *Client) takeFrames(now time.Duration, r *reader, timed bool) error {
	var sent, held, arrival time.Duration
	if timed {
		age := uint16(now.Milliseconds()) - uint16(r.Uint(2))
		sent = now.Truncate(time.Millisecond) - time.Duration(age)*time.Millisecond
		held, arrival = time.Duration(r.uvarint(1<<30))*time.Millisecond, time.Duration(r.varint())*time.Millisecond
	}
	first := r.tick()
	if timed && r.Err == nil {
		c.pacer.arrival.add(due(c.def, first) + arrival - sent)
		c.pacer.rtt.add(max(now-sent-held, 0))
	}
	following := c.phase == playing || c.phase == tracing
	var ro roster
	for tick := first; len(r.Rest) > 0; tick++ {
		wanted := tick > c.have && c.frames.at(tick) == nil && tick+historyLen(c.def) > c.newest
		f := ro.read(r, c.def, wanted)
		if !wanted || r.Err != nil {
			continue
		}
		if following && tick > c.confirmed+historyLen(c.def) {
			c.Disconnect(fmt.Errorf("more than %d s behind the match", historySeconds))
			return nil
		}
		f.tick, c.newest = tick, max(c.newest, tick)
		c.frames.put(f)
	}
	if following {
		// A hole that later copies can no longer fill needs a repair.
		if c.extend(); c.newest > c.have+uint64(c.pacer.copies*c.pacer.every) {
			c.pacer.trouble(now)
		}
	}
	return r.Err
}

func (c *Client) extend() {
	for c.frames.at(c.have+1) != nil {
		c.have++
	}
}

// load replaces the state with a snapshot from the server.
func (c *Client) load(state []byte) (err error) {
	in := c.in
	if in == nil {
		if in, err = c.declare(state); err != nil {
			return err
		}
	}
	if err := compareParts(c.parts, instanceParts(in)); err != nil {
		return err
	}
	if err := in.Load(bytes.NewReader(state)); err != nil {
		return fmt.Errorf("the server's snapshot: %w", err)
	}
	if c.ring != nil {
		c.ring.Release()
	}
	tick := in.Core.Tick
	c.in, c.ring, c.phase = in, snapshot.NewRing(in.World, c.cfg.Window+int(c.hashEvery)+2), playing
	c.ring.Take()
	c.confirmed, c.agreed, c.base, c.have, c.newest, c.failed = tick, tick, tick, tick, max(c.newest, tick), false
	c.extend()
	c.Stats.Loads++
	if c.cfg.OnLoad != nil {
		c.cfg.OnLoad()
	}
	return nil
}

// declare makes an empty instance with a snapshot's parameters.
func (c *Client) declare(state []byte) (*sim.Instance, error) {
	r, err := image.NewReader(bytes.NewReader(state))
	if err != nil {
		return nil, fmt.Errorf("the server's snapshot: %w", err)
	}
	params, err := c.def.SavedParams(&r.Header)
	if err != nil {
		return nil, fmt.Errorf("the server's snapshot: %w", err)
	}
	return c.def.Empty(params, r.Seed, c.cfg.Options)
}

// Advance sends the inputs and runs the ticks that are due. It asks input for each
// of the player's inputs, encoded. Its error is that of Err.
func (c *Client) Advance(now time.Duration, input func() ([]byte, error)) error {
	switch {
	case c.err != nil:
	case c.final != nil:
		if c.simulate(now, c.have); c.confirmed == c.have || c.failed {
			c.err = c.final
		}
	case c.phase == offline:
	case now-c.heard > Timeout:
		c.Disconnect(fmt.Errorf("nothing heard from the server for %v", Timeout))
	case c.phase != greeting:
		c.play(now, input)
	}
	return c.err
}

func (c *Client) play(now time.Duration, input func() ([]byte, error)) {
	tick := due(c.def, 1)
	c.pacer.advance(now, tick, c.cfg.Delay, c.cfg.Window)
	made := c.made
	if c.pacer.set && c.player >= 0 && c.in != nil {
		if err := c.makeInputs(now, input); err != nil {
			c.Leave(err)
			return
		}
	}
	c.unsent += int(min(c.made-made, maxInputs))
	if every := c.pacer.every; c.unsent >= every || now-c.reported >= min(time.Duration(2*every)*tick, 100*time.Millisecond) {
		c.sendReport(now)
	}
	if c.pump(); c.phase != playing {
		return
	}
	target, fraction := c.have, 1.0
	if c.pacer.set {
		target, fraction = tickAt(now+c.pacer.show, c.def.Rate)
	}
	if c.simulate(now, target); c.in.Core.Tick != target {
		fraction = 1
	}
	c.Alpha = fraction
}

func (c *Client) makeInputs(now time.Duration, input func() ([]byte, error)) error {
	last, _ := tickAt(now+c.pacer.send, c.def.Rate)
	first := c.made + 1
	if c.made == 0 || last > c.made+maxInputs { // the ticks in between have gone by
		first = max(last, 1)
	}
	for tick := first; tick <= last; tick++ {
		value, err := input()
		if err != nil {
			return err
		}
		if len(value) > MaxInput {
			return fmt.Errorf("an input takes %d bytes; the limit is %d", len(value), MaxInput)
		}
		c.own[tick%uint64(len(c.own))], c.made = timedInput{tick, value}, tick
	}
	return nil
}

// sendReport sends the new inputs, after as many earlier ones as could still be in time.
func (c *Client) sendReport(now time.Duration) {
	m := &c.report
	m.stamp, m.copies, m.ack, m.missing, m.inputs = uint16(now.Milliseconds()), c.pacer.copies, c.have, 0, m.inputs[:0]
	if c.phase != loading {
		for tick := c.newest; tick > c.have && m.missing == 0; tick-- {
			if c.frames.at(tick) == nil {
				m.missing = tick - c.have
			}
		}
	}
	tick := due(c.def, 1)
	count := uint64(min(c.unsent+int(c.pacer.margin(tick)/tick)-(c.pacer.every-1), maxInputs))
	for m.first = c.made + 1; c.made+1-m.first < count; m.first-- {
		if _, ok := c.ownInput(m.first - 1); !ok {
			break
		}
	}
	for t := m.first; t <= c.made; t++ {
		value, _ := c.ownInput(t)
		m.inputs = append(m.inputs, value)
	}
	c.link.SendDatagram(m.encode())
	c.reported, c.unsent = now, 0
}
