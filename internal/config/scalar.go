package config

import (
	"encoding"
	"errors"
	"fmt"
	"math"
	"math/big"
	"reflect"
	"strconv"
	"strings"
	"time"

	"github.com/pelletier/go-toml/v2/unstable"
)

// setScalar stores n in v, which is of class c, or says why it does not fit.
func setScalar(v reflect.Value, c class, n *node) error {
	literal := n.kind == unstable.Integer || n.kind == unstable.Float
	number := literal || n.kind == bare
	switch {
	case n.kind == unstable.Table || n.kind == unstable.Array || n.kind == unstable.ArrayTable:
	case len(n.text) > maxLiteral && (literal || c == classInteger || c == classFloat):
		return fmt.Errorf("the number is longer than the limit of %d characters", maxLiteral)
	case c == classBool && (n.kind == unstable.Bool || n.kind == bare):
		if b, err := strconv.ParseBool(n.text); err == nil {
			v.SetBool(b)
			return nil
		}
	case c == classInteger && number:
		return setInteger(v, n)
	case c == classFloat && number:
		return setFloat(v, n)
	case c == classString && (n.kind == unstable.String || n.kind == bare):
		v.SetString(n.text)
		return nil
	case c == classDuration:
		if d, err := time.ParseDuration(n.text); err == nil {
			v.SetInt(int64(d))
			return nil
		}
	case c == classText:
		return setText(v, n, literal)
	}
	return mismatch(c, n)
}

func mismatch(c class, n *node) error {
	want := [...]string{
		classBool: "true or false", classInteger: "an integer", classFloat: "a number",
		classString: "a string in quotes", classDuration: `a duration with a unit, such as "1.5s"`,
		classText: "a single value", classList: "a list", classTable: "a table",
	}[c]
	got := excerpt(n.text)
	switch n.kind {
	case unstable.Table:
		got = "a table"
	case unstable.Array, unstable.ArrayTable:
		got = "a list"
	case unstable.String:
		got = "the string " + got
	case unstable.Integer, unstable.Float, unstable.Bool:
		got = strings.Trim(got, `"`)
	}
	return fmt.Errorf("want %s, got %s", want, got)
}

// decimal rewrites a number without underscores, and in base 10 if it has a
// prefix such as 0x. It returns "" for text that is no number.
func decimal(text string) string {
	if digits := strings.TrimLeft(text, "+-"); len(digits) > 1 && digits[0] == '0' && strings.ContainsRune("xob", rune(digits[1])) {
		if i, ok := new(big.Int).SetString(text, 0); ok {
			return i.String()
		}
		return ""
	}
	if text == "+nan" || text == "-nan" {
		return "nan"
	}
	if _, err := strconv.ParseFloat(text, 64); errors.Is(err, strconv.ErrSyntax) {
		return ""
	}
	return strings.ReplaceAll(text, "_", "")
}

func setInteger(v reflect.Value, n *node) error {
	text := decimal(n.text)
	bits := uint(v.Type().Bits())
	lo, hi := int64(0), uint64(math.MaxUint64)>>(64-bits)
	if v.CanInt() {
		lo, hi = math.MinInt64>>(64-bits), hi>>1
	}
	outside := func() error {
		return fmt.Errorf("%s is outside the range %d to %d", strings.Trim(excerpt(n.text), `"`), lo, hi)
	}
	// A rough look first, so that no exponent makes the exact one slow.
	rough, _ := strconv.ParseFloat(text, 64)
	mantissa, _, _ := strings.Cut(strings.ToLower(text), "e")
	switch {
	case math.Abs(rough) > 0x1p65:
		return outside()
	case rough == 0 && strings.ContainsAny(mantissa, "123456789"):
		return mismatch(classInteger, n)
	}
	exact, ok := new(big.Rat).SetString(text)
	if !ok || !exact.IsInt() {
		return mismatch(classInteger, n)
	}
	switch i := exact.Num(); {
	case i.Cmp(big.NewInt(lo)) < 0 || i.Cmp(new(big.Int).SetUint64(hi)) > 0:
		return outside()
	case v.CanInt():
		v.SetInt(i.Int64())
	default:
		v.SetUint(i.Uint64())
	}
	return nil
}

func setFloat(v reflect.Value, n *node) error {
	// Parsing at the field's own width rounds once.
	f, err := strconv.ParseFloat(decimal(n.text), v.Type().Bits())
	if errors.Is(err, strconv.ErrRange) {
		return fmt.Errorf("%s is too large for a %v", strings.Trim(excerpt(n.text), `"`), v.Kind())
	}
	if err != nil {
		return mismatch(classFloat, n)
	}
	v.SetFloat(f)
	return nil
}

// setText hands the type the digits that were written, never a rounded float.
func setText(v reflect.Value, n *node, literal bool) error {
	unmarshal := func(text string) error {
		fresh := reflect.New(v.Type())
		if err := fresh.Interface().(encoding.TextUnmarshaler).UnmarshalText([]byte(text)); err != nil {
			return fmt.Errorf("%s is not a valid %v: %w", excerpt(n.text), v.Type(), err)
		}
		v.Set(fresh.Elem())
		return nil
	}
	if literal {
		return unmarshal(decimal(n.text))
	}
	err := unmarshal(n.text)
	// An argument that the type refuses as it stands may be a number in TOML's spelling.
	if err != nil && n.kind == bare && len(n.text) <= maxLiteral {
		if text := decimal(strings.TrimSpace(n.text)); text != "" && text != n.text {
			return unmarshal(text)
		}
	}
	return err
}
