// Package websocket carries a netplay match over WebSocket, which a browser can
// use: [Dialer] also works in js/wasm. Every message arrives in order, so a lost
// packet holds up those behind it; prefer package quic for native clients.
package websocket

import (
	"context"
	"errors"
	"fmt"
	"net/http"

	"github.com/coder/websocket"

	"example.com/reprise/netplay"
)

// DialOptions configure a [Dialer].
type DialOptions struct {
	// Client makes the connection, and so decides which certificates to trust. Nil
	// means [http.DefaultClient]. A browser ignores it.
	Client *http.Client
}

// Dialer returns the dialer for a ws:// or wss:// URL.
func Dialer(url string, opts DialOptions) netplay.Dialer {
	return func(ctx context.Context) (netplay.Conn, error) {
		ws, _, err := websocket.Dial(ctx, url, dialOptions(opts))
		if err != nil {
			return nil, fmt.Errorf("websocket: %w", err)
		}
		return newConn(ws), nil
	}
}

type conn struct{ ws *websocket.Conn }

func newConn(ws *websocket.Conn) conn {
	ws.SetReadLimit(netplay.MaxMessage)
	return conn{ws}
}

func (c conn) Send(msg []byte) error {
	return c.ws.Write(context.Background(), websocket.MessageBinary, msg)
}

func (c conn) SendDatagram(msg []byte) error { return c.Send(msg) }

func (c conn) Receive() ([]byte, error) {
	kind, msg, err := c.ws.Read(context.Background())
	if err == nil && kind != websocket.MessageBinary {
		return nil, errors.New("websocket: a message is text, and must be binary")
	}
	return msg, err
}
