package simtest_test

import (
	"testing"

	"example.com/reprise/examples/ecosystem"
	"example.com/reprise/simtest"
)

// In a test function, t is its argument.
var t *testing.T

func ExampleCheck() {
	params := ecosystem.Definition.Params
	params.Entities = 8000 // enough to put the workers to use
	simtest.Check(t, &ecosystem.Definition, params, simtest.Options{Ticks: 50, Workers: []int{1, 2, 8}})
}

func ExampleGolden() {
	simtest.Golden(t, &ecosystem.Definition, ecosystem.Definition.Params, simtest.Options{Seed: 42, Ticks: 300})
}
