package rng

import (
	"errors"
	"fmt"
	"math"
	"sort"
)

// Weighted returns an index into weights with a probability proportional to its
// weight. It reads all the weights and does not allocate; to draw often from the
// same ones, use [Weights]. It panics on weights that [NewWeights] refuses.
func (r *Rand) Weighted(weights []float64) int {
	total, err := totalWeight(weights)
	if err != nil {
		panic(err.Error())
	}
	// The target is below the total, which these sums reach in the same steps.
	target, i := r.Float64Range(0, total), 0
	for sum := weights[0]; sum <= target; sum += weights[i] {
		i++
	}
	return i
}

// Weights is a list of weights prepared for repeated choices. It never changes,
// so goroutines may share it.
type Weights struct {
	sums []float64 // of each weight and those before it
}

// NewWeights prepares weights, keeping no reference to them. None may be
// negative or NaN, and their sum must be positive and finite.
func NewWeights(weights []float64) (Weights, error) {
	if _, err := totalWeight(weights); err != nil {
		return Weights{}, err
	}
	sums, sum := make([]float64, len(weights)), 0.0
	for i, w := range weights {
		sum += w
		sums[i] = sum
	}
	return Weights{sums}, nil
}

// Pick returns the index that [Rand.Weighted] would, in logarithmic time.
func (w Weights) Pick(r *Rand) int {
	if len(w.sums) == 0 {
		panic("rng: Pick from the zero Weights; make one with NewWeights")
	}
	target := r.Float64Range(0, w.sums[len(w.sums)-1])
	return sort.Search(len(w.sums), func(i int) bool { return w.sums[i] > target })
}

func totalWeight(weights []float64) (float64, error) {
	total := 0.0
	for i, w := range weights {
		if !(w >= 0) {
			return 0, fmt.Errorf("rng: weight %d is %v; weights must be 0 or more", i, w)
		}
		total += w
	}
	switch {
	case total == 0:
		return 0, errors.New("rng: there is no weight above 0 to choose")
	case total > math.MaxFloat64:
		return 0, errors.New("rng: the weights sum to infinity; scale them down")
	}
	return total, nil
}
