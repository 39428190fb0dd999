package config

import (
	"encoding"
	"fmt"
	"math"
	"reflect"
	"strconv"
	"strings"
	"time"
	"unicode"
	"unicode/utf8"
)

// Param is one parameter and its value.
type Param struct {
	Key   string // dotted within nested structs
	Value string // as Set reads it; it still needs quoting for a shell or a CSV file
	Type  string // for a person to read, such as "float32" or "list of 3 float64"
	Help  string // the field's help tag
}

// List returns the parameters of a struct, or of a pointer to one, in field
// order. A list is one parameter. Set(dst, p.Key+"="+p.Value) restores each
// value exactly, but for a NaN's payload, whether an empty slice is nil, fields
// without a key inside a list, and strings inside a list that are not UTF-8.
//
// List panics if Check refuses the type or a MarshalText method fails.
func List(src any) []Param {
	v := reflect.Indirect(reflect.ValueOf(src))
	if !v.IsValid() {
		panic("config: parameters must be a struct, not nil")
	}
	if err := Check(v.Type()); err != nil {
		panic("config: " + err.Error())
	}
	return appendParams(nil, addressable(v), "")
}

func appendParams(params []Param, v reflect.Value, path string) []Param {
	for _, f := range fieldsOf(v.Type()) {
		key, value := join(path, f.key), v.FieldByIndex(f.index)
		if classOf(f.typ) == classTable {
			params = appendParams(params, value, key)
		} else {
			params = append(params, Param{key, format(value, argument), typeName(f.typ), f.help})
		}
	}
	return params
}

func typeName(t reflect.Type) string {
	switch c := classOf(t); {
	case c == classDuration:
		return "duration"
	case c == classText:
		return t.String()
	case c == classTable:
		return "table"
	case t.Kind() == reflect.Slice:
		return "list of " + typeName(t.Elem())
	case t.Kind() == reflect.Array:
		return fmt.Sprintf("list of %d %s", t.Len(), typeName(t.Elem()))
	}
	return t.Kind().String()
}

// format writes v as a TOML value, except that text at the top goes through wrap.
func format(v reflect.Value, wrap func(string) string) string {
	var parts []string
	switch classOf(v.Type()) {
	case classBool:
		return strconv.FormatBool(v.Bool())
	case classInteger:
		if v.CanInt() {
			return strconv.FormatInt(v.Int(), 10)
		}
		return strconv.FormatUint(v.Uint(), 10)
	case classFloat:
		return formatFloat(v.Float(), v.Type().Bits())
	case classString:
		return wrap(v.String())
	case classDuration:
		return wrap(time.Duration(v.Int()).String())
	case classText:
		text, err := v.Addr().Interface().(encoding.TextMarshaler).MarshalText()
		if err != nil {
			panic(fmt.Sprintf("config: a parameter of type %v cannot be written as text: %v", v.Type(), err))
		}
		return wrap(string(text))
	case classList:
		for i := range v.Len() {
			parts = append(parts, format(v.Index(i), quote))
		}
		return "[" + strings.Join(parts, ", ") + "]"
	}
	for _, f := range fieldsOf(v.Type()) {
		key := f.key
		if utf8.RuneCountInString(key) != len(key) {
			key = quote(key)
		}
		parts = append(parts, key+" = "+format(v.FieldByIndex(f.index), quote))
	}
	return "{" + strings.Join(parts, ", ") + "}"
}

func formatFloat(f float64, bits int) string {
	if size := math.Abs(f); size >= 1e-4 && size < 1e15 {
		return strconv.FormatFloat(f, 'f', -1, bits)
	}
	return strings.ToLower(strings.TrimPrefix(strconv.FormatFloat(f, 'g', -1, bits), "+"))
}

// argument leaves s bare unless Set would unquote it or a reader could not see all of it.
func argument(s string) string {
	_, quoted := unquote(s)
	if quoted || utf8.ValidString(s) && (s != strings.TrimSpace(s) || strings.ContainsFunc(s, unicode.IsControl)) {
		return quote(s)
	}
	return s
}

// quote writes s as a TOML basic string, which lacks some of Go's escapes.
func quote(s string) string {
	b := []byte{'"'}
	for _, r := range s {
		switch {
		case r == '"' || r == '\\':
			b = append(b, '\\', byte(r))
		case r == '\n':
			b = append(b, `\n`...)
		case unicode.IsControl(r):
			b = fmt.Appendf(b, `\u%04x`, r)
		default:
			b = utf8.AppendRune(b, r)
		}
	}
	return string(append(b, '"'))
}
