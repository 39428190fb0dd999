package batch

import (
	"context"
	"errors"
	"sync"
)

// RunLocal completes the ledger, with up to slots jobs at once. Checks get
// runners of their own, so that no run is verified by the one that made it.
func RunLocal(ctx context.Context, l *Ledger, slots int, newRunner func() Runner) (err error) {
	type outcome struct {
		result Result
		err    error
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	jobs, outcomes := make(chan Job), make(chan outcome, slots)
	var wg sync.WaitGroup
	defer wg.Wait()
	defer close(jobs)
	for range min(slots, l.Left()) {
		wg.Go(func() {
			runner, checking := newRunner(), false
			for job := range jobs {
				if job.Check != checking {
					runner.Close()
					runner, checking = newRunner(), job.Check
				}
				r, err := runner.Run(ctx, job)
				outcomes <- outcome{r, err}
			}
			runner.Close()
		})
	}
	l.Rewind()
	for running := 0; ; running-- {
		for ; running < slots && ctx.Err() == nil; running++ {
			job, ok := l.Next()
			if !ok {
				break
			}
			jobs <- job
		}
		if running == 0 {
			break
		}
		o := <-outcomes
		if o.err == nil {
			o.err = l.Add(o.result)
		}
		if o.err != nil && err == nil {
			err = o.err
			cancel()
		}
	}
	if err == nil && l.Left() > 0 {
		if err = ctx.Err(); err == nil {
			err = errors.New("a run returned a malformed result")
		}
	}
	return err
}
