package vet_test

import (
	"fmt"
	"log"

	"golang.org/x/tools/go/analysis"
	"golang.org/x/tools/go/analysis/checker"
	"golang.org/x/tools/go/analysis/multichecker"
	"golang.org/x/tools/go/analysis/passes/copylock"
	"golang.org/x/tools/go/packages"

	"example.com/reprise/vet"
)

// A program can run the analyzer and read its reports.
func Example() {
	pkgs, err := packages.Load(&packages.Config{Mode: packages.LoadAllSyntax}, "./testdata/motion")
	if err != nil {
		log.Fatal(err)
	}
	graph, err := checker.Analyze([]*analysis.Analyzer{vet.Analyzer}, pkgs, nil)
	if err != nil {
		log.Fatal(err)
	}
	for _, d := range graph.Roots[0].Diagnostics {
		fmt.Printf("%s: %s\n", d.Category, d.Message)
	}
	// Output:
	// fuse: v * dt may fuse with an add or subtract on some CPUs (arm64, amd64 v3), which skips a rounding; write float64(v * dt)
}

// The main function of a linter that runs the analyzer beside others.
func Example_multichecker() {
	// doc:driver
	multichecker.Main(vet.Analyzer, copylock.Analyzer)
	// doc:end
}
