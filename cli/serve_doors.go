//go:build !js && !wasip1

package cli

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"log"
	"net"
	"net/http"
	"net/url"
	"os"
	"strings"
	"time"

	"github.com/spf13/cobra"
	"golang.org/x/net/netutil"

	"example.com/reprise/internal/live"
	"example.com/reprise/internal/match"
	"example.com/reprise/internal/sim"
	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
	"example.com/reprise/netplay/websocket"
)

const maxHTTPConns = 2 * match.MaxSpectators

// doorFlags say how a match is reached.
type doorFlags struct {
	listen, cert, key string
	origins           []string
	noPage            bool
}

func (f *doorFlags) add(cmd *cobra.Command) {
	flags := cmd.Flags()
	flags.StringVar(&f.listen, "listen", "127.0.0.1:0", "the `address` for HTTP and WebSocket on TCP, and QUIC on UDP; port 0 picks free ones")
	flags.StringVar(&f.cert, "cert", "", "a TLS certificate `file`, for both; without it QUIC makes its own, and HTTP has no TLS")
	flags.StringVar(&f.key, "key", "", "the certificate's key `file`")
	flags.StringArrayVar(&f.origins, "origin", nil, "let pages from this other `site` connect; may be repeated")
	flags.BoolVar(&f.noPage, "no-page", false, "do not build or serve the simulation's browser page")
	cmd.MarkFlagsRequiredTogether("cert", "key")
}

// doors are a match's listeners.
type doors struct {
	flags *doorFlags
	paged bool
	mux   *http.ServeMux
	http  *http.Server
	tcp   net.Listener
	quic  *quic.Listener
}

// A doorError is the failure of a listener.
type doorError struct{ error }

func (a *app) openDoors(ctx context.Context, def *sim.Definition, f *doorFlags) (*doors, error) {
	host, port, err := net.SplitHostPort(f.listen)
	if err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	if host == "" {
		host = "127.0.0.1"
	}
	var certs *tls.Config
	if f.cert != "" {
		cert, err := tls.LoadX509KeyPair(f.cert, f.key)
		if err != nil {
			return nil, fmt.Errorf("--cert and --key: %w", err)
		}
		certs = &tls.Config{Certificates: []tls.Certificate{cert}}
	}
	d := &doors{flags: f, mux: http.NewServeMux()}
	if p, ok := def.Source.(*pagedSim); ok && !f.noPage {
		fmt.Fprintln(a.stderr, "preparing the page")
		if err := p.mount(ctx, d.mux); err != nil {
			return nil, err
		}
		d.paged = true
	}
	if d.tcp, err = net.Listen("tcp", net.JoinHostPort(host, port)); err != nil {
		return nil, fmt.Errorf("--listen: %w", err)
	}
	if d.quic, err = quic.Listen(net.JoinHostPort(host, port), quic.ListenOptions{TLS: certs}); err != nil {
		return nil, errors.Join(fmt.Errorf("--listen: %w", err), d.tcp.Close())
	}
	if d.tcp = netutil.LimitListener(d.tcp, maxHTTPConns); certs != nil {
		d.tcp = tls.NewListener(d.tcp, certs)
	} else if !d.tcp.Addr().(*net.TCPAddr).IP.IsLoopback() {
		fmt.Fprintln(a.stderr, "warning: HTTP and WebSocket, and so the join token, are not encrypted; pass --cert and --key")
	}
	d.http = &http.Server{
		Handler: d, ErrorLog: log.New(io.Discard, "", 0), MaxHeaderBytes: 16 << 10,
		ReadTimeout: match.Timeout, WriteTimeout: 5 * time.Minute, IdleTimeout: match.Timeout,
	}
	return d, nil
}

func (d *doors) ServeHTTP(w http.ResponseWriter, r *http.Request) {
	w.Header().Set("X-Content-Type-Options", "nosniff")
	w.Header().Set("Cache-Control", "no-cache") // a stale client would be refused, or desync
	d.mux.ServeHTTP(w, r)
}

func (d *doors) serve(server *live.Server, fail func(error)) {
	serve := func(conn netplay.Conn) { server.Serve(conn) }
	d.mux.Handle("/match", websocket.Handler(serve, websocket.HandlerOptions{Origins: d.flags.origins}))
	go func() { fail(doorError{d.http.Serve(d.tcp)}) }()
	go func() {
		if err := d.quic.Serve(serve); err != nil {
			fail(doorError{err})
		}
	}()
}

func (d *doors) print(w io.Writer, token string) {
	fragment := url.Values{}
	if token != "" {
		fragment.Set("token", token)
	}
	line := func(label, scheme string, addr net.Addr, path string) {
		fmt.Fprintf(w, "%-9s %s\n", label, strings.TrimSuffix(scheme+"://"+reachable(addr)+path+"#"+fragment.Encode(), "#"))
	}
	secure := ""
	if d.flags.cert != "" {
		secure = "s"
	}
	if d.paged {
		line("page", "http"+secure, d.tcp.Addr(), "/")
	}
	line("websocket", "ws"+secure, d.tcp.Addr(), "/match")
	fragment.Set("pin", d.quic.Pin())
	line("quic", "quic", d.quic.Addr(), "")
}

// reachable puts the machine's name in place of an address that means all of them.
func reachable(addr net.Addr) string {
	host, port, _ := net.SplitHostPort(addr.String())
	if name, err := os.Hostname(); err == nil && net.ParseIP(host).IsUnspecified() {
		host = name
	}
	return net.JoinHostPort(host, port)
}

func (d *doors) close() {
	d.http.Close()
	d.tcp.Close()
	d.quic.Close()
}
