// Package match is the network protocol, which docs/protocol.md specifies, as two
// state machines. They do no I/O and read no clock: the time and the bytes arrive
// as arguments, and bytes leave through a Link. Times are durations since any
// moment of the caller's choice. Nothing here is safe for concurrent use.
package match

import (
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"example.com/reprise/clock"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/wire"
)

// Version is the version of the protocol.
const Version = 1

const magic = "RPNET"

// The limits. docs/protocol.md lists them.
const (
	MaxPlayers    = 16
	MaxSpectators = 1024
	MaxRate       = 240 // ticks per second
	MaxInput      = 64  // bytes, encoded
	MaxWindow     = 128 // ticks, and the same for the input delay
	MaxHashEvery  = 256
	MaxSendEvery  = 4
	MaxToken      = 256
	MaxDatagram   = 1100 // fits in one QUIC packet on any path
	MaxMessage    = 16 << 10
	MaxSnapshot   = 64 << 20
	MaxTrace      = 8 << 20
	// MaxQueue is the backlog of a link above which no more is given to it.
	MaxQueue = 256 << 10
	// Timeout ends a connection that is silent, or has not said hello.
	Timeout = 5 * time.Second

	historySeconds = 30
	maxCopies      = 8
	maxInputs      = 16 // in one datagram: 16 × (MaxInput+1) fits
)

// A message's first byte. The numbers of hello and bye, and the start of each,
// are the same in every version, so that a refusal can always be read.
const (
	kindHello byte = iota + 1
	kindBye
	kindWelcome
	kindPart
	kindLastPart
	kindState
	kindInputs
	kindFrames
	kindTimedFrames
	kindMismatch
	kindTrace
	kindFinding
)

// A Link is the sending side of a connection. It may keep a message, which
// nobody changes afterwards, and must not call back into the state machine.
type Link interface {
	// Send delivers a message, in order.
	Send(msg []byte)
	// SendDatagram may lose, repeat or reorder a message.
	SendDatagram(msg []byte)
	// Queued returns the bytes that Send has taken and not yet passed on.
	Queued() int
	// Close ends the connection after what has been sent.
	Close()
}

var le = binary.LittleEndian

// A reader takes the fields of a message that may hold anything.
type reader struct{ wire.Reader }

func read(msg []byte) (kind byte, r reader) {
	r.Rest = msg
	return byte(r.Uint(1)), r
}

func (r *reader) uvarint(limit uint64) uint64 {
	v, n := binary.Uvarint(r.Rest)
	switch {
	case n <= 0:
		r.Fail(errors.New("a number is cut off or too long"))
	case v > limit:
		r.Fail(fmt.Errorf("a number is %d, above its limit of %d", v, limit))
	default:
		r.Rest = r.Rest[n:]
		return v
	}
	return 0
}

// tick leaves room for sums of ticks and counts.
func (r *reader) tick() uint64 { return r.uvarint(1 << 62) }

func (r *reader) rest() []byte {
	b := r.Rest
	r.Rest = nil
	return b
}

// input takes one encoded input.
func (r *reader) input(def *sim.Definition) []byte {
	value, _, err := def.Input.Schema.Split(r.Rest[:min(len(r.Rest), MaxInput)])
	if err != nil {
		r.Fail(fmt.Errorf("an input does not decode within %d bytes: %w", MaxInput, err))
		return nil
	}
	r.Rest = r.Rest[len(value):]
	return value
}

// A channel carries reliable messages of any size over a link, a little at a
// time, so that a reader that is slow holds up a bounded queue.
type channel struct {
	link    Link
	waiting [][]byte
	split   bool // waiting[0] is the rest of a message
	partial []byte
}

func (c *channel) send(msg []byte) {
	c.waiting = append(c.waiting, msg)
	c.pump()
}

func (c *channel) pump() {
	for len(c.waiting) > 0 && c.link.Queued() < MaxQueue {
		msg := c.waiting[0]
		switch {
		case len(msg) >= MaxMessage:
			c.link.Send(append([]byte{kindPart}, msg[:MaxMessage-1]...))
			c.waiting[0], c.split = msg[MaxMessage-1:], true
			continue
		case c.split:
			msg = append([]byte{kindLastPart}, msg...)
		}
		c.link.Send(msg)
		c.waiting[0] = nil
		c.waiting, c.split = c.waiting[1:], false
	}
}

// assemble returns the whole message that msg is or completes, or nil.
func (c *channel) assemble(msg []byte, limit int) ([]byte, error) {
	switch {
	case len(msg) == 0 || len(msg) > MaxMessage:
		return nil, fmt.Errorf("a message has %d bytes, and must have from 1 to %d", len(msg), MaxMessage)
	case msg[0] != kindPart && msg[0] != kindLastPart:
		return msg, nil
	case len(c.partial)+len(msg)-1 > limit:
		return nil, fmt.Errorf("a message in parts passes its limit of %d bytes", limit)
	}
	c.partial = append(c.partial, msg[1:]...)
	if msg[0] == kindPart {
		return nil, nil
	}
	msg, c.partial = c.partial, nil
	return msg, nil
}

// A reason says what a bye means for the client.
type reason byte

const (
	refused reason = iota // trying again will not help
	dropped               // it may connect again
	ended                 // the match is over
)

// bye jumps the queue, and closes the link.
func (c *channel) bye(why reason, text string) {
	c.link.Send(wire.AppendText([]byte{kindBye, byte(why)}, text))
	c.link.Close()
	c.waiting, c.partial = nil, nil
}

// Check says why a definition cannot be played over a network, if it cannot.
func Check(def *sim.Definition) error {
	switch size := def.Input.Schema.MinSize(); {
	case def.Players == 0:
		return fmt.Errorf("%s has no players; set the definition's Players", def.Name)
	case def.Rate > MaxRate:
		return fmt.Errorf("%s has %d ticks per second; a match has at most %d", def.Name, def.Rate, MaxRate)
	case size > MaxInput:
		return fmt.Errorf("an input of %s takes %d bytes; the limit is %d", def.Name, size, MaxInput)
	}
	return nil
}

func seatCount(def *sim.Definition) int { return min(def.Players, MaxPlayers) }

func historyLen(def *sim.Definition) uint64 { return historySeconds * uint64(def.Rate) }

// due returns the time on the match's clock at which a tick is confirmed.
func due(def *sim.Definition, tick uint64) time.Duration {
	return clock.Time{Tick: tick, Rate: def.Rate}.Elapsed()
}

func within(name string, v, lo, hi int) error {
	if v < lo || v > hi {
		return fmt.Errorf("%s must be from %d to %d, not %d", name, lo, hi, v)
	}
	return nil
}

// IsLast reports whether msg is one after which its sender says nothing more.
func IsLast(msg []byte) bool { return len(msg) > 0 && msg[0] == kindBye }
