package fixed

import (
	"fmt"
	"strconv"
	"strings"
)

// maxText bounds the text that Parse reads. An exact Q32 needs 44 bytes.
const maxText = 1024

// Parse returns the T nearest to a decimal number such as "3", "-0.25", ".5",
// "1_000.5" or "2.5e-3", exactly and without floats. Text that is not such a
// number, or is over 1,024 bytes, gives an error that wraps strconv.ErrSyntax;
// a number out of T's range gives one that wraps strconv.ErrRange.
func Parse[T Number](s string) (T, error) {
	if len(s) > maxText {
		return 0, fmt.Errorf("fixed: %w: a number of %d bytes is over the limit of %d", strconv.ErrSyntax, len(s), maxText)
	}
	d, ok := scanDecimal(s)
	if !ok {
		return 0, fmt.Errorf("fixed: %q: %w: write a decimal number such as -1.25 or 3e-2", s, strconv.ErrSyntax)
	}
	frac := fracBits[T]()
	if units, ok := d.units(frac); ok {
		if x, ok := withSign[T](units, d.negative); ok {
			return x, nil
		}
	}
	return 0, fmt.Errorf("fixed: %q: %w: Q%d.%d holds %s to %s", s, strconv.ErrRange,
		width[T]()-frac, frac, format(limit[T](true)), format(limit[T](false)))
}

// unmarshal leaves *x as it was if the text is bad.
func unmarshal[T Number](x *T, text []byte) error {
	parsed, err := Parse[T](string(text))
	if err == nil {
		*x = parsed
	}
	return err
}

// A decimal is digits with a point after the first point of them. The point may
// lie outside the digits, on either side.
type decimal struct {
	negative bool
	digits   string
	point    int
}

func scanDecimal(s string) (d decimal, ok bool) {
	d.negative, s = cutSign(s)
	whole, s := cutDigits(s)
	var fraction string
	if rest, found := strings.CutPrefix(s, "."); found {
		fraction, s = cutDigits(rest)
	}
	d.digits, d.point = whole+fraction, len(whole)
	if s != "" && (s[0] == 'e' || s[0] == 'E') {
		negative, rest := cutSign(s[1:])
		var digits string
		if digits, s = cutDigits(rest); digits == "" {
			return d, false
		}
		exponent := 0
		for _, c := range []byte(digits) {
			// Past this cap any number is 0 or out of range.
			exponent = min(exponent*10+int(c-'0'), 2*maxText)
		}
		if negative {
			exponent = -exponent
		}
		d.point += exponent
	}
	return d, d.digits != "" && s == ""
}

func cutSign(s string) (negative bool, rest string) {
	if rest, negative = strings.CutPrefix(s, "-"); negative {
		return true, rest
	}
	return false, strings.TrimPrefix(s, "+")
}

// cutDigits splits off the leading digits. As in Go and TOML, an underscore may
// stand between two of them.
func cutDigits(s string) (digits, rest string) {
	isDigit := func(i int) bool { return i < len(s) && '0' <= s[i] && s[i] <= '9' }
	n := 0
	for isDigit(n) || n > 0 && n < len(s) && s[n] == '_' && isDigit(n+1) {
		n++
	}
	return strings.ReplaceAll(s[:n], "_", ""), s[n:]
}

func (d decimal) digit(i int) uint64 {
	if i < 0 || i >= len(d.digits) {
		return 0
	}
	return uint64(d.digits[i] - '0')
}

// units returns |d|×2^frac to the nearest, ties to even, or false if d is
// beyond every format.
func (d decimal) units(frac uint) (uint64, bool) {
	var whole uint64
	for i := range d.point {
		if whole = whole*10 + d.digit(i); whole > 1<<31 {
			return 0, false
		}
	}
	// Dividing by ten from the last digit up gives the fraction in half units,
	// rounded down. Any remainder on the way breaks a tie.
	var halves, lost uint64
	for i := len(d.digits) - 1; i >= d.point; i-- {
		halves += d.digit(i) << (frac + 1)
		lost |= halves % 10
		halves /= 10
	}
	units := whole<<frac + halves>>1
	if halves&1 == 1 && (lost != 0 || units&1 == 1) {
		units++
	}
	return units, true
}

func format[T Number](x T) string {
	var buffer [24]byte
	return string(appendDecimal(buffer[:0], int64(x), fracBits[T]()))
}

// appendDecimal appends the decimal with the fewest fraction digits that parses
// back to the same units, and the nearest of those.
func appendDecimal(b []byte, units int64, frac uint) []byte {
	if units < 0 {
		b = append(b, '-')
	}
	m, one := magnitude(units), uint64(1)<<frac
	b = strconv.AppendUint(b, m>>frac, 10)
	rest := m & (one - 1)
	if rest == 0 {
		return b
	}
	b = append(b, '.')
	for unit := uint64(10); ; unit *= 10 { // one unit, on the scale of rest
		rest *= 10
		digit := '0' + byte(rest>>frac)
		rest &= one - 1
		if 2*min(rest, one-rest) < unit {
			// A 9 never rounds up: the digit before would have ended the number.
			if 2*rest > one || 2*rest == one && digit&1 == 1 {
				digit++
			}
			return append(b, digit)
		}
		b = append(b, digit)
	}
}
