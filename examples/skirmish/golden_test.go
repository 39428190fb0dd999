package skirmish

import (
	"testing"

	"example.com/reprise/simtest"
)

// This is long enough for squads to be wiped out and replaced.
func TestGoldenBattle(t *testing.T) {
	simtest.Golden(t, &Definition, Definition.Params, simtest.Options{Ticks: 2000, Workers: []int{1}})
}

// There are enough soldiers for their loops to use several workers.
func TestGoldenParallel(t *testing.T) {
	p := Definition.Params
	p.Squads = 100
	simtest.Golden(t, &Definition, p, simtest.Options{Ticks: 80, Workers: []int{1, 2, 8}})
}
