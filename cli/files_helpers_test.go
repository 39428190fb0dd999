package cli

import (
	"bytes"
	"context"
	"flag"
	"fmt"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise"
	"example.com/reprise/examples/desync"
	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/internal/shell"
	"example.com/reprise/internal/testgame"
	"example.com/reprise/rng"
)

// A cliResult is what a command line gave.
type cliResult struct {
	t              *testing.T
	status         int
	stdout, stderr string
}

// A cliRig runs command lines in this process, in an empty folder.
type cliRig struct {
	t    *testing.T
	ctx  context.Context
	sims []reprise.Sim
}

func newCLIRig(t *testing.T, extra ...func(*testgame.Setup)) cliRig {
	t.Chdir(t.TempDir())
	return cliRig{t: t, ctx: t.Context()}.with(extra...)
}

// with returns the rig of another build, whose game has extra systems.
func (r cliRig) with(extra ...func(*testgame.Setup)) cliRig {
	r.sims = []reprise.Sim{testgame.New(extra...), &desync.Definition, &ecosystem.Definition}
	return r
}

// run splits line at spaces, and adds words as they are.
func (r cliRig) run(line string, words ...string) cliResult {
	var stdout, stderr bytes.Buffer
	status := execute(r.ctx, slices.Concat([]string{"./sim"}, strings.Fields(line), words), &stdout, &stderr, r.sims)
	return cliResult{r.t, status, stdout.String(), stderr.String()}
}

func (r cliResult) ok() string {
	r.t.Helper()
	require.Zero(r.t, r.status, "%s%s", r.stdout, r.stderr)
	return r.stdout
}

func (r cliResult) differs(want ...string) {
	r.t.Helper()
	assert.Equal(r.t, 1, r.status, r.stderr)
	for _, text := range want {
		assert.Contains(r.t, r.stdout, text)
	}
}

func (r cliResult) fails(want ...string) {
	r.t.Helper()
	assert.Equal(r.t, 2, r.status, r.stdout)
	for _, text := range want {
		assert.Contains(r.t, r.stderr, text)
	}
}

func (r cliRig) read(path string) string {
	data, err := os.ReadFile(path)
	require.NoError(r.t, err)
	return string(data)
}

func (r cliRig) write(path, text string) {
	require.NoError(r.t, os.WriteFile(path, []byte(text), 0o666))
}

func panicsAt(tick uint64) func(*testgame.Setup) {
	return testgame.At(tick, func() int64 { panic("boom") })
}

func straysAt(tick uint64) func(*testgame.Setup) {
	return testgame.At(tick, func() int64 { return 1 })
}

// childProgram returns the words that start this test binary as a program whose
// game is the named variant.
func childProgram(t *testing.T, variant string) []string {
	self, err := os.Executable()
	require.NoError(t, err)
	return []string{self, "-test.run=^TestChildProgram$", "--", variant}
}

func childLine(t *testing.T, variant string) string { return shell.Join(childProgram(t, variant)...) }

// TestChildProgram is the main function of childProgram.
func TestChildProgram(t *testing.T) {
	if flag.NArg() < 2 {
		t.Skip("runs only as a child of another test")
	}
	game := testgame.New(map[string]func(*testgame.Setup){
		"plain":  straysAt(0),
		"strays": straysAt(25),
		"panics": panicsAt(25),
		"exits":  testgame.At(25, func() int64 { os.Exit(7); return 0 }),
		"chats":  testgame.At(25, func() int64 { fmt.Println("debugging"); return 0 }),
		"pid":    testgame.At(25, func() int64 { return int64(os.Getpid()) }),
		"populates": func(s *testgame.Setup) {
			s.Populate(func(*rng.Rand) { s.Spawn(testgame.Rock{Spare: 1}) })
		},
		"newer": straysAt(0),
	}[flag.Arg(0)])
	if flag.Arg(0) == "newer" {
		game.Version++
	} else if flag.Arg(0) == "chats" {
		fmt.Print("starting up")
	}
	os.Args = flag.Args()
	Main(game, &desync.Definition, &ecosystem.Definition)
}
