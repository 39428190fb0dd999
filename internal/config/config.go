// Package config reads parameters from TOML files and key=value assignments
// into a struct that already holds its defaults.
//
// A field's key is its toml tag, or else its name in snake_case. Keys match
// whatever their letter case, underscores and hyphens. Unexported fields and
// those tagged toml:"-" are left alone, and the fields of an untagged embedded
// struct count as the outer struct's own.
//
// A field may be a bool, an integer, a float, a string, a time.Duration, a type
// with both MarshalText and UnmarshalText, or a struct, array or slice of these.
// A table changes only the keys that it names. A list replaces the default list,
// and its elements start from zero.
//
// On an error the struct is unchanged. Nothing writes through a slice that the
// struct held before, so copies of one set of defaults may share their slices.
package config

import (
	"errors"
	"fmt"
	"reflect"
	"strconv"
	"strings"
)

// MaxSize is the limit, in bytes, on a file or an assignment.
const MaxSize = 16 << 20

const (
	maxDepth   = 64   // nested tables and lists
	maxLiteral = 2000 // characters of a number
)

// Load decodes the TOML in data into the struct that dst points to. The text may
// be UTF-8 or UTF-16, with any line ends. Errors start with name and the line.
func Load(dst any, name string, data []byte) error {
	err := update(dst, func(d *decoder, v reflect.Value) error {
		if len(data) > MaxSize {
			return fmt.Errorf("the file is larger than the limit of %d MiB", MaxSize>>20)
		}
		text, err := toUTF8(data)
		if err != nil {
			return err
		}
		root, err := parse(text)
		if err != nil {
			return err
		}
		return d.decode(v, root, "")
	})
	if located, ok := errors.AsType[*lineError](err); ok {
		return fmt.Errorf("%s: line %d: %w", name, located.line, located.err)
	}
	if err != nil {
		return fmt.Errorf("%s: %w", name, err)
	}
	return nil
}

// Set applies one key=value assignment to the struct that dst points to.
//
// The key may be dotted, and may pick an element of a list by its index from 0:
// bodies[1].mass or bodies.1.mass. Lists and tables are written as in TOML, and
// a list may omit its outer brackets. A string is taken as it stands, unless the
// whole of it is one quoted TOML string.
func Set(dst any, assignment string) error {
	return update(dst, func(d *decoder, v reflect.Value) error {
		if len(assignment) > MaxSize {
			return fmt.Errorf("the assignment is larger than the limit of %d MiB", MaxSize>>20)
		}
		key, text, ok := strings.Cut(assignment, "=")
		if key = strings.TrimSpace(key); !ok || key == "" {
			return fmt.Errorf("%s is not of the form key=value", excerpt(assignment))
		}
		path := ""
		for part := range strings.SplitSeq(strings.NewReplacer("[", ".", "]", "").Replace(key), ".") {
			var err error
			if v, path, err = d.descend(v, path, part); err != nil {
				return err
			}
		}
		n, err := parseArgument(text, classOf(v.Type()))
		if err != nil {
			return fmt.Errorf("key %q: %w", path, err)
		}
		return d.decode(v, n, path)
	})
}

// descend steps from v, whose key is path, to one of its fields or elements.
func (d *decoder) descend(v reflect.Value, path, part string) (reflect.Value, string, error) {
	switch classOf(v.Type()) {
	case classTable:
		f, err := d.lookup(v.Type(), path, part)
		if err != nil {
			return v, path, err
		}
		return v.FieldByIndex(f.index), join(path, f.key), nil
	case classList:
		i, err := strconv.Atoi(part)
		if err != nil || i < 0 || i >= v.Len() {
			return v, path, fmt.Errorf("key %q is a list of %d, counted from 0, and has no element %s", path, v.Len(), excerpt(part))
		}
		if v.Kind() == reflect.Slice {
			v.Set(reflect.AppendSlice(reflect.Zero(v.Type()), v))
		}
		return v.Index(i), element(path, i), nil
	}
	return v, path, fmt.Errorf("key %q is a single value and has no part %s", path, excerpt(part))
}

// update runs change on a copy of *dst, and keeps the copy if it succeeds.
func update(dst any, change func(*decoder, reflect.Value) error) error {
	p := reflect.ValueOf(dst)
	if p.Kind() != reflect.Pointer || p.IsNil() {
		return fmt.Errorf("parameters must be passed as a pointer to a struct, not as %T", dst)
	}
	t := p.Type().Elem()
	if err := Check(t); err != nil {
		return err
	}
	draft := addressable(p.Elem())
	if err := change(&decoder{root: t, fields: map[reflect.Type][]field{}}, draft); err != nil {
		return err
	}
	p.Elem().Set(draft)
	return nil
}

func addressable(v reflect.Value) reflect.Value {
	c := reflect.New(v.Type()).Elem()
	c.Set(v)
	return c
}

// lineError is an error at a line of a file. The line is left out of the text,
// because it means nothing in an assignment.
type lineError struct {
	line int
	err  error
}

func (e *lineError) Error() string { return e.err.Error() }

func errorAt(line int, format string, args ...any) error {
	return &lineError{line, fmt.Errorf(format, args...)}
}

// excerpt quotes a user's text for a message, cut short if it is long.
func excerpt(s string) string {
	const most = 60
	if runes := []rune(s[:min(len(s), 4*most+4)]); len(runes) > most {
		s = string(runes[:most]) + "..."
	}
	if strconv.CanBackquote(s) && strings.ContainsAny(s, `"\`) {
		return "`" + s + "`"
	}
	return strconv.Quote(s)
}

func join(path, key string) string {
	if path == "" {
		return key
	}
	return path + "." + key
}

func element(path string, i int) string { return path + "[" + strconv.Itoa(i) + "]" }
