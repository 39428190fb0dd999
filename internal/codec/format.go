package codec

import (
	"fmt"
	"math"
	"math/bits"
	"strconv"
	"time"
	"unicode"
)

// Format returns one encoded value as a line of text that is safe to print on a terminal:
//
//	{Name: "Ada", Target: 12v3, Wait: 1.5s, Path: [{X: 0.5, Y: -0}], Stock: {"iron": 3}, Tags: nil}
//
// Numbers have the fewest digits that identify them. Past limit bytes the text is cut, and ends in "…".
// It is an error if value is not one whole value of s.
func (s *Schema) Format(value []byte, limit int) (string, error) {
	if err := s.check(value); err != nil {
		return "", err
	}
	return s.text(value, max(limit, 0)), nil
}

// AppendJSON appends one encoded value as JSON. Structs are objects; arrays, slices and sets are arrays,
// and a nil slice is null; a map is an array of {"key", "value"} objects, as its order matters and its
// keys need not be strings; a complex number is an array of two. Entities, durations, NaN and the
// infinities are strings, spelt as by Format. Integers keep all their digits. In a string, a byte that
// is not UTF-8 becomes U+FFFD.
//
// It is an error if value is not one whole value of s, or if the JSON would take more than limit bytes;
// dst is then returned as it was.
func (s *Schema) AppendJSON(dst, value []byte, limit int) ([]byte, error) {
	if err := s.check(value); err != nil {
		return dst, err
	}
	p := printer{out: dst, start: len(dst), limit: limit, json: true}
	if p.value(s, value); p.full() {
		return dst, fmt.Errorf("the value takes more than %d bytes as JSON", limit)
	}
	return p.out, nil
}

func (s *Schema) text(value []byte, limit int) string {
	p := printer{limit: limit}
	p.value(s, value)
	return string(cut(p.out, limit))
}

// keyStep is the step of a path that picks the entry with this key.
func (s *Schema) keyStep(key []byte) string { return "[" + s.text(key, 80) + "]" }

// A printer stops when it is full, and then loses its place in the input.
type printer struct {
	out          []byte
	start, limit int
	json         bool
}

func (p *printer) full() bool { return len(p.out)-p.start > p.limit }

func (p *printer) put(text, json string) {
	if p.json {
		text = json
	}
	p.out = append(p.out, text...)
}

func (p *printer) separate(i int) {
	if i > 0 {
		p.put(", ", ",")
	}
}

func (p *printer) value(s *Schema, b []byte) (rest []byte) {
	if p.full() {
		return nil
	}
	switch s.Kind {
	case String:
		n, _, b := s.count(b)
		// A little more than fits, so that a character cut short here is past the limit.
		p.quote(string(b[:min(n, min(p.limit, MaxLen-4)+4)]))
		return b[n:]
	case Struct:
		p.put("{", "{")
		for i := 0; i < len(s.Fields) && !p.full(); i++ {
			p.separate(i)
			p.put("", `"`)
			p.out = append(p.out, s.Fields[i].Name...)
			p.put(": ", `":`)
			b = p.value(s.Fields[i].Schema, b)
		}
		p.put("}", "}")
		return b
	case Array, Slice, Set, Map:
		return p.list(s, b)
	}
	p.scalar(s.Kind, s.Frac, b[:s.min])
	return b[s.min:]
}

func (p *printer) list(s *Schema, b []byte) (rest []byte) {
	n, isNil, b := s.count(b)
	if isNil {
		p.put("nil", "null")
		return b
	}
	brackets := "[]"
	if s.Key != nil {
		brackets = "{}"
	}
	p.put(brackets[:1], "[")
	for i := 0; i < n && !p.full(); i++ {
		switch p.separate(i); s.Kind {
		case Set:
			b = p.value(s.Key, b)
		case Map:
			p.put("", `{"key":`)
			b = p.value(s.Key, b)
			p.put(": ", `,"value":`)
			b = p.value(s.Elem, b)
			p.put("", "}")
		default:
			b = p.value(s.Elem, b)
		}
	}
	p.put(brackets[1:], "]")
	return b
}

func (p *printer) scalar(k Kind, frac int, b []byte) {
	switch {
	case k == Bool:
		p.out = strconv.AppendBool(p.out, b[0] != 0)
	case k == Entity && unsigned(b) == 0:
		p.word("none")
	case k == Entity:
		p.word(fmt.Sprintf("%dv%d", unsigned(b[:4]), unsigned(b[4:])))
	case k == Duration:
		p.word(time.Duration(signed(b)).String())
	case k.isComplex():
		p.put("(", "[")
		p.scalar(k.part(), 0, b[:len(b)/2])
		p.separate(1)
		p.scalar(k.part(), 0, b[len(b)/2:])
		p.put(")", "]")
	case k.isFloat():
		p.float(float(b), 8*len(b))
	default:
		negative, units := magnitude(k, b)
		if negative {
			p.out = append(p.out, '-')
		}
		p.out = appendFraction(strconv.AppendUint(p.out, units>>frac, 10), units<<(64-frac), frac)
	}
}

func (p *printer) float(f float64, width int) {
	switch size := math.Abs(f); {
	case math.IsNaN(f) || math.IsInf(f, 0):
		p.word(strconv.FormatFloat(f, 'g', -1, width))
	case size == 0 || size >= 1e-5 && size < 1e15:
		p.out = strconv.AppendFloat(p.out, f, 'f', -1, width)
	default:
		p.out = strconv.AppendFloat(p.out, f, 'e', -1, width)
	}
}

// word writes bare text, which JSON needs as a string.
func (p *printer) word(text string) {
	p.put("", `"`)
	p.put(text, text)
	p.put("", `"`)
}

func (p *printer) quote(text string) {
	if !p.json {
		p.out = strconv.AppendQuote(p.out, text)
		return
	}
	p.out = append(p.out, '"')
	for _, r := range text {
		switch {
		case r == '"' || r == '\\':
			p.out = append(p.out, '\\', byte(r))
		case r == '<' || r == '>' || r == '&' || r <= 0xffff && !unicode.IsPrint(r): // safe inside a page, too
			p.out = fmt.Appendf(p.out, `\u%04x`, r)
		default:
			p.out = append(p.out, string(r)...)
		}
	}
	p.out = append(p.out, '"')
}

// appendFraction appends the point and the fewest digits that identify fraction/2^64 among the
// multiples of 2^-frac, or nothing for zero. It prints as package fixed does.
func appendFraction(dst []byte, fraction uint64, frac int) []byte {
	if fraction == 0 {
		return dst
	}
	tolerance := uint64(1) << (63 - frac) // half a unit
	for scale, places := uint64(10), 1; ; scale, places = scale*10, places+1 {
		digits, miss := bits.Mul64(fraction, scale)
		if miss > 1<<63 || miss == 1<<63 && digits&1 == 1 {
			digits, miss = digits+1, -miss
		}
		// 10^19 exceeds 2^63, so this holds by the 19th place, before scale overflows.
		if over, allowed := bits.Mul64(tolerance, scale); over > 0 || miss < allowed {
			return fmt.Appendf(dst, ".%0*d", places, digits)
		}
	}
}
