// Command benchmarks runs each speed case beside its baseline, interleaved, and
// prints the ratios. docs/performance.md has the method and the results.
//
//	go run ./benchmarks [-only REGEXP] [-time 1s]
package main

import "example.com/reprise/benchmarks/internal/suite"

func main() { suite.Main(nil) }
