package batch

import (
	"bufio"
	"fmt"
	"io"
	"math"
	"strconv"
	"text/tabwriter"
)

// A spread gathers statistics by Welford's method, which keeps its precision when
// the mean dwarfs the deviation.
type spread struct {
	n, mean, squares float64
	min, max         float64
}

func (s *spread) add(v float64) {
	if s.n++; s.n == 1 {
		s.min, s.max = v, v
	}
	s.min, s.max = min(s.min, v), max(s.max, v)
	delta := v - s.mean
	s.mean += delta / s.n
	s.squares += float64(delta * (v - s.mean))
}

func (s *spread) String() string {
	mean, deviation := s.mean, "-"
	if math.IsInf(s.min, 0) || math.IsInf(s.max, 0) {
		mean = s.min + s.max
	} else if s.n > 1 {
		deviation = brief(math.Sqrt(s.squares / (s.n - 1)))
	}
	return brief(mean) + "\t" + deviation + "\t" + brief(s.min) + "\t" + brief(s.max)
}

func brief(v float64) string { return strconv.FormatFloat(v, 'g', 6, 64) }

// WriteSummary writes, for each parameter set of a complete ledger, the mean,
// sample standard deviation and range of each metric over the runs that succeeded.
func (l *Ledger) WriteSummary(w io.Writer) error {
	metrics, index := l.metricColumns()
	out := bufio.NewWriter(w)
	seeds := len(l.Plan.Seeds)
	for set := range l.Plan.Sets {
		spreads := make([]spread, len(metrics))
		failed := 0
		for _, row := range l.rows[set*seeds:][:seeds] {
			if row.Err != "" {
				failed++
			}
			for i, name := range row.Metrics {
				spreads[index[name]].add(row.Values[i])
			}
		}
		label := l.Plan.Label(set)
		if label == "" {
			label = l.Plan.Def.Name
		}
		fmt.Fprintf(out, "%s: %s", label, Count(seeds-failed, "run"))
		if failed > 0 {
			fmt.Fprintf(out, ", and %d failed", failed)
		}
		fmt.Fprintln(out)
		if failed == seeds || len(metrics) == 0 {
			continue
		}
		table := tabwriter.NewWriter(out, 12, 0, 2, ' ', 0)
		fmt.Fprintln(table, "  metric\tmean\tsd\tmin\tmax")
		for i, name := range metrics {
			if spreads[i].n > 0 {
				fmt.Fprintf(table, "  %s\t%v\n", name, &spreads[i])
			}
		}
		table.Flush()
	}
	return out.Flush()
}

// Count returns "1 run" or "2 runs".
func Count(n int, noun string) string {
	if n != 1 {
		noun += "s"
	}
	return strconv.Itoa(n) + " " + noun
}
