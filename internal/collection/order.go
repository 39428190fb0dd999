package collection

import (
	"cmp"
	"fmt"
	"reflect"
	"unsafe"
)

// An Order compares keys of one type: numbers by value, with every NaN equal and first and -0 equal
// to +0; strings by their bytes; false before true; structs, arrays and complex numbers part by part.
type Order []part

// A part is one scalar of a key.
type part struct {
	offset uintptr
	kind   reflect.Kind
}

// OrderOf returns the order of t, or an error if its values have none that is the same in every run.
func OrderOf(t reflect.Type) (Order, error) {
	var o Order
	if bad := o.add(t, 0); bad != nil {
		return nil, fmt.Errorf("keys of type %v have no stable order, as %v is neither a number, a string, a bool nor made of those; use an ID or a name as the key", t, bad)
	}
	return o, nil
}

func (o *Order) add(t reflect.Type, offset uintptr) (bad reflect.Type) {
	switch k := t.Kind(); {
	case k >= reflect.Bool && k <= reflect.Uint64, k == reflect.Float32, k == reflect.Float64, k == reflect.String:
		*o = append(*o, part{offset, k})
	case k == reflect.Complex64:
		*o = append(*o, part{offset, reflect.Float32}, part{offset + 4, reflect.Float32})
	case k == reflect.Complex128:
		*o = append(*o, part{offset, reflect.Float64}, part{offset + 8, reflect.Float64})
	case k == reflect.Array:
		for i := 0; i < t.Len() && bad == nil; i++ {
			bad = o.add(t.Elem(), offset+uintptr(i)*t.Elem().Size())
		}
	case k == reflect.Struct:
		for i := 0; i < t.NumField() && bad == nil; i++ {
			if f := t.Field(i); f.Name != "_" {
				bad = o.add(f.Type, offset+f.Offset)
			}
		}
	default:
		return t
	}
	return bad
}

// Compare returns -1, 0 or +1 as *a is before, equal to or after *b. o must be the order of K.
func Compare[K any](o Order, a, b *K) int {
	return o.compare(unsafe.Pointer(a), unsafe.Pointer(b))
}

func (o Order) compare(pa, pb unsafe.Pointer) int {
	for _, p := range o {
		a, b := unsafe.Add(pa, p.offset), unsafe.Add(pb, p.offset)
		var c int
		switch p.kind {
		case reflect.Int:
			c = compareAs[int](a, b)
		case reflect.Int8:
			c = compareAs[int8](a, b)
		case reflect.Int16:
			c = compareAs[int16](a, b)
		case reflect.Int32:
			c = compareAs[int32](a, b)
		case reflect.Int64:
			c = compareAs[int64](a, b)
		case reflect.Uint:
			c = compareAs[uint](a, b)
		case reflect.Bool, reflect.Uint8:
			c = compareAs[uint8](a, b)
		case reflect.Uint16:
			c = compareAs[uint16](a, b)
		case reflect.Uint32:
			c = compareAs[uint32](a, b)
		case reflect.Uint64:
			c = compareAs[uint64](a, b)
		case reflect.Float32:
			c = compareAs[float32](a, b)
		case reflect.Float64:
			c = compareAs[float64](a, b)
		case reflect.String:
			c = compareAs[string](a, b)
		}
		if c != 0 {
			return c
		}
	}
	return 0
}

func compareAs[T cmp.Ordered](a, b unsafe.Pointer) int { return cmp.Compare(*(*T)(a), *(*T)(b)) }
