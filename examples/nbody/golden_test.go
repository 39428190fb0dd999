package nbody

import (
	"testing"

	"example.com/reprise/simtest"
)

func TestGoldenPlanets(t *testing.T) {
	simtest.Golden(t, &Definition, Definition.Params, simtest.Options{Ticks: 1000})
}

// There are just enough bodies for the loops to use several workers.
func TestGoldenRandom(t *testing.T) {
	simtest.Golden(t, &Definition, Params{Random: 2100}, simtest.Options{Ticks: 2})
}
