//go:build !js

package websocket

import (
	"net/http"

	"github.com/coder/websocket"

	"example.com/reprise/netplay"
)

// HandlerOptions configure a [Handler].
type HandlerOptions struct {
	// Origins lists the sites whose pages may connect, besides the host that the
	// request names, as patterns such as "https://*.example.com".
	Origins []string
}

// Handler returns a handler that upgrades each request and passes the connection
// to serve, usually a [netplay.Server]'s Serve. It refuses a page from another
// origin. TLS is up to the HTTP server.
func Handler(serve func(netplay.Conn), opts HandlerOptions) http.Handler {
	accept := &websocket.AcceptOptions{OriginPatterns: opts.Origins}
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		if ws, err := websocket.Accept(w, r, accept); err == nil { // else it has answered
			serve(newConn(ws))
		}
	})
}

func dialOptions(opts DialOptions) *websocket.DialOptions {
	return &websocket.DialOptions{HTTPClient: opts.Client}
}

// Close skips the closing handshake, which a stuck peer could hold up: the
// protocol has its own.
func (c conn) Close() error { return c.ws.CloseNow() }
