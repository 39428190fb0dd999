package quic

import (
	"crypto/ed25519"
	"crypto/rand"
	"crypto/tls"
	"crypto/x509"
	"net"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestWithoutAPinTheCertificateMustNameTheHost(t *testing.T) {
	public, private, err := ed25519.GenerateKey(nil)
	require.NoError(t, err)
	template := &x509.Certificate{DNSNames: []string{"localhost"}, NotAfter: time.Now().Add(time.Hour)}
	der, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	require.NoError(t, err)
	cert, err := x509.ParseCertificate(der)
	require.NoError(t, err)
	trust := DialOptions{TLS: &tls.Config{RootCAs: x509.NewCertPool()}}
	trust.TLS.RootCAs.AddCert(cert)

	l, err := Listen("", ListenOptions{TLS: &tls.Config{Certificates: []tls.Certificate{{Certificate: [][]byte{der}, PrivateKey: private}}}})
	require.NoError(t, err)
	defer l.Close()
	_, port, err := net.SplitHostPort(l.Addr().String())
	require.NoError(t, err)

	conn, err := Dialer("localhost:"+port, trust)(t.Context())
	require.NoError(t, err)
	require.NoError(t, conn.Close())
	for addr, want := range map[string]string{
		"127.0.0.1:" + port: "cannot validate certificate for 127.0.0.1",
		"127.0.0.1":         "missing port",
		"127.0.0.1:65536":   "invalid port",
	} {
		_, err = Dialer(addr, trust)(t.Context())
		assert.ErrorContains(t, err, want)
	}
}

func TestAFullListenerRefusesUntilAConnectionEnds(t *testing.T) {
	l, err := Listen("", ListenOptions{})
	require.NoError(t, err)
	defer l.Close()
	l.open.Store(maxConns - 1)
	dial := Dialer(l.Addr().String(), DialOptions{Pin: l.Pin()})
	last, err := dial(t.Context())
	require.NoError(t, err)
	_, err = dial(t.Context())
	assert.ErrorContains(t, err, "CONNECTION_REFUSED")

	require.NoError(t, last.Close())
	require.Eventually(t, func() bool { return l.open.Load() < maxConns }, time.Minute, time.Millisecond)
	next, err := dial(t.Context())
	require.NoError(t, err)
	require.NoError(t, next.Close())
}
