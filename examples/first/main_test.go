package main

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/ecs"
	"example.com/reprise/simtest"
)

func TestBallFalls(t *testing.T) {
	in, err := drop.New(drop.Params, 1, reprise.Options{})
	require.NoError(t, err)
	defer in.Close()
	balls := ecs.Read[Ball](in)
	e := ecs.NewQuery(in, balls).Single()
	before, _ := balls.Get(e)
	for range 60 {
		require.NoError(t, in.Step())
	}
	after, _ := balls.Get(e)
	assert.InDelta(t, -9.81, after.Speed, 1e-9)
	assert.InDelta(t, 9.81/2*61/60, before.Height-after.Height, 1e-9)
	simtest.Check(t, &drop, drop.Params, simtest.Options{})
}
