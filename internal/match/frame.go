package match

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"slices"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
)

// A frame is a confirmed tick. Frames share inputs, so none is ever changed.
type frame struct {
	tick   uint64
	inputs []sim.Input // in player order
	hash   ecs.Hash
	hashed bool // the hash goes to clients
}

// The low bits of a frame's head; a bit per player with a new value follows.
const (
	hasRoster = 1 << iota
	hasMoves
	hasHash
	headBits = iota
)

func sameInputs(a, b []sim.Input) bool {
	return slices.EqualFunc(a, b, func(x, y sim.Input) bool {
		return x.Player == y.Player && x.Joined == y.Joined && x.Left == y.Left && bytes.Equal(x.Value, y.Value)
	})
}

// A roster is what a frame is coded against: the one before it in the message.
type roster struct {
	present uint64
	values  [MaxPlayers][]byte
}

func (ro *roster) append(b []byte, f *frame) []byte {
	var present, joined, left, changed uint64
	for _, in := range f.inputs {
		mask := uint64(1) << in.Player
		present |= mask
		joined |= mask * uint64(bit(in.Joined))
		left |= mask * uint64(bit(in.Left))
		if ro.present&mask == 0 || !bytes.Equal(ro.values[in.Player], in.Value) {
			changed |= mask
			ro.values[in.Player] = in.Value
		}
	}
	head := bit(present != ro.present)*hasRoster | bit(joined|left != 0)*hasMoves | bit(f.hashed)*hasHash
	b = binary.AppendUvarint(b, changed<<headBits|uint64(head))
	if head&hasRoster != 0 {
		b = binary.AppendUvarint(b, present)
	}
	if head&hasMoves != 0 {
		b = binary.AppendUvarint(binary.AppendUvarint(b, joined), left)
	}
	if f.hashed {
		b = append(b, f.hash[:]...)
	}
	for _, in := range f.inputs {
		if changed>>in.Player&1 != 0 {
			b = append(b, in.Value...)
		}
	}
	ro.present = present
	return b
}

// read takes one frame. It builds the inputs only if they are wanted, as most
// frames arrive several times.
func (ro *roster) read(r *reader, def *sim.Definition, wanted bool) (f frame) {
	seats := seatCount(def)
	all := uint64(1)<<seats - 1
	head := r.uvarint(all<<headBits | (1<<headBits - 1))
	present, changed := ro.present, head>>headBits
	var joined, left uint64
	if head&hasRoster != 0 {
		present = r.uvarint(all)
	}
	if head&hasMoves != 0 {
		joined, left = r.uvarint(all), r.uvarint(all)
	}
	if f.hashed = head&hasHash != 0; f.hashed {
		f.hash = r.Hash()
	}
	if (changed|joined|left)&^present != 0 || present&^ro.present&^changed != 0 {
		r.Fail(errors.New("a frame's players and values do not match"))
	}
	ro.present = present
	var inputs [MaxPlayers]sim.Input
	n := 0
	for p := 0; p < seats && r.Err == nil; p++ {
		if changed>>p&1 != 0 {
			ro.values[p] = r.input(def)
		}
		if wanted && present>>p&1 != 0 {
			inputs[n] = sim.Input{Player: p, Joined: joined>>p&1 != 0, Left: left>>p&1 != 0, Value: ro.values[p]}
			n++
		}
	}
	if n > 0 {
		f.inputs = append(f.inputs, inputs[:n]...)
	}
	return f
}

// A history holds frames by tick, each in place of one that is its length older.
type history []frame

func (h history) put(f frame) { h[f.tick%uint64(len(h))] = f }

// at returns the frame of a tick, or nil.
func (h history) at(tick uint64) *frame {
	if f := &h[tick%uint64(len(h))]; f.tick == tick && tick != 0 {
		return f
	}
	return nil
}

// append adds the frames from first to last, or as many as leave b within limit
// but at least one, and returns the tick after the last that it added.
func (h history) append(b []byte, first, last uint64, limit int) ([]byte, uint64) {
	b = binary.AppendUvarint(b, first)
	var ro roster
	for tick := first; tick <= last; tick++ {
		size := len(b)
		if b = ro.append(b, h.at(tick)); len(b) > limit && tick > first {
			return b[:size], tick
		}
	}
	return b, last + 1
}

// A report is what a client sends each tick.
type report struct {
	stamp   uint16 // the client's clock, in milliseconds
	copies  int    // how many datagrams should carry each frame
	ack     uint64 // it has every frame up to this one
	missing uint64 // and lacks some of this many after it, while it has later ones
	first   uint64
	inputs  [][]byte // for the ticks from first on
}

func (m *report) encode() []byte {
	b := append(le.AppendUint16(append(make([]byte, 0, 48), kindInputs), m.stamp), byte(len(m.inputs)<<3|(m.copies-1)))
	b = binary.AppendUvarint(binary.AppendUvarint(b, m.ack), m.missing)
	if len(m.inputs) == 0 {
		return b
	}
	b = binary.AppendUvarint(b, m.first)
	var changed uint64
	for i := 1; i < len(m.inputs); i++ {
		changed |= uint64(bit(!bytes.Equal(m.inputs[i], m.inputs[i-1]))) << (i - 1)
	}
	b = append(binary.AppendUvarint(b, changed), m.inputs[0]...)
	for i, value := range m.inputs[1:] {
		if changed>>i&1 != 0 {
			b = append(b, value...)
		}
	}
	return b
}

// read fills m in, and reuses its memory.
func (m *report) read(r *reader, def *sim.Definition) error {
	m.stamp = uint16(r.Uint(2))
	counts := int(r.Uint(1))
	m.copies, m.ack, m.missing, m.inputs = counts&7+1, r.tick(), r.uvarint(historyLen(def)), m.inputs[:0]
	n := counts >> 3
	if n > maxInputs {
		return fmt.Errorf("it has %d inputs; the limit is %d", n, maxInputs)
	}
	if n > 0 {
		m.first = r.tick()
		changed := r.uvarint(1<<(n-1)-1)<<1 | 1
		var value []byte
		for i := range n {
			if changed>>i&1 != 0 {
				value = r.input(def)
			}
			m.inputs = append(m.inputs, value)
		}
	}
	return r.End()
}
