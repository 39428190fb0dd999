//go:build unix

package cli

import (
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// saveUnderWay reports whether a temporary file holds the start of a snapshot.
func saveUnderWay() bool {
	names, _ := filepath.Glob(".reprise-*.tmp")
	for _, name := range names {
		if info, err := os.Stat(name); err == nil && info.Size() > 0 {
			return true
		}
	}
	return false
}

func TestAKillDuringASaveLeavesThePreviousSnapshot(t *testing.T) {
	r := newCLIRig(t)
	const run = "run desync --set boats=100000 --workers 1 "
	r.run(run + "--ticks 1 --save s").ok()
	// A temporary file that outlives its process shows that the kill came in time.
	for attempt := 0; !saveUnderWay(); attempt++ {
		require.Less(t, attempt, 50, "every kill came between two saves")
		words := append(childProgram(t, "plain"), strings.Fields("run --load s --workers 1 --ticks 1000000000 --save s --autosave 1")...)
		cmd := exec.CommandContext(t.Context(), words[0], words[1:]...)
		require.NoError(t, cmd.Start())
		require.Eventually(t, saveUnderWay, time.Minute, 200*time.Microsecond)
		require.NoError(t, cmd.Process.Kill())
		require.Error(t, cmd.Wait())
	}
	saved := regexp.MustCompile(`tick (\d+) hash \w+`).FindStringSubmatch(r.run("inspect s").ok())
	require.NotNil(t, saved)
	assert.Equal(t, saved[0]+"\n", r.run(run+"--ticks "+saved[1]).ok())
	assert.Equal(t, saved[0]+"\n", r.run("run --load s --ticks "+saved[1]).ok())
}
