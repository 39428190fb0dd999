package viewer

import (
	"context"
	"embed"
	"encoding/json"
	"errors"
	"fmt"
	"net"
	"net/http"
	"net/netip"
	"net/url"
	"path"
	"runtime"
	"strconv"
	"strings"
	"time"

	"example.com/reprise/internal/sim"
)

//go:embed page
var page embed.FS

const maxRequest = 16 << 10 // bytes

// Listen listens on a loopback address. It refuses any other, as the viewer asks
// nobody for a password.
func Listen(address string) (net.Listener, error) {
	if runtime.GOARCH == "wasm" {
		return nil, errors.New("a WebAssembly build cannot listen for connections; use a native one")
	}
	host, port, err := net.SplitHostPort(address)
	if err != nil {
		return nil, fmt.Errorf("%w; write it like 127.0.0.1:8080", err)
	}
	if host == "" || host == "localhost" {
		host = "127.0.0.1"
	}
	if !isLoopback(host) {
		return nil, fmt.Errorf("%q is not a loopback address; to watch from another machine, forward the port with ssh -L", host)
	}
	return net.Listen("tcp", net.JoinHostPort(host, port))
}

func isLoopback(host string) bool {
	ip, err := netip.ParseAddr(host)
	return err == nil && ip.IsLoopback() || strings.EqualFold(host, "localhost")
}

// Serve runs the simulation and answers on l until ctx ends, and closes l. The
// instance is not in use once it has returned.
func (v *Viewer) Serve(ctx context.Context, l net.Listener) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	mux := http.NewServeMux()
	mux.HandleFunc("GET /", serveFile)
	mux.HandleFunc("GET /info", v.serveInfo)
	mux.HandleFunc("POST /frame", v.serveFrame)
	server := &http.Server{
		Handler:        guard(mux),
		BaseContext:    func(net.Listener) context.Context { return ctx },
		ReadTimeout:    30 * time.Second,
		MaxHeaderBytes: 64 << 10,
	}
	ended := make(chan error, 1)
	go func() {
		ended <- server.Serve(l)
		cancel()
	}()
	v.run(ctx)
	_ = server.Close() // its error would be the listener's, which Serve reports
	if err := <-ended; !errors.Is(err, http.ErrServerClosed) {
		return err
	}
	return nil
}

// guard keeps other sites out. The Host check stops those that point a name of
// their own at loopback. Any port will do, so that forwarding works.
func guard(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		h := w.Header()
		h.Set("Content-Security-Policy", "default-src 'self'; base-uri 'none'; form-action 'none'; frame-ancestors 'none'")
		h.Set("Cross-Origin-Resource-Policy", "same-origin")
		h.Set("X-Content-Type-Options", "nosniff")
		h.Set("Cache-Control", "no-store")
		switch origin := r.Header.Get("Origin"); {
		case !isLoopback((&url.URL{Host: r.Host}).Hostname()):
			http.Error(w, "the viewer answers only to localhost and loopback addresses", http.StatusForbidden)
		case origin != "" && origin != "http://"+r.Host:
			http.Error(w, "the viewer answers only its own page", http.StatusForbidden)
		default:
			next.ServeHTTP(w, r)
		}
	})
}

func serveFile(w http.ResponseWriter, r *http.Request) {
	name := r.URL.Path
	if name == "/" {
		name = "/index.html"
	}
	data, err := page.ReadFile("page" + name)
	if err != nil {
		http.NotFound(w, r)
		return
	}
	// Not from package mime: Windows may have .js down as plain text.
	types := map[string]string{".html": "text/html", ".css": "text/css", ".js": "text/javascript", ".svg": "image/svg+xml"}
	send(w, types[path.Ext(name)]+"; charset=utf-8", data)
}

func send(w http.ResponseWriter, contentType string, body []byte) {
	w.Header().Set("Content-Type", contentType)
	w.Header().Set("Content-Length", strconv.Itoa(len(body)))
	_, _ = w.Write(body) // fails only if the page has gone
}

func (v *Viewer) serveInfo(w http.ResponseWriter, _ *http.Request) {
	body, _ := json.Marshal(&v.info) // only strings, bools and ints
	send(w, "application/json", body)
}

func (v *Viewer) serveFrame(w http.ResponseWriter, r *http.Request) {
	// A form on another site cannot send this type.
	if !strings.HasPrefix(r.Header.Get("Content-Type"), "application/json") {
		http.Error(w, "the Content-Type must be application/json", http.StatusUnsupportedMediaType)
		return
	}
	var req request
	err := json.NewDecoder(http.MaxBytesReader(w, r.Body, maxRequest)).Decode(&req)
	if err == nil {
		err = req.check()
	}
	if err != nil {
		http.Error(w, err.Error(), http.StatusBadRequest)
		return
	}
	var body []byte
	done := make(chan error, 1)
	job := func() {
		done <- sim.Guard(func() (err error) { body, err = v.answer(&req); return err })
	}
	select {
	case v.jobs <- job:
	default:
		http.Error(w, fmt.Sprintf("%d requests are waiting already", maxWaiting), http.StatusServiceUnavailable)
		return
	}
	select {
	case <-r.Context().Done():
		http.Error(w, "the viewer has stopped", http.StatusServiceUnavailable)
	case err := <-done:
		if err != nil {
			http.Error(w, err.Error(), http.StatusInternalServerError)
		} else if body == nil {
			w.WriteHeader(http.StatusNoContent)
		} else {
			send(w, "application/octet-stream", body)
		}
	}
}
