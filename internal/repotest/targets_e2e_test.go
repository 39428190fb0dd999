//go:build e2e

package repotest

import (
	"os"
	"strings"
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"
	"golang.org/x/tools/go/packages"
)

// This reads the source alone, which takes a tenth of the time of compiling it.
func TestTheCommandTypeChecksForEveryTarget(t *testing.T) {
	for _, target := range []string{"windows/amd64", "darwin/arm64", "android/arm64", "wasip1/wasm", "linux/arm", "linux/riscv64", "linux/s390x"} {
		system, cpu, _ := strings.Cut(target, "/")
		roots, err := packages.Load(&packages.Config{
			Mode: packages.NeedName | packages.NeedImports | packages.NeedDeps | packages.NeedTypes | packages.NeedSyntax,
			Env:  append(os.Environ(), "GOOS="+system, "GOARCH="+cpu, "CGO_ENABLED=0"),
		}, "example.com/reprise/cmd/reprise")
		require.NoError(t, err)
		require.Len(t, roots, 1)
		packages.Visit(roots, nil, func(p *packages.Package) { assert.Empty(t, p.Errors, "%s for %s", p.PkgPath, target) })
	}
}
