package ecosystem

import (
	"testing"

	"example.com/reprise/simtest"
)

// There are enough creatures alone for their loops to use several workers.
func TestGoldenHashes(t *testing.T) {
	workers := []int{1, 2, 3, 8, 64}
	if testing.Short() {
		workers = []int{2}
	}
	simtest.Golden(t, &Definition, sized(10_000), simtest.Options{Seed: 42, Ticks: 80, Workers: workers})
}

// At this size the index is built by several workers too.
func TestGoldenLarge(t *testing.T) {
	simtest.Golden(t, &Definition, sized(150_000), simtest.Options{Seed: 42, Ticks: 10})
}
