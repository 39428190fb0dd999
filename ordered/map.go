package ordered

import "iter"

// A Map is a B-tree of entries, sorted by key. Finding, setting and deleting a key cost O(log n).
//
// A loop over a Map may change it. Each step goes on to the nearest key, at that moment, beyond the
// one before.
type Map[K comparable, V any] struct {
	_ [0]mapHook[K, V]
	t *tree[K, V]
}

// Len returns the number of entries.
func (m Map[K, V]) Len() int {
	if m.t == nil {
		return 0
	}
	return m.t.items.Len()
}

// Get returns the value of key, and whether it is present.
func (m Map[K, V]) Get(key K) (value V, ok bool) {
	if m.t != nil {
		_, value, ok = unpack(m.t.items.Get(item[K, V]{key: key}))
	}
	return value, ok
}

// Has reports whether key is present.
func (m Map[K, V]) Has(key K) bool { return m.t != nil && m.t.items.Has(item[K, V]{key: key}) }

// Set gives key a value, and reports whether the key is new. It panics if K has no stable order.
func (m *Map[K, V]) Set(key K, value V) (added bool) {
	if m.t == nil {
		m.t = newTree[K, V]()
	}
	return m.t.set(key, value)
}

// Delete removes key, and returns the value that it had and whether it was present.
func (m *Map[K, V]) Delete(key K) (value V, ok bool) {
	if m.t != nil {
		m.t.changes++
		_, value, ok = unpack(m.t.items.Delete(item[K, V]{key: key}))
	}
	return value, ok
}

// Clear removes every entry.
func (m *Map[K, V]) Clear() {
	if m.t != nil {
		m.t.changes++
		m.t.items.Clear(false)
	}
}

// Clone returns a separate map, whose values are copied by assignment.
func (m Map[K, V]) Clone() Map[K, V] {
	var c Map[K, V]
	for k, v := range m.All() {
		c.Set(k, v)
	}
	return c
}

// Min returns the entry with the least key, unless the map is empty.
func (m Map[K, V]) Min() (key K, value V, ok bool) {
	if m.t == nil {
		return key, value, false
	}
	return unpack(m.t.items.Min())
}

// Max returns the entry with the greatest key, unless the map is empty.
func (m Map[K, V]) Max() (key K, value V, ok bool) {
	if m.t == nil {
		return key, value, false
	}
	return unpack(m.t.items.Max())
}

// All yields the entries in ascending order of key.
func (m Map[K, V]) All() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.t.scan(nil, false, yield) }
}

// Backward yields the entries in descending order of key.
func (m Map[K, V]) Backward() iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.t.scan(nil, true, yield) }
}

// Keys yields the keys in ascending order.
func (m Map[K, V]) Keys() iter.Seq[K] { return keys(m.All()) }

// Values yields the values in ascending order of key.
func (m Map[K, V]) Values() iter.Seq[V] { return values(m.All()) }

// Range yields the entries with lo <= key < hi, in ascending order.
func (m Map[K, V]) Range(lo, hi K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) {
		m.t.scan(&lo, false, func(k K, v V) bool { return m.t.compare(k, hi) < 0 && yield(k, v) })
	}
}

// From yields the entries with key >= lo, in ascending order.
func (m Map[K, V]) From(lo K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.t.scan(&lo, false, yield) }
}

// BackwardFrom yields the entries with key <= hi, in descending order.
func (m Map[K, V]) BackwardFrom(hi K) iter.Seq2[K, V] {
	return func(yield func(K, V) bool) { m.t.scan(&hi, true, yield) }
}

// String prints the entries in order, as in "map[a:1 b:2]".
func (m Map[K, V]) String() string { return formatMap(m.All()) }

func unpack[K, V any](it item[K, V], found bool) (key K, value V, ok bool) {
	if !found {
		return key, value, false
	}
	return it.entry.key, it.entry.value, true
}
