package batch

import (
	"bufio"
	"bytes"
	"errors"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"
	"time"

	"example.com/reprise/ecs"
)

// A Task is a run, or the repeat that verifies it.
type Task struct {
	Run   int  `json:"run"`
	Check bool `json:"check,omitempty"`
}

// A Job is all that a worker needs to carry out a task.
type Job struct {
	Task
	Sim     string        `json:"sim"`
	Params  []byte        `json:"params"` // encoded
	Seed    uint64        `json:"seed"`
	Ticks   uint64        `json:"ticks"`
	Timeout time.Duration `json:"timeout,omitempty"`
	Avoid   string        `json:"avoid,omitempty"` // the worker whose result a check verifies
}

// A Result is the outcome of a task.
type Result struct {
	Task
	Hash    string   `json:"hash,omitempty"`
	Metrics []string `json:"metrics,omitempty"`
	Values  Values   `json:"values,omitempty"`
	// Err is one line that goes into the CSV, so it says nothing of where or when
	// the run happened. That, and any stack, is in Detail.
	Err    string `json:"error,omitempty"`
	Detail string `json:"detail,omitempty"`
	// CutShort marks a failure that the machine may be to blame for.
	CutShort bool   `json:"cut,omitempty"`
	Worker   string `json:"worker,omitempty"`
}

const (
	maxErr    = 1 << 10
	maxDetail = 4 << 10
)

// Failed returns the result of a job that failed in the simulation's own code.
func (j Job) Failed(reason, detail string) Result {
	reason, more, _ := strings.Cut(strings.TrimSpace(reason), "\n")
	if reason == "" {
		reason = "an error without a message"
	}
	return Result{Task: j.Task, Err: clip(reason, maxErr), Detail: clip(strings.TrimSpace(more+"\n"+detail), maxDetail)}
}

// CutShort returns the result of a job that was not seen to its end.
func (j Job) CutShort(reason, detail string) Result {
	r := j.Failed(reason, detail)
	r.CutShort = true
	return r
}

// TimedOut returns the result of a job that passed its time limit.
func (j Job) TimedOut() Result {
	return j.CutShort(fmt.Sprintf("passed the time limit of %v", j.Timeout), "")
}

// clip also makes s valid UTF-8, so that a trip through JSON leaves it alone.
func clip(s string, limit int) string {
	if len(s) > limit {
		s = s[:limit] + "..."
	}
	return strings.ToValidUTF8(s, "\uFFFD")
}

// Unlike says how r differs from want, the successful result of the same run. It
// returns "" if they agree, or if r was cut short and so shows nothing.
func (r *Result) Unlike(want *Result) string {
	switch {
	case r.CutShort:
		return ""
	case r.Err != "":
		return "it failed: " + r.Err
	case r.Hash != want.Hash:
		return fmt.Sprintf("the hash is %s, not %s", r.Hash, want.Hash)
	case !slices.Equal(r.Metrics, want.Metrics):
		return "it has other metrics"
	}
	for i, v := range r.Values {
		if w := want.Values[i]; math.Float64bits(v) != math.Float64bits(w) && (!math.IsNaN(v) || !math.IsNaN(w)) {
			return fmt.Sprintf("metric %q is %v, not %v", r.Metrics[i], v, w)
		}
	}
	return ""
}

func (r *Result) wellFormed() bool {
	hashed := len(r.Hash) == 2*len(ecs.Hash{}) && strings.Trim(r.Hash, "0123456789abcdef") == ""
	return len(r.Metrics) == len(r.Values) && (r.Err == "" && hashed && !r.CutShort || r.Err != "" && r.Hash == "" && r.Values == nil)
}

// Values go into JSON as text, as its numbers have no NaN and no infinity.
type Values []float64

// MarshalText implements [encoding.TextMarshaler].
func (vs Values) MarshalText() (text []byte, _ error) {
	for _, v := range vs {
		text = append(strconv.AppendFloat(text, v, 'g', -1, 64), ' ')
	}
	return bytes.TrimSpace(text), nil
}

// UnmarshalText implements [encoding.TextUnmarshaler].
func (vs *Values) UnmarshalText(text []byte) error {
	*vs = nil
	for field := range strings.FieldsSeq(string(text)) {
		v, err := strconv.ParseFloat(field, 64)
		if err != nil {
			return err
		}
		*vs = append(*vs, v)
	}
	return nil
}

// MaxLine is more than the JSON of any result takes.
const MaxLine = 4 << 20

// ReadLine returns the next line without its end, cut to MaxLine bytes, and the
// number of bytes that it read. A last line that has no end comes with io.EOF.
func ReadLine(r *bufio.Reader) (line []byte, n int64, err error) {
	for {
		part, err := r.ReadSlice('\n')
		n += int64(len(part))
		line = append(line, part[:min(len(part), MaxLine-len(line))]...)
		if !errors.Is(err, bufio.ErrBufferFull) {
			return bytes.TrimSuffix(line, []byte("\n")), n, err
		}
	}
}
