package cli

import (
	"os/exec"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

func TestSeparateProcessesGiveOneSequenceOfHashes(t *testing.T) {
	r := newCLIRig(t)
	const run = "run ecosystem --seed 42 --set entities=20000 --ticks 40 --hashes -"
	want := r.run(run).ok()
	for _, workers := range []string{"1", "2", "3", "8", "64"} {
		words := append(childProgram(t, "plain"), strings.Fields(run+" --workers "+workers)...)
		got, err := exec.CommandContext(t.Context(), words[0], words[1:]...).Output()
		require.NoError(t, err)
		assert.Equal(t, want, string(got), "%s workers", workers)
	}
}
