// Package program runs the test model's command line as a process, by starting the
// test binary again.
package program

import (
	"bytes"
	"encoding/csv"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/stretchr/testify/require"

	"example.com/reprise/cli"
	"example.com/reprise/internal/sweeptest"
)

const mainEnv = "SWEEPTEST_MAIN"

// Patience is how long a test waits for what must happen.
const Patience = 2 * time.Minute

// Intercept belongs first in TestMain. In a process that Start made, it does not return.
func Intercept() {
	if os.Getenv(mainEnv) != "" {
		cli.Main(sweeptest.Walk())
	}
}

// A Machine is a directory and an environment for processes.
type Machine struct {
	TB      testing.TB
	Dir     string
	Env     []string
	Command []string // the program, after any emulator
}

// New returns a machine whose runs are logged, and whose gate is open.
func New(tb testing.TB) Machine {
	self, err := os.Executable()
	require.NoError(tb, err)
	m := Machine{TB: tb, Dir: tb.TempDir(), Command: []string{self}}
	for _, setting := range os.Environ() {
		if !strings.HasPrefix(setting, "NATS_") { // a developer's own server and secrets
			m.Env = append(m.Env, setting)
		}
	}
	return m.With(mainEnv+"=1", sweeptest.LogEnv+"="+m.Path("log"), sweeptest.GateEnv+"="+m.Path("gate"))
}

// With returns m with more environment variables.
func (m Machine) With(env ...string) Machine {
	m.Env = append(m.Env[:len(m.Env):len(m.Env)], env...)
	return m
}

// Path returns the path of a file in the machine's directory.
func (m Machine) Path(name string) string { return filepath.Join(m.Dir, name) }

// Read returns a file's content, or "" if there is none.
func (m Machine) Read(name string) string {
	data, _ := os.ReadFile(m.Path(name))
	return string(data)
}

// Write writes a file.
func (m Machine) Write(name, content string) {
	require.NoError(m.TB, os.WriteFile(m.Path(name), []byte(content), 0o600))
}

// Remove deletes a file.
func (m Machine) Remove(name string) { require.NoError(m.TB, os.Remove(m.Path(name))) }

// Started returns the seed of each run that has started.
func (m Machine) Started() []string { return strings.Fields(m.Read("log")) }

// Await waits until a condition holds.
func (m Machine) Await(what string, condition func() bool) {
	m.TB.Helper()
	require.Eventually(m.TB, condition, Patience, 5*time.Millisecond, what)
}

// A Process is a running command line. It is killed when the test ends.
type Process struct {
	*os.Process
	Stdout, Stderr Output

	m     Machine
	ended chan struct{}
	code  int
}

// Output may be read while it is written.
type Output struct {
	mu   sync.Mutex
	text bytes.Buffer
}

func (o *Output) Write(p []byte) (int, error) {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.Write(p)
}

func (o *Output) String() string {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.text.String()
}

// Start starts the program with the words of line, and then more.
func (m Machine) Start(line string, more ...string) *Process {
	cmd := exec.Command(m.Command[0], m.Command[1:]...)
	cmd.Args = append(append(cmd.Args, strings.Fields(line)...), more...)
	p := &Process{m: m, ended: make(chan struct{})}
	cmd.Dir, cmd.Env, cmd.Stdout, cmd.Stderr = m.Dir, m.Env, &p.Stdout, &p.Stderr
	require.NoError(m.TB, cmd.Start())
	p.Process = cmd.Process
	go func() {
		_ = cmd.Wait() // ProcessState says as much
		p.code = cmd.ProcessState.ExitCode()
		close(p.ended)
	}()
	m.TB.Cleanup(func() {
		if p.Crash(); m.TB.Failed() {
			m.TB.Logf("%v:\n%s", cmd.Args[1:], &p.Stderr)
		}
	})
	return p
}

// Run starts the program and requires it to end with a status.
func (m Machine) Run(status int, line string, more ...string) *Process {
	m.TB.Helper()
	return m.Start(line, more...).Ends(status)
}

// Crash kills the process without warning.
func (p *Process) Crash() {
	_ = p.Kill() // it may have ended already
	<-p.ended
}

// Ends requires the process to end with a status.
func (p *Process) Ends(status int) *Process {
	p.m.TB.Helper()
	select {
	case <-p.ended:
		require.Equal(p.m.TB, status, p.code, "exit status")
	case <-time.After(Patience):
		require.Fail(p.m.TB, "the process did not end")
	}
	return p
}

// Says waits until the process has written text to standard error.
func (p *Process) Says(text string) *Process {
	p.m.TB.Helper()
	p.m.Await(text, func() bool { return strings.Contains(p.Stderr.String(), text) })
	return p
}

// Rows returns a CSV's rows, each by column name.
func Rows(tb testing.TB, text string) (rows []map[string]string) {
	records, err := csv.NewReader(strings.NewReader(text)).ReadAll()
	require.NoError(tb, err)
	require.NotEmpty(tb, records)
	for _, record := range records[1:] {
		row := map[string]string{}
		for i, name := range records[0] {
			row[name] = record[i]
		}
		rows = append(rows, row)
	}
	return rows
}
