// Package simtest checks a definition from go test.
//
// [Check] shows that a simulation repeats: from run to run, with any number of
// workers, and across rollback, save and load. [Golden] pins its hashes, so that
// a change of code, compiler or CPU that moves them fails the test.
//
// Players are played by the definition's bot. Without one they send random
// values of the input type, and now and then leave and join again.
//
// The package adds two flags to the test binary: -simtest.update rewrites golden
// files, and -simtest.seed=N makes Check run that seed alone.
package simtest

import (
	"cmp"
	"errors"
	"flag"
	"fmt"
	"regexp"
	"slices"
	"strings"
	"testing"

	"example.com/reprise/schedule"
)

const (
	updateFlag = "simtest.update"
	seedFlag   = "simtest.seed"
)

func init() {
	if testing.Testing() {
		flag.Bool(updateFlag, false, "rewrite the files of simtest.Golden")
		flag.String(seedFlag, "", "make simtest.Check run only this `seed`")
	}
}

func flagValue(name string) string {
	if f := flag.Lookup(name); f != nil {
		return f.Value.String()
	}
	return ""
}

// Options say how much to run. The zero value of each asks for its default.
type Options struct {
	// Ticks is the length of each run: 100 by default.
	Ticks int
	// Seed is the first seed: 1 by default.
	Seed uint64
	// Seeds is how many consecutive seeds Check runs: 4 by default. Golden runs one.
	Seeds int
	// Workers lists the numbers of workers to compare: 1 and 3 by default.
	Workers []int
}

func (o Options) complete() (Options, error) {
	if o.Ticks < 0 || o.Seeds < 0 || slices.ContainsFunc(o.Workers, func(n int) bool { return n < 1 }) {
		return o, errors.New("the options Ticks and Seeds cannot be negative, and each of Workers must be at least 1")
	}
	o.Ticks, o.Seed, o.Seeds = cmp.Or(o.Ticks, 100), cmp.Or(o.Seed, 1), cmp.Or(o.Seeds, 4)
	if len(o.Workers) == 0 {
		o.Workers = []int{1, 3}
	}
	return o, nil
}

// rerun returns the command that runs t alone, in its package's folder.
func rerun(t testing.TB) []string {
	levels := strings.Split(t.Name(), "/")
	for i, name := range levels {
		levels[i] = "^" + regexp.QuoteMeta(name) + "$"
	}
	return []string{"go", "test", ".", "-run", strings.Join(levels, "/")}
}

// withStack adds the stack of a system's panic to its error.
func withStack(err error) error {
	if failure := (*schedule.Error)(nil); errors.As(err, &failure) && failure.Stack != "" {
		return fmt.Errorf("%w\n\n%s", err, failure.Stack)
	}
	return err
}
