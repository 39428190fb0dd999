package ordered

import (
	"iter"
	"maps"
	"slices"

	"example.com/reprise/internal/collection"
)

// An IndexMap keeps its entries in a list, in the order of insertion unless that is changed by
// SwapRemove or a sort. Finding and setting a key cost O(1), or O(n) for a key that holds a NaN.
// The order is part of its value: two maps that differ in it hash differently.
//
// A loop over an IndexMap may change it. The loop steps through positions, so it sees entries added at
// the end; to remove entries as you go, range over Backward.
type IndexMap[K comparable, V any] struct {
	_ [0]indexMapHook[K, V]
	t *table[K, V]
}

// Len returns the number of entries.
func (m IndexMap[K, V]) Len() int { return len(m.t.list()) }

// Get returns the value of key, and whether it is present.
func (m IndexMap[K, V]) Get(key K) (value V, ok bool) {
	if i, ok := m.t.find(key); ok {
		return m.t.entries[i].value, true
	}
	return value, false
}

// Has reports whether key is present.
func (m IndexMap[K, V]) Has(key K) bool {
	_, ok := m.t.find(key)
	return ok
}

// Index returns the position of key, and whether it is present.
func (m IndexMap[K, V]) Index(key K) (i int, ok bool) { return m.t.find(key) }

// At returns the entry at position i. It panics unless 0 <= i < Len.
func (m IndexMap[K, V]) At(i int) (K, V) {
	e := &m.t.list()[i]
	return e.key, e.value
}

// SetAt replaces the value at position i. It panics unless 0 <= i < Len.
func (m *IndexMap[K, V]) SetAt(i int, value V) { m.t.list()[i].value = value }

// Set gives key a value, and reports whether the key is new. A new key goes at the end; one that is
// present keeps its position.
func (m *IndexMap[K, V]) Set(key K, value V) (added bool) {
	if i, ok := m.t.find(key); ok {
		m.t.entries[i].value = value
		return false
	}
	if m.t == nil {
		m.t = new(table[K, V])
	}
	m.t.add(key, value)
	return true
}

// SwapRemove removes key in O(1), by moving the last entry into its place. It returns the value that
// key had, and whether it was present.
func (m *IndexMap[K, V]) SwapRemove(key K) (value V, ok bool) { return m.t.remove(key, false) }

// ShiftRemove removes key in O(n), keeping the order of the rest. It returns the value that key had,
// and whether it was present.
func (m *IndexMap[K, V]) ShiftRemove(key K) (value V, ok bool) { return m.t.remove(key, true) }

// Clear removes every entry.
func (m *IndexMap[K, V]) Clear() {
	if m.t != nil {
		clear(m.t.entries)
		clear(m.t.index)
		m.t.entries = m.t.entries[:0]
	}
}

// Clone returns a separate map, whose values are copied by assignment.
func (m IndexMap[K, V]) Clone() IndexMap[K, V] {
	if m.Len() == 0 {
		return IndexMap[K, V]{}
	}
	return IndexMap[K, V]{t: &table[K, V]{slices.Clone(m.t.entries), maps.Clone(m.t.index), m.t.order}}
}

// Sort puts the entries in ascending order of key. It panics if K has no stable order.
func (m *IndexMap[K, V]) Sort() {
	order := orderOf[K]()
	m.SortFunc(func(a K, _ V, b K, _ V) int { return collection.Compare(order, &a, &b) })
}

// SortFunc puts the entries in the order of cmp, which returns a negative number if entry a goes before
// entry b, a positive one if after, and 0 to leave them as they are. cmp must not use the map.
func (m *IndexMap[K, V]) SortFunc(cmp func(aKey K, aValue V, bKey K, bValue V) int) {
	if m.t != nil {
		slices.SortStableFunc(m.t.entries, func(a, b entry[K, V]) int { return cmp(a.key, a.value, b.key, b.value) })
		m.t.reindex(0, m.Len())
	}
}

// All yields the entries from first to last.
func (m IndexMap[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := 0; i < m.Len(); i++ {
			if !yield(m.At(i)) {
				return
			}
		}
	}
}

// Backward yields the entries from last to first.
func (m IndexMap[K, V]) Backward() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for i := m.Len(); i > 0; i = min(i-1, m.Len()) {
			if !yield(m.At(i - 1)) {
				return
			}
		}
	}
}

// Keys yields the keys from first to last.
func (m IndexMap[K, V]) Keys() iter.Seq[K] { return keys(m.All()) }

// Values yields the values from first to last.
func (m IndexMap[K, V]) Values() iter.Seq[V] { return values(m.All()) }

// String prints the entries in order, as in "map[b:2 a:1]".
func (m IndexMap[K, V]) String() string { return formatMap(m.All()) }
