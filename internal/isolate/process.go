package isolate

import (
	"bufio"
	"bytes"
	"context"
	"encoding/json"
	"errors"
	"fmt"
	"io"
	"os"
	"os/exec"
	"runtime"
	"strconv"
	"strings"
	"sync"
	"time"

	"example.com/reprise/internal/batch"
)

const (
	startLimit = 2 * time.Minute // for a child to say that it is ready
	maxStderr  = 256 << 10       // of a child's last words
	childEnv   = "REPRISE_SWEEP_CHILD"
)

// A Program starts the running program again as a child.
type Program struct {
	path    string
	info    os.FileInfo
	args    []string
	workers int
}

// Self returns the running program, once it has seen that args make it call
// Serve. workers is how many goroutines a run may keep busy.
func Self(ctx context.Context, workers int, args ...string) (*Program, error) {
	if os.Getenv(childEnv) != "" {
		return nil, errors.New("this process is itself a sweep's child")
	}
	p := &Program{args: args, workers: workers}
	var err error
	if p.path, err = os.Executable(); err != nil {
		return nil, err
	}
	if p.info, err = os.Stat(p.path); err != nil {
		return nil, err
	}
	c, err := p.start(ctx)
	if err != nil {
		return nil, err
	}
	c.kill()
	return p, nil
}

// executable never returns another build, though the user recompiles in mid-sweep.
func (p *Program) executable() (string, error) {
	if now, err := os.Stat(p.path); err == nil && os.SameFile(now, p.info) && now.ModTime().Equal(p.info.ModTime()) {
		return p.path, nil
	}
	if runtime.GOOS == "linux" {
		return "/proc/self/exe", nil
	}
	return "", fmt.Errorf("%s has changed since it was started", p.path)
}

// A child is a live process.
type child struct {
	cmd     *exec.Cmd
	stdin   io.Writer
	results chan batch.Result
	ended   chan struct{}
	stderr  tail
}

func (p *Program) start(ctx context.Context) (*child, error) {
	path, err := p.executable()
	if err != nil {
		return nil, err
	}
	c := &child{cmd: exec.Command(path, p.args...), results: make(chan batch.Result, 1), ended: make(chan struct{})}
	c.cmd.Args[0] = os.Args[0]
	// Without a limit, each child's collector would take every core. The spare
	// thread notices the parent's end. A setting of the user's comes later, and wins.
	c.cmd.Env = append([]string{"GOMAXPROCS=" + strconv.Itoa(p.workers+1), childEnv + "=1"}, os.Environ()...)
	stdout, pipe := io.Pipe()
	c.cmd.Stdout, c.cmd.Stderr = pipe, &c.stderr
	c.cmd.WaitDelay = time.Second // in case a process that the run started holds the pipes
	if c.stdin, err = c.cmd.StdinPipe(); err != nil {
		return nil, err
	}
	if err := c.cmd.Start(); err != nil {
		return nil, err
	}
	go func() {
		_ = c.cmd.Wait() // ProcessState says as much
		pipe.Close()
	}()
	go c.read(stdout)
	select {
	case <-c.results:
		return c, nil
	case <-c.ended:
		err = fmt.Errorf("a child process ended as it started (%v): %.200q", c.cmd.ProcessState, c.stderr.take())
	case <-time.After(startLimit):
		err = fmt.Errorf("a child process was not ready after %v", startLimit)
	case <-ctx.Done():
		err = ctx.Err()
	}
	c.kill()
	return nil, err
}

func (c *child) read(stdout io.Reader) {
	defer close(c.ended)
	for lines := bufio.NewReader(stdout); ; {
		line, _, err := batch.ReadLine(lines)
		if err != nil {
			return
		}
		var r batch.Result
		if text, ok := bytes.CutPrefix(line, []byte(marker)); ok && json.Unmarshal(text, &r) == nil {
			select {
			case c.results <- r:
			default: // nobody asked for it
			}
		}
	}
}

func (c *child) kill() {
	_ = c.cmd.Process.Kill() // it may have ended already
	<-c.ended
}

// A tail keeps the end of what is written to it.
type tail struct {
	mu   sync.Mutex
	text []byte
}

func (t *tail) Write(p []byte) (int, error) {
	t.mu.Lock()
	defer t.mu.Unlock()
	if t.text = append(t.text, p...); len(t.text) > 2*maxStderr {
		t.text = t.text[:copy(t.text, t.text[len(t.text)-maxStderr:])]
	}
	return len(p), nil
}

func (t *tail) take() string {
	t.mu.Lock()
	defer t.mu.Unlock()
	text := string(t.text)
	t.text = t.text[:0]
	return text
}

// Runner returns a runner with one child, which starts with the first job and
// serves until a run fails.
func (p *Program) Runner() batch.Runner { return &runner{program: p} }

type runner struct {
	program *Program
	child   *child
}

func (r *runner) Close() {
	if r.child != nil {
		r.child.kill()
		r.child = nil
	}
}

// Run gives a job whose process dies one more, as the cause may lie outside the
// run: in a shortage of memory, a stray signal or an earlier run's goroutine.
func (r *runner) Run(ctx context.Context, job batch.Job) (batch.Result, error) {
	result, died, err := r.try(ctx, job)
	if died {
		result, _, err = r.try(ctx, job)
	}
	if ctx.Err() != nil && (err != nil || result.CutShort) {
		return batch.Result{}, ctx.Err()
	}
	return result, err
}

func (r *runner) try(ctx context.Context, job batch.Job) (result batch.Result, died bool, err error) {
	if r.child == nil {
		if r.child, err = r.program.start(ctx); err != nil {
			return result, true, err
		}
	}
	c := r.child
	c.stderr.take()
	limited, cancel := job.Limit(ctx)
	defer cancel()
	// A large job would block on a stopped child. A failed write shows as the child's end.
	go func() { _ = json.NewEncoder(c.stdin).Encode(job) }()
	select {
	case result = <-c.results:
		if result.Err != "" { // it may have left locks held or goroutines running
			r.Close()
		}
	case <-c.ended:
		r.Close()
		result, died = crash(job, c.cmd.ProcessState, c.stderr.take()), true
	case <-limited.Done():
		r.Close()
		result = job.TimedOut()
	}
	return result, died, nil
}

// crash finds the runtime's own account of a process's end, if it gave one.
func crash(job batch.Job, state *os.ProcessState, stderr string) batch.Result {
	const ended = "the run ended its process: "
	if state.ExitCode() == 2 {
		for _, start := range []string{"\nfatal error: ", "\npanic: "} {
			if i := strings.LastIndex("\n"+stderr, start); i >= 0 {
				return job.CutShort(ended+stderr[i:], "")
			}
		}
	}
	return job.CutShort(ended+state.String(), stderr[max(0, len(stderr)-2048):])
}
