// Package isolate runs a sweep's jobs in child processes of the same program, so
// that a run which hangs, overflows its stack or exits costs only its own row.
//
// A child reads jobs as JSON on its standard input. It answers on standard
// output, where the simulation may print too, in lines that start with a marker.
package isolate

import (
	"context"
	"encoding/json"
	"fmt"
	"io"

	"example.com/reprise/internal/batch"
)

const marker = "\x00reprise-result "

// Serve is the life of a child. It returns as soon as in ends, even while a run
// hangs, so that a killed parent leaves no process behind.
func Serve(in io.Reader, out io.Writer, runner batch.Runner) error {
	answer := func(r batch.Result) error {
		text, err := json.Marshal(r)
		if err == nil {
			_, err = fmt.Fprintf(out, "\n%s%s\n", marker, text)
		}
		return err
	}
	if err := answer(batch.Result{}); err != nil { // says that the child is ready
		return err
	}
	ctx, stop := context.WithCancelCause(context.Background())
	defer stop(nil)
	jobs := make(chan batch.Job, 1)
	go func() {
		defer close(jobs)
		for decoder := json.NewDecoder(in); ; {
			var job batch.Job
			if err := decoder.Decode(&job); err != nil {
				stop(err)
				return
			}
			jobs <- job
		}
	}()
	for job := range jobs {
		job.Timeout = 0 // the parent keeps time
		r, err := runner.Run(ctx, job)
		if ctx.Err() != nil {
			break
		}
		if err == nil {
			err = answer(r)
		}
		if err != nil {
			return err
		}
	}
	if err := context.Cause(ctx); err != io.EOF { //nolint:errorlint // only a clean end of input will do
		return err
	}
	return nil
}
