package simd

import (
	"fmt"
	"reflect"
	"unsafe"
)

// Floats views span as the floats that it is made of. It panics if T holds anything else.
func Floats[F Float, T any](span []T) []F {
	return unsafe.Slice((*F)(base(span)), len(span)*floatsIn[F](span))
}

// View views span as a span of To. It panics unless both types are made of the same number of F.
func View[To any, F Float, T any](span []T) []To {
	if from, to := floatsIn[F](span), floatsIn[F]([]To(nil)); from != to {
		panic(fmt.Sprintf("kernel: %v holds %d floats, but %d are needed", reflect.TypeFor[T](), from, to))
	}
	return unsafe.Slice((*To)(base(span)), len(span))
}

func floatsIn[F Float, T any](span []T) int {
	kind := reflect.Float64
	if is32[F]() {
		kind = reflect.Float32
	}
	// Walking a Value is several times cheaper than walking a Type, cheap enough to need no cache.
	if len(span) == 0 {
		span = make([]T, 1)
	}
	n := countFloats(reflect.ValueOf(&span[0]).Elem(), kind)
	if n == 0 || uintptr(n)*unsafe.Sizeof(F(0)) != unsafe.Sizeof(span[0]) {
		t := reflect.TypeFor[T]()
		panic(fmt.Sprintf("kernel: cannot view %v as floats: %s; use a type made only of %v fields",
			t, firstStray(t, kind, ""), kind))
	}
	return n
}

// countFloats counts the floats of one kind in v, and passes over all else.
func countFloats(v reflect.Value, kind reflect.Kind) (n int) {
	switch v.Kind() {
	case kind:
		return 1
	case reflect.Array:
		if v.Len() > 0 {
			return v.Len() * countFloats(v.Index(0), kind)
		}
	case reflect.Struct:
		for i := range v.NumField() {
			if f := v.Field(i); f.Kind() == kind {
				n++
			} else {
				n += countFloats(f, kind)
			}
		}
	}
	return n
}

// firstStray names the first part of t that is not a float of the given kind.
func firstStray(t reflect.Type, kind reflect.Kind, path string) string {
	switch {
	case t.Kind() == kind:
		return ""
	case t.Kind() == reflect.Array && t.Len() > 0:
		return firstStray(t.Elem(), kind, path)
	case t.Kind() == reflect.Struct && t.NumField() > 0:
		for f := range t.Fields() {
			if stray := firstStray(f.Type, kind, path+"."+f.Name); stray != "" {
				return stray
			}
		}
		return ""
	case path == "":
		return fmt.Sprintf("it holds %v", t)
	}
	return fmt.Sprintf("field %s holds %v", path[1:], t)
}
