package ordered

import "iter"

// A Set is a sorted set of keys, with the costs and the rule for loops of a [Map].
type Set[K comparable] struct {
	_ [0]setHook[K]
	m Map[K, struct{}]
}

// Len returns the number of keys.
func (s Set[K]) Len() int { return s.m.Len() }

// Has reports whether key is present.
func (s Set[K]) Has(key K) bool { return s.m.Has(key) }

// Add adds key, and reports whether it is new. It panics if K has no stable order.
func (s *Set[K]) Add(key K) (added bool) { return s.m.Set(key, struct{}{}) }

// Delete removes key, and reports whether it was present.
func (s *Set[K]) Delete(key K) bool {
	_, ok := s.m.Delete(key)
	return ok
}

// Clear removes every key.
func (s *Set[K]) Clear() { s.m.Clear() }

// Clone returns a separate set.
func (s Set[K]) Clone() Set[K] { return Set[K]{m: s.m.Clone()} }

// Min returns the least key, unless the set is empty.
func (s Set[K]) Min() (key K, ok bool) {
	key, _, ok = s.m.Min()
	return key, ok
}

// Max returns the greatest key, unless the set is empty.
func (s Set[K]) Max() (key K, ok bool) {
	key, _, ok = s.m.Max()
	return key, ok
}

// All yields the keys in ascending order.
func (s Set[K]) All() iter.Seq[K] { return keys(s.m.All()) }

// Backward yields the keys in descending order.
func (s Set[K]) Backward() iter.Seq[K] { return keys(s.m.Backward()) }

// Range yields the keys with lo <= key < hi, in ascending order.
func (s Set[K]) Range(lo, hi K) iter.Seq[K] { return keys(s.m.Range(lo, hi)) }

// From yields the keys >= lo, in ascending order.
func (s Set[K]) From(lo K) iter.Seq[K] { return keys(s.m.From(lo)) }

// BackwardFrom yields the keys <= hi, in descending order.
func (s Set[K]) BackwardFrom(hi K) iter.Seq[K] { return keys(s.m.BackwardFrom(hi)) }

// String prints the keys in order, as in "set[a b]".
func (s Set[K]) String() string { return formatSet(s.All()) }
