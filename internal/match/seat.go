package match

import (
	"bytes"
	"errors"
	"fmt"
	"io"
	"time"

	"example.com/reprise/internal/sim"
)

// A seat is one player's place. The simulation sees each stay in it as one
// Joined input, then an input every tick, and one Left.
type seat struct {
	secret  Secret // zero unless a client holds the seat
	peer    *Peer  // nil while that client is away
	expires time.Duration

	bot     bool
	present bool // the simulation has a player here
	leaving bool // which is not the holder, and goes in the next tick

	ahead  []timedInput // by tick, modulo the length
	latest timedInput   // the newest of those for ticks that have been confirmed
	heard  uint64       // the tick at which latest was set
}

type timedInput struct {
	tick  uint64
	value []byte
}

func (st *seat) held() bool { return st.secret != Secret{} }

func (st *seat) vacate() { *st = seat{present: st.present, leaving: st.present} }

// seatFor finds a client's seat: its own, else an empty one, else a bot's.
func (s *Server) seatFor(secret Secret) (player int, again bool, err error) {
	for i := range s.seats {
		if st := &s.seats[i]; st.held() && same(st.secret[:], secret[:]) {
			return i, true, nil
		}
	}
	for _, bots := range []bool{false, true} {
		for i := range s.seats {
			if st := &s.seats[i]; !st.held() && st.bot == bots {
				if _, err := io.ReadFull(s.cfg.Secrets, secret[:]); err != nil {
					return 0, false, fmt.Errorf("the server cannot make a secret: %w", err)
				}
				st.vacate()
				st.secret, st.ahead = secret, make([]timedInput, 2*s.def.Rate+MaxWindow)
				return i, false, nil
			}
		}
	}
	return 0, false, errors.New("the match is full")
}

// offer takes an input for a tick, now being the latest confirmed. One that is too
// late for its tick is still the best substitute.
func (st *seat) offer(now, tick uint64, value []byte) {
	size := uint64(len(st.ahead))
	switch slot := &st.ahead[tick%size]; {
	case tick <= now && tick > st.latest.tick:
		st.latest, st.heard = timedInput{tick, bytes.Clone(value)}, now
	case tick > now && tick <= now+size && slot.tick != tick:
		*slot = timedInput{tick, bytes.Clone(value)}
	}
}

// gather decides the inputs of a tick.
func (s *Server) gather(now time.Duration, tick uint64) ([]sim.Input, error) {
	bots := 0
	for i := range s.seats {
		st := &s.seats[i]
		if st.held() && st.peer == nil && now >= st.expires {
			st.vacate()
			s.note(i, "did not come back, and lost its seat")
		}
		bots += int(bit(st.bot))
	}
	for i := len(s.seats) - 1; i >= 0 && bots < s.cfg.Bots; i-- {
		if st := &s.seats[i]; !st.held() && !st.present && !st.bot {
			st.bot = true
			bots++
		}
	}
	inputs := make([]sim.Input, 0, len(s.seats))
	for i := range s.seats {
		st := &s.seats[i]
		in := sim.Input{Player: i, Joined: !st.present, Left: st.leaving, Value: s.zero}
		switch {
		case st.leaving:
		case st.bot:
			var err error
			if in.Value, err = s.in.BotInput(i); err != nil {
				return nil, err
			}
			if len(in.Value) > MaxInput {
				return nil, fmt.Errorf("tick %d: the bot's input takes %d bytes; the limit is %d", tick, len(in.Value), MaxInput)
			}
		case st.held():
			if slot := st.ahead[tick%uint64(len(st.ahead))]; slot.tick == tick {
				st.latest, st.heard = slot, tick
			}
			if st.latest.tick == 0 {
				continue // a player joins with its first input, when it has loaded
			}
			if tick-st.heard <= uint64(s.def.Rate+1)/2 {
				in.Value = st.latest.value
			}
		default:
			continue
		}
		st.present, st.leaving = !in.Left, false
		inputs = append(inputs, in)
	}
	return inputs, nil
}
