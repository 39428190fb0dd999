package codec

import (
	"encoding/binary"
	"reflect"
	"unsafe"

	"golang.org/x/sys/cpu"
)

// A tuning says which fast paths a plan may use. Each includes those before it.
type tuning uint8

const (
	walkOnly tuning = iota
	pureGo
	avx2
	avx512
	avx512VBMI2
)

// maxLayout bounds the size of a type with a layout, and so its tables. A larger one is mostly
// arrays, whose elements have layouts of their own.
const maxLayout = 16 << 10

// A layout handles many plain values at once, where each scalar is stored just as it is encoded.
type layout struct {
	size, encSize int
	tuning        tuning

	runs            []span // the stretches between padding
	f32, f64, bools []span
	vector          vectorTables
}

// A span is size bytes of a value, found at offset mem in memory and enc in its encoding.
type span struct{ mem, enc, size int }

// native reports whether nd is plain, and its scalars are stored as they are encoded.
func (nd *node) native() bool {
	switch {
	case nd.size == 0:
		return true
	case !nd.plain:
		return false
	case nd.kind == reflect.Array:
		return nd.elem.native()
	case nd.kind == reflect.Struct:
		for _, f := range nd.fields {
			if !f.native() {
				return false
			}
		}
		return true
	}
	return nd.size == 1 || !cpu.IsBigEndian && nd.size == nd.schema.min
}

func (nd *node) tune(t tuning) {
	if !nd.native() {
		return
	}
	nd.dense = nd.size == nd.schema.min
	if nd.kind == reflect.Array || nd.size > maxLayout || nd.schema.min == 0 {
		return
	}
	nd.layout = &layout{size: nd.size, tuning: t}
	nd.layout.add(nd, 0)
	nd.layout.buildTables()
}

func (l *layout) add(nd *node, offset int) {
	switch {
	case nd.schema.min == 0:
	case nd.kind == reflect.Array:
		for i := range nd.len {
			l.add(nd.elem, offset+i*nd.elem.size)
		}
	case nd.kind == reflect.Struct:
		for _, f := range nd.fields {
			l.add(f.node, offset+f.offset)
		}
	default:
		s := span{offset, l.encSize, nd.size}
		l.encSize += nd.size
		l.runs = extend(l.runs, s)
		switch nd.kind {
		case reflect.Bool:
			l.bools = extend(l.bools, s)
		case reflect.Float32, reflect.Complex64:
			l.f32 = extend(l.f32, s)
		case reflect.Float64, reflect.Complex128:
			l.f64 = extend(l.f64, s)
		}
	}
}

func extend(spans []span, s span) []span {
	if i := len(spans) - 1; i >= 0 && spans[i].mem+spans[i].size == s.mem {
		spans[i].size += s.size
		return spans
	}
	return append(spans, s)
}

// encode fills dst with the encoding of n > 0 values.
func (l *layout) encode(dst []byte, p unsafe.Pointer, n int) {
	if l.size == l.encSize {
		copy(dst, memory(p, n*l.size))
	} else {
		l.pack(unsafe.Pointer(&dst[0]), p, n)
	}
	if l.hasNaN(p, n) {
		l.oddNaNs(dst, true)
	}
}

// decode fills n > 0 values from src, and reports whether src is canonical. A bad bool never reaches them.
func (l *layout) decode(src []byte, p unsafe.Pointer, n int) bool {
	// In batches, so that the checks read what the copy has just brought into the cache.
	batch := n
	if len(l.f32)+len(l.f64)+len(l.bools) > 0 && n*l.size > maxLayout {
		batch = maxLayout / l.size
	}
	for i := 0; i < n; i += batch {
		rows := min(batch, n-i)
		enc, mem := src[i*l.encSize:][:rows*l.encSize], unsafe.Add(p, i*l.size)
		if l.hasBadBool(enc) {
			return false
		}
		if l.size == l.encSize {
			copy(memory(mem, len(enc)), enc)
		} else {
			l.unpack(mem, unsafe.Pointer(&enc[0]), rows)
		}
		if l.hasNaN(mem, rows) && l.oddNaNs(enc, false) {
			return false
		}
	}
	return true
}

// oddNaNs reports whether encoded values hold any NaN but the canonical one, and with fix replaces them.
func (l *layout) oddNaNs(enc []byte, fix bool) (found bool) {
	le := binary.LittleEndian
	for ; len(enc) > 0; enc = enc[l.encSize:] {
		for _, s := range l.f32 {
			for b := enc[s.enc:][:s.size]; len(b) >= 4; b = b[4:] {
				if x := le.Uint32(b); isNaN32(x) && x != nan32 {
					if found = true; fix {
						le.PutUint32(b, nan32)
					}
				}
			}
		}
		for _, s := range l.f64 {
			for b := enc[s.enc:][:s.size]; len(b) >= 8; b = b[8:] {
				if x := le.Uint64(b); isNaN64(x) && x != nan64 {
					if found = true; fix {
						le.PutUint64(b, nan64)
					}
				}
			}
		}
	}
	return found
}
