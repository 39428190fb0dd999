package cli

import (
	"fmt"
	"io"
	"strings"
	"sync"

	"example.com/reprise/internal/batch"
	"example.com/reprise/internal/shell"
)

// maxSweepReports is how many failed runs are reported as they come. The CSV has all.
const maxSweepReports = 10

// A sweepLog shares standard error between a progress bar and notices from any goroutine.
type sweepLog struct {
	mu      sync.Mutex
	out     io.Writer
	bar     *progress
	program string
	plan    *batch.Plan // nil for a worker
	total   int         // the tasks of this attempt
	reports int
}

func (a *app) newSweepLog(plan *batch.Plan) *sweepLog {
	return &sweepLog{out: a.stderr, bar: a.newProgress("runs"), program: a.program, plan: plan}
}

func (l *sweepLog) printf(format string, args ...any) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.bar.clear()
	fmt.Fprintf(l.out, format+"\n", args...)
}

func (l *sweepLog) clear() {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.bar.clear()
}

func (l *sweepLog) show(done int) {
	l.mu.Lock()
	defer l.mu.Unlock()
	l.bar.show(uint64(max(0, min(done, l.total))), uint64(l.total))
}

func (l *sweepLog) begin(ledger *batch.Ledger) {
	l.total = ledger.Left()
	l.show(0)
}

func (l *sweepLog) command(run int) string { return shell.Join(l.program) + " " + l.plan.Command(run) }

// result is told of a result that the ledger is about to keep.
func (l *sweepLog) result(ledger *batch.Ledger, r batch.Result) {
	defer l.show(l.total - ledger.Left() + 1)
	on := func(r *batch.Result) string {
		if r.Worker == "" {
			return ""
		}
		return " on " + r.Worker
	}
	var problem string
	switch row := ledger.Row(r.Run); {
	case r.Check && r.Unlike(row) != "":
		problem = fmt.Sprintf("a run%s differs when repeated%s: %s", on(row), on(&r), r.Unlike(row))
	case r.Check && r.Err != "":
		problem = fmt.Sprintf("a repeat was cut short%s: %s", on(&r), r.Err)
	case r.Err != "":
		problem = fmt.Sprintf("a run failed%s: %s", on(&r), r.Err)
	default:
		return
	}
	switch l.reports++; {
	case l.reports == 1 && r.Detail != "":
		l.printf("%s\n  %s\n\n    %s\n", problem, l.command(r.Run), strings.ReplaceAll(r.Detail, "\n", "\n    "))
	case l.reports <= maxSweepReports:
		l.printf("%s\n  %s", problem, l.command(r.Run))
	case l.reports == maxSweepReports+1:
		l.printf("further failures are listed in the CSV alone")
	}
}
