//go:build !wasm

package fmath_test

import (
	"os"
	"os/exec"
	"regexp"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

// compile returns what the compiler prints for the package on arm64, where it
// fuses most eagerly.
func compile(t *testing.T, flags string) string {
	t.Helper()
	cmd := exec.Command("go", "build", "-gcflags="+flags, ".")
	cmd.Env = append(os.Environ(), "GOOS=linux", "GOARCH=arm64")
	out, err := cmd.CombinedOutput()
	require.NoError(t, err, "%s", out)
	return string(out)
}

// A fused operation on a small term changes too few results for a digest to be
// sure of seeing it, so this reads the machine code.
func TestOnlyFMAIsFused(t *testing.T) {
	fused := regexp.MustCompile(`\tFN?M(ADD|SUB)[SD]\t`)
	var function string
	var found []string
	for line := range strings.Lines(compile(t, "-S")) {
		if name, _, ok := strings.Cut(line, " STEXT"); ok {
			function = name
		} else if fused.MatchString(line) {
			found = append(found, function)
		}
	}
	assert.Equal(t, []string{"example.com/reprise/fmath.FMA"}, found)
}

func TestVectorArithmeticInlines(t *testing.T) {
	out := compile(t, "-m")
	for _, vector := range []string{"Vec2", "Vec3", "Vec2f", "Vec3f"} {
		for _, method := range strings.Fields("Add Sub Neg Scale Dot Cross LengthSquared Length Lerp") {
			assert.True(t, strings.Contains(out, "can inline "+vector+"."+method+"\n"), "%s.%s", vector, method)
		}
	}
}
