package main

import (
	"bytes"
	"encoding/json"
	"errors"
	"os"
	"os/exec"
	"path/filepath"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const asCommand = "REPRISE_VET_TEST_MAIN"

// TestMain lets the test binary stand in for the command.
func TestMain(m *testing.M) {
	if os.Getenv(asCommand) != "" {
		main()
	}
	os.Exit(m.Run())
}

func self(t *testing.T) string {
	path, err := os.Executable()
	require.NoError(t, err)
	return path
}

// run returns the output and the exit status of a command.
func run(t *testing.T, dir string, env []string, name string, args ...string) (string, int) {
	t.Helper()
	cmd := exec.Command(name, args...)
	cmd.Dir = dir
	cmd.Env = append(append(os.Environ(), asCommand+"=1", "GOWORK=off", "GOPROXY=off"), env...)
	var out bytes.Buffer
	cmd.Stdout, cmd.Stderr = &out, &out
	if err := cmd.Run(); !errors.As(err, new(*exec.ExitError)) {
		require.NoError(t, err)
	}
	return out.String(), cmd.ProcessState.ExitCode()
}

// module writes a module whose name has no dot, like a standard package's.
func module(t *testing.T, files map[string]string) string {
	dir := t.TempDir()
	if files["go.mod"] == "" {
		files["go.mod"] = "module game\n\ngo 1.26\n"
	}
	for name, text := range files {
		path := filepath.Join(dir, name)
		require.NoError(t, os.MkdirAll(filepath.Dir(path), 0o755))
		require.NoError(t, os.WriteFile(path, []byte(text), 0o644))
	}
	return dir
}

func TestBothDriversFollowCallsAcrossPackages(t *testing.T) {
	t.Parallel()
	dir := module(t, map[string]string{
		"deep/deep.go": "package deep\n\nvar n int\n\nfunc Next() int { n++; return n }\n\nfunc Mul(a, b float64) float64 { return a * b }\n",
		"mid/mid.go":   "package mid\n\nimport \"game/deep\"\n\nfunc ID() int { return deep.Next() }\n\nfunc Sq(a float64) float64 { return deep.Mul(a, a) }\n",
		"sim/sim.go":   "//reprise:deterministic\npackage sim\n\nimport \"game/mid\"\n\nfunc Step(x float64) (int, float64) { return mid.ID(), mid.Sq(x) + 1 }\n",
	})
	alone, status := run(t, dir, nil, self(t), "./...")
	assert.Equal(t, 3, status)
	underVet, status := run(t, dir, nil, "go", "vet", "-vettool="+self(t), "./...")
	assert.Equal(t, 1, status)
	for _, out := range []string{alone, underVet} {
		assert.Contains(t, out, "sim.go:6:50: mid.ID reaches deep/deep.go:5: write to package-level variable n")
		assert.Contains(t, out, "(call chain: sim.Step → mid.ID → deep.Next)")
		assert.Contains(t, out, "the product that mid.Sq returns (deep/deep.go:7) may fuse")
		assert.Equal(t, 2, strings.Count(out, "sim.go:"), out)
	}

	out, status := run(t, dir, nil, self(t), "./mid", "./deep")
	assert.Empty(t, out, "neither package is simulation code")
	assert.Zero(t, status)
}

func TestFindsEachFaultOfTheDesyncExample(t *testing.T) {
	t.Parallel()
	out, status := run(t, "../..", nil, self(t), "-json", "./examples/desync")
	require.Zero(t, status, out)
	var reports map[string]map[string][]struct{ Category string }
	require.NoError(t, json.Unmarshal([]byte(out), &reports), out)
	var categories []string
	for _, r := range reports["example.com/reprise/examples/desync"]["reprise"] {
		categories = append(categories, r.Category)
	}
	assert.ElementsMatch(t, []string{"fuse", "maporder", "state", "clock", "random"}, categories)
}

func TestBrokenPackageIsAnError(t *testing.T) {
	t.Parallel()
	dir := module(t, map[string]string{"a.go": "//reprise:deterministic\npackage a\n\nfunc f() { g(1 + ) }\n"})
	out, status := run(t, dir, nil, self(t), ".")
	assert.Equal(t, 1, status)
	assert.Contains(t, out, "a.go:4")
	assert.NotContains(t, out, "panic")
}

func TestFix(t *testing.T) {
	t.Parallel()
	read := func(name string) string {
		text, err := os.ReadFile(name)
		require.NoError(t, err)
		return string(text)
	}
	root, err := filepath.Abs("../..")
	require.NoError(t, err)
	mod := strings.Replace(read("../../go.mod"), "module example.com/reprise", "module game", 1)
	dir := module(t, map[string]string{
		"go.mod":   mod + "\nrequire example.com/reprise v0.0.0\n\nreplace example.com/reprise => \"" + filepath.ToSlash(root) + "\"\n",
		"go.sum":   read("../../go.sum"),
		"mixed.go": read("testdata/mixed.go"),
		"only.go":  read("testdata/only.go"),
	})
	out, status := run(t, dir, nil, self(t), "-fix", ".")
	require.Zero(t, status, out)
	for _, name := range []string{"mixed.go", "only.go"} {
		assert.Equal(t, read("testdata/"+name+".fixed"), read(filepath.Join(dir, name)))
	}
	out, status = run(t, dir, nil, self(t), ".")
	assert.Empty(t, out, "the result compiles and is clean")
	assert.Zero(t, status)
}
