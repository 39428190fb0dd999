// Command walk is the test model's command line, for tests that build it for another CPU.
package main

import (
	"example.com/reprise/cli"
	"example.com/reprise/internal/sweeptest"
)

func main() { cli.Main(sweeptest.Walk()) }
