// Package quic carries a netplay match over QUIC: inputs and ticks in datagrams, so
// that a lost packet holds up nothing, and the rest on one stream.
//
// It needs no set-up to be private. A [Listener] makes itself a certificate, and a
// client that is given the listener's pin accepts that one alone.
package quic

import (
	"cmp"
	"context"
	"crypto/ed25519"
	"crypto/rand"
	"crypto/sha256"
	"crypto/tls"
	"crypto/x509"
	"encoding/base64"
	"errors"
	"fmt"
	"net"
	"slices"
	"strconv"
	"sync/atomic"
	"time"

	"github.com/quic-go/quic-go"

	"example.com/reprise/netplay"
)

const (
	alpn = "reprise"
	// maxConns bounds the connections of a listener, handshakes included. Past
	// checkFrom, a client must first show that it owns its address.
	maxConns  = 2048
	checkFrom = 64
	patience  = 5 * time.Second
)

func config(streams int64) *quic.Config {
	return &quic.Config{
		EnableDatagrams: true, MaxIncomingStreams: streams, MaxIncomingUniStreams: -1,
		HandshakeIdleTimeout: patience, MaxIdleTimeout: 2 * patience,
	}
}

func withProtocol(c *tls.Config) *tls.Config {
	if c = c.Clone(); c == nil {
		c = &tls.Config{}
	}
	c.NextProtos = []string{alpn}
	return c
}

func pinOf(cert []byte) string {
	sum := sha256.Sum256(cert)
	return base64.RawURLEncoding.EncodeToString(sum[:])
}

// ListenOptions configure a [Listener].
type ListenOptions struct {
	// TLS holds the server's certificate. Nil means a new, self-signed one.
	TLS *tls.Config
}

// A Listener accepts connections on a UDP port.
type Listener struct {
	socket    net.PacketConn
	transport *quic.Transport
	listener  *quic.Listener
	pin       string
	open      atomic.Int32
}

// Listen opens a UDP address such as "0.0.0.0:4433". Without a host it listens on
// loopback, and without a port on any that is free.
func Listen(addr string, opts ListenOptions) (_ *Listener, err error) {
	l, certs := &Listener{}, withProtocol(opts.TLS)
	if opts.TLS == nil {
		if certs.Certificates, err = selfSigned(); err != nil {
			return nil, fmt.Errorf("quic: %w", err)
		}
	}
	if len(certs.Certificates) > 0 && len(certs.Certificates[0].Certificate) > 0 {
		l.pin = pinOf(certs.Certificates[0].Certificate[0])
	}
	if addr == "" || addr[0] == ':' {
		addr = "127.0.0.1:" + addr[min(len(addr), 1):]
	}
	if l.socket, err = net.ListenPacket("udp", addr); err != nil {
		return nil, fmt.Errorf("quic: %w", err)
	}
	l.transport = &quic.Transport{
		Conn: l.socket, ConnContext: l.count,
		VerifySourceAddress: func(net.Addr) bool { return l.open.Load() >= checkFrom },
	}
	cfg := config(1)
	cfg.InitialStreamReceiveWindow, cfg.MaxStreamReceiveWindow = 64<<10, 256<<10 // clients send little
	if l.listener, err = l.transport.Listen(certs, cfg); err != nil {
		return nil, errors.Join(fmt.Errorf("quic: %w", err), l.Close())
	}
	return l, nil
}

func (l *Listener) count(ctx context.Context, _ *quic.ClientInfo) (context.Context, error) {
	if l.open.Add(1) > maxConns {
		l.open.Add(-1)
		return nil, errors.New("too many connections")
	}
	context.AfterFunc(ctx, func() { l.open.Add(-1) })
	return ctx, nil
}

func selfSigned() ([]tls.Certificate, error) {
	public, private, err := ed25519.GenerateKey(nil)
	if err != nil {
		return nil, err
	}
	template := &x509.Certificate{NotBefore: time.Now().Add(-time.Hour), NotAfter: time.Now().AddDate(10, 0, 0)}
	cert, err := x509.CreateCertificate(rand.Reader, template, template, public, private)
	return []tls.Certificate{{Certificate: [][]byte{cert}, PrivateKey: private}}, err
}

// Addr returns the address that l listens on.
func (l *Listener) Addr() net.Addr { return l.socket.LocalAddr() }

// Pin returns what identifies l's certificate to a client: its SHA-256, in
// URL-safe base64. It is no secret, but must reach the client unchanged.
func (l *Listener) Pin() string { return l.pin }

// Serve passes each connection to serve, usually a [netplay.Server]'s Serve, in a
// goroutine of its own. It returns nil when l is closed.
func (l *Listener) Serve(serve func(netplay.Conn)) error {
	for {
		qc, err := l.listener.Accept(context.Background())
		if errors.Is(err, quic.ErrServerClosed) || errors.Is(err, quic.ErrTransportClosed) {
			return nil
		} else if err != nil {
			return fmt.Errorf("quic: %w", err)
		}
		go func() {
			ctx, cancel := context.WithTimeout(qc.Context(), patience)
			defer cancel()
			if stream, err := qc.AcceptStream(ctx); err == nil {
				serve(newConn(qc, stream))
			} else {
				_ = qc.CloseWithError(0, "no stream")
			}
		}()
	}
}

// Close ends every connection at once: close the match's server first.
func (l *Listener) Close() error { return errors.Join(l.transport.Close(), l.socket.Close()) }

// DialOptions configure a [Dialer].
type DialOptions struct {
	// Pin is the listener's. Without one, the certificate must be valid for the
	// host's name.
	Pin string
	// TLS may name the authorities to trust, in place of the system's.
	TLS *tls.Config
}

// Dialer returns the dialer for a host and port.
func Dialer(addr string, opts DialOptions) netplay.Dialer {
	certs := withProtocol(opts.TLS)
	if opts.Pin != "" {
		certs.InsecureSkipVerify = true // the pin takes the place of the chain and the name
		certs.VerifyConnection = func(s tls.ConnectionState) error {
			if len(s.PeerCertificates) == 0 || pinOf(s.PeerCertificates[0].Raw) != opts.Pin {
				return errors.New("the server's certificate is not the pinned one")
			}
			return nil
		}
	}
	return func(ctx context.Context) (netplay.Conn, error) {
		qc, err := dial(ctx, addr, certs)
		if err != nil {
			return nil, fmt.Errorf("quic: %w", err)
		}
		stream, err := qc.OpenStream()
		if err != nil {
			return nil, errors.Join(fmt.Errorf("quic: %w", err), qc.CloseWithError(0, ""))
		}
		return newConn(qc, stream), nil
	}
}

// dial looks the host up itself. Given a name, DialAddr does so without ctx, and
// leaves its socket open if that fails.
func dial(ctx context.Context, addr string, certs *tls.Config) (*quic.Conn, error) {
	host, service, err := net.SplitHostPort(addr)
	if err != nil {
		return nil, err
	}
	port, err := net.DefaultResolver.LookupPort(ctx, "udp", service)
	if err != nil {
		return nil, err
	}
	host = cmp.Or(host, "127.0.0.1")
	ips, err := net.DefaultResolver.LookupIPAddr(ctx, host)
	if err != nil {
		return nil, err
	}
	// Like package net, prefer IPv4: UDP cannot tell quickly that an address is dead.
	ip := ips[max(0, slices.IndexFunc(ips, func(ip net.IPAddr) bool { return ip.IP.To4() != nil }))]
	certs = certs.Clone()
	certs.ServerName = cmp.Or(certs.ServerName, host)
	return quic.DialAddr(ctx, net.JoinHostPort(ip.String(), strconv.Itoa(port)), certs, config(-1))
}
