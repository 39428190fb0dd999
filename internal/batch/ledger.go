package batch

import "slices"

// A Ledger holds a sweep's results, and hands out the jobs that are left. It is
// not safe for concurrent use.
type Ledger struct {
	Plan *Plan
	// Record, if set, sees each result that counts before the ledger keeps it.
	Record func(Result) error

	rows    []*Result
	checks  map[int]*Result
	metrics []string // the latest names, which most rows can share
	left    int      // tasks

	cursor int   // Next has dealt with the runs before this one
	due    []int // runs whose checks Next has yet to deal with
}

// NewLedger returns a ledger without results.
func NewLedger(p *Plan) *Ledger {
	return &Ledger{Plan: p, rows: make([]*Result, p.Runs), checks: map[int]*Result{}, left: p.Runs + p.Checks}
}

// Row returns a run's result, or nil.
func (l *Ledger) Row(run int) *Result { return l.rows[run] }

// Check returns the result of a run's repeat, or nil.
func (l *Ledger) Check(run int) *Result { return l.checks[run] }

// Difference says how a run's repeat differed from it, or returns "".
func (l *Ledger) Difference(run int) string {
	if check := l.checks[run]; check != nil {
		return check.Unlike(l.rows[run])
	}
	return ""
}

// Left returns how many tasks remain, of Plan.Runs + Plan.Checks.
func (l *Ledger) Left() int { return l.left }

// Needs reports whether a task can be done now, and has no result.
func (l *Ledger) Needs(t Task) bool {
	row := l.rows[t.Run]
	if !t.Check {
		return row == nil
	}
	return row != nil && row.Err == "" && l.checks[t.Run] == nil && l.Plan.wantsCheck(t.Run)
}

// owed counts what remains of a run and its check. A failed run is not checked.
func (l *Ledger) owed(run int) int {
	switch {
	case l.rows[run] == nil && l.Plan.wantsCheck(run):
		return 2
	case l.rows[run] == nil || l.Needs(Task{run, true}):
		return 1
	}
	return 0
}

// Add counts a result once, however often it comes. A second result matters only
// if it is a success after a failure, or if it contradicts a success; then it is
// kept as that run's check. Malformed results are dropped.
func (l *Ledger) Add(r Result) error {
	if r.Run < 0 || r.Run >= len(l.rows) || !r.wellFormed() {
		return nil
	}
	row, check := l.rows[r.Run], l.checks[r.Run]
	switch {
	case row == nil || row.Err != "":
		if r.Check || row != nil && r.Err != "" {
			return nil
		}
	case l.Difference(r.Run) != "":
		return nil
	case r.Unlike(row) != "":
		r.Check = true
	case !r.Check || check != nil && (r.CutShort || !check.CutShort):
		return nil
	}
	if l.Record != nil {
		if err := l.Record(r); err != nil {
			return err
		}
	}
	if slices.Equal(r.Metrics, l.metrics) {
		r.Metrics = l.metrics
	}
	l.metrics = r.Metrics
	l.left -= l.owed(r.Run)
	if r.Check {
		l.checks[r.Run] = &r
	} else if l.rows[r.Run] = &r; l.Needs(Task{r.Run, true}) {
		l.due = append(l.due, r.Run)
	}
	l.left += l.owed(r.Run)
	return nil
}

// ForgetFailures makes the failed runs, and the checks that were cut short, due again.
func (l *Ledger) ForgetFailures() {
	l.left = 0
	for run, row := range l.rows {
		if row != nil && row.Err != "" {
			l.rows[run] = nil
		}
		if check := l.checks[run]; check != nil && check.CutShort {
			delete(l.checks, run)
		}
		l.left += l.owed(run)
	}
	l.Rewind()
}

// Next returns a needed job that it has not returned since the last Rewind: runs
// first, then checks. After false, a new result may bring another.
func (l *Ledger) Next() (Job, bool) {
	for l.cursor < len(l.rows) {
		run := l.cursor
		if l.cursor++; l.rows[run] == nil {
			return l.Plan.Job(run), true
		}
	}
	for len(l.due) > 0 {
		task := Task{l.due[0], true}
		if l.due = l.due[1:]; l.Needs(task) {
			job := l.Plan.Job(task.Run)
			job.Task, job.Avoid = task, l.rows[task.Run].Worker
			return job, true
		}
	}
	return Job{}, false
}

// Rewind makes Next start again, for when jobs may have been lost.
func (l *Ledger) Rewind() {
	l.cursor, l.due = 0, nil
	for run := range l.rows {
		if l.Needs(Task{run, true}) {
			l.due = append(l.due, run)
		}
	}
}
