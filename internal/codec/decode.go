package codec

import (
	"encoding/binary"
	"errors"
	"fmt"
	"reflect"
	"unsafe"
)

type decoder struct {
	src   []byte
	depth int
	// budget is the input that no count has yet laid claim to. Checking counts against the
	// remaining input alone would let each level of a nested value claim the same bytes again.
	budget int
}

// claim reserves input for n items of at least size bytes each.
func (d *decoder) claim(n int, size int64) error {
	need := int64(n) * size
	if need > int64(d.budget) {
		return errShort()
	}
	d.budget -= int(need)
	return nil
}

// take consumes n bytes, which have been claimed and so are there.
func (d *decoder) take(n int) []byte {
	b := d.src[:n]
	d.src = d.src[n:]
	return b
}

func (d *decoder) values(nd *node, p unsafe.Pointer, n int) error {
	if n == 0 || nd.schema.min == 0 || d.fast(nd, p, n) {
		return nil
	}
	for i := range n {
		if err := d.one(nd, unsafe.Add(p, i*nd.size)); err != nil {
			return inValue(i, n, err)
		}
	}
	return nil
}

// fast decodes n values by their layout. On bad input it consumes nothing and reports false, which
// leaves the walk to find the fault and its path.
func (d *decoder) fast(nd *node, p unsafe.Pointer, n int) bool {
	for nd.kind == reflect.Array {
		nd, n = nd.elem, n*nd.len
	}
	if nd.layout == nil || !nd.layout.decode(d.src[:n*nd.schema.min], p, n) {
		return false
	}
	d.take(n * nd.schema.min)
	return true
}

func (d *decoder) elements(nd *node, p unsafe.Pointer, n int) error {
	if n == 0 || nd.schema.min == 0 || d.fast(nd, p, n) {
		return nil
	}
	for i := range n {
		if err := d.one(nd, unsafe.Add(p, i*nd.size)); err != nil {
			return within(index(i), err)
		}
	}
	return nil
}

func (d *decoder) one(nd *node, p unsafe.Pointer) error {
	switch nd.kind {
	case reflect.String:
		n, _, err := d.length(String, 1)
		if err == nil {
			*(*string)(p) = string(d.take(n))
		}
		return err
	case reflect.Array:
		return d.elements(nd.elem, p, nd.len)
	case reflect.Slice:
		return d.slice(nd, p)
	case reflect.Map:
		return d.collection(nd, p)
	case reflect.Struct:
		for _, f := range nd.fields {
			if f.size == 0 {
				continue
			}
			if err := d.one(f.node, unsafe.Add(p, f.offset)); err != nil {
				return within(f.name, err)
			}
		}
		return nil
	}
	b := d.take(nd.schema.min)
	if err := checkScalar(nd.schema.Kind, b); err != nil {
		return err
	}
	return storeScalar(nd.kind, p, b)
}

func storeScalar(kind reflect.Kind, p unsafe.Pointer, b []byte) error {
	le := binary.LittleEndian
	switch kind {
	case reflect.Bool, reflect.Int8, reflect.Uint8:
		*(*byte)(p) = b[0]
	case reflect.Int16, reflect.Uint16:
		*(*uint16)(p) = le.Uint16(b)
	case reflect.Int32, reflect.Uint32, reflect.Float32:
		*(*uint32)(p) = le.Uint32(b)
	case reflect.Int64, reflect.Uint64, reflect.Float64:
		*(*uint64)(p) = le.Uint64(b)
	case reflect.Complex64:
		*(*[2]uint32)(p) = [2]uint32{le.Uint32(b), le.Uint32(b[4:])}
	case reflect.Complex128:
		*(*[2]uint64)(p) = [2]uint64{le.Uint64(b), le.Uint64(b[8:])}
	case reflect.Int:
		x := int64(le.Uint64(b))
		if int64(int(x)) != x {
			return fmt.Errorf("%d does not fit an int on this 32-bit target; declare it as int64", x)
		}
		*(*int)(p) = int(x)
	case reflect.Uint:
		x := le.Uint64(b)
		if uint64(uint(x)) != x {
			return fmt.Errorf("%d does not fit a uint on this 32-bit target; declare it as uint64", x)
		}
		*(*uint)(p) = uint(x)
	}
	return nil
}

// checkScalar refuses the bytes that no value of the kind encodes to.
func checkScalar(k Kind, b []byte) error {
	switch k {
	case Bool:
		if b[0] > 1 {
			return fmt.Errorf("a bool is %d, not 0 or 1", b[0])
		}
	case Float32, Complex64:
		for ; len(b) > 0; b = b[4:] {
			if x := binary.LittleEndian.Uint32(b); isNaN32(x) && x != nan32 {
				return fmt.Errorf("a NaN has the bits %#x, not %#x", x, nan32)
			}
		}
	case Float64, Complex128:
		for ; len(b) > 0; b = b[8:] {
			if x := binary.LittleEndian.Uint64(b); isNaN64(x) && x != nan64 {
				return fmt.Errorf("a NaN has the bits %#x, not %#x", x, uint64(nan64))
			}
		}
	}
	return nil
}

// length reads the length of a string, slice or collection, and claims its contents.
func (d *decoder) length(k Kind, entrySize int64) (n int, isNil bool, err error) {
	x := binary.LittleEndian.Uint32(d.take(4))
	if k == Slice {
		if x == 0 {
			return 0, true, nil
		}
		x--
	}
	switch {
	case x > MaxLen:
		return 0, false, fmt.Errorf("a length of %d is over the limit of %d", x, MaxLen)
	case x > 0 && k != String && d.depth >= MaxDepth:
		return 0, false, errDepth()
	}
	return int(x), false, d.claim(int(x), entrySize)
}

func (d *decoder) slice(nd *node, p unsafe.Pointer) error {
	n, isNil, err := d.length(Slice, nd.schema.entrySize())
	if isNil || err != nil {
		*(*sliceHeader)(p) = sliceHeader{}
		return err
	}
	d.depth++
	err = d.elements(nd.elem, nd.makeSlice(p, n), n)
	d.depth--
	return err
}

func (d *decoder) collection(nd *node, p unsafe.Pointer) error {
	nd.zero(p)
	n, _, err := d.length(Map, nd.schema.entrySize())
	if n == 0 || err != nil {
		return err
	}
	key, value := nd.newEntry()
	d.depth++
	for i := range n {
		if err = d.one(nd.key, key); err == nil && nd.elem != nil {
			err = d.one(nd.elem, value)
		}
		if err == nil && !nd.hook.Append(p, key, value) {
			err = errKeyOrder()
		}
		if err != nil {
			return within(entry(i), err)
		}
	}
	d.depth--
	return nil
}

// entry names an entry by its position, for when its key may be what is wrong.
func entry(i int) string { return fmt.Sprintf("[#%d]", i) }

func errKeyOrder() error { return errors.New("the key is repeated or out of order") }
