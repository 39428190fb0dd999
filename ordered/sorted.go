package ordered

import (
	"fmt"
	"iter"
	"slices"

	"example.com/reprise/internal/collection"
)

// Sorted yields the entries of a Go map in ascending order of key. It sorts the keys when the loop
// starts, in O(n log n). The loop may change the map: it sees current values, and skips keys that have
// been deleted or added since.
//
// The loop panics if K has no stable order, or if two keys differ in nothing but being NaNs, which
// only a Go map allows.
func Sorted[M ~map[K]V, K comparable, V any](m M) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		for _, e := range sortedEntries(m) {
			// A key with a NaN cannot be looked up, nor so changed; only clear removes it.
			value, ok := m[e.key]
			if holdsNaN(e.key) {
				value, ok = e.value, len(m) > 0
			}
			if ok && !yield(e.key, value) {
				return
			}
		}
	}
}

// SortedKeys yields the keys of [Sorted].
func SortedKeys[M ~map[K]V, K comparable, V any](m M) iter.Seq[K] { return keys(Sorted(m)) }

func sortedEntries[M ~map[K]V, K comparable, V any](m M) []entry[K, V] {
	order := orderOf[K]()
	entries := make([]entry[K, V], 0, len(m))
	for k, v := range m {
		entries = append(entries, entry[K, V]{v, k})
	}
	slices.SortFunc(entries, func(a, b entry[K, V]) int { return collection.Compare(order, &a.key, &b.key) })
	for i := 1; i < len(entries); i++ {
		if key := entries[i].key; holdsNaN(key) && collection.Compare(order, &key, &entries[i-1].key) == 0 {
			panic(fmt.Sprintf("ordered: the map has the key %v more than once, in no stable order; keep NaNs out of keys, or use an ordered.Map", key))
		}
	}
	return entries
}
