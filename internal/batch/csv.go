package batch

import (
	"encoding/csv"
	"io"
	"slices"
	"strconv"
	"strings"

	"example.com/reprise/internal/csvtext"
)

// metricColumns returns the metrics of all rows in order of first appearance, as
// a definition may declare other metrics for other parameters.
func (l *Ledger) metricColumns() (names []string, index map[string]int) {
	index = map[string]int{}
	var last []string
	for _, row := range l.rows {
		if slices.Equal(row.Metrics, last) {
			continue
		}
		last = row.Metrics
		for _, name := range last {
			if _, ok := index[name]; !ok {
				index[name], names = len(names), append(names, name)
			}
		}
	}
	return names, index
}

// header gives each column a name of its own: a metric yields to the fixed
// columns, and a parameter to both.
func (l *Ledger) header(metrics []string) []string {
	taken := map[string]bool{"seed": true, "hash": true, "error": true, "command": true}
	unique := func(prefix, name string) string {
		for taken[name] {
			name = prefix + name
		}
		taken[name] = true
		return csvtext.Text(name)
	}
	var params, measures []string
	for _, name := range metrics {
		measures = append(measures, unique("metric.", name))
	}
	for _, axis := range l.Plan.Vary {
		params = append(params, unique("param.", axis.Key))
	}
	return slices.Concat([]string{"seed"}, params, []string{"hash"}, measures, []string{"error", "command"})
}

// WriteCSV writes a row per run of a complete ledger.
func (l *Ledger) WriteCSV(w io.Writer) error {
	metrics, index := l.metricColumns()
	out := csv.NewWriter(w)
	cells := l.header(metrics)
	if err := out.Write(cells); err != nil {
		return err
	}
	for run, row := range l.rows {
		cells = append(cells[:0], strconv.FormatUint(l.Plan.Seed(run), 10))
		for _, value := range l.Plan.Values(l.Plan.Set(run)) {
			cells = append(cells, valueCell(value))
		}
		cells = append(cells, row.Hash)
		first := len(cells)
		cells = append(cells, make([]string, len(metrics))...)
		for i, name := range row.Metrics {
			cells[first+index[name]] = csvtext.Float(row.Values[i])
		}
		failure := row.Err
		if difference := l.Difference(run); difference != "" {
			failure = "differed when repeated: " + difference
		}
		cells = append(cells, csvtext.Text(failure), l.Plan.Command(run))
		if err := out.Write(cells); err != nil {
			return err
		}
	}
	out.Flush()
	return out.Error()
}

// valueCell leaves a signed decimal number a number.
func valueCell(value string) string {
	if _, err := strconv.ParseFloat(value, 64); err == nil && strings.Trim(value, "0123456789+-.eE") == "" {
		return value
	}
	return csvtext.Text(value)
}
