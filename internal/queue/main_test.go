//go:build unix

package queue_test

import (
	"net"
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/sweeptest/program"
)

func TestMain(m *testing.M) {
	program.Intercept()
	m.Run()
}

// A natsServer listens on loopback, and keeps its port and its files across restarts.
type natsServer struct {
	*server.Server
	tb      testing.TB
	options server.Options
	url     string
}

func startServer(tb testing.TB, changes ...func(*server.Options)) *natsServer {
	s := &natsServer{tb: tb, options: server.Options{
		Host: "127.0.0.1", Port: server.RANDOM_PORT, JetStream: true, StoreDir: tb.TempDir(), NoSigs: true, NoLog: true,
	}}
	for _, change := range changes {
		change(&s.options)
	}
	s.start()
	s.options.Port, s.url = s.Addr().(*net.TCPAddr).Port, "nats://"+s.Addr().String()
	tb.Cleanup(s.stop)
	return s
}

func (s *natsServer) start() {
	var err error
	s.Server, err = server.NewServer(s.options.Clone())
	require.NoError(s.tb, err)
	s.Start()
	require.True(s.tb, s.ReadyForConnections(program.Patience))
}

func (s *natsServer) stop() {
	s.Shutdown()
	s.WaitForShutdown()
}

func (s *natsServer) streams() int { return s.GlobalAccount().JetStreamUsage().Streams }

// setUp returns a machine, a server, and the flag that joins them.
func setUp(t *testing.T) (m program.Machine, s *natsServer, nats string) {
	s = startServer(t)
	return program.New(t), s, " --nats " + s.url
}
