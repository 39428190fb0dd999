package match

import (
	"crypto/sha256"
	"crypto/subtle"
	"encoding/binary"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/zeebo/xxh3"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/wire"
)

// A Secret lets a player take its seat again. The zero value is none.
type Secret = [16]byte

// A part is one thing that both sides must declare alike.
type part struct {
	name   string
	digest uint64
	text   string // for the message alone
}

func schemaPart(name string, s *codec.Schema) part {
	b, _ := s.AppendBinary(nil) // cannot fail for a whole type's schema
	return textPart(name, xxh3.Hash(b), s.String())
}

func textPart(name string, digest uint64, text string) part {
	return part{name, digest, text[:min(len(text), 400)]}
}

func plainPart(name string, value any) part {
	text := fmt.Sprint(value)
	return textPart(name, xxh3.HashString(text), text)
}

// definitionParts are known before there is an instance.
func definitionParts(def *sim.Definition) []part {
	return []part{
		plainPart("the definition", def.Name), plainPart("the definition's version", def.Version),
		plainPart("the tick rate", def.Rate), plainPart("the number of players", def.Players),
		schemaPart("the input type", def.Input.Schema), schemaPart("the parameter type", def.Params.Schema),
	}
}

// instanceParts may depend on the parameters, which only the server knows.
func instanceParts(in *sim.Instance) (parts []part) {
	for _, s := range in.Core.Sections {
		parts = append(parts, schemaPart(s.String(), s.Type.Schema))
	}
	for i, t := range in.Schedule.Costs() {
		parts = append(parts, plainPart(fmt.Sprintf("system number %d", i+1), t.System))
	}
	return parts
}

func appendParts(b []byte, parts []part) []byte {
	b = binary.AppendUvarint(b, uint64(len(parts)))
	for _, p := range parts {
		b = wire.AppendText(le.AppendUint64(wire.AppendText(b, p.name), p.digest), p.text)
	}
	return b
}

func (r *reader) parts() (parts []part) {
	for n := r.uvarint(1 << 14); n > 0 && r.Err == nil; n-- {
		parts = append(parts, part{r.Text(), r.Uint(8), r.Text()})
	}
	return parts
}

// compareParts names the first thing that the two sides declare differently.
func compareParts(server, client []part) error {
	find := func(parts []part, name string) int {
		return slices.IndexFunc(parts, func(p part) bool { return p.name == name })
	}
	for _, p := range server {
		switch i := find(client, p.name); {
		case i < 0:
			return fmt.Errorf("%s is on the server (%s), but not on the client", p.name, p.text)
		case client[i].digest != p.digest:
			return fmt.Errorf("%s differs: the server has %s, and the client %s", p.name, p.text, client[i].text)
		}
	}
	for _, p := range client {
		if find(server, p.name) < 0 {
			return fmt.Errorf("%s is on the client (%s), but not on the server", p.name, p.text)
		}
	}
	return nil
}

type hello struct {
	token     []byte
	secret    Secret
	spectator bool
	skip      uint64 // the ticks without a datagram, between two with one
	parts     []part
}

func (h *hello) encode() []byte {
	b := le.AppendUint16(append([]byte{kindHello}, magic...), Version)
	b = append(wire.AppendBytes(b, h.token), h.secret[:]...)
	return appendParts(append(b, byte(h.skip)<<1|bit(h.spectator)), h.parts)
}

func bit(b bool) byte {
	if b {
		return 1
	}
	return 0
}

func (r *reader) hello() (*hello, error) {
	if len(r.Rest) < len(magic)+2 || string(r.Rest[:len(magic)]) != magic {
		return nil, errors.New("this is not a Reprise client")
	}
	r.Rest = r.Rest[len(magic):]
	if v := r.Uint(2); v != Version {
		return nil, fmt.Errorf("the protocol version differs: the server has %d, and the client %d", Version, v)
	}
	h := &hello{token: r.Bytes(), secret: r.Hash()}
	wishes := r.uvarint(2*MaxSendEvery - 1)
	h.spectator, h.skip, h.parts = wishes&1 != 0, wishes>>1, r.parts()
	if err := r.End(); err != nil {
		return nil, fmt.Errorf("malformed hello: %w", err)
	}
	return h, nil
}

// same takes a time that says nothing of the content or length of either.
func same(a, b []byte) bool {
	x, y := sha256.Sum256(a), sha256.Sum256(b)
	return subtle.ConstantTimeCompare(x[:], y[:]) == 1
}

type welcome struct {
	player    int // -1 for a spectator
	secret    Secret
	hashEvery uint64
	parts     []part
}

func (w *welcome) encode() []byte {
	b := append([]byte{kindWelcome, byte(w.player + 1)}, w.secret[:]...)
	return appendParts(binary.AppendUvarint(b, w.hashEvery), w.parts)
}

func (r *reader) welcome(def *sim.Definition) (welcome, error) {
	w := welcome{int(r.uvarint(uint64(seatCount(def)))) - 1, r.Hash(), r.uvarint(MaxHashEvery), r.parts()}
	if w.hashEvery == 0 {
		r.Fail(errors.New("the hash interval is 0"))
	}
	return w, r.End()
}

// varint reads a signed number of milliseconds.
func (r *reader) varint() int64 {
	v := r.uvarint(math.MaxUint32)
	return int64(v>>1) ^ -int64(v&1)
}
