// Package autoplay makes inputs for tests: the bot's if the definition has one,
// and else random ones. Both are the same on every target.
package autoplay

import (
	"encoding/binary"
	"math"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/rng"
)

// A Player plays every player of one instance, from tick 0.
type Player struct {
	in      *sim.Instance
	present []bool
	held    [][]byte
}

// New returns the Player of in.
func New(in *sim.Instance) *Player {
	return &Player{in: in, present: make([]bool, in.Def.Players), held: make([][]byte, in.Def.Players)}
}

// Next returns the inputs of the instance's next tick. Call it once per tick.
// Golden hashes depend on what it draws, so that must never change.
func (p *Player) Next() ([]sim.Input, error) {
	if p.in.Bot != nil {
		return p.in.BotInputs()
	}
	var inputs []sim.Input
	tick := p.in.Core.Tick + 1
	for player, present := range p.present {
		// The name cannot be a system's, as it holds a control character.
		r := rng.Stream(p.in.Core.Seed, "\x00autoplay", tick).Derive(uint64(player))
		if !present && tick > 1 && r.IntN(8) != 0 {
			continue
		}
		// People hold a key for a while, and some code runs only when they do.
		if !present || r.IntN(2) == 0 {
			p.held[player] = Value(nil, p.in.Def.Input.Schema, &r)
		}
		leaves := present && r.IntN(64) == 0
		inputs = append(inputs, sim.Input{Player: player, Joined: !present, Left: leaves, Value: p.held[player]})
		p.present[player] = !leaves
	}
	return inputs, nil
}

// Value appends the encoding of a random value of s. Numbers are mostly small,
// floats are finite, and integers fit 32 bits, as they may be Go's int.
func Value(dst []byte, s *codec.Schema, r *rng.Rand) []byte { return value(dst, s, r, 3) }

var le = binary.LittleEndian

// value leaves slices and collections empty below depth, so that a recursive type ends.
func value(b []byte, s *codec.Schema, r *rng.Rand, depth int) []byte {
	switch s.Kind {
	case codec.Bool:
		return append(b, byte(r.IntN(2)))
	case codec.Int8, codec.Int16, codec.Int32, codec.Int64, codec.Duration:
		return integer(b, s, uint64(number(r, min(8*s.MinSize(), 32))))
	case codec.Uint8, codec.Uint16, codec.Uint32, codec.Uint64:
		n := number(r, 32)
		return integer(b, s, uint64(max(n, -n)))
	case codec.Fixed16, codec.Fixed32, codec.Fixed64:
		return integer(b, s, uint64(int64(math.Ldexp(float(r), min(s.Frac, 52)))))
	case codec.Float32:
		return le.AppendUint32(b, math.Float32bits(float32(float(r))))
	case codec.Float64:
		return le.AppendUint64(b, math.Float64bits(float(r)))
	case codec.Complex64:
		return le.AppendUint32(le.AppendUint32(b, math.Float32bits(float32(float(r)))), math.Float32bits(float32(float(r))))
	case codec.Complex128:
		return le.AppendUint64(le.AppendUint64(b, math.Float64bits(float(r))), math.Float64bits(float(r)))
	case codec.Entity:
		if generation := r.IntN(3); generation > 0 {
			return le.AppendUint32(le.AppendUint32(b, uint32(r.IntN(16))), uint32(generation))
		}
		return le.AppendUint64(b, 0)
	case codec.String:
		n := r.IntN(5)
		b = le.AppendUint32(b, uint32(n))
		for range n {
			b = append(b, byte('a'+r.IntN(26)))
		}
	case codec.Array:
		for range s.Len {
			b = value(b, s.Elem, r, depth)
		}
	case codec.Struct:
		for _, f := range s.Fields {
			b = value(b, f.Schema, r, depth)
		}
	case codec.Slice:
		n := r.IntN(max(depth, 0) + 2) // the length plus 1, or 0 for nil
		b = le.AppendUint32(b, uint32(n))
		for range n - 1 {
			b = value(b, s.Elem, r, depth-1)
		}
	case codec.Set, codec.Map:
		if depth <= 0 || r.IntN(2) == 0 {
			return le.AppendUint32(b, 0)
		}
		// One key is never repeated or out of order.
		if b = value(le.AppendUint32(b, 1), s.Key, r, depth-1); s.Kind == codec.Map {
			b = value(b, s.Elem, r, depth-1)
		}
	}
	return b
}

func integer(b []byte, s *codec.Schema, n uint64) []byte {
	return le.AppendUint64(b, n)[:len(b)+s.MinSize()]
}

// number returns a signed integer of at most that many bits.
func number(r *rng.Rand, bits int) int64 {
	switch r.IntN(4) {
	case 0:
		return int64(r.Uint64()) >> (64 - bits)
	case 1:
		return int64(r.IntN(33) - 16)
	}
	return int64(r.IntN(3) - 1)
}

func float(r *rng.Rand) float64 {
	switch r.IntN(4) {
	case 0:
		return float64(r.IntN(3) - 1)
	case 1:
		return r.Float64Range(-100, 100)
	}
	return r.Float64Range(-1, 1)
}
