package codec

import "unsafe"

// The plain Go twins of the vector kernels. They go down one column of the values at a time, which
// keeps every decision out of the inner loop.

func (l *layout) hasNaNGo(p unsafe.Pointer, n int) bool {
	// Adding the distance from infinity to the sign bit carries into that bit for a NaN alone.
	return magnitudes[uint32](l.f32, p, n, l.size, 1<<31-1, 1<<31-1-inf32)>>31 != 0 ||
		magnitudes[uint64](l.f64, p, n, l.size, 1<<63-1, 1<<63-1-inf64)>>63 != 0
}

// magnitudes ORs together x&mask+bias for each float x in the spans of n values.
func magnitudes[T uint32 | uint64](spans []span, p unsafe.Pointer, n, stride int, mask, bias T) (all T) {
	width := int(unsafe.Sizeof(all))
	for _, s := range spans {
		if s.size == stride {
			s.size, n, stride = width, n*stride/width, width
		}
		for column := s.mem; column < s.mem+s.size; column += width {
			at, end := column, n*stride
			for ; at+3*stride < end; at += 4 * stride {
				q := unsafe.Add(p, at)
				all |= (*(*T)(q)&mask + bias) | (*(*T)(unsafe.Add(q, stride))&mask + bias) |
					(*(*T)(unsafe.Add(q, 2*stride))&mask + bias) | (*(*T)(unsafe.Add(q, 3*stride))&mask + bias)
			}
			for ; at < end; at += stride {
				all |= *(*T)(unsafe.Add(p, at))&mask + bias
			}
		}
	}
	return all
}

func (l *layout) hasBadBoolGo(enc []byte) bool {
	var all byte
	for _, s := range l.bools {
		for column := s.enc; column < s.enc+s.size; column++ {
			for at := column; at < len(enc); at += l.encSize {
				all |= enc[at]
			}
		}
	}
	return all > 1
}

// packGo encodes values from to n, leaving NaNs as they are.
func (l *layout) packGo(enc, mem unsafe.Pointer, from, n int) {
	for i, batch := from, maxLayout/l.size; i < n; i += batch {
		for _, r := range l.runs {
			moveRun(unsafe.Add(enc, i*l.encSize+r.enc), unsafe.Add(mem, i*l.size+r.mem), l.encSize, l.size, r.size, min(batch, n-i))
		}
	}
}

func (l *layout) unpackGo(mem, enc unsafe.Pointer, from, n int) {
	for i, batch := from, maxLayout/l.size; i < n; i += batch {
		for _, r := range l.runs {
			moveRun(unsafe.Add(mem, i*l.size+r.mem), unsafe.Add(enc, i*l.encSize+r.enc), l.size, l.encSize, r.size, min(batch, n-i))
		}
	}
}

// moveRun copies size bytes from each of n rows.
func moveRun(dst, src unsafe.Pointer, dstStride, srcStride, size, n int) {
	switch {
	case size > 32:
		for i := range n {
			copy(memory(unsafe.Add(dst, i*dstStride), size), memory(unsafe.Add(src, i*srcStride), size))
		}
	case size >= 16:
		moveEnds[[16]byte](dst, src, dstStride, srcStride, size-16, n)
	case size >= 8:
		moveEnds[[8]byte](dst, src, dstStride, srcStride, size-8, n)
	case size >= 4:
		moveEnds[[4]byte](dst, src, dstStride, srcStride, size-4, n)
	case size >= 2:
		moveEnds[[2]byte](dst, src, dstStride, srcStride, size-2, n)
	default:
		moveEnds[[1]byte](dst, src, dstStride, srcStride, 0, n)
	}
}

// moveEnds covers a run with two moves that may overlap, the second at offset last. T is a byte
// array, as an encoding is not aligned.
func moveEnds[T any](dst, src unsafe.Pointer, dstStride, srcStride, last, n int) {
	end := n * dstStride
	if last == 0 {
		for d, s := 0, 0; d < end; d, s = d+dstStride, s+srcStride {
			*(*T)(unsafe.Add(dst, d)) = *(*T)(unsafe.Add(src, s))
		}
		return
	}
	for d, s := 0, 0; d < end; d, s = d+dstStride, s+srcStride {
		*(*T)(unsafe.Add(dst, d)) = *(*T)(unsafe.Add(src, s))
		*(*T)(unsafe.Add(dst, d+last)) = *(*T)(unsafe.Add(src, s+last))
	}
}
