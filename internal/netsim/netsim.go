// Package netsim is a simulated network for tests. All of its behaviour follows
// from one seed, and its time moves only when told to.
package netsim

import (
	"slices"
	"sort"
	"time"

	"example.com/reprise/rng"
)

// Conditions describe a path.
type Conditions struct {
	RTT       time.Duration
	Jitter    time.Duration // each packet is early or late by up to this, which reorders them
	Loss      float64       // each way
	Duplicate float64
}

// A Path is one client's way to the server. Its connections share its outages.
type Path struct {
	Conditions
	rand    rng.Rand
	now     time.Duration
	healsAt time.Duration
}

// NewPath returns a path at time 0.
func NewPath(c Conditions, r rng.Rand) *Path { return &Path{Conditions: c, rand: r} }

// SetTime moves the path's clock.
func (p *Path) SetTime(now time.Duration) { p.now = now }

// Partition loses everything that is sent from now, for a while.
func (p *Path) Partition(d time.Duration) { p.healsAt = max(p.healsAt, p.now+d) }

// Partitioned reports whether a partition lasts still.
func (p *Path) Partitioned() bool { return p.now < p.healsAt }

// Connect returns the two directions of a new connection.
func (p *Path) Connect() (up, down *Pipe) { return &Pipe{path: p}, &Pipe{path: p} }

func (p *Path) delay() time.Duration {
	return max(p.RTT/2-p.Jitter+time.Duration(p.rand.Int64N(int64(2*p.Jitter)+1)), 0)
}

type packet struct {
	at  time.Duration
	msg []byte // nil for the end of the connection
}

// A Pipe is one direction of a connection. It is a match.Link.
type Pipe struct {
	// Bytes and Datagrams count what has been sent, lost or not.
	Bytes, Datagrams int

	path    *Path
	packets []packet // by time of arrival
	stream  time.Duration
	closed  bool
}

func (p *Pipe) add(at time.Duration, msg []byte) {
	i := sort.Search(len(p.packets), func(i int) bool { return p.packets[i].at > at })
	p.packets = slices.Insert(p.packets, i, packet{at, msg})
}

// Send delivers a message in order. Each loss costs it a retransmission, and
// holds up those behind it.
func (p *Pipe) Send(msg []byte) {
	if p.closed {
		return
	}
	path := p.path
	at := max(path.now, path.healsAt)
	for path.rand.Chance(path.Loss) {
		at += path.RTT + 2*path.Jitter
	}
	p.stream = max(p.stream, at+path.delay())
	p.Bytes += len(msg)
	p.add(p.stream, msg)
}

// SendDatagram delivers a message any number of times, usually once.
func (p *Pipe) SendDatagram(msg []byte) {
	path := p.path
	p.Bytes += len(msg)
	if p.Datagrams++; p.closed || path.Partitioned() || path.rand.Chance(path.Loss) {
		return
	}
	p.add(path.now+path.delay(), msg)
	if path.rand.Chance(path.Duplicate) {
		p.add(path.now+path.delay(), msg)
	}
}

// Queued is 0, as the path has no limit on bandwidth.
func (p *Pipe) Queued() int { return 0 }

// Close ends the connection after the messages that were sent in order.
func (p *Pipe) Close() {
	p.Send(nil)
	p.closed = true
}

// Deliver passes on what has arrived, with the time at which it did, and reports
// whether the connection is still open.
func (p *Pipe) Deliver(to func(at time.Duration, msg []byte)) (open bool) {
	n := 0
	for ; n < len(p.packets) && p.packets[n].at <= p.path.now && p.packets[n].msg != nil; n++ {
		to(p.packets[n].at, p.packets[n].msg)
	}
	p.packets = slices.Delete(p.packets, 0, n)
	return len(p.packets) == 0 || p.packets[0].at > p.path.now
}
