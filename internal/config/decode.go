package config

import (
	"fmt"
	"reflect"
	"slices"

	"github.com/pelletier/go-toml/v2/unstable"
)

// maxListBytes stops a short file of empty tables from claiming huge lists of large structs.
const maxListBytes = 256 << 20

type decoder struct {
	root      reflect.Type
	fields    map[reflect.Type][]field
	listBytes uint64
}

// decode stores n in v, whose key is path.
func (d *decoder) decode(v reflect.Value, n *node, path string) error {
	var err error
	switch c := classOf(v.Type()); {
	case c == classTable && n.kind == unstable.Table:
		return d.decodeTable(v, n, path)
	case c == classList && (n.kind == unstable.Array || n.kind == unstable.ArrayTable):
		return d.decodeList(v, n, path)
	case c == classList && n.kind == unstable.Table && !n.inline:
		err = fmt.Errorf("want a list, got a table; start each element with [[%s]]", path)
	default:
		err = setScalar(v, c, n)
	}
	if err != nil {
		return errorAt(n.line, "key %q: %w", path, err)
	}
	return nil
}

func (d *decoder) decodeTable(v reflect.Value, n *node, path string) error {
	for _, item := range n.items {
		f, err := d.lookup(v.Type(), path, item.key)
		if err != nil {
			return &lineError{item.line, err}
		}
		if err := d.decode(v.FieldByIndex(f.index), item, join(path, f.key)); err != nil {
			return err
		}
	}
	return nil
}

func (d *decoder) decodeList(v reflect.Value, n *node, path string) error {
	count := len(n.items)
	if v.Kind() == reflect.Slice {
		d.listBytes += uint64(count) * uint64(v.Type().Elem().Size())
	}
	switch {
	case v.Kind() == reflect.Array && count != v.Len():
		return errorAt(n.line, "key %q: want a list of %d, got a list of %d", path, v.Len(), count)
	case d.listBytes > maxListBytes:
		return errorAt(n.line, "key %q: the lists would take more than the limit of %d MiB", path, maxListBytes>>20)
	case v.Kind() == reflect.Slice && count > 0:
		v.Set(reflect.MakeSlice(v.Type(), count, count))
	case v.Len() > 0: // an empty default stays as it is, nil or not
		v.SetZero()
	}
	for i, item := range n.items {
		if err := d.decode(v.Index(i), item, element(path, i)); err != nil {
			return err
		}
	}
	return nil
}

// lookup finds a key in the struct t, whose own key is path.
func (d *decoder) lookup(t reflect.Type, path, key string) (field, error) {
	fields, ok := d.fields[t]
	if !ok {
		fields = fieldsOf(t)
		d.fields[t] = fields
	}
	folded := fold(key)
	if i := slices.IndexFunc(fields, func(f field) bool { return f.folded == folded }); i >= 0 {
		return fields[i], nil
	}
	unknown := excerpt(join(path, key))
	nearest := findElsewhere(d.root, "", folded)
	if nearest == "" && len(fields) == 0 {
		return field{}, fmt.Errorf("unknown key %s; there are no parameters to set", unknown)
	}
	if nearest == "" {
		typed := []rune(folded[:min(len(folded), 200)])
		nearest = join(path, slices.MinFunc(fields, func(a, b field) int {
			return editDistance(typed, []rune(a.folded)) - editDistance(typed, []rune(b.folded))
		}).key)
	}
	return field{}, fmt.Errorf("unknown key %s; the nearest valid key is %q", unknown, nearest)
}

// findElsewhere returns the full key of a field that was named rightly but in the wrong table.
func findElsewhere(t reflect.Type, path, folded string) string {
	for _, f := range fieldsOf(t) {
		if f.folded == folded {
			return join(path, f.key)
		}
		if classOf(f.typ) == classTable {
			if key := findElsewhere(f.typ, join(path, f.key), folded); key != "" {
				return key
			}
		}
	}
	return ""
}

// editDistance counts the insertions and deletions that turn a into b. Unlike a
// count with substitutions, it puts a key near the longer ones that contain it.
func editDistance(a, b []rune) int {
	common := make([]int, len(b)+1) // longest common subsequence with each prefix of b
	for _, x := range a {
		diagonal := 0
		for j, y := range b {
			above := common[j+1]
			if common[j+1] = max(above, common[j]); x == y {
				common[j+1] = diagonal + 1
			}
			diagonal = above
		}
	}
	return len(a) + len(b) - 2*common[len(b)]
}
