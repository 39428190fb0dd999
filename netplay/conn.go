package netplay

import (
	"context"

	"example.com/reprise/internal/match"
)

// MaxMessage is the most bytes in a message. A [Conn] should refuse a longer one
// before it reads it.
const MaxMessage = 16 << 10

var _ [MaxMessage]byte = [match.MaxMessage]byte{}

// A Conn carries messages between a client and the server. Each method is called
// by one goroutine at a time, but the four may run side by side. All may block
// until Close. Nobody changes a message once it has been sent or received.
type Conn interface {
	// Send delivers a message once, and in order with others from Send.
	Send(msg []byte) error
	// SendDatagram sends a message of up to 1,100 bytes that may be lost, repeated
	// or overtaken. It may be the same as Send.
	SendDatagram(msg []byte) error
	// Receive returns the next message of either sort.
	Receive() ([]byte, error)
	Close() error
}

// A Dialer makes a connection to a server. ctx bounds only the dialling.
type Dialer func(ctx context.Context) (Conn, error)
