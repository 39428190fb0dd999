// Package live runs the state machines of package match on real connections and
// the wall clock, for any definition. Package netplay adds the types.
package live

import (
	"net"
	"sync"
	"sync/atomic"
	"time"

	"example.com/reprise/internal/match"
)

// Conn is netplay.Conn.
type Conn interface {
	Send(msg []byte) error
	SendDatagram(msg []byte) error
	Receive() ([]byte, error)
	Close() error
}

// linger is how long a closing link waits for the other side to read its last words.
const linger = time.Second

type arrival struct {
	at  time.Time
	msg []byte
	err error // ends the link
}

// A link is a match.Link on a Conn. No method but run blocks, so one stuck
// connection holds up nobody.
type link struct {
	conn      Conn
	inbox     chan arrival // when full, the sender has to wait
	datagrams chan []byte  // when full, they are lost
	wake      chan struct{}
	closing   chan struct{}
	shut      func()

	sent, received int // touched only by the state machine's goroutine

	mu     sync.Mutex
	queue  [][]byte
	queued atomic.Int64
}

func newLink(conn Conn, inbox int) *link {
	l := &link{
		conn: conn, inbox: make(chan arrival, inbox), datagrams: make(chan []byte, 64),
		wake: make(chan struct{}, 1), closing: make(chan struct{}),
	}
	l.shut = sync.OnceFunc(func() { close(l.closing) })
	return l
}

func (l *link) Send(msg []byte) {
	l.sent += len(msg)
	l.queued.Add(int64(len(msg)))
	l.mu.Lock()
	l.queue = append(l.queue, msg)
	l.mu.Unlock()
	select {
	case l.wake <- struct{}{}:
	default:
	}
}

func (l *link) SendDatagram(msg []byte) {
	select {
	case l.datagrams <- msg:
		l.sent += len(msg)
	default:
	}
}

func (l *link) Queued() int { return int(l.queued.Load()) }
func (l *link) Close()      { l.shut() }

// drain passes on what had arrived when it was called, and returns the error
// that ended the connection, if one has.
func (l *link) drain(to func(at time.Time, msg []byte)) error {
	for range len(l.inbox) {
		a := <-l.inbox
		if a.err != nil {
			return a.err
		}
		l.received += len(a.msg)
		to(a.at, a.msg)
	}
	return nil
}

// run moves messages until the link has been closed.
func (l *link) run() {
	var talking, all sync.WaitGroup
	talking.Go(l.read)
	talking.Go(l.write)
	all.Go(l.writeDatagrams)
	<-l.closing
	quiet := make(chan struct{})
	all.Go(func() { talking.Wait(); close(quiet) })
	select {
	case <-quiet:
	case <-time.After(linger):
	}
	l.conn.Close()
	all.Wait()
}

func (l *link) read() {
	for {
		msg, err := l.conn.Receive()
		select {
		case l.inbox <- arrival{time.Now(), msg, err}:
		case <-l.closing:
		}
		if err != nil || match.IsLast(msg) {
			return
		}
	}
}

// write leaves a failure for read to find, after what the other side said last.
func (l *link) write() {
	for last := false; !last; {
		select {
		case <-l.wake:
		case <-l.closing:
			last = true
		}
		l.mu.Lock()
		queue := l.queue
		l.queue = nil
		l.mu.Unlock()
		for _, msg := range queue {
			if l.conn.Send(msg) != nil {
				return
			}
			l.queued.Add(-int64(len(msg)))
		}
	}
}

func (l *link) writeDatagrams() {
	for {
		select {
		case msg := <-l.datagrams:
			_ = l.conn.SendDatagram(msg) // it counts as lost
		case <-l.closing:
			return
		}
	}
}

// A pipe is one end of a connection within the process.
type pipe struct {
	in, out chan []byte
	closed  chan struct{}
	shut    func()
}

func newPipe() (a, b *pipe) {
	up, down, closed := make(chan []byte), make(chan []byte), make(chan struct{})
	shut := sync.OnceFunc(func() { close(closed) })
	return &pipe{up, down, closed, shut}, &pipe{down, up, closed, shut}
}

func (p *pipe) Send(msg []byte) error {
	select {
	case p.out <- msg:
		return nil
	case <-p.closed:
		return net.ErrClosed
	}
}

func (p *pipe) SendDatagram(msg []byte) error { return p.Send(msg) }

func (p *pipe) Receive() ([]byte, error) {
	select {
	case msg := <-p.in:
		return msg, nil
	case <-p.closed:
		return nil, net.ErrClosed
	}
}

func (p *pipe) Close() error { p.shut(); return nil }
