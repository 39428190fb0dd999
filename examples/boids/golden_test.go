package boids

import (
	"testing"

	"example.com/reprise/simtest"
)

func TestGoldenFlock(t *testing.T) {
	simtest.Golden(t, &Definition, sized(100, 1), simtest.Options{Ticks: 600, Workers: []int{1}})
}

// There are enough boids for their loops to use several workers.
func TestGoldenParallel(t *testing.T) {
	simtest.Golden(t, &Definition, sized(3200, 12), simtest.Options{Ticks: 20, Workers: []int{1, 2, 3, 8}})
}
