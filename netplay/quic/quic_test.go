package quic_test

import (
	"context"
	"fmt"
	"log"
	"net"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/netplay"
	"example.com/reprise/netplay/quic"
)

func Example() {
	door, err := quic.Listen("", quic.ListenOptions{})
	if err != nil {
		log.Fatal(err)
	}
	defer door.Close()
	heard := make(chan []byte)
	go func() {
		_ = door.Serve(func(conn netplay.Conn) { // usually a netplay.Server's Serve
			defer conn.Close()
			msg, _ := conn.Receive()
			heard <- msg
		})
	}()

	dial := quic.Dialer(door.Addr().String(), quic.DialOptions{Pin: door.Pin()})
	conn, err := dial(context.Background()) // usually netplay.Join does this
	if err != nil {
		log.Fatal(err)
	}
	defer conn.Close()
	err = conn.Send([]byte("hello"))
	fmt.Println(string(<-heard), err)
	// Output: hello <nil>
}

func listen(t *testing.T) *quic.Listener {
	l, err := quic.Listen(":0", quic.ListenOptions{})
	require.NoError(t, err)
	t.Cleanup(func() { l.Close() })
	require.True(t, l.Addr().(*net.UDPAddr).IP.IsLoopback())
	return l
}

func TestOnlyThePinnedCertificateIsTrusted(t *testing.T) {
	l, other := listen(t), listen(t)
	_, err := quic.Dialer(l.Addr().String(), quic.DialOptions{Pin: other.Pin()})(t.Context())
	assert.ErrorContains(t, err, "not the pinned one")
	_, err = quic.Dialer(l.Addr().String(), quic.DialOptions{})(t.Context())
	assert.ErrorContains(t, err, "x509")
}

func TestMessageSizes(t *testing.T) {
	l, conns := listen(t), make(chan netplay.Conn)
	go func() { assert.NoError(t, l.Serve(func(c netplay.Conn) { conns <- c })) }()
	client, err := quic.Dialer(l.Addr().String(), quic.DialOptions{Pin: l.Pin()})(t.Context())
	require.NoError(t, err)
	defer client.Close()
	require.NoError(t, client.Send(make([]byte, netplay.MaxMessage)))
	server := <-conns
	defer server.Close()
	msg, err := server.Receive()
	require.NoError(t, err)
	assert.Len(t, msg, netplay.MaxMessage)

	require.NoError(t, server.SendDatagram(make([]byte, 1100)))
	msg, err = client.Receive()
	require.NoError(t, err)
	assert.Len(t, msg, 1100)

	require.NoError(t, client.Send(make([]byte, netplay.MaxMessage+1)))
	_, err = server.Receive()
	assert.ErrorContains(t, err, "the limit is 16384")
}
