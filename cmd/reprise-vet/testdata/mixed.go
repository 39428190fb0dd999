//reprise:deterministic
package game

import (
	"math"
	"slices"
)

type metres float32

type body struct{ pos, vel metres }

func step(b *body, drag, dt metres) {
	b.vel *= 1 - drag*dt
	b.pos += b.vel
	b.pos += b.vel * dt // a comment stays
}

func wave(x, y float64) float64 {
	return math.Sin(x)*y*2 + (x * y) + math.Sqrt(x)/4
}

func lerp[F ~float32 | ~float64](a, b, t F) F { return a + (b-a)*t }

func byPosition(bodies []body) {
	slices.SortFunc(bodies, func(a, b body) int {
		if a.pos < b.pos {
			return -1
		}
		return 1
	})
}
