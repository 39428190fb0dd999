package config

import (
	"encoding"
	"fmt"
	"reflect"
	"slices"
	"strings"
	"time"
	"unicode"
)

// class is how a Go type is read and written.
type class int

const (
	classUnusable class = iota
	classBool
	classInteger
	classFloat
	classString
	classDuration
	classText
	classList
	classTable
)

func classOf(t reflect.Type) class {
	switch {
	case t == reflect.TypeFor[time.Duration]():
		return classDuration
	case reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextUnmarshaler]()):
		return classText
	}
	switch t.Kind() {
	case reflect.Bool:
		return classBool
	case reflect.Int, reflect.Int8, reflect.Int16, reflect.Int32, reflect.Int64,
		reflect.Uint, reflect.Uint8, reflect.Uint16, reflect.Uint32, reflect.Uint64:
		return classInteger
	case reflect.Float32, reflect.Float64:
		return classFloat
	case reflect.String:
		return classString
	case reflect.Array, reflect.Slice:
		return classList
	case reflect.Struct:
		return classTable
	}
	return classUnusable
}

// field is a struct field that has a key.
type field struct {
	key, folded string
	name, help  string
	index       []int
	typ         reflect.Type
}

func fieldsOf(t reflect.Type) (fields []field) {
	for f := range t.Fields() {
		key, _, _ := strings.Cut(f.Tag.Get("toml"), ",")
		switch {
		case key == "-":
		case key == "" && f.Anonymous && classOf(f.Type) == classTable:
			for _, inner := range fieldsOf(f.Type) {
				inner.name, inner.index = f.Name+"."+inner.name, slices.Concat(f.Index, inner.index)
				fields = append(fields, inner)
			}
		case f.IsExported():
			if key == "" {
				key = snakeCase(f.Name)
			}
			fields = append(fields, field{key, fold(key), f.Name, f.Tag.Get("help"), f.Index, f.Type})
		}
	}
	return fields
}

// snakeCase turns MaxHP into max_hp, HTTPPort into http_port and UnitIDs into unit_ids.
func snakeCase(name string) string {
	var b strings.Builder
	r := []rune(name)
	for i, c := range r {
		if i > 0 && unicode.IsUpper(c) && r[i-1] != '_' {
			startsWord := i+1 < len(r) && unicode.IsLower(r[i+1]) && string(r[i+1:]) != "s"
			if !unicode.IsUpper(r[i-1]) || startsWord {
				b.WriteByte('_')
			}
		}
		b.WriteRune(unicode.ToLower(c))
	}
	return b.String()
}

// fold returns the form in which keys are compared.
func fold(key string) string {
	return strings.Map(func(r rune) rune {
		if r == '_' || r == '-' {
			return -1
		}
		return unicode.ToLower(r)
	}, key)
}

// Check returns an error, with the field's path, unless t is a struct that Load,
// Set and List can handle.
func Check(t reflect.Type) error {
	if t == nil || t.Kind() != reflect.Struct {
		return fmt.Errorf("parameters must be a struct, not %v", t)
	}
	if classOf(t) != classTable {
		return fmt.Errorf("parameters %v: the struct has an UnmarshalText method, so its fields cannot be set; "+
			"if the method comes from an embedded field, give that field a name", t)
	}
	if err := check(t, "", nil); err != nil {
		return fmt.Errorf("parameters %v: %w", t, err)
	}
	return nil
}

func check(t reflect.Type, path string, outer []reflect.Type) error {
	if slices.Contains(outer, t) {
		return fmt.Errorf("field %s: %v contains itself; use a flat list", path, t)
	}
	if outer = append(outer, t); len(outer) > maxDepth/2 {
		return fmt.Errorf("field %s is nested deeper than the limit of %d", path, maxDepth/2)
	}
	switch classOf(t) {
	case classUnusable:
		return fmt.Errorf("field %s holds %v, which cannot be a parameter; use a number, bool, string, struct, "+
			`array or slice, or tag the field toml:"-"`, path, t)
	case classText:
		if !reflect.PointerTo(t).Implements(reflect.TypeFor[encoding.TextMarshaler]()) {
			return fmt.Errorf("field %s: %v has UnmarshalText, and needs MarshalText too so that a run can be repeated", path, t)
		}
	case classList:
		return check(t.Elem(), path, outer)
	case classTable:
		return checkTable(t, path, outer)
	}
	return nil
}

func checkTable(t reflect.Type, path string, outer []reflect.Type) error {
	fields := fieldsOf(t)
	if len(fields) == 0 && t.Size() > 0 && path != "" {
		return fmt.Errorf("field %s: %v has no exported fields; export them, or give it MarshalText and UnmarshalText", path, t)
	}
	owners := map[string]string{}
	for _, f := range fields {
		name := join(path, f.name)
		if f.folded == "" || strings.ContainsFunc(f.folded, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) }) {
			return fmt.Errorf("field %s has the key %q; use letters, digits, _ and -", name, f.key)
		}
		if other, taken := owners[f.folded]; taken {
			return fmt.Errorf("fields %s and %s both answer to the key %q; give one a toml tag", other, name, f.key)
		}
		owners[f.folded] = name
		if err := check(f.typ, name, outer); err != nil {
			return err
		}
	}
	return nil
}
