//go:build !js

package websocket_test

import (
	"context"
	"fmt"
	"log"
	"net/http"
	"net/http/httptest"
	"testing"

	raw "github.com/coder/websocket"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/netplay"
	"example.com/reprise/netplay/websocket"
)

func Example() {
	greet := func(conn netplay.Conn) { // usually a netplay.Server's Serve
		defer conn.Close()
		_ = conn.Send([]byte("hello"))
	}
	web := httptest.NewServer(websocket.Handler(greet, websocket.HandlerOptions{}))
	defer web.Close()

	dial := websocket.Dialer("ws://"+web.Listener.Addr().String(), websocket.DialOptions{})
	conn, err := dial(context.Background()) // usually netplay.Join does this
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	msg, err := conn.Receive()
	fmt.Println(string(msg), err)
	// Output: hello <nil>
}

func TestOrigins(t *testing.T) {
	web := httptest.NewServer(websocket.Handler(func(c netplay.Conn) { c.Close() }, websocket.HandlerOptions{Origins: []string{"https://*.game.test"}}))
	defer web.Close()
	for origin, want := range map[string]int{
		web.URL: 101, "https://www.game.test": 101,
		"http://www.game.test": 403, "https://other.test": 403, "http://127.0.0.1:1": 403, "null": 403,
	} {
		ws, response, err := raw.Dial(t.Context(), web.URL, &raw.DialOptions{HTTPHeader: http.Header{"Origin": {origin}}})
		require.NotNil(t, response)
		if assert.Equal(t, want, response.StatusCode, origin); err == nil {
			_ = ws.CloseNow()
		}
	}
}

func TestLongAndTextMessagesAreRefused(t *testing.T) {
	results := make(chan error)
	web := httptest.NewServer(websocket.Handler(func(c netplay.Conn) {
		defer c.Close()
		_, err := c.Receive()
		results <- err
	}, websocket.HandlerOptions{}))
	defer web.Close()
	send := func(kind raw.MessageType, size int) error {
		ws, _, err := raw.Dial(t.Context(), web.URL, nil)
		require.NoError(t, err)
		defer func() { _ = ws.CloseNow() }()
		require.NoError(t, ws.Write(t.Context(), kind, make([]byte, size)))
		return <-results
	}
	assert.NoError(t, send(raw.MessageBinary, netplay.MaxMessage))
	assert.ErrorIs(t, send(raw.MessageBinary, netplay.MaxMessage+1), raw.ErrMessageTooBig)
	assert.ErrorContains(t, send(raw.MessageText, 1), "must be binary")
}
