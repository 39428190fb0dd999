package queue

import (
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"example.com/reprise/internal/batch"
)

const (
	burst     = 500             // jobs published, or results fetched, at a time
	lookEvery = 2 * time.Second // while no result comes
)

type coordinator struct {
	*Conn
	offer
	ledger *batch.Ledger

	jobs   jetstream.Stream
	shared jetstream.Consumer
	queued map[batch.Task]bool
	window int
	said   string // the last notice, which is not repeated
}

// A fatalError is one that trying again will not mend.
type fatalError struct{ error }

func (e fatalError) Unwrap() error { return e.error }

var errMissing = errors.New("jobs may be missing from the queue")

// Coordinate completes the ledger through the workers. With the id of a sweep
// whose coordinator died, it takes over the queue and the results that have come
// since. lease is how long a silent worker keeps its claim on a run.
func (c *Conn) Coordinate(ctx context.Context, ledger *batch.Ledger, id string, lease time.Duration) error {
	if lease < MinLease || lease > MaxLease {
		return fmt.Errorf("the lease must be from %v to %v, not %v", MinLease, MaxLease, lease)
	}
	co := &coordinator{Conn: c, offer: offer{sweepID(id), ledger.Plan.Identity, lease}, ledger: ledger, window: maxQueued}
	if err := co.declare(ctx); err != nil {
		return explain(err)
	}
	for ledger.Left() > 0 && ctx.Err() == nil {
		err := co.session(ctx)
		if _, fatal := errors.AsType[fatalError](err); fatal {
			co.deleteStream(co.ID.jobsStream()) // the results wait for the next attempt
			return err
		}
		if err := c.closed(); err != nil {
			return err
		}
		if err != nil && ctx.Err() == nil {
			if c.nc.IsConnected() && !errors.Is(err, errMissing) {
				co.say(fmt.Sprintf("%v; trying again", explain(err)))
			}
			pause(ctx, 250*time.Millisecond)
		}
	}
	return co.finish(ctx)
}

// finish stops the workers, takes their last results and leaves the server clean.
func (co *coordinator) finish(ctx context.Context) error {
	co.deleteStream(co.ID.jobsStream())
	var err error
	if co.ledger.Left() > 0 {
		last, cancel := context.WithTimeout(context.Background(), farewell)
		defer cancel()
		_, err = co.collect(last)
	}
	if err == nil {
		co.deleteStream(co.ID.resultsStream())
	}
	if co.ledger.Left() > 0 {
		return ctx.Err()
	}
	return nil
}

func (co *coordinator) deleteStream(name string) {
	ctx, cancel := context.WithTimeout(context.Background(), farewell)
	defer cancel()
	if err := co.js.DeleteStream(ctx, name); err != nil && !errors.Is(err, jetstream.ErrStreamNotFound) {
		co.logf("stream %s is left on the NATS server: %v", name, err)
	}
	_ = co.nc.Publish(wakeSubject, nil) // workers also look unasked
}

func (co *coordinator) say(notice string) {
	if notice != co.said && notice != "" {
		co.logf("%s", notice)
	}
	co.said = notice
}

// declare makes whatever the server lacks.
func (co *coordinator) declare(ctx context.Context) error {
	if _, err := co.stream(ctx, co.ID.resultsStream(), co.ID.results(), nil); err != nil {
		return err
	}
	text, err := json.Marshal(co.offer)
	if err != nil {
		return err
	}
	if co.jobs, err = co.stream(ctx, co.ID.jobsStream(), co.ID.jobs()+"*", map[string]string{offerKey: string(text)}); err != nil {
		return err
	}
	// Workers may be keeping to the lease of an earlier coordinator.
	if earlier, ok := offerOf(co.jobs.CachedInfo()); ok {
		co.Lease = earlier.Lease
	}
	co.shared, err = co.jobs.CreateOrUpdateConsumer(ctx, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, AckWait: co.Lease,
		MaxAckPending: maxQueued, MaxWaiting: maxQueued,
	})
	if err != nil {
		return err
	}
	return co.nc.Publish(wakeSubject, nil)
}

func (co *coordinator) stream(ctx context.Context, name, subject string, metadata map[string]string) (jetstream.Stream, error) {
	s, err := co.js.Stream(ctx, name)
	if !errors.Is(err, jetstream.ErrStreamNotFound) {
		return s, err
	}
	return co.js.CreateStream(ctx, jetstream.StreamConfig{
		Name: name, Subjects: []string{subject}, Metadata: metadata,
		Description: "Reprise sweep of " + co.Identity.Name,
		Retention:   jetstream.WorkQueuePolicy, Storage: jetstream.FileStorage,
	})
}

// session learns what the server holds, and then feeds the queue and takes results
// until the sweep is complete or that knowledge is in doubt.
func (co *coordinator) session(ctx context.Context) error {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	if !co.nc.IsConnected() {
		return errMissing
	}
	reconnects := co.nc.Stats().Reconnects
	consumer, err := co.survey(ctx)
	if err != nil {
		return err
	}
	results := make(chan jetstream.Msg, burst)
	consuming, err := consumer.Consume(func(msg jetstream.Msg) {
		select {
		case results <- msg:
		case <-ctx.Done():
		}
	}, jetstream.PullMaxMessages(burst))
	if err != nil {
		return err
	}
	defer consuming.Stop()
	ticker := time.NewTicker(lookEvery)
	defer ticker.Stop()
	for quiet := true; co.ledger.Left() > 0; {
		if len(results) == 0 {
			more, err := co.feed(ctx)
			if err != nil {
				return err
			}
			if more {
				continue
			}
		}
		select {
		case msg := <-results:
			quiet, err = false, co.take(msg)
		case <-ticker.C:
			if !co.nc.IsConnected() || co.nc.Stats().Reconnects != reconnects {
				err = errMissing
			} else if quiet {
				err = co.look(ctx)
			}
			quiet = true
		case <-ctx.Done():
			err = ctx.Err()
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// survey lists the jobs before it collects the results: a task moves from the one
// to the other, so in this order it cannot be missed.
func (co *coordinator) survey(ctx context.Context) (jetstream.Consumer, error) {
	if err := co.declare(ctx); err != nil {
		return nil, err
	}
	info, err := co.jobs.Info(ctx, jetstream.WithSubjectFilter(co.ID.jobs()+"*"))
	if err != nil {
		return nil, err
	}
	co.queued = map[batch.Task]bool{}
	for subject := range info.State.Subjects {
		if t, ok := co.ID.task(subject); ok && t.Run < co.ledger.Plan.Runs && co.ledger.Needs(t) {
			co.queued[t] = true
		}
	}
	co.ledger.Rewind()
	return co.collect(ctx)
}

// collect takes the results that are waiting. Its consumer is new, so that it also
// gets those that were on their way to an earlier one.
func (co *coordinator) collect(ctx context.Context) (jetstream.Consumer, error) {
	stream := co.ID.resultsStream()
	if err := co.js.DeleteConsumer(ctx, stream, consumerName); err != nil && !errors.Is(err, jetstream.ErrConsumerNotFound) {
		return nil, err
	}
	consumer, err := co.js.CreateConsumer(ctx, stream, jetstream.ConsumerConfig{
		Durable: consumerName, AckPolicy: jetstream.AckExplicitPolicy, MaxAckPending: 4 * burst,
	})
	if err != nil {
		return nil, err
	}
	for waiting := consumer.CachedInfo().NumPending; waiting > 0; {
		fetched, err := consumer.Fetch(int(min(waiting, burst)), jetstream.FetchMaxWait(lookEvery))
		if err != nil {
			return nil, err
		}
		before := waiting
		for msg := range fetched.Messages() {
			if err := co.take(msg); err != nil {
				return nil, err
			}
			waiting--
		}
		if waiting == before {
			return nil, errMissing
		}
	}
	return consumer, nil
}

func (co *coordinator) take(msg jetstream.Msg) error {
	var r batch.Result
	if json.Unmarshal(msg.Data(), &r) == nil {
		if err := co.ledger.Add(r); err != nil {
			return fatalError{err}
		}
		delete(co.queued, r.Task)
	}
	_ = msg.Ack() // else it comes again, and is counted once
	return nil
}

// feed queues a burst of jobs, and reports whether more could follow at once.
func (co *coordinator) feed(ctx context.Context) (more bool, err error) {
	if len(co.queued) > co.window-co.window/100 { // wait until a burst is worth its round trip
		return false, nil
	}
	var pending []jetstream.PubAckFuture
	for len(pending) < burst && len(co.queued) < co.window {
		job, ok := co.ledger.Next()
		if !ok {
			break
		}
		if co.queued[job.Task] {
			continue
		}
		data, err := json.Marshal(ticket{Job: job})
		if err != nil {
			return false, fatalError{err}
		}
		// The margin is for the count of deaths that a worker may add.
		if limit := co.nc.MaxPayload(); int64(len(data))+64 > limit {
			return false, fatalError{fmt.Errorf("with its parameters a job takes %d bytes, and the NATS server's max_payload is %d; raise that", len(data), limit)}
		}
		future, err := co.js.PublishAsync(co.ID.subject(job.Task), data)
		if err != nil {
			return false, err
		}
		pending, co.queued[job.Task] = append(pending, future), true
		co.window = min(co.window, max(1, maxQueuedBytes/len(data)))
	}
	for _, future := range pending {
		select {
		case <-future.Ok():
		case err := <-future.Err():
			return false, err
		case <-ctx.Done():
			return false, ctx.Err()
		}
	}
	return len(pending) == burst, nil
}

// look finds out why no result comes.
func (co *coordinator) look(ctx context.Context) error {
	info, err := co.shared.Info(ctx)
	if err != nil {
		return err
	}
	if info.NumPending == 0 && info.NumAckPending == 0 {
		return errMissing
	}
	if info.NumAckPending == 0 && info.NumWaiting == 0 && !co.onlyChecks() {
		co.say(fmt.Sprintf("waiting for a worker that has version %d of %q", co.Identity.Version, co.Identity.Name))
	} else if co.onlyChecks() {
		co.say("only verification is left; each run needs a worker other than the one that made it")
	}
	return nil
}

func (co *coordinator) onlyChecks() bool {
	for t := range co.queued {
		if !t.Check {
			return false
		}
	}
	return true
}
