package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"example.com/reprise/internal/batch"
)

const retryAfter = 250 * time.Millisecond

// serve is the life of one slot. It asks for a job only when it can start it, so
// that no job waits behind a long run while another worker is idle.
func (w *worker) serve(ctx context.Context, turn int) error {
	runner := w.NewRunner()
	defer runner.Close()
	declined := 0 // jobs in a row
	for ctx.Err() == nil {
		sweeps, changed := w.current()
		if len(sweeps) == 0 {
			runner.Close() // an idle worker holds no memory
			select {
			case <-changed:
			case <-ctx.Done():
			}
			continue
		}
		s := sweeps[turn%len(sweeps)]
		w.gate.RLock() // waits out a job that runs alone
		msg := w.fetch(s, len(sweeps) > 1)
		if msg == nil {
			w.gate.RUnlock()
			turn++
			continue
		}
		took, err := w.handle(s, msg, runner)
		if err != nil {
			return err
		}
		if declined++; took {
			declined = 0
		} else { // all that is left may be for others
			turn++
			pause(ctx, min(time.Duration(declined-1)*time.Millisecond, retryAfter))
		}
	}
	return nil
}

// fetch returns a job, or nil if the sweep has none for now.
func (w *worker) fetch(s *sweep, othersWait bool) jetstream.Msg {
	wait := 2 * time.Second
	if othersWait {
		wait = retryAfter
	}
	if !w.nc.IsConnected() || s.ctx.Err() != nil {
		time.Sleep(retryAfter / 10)
		return nil
	}
	// The request is left to expire, as a job sent to a cancelled one would be
	// stuck for a lease and count as a death.
	msg, err := s.jobs.Next(jetstream.FetchMaxWait(wait))
	if err != nil && !errors.Is(err, nats.ErrTimeout) {
		pause(s.ctx, retryAfter)
	}
	return msg
}

// handle runs a job or hands it back, and releases the caller's share of the gate.
// An error means that the runner is broken.
func (w *worker) handle(s *sweep, msg jetstream.Msg, runner batch.Runner) (took bool, err error) {
	release := w.gate.RUnlock
	defer func() { release() }()
	var t ticket
	meta, err := msg.Metadata()
	if err != nil || json.Unmarshal(msg.Data(), &t) != nil || t.Sim != s.Identity.Name {
		_ = msg.Term() // the coordinator will find it missing
		return false, nil
	}
	t.Deaths += int(min(meta.NumDelivered-1, MaxDeaths))
	defer keepAlive(msg, s.Lease)()
	switch {
	case t.Deaths >= MaxDeaths:
		w.report(s, msg, t.CutShort(fmt.Sprintf("given up after %d workers died running it", MaxDeaths), ""))
		return true, nil
	case t.Avoid == w.Name || s.ctx.Err() != nil, t.Deaths == MaxDeaths-1 && !w.suspect.TryLock():
		w.handBack(msg, t)
		return false, nil
	case t.Deaths == MaxDeaths-1:
		defer w.suspect.Unlock()
		w.gate.RUnlock()
		w.gate.Lock()
		release = w.gate.Unlock
	}
	w.running.Add(1)
	defer w.running.Add(-1)
	result, err := runner.Run(s.ctx, t.Job)
	if err != nil {
		if w.handBack(msg, t); s.ctx.Err() != nil {
			err = nil
		}
		return false, err
	}
	w.report(s, msg, result)
	return true, nil
}

// keepAlive renews the claim on a job until stop is called.
func keepAlive(msg jetstream.Msg, lease time.Duration) (stop func()) {
	ctx, stop := context.WithCancel(context.Background())
	go func() {
		for pause(ctx, lease/4) {
			_ = msg.InProgress() // the next one may get through
		}
	}()
	return stop
}

// handBack queues a fresh copy of a job. To refuse the message instead would raise
// its count of deliveries, which stands for deaths.
func (w *worker) handBack(msg jetstream.Msg, t ticket) {
	if w.publish(msg.Subject(), t) == nil {
		_ = msg.Ack()
	}
}

// report holds on to a result until the server has stored it, or the sweep is over.
func (w *worker) report(s *sweep, msg jetstream.Msg, r batch.Result) {
	r.Worker = w.Name
	for {
		err := w.publish(s.ID.results(), r)
		if err == nil {
			_ = msg.Ack() // else the run is repeated, and counted once
			w.finished.Add(1)
			return
		}
		if errors.Is(err, nats.ErrMaxPayload) {
			r = batch.Job{Task: r.Task}.CutShort("the result is larger than the NATS server's max_payload", "")
			r.Worker = w.Name
		}
		if !pause(s.ctx, retryAfter) {
			return
		}
	}
}

func (w *worker) publish(subject string, v any) error {
	data, err := json.Marshal(v)
	if err != nil {
		return err
	}
	if !w.nc.IsConnected() { // or every try would pile up in the client's buffer
		return nats.ErrDisconnected
	}
	ctx, cancel := context.WithTimeout(context.Background(), 2*farewell)
	defer cancel()
	_, err = w.js.Publish(ctx, subject, data, jetstream.WithRetryAttempts(0))
	return err
}
