package live

import (
	"context"
	"crypto/rand"
	"slices"
	"sync"
	"time"

	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
)

// spareConns is how many connections a server takes beyond its players and
// spectators: those that are saying hello, or goodbye.
const spareConns = 256

// A Server is netplay.Server.
type Server struct {
	core   *match.Server
	epoch  time.Time
	guests []*guest
	limit  int

	mu      sync.Mutex
	arrived []*guest
	open    int
	closed  bool
	serving sync.WaitGroup
}

type guest struct {
	*link
	opened time.Time
	peer   *match.Peer
}

// NewServer returns a server whose clock starts with its first Update.
func NewServer(in *sim.Instance, cfg match.ServerConfig) (*Server, error) {
	cfg.Secrets = rand.Reader
	core, err := match.NewServer(in, cfg)
	if err != nil {
		return nil, err
	}
	return &Server{core: core, epoch: time.Now(), limit: match.MaxPlayers + core.Spectators() + spareConns}, nil
}

// Serve takes a connection, and returns when it has ended.
func (s *Server) Serve(conn Conn) {
	s.mu.Lock()
	if s.closed || s.open >= s.limit {
		s.mu.Unlock()
		conn.Close()
		return
	}
	g := &guest{link: newLink(conn, 64), opened: time.Now()}
	s.arrived = append(s.arrived, g)
	s.open++
	s.serving.Add(1)
	s.mu.Unlock()

	defer s.serving.Done()
	g.run()
	s.mu.Lock()
	s.open--
	s.mu.Unlock()
}

// Dial returns a connection to s within the process.
func (s *Server) Dial() Conn {
	near, far := newPipe()
	go s.Serve(far)
	return near
}

func (s *Server) admit() {
	s.mu.Lock()
	arrived := s.arrived
	s.arrived = nil
	s.mu.Unlock()
	for _, g := range arrived {
		g.peer = s.core.Connect(g.opened.Sub(s.epoch), g)
		s.guests = append(s.guests, g)
	}
}

// Update takes what has arrived and runs the ticks that are due.
func (s *Server) Update() error {
	s.admit()
	s.guests = slices.DeleteFunc(s.guests, func(g *guest) bool {
		err := g.drain(func(at time.Time, msg []byte) { s.core.Receive(at.Sub(s.epoch), g.peer, msg) })
		if err != nil {
			s.core.Disconnect(time.Since(s.epoch), g.peer, err)
		}
		return g.peer.Gone()
	})
	return s.core.Advance(time.Since(s.epoch))
}

// Run calls Update for each tick, until ctx is done or the match is over.
func (s *Server) Run(ctx context.Context) error {
	timer := time.NewTimer(0)
	defer timer.Stop()
	for !s.core.Over() {
		select {
		case <-ctx.Done():
			return nil
		case <-timer.C:
		}
		if err := s.Update(); err != nil {
			return err
		}
		timer.Reset(s.core.Until(time.Since(s.epoch)))
	}
	return nil
}

// End ends the match, and does not wait. OnTick may call it.
func (s *Server) End() { s.core.End() }

// Close ends the match, and waits for the connections to close.
func (s *Server) Close() error {
	s.mu.Lock()
	s.closed = true
	s.mu.Unlock()
	s.admit()
	err := s.core.Close()
	s.serving.Wait()
	return err
}
