package quic

import (
	"bufio"
	"context"
	"encoding/binary"
	"fmt"
	"io"
	"sync"

	"github.com/quic-go/quic-go"

	"example.com/reprise/netplay"
)

// A conn merges a connection's datagrams with the messages of its stream, each of
// which comes after its length in two bytes.
type conn struct {
	qc       *quic.Conn
	stream   *quic.Stream
	incoming chan []byte
	failed   chan error
	closed   chan struct{}
	once     sync.Once
	buf      []byte
}

func newConn(qc *quic.Conn, stream *quic.Stream) *conn {
	c := &conn{qc: qc, stream: stream, incoming: make(chan []byte), failed: make(chan error, 1), closed: make(chan struct{})}
	go func() { c.failed <- c.readStream() }()
	go c.readDatagrams()
	return c
}

func (c *conn) pass(msg []byte) {
	select {
	case c.incoming <- msg:
	case <-c.closed:
	}
}

func (c *conn) readStream() error {
	r := bufio.NewReader(c.stream)
	for {
		var head [2]byte
		if _, err := io.ReadFull(r, head[:]); err != nil {
			return err
		}
		size := binary.LittleEndian.Uint16(head[:])
		if size > netplay.MaxMessage {
			return fmt.Errorf("quic: a message has %d bytes; the limit is %d", size, netplay.MaxMessage)
		}
		msg := make([]byte, size)
		if _, err := io.ReadFull(r, msg); err != nil {
			return err
		}
		c.pass(msg)
	}
}

// readDatagrams leaves it to the stream to report the end of the connection.
func (c *conn) readDatagrams() {
	for {
		msg, err := c.qc.ReceiveDatagram(context.Background())
		if err != nil {
			return
		}
		c.pass(msg)
	}
}

func (c *conn) Send(msg []byte) error {
	c.buf = append(binary.LittleEndian.AppendUint16(c.buf[:0], uint16(len(msg))), msg...)
	_, err := c.stream.Write(c.buf)
	return err
}

func (c *conn) SendDatagram(msg []byte) error { return c.qc.SendDatagram(msg) }

func (c *conn) Receive() ([]byte, error) {
	select {
	case msg := <-c.incoming:
		return msg, nil
	case err := <-c.failed:
		c.failed <- err
		return nil, err
	}
}

func (c *conn) Close() error {
	c.once.Do(func() { close(c.closed) })
	return c.qc.CloseWithError(0, "")
}
