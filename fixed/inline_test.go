//go:build !js && !wasip1

package fixed_test

import (
	"os/exec"
	"testing"

	"github.com/stretchr/testify/require"
)

func TestMulInlines(t *testing.T) {
	out, err := exec.Command("go", "build", "-gcflags=-m", ".").CombinedOutput()
	require.NoError(t, err, "%s", out)
	for _, method := range []string{"Q8.Mul", "Q16.Mul", "Q20.Mul", "Q16.MulSat", "Q16.AddSat"} {
		require.Contains(t, string(out), "can inline "+method+"\n")
	}
}
