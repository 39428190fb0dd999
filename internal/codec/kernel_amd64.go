//go:build !purego

package codec

import (
	"unsafe"

	"golang.org/x/sys/cpu"
)

const (
	// block is how many bytes a scan kernel takes in one step.
	block = 256
	// cycle is three vectors, which hold a whole number of values of most sizes that components have.
	// The kernels for those sizes step two cycles at a time, and need their mask only at the end.
	cycle = 192
	// minScan is the least input that every kernel can take.
	minScan = 2 * cycle
)

func bestTuning() tuning {
	switch x := &cpu.X86; {
	case !x.HasAVX2:
		return pureGo
	case !x.HasAVX512F || !x.HasAVX512BW:
		return avx2
	case !x.HasAVX512VBMI2 || !x.HasPOPCNT:
		return avx512
	}
	return avx512VBMI2
}

type vectorTables struct {
	f32, f64, bools scan
	// either looks for both widths in one pass, by reading the top half of a float64 as a float32.
	// It misses no NaN, but also takes an infinite or huge float64 for one.
	either scan
	lanes  uint16   // for fusedSum, which reads floats as either does
	keep   []uint64 // a bit for each byte of memory that is not padding, until the pattern repeats
}

// A scanKernel reports whether it finds what it looks for in blocks > 0 blocks at p. One that takes a
// mask first ANDs each byte with the next of mask, which repeats after period bytes.
type scanKernel func(p unsafe.Pointer, blocks int, mask *byte, period int) bool

type scan struct {
	kernel scanKernel // nil if there is nothing to look for
	mask   []byte     // period+step bytes, so that a step can start anywhere in the period
	period int
	step   int
}

func (l *layout) buildTables() {
	if l.tuning < avx2 {
		return
	}
	all32, all64, some32, some64, bits := nan32AVX2, nan64AVX2, maskedNaN32AVX2, maskedNaN64AVX2, maskedBitsAVX2
	if l.tuning >= avx512 {
		all32, all64, some32, some64, bits = nan32AVX512, nan64AVX512, maskedNaN32AVX512, maskedNaN64AVX512, maskedBitsAVX512
	}
	step := block
	if l.tuning >= avx512 && cycle%l.size == 0 {
		some32, some64, step = cyclicNaN32AVX512, cyclicNaN64AVX512, 2*cycle
	}
	v := &l.vector
	v.f32, v.f64 = newFloatScan(all32, some32, step, l.f32, l.size), newFloatScan(all64, some64, step, l.f64, l.size)
	if len(l.f32) > 0 && len(l.f64) > 0 {
		v.either = newScan(some32, step, l.floatTops())
	}
	if l.tuning >= avx512 && len(l.f32)+len(l.f64) > 0 {
		v.lanes = l.floatLanes()
	}
	if len(l.bools) > 0 {
		row := make([]byte, l.encSize)
		for _, s := range l.bools {
			for i := range s.size {
				row[s.enc+i] = 0xfe
			}
		}
		v.bools = newScan(bits, block, row)
	}
	if l.tuning >= avx512VBMI2 && l.size != l.encSize && l.size <= 1024 {
		row := rowMask(l.runs, l.size)
		v.keep = make([]uint64, multiple(l.size, 64)/64)
		for i := range 64 * len(v.keep) {
			v.keep[i/64] |= uint64(row[i%l.size]&1) << (i % 64)
		}
	}
}

// floatTops masks each float32 of a value, and the top half of each float64.
func (l *layout) floatTops() []byte {
	row := rowMask(l.f32, l.size)
	for _, s := range l.f64 {
		for i := range s.size {
			if i%8 >= 4 {
				row[s.mem+i] = 0xff
			}
		}
	}
	return row
}

func rowMask(spans []span, size int) []byte {
	row := make([]byte, size)
	for _, s := range spans {
		for i := range s.size {
			row[s.mem+i] = 0xff
		}
	}
	return row
}

// multiple returns the least common multiple of size and a power of two.
func multiple(size, power int) int {
	for size%power != 0 {
		size *= 2
	}
	return size
}

func newFloatScan(all, some scanKernel, step int, spans []span, size int) scan {
	switch {
	case len(spans) == 0:
		return scan{}
	case spans[0].size == size:
		return scan{kernel: all, step: block}
	}
	return newScan(some, step, rowMask(spans, size))
}

func newScan(kernel scanKernel, step int, row []byte) scan {
	// Whole cache lines keep loads of the mask aligned, unless the mask would crowd the cache.
	period := multiple(len(row), 64)
	if period > 4096 {
		period = len(row)
	}
	for period < block {
		period *= 2
	}
	mask := make([]byte, period+step+63)
	mask = mask[-uintptr(unsafe.Pointer(&mask[0]))&63:][:period+step]
	for i := 0; i < len(mask); {
		i += copy(mask[i:], row)
	}
	return scan{kernel, mask, period, step}
}

// find scans size >= minScan bytes. The last block overlaps the one before it.
func (s *scan) find(p unsafe.Pointer, size int) bool {
	if s.kernel == nil {
		return false
	}
	mask := unsafe.SliceData(s.mask)
	blocks := size / block
	if s.step != block {
		blocks = size / (2 * cycle) // by a constant, which takes no division
	}
	if s.kernel(p, blocks, mask, s.period) {
		return true
	}
	if size == blocks*s.step {
		return false
	}
	if mask != nil {
		mask = &s.mask[(size-s.step)%s.period]
	}
	return s.kernel(unsafe.Add(p, size-s.step), 1, mask, s.period)
}

func (l *layout) hasNaN(p unsafe.Pointer, n int) bool {
	v, size := &l.vector, n*l.size
	if l.tuning < avx2 || size < minScan {
		return l.hasNaNGo(p, n)
	}
	return (v.either.kernel == nil || v.either.find(p, size)) && (v.f32.find(p, size) || v.f64.find(p, size))
}

func (l *layout) hasBadBool(enc []byte) bool {
	if l.tuning < avx2 || len(enc) < minScan {
		return l.hasBadBoolGo(enc)
	}
	return l.vector.bools.find(unsafe.Pointer(&enc[0]), len(enc))
}

// vectorRows returns how many of n values the byte shuffles may take: they read and write up to 64
// bytes past those, which must fall in the remaining values.
func (l *layout) vectorRows(n int) int {
	if l.vector.keep == nil || n*l.encSize < block {
		return 0
	}
	return n - (63+l.encSize)/l.encSize
}

func (l *layout) pack(enc, mem unsafe.Pointer, n int) {
	rows := l.vectorRows(n)
	if rows > 0 {
		compressAVX512(enc, mem, (rows*l.size+63)/64, &l.vector.keep[0], len(l.vector.keep))
	}
	l.packGo(enc, mem, rows, n)
}

func (l *layout) unpack(mem, enc unsafe.Pointer, n int) {
	rows := l.vectorRows(n)
	if rows > 0 {
		expandAVX512(mem, enc, (rows*l.size+63)/64, &l.vector.keep[0], len(l.vector.keep))
	}
	l.unpackGo(mem, enc, rows, n)
}

func nan32AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func nan32AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func nan64AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func nan64AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func maskedNaN32AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func maskedNaN32AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func maskedNaN64AVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func maskedNaN64AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func maskedBitsAVX2(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func maskedBitsAVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func cyclicNaN32AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool
func cyclicNaN64AVX512(p unsafe.Pointer, blocks int, mask *byte, period int) bool

// compressAVX512 drops the padding from lines > 0 stretches of 64 bytes; expandAVX512 puts it back.
func compressAVX512(enc, mem unsafe.Pointer, lines int, keep *uint64, period int)
func expandAVX512(mem, enc unsafe.Pointer, lines int, keep *uint64, period int)
