//go:build e2e

package cli

import (
	"bytes"
	"flag"
	"os"
	"os/exec"
	"path/filepath"
	"runtime"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"example.com/reprise/internal/shell"
)

var everyTarget = flag.Bool("every-target", false, "build the command for every target that can run, which takes minutes")

// A crossBuild is cmd/reprise for one target, with the words that start it.
type crossBuild struct {
	name  string
	words []string
}

func crossBuilds(t *testing.T) (builds []crossBuild) {
	root, err := exec.Command("go", "env", "GOROOT").Output()
	require.NoError(t, err)
	dir := t.TempDir()
	for _, target := range []struct{ name, env, runner string }{
		{"amd64", "GOARCH=amd64 GOAMD64=v1", "qemu-x86_64"},
		{"arm64", "GOARCH=arm64", "qemu-aarch64"},
		{"arm", "GOARCH=arm GOARM=7", "qemu-arm"},
		{"softfloat", "GOARCH=arm GOARM=7,softfloat", "qemu-arm"},
		{"riscv64", "GOARCH=riscv64", "qemu-riscv64"},
		{"s390x", "GOARCH=s390x", "qemu-s390x"},
		{"wasm", "GOOS=js GOARCH=wasm", filepath.Join(strings.TrimSpace(string(root)), "lib/wasm/go_js_wasm_exec")},
	} {
		if !*everyTarget && !slices.Contains([]string{"amd64", "arm64", "wasm"}, target.name) {
			continue
		}
		words := []string{target.runner, filepath.Join(dir, target.name)}
		build := exec.Command("go", "build", "-o", words[1], "../cmd/reprise")
		build.Env = append(os.Environ(), strings.Fields(target.env)...)
		out, err := build.CombinedOutput()
		require.NoError(t, err, "%s", out)
		if target.name == runtime.GOARCH {
			words = words[1:]
		}
		builds = append(builds, crossBuild{target.name, words})
	}
	return builds
}

func (b crossBuild) run(t *testing.T, line string, words ...string) cliResult {
	var stdout, stderr bytes.Buffer
	cmd := exec.CommandContext(t.Context(), b.words[0], slices.Concat(b.words[1:], strings.Fields(line), words)...)
	// Go's wasm runner has room for only a small environment.
	cmd.Env, cmd.Stdout, cmd.Stderr = []string{"PATH=" + os.Getenv("PATH")}, &stdout, &stderr
	if err := cmd.Run(); cmd.ProcessState == nil {
		require.NoError(t, err)
	}
	return cliResult{t, cmd.ProcessState.ExitCode(), stdout.String(), stderr.String()}
}

func TestFilesCrossTargets(t *testing.T) {
	builds := crossBuilds(t)
	amd64, arm64, wasm := builds[0], builds[1], builds[len(builds)-1]
	r := newCLIRig(t)

	// One has the spatial index and events; the other has players.
	for _, sim := range []string{"ecosystem --set entities=1500", "skirmish"} {
		t.Run(strings.Fields(sim)[0], func(t *testing.T) {
			whole := amd64.run(t, "run "+sim+" --seed 42 --ticks 40 --hashes -").ok()
			var last string
			// Targets that write the same bytes need be read only once.
			saves, replays := map[string]string{}, map[string]string{}
			for _, b := range builds {
				last = b.run(t, "run "+sim+" --seed 42 --ticks 20 --keyframes 8", "--save", b.name+".s", "--record", b.name+".r").ok()
				saves[r.read(b.name+".s")], replays[r.read(b.name+".r")] = b.name+".s", b.name+".r"
			}
			for _, b := range builds {
				for _, path := range saves {
					rest := b.run(t, "run --ticks 40 --hashes - --load", path).ok()
					assert.True(t, strings.HasPrefix(rest, "20 ") && strings.HasSuffix(whole, rest), "%s on %s", path, b.name)
				}
				for _, path := range replays {
					assert.Equal(t, last, b.run(t, "replay", path).ok(), "%s on %s", path, b.name)
				}
			}
		})
	}

	t.Run("fma", func(t *testing.T) {
		const place = "tick 1, system \"sail\"\n  component \"hull\", entity "
		bisect := func(b crossBuild) cliResult {
			return amd64.run(t, "bisect r", "--a", shell.Join(amd64.words...), "--b", shell.Join(b.words...))
		}
		amd64.run(t, "run desync --ticks 100 --record r").ok()
		for _, b := range builds {
			assert.Contains(t, bisect(b).ok(), "agree from tick 0 to tick 100", b.name)
		}
		amd64.run(t, "run desync --ticks 100 --set fault=fma --record r").ok()
		bisect(arm64).differs(place, "Speed: ", "1 ULP")

		arm64.run(t, "replay r --trace b.t").differs("tick 1 has hash")
		wasm.run(t, "replay r --to 1 --trace a.t").ok()
		amd64.run(t, "diff a.t b.t").differs(place)
	})
}
