package queue

import (
	"context"
	"encoding/json"
	"errors"
	"slices"
	"strconv"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/reprise/internal/batch"
)

// listEvery is how soon a worker notices a sweep whose wake-up call it missed.
const listEvery = 5 * time.Second

// A Worker takes jobs from every sweep of a definition that it has.
type Worker struct {
	Name      string // unique
	Has       []batch.Identity
	Slots     int // runs at once
	NewRunner func() batch.Runner
	Idle      time.Duration // how long to stay without a job; 0 for ever
}

type worker struct {
	*Conn
	Worker

	mu      sync.Mutex
	sweeps  []*sweep      // replaced, never changed
	changed chan struct{} // closed when sweeps is replaced
	refused map[sweepID]bool

	// A job on its last chance runs alone, so that it is not blamed for a neighbour
	// that kills the worker. It holds suspect, and then gate; other jobs share gate.
	suspect sync.Mutex
	gate    sync.RWMutex

	running, finished atomic.Int64
}

// A sweep is one that the worker serves.
type sweep struct {
	offer
	jobs jetstream.Consumer
	ctx  context.Context // ends with the sweep or the worker
	end  context.CancelFunc
}

// Work serves until ctx ends or the worker has been idle for long enough, hands
// back the jobs under way, and returns how many it finished.
func (c *Conn) Work(ctx context.Context, config Worker) (finished int, err error) {
	w := &worker{Conn: c, Worker: config, changed: make(chan struct{})}
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	wake := make(chan struct{}, 1)
	sub, err := c.nc.Subscribe(wakeSubject, func(*nats.Msg) {
		select {
		case wake <- struct{}{}:
		default:
		}
	})
	if err != nil {
		return 0, explain(err)
	}
	defer func() { _ = sub.Unsubscribe() }()
	if err := w.list(ctx); err != nil && ctx.Err() == nil {
		return 0, explain(err)
	}
	var wg sync.WaitGroup
	errs := make([]error, w.Slots)
	for slot := range w.Slots {
		wg.Go(func() {
			errs[slot] = w.serve(ctx, slot)
			stop()
		})
	}
	err = w.watch(ctx, wake)
	stop()
	wg.Wait()
	return int(w.finished.Load()), errors.Join(append(errs, err)...)
}

// watch keeps the list of sweeps current, and returns when the worker should end.
func (w *worker) watch(ctx context.Context, wake <-chan struct{}) error {
	ticker := time.NewTicker(250 * time.Millisecond)
	defer ticker.Stop()
	listed, active, finished := time.Now(), time.Now(), int64(0)
	for {
		due := false
		select {
		case <-ctx.Done():
			return nil
		case <-wake:
			due = true
		case <-ticker.C:
			due = time.Since(listed) >= listEvery
		}
		if err := w.closed(); err != nil {
			return err
		}
		if due && w.nc.IsConnected() {
			if err := w.list(ctx); err != nil && ctx.Err() == nil && w.nc.IsConnected() {
				w.logf("%v; trying again", explain(err))
			}
			listed = time.Now()
		}
		if w.running.Load() > 0 || w.finished.Load() != finished {
			active, finished = time.Now(), w.finished.Load()
		}
		if w.Idle > 0 && time.Since(active) >= w.Idle {
			return nil
		}
	}
}

func offerOf(info *jetstream.StreamInfo) (o offer, ok bool) {
	err := json.Unmarshal([]byte(info.Config.Metadata[offerKey]), &o)
	return o, err == nil && o.ID.jobsStream() == info.Config.Name && o.Lease >= MinLease
}

// list joins the sweeps that have begun, and abandons those that have ended.
func (w *worker) list(ctx context.Context) error {
	var offers []offer
	streams := w.js.ListStreams(ctx, jetstream.WithStreamListSubject(sweepID("*").jobs()+"*"))
	for info := range streams.Info() {
		if o, ok := offerOf(info); ok {
			offers = append(offers, o)
		}
	}
	if err := streams.Err(); err != nil {
		return err
	}
	var sweeps []*sweep
	old, _ := w.current()
	for _, s := range old {
		if slices.Contains(offers, s.offer) {
			sweeps = append(sweeps, s)
		} else {
			s.end()
		}
	}
	refused := map[sweepID]bool{}
	for _, o := range offers {
		if !slices.Contains(w.Has, o.Identity) {
			if refused[o.ID] = true; !w.refused[o.ID] {
				w.logf("taking no job from sweep %s: %s", o.ID, w.objection(o.Identity))
			}
			continue
		}
		if slices.ContainsFunc(sweeps, func(s *sweep) bool { return s.offer == o }) {
			continue
		}
		// The coordinator calls again once it has made the consumer.
		if jobs, err := w.js.Consumer(ctx, o.ID.jobsStream(), consumerName); err == nil {
			s := &sweep{offer: o, jobs: jobs}
			s.ctx, s.end = context.WithCancel(ctx)
			sweeps = append(sweeps, s)
			w.logf("joined sweep %s of %q", o.ID, o.Identity.Name)
		}
	}
	w.mu.Lock()
	defer w.mu.Unlock()
	close(w.changed)
	w.sweeps, w.refused, w.changed = sweeps, refused, make(chan struct{})
	return nil
}

func (w *worker) objection(theirs batch.Identity) string {
	for _, ours := range w.Has {
		if ours.Name == theirs.Name {
			return theirs.Unlike(ours)
		}
	}
	return "this worker does not run " + strconv.Quote(theirs.Name)
}

func (w *worker) current() ([]*sweep, <-chan struct{}) {
	w.mu.Lock()
	defer w.mu.Unlock()
	return w.sweeps, w.changed
}
