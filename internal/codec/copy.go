package codec

import (
	"reflect"
	"unsafe"
)

// copy stores every pointer through a typed assignment, which the collector must see.
func (nd *node) copy(dst, src unsafe.Pointer, n, depth int) {
	switch {
	case nd.plain:
		copy(memory(dst, n*nd.size), memory(src, n*nd.size))
	case nd.kind == reflect.String:
		copy(unsafe.Slice((*string)(dst), n), unsafe.Slice((*string)(src), n))
	case nd.kind == reflect.Array:
		nd.elem.copy(dst, src, n*nd.len, depth)
	default:
		for i := range n {
			nd.copyOne(unsafe.Add(dst, i*nd.size), unsafe.Add(src, i*nd.size), depth)
		}
	}
}

func (nd *node) copyOne(dst, src unsafe.Pointer, depth int) {
	switch nd.kind {
	case reflect.Struct:
		for _, f := range nd.fields {
			if f.size > 0 {
				f.copy(unsafe.Add(dst, f.offset), unsafe.Add(src, f.offset), 1, depth)
			}
		}
	case reflect.Slice:
		s := *(*sliceHeader)(src)
		if s.data == nil {
			*(*sliceHeader)(dst) = s
		} else if data := nd.makeSlice(dst, s.len); s.len > 0 {
			nd.elem.copy(data, s.data, s.len, nd.deeper(depth))
		}
	case reflect.Map:
		nd.copyCollection(dst, src, depth)
	}
}

func (nd *node) copyCollection(dst, src unsafe.Pointer, depth int) {
	if nd.hook.Len(src) == 0 {
		nd.zero(dst)
		return
	}
	// Built aside, as dst may be src.
	fresh, inner := reflect.New(nd.typ), nd.deeper(depth)
	key, value := nd.newEntry()
	nd.hook.Each(src, func(k, v unsafe.Pointer) bool {
		if nd.key.copy(key, k, 1, inner); nd.elem != nil {
			nd.elem.copy(value, v, 1, inner)
		}
		return nd.hook.Append(fresh.UnsafePointer(), key, value)
	})
	reflect.NewAt(nd.typ, dst).Elem().Set(fresh.Elem())
}

// makeSlice stores a new zeroed slice of length and capacity n at p, and returns its array.
func (nd *node) makeSlice(p unsafe.Pointer, n int) unsafe.Pointer {
	s := (*sliceHeader)(p)
	if nd.elem.plain || n == 0 {
		words := make([]uint64, (int64(n)*int64(nd.elem.size)+7)/8)
		*s = sliceHeader{unsafe.Pointer(unsafe.SliceData(words)), n, n}
		return s.data
	}
	// Growing in place saves the header that reflect.MakeSlice would allocate.
	*s = sliceHeader{}
	reflect.NewAt(nd.typ, p).Elem().Grow(n)
	s.len, s.cap = n, n
	return s.data
}

func (nd *node) zero(p unsafe.Pointer) { reflect.NewAt(nd.typ, p).Elem().SetZero() }

// newEntry allocates a key and a value of a collection. A set's value is empty, but not nil.
func (nd *node) newEntry() (key, value unsafe.Pointer) {
	key = reflect.New(nd.key.typ).UnsafePointer()
	if nd.elem == nil {
		return key, unsafe.Pointer(&struct{}{})
	}
	return key, reflect.New(nd.elem.typ).UnsafePointer()
}
