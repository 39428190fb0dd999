// Package vet finds nondeterminism in simulation code before it runs.
//
// [Analyzer] works in any driver of golang.org/x/tools/go/analysis. The command
// reprise-vet is the ready-made one:
//
//	reprise-vet ./...
//	reprise-vet -fix ./...
//	go vet -vettool=$(which reprise-vet) ./...
//
// It checks every function that is handed to Reprise as simulation code, every
// function of a package that holds the comment
//
//	//reprise:deterministic
//
// and whatever those call, across packages. Rendering code and tests are left
// alone. The comment
//
//	//reprise:allow REASON
//
// silences its own line or, if it stands alone, the next.
//
// docs/vet.md lists the reports, and what the analysis cannot see.
package vet
