package cli

import (
	"bufio"
	"encoding/csv"
	"errors"
	"fmt"
	"io"
	"os"
	"strconv"

	"example.com/reprise/ecs"
	"example.com/reprise/internal/csvtext"
	"example.com/reprise/internal/sim"
)

// An output is a buffered file, or standard output for the path "-".
type output struct {
	*bufio.Writer
	file io.Closer
}

func (a *app) create(path string) (*output, error) {
	if path == "-" {
		return &output{Writer: bufio.NewWriter(a.stdout)}, nil
	}
	f, err := os.Create(path)
	if err != nil {
		return nil, err
	}
	return &output{bufio.NewWriter(f), f}, nil
}

func (o *output) close() error {
	if o == nil {
		return nil
	}
	err := o.Flush()
	if o.file != nil {
		err = errors.Join(err, o.file.Close())
	}
	return err
}

// A tickLog writes the files of --hashes and --metrics.
type tickLog struct {
	in      *sim.Instance
	hashes  *output
	metrics *output
	csv     *csv.Writer
	values  []float64
}

// newTickLog starts the files whose paths are not empty.
func (a *app) newTickLog(in *sim.Instance, hashes, metrics string) (l *tickLog, err error) {
	if hashes != "" && hashes == metrics {
		return nil, fmt.Errorf("--hashes and --metrics cannot both go to %q", hashes)
	}
	l = &tickLog{in: in}
	if hashes != "" {
		if l.hashes, err = a.create(hashes); err != nil {
			return nil, fmt.Errorf("--hashes: %w", err)
		}
	}
	if metrics == "" {
		return l, nil
	}
	if l.metrics, err = a.create(metrics); err != nil {
		return nil, errors.Join(fmt.Errorf("--metrics: %w", err), l.close())
	}
	l.csv = csv.NewWriter(l.metrics.Writer) // shares the buffer, so one Flush serves
	header := []string{"tick"}
	for _, m := range in.Metrics {
		header = append(header, csvtext.Text(m.Name))
	}
	return l, l.csv.Write(header)
}

// write logs the tick that the instance is at.
func (l *tickLog) write(hash ecs.Hash) (err error) {
	tick := l.in.World.Tick()
	if l.hashes != nil {
		if _, err := fmt.Fprintln(l.hashes, tick, hash); err != nil {
			return fmt.Errorf("--hashes: %w", err)
		}
	}
	if l.metrics == nil {
		return nil
	}
	if l.values, err = l.in.Measure(l.values[:0]); err != nil {
		return err
	}
	row := []string{strconv.FormatUint(tick, 10)}
	for _, v := range l.values {
		row = append(row, csvtext.Float(v))
	}
	if err := l.csv.Write(row); err != nil {
		return fmt.Errorf("--metrics: %w", err)
	}
	return nil
}

func (l *tickLog) close() error { return errors.Join(l.hashes.close(), l.metrics.close()) }
