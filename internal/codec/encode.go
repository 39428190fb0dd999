package codec

import (
	"encoding/binary"
	"fmt"
	"reflect"
	"slices"
	"unsafe"
)

// The one NaN of each width, and infinity, above which every magnitude is a NaN.
const (
	nan32, inf32 = 0x7fc00000, 0x7f800000
	nan64, inf64 = 0x7ff8000000000000, 0x7ff0000000000000
)

func isNaN32(bits uint32) bool { return bits&^(1<<31) > inf32 }
func isNaN64(bits uint64) bool { return bits&^(1<<63) > inf64 }

// append encodes n values. Without layouts it is the portable twin of every fast path.
func (nd *node) append(dst []byte, p unsafe.Pointer, n, depth int) []byte {
	switch {
	case n == 0 || nd.schema.min == 0:
		return dst
	case nd.kind == reflect.Array:
		return nd.elem.append(dst, p, n*nd.len, depth)
	case nd.layout != nil:
		at, size := len(dst), n*nd.schema.min
		dst = slices.Grow(dst, size)[:at+size]
		nd.layout.encode(dst[at:], p, n)
		return dst
	}
	for i := range n {
		dst = nd.appendOne(dst, unsafe.Add(p, i*nd.size), depth)
	}
	return dst
}

func (nd *node) appendOne(dst []byte, p unsafe.Pointer, depth int) []byte {
	le := binary.LittleEndian
	switch nd.kind {
	case reflect.Bool, reflect.Int8, reflect.Uint8:
		return append(dst, *(*byte)(p))
	case reflect.Int16, reflect.Uint16:
		return le.AppendUint16(dst, *(*uint16)(p))
	case reflect.Int32, reflect.Uint32:
		return le.AppendUint32(dst, *(*uint32)(p))
	case reflect.Int64, reflect.Uint64:
		return le.AppendUint64(dst, *(*uint64)(p))
	case reflect.Int:
		return le.AppendUint64(dst, uint64(*(*int)(p)))
	case reflect.Uint:
		return le.AppendUint64(dst, uint64(*(*uint)(p)))
	case reflect.Float32:
		return appendFloat32(dst, *(*uint32)(p))
	case reflect.Float64:
		return appendFloat64(dst, *(*uint64)(p))
	case reflect.Complex64:
		return appendFloat32(appendFloat32(dst, *(*uint32)(p)), *(*uint32)(unsafe.Add(p, 4)))
	case reflect.Complex128:
		return appendFloat64(appendFloat64(dst, *(*uint64)(p)), *(*uint64)(unsafe.Add(p, 8)))
	case reflect.String:
		s := *(*string)(p)
		return append(le.AppendUint32(dst, nd.length(len(s))), s...)
	case reflect.Array:
		return nd.elem.append(dst, p, nd.len, depth)
	case reflect.Slice:
		s := (*sliceHeader)(p)
		if s.data == nil {
			return le.AppendUint32(dst, 0)
		}
		if dst = le.AppendUint32(dst, nd.length(s.len)+1); s.len > 0 {
			dst = nd.elem.append(dst, s.data, s.len, nd.deeper(depth))
		}
	case reflect.Map:
		n := nd.hook.Len(p)
		if dst = le.AppendUint32(dst, nd.length(n)); n > 0 {
			dst = nd.hook.Fold(p, dst, nd.deeper(depth), nd.step)
		}
	case reflect.Struct:
		for _, f := range nd.fields {
			if f.size > 0 {
				dst = f.appendOne(dst, unsafe.Add(p, f.offset), depth)
			}
		}
	}
	return dst
}

func (nd *node) appendEntry(dst []byte, key, value unsafe.Pointer, depth int) []byte {
	if dst = nd.key.appendOne(dst, key, depth); nd.elem != nil {
		dst = nd.elem.appendOne(dst, value, depth)
	}
	return dst
}

func (nd *node) length(n int) uint32 {
	if n > MaxLen {
		panic(fmt.Sprintf("codec: a value of type %v has length %d, over the limit of %d; split it up", nd.typ, n, MaxLen))
	}
	return uint32(n)
}

func appendFloat32(dst []byte, bits uint32) []byte {
	if isNaN32(bits) {
		bits = nan32
	}
	return binary.LittleEndian.AppendUint32(dst, bits)
}

func appendFloat64(dst []byte, bits uint64) []byte {
	if isNaN64(bits) {
		bits = nan64
	}
	return binary.LittleEndian.AppendUint64(dst, bits)
}

func appendBool(dst []byte, b bool) []byte {
	if b {
		return append(dst, 1)
	}
	return append(dst, 0)
}
