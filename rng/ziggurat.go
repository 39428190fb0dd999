package rng

import (
	"fmt"
	"math"

	"example.com/reprise/fmath"
)

// A ziggurat covers a falling curve with 256 rectangles of equal area (Marsaglia
// and Tsang). Layer i is x wide and reaches from y up to the next entry's y. The
// part of layer 0 beyond entry 1's x stands for the curve's tail.
type ziggurat [257]struct{ x, y float64 }

// pick takes a layer from the low 8 bits of a draw and a place along it from the
// top 53. About 98% of places lie under the layer above, and so under the curve.
func (z *ziggurat) pick(draw uint64) (layer int, x float64, under bool) {
	layer = int(draw & 255)
	x = float64(float64(int64(draw>>11)) * 0x1p-53 * z[layer].x)
	return layer, x, x < z[layer+1].x
}

// height draws a height within a layer.
func (z *ziggurat) height(r *Rand, layer int) float64 {
	return z[layer].y + float64(r.Float64()*(z[layer+1].y-z[layer].y))
}

// Normal returns a normally distributed number. It panics if stddev is negative
// or NaN.
func (r *Rand) Normal(mean, stddev float64) float64 {
	if !(stddev >= 0) {
		panic(fmt.Sprintf("rng: Normal needs stddev >= 0, not %v", stddev))
	}
	for {
		draw := r.Uint64()
		layer, x, under := normalSteps.pick(draw)
		if !under {
			if layer == 0 {
				x = r.normalTail()
			} else if normalSteps.height(r, layer) >= fmath.Exp(float64(x*x*-0.5)) {
				continue
			}
		}
		x = math.Float64frombits(math.Float64bits(x) | draw>>8<<63) // bit 8 is the sign
		return float64(mean) + float64(stddev*x)
	}
}

// normalTail is Marsaglia's method for the curve beyond the base layer.
func (r *Rand) normalTail() float64 {
	start := normalSteps[1].x
	for {
		x := r.Exponential(start)
		if r.Exponential(0.5) > x*x {
			return start + x
		}
	}
}

// Exponential returns the wait until the next of a series of events that happen
// at the given rate: its mean is 1/rate. It panics unless rate is positive.
func (r *Rand) Exponential(rate float64) float64 {
	if !(rate > 0) {
		panic(fmt.Sprintf("rng: Exponential needs rate > 0, not %v", rate))
	}
	start := 0.0
	for {
		layer, x, under := exponentialSteps.pick(r.Uint64())
		if !under && layer == 0 {
			start += exponentialSteps[1].x // the tail is the whole curve again
		} else if under || exponentialSteps.height(r, layer) < fmath.Exp(-x) {
			return float64((start + x) / rate)
		}
	}
}
