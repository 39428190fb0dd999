package ordered

import "iter"

// An IndexSet is a set of keys in a list, with the order, the costs and the rule for loops of an [IndexMap].
type IndexSet[K comparable] struct {
	_ [0]indexSetHook[K]
	m IndexMap[K, struct{}]
}

// Len returns the number of keys.
func (s IndexSet[K]) Len() int { return s.m.Len() }

// Has reports whether key is present.
func (s IndexSet[K]) Has(key K) bool { return s.m.Has(key) }

// Index returns the position of key, and whether it is present.
func (s IndexSet[K]) Index(key K) (i int, ok bool) { return s.m.Index(key) }

// At returns the key at position i. It panics unless 0 <= i < Len.
func (s IndexSet[K]) At(i int) K { return s.m.t.list()[i].key }

// Add puts key at the end unless it is present, and reports whether it is new.
func (s *IndexSet[K]) Add(key K) (added bool) { return s.m.Set(key, struct{}{}) }

// SwapRemove removes key in O(1), by moving the last key into its place, and reports whether it was present.
func (s *IndexSet[K]) SwapRemove(key K) bool {
	_, ok := s.m.SwapRemove(key)
	return ok
}

// ShiftRemove removes key in O(n), keeping the order of the rest, and reports whether it was present.
func (s *IndexSet[K]) ShiftRemove(key K) bool {
	_, ok := s.m.ShiftRemove(key)
	return ok
}

// Clear removes every key.
func (s *IndexSet[K]) Clear() { s.m.Clear() }

// Clone returns a separate set.
func (s IndexSet[K]) Clone() IndexSet[K] { return IndexSet[K]{m: s.m.Clone()} }

// Sort puts the keys in ascending order. It panics if K has no stable order.
func (s *IndexSet[K]) Sort() { s.m.Sort() }

// SortFunc puts the keys in the order of cmp, as [slices.SortStableFunc] does. cmp must not use the set.
func (s *IndexSet[K]) SortFunc(cmp func(a, b K) int) {
	s.m.SortFunc(func(a K, _ struct{}, b K, _ struct{}) int { return cmp(a, b) })
}

// All yields the keys from first to last.
func (s IndexSet[K]) All() iter.Seq[K] { return keys(s.m.All()) }

// Backward yields the keys from last to first.
func (s IndexSet[K]) Backward() iter.Seq[K] { return keys(s.m.Backward()) }

// String prints the keys in order, as in "set[b a]".
func (s IndexSet[K]) String() string { return formatSet(s.All()) }
