//go:build unix

package cli

import (
	"bytes"
	"os"
	"os/exec"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// signalRun sends a signal to an endless run once it has autosaved.
func signalRun(t *testing.T, signal os.Signal) (stdout string, status int) {
	words := append(childProgram(t, "plain"), strings.Fields("run game --ticks 1000000000 --hashes h --record r --keyframes 50 --save s --autosave 200")...)
	var out bytes.Buffer
	cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
	cmd.Stdout = &out
	require.NoError(t, cmd.Start())
	require.Eventually(t, func() bool { _, err := os.Stat("s"); return err == nil }, 30*time.Second, time.Millisecond)
	require.NoError(t, cmd.Process.Signal(signal))
	require.Error(t, cmd.Wait())
	return out.String(), cmd.ProcessState.ExitCode()
}

func TestRunEndsTidilyOnCtrlC(t *testing.T) {
	r := newCLIRig(t)
	last, status := signalRun(t, os.Interrupt)
	assert.Equal(t, 2, status)
	assert.Equal(t, cliResult{t, 0, r.read("h") + last, ""}, r.run("replay r --hashes -"))
	assert.Contains(t, r.run("inspect s").ok(), last)
}

func TestRunThatIsKilledLeavesUsableFiles(t *testing.T) {
	r := newCLIRig(t)
	signalRun(t, os.Kill)
	got := r.run("replay r")
	assert.Contains(t, got.stderr, "the replay is cut off after tick")
	assert.Equal(t, got.ok(), r.run("run --load s --ticks "+strings.Fields(got.stdout)[1]).ok())
	assert.GreaterOrEqual(t, strings.Count(r.read("h"), "\n"), 201)
}

func TestRunReportsAFullDisk(t *testing.T) {
	if _, err := os.Stat("/dev/full"); err != nil {
		t.Skip("this system has no /dev/full")
	}
	r := newCLIRig(t)
	for _, flag := range []string{"--hashes", "--metrics", "--save", "--record"} {
		got := r.run("run game --ticks 3", flag, "/dev/full")
		got.fails("no space left")
		assert.Empty(t, got.stdout)
	}
}
