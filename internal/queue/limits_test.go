//go:build unix

package queue_test

import (
	"testing"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestALargeSweepIsQueuedInPart(t *testing.T) {
	m, s, nats := setUp(t)
	m.Start("sweep --seeds 1..110000" + nats).Says("waiting for a worker")
	info, err := s.Jsz(&server.JSzOptions{})
	require.NoError(t, err)
	assert.InDelta(t, 99_500, info.Messages, 500)
}

func TestALeaseHasAnUpperLimit(t *testing.T) {
	m, _, nats := setUp(t)
	m.Run(2, "sweep --lease 61m"+nats).Says("the lease must be from 100ms to 1h0m0s")
}
