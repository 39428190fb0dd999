// Package queue carries a sweep's jobs and results through NATS JetStream.
//
// A sweep has two work-queue streams, which its coordinator makes and deletes.
// The jobs stream has a subject per task and one consumer that all workers share;
// its metadata tells a worker whether it has the right definition. A worker
// stores a result in the results stream before it acknowledges the job, and the
// coordinator records a result before it acknowledges that. So a task is always
// in a stream or in the ledger, or is found missing and queued again.
package queue

import (
	"errors"
	"fmt"
	"net/url"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
)

// Options say how to reach a server. They mean what the nats tool's flags do.
type Options struct {
	URL                    string // or several, with commas between
	User, Password         string // a user without a password is a token
	Creds, NKey            string // files
	TLSCert, TLSKey, TLSCA string // files
	TLSFirst               bool
	Domain                 string
}

// A Conn is a connection that comes back by itself for as long as it takes.
type Conn struct {
	nc   *nats.Conn
	js   jetstream.JetStream
	logf func(format string, args ...any)
}

// Connect fails at once if the server cannot be reached. logf is told of events
// that a user should know of, from any goroutine.
func Connect(o Options, logf func(format string, args ...any)) (*Conn, error) {
	options, err := o.security()
	if err != nil {
		return nil, fmt.Errorf("NATS: %w", err)
	}
	shown, err := withoutSecrets(o.URL)
	if err != nil {
		return nil, err
	}
	c := &Conn{logf: logf}
	c.nc, err = nats.Connect(o.URL, append(options,
		nats.Name("reprise"), nats.Timeout(10*time.Second), nats.NoCallbacksAfterClientClose(),
		nats.MaxReconnects(-1), nats.ReconnectWait(500*time.Millisecond), nats.PingInterval(15*time.Second),
		nats.DisconnectErrHandler(func(*nats.Conn, error) { logf("lost the NATS server; trying to reconnect") }),
		nats.ReconnectHandler(func(*nats.Conn) { logf("reconnected to the NATS server") }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) { logf("%v", err) }),
	)...)
	if err != nil {
		return nil, fmt.Errorf("cannot connect to NATS at %s: %w", shown, err)
	}
	patience := jetstream.WithPublishAsyncTimeout(30 * time.Second)
	if o.Domain != "" {
		c.js, err = jetstream.NewWithDomain(c.nc, o.Domain, patience)
	} else {
		c.js, err = jetstream.New(c.nc, patience)
	}
	if err != nil {
		c.nc.Close()
		return nil, fmt.Errorf("NATS: %w", err)
	}
	return c, nil
}

func (o Options) security() (options []nats.Option, err error) {
	switch {
	case o.Password != "" && o.User == "":
		return nil, errors.New("a password needs a user")
	case (o.TLSCert == "") != (o.TLSKey == ""):
		return nil, errors.New("a TLS certificate and its key go together")
	case o.Password != "":
		options = append(options, nats.UserInfo(o.User, o.Password))
	case o.User != "":
		options = append(options, nats.Token(o.User))
	}
	if o.Creds != "" {
		options = append(options, nats.UserCredentials(o.Creds))
	}
	if o.NKey != "" {
		option, err := nats.NkeyOptionFromSeed(o.NKey)
		if err != nil {
			return nil, err
		}
		options = append(options, option)
	}
	if o.TLSCert != "" {
		options = append(options, nats.ClientCert(o.TLSCert, o.TLSKey))
	}
	if o.TLSCA != "" {
		options = append(options, nats.RootCAs(o.TLSCA))
	}
	if o.TLSFirst {
		options = append(options, nats.TLSHandshakeFirst())
	}
	return options, nil
}

// withoutSecrets returns the servers' hosts. It also keeps from the client a URL
// that it would quote in an error, and an empty one, for which it has a default.
func withoutSecrets(urls string) (string, error) {
	var hosts []string
	for text := range strings.SplitSeq(urls, ",") {
		if text = strings.TrimSpace(text); !strings.Contains(text, "://") {
			text = "nats://" + text
		}
		u, err := url.Parse(text)
		if err != nil || u.Hostname() == "" {
			return "", errors.New("the NATS URL is not of the form nats://HOST:PORT")
		}
		hosts = append(hosts, u.Host)
	}
	return strings.Join(hosts, ","), nil
}

// Close sends what is pending, if it can, and disconnects.
func (c *Conn) Close() {
	if c.nc.IsConnected() {
		_ = c.nc.FlushTimeout(farewell) // a lost acknowledgement only repeats a run
	}
	c.nc.Close()
}

// closed returns an error if the client has given up, as it does when the server
// keeps refusing its credentials.
func (c *Conn) closed() error {
	if c.nc.IsClosed() {
		return fmt.Errorf("NATS: %w", errors.Join(nats.ErrConnectionClosed, c.nc.LastError()))
	}
	return nil
}

// explain adds the remedy for the commonest mistake.
func explain(err error) error {
	if errors.Is(err, nats.ErrNoResponders) || errors.Is(err, jetstream.ErrJetStreamNotEnabled) {
		return fmt.Errorf("the NATS server has no JetStream; start it with -js (%w)", err)
	}
	return fmt.Errorf("NATS: %w", err)
}
