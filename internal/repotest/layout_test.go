package repotest

import (
	"os/exec"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
)

const module = "example.com/reprise"

// rows is the order of the public packages. None imports from a later row.
var rows = [][]string{
	{"fmath", "fixed", "ordered", "clock", "kernel"},
	{"rng"},
	{"ecs"},
	{"schedule", "snapshot"},
	{"systems", ""},
	{"replay"},
	{"simtest", "netplay", "sweep", "vet"},
	{"cli"},
	{"examples", "benchmarks", "cmd", "docs"},
}

// A game client links the rows up to this one, and with them only these modules.
const lastClientRow = 5

var clientModules = []string{
	"github.com/google/btree", "github.com/kelindar/bitmap", "github.com/zeebo/xxh3",
	"golang.org/x/sys/cpu", "github.com/klauspost/compress",
}

// top returns the first folder of a package of this module.
func top(path string) (folder string, ours bool) {
	rest, ours := strings.CutPrefix(path+"/", module+"/")
	folder, _, _ = strings.Cut(rest, "/")
	return folder, ours
}

func rowOf(path string) int {
	folder, ours := top(path)
	if !ours {
		return -1
	}
	return slices.IndexFunc(rows, func(row []string) bool { return slices.Contains(row, folder) })
}

// list returns the Imports or the Deps of every package.
func list(t *testing.T, field string) map[string][]string {
	out, err := exec.Command("go", "list", "-C", root, "-f", `{{.ImportPath}} {{join .`+field+` " "}}`, "./...").Output()
	require.NoError(t, err)
	all := map[string][]string{}
	for line := range strings.Lines(string(out)) {
		words := strings.Fields(line)
		all[words[0]] = words[1:]
	}
	return all
}

func TestLayout(t *testing.T) {
	imports := list(t, "Imports")
	for path, deps := range list(t, "Deps") {
		if folder, _ := top(path); folder == "internal" || folder == "node_modules" {
			continue
		}
		row := rowOf(path)
		require.NotEqual(t, -1, row, "%s has no row", path)
		for _, dep := range append(deps, path) {
			assert.LessOrEqual(t, rowOf(dep), row, "%s depends on %s", path, dep)
			if row < len(rows)-2 {
				assert.NotContains(t, dep, "nats-io", path)
			}
			for _, direct := range imports[dep] {
				_, ours := top(direct)
				if outside := !ours && strings.Contains(strings.Split(direct, "/")[0], "."); outside && row <= lastClientRow {
					allowed := slices.ContainsFunc(clientModules, func(m string) bool { return strings.HasPrefix(direct, m) })
					assert.True(t, allowed, "%s links %s, through %s", path, direct, dep)
				}
			}
		}
		if row == len(rows)-1 {
			for _, direct := range imports[path] {
				assert.False(t, strings.HasPrefix(direct, module+"/internal"), "%s must use the public API, not %s", path, direct)
			}
		}
	}
}
