// Reprise-vet reports code that can make a simulation differ between machines,
// runs or restores.
//
// Usage:
//
//	reprise-vet [-fix] [-diff] [-json] PACKAGE...
//	go vet -vettool=$(which reprise-vet) PACKAGE...
//
// It exits with 0 if it has nothing to report, 3 if it has, and 1 if the
// packages do not load. See docs/vet.md.
package main

import (
	"os"
	"slices"

	"golang.org/x/tools/go/analysis/singlechecker"

	"example.com/reprise/vet"
)

func main() {
	// The analyzer ignores test files, so loading them would only cost time.
	os.Args = slices.Insert(os.Args, 1, "-test=false")
	singlechecker.Main(vet.Analyzer)
}
