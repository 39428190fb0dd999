package rng

import (
	"fmt"

	"example.com/reprise/fmath"
)

// maxPoissonMean keeps the result within a 32-bit int.
const maxPoissonMean = 1e9

// Poisson returns the number of events in an interval that holds mean of them
// on average. Its cost does not grow beyond a mean of 10. It panics unless mean
// is from 0 to 1e9.
func (r *Rand) Poisson(mean float64) int {
	if !(mean >= 0 && mean <= maxPoissonMean) {
		panic(fmt.Sprintf("rng: Poisson needs a mean from 0 to 1e9, not %v", mean))
	}
	if mean < 10 {
		return r.poissonByInversion(mean)
	}
	return r.poissonByRejection(float64(mean))
}

func (r *Rand) poissonByInversion(mean float64) int {
	none := fmath.Exp(-mean)
	for { // rounding can leave the probabilities summing to just under u
		u := r.Float64()
		for k, p := 0, none; p > 0; k++ {
			if u < p {
				return k
			}
			u -= p
			p = float64(p * (mean / float64(k+1)))
		}
	}
}

// poissonByRejection is Hörmann's transformed rejection with a squeeze (PTRS),
// with his constants.
func (r *Rand) poissonByRejection(mean float64) int {
	b := 0.931 + float64(2.53*fmath.Sqrt(mean))
	a := float64(0.02483*b) - 0.059
	squeeze := 0.9277 - 3.6224/(b-2)
	for {
		u := r.Float64() - 0.5
		v := 1 - r.Float64() // never 0, which would accept any k
		edge := 0.5 - fmath.Abs(u)
		k := fmath.Floor(float64(((a+a)/edge+b)*u) + mean + 0.43)
		if edge >= 0.07 && v <= squeeze {
			return int(k) //reprise:allow an accepted k is near the mean
		}
		if k < 0 || edge < 0.013 && v > edge {
			continue
		}
		hat := (1.1239 + 1.1328/(b-3.4)) / (a/(edge*edge) + b)
		logFactorial, _ := fmath.Lgamma(k + 1)
		if fmath.Log(float64(v*hat)) <= float64(k*fmath.Log(mean))-mean-logFactorial {
			return int(k) //reprise:allow an accepted k is near the mean
		}
	}
}
