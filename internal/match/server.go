package match

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"slices"
	"time"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/sim"
	"example.com/reprise/internal/tape"
	"example.com/reprise/internal/wire"
	"example.com/reprise/snapshot"
)

const (
	// maxCatchUp is the most lateness that a server makes up for.
	maxCatchUp = 250 * time.Millisecond
	// maxStrangers bounds the connections that have yet to say hello.
	maxStrangers = 64
	// keptSeconds is how far back a desync can be traced.
	keptSeconds = 12
)

// ServerConfig configures a Server. The functions may be nil.
type ServerConfig struct {
	Token      string
	Bots       int
	Spectators int           // 0 means 32, and less than 0 none
	HashEvery  int           // 0 means 30
	Grace      time.Duration // 0 means 10 s
	Replay     io.Writer
	Secrets    io.Reader // of unguessable bytes

	OnTick   func(tick uint64, hash ecs.Hash)
	OnNote   func(player int, text string) // player is -1 for anyone else
	OnDesync func(*Desync)
}

// A Server confirms ticks on time, whatever its clients do.
type Server struct {
	cfg   ServerConfig
	in    *sim.Instance
	def   *sim.Definition
	tape  *tape.Writer
	parts []part
	zero  []byte // the zero input

	seats   []seat
	peers   []*Peer
	frames  history
	kept    *snapshot.Ring // a checkpoint a second, to trace from
	first   uint64         // the tick at which the match began
	started bool
	origin  time.Duration // when the match's clock read 0
	ending  bool
	over    bool

	nextSnapshot, nextTrace, nextRefusal time.Duration
	report                               report
	buf                                  []byte
}

// NewServer returns the server of a match that goes on from the state of in.
func NewServer(in *sim.Instance, cfg ServerConfig) (*Server, error) {
	def := in.Def
	cfg.Spectators, cfg.HashEvery = max(cmp.Or(cfg.Spectators, 32), 0), cmp.Or(cfg.HashEvery, 30)
	cfg.Grace = cmp.Or(cfg.Grace, 10*time.Second)
	if err := cmp.Or(Check(def), in.Core.Ready(),
		within("the token's length", len(cfg.Token), 0, MaxToken),
		within("the number of bots", cfg.Bots, 0, seatCount(def)),
		within("the number of spectators", cfg.Spectators, 0, MaxSpectators),
		within("the hash interval", cfg.HashEvery, 1, MaxHashEvery),
	); err != nil {
		return nil, err
	}
	if cfg.Bots > 0 && in.Bot == nil {
		return nil, fmt.Errorf("%s has no bot; give it one with Setup.Bot", def.Name)
	}
	s := &Server{
		cfg: cfg, in: in, def: def, parts: instanceParts(in), zero: make([]byte, def.Input.Schema.MinSize()),
		seats: make([]seat, seatCount(def)), frames: make(history, historyLen(def)),
		kept: snapshot.NewRing(in.World, keptSeconds), first: in.Core.Tick,
	}
	s.kept.Take()
	if cfg.Replay != nil {
		var err error
		if s.tape, err = tape.NewWriter(cfg.Replay, in, 0); err != nil {
			return nil, err
		}
	}
	return s, nil
}

// Until returns how long after now the next tick is due.
func (s *Server) Until(now time.Duration) time.Duration {
	if !s.started {
		return 0
	}
	return max(s.origin+due(s.def, s.in.Core.Tick+1)-now, 0)
}

// Spectators returns the most that may watch.
func (s *Server) Spectators() int { return s.cfg.Spectators }

// Over reports whether the match has ended.
func (s *Server) Over() bool { return s.over }

// Advance runs the ticks that are due, and sends what there is to send. An error
// has ended the match.
func (s *Server) Advance(now time.Duration) error {
	if s.over {
		return nil
	}
	if !s.started {
		s.started, s.origin = true, now-due(s.def, s.in.Core.Tick)
	}
	s.origin += max(now-s.origin-due(s.def, s.in.Core.Tick+1)-maxCatchUp, 0)
	for !s.ending && s.Until(now) == 0 {
		if err := s.step(now); err != nil {
			return errors.Join(err, s.end(refused, "the match failed on the server: "+wire.Message(err)))
		}
	}
	if s.ending {
		return s.Close()
	}
	for _, p := range s.peers {
		if !p.gone {
			s.tend(now, p)
		}
	}
	s.sendSnapshots(now)
	s.peers = slices.DeleteFunc(s.peers, func(p *Peer) bool { return p.gone })
	return nil
}

func (s *Server) step(now time.Duration) error {
	tick := s.in.Core.Tick + 1
	inputs, err := s.gather(now, tick)
	if err != nil {
		return err
	}
	if s.tape != nil {
		err = s.tape.Step(inputs)
	} else {
		err = s.in.Step(inputs)
	}
	if err != nil {
		return err
	}
	hash := s.in.World.Hash()
	s.frames.put(frame{tick, inputs, hash, tick%uint64(s.cfg.HashEvery) == 0})
	if tick%uint64(s.def.Rate) == 0 {
		s.kept.Take()
	}
	if s.cfg.OnTick != nil {
		s.cfg.OnTick(tick, hash)
	}
	return nil
}

// End makes the present tick the last, and Advance close the match. OnTick may call it.
func (s *Server) End() { s.ending = true }

// Close ends the match, after sending each client the ticks that it lacks, and
// completes the replay.
func (s *Server) Close() error { return s.end(ended, "the match is over") }

func (s *Server) end(why reason, text string) error {
	if s.over {
		return nil
	}
	s.over = true
	last := s.in.Core.Tick
	if s.frames.at(last) == nil && last > s.first {
		last-- // it failed
	}
	for _, p := range s.peers {
		if p.gone {
			continue
		}
		for next := p.ack + 1; p.fed && next <= last && s.frames.at(next) != nil && p.link.Queued() < MaxQueue; {
			var msg []byte
			msg, next = s.frames.append([]byte{kindFrames}, next, last, MaxMessage)
			p.link.Send(msg)
		}
		p.gone = true
		p.bye(why, text)
		s.settle(p)
	}
	s.kept.Release()
	if s.tape == nil {
		return nil
	}
	return s.tape.Close()
}

func (s *Server) note(player int, format string, args ...any) {
	if s.cfg.OnNote != nil {
		s.cfg.OnNote(player, fmt.Sprintf(format, args...))
	}
}
