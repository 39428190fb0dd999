package ordered

import (
	"reflect"
	"unsafe"

	"example.com/reprise/internal/collection"
)

// The hooks through which the codec reaches each collection. A set is laid out as a map with empty
// values, so it borrows that map's hook. The func field keeps == off the collections, where it would
// compare addresses.
type (
	mapHook[K comparable, V any]      struct{ _ [0]func() }
	indexMapHook[K comparable, V any] struct{ _ [0]func() }
	setHook[K comparable]             struct{ mapHook[K, struct{}] }
	indexSetHook[K comparable]        struct{ indexMapHook[K, struct{}] }
)

var _ = []collection.Hook{mapHook[int, int]{}, indexMapHook[int, int]{}, setHook[int]{}, indexSetHook[int]{}}

func (setHook[K]) Info() collection.Info {
	return collection.Info{Key: reflect.TypeFor[K](), Sorted: true}
}

func (mapHook[K, V]) Info() collection.Info {
	return collection.Info{Key: reflect.TypeFor[K](), Value: reflect.TypeFor[V](), Sorted: true}
}

func (mapHook[K, V]) Len(c unsafe.Pointer) int { return (*Map[K, V])(c).Len() }

func (mapHook[K, V]) Each(c unsafe.Pointer, fn func(key, value unsafe.Pointer) bool) {
	if t := (*Map[K, V])(c).t; t != nil {
		t.items.Ascend(func(it item[K, V]) bool { return fn(unsafe.Pointer(&it.entry.key), unsafe.Pointer(&it.entry.value)) })
	}
}

func (h mapHook[K, V]) Fold(c unsafe.Pointer, dst []byte, depth int, step collection.Step) []byte {
	h.Each(c, func(key, value unsafe.Pointer) bool {
		dst = step(dst, key, value, depth)
		return true
	})
	return dst
}

func (mapHook[K, V]) Append(c, key, value unsafe.Pointer) bool {
	m := (*Map[K, V])(c)
	if last, _, ok := m.Max(); ok && m.t.compare(last, *(*K)(key)) >= 0 {
		return false
	}
	return m.Set(*(*K)(key), *(*V)(value))
}

func (mapHook[K, V]) Regions(c unsafe.Pointer, fn func(start, size uintptr)) {
	if t := (*Map[K, V])(c).t; t != nil {
		fn(uintptr(unsafe.Pointer(t)), unsafe.Sizeof(*t)) //reprise:allow only to find shared memory
		t.items.Ascend(func(it item[K, V]) bool {
			fn(uintptr(unsafe.Pointer(it.entry)), unsafe.Sizeof(*it.entry)) //reprise:allow only to find shared memory
			return true
		})
	}
}

func (indexSetHook[K]) Info() collection.Info { return collection.Info{Key: reflect.TypeFor[K]()} }

func (indexMapHook[K, V]) Info() collection.Info {
	return collection.Info{Key: reflect.TypeFor[K](), Value: reflect.TypeFor[V]()}
}

func (indexMapHook[K, V]) Len(c unsafe.Pointer) int { return (*IndexMap[K, V])(c).Len() }

func (indexMapHook[K, V]) Each(c unsafe.Pointer, fn func(key, value unsafe.Pointer) bool) {
	entries := (*IndexMap[K, V])(c).t.list()
	for i := range entries {
		if !fn(unsafe.Pointer(&entries[i].key), unsafe.Pointer(&entries[i].value)) {
			return
		}
	}
}

func (h indexMapHook[K, V]) Fold(c unsafe.Pointer, dst []byte, depth int, step collection.Step) []byte {
	h.Each(c, func(key, value unsafe.Pointer) bool {
		dst = step(dst, key, value, depth)
		return true
	})
	return dst
}

func (indexMapHook[K, V]) Append(c, key, value unsafe.Pointer) bool {
	return (*IndexMap[K, V])(c).Set(*(*K)(key), *(*V)(value))
}

func (indexMapHook[K, V]) Regions(c unsafe.Pointer, fn func(start, size uintptr)) {
	if t := (*IndexMap[K, V])(c).t; t != nil {
		fn(uintptr(unsafe.Pointer(t)), unsafe.Sizeof(*t))                                                              //reprise:allow only to find shared memory
		fn(uintptr(unsafe.Pointer(unsafe.SliceData(t.entries))), uintptr(cap(t.entries))*unsafe.Sizeof(entry[K, V]{})) //reprise:allow only to find shared memory
	}
}
