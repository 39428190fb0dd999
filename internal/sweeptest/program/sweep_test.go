//go:build unix

package program_test

import (
	"os"
	"slices"
	"strings"
	"syscall"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/sweeptest"
	"example.com/reprise/internal/sweeptest/program"
)

func TestMain(m *testing.M) {
	program.Intercept()
	m.Run()
}

// rerun pastes a row's command into a shell.
func rerun(m program.Machine, status int, row map[string]string) *program.Process {
	line := shell.Join(m.Command...) + " " + row["command"]
	m.Command = []string{"sh", "-c", line}
	return m.Run(status, "")
}

func TestCSVIsTheSameHoweverSpreadAndRowsRerun(t *testing.T) {
	m := program.New(t)
	m.Write("base.toml", "steps = [1, 2]\n")
	const sweep = "sweep walk --seeds 1..2 --ticks 20 --config base.toml --vary drift=-1,0.5 --vary"
	const labels = `label==1+1,"it's a, $b"`
	want := m.Run(0, sweep, labels, "--jobs", "1").Stdout.String()
	for _, flags := range [][]string{{"--jobs", "5"}, {"--in-process", "--workers", "2"}, {"--verify", "1"}} {
		assert.Equal(t, want, m.Run(0, sweep, append([]string{labels}, flags...)...).Stdout.String(), flags)
	}
	assert.Contains(t, m.Run(0, sweep, labels, "--out", "a.csv").Stdout.String(), "drift=-1 label==1+1: 2 runs")
	assert.Equal(t, want, m.Read("a.csv"))
	assert.NoFileExists(t, m.Path("a.csv.journal"))

	m.Remove("base.toml")
	rows := program.Rows(t, want)
	require.Len(t, rows, 8)
	assert.Equal(t, "'=1+1", rows[0]["label"])
	for _, row := range rows {
		assert.Equal(t, "tick 20 hash "+row["hash"]+"\n", rerun(m, 0, row).Stdout.String())
	}
}

func TestBadRunsBecomeRows(t *testing.T) {
	m := program.New(t)
	p := m.Run(2, "sweep --seeds 9,1 --ticks 5 --timeout 2s --set fault_seed=9 --vary fault=hang,panic,overflow,exit,goexit,print --jobs 2 --out a.csv")
	rows := program.Rows(t, m.Read("a.csv"))
	require.Len(t, rows, 12)
	for i, want := range []string{"passed the time limit of 2s", "planted", "fatal error: stack overflow", "exit status 0", "Goexit"} {
		assert.Contains(t, rows[2*i]["error"], want)
		assert.Empty(t, rows[2*i]["hash"])
		assert.Len(t, rows[2*i+1]["hash"], 32, "the other seed goes on")
		assert.Contains(t, p.Stderr.String(), rows[2*i]["command"])
	}
	assert.Empty(t, rows[10]["error"], "printing does no harm")
	assert.Contains(t, p.Stderr.String(), "5 of 12 runs failed")
	assert.Contains(t, rerun(m, 2, rows[2]).Stderr.String(), "planted")
}

func TestRetryFailed(t *testing.T) {
	m := program.New(t)
	const sweep = "sweep --seeds 1..3 --ticks 5 --set fault=wait --set fault_seed=3"
	m.Write("gate", "")
	m.Run(2, sweep+" --out a.csv --timeout 1s")
	m.Remove("gate")
	m.Remove("log")
	m.Run(2, sweep+" --out a.csv")
	assert.Empty(t, m.Started())
	m.Run(0, sweep+" --out a.csv --retry-failed")
	assert.Equal(t, []string{"3"}, m.Started())
	assert.Equal(t, m.Run(0, sweep).Stdout.String(), m.Read("a.csv"))
}

const gated = "sweep --seeds 1..8 --ticks 5 --set fault=wait --set fault_seed=6 --jobs 1"

// stall starts a sweep that finishes five runs and waits in the sixth.
func stall(m program.Machine) *program.Process {
	m.Write("gate", "")
	p := m.Start(gated + " --out a.csv")
	m.Await("the sixth run", func() bool { return slices.Contains(m.Started(), "6") })
	return p
}

func TestResume(t *testing.T) {
	for sig, status := range map[syscall.Signal]int{syscall.SIGKILL: -1, syscall.SIGINT: 2} {
		m := program.New(t)
		p := stall(m)
		assert.Contains(t, m.Run(2, gated+" --out a.csv").Stderr.String(), "another sweep is writing")
		require.NoError(t, p.Signal(sig))
		p.Ends(status)
		assert.NoFileExists(t, m.Path("a.csv"))
		assert.Contains(t, m.Run(2, gated+" --out a.csv --ticks 6").Stderr.String(), "it runs to tick 5, not 6")
		m.Remove("gate")
		m.Remove("log")
		assert.Contains(t, m.Run(0, gated+" --out a.csv").Stderr.String(), "5 of 8 runs are finished")
		assert.Equal(t, []string{"6", "7", "8"}, m.Started())
		assert.Equal(t, m.Run(0, gated).Stdout.String(), m.Read("a.csv"))
	}
}

func TestResumeRefusesAProgramWithOtherRules(t *testing.T) {
	m := program.New(t)
	stall(m).Crash()
	m.Remove("gate")
	binary, err := os.ReadFile(m.Command[0])
	require.NoError(t, err)
	rebuilt := m
	rebuilt.Command = []string{m.Path("rebuilt")}
	require.NoError(t, os.WriteFile(rebuilt.Command[0], append(binary, 0), 0o700))
	assert.Contains(t, rebuilt.With(sweeptest.SkewEnv+"=1").Run(2, gated+" --out a.csv").Stderr.String(), "gives other results")
	m.Remove("log")
	rebuilt.Run(0, gated+" --out a.csv")
	assert.Equal(t, []string{"1", "6", "7", "8"}, m.Started())
}

func TestOutput(t *testing.T) {
	m := program.New(t)
	m.Write("a.csv", "precious")
	assert.Contains(t, m.Run(2, "sweep --out a.csv").Stderr.String(), "--overwrite")
	assert.Equal(t, "precious", m.Read("a.csv"))
	assert.NoFileExists(t, m.Path("a.csv.journal"))
	require.NoError(t, os.Symlink("a.csv", m.Path("link")))
	m.Run(0, "sweep --out link --overwrite")
	assert.Equal(t, m.Run(0, "sweep --out /dev/stdout").Stdout.String(), m.Read("a.csv"))
}

func TestRefusals(t *testing.T) {
	m := program.New(t)
	for line, want := range map[string]string{
		"sweep --seeds 5..1":                    "lower seed first",
		"sweep --seeds 0..18446744073709551615": "limit of 10000000 runs",
		"sweep --vary drfit=1,2":                `nearest valid key is "drift"`,
		"sweep --vary drift=1,x":                "want a number",
		"sweep --verify 2":                      "from 0 to 1",
		"sweep --jobs 5000":                     "--jobs must be from 0 to 4096",
		"sweep --out missing/a.csv":             "no such file",
		"sweep --nats nats://me:secret@:%":      "not of the form",
		"worker":                                "pass --nats URL",
	} {
		stderr := m.Run(2, line).Stderr.String()
		assert.Contains(t, stderr, want)
		assert.False(t, strings.Contains(stderr, "secret"))
	}
	assert.Empty(t, m.Started())
}
