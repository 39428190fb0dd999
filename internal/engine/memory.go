package engine

import (
	"reflect"
	"unsafe"

	"example.com/reprise/internal/codec"
	"example.com/reprise/internal/simd"
)

// A Type moves values of one Go type about, with the write barriers that the
// collector needs if they hold pointers.
type Type struct {
	*codec.Type
	size   uintptr // Size and Plain again, one load nearer
	plain  bool
	word   unsafe.Pointer // identifies the type inside an interface value
	direct bool           // an interface holds the value itself, not its address

	alloc func(n int) unsafe.Pointer
	copy  func(dst, src unsafe.Pointer, n int)
	zero  func(p unsafe.Pointer, n int)
	put   func(dst, src unsafe.Pointer)
}

// TypeOf describes T, or says why it cannot be state.
func TypeOf[T any]() (*Type, error) {
	c, err := codec.Of(reflect.TypeFor[T]())
	if err != nil {
		return nil, err
	}
	var boxed any = *new(T)
	return &Type{
		Type: c, size: c.Size, plain: c.Plain,
		word: unpack(&boxed).word, direct: unpack(&boxed).data == nil,
		alloc: func(n int) unsafe.Pointer { return unsafe.Pointer(unsafe.SliceData(make([]T, n))) },
		copy: func(dst, src unsafe.Pointer, n int) {
			copy(unsafe.Slice((*T)(dst), n), unsafe.Slice((*T)(src), n))
		},
		zero: func(p unsafe.Pointer, n int) { clear(unsafe.Slice((*T)(p), n)) },
		put:  func(dst, src unsafe.Pointer) { *(*T)(dst) = *(*T)(src) },
	}, nil
}

// slab is alloc for memory that may be large enough for huge pages.
func (t *Type) slab(n int) unsafe.Pointer {
	p := t.alloc(n)
	simd.AdviseHuge(unsafe.Slice((*byte)(p), uintptr(n)*t.size))
	return p
}

// At returns the address of value i. It must exist: a pointer past the end of
// an array would upset the collector.
func (t *Type) At(p unsafe.Pointer, i int) unsafe.Pointer {
	return unsafe.Add(p, uintptr(i)*t.size)
}

// move copies n values shallowly. The ranges may overlap.
func (t *Type) move(dst unsafe.Pointer, to int, src unsafe.Pointer, from, n int) {
	if n > 0 && t.size > 0 {
		t.copy(t.At(dst, to), t.At(src, from), n)
	}
}

// clone copies n values deeply.
func (t *Type) clone(dst, src unsafe.Pointer, n int) {
	switch {
	case n == 0:
	case t.plain:
		t.copy(dst, src, n)
	default:
		t.Copy(dst, src, n)
	}
}

// adopt stores a user's value so that it shares no memory with the original.
// src may be on a stack (see Borrow), so only the heap copy is walked.
func (t *Type) adopt(dst, src unsafe.Pointer) {
	t.put(dst, src)
	if !t.plain {
		t.Copy(dst, dst, 1)
	}
}

// forget lets the collector have whatever n unused values refer to.
func (t *Type) forget(p unsafe.Pointer, from, n int) {
	if !t.plain && n > 0 {
		t.zero(t.At(p, from), n)
	}
}

// A List is a growable array of values of one Type.
type List struct {
	Data unsafe.Pointer
	Len  int
	cap  int
}

// push makes room for one more value and returns its address.
func (l *List) push(t *Type) unsafe.Pointer {
	if l.Len == l.cap {
		l.reserve(t, l.Len+1)
	}
	l.Len++
	return t.At(l.Data, l.Len-1)
}

func (l *List) reserve(t *Type, n int) {
	if n > l.cap {
		l.cap = max(2*l.cap, n, 16)
		data := t.alloc(l.cap)
		t.move(data, 0, l.Data, 0, l.Len)
		l.Data = data
	}
}

func (l *List) reset(t *Type) {
	t.forget(l.Data, 0, l.Len)
	l.Len = 0
}

// assign makes l a deep copy of src.
func (l *List) assign(t *Type, src *List) {
	l.reset(t)
	l.reserve(t, src.Len)
	t.clone(l.Data, src.Data, src.Len)
	l.Len = src.Len
}

// eface is the layout of an empty interface.
type eface struct{ word, data unsafe.Pointer }

func unpack(v *any) *eface { return (*eface)(unsafe.Pointer(v)) }

// unbox returns the address of the value in *v, which is a t.
func (t *Type) unbox(v *any) unsafe.Pointer {
	if t.direct {
		return unsafe.Pointer(&unpack(v).data)
	}
	return unpack(v).data
}

// Escape analysis must assume that a pointer passed through a function value is
// kept, which would put every value given to Add or Spawn on the heap. The
// engine only copies from those pointers, so Borrow and BorrowAll hide them,
// and show the compiler instead that what the values refer to is kept.

// never stays false, so nothing is ever stored in sink.
var (
	never bool
	sink  any //nolint:unused // written for escape analysis alone
)

//go:nosplit
func hide(p unsafe.Pointer) unsafe.Pointer {
	x := uintptr(p)
	return *(*unsafe.Pointer)(unsafe.Pointer(&x))
}

// Borrow returns p for the engine to copy from, leaving *p on its stack.
func Borrow[T any](p *T) unsafe.Pointer {
	if never {
		sink = *p
	}
	return hide(unsafe.Pointer(p))
}

// BorrowAll is Borrow for boxed values.
func BorrowAll(values []any) []any {
	if never {
		sink = *(**byte)(unpack(&values[0]).data)
	}
	return unsafe.Slice((*any)(hide(unsafe.Pointer(unsafe.SliceData(values)))), len(values))
}
