package codec

import (
	"bytes"
	"encoding/binary"
	"fmt"
	"slices"
)

// maxGrown is the most elements of no size that one slice may turn into elements that have one.
// They take no input, so nothing else bounds the output.
const maxGrown = 256

// A Converter rewrites encoded values from an old schema to a new one. Make it with [NewConverter].
type Converter struct{ root *conversion }

// Identity reports whether Convert leaves every value's bytes as they are, so that it can be left out.
func (c *Converter) Identity() bool { return c.root.same }

// Convert appends to dst the new encoding of the n old values at the start of src, which may be
// anything, and returns the rest of src. A value that would not be kept exactly gives an error that
// wraps a [*MismatchError]. After any error dst is returned as it was.
func (c *Converter) Convert(dst, src []byte, n int) (out, rest []byte, err error) {
	if rest, err = c.root.from.Skip(src, n); err != nil {
		return dst, nil, err
	}
	if c.root.same {
		return append(dst, src[:len(src)-len(rest)]...), rest, nil
	}
	out = dst
	for i := range n {
		if out, src, err = c.root.convert(out, src); err != nil {
			return dst, nil, inValue(i, n, err)
		}
	}
	return out, rest, nil
}

func appendZeros(dst []byte, n int) []byte { return append(dst, make([]byte, n)...) }

func (c *conversion) convert(dst, src []byte) (out, rest []byte, err error) {
	switch {
	case c.same:
		value, rest := c.from.next(src)
		return append(dst, value...), rest, nil
	case c.drop:
		return appendZeros(dst, c.to.min), c.from.after(src, 1), nil
	case c.from.Kind == Struct:
		return c.convertFields(dst, src)
	case c.key != nil:
		return c.convertEntries(dst, src)
	case c.elem != nil:
		return c.convertElements(dst, src)
	}
	for at, width := 0, c.from.Kind.part().width(); at < c.from.min; at += width {
		var ok bool
		if dst, ok = convertNumber(dst, src[at:at+width], c.from, c.to); !ok {
			return nil, nil, c.mismatch("holds %s, which %v cannot hold exactly", c.from.text(src, diffText), c.to)
		}
	}
	return dst, src[c.from.min:], nil
}

func (c *conversion) mismatch(format string, args ...any) error {
	return &MismatchError{c.path, fmt.Sprintf(format, args...)}
}

func (c *conversion) convertFields(dst, src []byte) (out, rest []byte, err error) {
	starts := make([][]byte, 0, 16)
	for _, f := range c.from.Fields {
		starts, src = append(starts, src), f.Schema.after(src, 1)
	}
	for j, f := range c.fields {
		if f.via == nil {
			dst = appendZeros(dst, c.to.Fields[j].Schema.min)
		} else if dst, _, err = f.via.convert(dst, starts[f.old]); err != nil {
			return nil, nil, err
		}
	}
	return dst, src, nil
}

func (c *conversion) convertElements(dst, src []byte) (out, rest []byte, err error) {
	n, isNil, src := c.from.count(src)
	from, to, kept := c.from.Elem, c.to.Elem, n
	switch {
	case c.to.Kind == Array:
		if kept = min(n, c.to.Len); kept < n && c.from.Kind == Slice {
			return nil, nil, c.mismatch("has %d elements, and now has room for %d", n, kept)
		}
	case isNil:
		return appendZeros(dst, 4), src, nil
	case from.min == 0 && to.min > 0 && n > maxGrown:
		return nil, nil, c.mismatch("has %d empty elements, and at most %d can be given fields", n, maxGrown)
	default:
		dst = binary.LittleEndian.AppendUint32(dst, uint32(n)+1)
	}
	for i := 0; i < kept && (from.min > 0 || to.min > 0); i++ {
		if dst, src, err = c.elem.convert(dst, src); err != nil {
			return nil, nil, err
		}
	}
	rest = from.after(src, n-kept)
	if lost := src[:len(src)-len(rest)]; !c.elem.drop && slices.ContainsFunc(lost, func(b byte) bool { return b != 0 }) {
		return nil, nil, c.mismatch("now has room for %d of its %d elements, and the others are not zero", kept, n)
	}
	if c.to.Kind == Array {
		dst = appendZeros(dst, (c.to.Len-kept)*to.min)
	}
	return dst, rest, nil
}

func (c *conversion) convertEntries(dst, src []byte) (out, rest []byte, err error) {
	start := len(dst)
	n, _, src := c.from.count(src)
	dst = binary.LittleEndian.AppendUint32(dst, uint32(n))
	for range n {
		if dst, src, err = c.key.convert(dst, src); err == nil && c.elem != nil {
			dst, src, err = c.elem.convert(dst, src)
		}
		if err != nil {
			return nil, nil, err
		}
	}
	if !c.key.same {
		err = c.rekey(dst[start:])
	}
	return dst, src, err
}

// rekey checks that changed keys are still distinct, and puts a sorted collection back in order.
func (c *conversion) rekey(collection []byte) error {
	type ranked struct {
		encodedEntry
		rank []byte
	}
	entries, _ := c.to.entries(slices.Clone(collection))
	list := make([]ranked, len(entries))
	for i, e := range entries {
		rank, _ := c.to.Key.sortKey(nil, e.key)
		list[i] = ranked{e, rank}
	}
	slices.SortStableFunc(list, func(a, b ranked) int { return bytes.Compare(a.rank, b.rank) })
	out := collection[:4]
	for i, e := range list {
		if i > 0 && bytes.Equal(e.rank, list[i-1].rank) {
			return c.mismatch("has two keys that both become %s", c.to.Key.text(e.key, diffText))
		}
		if c.to.Sorted {
			out = append(append(out, e.key...), e.value...)
		}
	}
	return nil
}
