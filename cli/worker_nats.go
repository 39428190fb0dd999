//go:build !wasm

package cli

import (
	"cmp"
	"os"

	"example.com/reprise/internal/queue"
)

type (
	natsConn   = queue.Conn
	natsWorker = queue.Worker
)

// connect reads the environment here, not as the flags' defaults, which --help would print.
func (f *natsFlags) connect(logf func(string, ...any)) (*natsConn, error) {
	or := func(flag, variable string) string { return cmp.Or(flag, os.Getenv(variable)) }
	return queue.Connect(queue.Options{
		URL: f.url, Domain: f.domain, TLSFirst: f.tlsFirst,
		User: or(f.user, "NATS_USER"), Password: or(f.password, "NATS_PASSWORD"),
		Creds: or(f.creds, "NATS_CREDS"), NKey: or(f.nkey, "NATS_NKEY"),
		TLSCert: or(f.tlsCert, "NATS_CERT"), TLSKey: or(f.tlsKey, "NATS_KEY"), TLSCA: or(f.tlsCA, "NATS_CA"),
	}, logf)
}
