//go:build unix

package queue_test

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"encoding/pem"
	"net"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nkeys"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/sweeptest/program"
)

// selfSigned writes cert.pem and key.pem, and returns a server's configuration
// that presents that certificate and demands it back.
func selfSigned(t *testing.T, m program.Machine) *tls.Config {
	public, private, err := ed25519.GenerateKey(rand.Reader)
	require.NoError(t, err)
	template := &x509.Certificate{NotAfter: time.Now().Add(time.Hour), IPAddresses: []net.IP{net.IPv4(127, 0, 0, 1)}}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	key, err := x509.MarshalPKCS8PrivateKey(private)
	require.NoError(t, err)
	m.Write("cert.pem", string(pem.EncodeToMemory(&pem.Block{Type: "CERTIFICATE", Bytes: cert})))
	m.Write("key.pem", string(pem.EncodeToMemory(&pem.Block{Type: "PRIVATE KEY", Bytes: key})))
	pool := x509.NewCertPool()
	require.True(t, pool.AppendCertsFromPEM([]byte(m.Read("cert.pem"))))
	return &tls.Config{
		Certificates: []tls.Certificate{{Certificate: [][]byte{cert}, PrivateKey: private}},
		ClientCAs:    pool, ClientAuth: tls.RequireAndVerifyClientCert,
	}
}

func TestCredentialsByFlagAndByVariable(t *testing.T) {
	m := program.New(t)
	config := selfSigned(t, m)
	user, err := nkeys.CreateUser()
	require.NoError(t, err)
	seed, err := user.Seed()
	require.NoError(t, err)
	m.Write("user.nk", string(seed))
	public, err := user.PublicKey()
	require.NoError(t, err)
	for _, c := range []struct {
		server     func(*server.Options)
		flags, env string
	}{
		{func(o *server.Options) { o.Username, o.Password = "me", "secret" }, "--user me --password secret", "NATS_USER=me NATS_PASSWORD=secret"},
		{func(o *server.Options) { o.Authorization = "secret" }, "--user secret", "NATS_USER=secret"},
		{func(o *server.Options) { o.Nkeys = []*server.NkeyUser{{Nkey: public}} }, "--nkey user.nk", "NATS_NKEY=user.nk"},
		{
			func(o *server.Options) { o.TLSConfig, o.TLSVerify, o.TLSTimeout = config, true, 30 },
			"--tlsca cert.pem --tlscert cert.pem --tlskey key.pem", "NATS_CA=cert.pem NATS_CERT=cert.pem NATS_KEY=key.pem",
		},
	} {
		s := startServer(t, c.server)
		wrong := strings.Replace(s.url, "//", "//me:guess@", 1)
		assert.NotContains(t, m.Run(2, "worker --nats "+wrong).Says("cannot connect").Stderr.String(), "guess")
		worker := m.With(strings.Fields(c.env)...).Start("worker --nats " + s.url)
		m.Run(0, "sweep --nats "+s.url+" "+c.flags)
		worker.Crash()
	}
	assert.NotContains(t, m.With("NATS_PASSWORD=secret").Run(0, "worker --help").Stdout.String(), "secret")
}
