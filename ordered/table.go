package ordered

import "example.com/reprise/internal/collection"

// scanLimit is the most entries that a table searches one by one. Most tables in components are that
// small, and are then checkpointed without building a Go map.
const scanLimit = 8

// A table is the storage of an IndexMap or IndexSet.
type table[K comparable, V any] struct {
	entries []entry[K, V]
	index   map[K]int        // positions, of keys without a NaN; nil while the table is small
	order   collection.Order // set with the first key that holds a NaN, which == cannot find
}

func holdsNaN[K comparable](key K) bool {
	same := key
	return same != key
}

func (t *table[K, V]) list() []entry[K, V] {
	if t == nil {
		return nil
	}
	return t.entries
}

func (t *table[K, V]) find(key K) (int, bool) {
	switch {
	case t == nil:
	case holdsNaN(key):
		for i := 0; t.order != nil && i < len(t.entries); i++ {
			if collection.Compare(t.order, &key, &t.entries[i].key) == 0 {
				return i, true
			}
		}
	case t.index != nil:
		i, ok := t.index[key]
		return i, ok
	default:
		for i := range t.entries {
			if t.entries[i].key == key {
				return i, true
			}
		}
	}
	return 0, false
}

func (t *table[K, V]) add(key K, value V) {
	if t.order == nil && holdsNaN(key) {
		t.order = orderOf[K]()
	}
	from := len(t.entries)
	t.entries = append(t.entries, entry[K, V]{value, key})
	if t.index == nil && len(t.entries) > scanLimit {
		t.index, from = map[K]int{}, 0
	}
	t.reindex(from, len(t.entries))
}

// reindex records the positions of entries[from:to].
func (t *table[K, V]) reindex(from, to int) {
	for i := from; t.index != nil && i < to; i++ {
		if key := t.entries[i].key; !holdsNaN(key) {
			t.index[key] = i
		}
	}
}

func (t *table[K, V]) remove(key K, shift bool) (value V, ok bool) {
	i, ok := t.find(key)
	if !ok {
		return value, false
	}
	value = t.entries[i].value
	delete(t.index, key)
	last := len(t.entries) - 1
	if shift {
		copy(t.entries[i:], t.entries[i+1:])
		t.reindex(i, last)
	} else {
		t.entries[i] = t.entries[last]
		t.reindex(i, min(i+1, last))
	}
	clear(t.entries[last:])
	t.entries = t.entries[:last]
	return value, true
}
