//go:build e2e && unix

package queue_test

import (
	"os"
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/sweeptest/program"
)

func TestMixedCPUsThroughEveryFailure(t *testing.T) {
	qemu, err := exec.LookPath("qemu-aarch64")
	require.NoError(t, err)
	m, s, nats := setUp(t)
	arm, doomed := program.New(t), program.New(t)
	arm.Command = []string{qemu, arm.Path("walk")}
	build := exec.Command("go", "build", "-o", arm.Path("walk"), "example.com/reprise/internal/sweeptest/walk")
	build.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64", "CGO_ENABLED=0")
	output, err := build.CombinedOutput()
	require.NoError(t, err, "%s", output)

	const sweep = "sweep --seeds 1..100 --ticks 200 --vary drift=-0.3,0.7 --vary fault=none,panic --set fault_seed=99 --set sleep=40ms"
	const spread = " --out a.csv --verify 0.2 --lease 2s"
	journaled := func(n int) {
		m.Await("results", func() bool { return strings.Count(m.Read("a.csv.journal"), `"result"`) >= n })
	}
	arm.Start("worker --jobs 1" + nats).Says("/arm64/")
	victim := doomed.Start("worker --jobs 1" + nats)
	coordinator := m.Start(sweep + spread + nats)
	started(arm, 1)
	m.Start("worker --jobs 1" + nats)
	journaled(20)
	started(doomed, len(doomed.Started())+1) // so that it dies with a run under way
	victim.Crash()

	journaled(120)
	s.stop()
	coordinator.Says("lost the NATS server")
	s.start()

	journaled(220)
	coordinator.Crash()
	require.NoFileExists(t, m.Path("a.csv"))
	m.Run(2, sweep+spread+nats).Says("resuming").Says("4 of 400 runs failed").Says("80 runs verified")

	journal := m.Read("a.csv.journal")
	assert.Contains(t, journal, "/arm64/")
	t.Logf("runs started: %d native, %d arm64, %d by the killed worker", len(m.Started()), len(arm.Started()), len(doomed.Started()))
	assert.Equal(t, m.Run(2, sweep+" --jobs 16").Stdout.String(), m.Read("a.csv"))
	assert.Zero(t, s.streams())
}
