package match

import (
	"bytes"
	"encoding/binary"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/rng"
	"example.com/reprise/schedule"
)

// wide returns a definition with input I, whose bots send random bytes if I is an array.
func wide[I any](declare func(*reprise.Setup[reprise.None, I])) *reprise.Definition[reprise.None, I] {
	return &reprise.Definition[reprise.None, I]{
		Name: "tally", Rate: rate, Players: MaxPlayers,
		Declare: func(s *reprise.Setup[reprise.None, I]) error {
			s.Bot(func(_ int, r *rng.Rand) (in I) {
				if b, ok := any(&in).(*[MaxInput]byte); ok {
					le.PutUint64(b[:], r.Uint64())
				}
				return in
			})
			if declare != nil {
				declare(s)
			}
			return nil
		},
	}
}

func TestTheHandshakeSaysWhatDiffers(t *testing.T) {
	type definition = reprise.Definition[reprise.None, uint32]
	type setup = reprise.Setup[reprise.None, uint32]
	changed := func(change func(*definition)) reprise.Sim {
		def := game(nil)
		change(def)
		return def
	}
	more := func(declare func(*setup)) reprise.Sim {
		return changed(func(d *definition) {
			d.Declare = func(s *setup) error { defer declare(s); return game(nil).Declare(s) }
		})
	}
	for want, def := range map[string]reprise.Sim{
		"the definition differs: the server has tally, and the client other":   changed(func(d *definition) { d.Name = "other" }),
		"the definition's version differs: the server has 0, and the client 2": changed(func(d *definition) { d.Version = 2 }),
		"the tick rate differs": changed(func(d *definition) { d.Rate = 30 }),
		"the input type differs: the server has uint32, and the client int32": wide[int32](nil),
		`component "tally" differs`:                    wide(func(s *setup) { ecs.Register[struct{ Sum uint64 }](s, "tally") }),
		`component "extra" is on the client`:           more(func(s *setup) { ecs.Register[int8](s, "extra") }),
		"system number 3 is on the client (more), but": more(func(s *setup) { s.System("more").Run(func(*schedule.Tick) {}) }),
	} {
		tb := newTable(t, game(nil), 1, ServerConfig{})
		u := tb.add(def, lan, 1, ClientConfig{})
		tb.run(20)
		assert.ErrorContains(t, u.Err(), want)
		assert.NotEmpty(t, tb.notes)
		assert.False(t, tb.server.seats[0].held(), want)
	}
}

func TestAdmission(t *testing.T) {
	def := game(nil)
	def.Players = 1
	tb := newTable(t, def, 1, ServerConfig{Token: "open", Spectators: 1})
	for _, c := range []struct {
		cfg  ClientConfig
		want string
	}{
		{ClientConfig{}, "token is wrong"},
		{ClientConfig{Token: "opens", Spectator: true}, "token is wrong"},
		{ClientConfig{Token: "open"}, ""},
		{ClientConfig{Token: "open"}, "full"},
		{ClientConfig{Token: "open", Spectator: true}, ""},
		{ClientConfig{Token: "open", Spectator: true}, "room for 1 spectators"},
	} {
		u := tb.add(def, lan, 1, c.cfg)
		if tb.run(20); c.want == "" {
			assert.True(t, u.Playing())
		} else {
			assert.ErrorContains(t, u.Err(), c.want)
		}
	}
}

func TestLimitsAreRefusedAtSetUp(t *testing.T) {
	fast, none := game(nil), game(nil)
	fast.Rate, none.Players = MaxRate+1, 0
	assert.ErrorContains(t, Check(untyped(t, fast)), "at most 240")
	assert.ErrorContains(t, Check(untyped(t, none)), "no players")
	assert.ErrorContains(t, Check(untyped(t, wide[[MaxInput + 1]byte](nil))), "the limit is 64")
	_, err := NewClient(untyped(t, game(nil)), ClientConfig{Window: MaxWindow + 1})
	assert.ErrorContains(t, err, "the window must be from 0 to 128")
	_, err = NewClient(untyped(t, game(nil)), ClientConfig{SendEvery: MaxSendEvery + 1})
	assert.ErrorContains(t, err, "the send interval must be from 1 to 4")
	_, r := read((&hello{skip: MaxSendEvery}).encode())
	_, err = r.hello()
	assert.ErrorContains(t, err, "malformed hello")
}

func TestABadClientIsDroppedAlone(t *testing.T) {
	type input struct {
		Fire bool
		Say  string
	}
	def := wide[input](nil)
	d := untyped(t, def)
	hi, ok := greet(d, false), make([]byte, d.Input.Schema.MinSize())
	inputs := func(values ...[]byte) []byte { return (&report{copies: 1, first: 40, inputs: values}).encode() }
	long := append(le.AppendUint32([]byte{0}, 100), make([]byte, 100)...)
	future := bytes.Clone(hi)
	future[1+len(magic)] = 9
	flood := [][]byte{hi}
	for range 5000 {
		flood = append(flood, inputs())
	}
	for want, msgs := range map[string][][]byte{
		"not a Reprise client":               {{kindHello, 1, 2}},
		"the server has 1, and the client 9": {future},
		"malformed hello":                    {hi[:len(hi)-1]},
		"unexpected message of kind 1":       {hi, hi},
		"unexpected message of kind 8":       {hi, {kindFrames, 1, 0}},
		"has 0 bytes":                        {hi, {}},
		"has 16385 bytes":                    {hi, make([]byte, MaxMessage+1)},
		"in parts passes its limit":          {hi, {kindPart, 1}},
		"does not decode":                    {hi, inputs(append([]byte{2}, ok[1:]...))},
		"does not decode within 64 bytes":    {hi, inputs(long)},
		"left over":                          {hi, inputs(append(ok, 0))},
		"it has 17 inputs":                   {hi, inputs(make([][]byte, maxInputs+1)...)},
		"has not happened":                   {hi, (&report{copies: 1, ack: 1000}).encode()},
		"a spectator sent inputs":            {greet(d, true), inputs(ok)},
		"more than 1000 messages a second":   flood,
		"nothing heard for 5s":               {inputs()},
		"unexpected message of kind 10":      {hi, {kindMismatch, 0, 1}},
		"unexpected message of kind 12":      {hi, {kindFinding}},
	} {
		tb := newTable(t, def, 1, ServerConfig{})
		u := tb.add(def, lan, 1, ClientConfig{})
		u.input = func() ([]byte, error) { return ok, nil }
		tb.run(30)
		link := &recorder{}
		p := tb.server.Connect(tb.now, link)
		for _, msg := range msgs {
			tb.server.Receive(tb.now, p, msg)
		}
		tb.run(6 * rate)
		assert.Contains(t, link.farewell(), want)
		assert.True(t, u.Playing() && u.Stats.Loads == 1 && tb.err == nil, want)
		_, relayed := tb.inputOf(1, 40)
		assert.False(t, relayed, want)
	}
}

func TestIdleConnectionsCannotKeepPlayersOut(t *testing.T) {
	def := game(nil)
	tb := newTable(t, def, 1, ServerConfig{})
	links := make([]recorder, 200)
	for i := range links {
		tb.server.Connect(0, &links[i])
	}
	u := tb.add(def, lan, 1, ClientConfig{})
	tb.run(20)
	assert.True(t, u.Playing())
	assert.Len(t, tb.server.peers, maxStrangers)
	assert.Contains(t, links[0].farewell(), "too many connections")
	assert.Len(t, tb.notes, 2, "one refusal is logged, and the join")
}

// heavy has 2 MB of state that does not compress.
func heavy() reprise.Sim {
	return wide(func(s *reprise.Setup[reprise.None, uint32]) {
		ecs.Register[[32]uint64](s, "noise")
		s.Populate(func(r *rng.Rand) {
			for range 8000 {
				var noise [32]uint64
				for i := range noise {
					noise[i] = r.Uint64()
				}
				s.Spawn(noise)
			}
		})
	})
}

func TestASlowReaderHasABoundedQueueAndIsDropped(t *testing.T) {
	def := heavy()
	tb := newTable(t, def, 1, ServerConfig{})
	u := tb.add(def, lan, 1, ClientConfig{})
	link := &recorder{}
	p := tb.server.Connect(0, link)
	tb.server.Receive(0, p, greet(tb.server.def, false))
	for range historySeconds + 1 {
		tb.server.Receive(tb.now, p, (&report{copies: 1}).encode())
		tb.run(rate)
	}
	assert.InDelta(t, MaxQueue, link.queued, MaxMessage)
	assert.Contains(t, link.farewell(), "behind the match")
	assert.Greater(t, u.compared, historySeconds*rate, "the other's snapshot came in parts")
}

// conversation returns what each side sent in a short match with a desync.
func conversation(t testing.TB) (fromClient, fromServer [][]byte) {
	tb := newTable(t, game(nil), 1, ServerConfig{Bots: 1, HashEvery: 4})
	c, err := NewClient(untyped(t, game(func(tick uint64, v *tally) { v.Sum += uint32(bit(tick == 10)) })), ClientConfig{Window: 4})
	require.NoError(t, err)
	up, down := &recorder{}, &recorder{}
	p := tb.server.Connect(0, down)
	c.Connect(0, up)
	for range 20 {
		for _, msg := range append(up.sent, up.datagrams...) {
			tb.server.Receive(tb.now, p, msg)
			fromClient = append(fromClient, msg)
		}
		tb.run(1)
		*up = recorder{}
		for _, msg := range append(down.sent, down.datagrams...) {
			c.Receive(tb.now, msg)
			fromServer = append(fromServer, msg)
		}
		*down = recorder{}
		require.NoError(t, c.Advance(tb.now, func() ([]byte, error) { return []byte{1, 2, 3, 4}, nil }))
	}
	require.Len(t, tb.desyncs, 1)
	return fromClient, fromServer
}

// fuzz plays msgs with one replaced, so that every phase meets every message.
func fuzz(f *testing.F, msgs [][]byte, play func(t *testing.T, msgs [][]byte)) {
	for i, msg := range msgs {
		f.Add(uint8(i), msg)
	}
	f.Fuzz(func(t *testing.T, at uint8, msg []byte) {
		changed := append([][]byte(nil), msgs...)
		changed[int(at)%len(msgs)] = msg
		play(t, changed)
	})
}

func FuzzServer(f *testing.F) {
	msgs, _ := conversation(f)
	fuzz(f, msgs, func(t *testing.T, msgs [][]byte) {
		tb := newTable(t, game(nil), 1, ServerConfig{Bots: 1, HashEvery: 4})
		link := &recorder{}
		p := tb.server.Connect(0, link)
		for _, msg := range msgs {
			tb.server.Receive(tb.now, p, msg)
			tb.run(1)
		}
		require.NoError(t, tb.err)
		require.NoError(t, tb.server.Close())
		for _, msg := range link.datagrams {
			require.LessOrEqual(t, len(msg), MaxDatagram)
		}
	})
}

func FuzzClient(f *testing.F) {
	_, msgs := conversation(f)
	def := untyped(f, game(func(tick uint64, v *tally) { v.Sum += uint32(bit(tick == 10)) }))
	fuzz(f, msgs, func(t *testing.T, msgs [][]byte) {
		c, err := NewClient(def, ClientConfig{Window: 4})
		require.NoError(t, err)
		c.Connect(0, &recorder{})
		for i, msg := range msgs {
			now := time.Duration(i) * time.Second / rate
			c.Receive(now, msg)
			_ = c.Advance(now, func() ([]byte, error) { return make([]byte, 4), nil })
			if in := c.Instance(); in != nil && c.Playing() {
				require.LessOrEqual(t, in.Core.Tick, c.Confirmed()+4)
			}
		}
	})
}

// The bytes are worked out from docs/protocol.md.
func TestGoldenWireFormat(t *testing.T) {
	a, b := []byte{1, 0, 0, 0}, []byte{2, 0, 0, 0}
	assert.Equal(t, []byte{7, 0x34, 0x12, 3<<3 | 1, 0xac, 2, 0, 0xb1, 2, 0b10, 1, 0, 0, 0, 2, 0, 0, 0},
		(&report{stamp: 0x1234, copies: 2, ack: 300, first: 305, inputs: [][]byte{a, a, b}}).encode())

	h := make(history, 4)
	h.put(frame{tick: 5, inputs: []sim.Input{{Player: 0, Value: a}, {Player: 2, Joined: true, Value: b}}})
	h.put(frame{tick: 6, inputs: []sim.Input{{Player: 0, Value: b}, {Player: 2, Value: b}}})
	msg, _ := h.append(nil, 5, 6, MaxDatagram)
	assert.Equal(t, []byte{5, 0b101_011, 0b101, 0b100, 0, 1, 0, 0, 0, 2, 0, 0, 0, 0b001_000, 2, 0, 0, 0}, msg)

	for _, v := range []int64{0, -1, 63, -64, 1 << 30, -1 << 30} {
		var r reader
		r.Rest = binary.AppendVarint(nil, v)
		assert.Equal(t, v, r.varint())
	}
}
