package queue

import (
	"context"
	"strconv"
	"strings"
	"time"

	"example.com/reprise/internal/batch"
)

// Limits of the queue.
const (
	// MaxDeaths is how many workers may vanish with one job before it is given up.
	MaxDeaths = 3
	// MinLease and MaxLease bound how long a silent worker keeps its claim.
	MinLease, MaxLease = 100 * time.Millisecond, time.Hour

	// A sweep keeps at most this much in its jobs stream, which also bounds the runs under way.
	maxQueued      = 100_000
	maxQueuedBytes = 256 << 20

	farewell = 2 * time.Second // for the last words to a server that may be gone
)

const (
	// root holds the protocol's version: programs that speak another never meet.
	root         = "reprise.sweep.v1"
	wakeSubject  = root + ".wake" // tells workers to look for sweeps now
	consumerName = "work"
	offerKey     = "reprise.offer"
)

// An offer is the metadata of a jobs stream.
type offer struct {
	ID       sweepID        `json:"id"`
	Identity batch.Identity `json:"identity"`
	Lease    time.Duration  `json:"lease"`
}

// A ticket is a message in a jobs stream.
type ticket struct {
	batch.Job
	Deaths int `json:"deaths,omitempty"` // before this copy was queued
}

type sweepID string

func (id sweepID) jobsStream() string    { return "REPRISE_JOBS_" + string(id) }
func (id sweepID) resultsStream() string { return "REPRISE_RESULTS_" + string(id) }
func (id sweepID) results() string       { return root + "." + string(id) + ".results" }
func (id sweepID) jobs() string          { return root + "." + string(id) + ".jobs." }

func (id sweepID) subject(t batch.Task) string {
	if t.Check {
		return id.jobs() + "check-" + strconv.Itoa(t.Run)
	}
	return id.jobs() + strconv.Itoa(t.Run)
}

func (id sweepID) task(subject string) (t batch.Task, ok bool) {
	number, check := strings.CutPrefix(strings.TrimPrefix(subject, id.jobs()), "check-")
	run, err := strconv.Atoi(number)
	return batch.Task{Run: run, Check: check}, err == nil && run >= 0
}

// pause reports whether ctx outlived d.
func pause(ctx context.Context, d time.Duration) bool {
	select {
	case <-time.After(d):
		return true
	case <-ctx.Done():
		return false
	}
}
