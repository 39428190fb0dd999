package match

import (
	"bytes"
	"encoding/binary"
	"errors"
	"fmt"
	"time"

	"example.com/reprise/snapshot"
)

const (
	// messageCost allows 1,000 messages a second, in bursts of up to messageBurst's worth.
	messageCost  = time.Millisecond
	messageBurst = 4 * time.Second
	// snapshotGap is the least time between two snapshots. Those who wait share one.
	snapshotGap = 100 * time.Millisecond
	refusalGap  = 100 * time.Millisecond
	// maxRepairs bounds the extra datagrams that one client gets in a tick.
	maxRepairs = 4
)

var errReplaced = errors.New("the player has connected again from elsewhere")

// A Peer is the server's side of one connection.
type Peer struct {
	channel
	player   int // -1 without a seat
	admitted bool
	gone     bool
	opened   time.Duration
	heard    time.Duration
	spent    time.Duration // when its allowance of messages is whole again

	wantsState time.Duration // from when, if waitsState is set
	waitsState bool
	fed        bool // it has been sent a snapshot, and so is sent frames

	ack, missing uint64
	sent, repair uint64 // the last frame sent, and the next to send again
	copies       int
	every        uint64 // ticks from one datagram to the next
	stamp        uint16
	stampAt      time.Duration
	stamped      bool

	traced *Desync // the desync whose finding it owes
	synced time.Duration
}

// Gone reports whether the server is done with the connection.
func (p *Peer) Gone() bool { return p.gone }

// Connect adds a connection.
func (s *Server) Connect(now time.Duration, link Link) *Peer {
	p := &Peer{channel: channel{link: link}, player: -1, opened: now, heard: now, spent: now, copies: 2}
	if s.over {
		p.gone = true
		p.bye(refused, "the match is over")
		return p
	}
	// The oldest makes way, so that idle connections cannot keep players out.
	if n, oldest := s.count(func(p *Peer) bool { return !p.admitted }); n >= maxStrangers {
		s.drop(now, oldest, dropped, errors.New("too many connections are waiting to say hello"))
	}
	s.peers = append(s.peers, p)
	return p
}

func (s *Server) count(match func(*Peer) bool) (n int, first *Peer) {
	for _, p := range s.peers {
		if !p.gone && match(p) {
			if n++; n == 1 {
				first = p
			}
		}
	}
	return n, first
}

// Disconnect says that a connection has ended. A player's seat is kept for a while.
func (s *Server) Disconnect(now time.Duration, p *Peer, cause error) {
	s.drop(now, p, dropped, cause)
}

func (s *Server) drop(now time.Duration, p *Peer, why reason, cause error) {
	if p.gone {
		return
	}
	p.gone = true
	p.bye(why, cause.Error())
	s.settle(p)
	if p.player >= 0 {
		st := &s.seats[p.player]
		if st.peer, st.expires = nil, now+s.cfg.Grace; why != dropped {
			st.vacate()
		}
	}
	if p.admitted {
		s.note(p.player, "disconnected: %v", cause)
	} else if now >= s.nextRefusal { // anyone can cause these, so they must not fill a log
		s.nextRefusal = now + refusalGap
		s.note(-1, "refused: %v", cause)
	}
}

// Receive takes a message, which may be anything, and may keep it.
func (s *Server) Receive(now time.Duration, p *Peer, msg []byte) {
	if p.gone {
		return
	}
	if p.spent = max(p.spent, now) + messageCost; p.spent-now > messageBurst {
		s.drop(now, p, refused, errors.New("more than 1000 messages a second"))
		return
	}
	limit := 0
	if p.traced != nil {
		limit = MaxTrace + MaxMessage
	}
	msg, err := p.assemble(msg, limit)
	if err == nil && msg != nil {
		err = s.handle(now, p, msg)
	}
	if err != nil {
		s.drop(now, p, refused, err)
	}
}

func (s *Server) handle(now time.Duration, p *Peer, msg []byte) (err error) {
	switch kind, r := read(msg); {
	case kind == kindHello && !p.admitted:
		return s.admit(now, p, &r)
	case kind == kindInputs && p.admitted:
		err = s.takeReport(now, p, &r)
	case kind == kindInputs: // a datagram can overtake the hello
	case kind == kindBye && p.admitted:
		_, text := r.Uint(1), r.Text()
		s.drop(now, p, ended, fmt.Errorf("it says %q", text))
	case kind == kindMismatch && p.fed && !p.waitsState:
		err = s.takeMismatch(now, p, &r)
	case kind == kindFinding && p.traced != nil:
		err = s.takeFinding(p, &r)
	default:
		return fmt.Errorf("unexpected message of kind %d", kind)
	}
	if err != nil {
		return fmt.Errorf("malformed message: %w", err)
	}
	return nil
}

func (s *Server) admit(now time.Duration, p *Peer, r *reader) error {
	h, err := r.hello()
	if err != nil {
		return err
	}
	if !same(h.token, []byte(s.cfg.Token)) {
		return errors.New("the join token is wrong")
	}
	if err := compareParts(definitionParts(s.def), h.parts); err != nil {
		return err
	}
	w := welcome{player: -1, hashEvery: uint64(s.cfg.HashEvery), parts: s.parts}
	did := "is watching"
	if h.spectator {
		if n, _ := s.count(func(p *Peer) bool { return p.admitted && p.player < 0 }); n >= s.cfg.Spectators {
			return fmt.Errorf("the match has room for %d spectators, and no more", s.cfg.Spectators)
		}
	} else {
		var again bool
		if w.player, again, err = s.seatFor(h.secret); err != nil {
			return err
		}
		st := &s.seats[w.player]
		if old := st.peer; old != nil {
			if old.opened > p.opened { // this hello was held up, and must not undo a later one
				return errReplaced
			}
			old.gone = true
			old.bye(refused, errReplaced.Error())
			s.settle(old)
		}
		if st.peer, w.secret, did = p, st.secret, "joined"; again {
			did = "reconnected"
		}
	}
	p.player, p.admitted, p.heard, p.waitsState, p.wantsState = w.player, true, now, true, now
	p.every = h.skip + 1
	p.send(w.encode())
	s.note(p.player, "%s", did)
	return nil
}

func (s *Server) takeReport(now time.Duration, p *Peer, r *reader) error {
	m, tick := &s.report, s.in.Core.Tick
	if err := m.read(r, s.def); err != nil {
		return err
	}
	switch {
	case m.ack+m.missing > tick:
		return fmt.Errorf("it speaks of tick %d, which has not happened", m.ack+m.missing)
	case p.player < 0 && len(m.inputs) > 0:
		return errors.New("a spectator sent inputs")
	}
	p.heard, p.stamp, p.stampAt, p.stamped = now, m.stamp, now, true
	if m.ack >= p.ack {
		p.ack, p.missing, p.copies = m.ack, m.missing, m.copies
	}
	for i, value := range m.inputs {
		s.seats[p.player].offer(tick, m.first+uint64(i), value)
	}
	return nil
}

// tend sends a peer what is new, or drops it.
func (s *Server) tend(now time.Duration, p *Peer) {
	tick := s.in.Core.Tick
	switch {
	case now-p.heard > Timeout:
		s.drop(now, p, dropped, fmt.Errorf("nothing heard for %v", Timeout))
		return
	case p.fed && tick-p.ack >= historyLen(s.def):
		s.drop(now, p, dropped, fmt.Errorf("more than %d s behind the match", historySeconds))
		return
	}
	if p.pump(); !p.fed || tick < p.sent+p.every {
		return
	}
	// If the copies do not fit in one datagram they take several, up to a point;
	// the client asks for whatever that leaves out.
	from := max(p.ack+1, p.sent+1-min(uint64(p.copies-1)*p.every, p.sent))
	for i := 0; from <= tick && i < 4*maxRepairs; i++ {
		from = s.sendFrames(now, p, from, tick)
	}
	p.sent = tick
	last := p.ack + p.missing
	if p.repair <= p.ack || p.repair > last {
		p.repair = p.ack + 1
	}
	for i := 0; p.repair <= last && i < maxRepairs; i++ {
		p.repair = s.sendFrames(now, p, p.repair, last)
	}
}

func (s *Server) sendFrames(now time.Duration, p *Peer, first, last uint64) (next uint64) {
	b := append(s.buf[:0], kindFrames)
	if p.stamped {
		const most = 1 << 30
		b[0], p.stamped = kindTimedFrames, false
		held, arrival := (now - p.stampAt).Milliseconds(), (p.stampAt - s.origin - due(s.def, first)).Milliseconds()
		b = binary.AppendUvarint(le.AppendUint16(b, p.stamp), uint64(min(max(held, 0), most)))
		b = binary.AppendVarint(b, min(max(arrival, -most), most))
	}
	s.buf, next = s.frames.append(b, first, last, MaxDatagram)
	p.link.SendDatagram(bytes.Clone(s.buf))
	return next
}

// sendSnapshots sends the present state to all who wait for it. One that has not
// read what it was sent before waits longer, so that it holds one snapshot at most.
func (s *Server) sendSnapshots(now time.Duration) {
	if now < s.nextSnapshot {
		return
	}
	var msg []byte
	var err error
	for _, p := range s.peers {
		if p.gone || !p.waitsState || now < p.wantsState || len(p.waiting) > 0 {
			continue
		}
		if msg == nil {
			buf := bytes.NewBuffer([]byte{kindState})
			// A small state is not worth the start-up of the compressor.
			err = snapshot.Write(buf, s.in.World, snapshot.Options{Compress: s.stateSize() > 64<<10})
			if msg, s.nextSnapshot = buf.Bytes(), now+snapshotGap; len(msg) > MaxSnapshot {
				err = fmt.Errorf("the match's state takes %d bytes; the limit is %d", len(msg), MaxSnapshot)
			}
		}
		if err != nil {
			s.drop(now, p, refused, err)
			continue
		}
		tick := s.in.Core.Tick
		p.waitsState, p.fed, p.synced, p.ack, p.sent, p.missing = false, true, now, tick, tick, 0
		p.send(msg)
	}
}

func (s *Server) stateSize() int64 {
	size := s.in.Core.Bytes()
	for _, section := range s.in.Core.Sections {
		_, _, n := section.Usage()
		size += n
	}
	return size
}
