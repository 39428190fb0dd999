package sweep_test

import (
	"context"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/internal/sweeptest"
	"example.com/reprise/sweep"
)

func TestResultsAreThoseOfAHostsOwnLoop(t *testing.T) {
	plan := sweep.Plan{Seeds: []uint64{9, 2, 5}, Ticks: 30, Vary: []sweep.Axis{{Key: "odds", Values: []string{"0.25", "0.5"}}}}
	for _, plan.Jobs = range []int{0, 1, 7} {
		results, err := sweep.Run(t.Context(), &coins, plan)
		require.NoError(t, err)
		require.Len(t, results, 6)
		for i, r := range results {
			in, err := coins.New(coinParams{Odds: []float64{0.25, 0.5}[i/3]}, plan.Seeds[i%3], reprise.Options{})
			require.NoError(t, err)
			for range plan.Ticks {
				require.NoError(t, in.Step())
			}
			want := sweep.Result{Seed: plan.Seeds[i%3], Params: map[string]string{"odds": plan.Vary[0].Values[i/3]}, Hash: in.Hash(), Metrics: map[string]float64{}}
			for name, value := range in.Metrics() {
				want.Metrics[name] = value
			}
			assert.Equal(t, want, r)
			in.Close()
		}
	}
}

func TestFailuresAreResults(t *testing.T) {
	results, err := sweep.Run(t.Context(), sweeptest.Walk(), sweep.Plan{
		Seeds: []uint64{1}, Ticks: 2, Timeout: time.Second,
		Vary: []sweep.Axis{{Key: "fault", Values: []string{"panic", "hang", "goexit", "refuse", "none"}}},
	})
	require.NoError(t, err)
	for i, want := range []string{"misbehave", "time limit", "Goexit", "refused"} {
		assert.ErrorContains(t, results[i].Err, want)
	}
	assert.NoError(t, results[4].Err)
}

func TestErrors(t *testing.T) {
	one := []uint64{1}
	for want, plan := range map[string]sweep.Plan{
		"at least one seed": {},
		"unknown key":       {Seeds: one, Set: []string{"od=1"}},
		"no values":         {Seeds: one, Vary: []sweep.Axis{{Key: "odds"}}},
		"negative":          {Seeds: one, Timeout: -1},
		"from 0 to 4096":    {Seeds: one, Jobs: 4097},
	} {
		_, err := sweep.Run(t.Context(), &coins, plan)
		assert.ErrorContains(t, err, want)
	}
	ctx, cancel := context.WithTimeout(t.Context(), 10*time.Millisecond)
	defer cancel()
	_, err := sweep.Run(ctx, &coins, sweep.Plan{Seeds: one, Ticks: 1 << 60})
	assert.ErrorIs(t, err, context.DeadlineExceeded)
}
