package simd

import "math"

func addScaledGo[F Float](dst, src []F, k F) {
	src = src[:len(dst)]
	for i := range dst {
		dst[i] += F(src[i] * k)
	}
}

func addGo[F Float](dst, src []F) {
	src = src[:len(dst)]
	for i := range dst {
		dst[i] += src[i]
	}
}

func scaleGo[F Float](dst []F, k F) {
	for i := range dst {
		dst[i] = F(dst[i] * k)
	}
}

func clampGo[F Float](dst []F, lo, hi F) {
	for i, x := range dst {
		if x < lo {
			dst[i] = lo
		} else if x > hi {
			dst[i] = hi
		}
	}
}

func wrapGo[F Float](dst []F, size F) {
	for i, x := range dst {
		if !(x > 0 && x < size) { //nolint:staticcheck // negated to catch NaN
			dst[i] = WrapOne(x, size)
		}
	}
}

func moveWrapGo[F Float](pos, vel []F, dt, width, height F) {
	vel = vel[:len(pos)]
	for i := 1; i < len(pos); i += 2 {
		x, y := pos[i-1]+F(vel[i-1]*dt), pos[i]+F(vel[i]*dt)
		if !(x > 0 && x < width && y > 0 && y < height) { //nolint:staticcheck // negated to catch NaN
			x, y = WrapOne(x, width), WrapOne(y, height)
		}
		pos[i-1], pos[i] = x, y
	}
}

// WrapOne returns x modulo a positive, finite size, rounded once, in [0, size).
// It returns +0 for -0, NaN, the infinities, and a result that rounds to size.
func WrapOne[F Float](x, size F) F {
	if x >= size {
		// Up to twice the size the difference is exact, and far cheaper than Mod.
		if once := x - size; once < size {
			return once
		}
	}
	if !(x > -size && x < size) { //nolint:staticcheck // negated to catch NaN
		x = F(math.Mod(float64(x), float64(size)))
	}
	if x < 0 {
		x += size
	}
	if x > 0 && x < size {
		return x
	}
	return 0
}

func sumGo[F Float](lanes, src []F) F {
	for i, x := range src {
		lanes[i&(len(lanes)-1)] += x
	}
	return fold(lanes)
}

func dotGo[F Float](lanes, a, b []F) F {
	b = b[:len(a)]
	for i, x := range a {
		lanes[i&(len(lanes)-1)] += F(x * b[i])
	}
	return fold(lanes)
}

// fold adds the upper half of the lanes to the lower half until one is left.
func fold[F Float](lanes []F) F {
	for half := len(lanes) / 2; half > 0; half /= 2 {
		for i, x := range lanes[half : 2*half] {
			lanes[i] += x
		}
	}
	return lanes[0]
}
