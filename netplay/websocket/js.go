//go:build js

package websocket

import "github.com/coder/websocket"

func dialOptions(DialOptions) *websocket.DialOptions { return nil }

// Close gives the one status that browsers let a page send, below 3000.
func (c conn) Close() error { return c.ws.Close(websocket.StatusNormalClosure, "") }
