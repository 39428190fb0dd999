package codec

import (
	"reflect"
	"unsafe"
)

// hasNaN reports whether any of n plain values holds a NaN.
func (nd *node) hasNaN(p unsafe.Pointer, n int) bool {
	switch {
	case !nd.floats || n == 0:
		return false
	case nd.layout != nil:
		return nd.layout.hasNaN(p, n)
	case nd.kind == reflect.Array:
		return nd.elem.hasNaN(p, n*nd.len)
	}
	_, _, ok := nd.firstNaN(p, n, 0)
	return ok
}

func (nd *node) firstNaN(p unsafe.Pointer, n, depth int) (i int, path string, ok bool) {
	if !nd.floats || nd.layout != nil && !nd.hasNaN(p, n) {
		return 0, "", false
	}
	for i := range n {
		if path, ok := nd.findNaN(unsafe.Add(p, i*nd.size), depth); ok {
			return i, path, true
		}
	}
	return 0, "", false
}

func (nd *node) findNaN(p unsafe.Pointer, depth int) (path string, ok bool) {
	if !nd.floats {
		return "", false
	}
	switch nd.kind {
	case reflect.Float32:
		return "", isNaN32(*(*uint32)(p))
	case reflect.Float64:
		return "", isNaN64(*(*uint64)(p))
	case reflect.Complex64:
		return "", isNaN32(*(*uint32)(p)) || isNaN32(*(*uint32)(unsafe.Add(p, 4)))
	case reflect.Complex128:
		return "", isNaN64(*(*uint64)(p)) || isNaN64(*(*uint64)(unsafe.Add(p, 8)))
	case reflect.Array, reflect.Slice:
		data, n, depth := nd.contents(p, depth)
		if i, path, ok := nd.elem.firstNaN(data, n, depth); ok {
			return join(index(i), path), true
		}
	case reflect.Struct:
		for _, f := range nd.fields {
			if !f.floats {
				continue
			}
			if path, ok := f.findNaN(unsafe.Add(p, f.offset), depth); ok {
				return join(f.name, path), true
			}
		}
	case reflect.Map:
		return nd.findNaNInEntries(p, depth)
	}
	return "", false
}

func (nd *node) findNaNInEntries(p unsafe.Pointer, depth int) (path string, ok bool) {
	nd.hook.Each(p, func(key, value unsafe.Pointer) bool {
		if _, ok = nd.key.findNaN(key, depth); !ok && nd.elem != nil {
			path, ok = nd.elem.findNaN(value, nd.deeper(depth))
		}
		if ok {
			path = join(nd.keyStep(key), path)
		}
		return !ok
	})
	return path, ok
}

// contents returns the elements of an array or slice, and their depth.
func (nd *node) contents(p unsafe.Pointer, depth int) (data unsafe.Pointer, n, inner int) {
	if nd.kind == reflect.Array {
		return p, nd.len, depth
	}
	s := (*sliceHeader)(p)
	if s.len == 0 {
		return nil, 0, depth
	}
	return s.data, s.len, nd.deeper(depth)
}

func (nd *node) keyStep(key unsafe.Pointer) string {
	return nd.key.schema.keyStep(nd.key.appendOne(nil, key, 0))
}

func (nd *node) regions(p unsafe.Pointer, path string, depth int, fn func(start, size uintptr, path string)) {
	if !nd.heap {
		return
	}
	switch nd.kind {
	case reflect.Struct:
		for _, f := range nd.fields {
			if f.heap {
				f.regions(unsafe.Add(p, f.offset), join(path, f.name), depth, fn)
			}
		}
	case reflect.Array, reflect.Slice:
		if nd.kind == reflect.Slice {
			if s := (*sliceHeader)(p); s.cap > 0 && nd.elem.size > 0 {
				fn(uintptr(s.data), uintptr(s.cap)*uintptr(nd.elem.size), path)
			}
		}
		data, n, depth := nd.contents(p, depth)
		for i := 0; i < n && nd.elem.heap; i++ {
			nd.elem.regions(unsafe.Add(data, i*nd.elem.size), path+index(i), depth, fn)
		}
	case reflect.Map:
		nd.entryRegions(p, path, depth, fn)
	}
}

func (nd *node) entryRegions(p unsafe.Pointer, path string, depth int, fn func(start, size uintptr, path string)) {
	nd.hook.Regions(p, func(start, size uintptr) {
		if size > 0 {
			fn(start, size, path)
		}
	})
	if nd.elem != nil && nd.elem.heap {
		nd.hook.Each(p, func(key, value unsafe.Pointer) bool {
			nd.elem.regions(value, path+nd.keyStep(key), nd.deeper(depth), fn)
			return true
		})
	}
}
