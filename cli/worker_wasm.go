package cli

import (
	"context"
	"errors"
	"time"

	"example.com/reprise/internal/batch"
)

// A wasm program cannot dial a server, so it is spared the size of the NATS client.

type natsConn struct{}

type natsWorker struct {
	Name      string
	Has       []batch.Identity
	Slots     int
	NewRunner func() batch.Runner
	Idle      time.Duration
}

var errNoNATS = errors.New("NATS needs TCP, which a wasm build lacks; use a native build")

func (*natsFlags) connect(func(string, ...any)) (*natsConn, error) { return nil, errNoNATS }

func (*natsConn) Work(context.Context, natsWorker) (int, error) { return 0, errNoNATS }

func (*natsConn) Coordinate(context.Context, *batch.Ledger, string, time.Duration) error {
	return errNoNATS
}

func (*natsConn) Close() {}
